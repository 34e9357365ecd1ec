"""The keys of a case file. Their docstrings become the manual's tables and the editors' schema; see reference.py."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PrivateAttr,
    SerializerFunctionWrapHandler,
    field_serializer,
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
    far_from_zero,
    list_or_file,
    listed,
    square,
)

DEFAULT_CLOSURE = "lee"
EDDY_MODELS = "les", "des"
NO_ATMOSPHERE = "none"
STABILITIES = "stable", "neutral", "unstable"

if TYPE_CHECKING:
    ClosureName = str
else:
    ClosureName = Literal[*closure_names(), *EDDY_MODELS]


class Degrees(Section):
    latitude: Latitude
    """In degrees north (WGS 84)."""
    longitude: Longitude
    """In degrees east (WGS 84)."""


def _pair_or_degrees(value: Any) -> Any:
    return Degrees.model_validate(value) if isinstance(value, dict | Degrees) else PAIR.validate_python(value)


Position = Annotated[tuple[Coordinate, Coordinate] | Degrees, BeforeValidator(_pair_or_degrees)]


class AreaKeys(Section):
    centre: Position | None = None
    """The middle of the area, as `[x, y]` or as `{latitude: 43.4, longitude: -113.02}`. Default: the middle of the
    terrain."""
    size: Annotated[tuple[Length, Length], BeforeValidator(square)] | None = None
    """The width and length in metres, as `[east-west, north-south]` or as one number. Default: all the terrain about
    the centre, or 5,000 for `copernicus`."""


class GridKeys(Section):
    spacing: Length | None = None
    """The width of the cells in the area, in metres. Default: about 1/80 of the area, or [what its slopes
    need](method.md#spacing) if that is less."""
    edge_spacing: Length | None = None
    """The length of the cells at a [sharp edge](method.md#edges), such as a cliff's. Give the same as `spacing` for
    even cells. Default: a quarter of `spacing`, if that costs little."""
    first_cell: Length | None = None
    """The thickness of the cells on the ground. Default: `spacing` / 25 and at most 2, or `spacing` / 8 with resolved
    eddies."""
    crown_cell: Length | None = None
    """The thickness of the cells in the crowns of a `forest`. Default: a tenth of the trees' height, unless
    `first_cell` is given."""
    eddy_depth: Annotated[float, Field(ge=0, le=1e6), Numeric] | None = None
    """Where [eddies are resolved](eddies.md), no level below this height is thicker than the spacing. Default: 25
    spacings, or a quarter more than the highest map, listed probe or rotor."""
    vertical_growth: Annotated[float, Field(ge=1.01, le=1.5), Numeric] = 1.12
    """How much thicker each cell is than the one below, near the terrain. Default: 1.12, or 1.2 for a steady flow over
    a DEM."""
    surroundings: Length | None = None
    """The distance from the area to the sides of the domain. Default: [from the terrain](method.md#domain)."""
    top: Length | None = None
    """The height of the domain above the ground at the inlet. Default: from the terrain."""
    section: bool = False
    """Solves in 2-D, on the vertical plane along the wind through the area's centre. With resolved eddies that plane
    becomes a [slab](eddies.md#what-a-run-does)."""
    rotor_cells: Annotated[float, Field(ge=3, le=100), Numeric] = 8.0
    """The number of cells across each turbine's rotor. Default: 8, or more for [blades](blades.md#keys)."""


class InflowKeys(Section):
    direction: Bearing
    """Where the undisturbed wind comes from."""
    speed: Speed | None = None
    """Its speed at `wind.height`."""


class WindKeys(Section):
    direction: Bearing | None = None
    """Where the wind comes from, in degrees clockwise from true north, or as `SW` and the like. On terrain with no CRS,
    north is the grid's."""
    speed: Speed | None = None
    """The speed of the undisturbed inflow at `height`, in m/s."""
    height: Length = 10.0
    """The height at which `speed` and `direction` are given."""
    at: Position | None = None
    """The position of a mast, as `[x, y]` or by latitude and longitude. `direction`, `speed` and `height` are then
    those that were measured there."""
    inflow: InflowKeys | None = None
    """The `direction` and `speed` of the inflow that matches the mast. Give them to skip the search. Default: found by
    the run."""
    parent: File | None = None
    """The result folder of a coarser run, in which this one is a [nest](atmosphere.md#nests). No other key of `wind` is
    then needed."""
    spread: Annotated[float, Field(ge=0, le=20), Numeric] = 0.0
    """The standard deviation of the direction, in degrees. The result is the mean over that spread. It cannot go with
    turbines, `unsteady` or a section."""
    roughness: RoughnessLength | None = None
    """The roughness length z0 of the inflow. Default: [that of the ground upwind](maps.md#the-inflows-roughness)."""
    exponent: Annotated[float, Field(ge=0, le=0.6), Numeric] | None = None
    """Makes the inflow a power law with this exponent. It keeps the log law's turbulence."""
    table: File | None = None
    """A measured inflow: a table of `height`, `speed` and `tke`. With a column `direction`, an [atmosphere is fitted to
    it](atmosphere.md#a-measured-profile). If `speed` is given too, the table is scaled to that."""
    displacement: Annotated[float, Field(ge=0, le=100), Numeric] = 0.0
    """The height of the zero plane above the ground, over the whole domain. It cannot go with `terrain.forest`.
    Default: none, or [that of the woods](maps.md#trees-and-heights) in a map of land cover."""
    turbulence_intensity: Annotated[float, Field(ge=0.001, le=0.6), Numeric] | None = None
    """The inflow's [turbulence intensity](results.md#quantities) at `height`. Where `roughness` and `terrain.roughness`
    are left out it sets them, so that it lasts downwind; otherwise it scales k. Default: that of the profile."""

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
        """Return the wind with the inflow's direction and speed, in place of those at a mast."""
        return self.with_keys(dict(self.inflow)) if self.inflow else self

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
    """In degrees, and negative in the south. It is needed if the terrain has no CRS. Default: the area's."""
    coriolis: bool = True
    """Whether the Coriolis force acts."""
    stability: Literal["stable", "neutral", "unstable"] | None = None
    """A preset for the two keys below. Default: neutral, or for a site, found from the masts."""
    obukhov_length: Annotated[float, Numeric, AfterValidator(far_from_zero)] | None = None
    """In place of `stability`: metres, at least 10 from zero, and positive in stable air."""
    mixing_length: Annotated[float, Field(ge=1, le=1000), Numeric] | None = None
    """The longest mixing length, in metres. It cannot go with `stability` or a positive `obukhov_length`. Default: from
    the wind aloft and the stability."""
    buoyancy_frequency: Annotated[float, Field(ge=0, le=0.5), Numeric] | None = None
    """N above the inversion, in 1/s. With 0 there is no [buoyancy](atmosphere.md#buoyancy). Default: 0.01, or less
    where the wind is light for the terrain's height."""
    inversion_height: Annotated[float, Field(ge=0, le=5000), Numeric] | None = None
    """The depth of the mixed air over the ground at the inlet. Default: from the wind and the stability, or 0 if
    `buoyancy_frequency` is given."""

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
    """The length of a step. Default: the time that the wind takes to cross the finest cell, and at most 1/32 of the
    yaw's period."""
    spin_up: Annotated[float, Field(ge=0, le=1e7), Numeric] | None = None
    """The time before recording begins. Default: 1.5 passages of the wakes, at 0.6 of the wind's speed, to 10 diameters
    behind the last rotor."""
    duration: Seconds | None = None
    """The time that is recorded. Default: four periods of the yaw, or else one such passage."""
    snapshots: Annotated[int, Field(ge=2, le=10_000), Numeric] = 400
    """The most snapshots that are stored."""


class OutputKeys(Section):
    heights: Annotated[list[Length], Field(min_length=1, max_length=50), BeforeValidator(listed)] | None = None
    """The heights of the maps, up to 50 of them. Default: 10 and 80, or for a site, 80 and the hub heights."""
    formats: Annotated[list[Literal["html", "tif", "vts", "kmz", "wrg", "rsf"]], BeforeValidator(listed)] | None = None
    """Which of `html`, `tif`, `vts`, `kmz`, `wrg` and `rsf` files to write; `[]` is none. The tables, and the JSON
    and NetCDF files, are always written. Default: all."""


class SolverKeys(Section):
    tolerance: Annotated[float, Field(ge=1e-10, le=0.01), Numeric] = 1e-3
    """The error that may be [left in the velocity](numerics.md#stopping) over the area, as a share of the inflow's
    speed. Default: 0.001, or 0.005 for a site."""
    max_iterations: Annotated[int, Field(ge=1, le=1_000_000), Numeric] = 2000
    """The run stops here even if it has not converged."""
    courant: Annotated[float, Field(ge=0.5, le=100), Numeric] = 15.0
    """The size of the step in pseudo-time. It changes the path to the answer, and the answer only where there are
    [two](numerics.md#two-steady-states)."""
    checkpoint_seconds: Seconds | None = None
    """The time between [checkpoints](cluster.md#checkpoints). Default: 60, or more if they would take over 2 % of the
    run."""
    precision: Literal["single", "double"] = "single"
    """Give `double` for a tolerance under about 1e-5."""

    @property
    def dtype(self) -> type[np.floating]:
        return np.float32 if self.precision == "single" else np.float64


class Case(Section):
    """A checked case. Make one with `load_case`."""

    title: str = "Wind over terrain"
    """The heading of the report."""
    terrain: TerrainKeys
    """The ground and what covers it."""
    area: AreaKeys = AreaKeys()
    """Where you want answers."""
    grid: GridKeys = GridKeys()
    """The sizes of the cells."""
    wind: WindKeys = WindKeys()
    """The wind to solve. A site needs none."""
    atmosphere: AtmosphereKeys | None = None
    """The Coriolis force and the air's stability. `none` gives a log law without them. Default: [real
    air](atmosphere.md), wherever the terrain has a place on the Earth."""
    turbulence: ClosureName = DEFAULT_CLOSURE
    """The turbulence model. `lee`, `shih`, `standard` and `fp` are steady closures; see [which to
    choose](validation.md#what-to-choose). `des` and `les` [resolve the eddies](eddies.md)."""
    probes: list[ProbeKeys] | Path = []
    """Points at which the wind is tabulated: a list, or the file of a [table](#tables)."""
    turbines: list[TurbineKeys] | Path = []
    """The turbines: a list, or the file of a [table](#tables)."""
    site: SiteKeys | None = None
    """The masts and settings of a site assessment."""
    unsteady: UnsteadyKeys | None = None
    """Makes the run march in time."""
    output: OutputKeys = OutputKeys()
    """What is written."""
    solver: SolverKeys = SolverKeys()
    """When the solver stops, and how it works."""

    _file: Path | None = PrivateAttr(None)

    _list_or_file = field_validator("probes", "turbines", mode="wrap")(list_or_file)

    @field_validator("atmosphere", mode="before")
    @classmethod
    def _may_be_none(cls, value: Any) -> Any:
        if not isinstance(value, str) or value in STABILITIES:
            return value
        if value.lower() != NO_ATMOSPHERE:
            raise ValueError(f"give {NO_ATMOSPHERE}, {', '.join(STABILITIES)}, or keys")
        return None

    @field_serializer("atmosphere", mode="wrap")
    def _says_if_it_is_none(self, value: Any, handler: SerializerFunctionWrapHandler) -> Any:
        """An empty key would be read back as the default."""
        return handler(value) if value or self.leaves_air_open else NO_ATMOSPHERE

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

    @classmethod
    def as_stored(cls, keys: Mapping[str, Any]) -> Self:
        return super().as_stored({**keys, "atmosphere": None} if keys["atmosphere"] == NO_ATMOSPHERE else keys)

    @property
    def heights(self) -> list[float]:
        """Those of the maps, once the case is prepared."""
        return self.output.heights or []

    @property
    def resolves_eddies(self) -> bool:
        return self.turbulence in EDDY_MODELS

    @property
    def closure(self) -> str:
        """That of the steady flow, which is where resolved eddies start from."""
        return DEFAULT_CLOSURE if self.resolves_eddies else self.turbulence

    @property
    def leaves_air_open(self) -> bool:
        """Whether it neither describes an atmosphere nor asks for none."""
        return "atmosphere" not in self.model_fields_set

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
