"""The keys of a case file. docs/case-file.md explains them."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

BUILT_IN_DEM = "builtin:jacksboro"
COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number")
    return value


def _beside_the_case(value: Any, info: ValidationInfo) -> Path:
    if not isinstance(value, str | Path) or not str(value).strip() or "\0" in str(value):
        raise ValueError("give a file's name")
    if str(value) == BUILT_IN_DEM:
        return Path(value)
    folder = (info.context or {}).get("folder", Path())
    try:
        return Path(folder / Path(value).expanduser()).resolve()
    except (RuntimeError, OSError) as error:
        raise ValueError(f"give a path that exists ({error})") from None


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) or value is None else [value]


def _square(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


def _bearing(value: Any) -> Any:
    return 22.5 * COMPASS.index(value.upper()) if isinstance(value, str) and value.upper() in COMPASS else value


def _looks_like_a_number(text: str) -> bool:
    return text.strip().lstrip("+-").replace(",", "").replace(".", "").removesuffix("m").strip().isdigit()


Numeric = BeforeValidator(_not_boolean)
Coordinate = Annotated[float, Field(ge=-1e8, le=1e8), Numeric]
Length = Annotated[float, Field(ge=1e-6, le=1e6), Numeric]
RoughnessLength = Annotated[float, Field(ge=1e-7, le=5), Numeric]
File = Annotated[Path, BeforeValidator(_beside_the_case)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _empty_means_default(cls, data: Any) -> Any:
        if isinstance(data, dict):
            return {key: value for key, value in data.items() if value is not None or key not in cls.model_fields}
        return data


class ShapeKeys(Section):
    kind: Literal["flat", "cosine_hill", "cosine_ridge", "cliff"]
    height: Length | None = None
    radius: Length | None = None
    slope: Annotated[float, Field(ge=1, le=85), Numeric] | None = None

    @model_validator(mode="before")
    @classmethod
    def _named_alone(cls, data: Any) -> Any:
        return {"kind": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _has_its_own_keys(self) -> Self:
        needed = {"flat": [], "cliff": ["height", "slope"]}.get(self.kind, ["height", "radius"])
        if set(self.dimensions) != set(needed):
            raise ValueError(f"the shape {self.kind} takes {' and '.join(needed) or 'no other keys'}")
        return self

    @property
    def dimensions(self) -> dict[str, float]:
        return self.model_dump(exclude={"kind"}, exclude_none=True)


class TerrainKeys(Section):
    dem: Annotated[list[File], Field(min_length=1), BeforeValidator(_listed)] | None = None
    shape: ShapeKeys | None = None
    roughness: RoughnessLength | Path = 0.03
    zeros: Literal["ground", "missing"] | None = None

    @field_validator("roughness", mode="wrap")
    @classmethod
    def _number_or_map(cls, value: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        if isinstance(value, Path) or (isinstance(value, str) and not _looks_like_a_number(value)):
            return _beside_the_case(value, info)
        if isinstance(result := handler(value), Path):
            raise ValueError("give z0 in metres as a plain number, such as 0.03")
        return result

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.dem is None) == (self.shape is None):
            raise ValueError("give either dem (an elevation file) or shape")
        if self.dem and len(self.dem) > 1 and Path(BUILT_IN_DEM) in self.dem:
            raise ValueError(f"give {BUILT_IN_DEM} alone, not among tiles")
        return self


class AreaKeys(Section):
    centre: tuple[Coordinate, Coordinate] | None = None
    size: Annotated[tuple[Length, Length], BeforeValidator(_square)] | None = None


class GridKeys(Section):
    spacing: Length | None = None
    first_cell: Length | None = None
    vertical_growth: Annotated[float, Field(ge=1.01, le=1.5), Numeric] = 1.12
    surroundings: Length | None = None
    top: Length | None = None
    section: bool = False


class WindKeys(Section):
    direction: Annotated[
        float, Field(ge=-360, le=360), Numeric, BeforeValidator(_bearing), AfterValidator(lambda angle: angle % 360)
    ]
    speed: Annotated[float, Field(ge=0.1, le=150), Numeric] | None = None
    height: Length = 10.0
    roughness: RoughnessLength | None = None
    exponent: Annotated[float, Field(ge=0, le=0.6), Numeric] | None = None
    table: File | None = None
    displacement: Annotated[float, Field(ge=0, le=100), Numeric] = 0.0

    @model_validator(mode="after")
    def _is_one_profile(self) -> Self:
        if self.speed is None and self.table is None:
            raise ValueError("give speed (m/s at height), or a table of the profile")
        if self.table is not None and self.exponent is not None:
            raise ValueError("give either exponent (a power law) or table, not both")
        if self.speed is not None and self.height <= self.displacement:
            raise ValueError(f"height ({self.height:g}) must be above displacement ({self.displacement:g})")
        return self


class ProbeKeys(Section):
    name: str
    x: Coordinate
    y: Coordinate
    height: Length


class OutputKeys(Section):
    heights: Annotated[list[Length], Field(min_length=1, max_length=50), BeforeValidator(_listed)] | None = None


class SolverKeys(Section):
    tolerance: Annotated[float, Field(ge=1e-10, le=0.01), Numeric] = 1e-3
    max_iterations: Annotated[int, Field(ge=1, le=1_000_000), Numeric] = 2000
    courant: Annotated[float, Field(ge=0.5, le=100), Numeric] = 15.0
    checkpoint_seconds: Annotated[float, Field(gt=0, le=1e7), Numeric] | None = None
    precision: Literal["single", "double"] = "single"


class Case(Section):
    """A checked case. Make one with `load_case`."""

    title: str = "Wind over terrain"
    terrain: TerrainKeys
    area: AreaKeys = AreaKeys()
    grid: GridKeys = GridKeys()
    wind: WindKeys
    turbulence: Literal["shih", "standard"] = "shih"
    probes: list[ProbeKeys] | Path = []
    output: OutputKeys = OutputKeys()
    solver: SolverKeys = SolverKeys()

    _file: Path | None = PrivateAttr(None)

    @field_validator("probes", mode="wrap")
    @classmethod
    def _list_or_file(cls, value: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        return _beside_the_case(value, info) if isinstance(value, str | Path) else handler(value)

    @property
    def inputs(self) -> list[Path]:
        """Every file that the case reads."""
        named = [self._file, *(self.terrain.dem or []), self.terrain.roughness, self.wind.table, self.probes]
        return [path for path in named if isinstance(path, Path)]
