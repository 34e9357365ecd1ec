"""The keys under `terrain`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationInfo,
    WrapValidator,
    field_validator,
    model_validator,
)

from ..terrain.remote.sources import CANOPY, COPERNICUS, WORLDCOVER, MapSource
from .section import Section
from .values import (
    BUILT_IN_DEM,
    Length,
    Numeric,
    RoughnessLength,
    Unit,
    known_crs,
    level_or_smooth,
    listed,
    number_or_maps,
    source_or_file,
    table_or_file,
)

DEM_KEYS = "crs", "horizontal_unit", "vertical_unit", "no_data", "zeros", "fill"
DemFile = Annotated[Path, BeforeValidator(partial(source_or_file, COPERNICUS))]
LandCover = Annotated[str | Path, BeforeValidator(table_or_file)]
TreeHeight = Annotated[float, Field(ge=2, le=100), Numeric]


def names(source: MapSource, value: Any) -> bool:
    """Whether a key's value is that source, and not a number or files."""
    return bool(value == [Path(source.name)])


class ShapeKeys(Section):
    main_key = "kind"

    kind: Literal["flat", "cosine_hill", "cosine_ridge", "cliff"]
    """Which shape it is."""
    height: Length | None = None
    """The height of the hill, the ridge or the cliff."""
    radius: Length | None = None
    """The distance from the top of a hill or a ridge to its foot."""
    slope: Annotated[float, Field(ge=1, le=85), Numeric] | None = None
    """The slope of a cliff's face, in degrees."""

    @model_validator(mode="after")
    def _has_its_own_keys(self) -> Self:
        needed = {"flat": [], "cliff": ["height", "slope"]}.get(self.kind, ["height", "radius"])
        if set(self.dimensions) != set(needed):
            raise ValueError(f"the shape {self.kind} takes {' and '.join(needed) or 'no other keys'}")
        return self

    @property
    def dimensions(self) -> dict[str, float]:
        return self.model_dump(exclude={"kind"}, exclude_none=True)


class ForestKeys(Section):
    height: Annotated[TreeHeight | list[Path], WrapValidator(partial(number_or_maps, CANOPY))]
    """The height of the trees: a number of metres, a map, or `meta` to [fetch](maps.md#maps-that-are-fetched) one."""
    classes: Annotated[list[int], BeforeValidator(listed)] | None = None
    """The classes of `land_cover` that are trees. Default: the forests of that table."""
    leaf_area_density: Annotated[float, Field(gt=0, le=5), Numeric] | None = None
    """The area of leaves in a cubic metre of canopy, in m². It is the leaf area index over the height. Default: that
    for an index of 4.5, a closed stand."""
    drag_coefficient: Annotated[float, Field(gt=0, le=2), Numeric] = 0.2
    """That of the leaves."""
    leaf_profile: Annotated[list[Annotated[float, Field(ge=0, le=1e6), Numeric]], Field(max_length=200)] = [1.0]
    """The relative density of equal layers from the ground to the treetops, such as `[0.2, 1, 3, 1]` for a crown on
    bare trunks. Default: even."""

    @field_validator("leaf_profile")
    @classmethod
    def _has_leaves(cls, densities: list[float]) -> list[float]:
        if not any(densities):
            raise ValueError("give a density above 0 for at least one layer, as in [0.2, 1, 3, 1]")
        return densities


class TerrainKeys(Section):
    dem: Annotated[list[DemFile], Field(min_length=1), BeforeValidator(listed)] | None = None
    """An [elevation file](maps.md#formats), a list of tiles, `copernicus` to [fetch](maps.md#maps-that-are-fetched) the
    terrain, or the example `builtin:jacksboro`."""
    shape: ShapeKeys | None = None
    """In place of `dem`: an analytic shape about (0, 0)."""
    crs: Annotated[str, AfterValidator(known_crs)] | None = None
    """The DEM's coordinate system, if it states none or a wrong one: a code such as `EPSG:32612`, WKT, a PROJ string,
    or `local`."""
    horizontal_unit: Unit | None = None
    """The unit of positions, for a DEM with no CRS."""
    vertical_unit: Unit | None = None
    """The unit of the DEM's heights, if it leaves a doubt."""
    no_data: Annotated[float, Field(ge=-3.5e38, le=3.5e38), Numeric] | None = None
    """A number that marks missing data in the DEM."""
    zeros: Literal["ground", "missing", "sea"] | None = None
    """What pixels of exactly 0 mean, if the DEM leaves a doubt. With `sea`, all that lies lower is a sea bed, and the
    wind blows at 0 m. With `ground`, it is dry land."""
    fill: Annotated[float | Literal["smooth"], BeforeValidator(level_or_smooth)] | None = None
    """An elevation for every pixel that has no data, or `smooth` to fill the gaps from their edges."""
    roughness: Annotated[RoughnessLength | list[Path], WrapValidator(partial(number_or_maps, WORLDCOVER))] = 0.03
    """The roughness length z0 in metres, a [map](maps.md#roughness) of it or of land cover, a list of tiles, or
    `worldcover` to [fetch](maps.md#maps-that-are-fetched) one."""
    land_cover: LandCover | None = Field(None, validate_default=True)
    """Says that the roughness map holds classes, and which: `worldcover`, `corine`, `nlcd`, `landfire`, or the file of
    your own table."""
    forest: ForestKeys | None = None
    """Makes the [trees](maps.md#forest) a porous layer."""

    @field_validator("land_cover")
    @classmethod
    def _is_that_of_the_fetched_map(cls, table: str | Path | None, info: ValidationInfo) -> str | Path | None:
        return table or (WORLDCOVER.name if names(WORLDCOVER, info.data.get("roughness")) else None)

    @property
    def sources(self) -> list[MapSource]:
        """The world-wide maps that are fetched."""
        maps = {COPERNICUS: self.dem, WORLDCOVER: self.roughness, CANOPY: self.forest and self.forest.height}
        return [source for source, value in maps.items() if names(source, value)]

    @property
    def credits(self) -> list[str]:
        return [source.credit for source in self.sources]

    @model_validator(mode="after")
    def _fetches_a_source_alone(self) -> Self:
        maps = self.dem, self.roughness, self.forest and self.forest.height
        for source, value in zip((COPERNICUS, WORLDCOVER, CANOPY), maps, strict=True):
            if isinstance(value, list) and len(value) > 1 and Path(source.name) in value:
                raise ValueError(f"give {source.name} alone, not among tiles")
        described = [key for key in DEM_KEYS if key != "fill" and getattr(self, key) is not None]
        if COPERNICUS in self.sources and described:
            raise ValueError(f"{described[0]} describes a file of your own, and copernicus needs none; leave it out")
        return self

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.dem is None) == (self.shape is None):
            raise ValueError("give either dem (an elevation file) or shape")
        if self.dem and len(self.dem) > 1 and Path(BUILT_IN_DEM) in self.dem:
            raise ValueError(f"give {BUILT_IN_DEM} alone, not among tiles")
        if self.shape and (of_dem := [key for key in DEM_KEYS if getattr(self, key) is not None]):
            raise ValueError(f"{of_dem[0]} describes a dem, and a shape has none; leave it out")
        return self

    @model_validator(mode="after")
    def _has_the_map_for_its_classes(self) -> Self:
        if self.land_cover and isinstance(self.roughness, float):
            raise ValueError("land_cover names a table of classes; give the map of those classes as roughness")
        if self.forest and self.forest.classes and not (self.land_cover and isinstance(self.forest.height, float)):
            raise ValueError("forest.classes needs land_cover, and a number as forest.height")
        return self
