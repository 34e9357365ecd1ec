"""The keys of a case file. docs/case-file.md explains them."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PrivateAttr,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from ..solver.closures import closure_names
from ..terrain.remote.sources import COPERNICUS
from .place_keys import ProbeKeys
from .section import Section
from .site_keys import SiteKeys
from .terrain_keys import TerrainKeys
from .turbine_keys import TurbineKeys
from .values import (
    PAIR,
    Bearing,
    Coordinate,
    File,
    Latitude,
    Length,
    Longitude,
    Numeric,
    RoughnessLength,
    Seconds,
    Speed,
    beside_the_case,
    far_from_zero,
    listed,
    square,
)

DEFAULT_CLOSURE = "lee"
EDDY_MODELS = "les", "des"

if TYPE_CHECKING:
    ClosureName = str
else:
    ClosureName = Literal[*closure_names(), *EDDY_MODELS]


class Degrees(Section):
    latitude: Latitude
    longitude: Longitude


def _pair_or_degrees(value: Any) -> Any:
    return Degrees.model_validate(value) if isinstance(value, dict | Degrees) else PAIR.validate_python(value)


Position = Annotated[tuple[Coordinate, Coordinate] | Degrees, BeforeValidator(_pair_or_degrees)]


class AreaKeys(Section):
    centre: Position | None = None
    size: Annotated[tuple[Length, Length], BeforeValidator(square)] | None = None


class GridKeys(Section):
    spacing: Length | None = None
    edge_spacing: Length | None = None
    first_cell: Length | None = None
    vertical_growth: Annotated[float, Field(ge=1.01, le=1.5), Numeric] = 1.12
    surroundings: Length | None = None
    top: Length | None = None
    section: bool = False
    rotor_cells: Annotated[float, Field(ge=3, le=100), Numeric] = 8.0


class InflowKeys(Section):
    direction: Bearing
    speed: Speed | None = None


class WindKeys(Section):
    direction: Bearing | None = None
    speed: Speed | None = None
    height: Length = 10.0
    at: Position | None = None
    inflow: InflowKeys | None = None
    parent: File | None = None
    spread: Annotated[float, Field(ge=0, le=20), Numeric] = 0.0
    roughness: RoughnessLength | None = None
    exponent: Annotated[float, Field(ge=0, le=0.6), Numeric] | None = None
    table: File | None = None
    displacement: Annotated[float, Field(ge=0, le=100), Numeric] = 0.0
    turbulence_intensity: Annotated[float, Field(ge=0.001, le=0.6), Numeric] | None = None

    @model_validator(mode="after")
    def _is_one_profile(self) -> Self:
        if self.table is not None and self.exponent is not None:
            raise ValueError("give either exponent (a power law) or table, not both")
        if (self.speed or self.turbulence_intensity) and self.height <= self.displacement:
            raise ValueError(f"height ({self.height:g}) must be above displacement ({self.displacement:g})")
        return self

    @model_validator(mode="after")
    def _has_all_of_its_mast(self) -> Self:
        if self.at and not self.speed:
            raise ValueError("at needs the speed that was measured there; give it as speed")
        if self.inflow and not (self.at and self.inflow.speed):
            raise ValueError(
                "inflow is the direction and speed that a run found for at; give all three, or leave it out"
            )
        return self

    @property
    def undisturbed(self) -> "WindKeys":
        """With the inflow's direction and speed, in place of those at a mast."""
        return self.model_copy(update=self.inflow.model_dump()) if self.inflow else self

    @property
    def lack(self) -> str:
        """What keeps it from being one wind to solve, if anything."""
        if self.table or self.parent:
            return ""
        if self.direction is None:
            return f"wind{'.direction' if self.model_fields_set else ''} is missing"
        return "" if self.speed else "wind.speed (m/s at wind.height) or wind.table is missing"


class AtmosphereKeys(Section):
    main_key = "stability"

    latitude: Latitude | None = None
    coriolis: bool = True
    stability: Literal["stable", "neutral", "unstable"] | None = None
    obukhov_length: Annotated[float, Numeric, AfterValidator(far_from_zero)] | None = None
    mixing_length: Annotated[float, Field(ge=1, le=1000), Numeric] | None = None
    buoyancy_frequency: Annotated[float, Field(ge=0, le=0.5), Numeric] | None = None

    @model_validator(mode="after")
    def _has_one_stability(self) -> Self:
        if self.stability and (self.obukhov_length or self.mixing_length):
            raise ValueError("give either stability, or obukhov_length and mixing_length, for which it is a preset")
        if self.mixing_length and (self.obukhov_length or 0) > 0:
            raise ValueError("give either mixing_length or a positive obukhov_length: each says how stable the air is")
        return self

    @property
    def has_stability(self) -> bool:
        return bool(self.stability or self.obukhov_length or self.mixing_length)


class UnsteadyKeys(Section):
    time_step: Seconds | None = None
    spin_up: Annotated[float, Field(ge=0, le=1e7), Numeric] | None = None
    duration: Seconds | None = None
    snapshots: Annotated[int, Field(ge=2, le=10_000), Numeric] = 400


class OutputKeys(Section):
    heights: Annotated[list[Length], Field(min_length=1, max_length=50), BeforeValidator(listed)] | None = None


class SolverKeys(Section):
    tolerance: Annotated[float, Field(ge=1e-10, le=0.01), Numeric] = 1e-3
    max_iterations: Annotated[int, Field(ge=1, le=1_000_000), Numeric] = 2000
    courant: Annotated[float, Field(ge=0.5, le=100), Numeric] = 15.0
    checkpoint_seconds: Seconds | None = None
    precision: Literal["single", "double"] = "single"


class Case(Section):
    """A checked case. Make one with `load_case`."""

    title: str = "Wind over terrain"
    terrain: TerrainKeys
    area: AreaKeys = AreaKeys()
    grid: GridKeys = GridKeys()
    wind: WindKeys = WindKeys()
    atmosphere: AtmosphereKeys | None = None
    turbulence: ClosureName = DEFAULT_CLOSURE
    probes: list[ProbeKeys] | Path = []
    turbines: list[TurbineKeys] | Path = []
    site: SiteKeys | None = None
    unsteady: UnsteadyKeys | None = None
    output: OutputKeys = OutputKeys()
    solver: SolverKeys = SolverKeys()

    _file: Path | None = PrivateAttr(None)

    @field_validator("probes", "turbines", mode="wrap")
    @classmethod
    def _list_or_file(cls, value: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        return beside_the_case(value, info) if isinstance(value, str | Path) else handler(value)

    @model_validator(mode="after")
    def _has_a_wind_or_a_site(self) -> Self:
        if self.wind.lack and not self.site:
            raise ValueError(f"{self.wind.lack}. Add it; `oroshi init hill` writes a commented example")
        return self

    @model_validator(mode="after")
    def _says_what_to_fetch(self) -> Self:
        if COPERNICUS in self.terrain.sources and not self.area.centre:
            raise ValueError("terrain.dem: copernicus needs a place. Give area.centre as {latitude: .., longitude: ..}")
        return self

    @model_validator(mode="after")
    def _has_trees_or_their_displacement(self) -> Self:
        if self.terrain.forest and self.wind.displacement:
            raise ValueError("give terrain.forest or wind.displacement, not both: the trees displace the wind")
        return self

    @model_validator(mode="after")
    def _can_spread_its_wind(self) -> Self:
        in_the_way = {"turbines": self.turbines and not self.site, "unsteady": self.unsteady}
        in_the_way["grid.section"] = self.grid.section
        for key, is_given in in_the_way.items():
            if self.wind.spread and is_given:
                raise ValueError(f"wind.spread cannot go with {key}. Leave it out, and run each direction by itself")
        return self

    @model_validator(mode="after")
    def _has_one_kind_of_inflow(self) -> Self:
        air = self.atmosphere
        if air and self.wind.exponent is not None and (air.coriolis or air.has_stability):
            raise ValueError(
                "wind.exponent sets the profile that atmosphere would solve for. Leave it out; or, for buoyancy alone, "
                "give atmosphere only buoyancy_frequency and coriolis: false"
            )
        if self.has_column and self.wind.turbulence_intensity:
            raise ValueError(
                "wind.turbulence_intensity cannot go with atmosphere, which solves for the turbulence. Leave it out, "
                "and set terrain.roughness"
            )
        return self

    @model_validator(mode="after")
    def _can_be_a_nest(self) -> Self:
        for key, is_given in {"site": self.site, "grid.section": self.grid.section}.items():
            if self.wind.parent and is_given:
                raise ValueError(f"wind.parent cannot go with {key}: a nest is one wind, in three dimensions")
        return self

    @model_validator(mode="after")
    def _can_resolve_its_eddies(self) -> Self:
        in_the_way = {
            "site": (self.site, "Assess a site with a steady closure, and resolve one wind at a time"),
            "wind.spread": (self.wind.spread, "Leave that out, and run each direction by itself"),
            "wind.at": (self.wind.at, "Match the mast with a steady closure, and give the inflow that it finds"),
            "atmosphere.buoyancy_frequency": (
                self.atmosphere and self.atmosphere.buoyancy_frequency,
                "The eddies carry no temperature, so leave that out",
            ),
        }
        for key, (is_given, remedy) in in_the_way.items():
            if self.resolves_eddies and is_given:
                raise ValueError(f"turbulence: {self.turbulence} cannot go with {key}. {remedy}")
        return self

    @property
    def resolves_eddies(self) -> bool:
        return self.turbulence in EDDY_MODELS

    @property
    def closure(self) -> str:
        """That of the steady flow, which is where resolved eddies start from."""
        return DEFAULT_CLOSURE if self.resolves_eddies else self.turbulence

    @property
    def has_column(self) -> bool:
        """Whether the inflow is a solved boundary layer."""
        return self.atmosphere is not None and self.wind.exponent is None

    @property
    def inputs(self) -> list[Path]:
        """Every file that the case reads."""
        terrain = self.terrain
        maps = terrain.dem, terrain.roughness, terrain.forest and terrain.forest.height, terrain.land_cover
        named: tuple[Any, ...] = self._file, *maps, self.wind.table, self.probes, self.turbines
        named += (self.wind.parent and self.wind.parent / "flow.nc",)
        named += (self.site and self.site.files,)
        return [path for each in named for path in listed(each) or [] if isinstance(path, Path)]
