"""The keys under `site`."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from ..files.task43 import read_station
from .curtailment_keys import CurtailmentKeys
from .frames import is_table
from .place_keys import ProbeKeys
from .section import Section
from .turbine_keys import TurbineKeys
from .values import Bearing, File, Length, Numeric, Speed, beside_the_case, list_or_file, listed

Percentage = Annotated[float, Field(ge=0, lt=100), Numeric]
DateOrder = Literal["day_first", "month_first"]
CLASS_NAME = re.compile(r"(III|II|I)[ _-]*(A\+|A|B|C)[ ,_-]*(T?)")


class ColumnKeys(Section):
    time: str | None = None
    """The heading of the time stamps."""
    speed: str | None = None
    """That of the mean speed."""
    direction: str | None = None
    """That of the direction."""
    sigma: str | None = None
    """That of the speed's standard deviation."""


class LidarKeys(Section):
    cone: Annotated[float, Field(ge=5, le=45), Numeric] = 30.0
    """The angle of its slanted beams from the vertical, in degrees."""
    gate: Annotated[float, Field(ge=0, le=100), Numeric] = 20.0
    """The length of its range gate, in metres."""
    bearing: Bearing = 0.0
    """The bearing of its first beam, in degrees from true north."""


class MastKeys(ProbeKeys):
    climate: File
    """The mast's [series or table of frequencies](masts.md), or `builtin:synthetic`."""
    description: File | None = None
    """The mast's [description by IEA Wind Task 43](masts.md#a-masts-description), in JSON. It can also give the name,
    the position and the height."""
    columns: ColumnKeys = ColumnKeys()
    """The headings of the series' `time`, `speed`, `direction` and `sigma`. Default: found by their names."""
    dates: DateOrder | None = None
    """The order of day and month in the series. Default: found from the dates."""
    direction_offset: Annotated[float, Field(ge=-360, le=360), Numeric] | None = None
    """Degrees that are added to every direction. If it is given, Oroshi makes no [turn](masts.md#north) of its own."""
    weight: Annotated[float, Field(ge=0, le=1e6), Numeric] = 1.0
    """How much the mast counts against the others. With 0, it is only predicted."""
    shear_heights: tuple[Length, Length] | None = None
    """The heights of two of its anemometers, whose [shear is followed](site.md#the-measured-profile). Default: all
    within a factor of 2.5 of its height."""
    lidar: LidarKeys | None = None
    """`true`, or the keys below, if the records are a [lidar's](layouts.md#a-lidar-as-a-mast). Its error in the curved
    flow is then taken off. Default: `true` for a ZX lidar's file, or if the `description` says so."""

    @field_validator("lidar", mode="before")
    @classmethod
    def _true_means_the_usual_one(cls, lidar: Any) -> Any:
        return {True: {}, False: None}[lidar] if isinstance(lidar, bool) else lidar

    @property
    def is_aligned(self) -> bool:
        return self.direction_offset is not None

    @model_validator(mode="before")
    @classmethod
    def _completed_by_its_description(cls, data: Any, info: ValidationInfo) -> Any:
        """A description gives the name, the position and the top anemometer's height, unless the case does."""
        if not (isinstance(data, dict) and data.get("description")):
            return data
        given = {key: value for key, value in data.items() if value is not None}
        station = read_station(beside_the_case(given["description"], info), given.get("name"))
        position = {} if {"x", "y"} & set(given) else {"latitude": station.latitude, "longitude": station.longitude}
        return (
            {"name": station.name, "height": station.top_height, "lidar": station.is_lidar or None} | position | given
        )

    @field_validator("shear_heights")
    @classmethod
    def _are_apart(cls, heights: tuple[float, float]) -> tuple[float, float]:
        if max(heights) < 1.15 * min(heights):
            raise ValueError("give two heights that are at least 15 % apart, as in [40, 60]")
        return heights


class LongTermKeys(Section):
    file: Annotated[list[File], Field(min_length=1), BeforeValidator(listed)]
    """A file, a folder, or a list of them."""
    height: Length | None = None
    """The height of the wind to take, where the file has several. Default: the nearest to the masts'."""
    columns: ColumnKeys = ColumnKeys()
    """The headings of its columns, as for a mast. Default: found by their names."""
    dates: DateOrder | None = None
    """The order of day and month. Default: found from the dates."""
    clock_offset: Annotated[int, Field(ge=-14, le=14), Numeric] | None = None
    """The whole hours by which the masts' clocks are ahead of the reference's. Default: the offset that correlates
    best."""

    @model_validator(mode="before")
    @classmethod
    def _files_alone_will_do(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str | Path | list | tuple) or is_table(data) else data


class WakeKeys(Section):
    main_key = "model"

    model: Literal["gaussian", "park2", "park", "turbopark", "none"] = "gaussian"
    """The [wake model](energy.md#wakes)."""
    expansion: Annotated[float, Field(ge=0.01, le=0.2), Numeric] | None = None
    """The wake decay constant of `park2` or `park`."""
    blockage: bool | None = None
    """Whether the farm's [blockage](energy.md#blockage) is modelled. Default: it is, with the wakes, unless
    `losses.blockage` is given."""

    @model_validator(mode="after")
    def _suit_the_model(self) -> Self:
        if self.expansion and self.model not in ("park2", "park"):
            raise ValueError(f"expansion is for the models park2 and park, not {self.model}. Leave it out")
        if self.blockage and self.model == "none":
            raise ValueError("blockage needs a model of the wakes. Leave out the one or the other")
        return self


class LossKeys(Section):
    """The losses, in per cent of the energy. One that is left out is modelled, or else assumed."""

    wakes: Percentage | None = None
    """To the wakes, in place of the wake model's figure."""
    blockage: Percentage | None = None
    """To the farm's blockage."""
    availability: Percentage | None = None
    """To stops of the turbines, the plant and the grid."""
    electrical: Percentage | None = None
    """In cables and transformers."""
    performance: Percentage | None = None
    """To turbines that fall short of their curves."""
    environment: Percentage | None = None
    """To ice, dirt, wear and extreme temperatures."""
    curtailment: Percentage | None = None
    """To limits on the output, in place of the rules of `site.curtailment`."""
    other: Annotated[dict[str, Percentage], Field(max_length=20)] = {}
    """Up to 20 more losses, each by a name of your own."""


class UncertaintyKeys(Section):
    """Standard deviations in per cent: of the speed, and from `wakes` on, of the energy."""

    measurement: Percentage | None = None
    """Of the speed, from the masts' instruments."""
    long_term: Percentage | None = None
    """Of the speed, from the long-term correction."""
    climate_change: Percentage | None = None
    """Of the speed, from a future unlike the past."""
    vertical: Percentage | None = None
    """Of the speed, from carrying it to hub height."""
    horizontal: Percentage | None = None
    """Of the speed, from carrying it across the site."""
    grid: Percentage | None = None
    """Of the speed, from the size of the cells."""
    separation: Percentage | None = None
    """Of the speed, from turbines in separated flow."""
    variability: Percentage | None = None
    """Of the speed, from one year to the next."""
    wakes: Percentage | None = None
    """Of the energy, from the wake model."""
    power_curve: Percentage | None = None
    """Of the energy, from the power curves."""
    losses: Percentage | None = None
    """Of the energy, from the other losses."""


class JapanKeys(Section):
    base_speed: Speed
    """The basic wind speed of the district, in m/s."""
    roughness_class: Literal["I", "II", "III", "IV"]
    """The terrain category."""


class SuitabilityKeys(Section):
    main_key = "design_class"

    design_class: str | None = None
    """The turbines' IEC class, such as `IIA` or `IA+,T`. Default: the mildest class that serves is found."""
    woehler_exponent: Annotated[float, Field(ge=1, le=20), Numeric] = 10.0
    """The exponent with which the effective turbulence is weighted."""
    japan: JapanKeys | None = None
    """Adds [Japan's design wind](suitability.md#japan)."""

    @field_validator("design_class")
    @classmethod
    def _in_usual_spelling(cls, name: str) -> str:
        match = CLASS_NAME.fullmatch(name.upper().removeprefix("IEC").strip())
        if not match:
            raise ValueError("give I, II or III, then A+, A, B or C, and then T if it is for typhoons, as in IIA")
        wind, turbulence, tropical = match.groups()
        return wind + turbulence + (",T" if tropical else "")


class SiteKeys(Section):
    sectors: Annotated[int, Field(ge=1, le=99), Numeric] = 12
    """The number of wind directions. The first is centred on north."""
    extra_directions: Annotated[int, Field(ge=0, le=72), Numeric] = 60
    """The most [directions between the sectors](site.md#extra-directions) that may be solved."""
    masts: Annotated[list[MastKeys], Field(max_length=50), BeforeValidator(listed)] = []
    """The masts, up to 50 of them."""
    atlas: File | None = None
    """In place of `masts`: a wind atlas's `.lib` file, for a [first estimate](energy.md#a-site-with-no-mast)."""
    long_term: LongTermKeys | None = None
    """The [reference series](energy.md#the-long-term) for a long-term correction: a file, a folder, a list of them, or
    the keys below."""
    neighbours: list[TurbineKeys] | Path = []
    """The turbines of [other farms](energy.md#neighbouring-farms), at any distance: a list or a table, as `turbines`
    is. They make wakes, and no energy."""
    curtailment: Annotated[list[CurtailmentKeys], Field(max_length=1000), BeforeValidator(listed)] = []
    """Up to 1,000 [rules](layouts.md#curtailment) that stop turbines, or put them in another mode."""
    temperature: Annotated[float, Field(ge=-60, le=50), Numeric] | None = None
    """The mean temperature at the hubs in °C, for the air's density. Default: the measured, or else the standard
    atmosphere's."""
    air_density: Annotated[float, Field(ge=0.5, le=1.6), Numeric] | None = None
    """The air's density at every turbine, in kg/m³. Default: from the elevation, the temperature and the pressure."""
    wakes: WakeKeys = WakeKeys()
    """The name of a [wake model](energy.md#wakes), or the keys below."""
    losses: LossKeys = LossKeys()
    """[Each loss](energy.md#other-losses), in per cent. Default: modelled or assumed."""
    uncertainty: UncertaintyKeys = UncertaintyKeys()
    """[Each uncertainty](energy.md#uncertainty), in per cent. Default: computed or assumed."""
    grid_study: bool = False
    """Also solves the sectors on a coarse grid, to find the grid's uncertainty."""
    suitability: SuitabilityKeys = SuitabilityKeys()
    """The turbines' [class](suitability.md), or the keys below."""

    _list_or_file = field_validator("neighbours", mode="wrap")(list_or_file)

    @model_validator(mode="after")
    def _has_one_source_of_wind(self) -> Self:
        if not (self.masts or self.atlas):
            raise ValueError("masts is missing. Add a mast or, for a first estimate, a wind atlas's .lib file as atlas")
        if self.masts and self.atlas:
            raise ValueError("give either masts or atlas, which is for a site that has none")
        if self.atlas and self.long_term:
            raise ValueError("an atlas is of the long term already. Leave long_term out")
        return self

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        names = [mast.name for mast in self.masts]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two masts are named '{twice[0]}'; give each its own name")
        if self.masts and not any(mast.weight for mast in self.masts):
            raise ValueError("every mast has a weight of 0; give one more")
        if self.temperature is not None and self.air_density:
            raise ValueError("give either temperature or air_density, not both")
        return self

    @model_validator(mode="after")
    def _counts_no_loss_twice(self) -> Self:
        if self.losses.wakes is not None and self.wakes != WakeKeys() and self.wakes.model != "none":
            raise ValueError("losses.wakes and the model under wakes would count the same loss twice. Leave one out")
        if self.losses.blockage and self.wakes.blockage:
            raise ValueError("losses.blockage and wakes.blockage would count the same loss twice. Leave one out")
        if self.losses.curtailment and self.curtailment:
            raise ValueError("losses.curtailment and the rules may count a loss twice. Name it under losses.other")
        if self.neighbours and not self.models_wakes:
            raise ValueError("neighbours need a model of the wakes. Leave out losses.wakes and `wakes: none`, or them")
        if twice := [name for name in self.losses.other if name.lower() in LossKeys.model_fields]:
            raise ValueError(f"losses.other.{twice[0]} has a key of its own. Give it as losses.{twice[0].lower()}")
        return self

    @property
    def models_wakes(self) -> bool:
        return self.wakes.model != "none" and self.losses.wakes is None

    @property
    def models_blockage(self) -> bool:
        return self.models_wakes and self.wakes.blockage is not False and self.losses.blockage is None

    @property
    def asks_for_net_energy(self) -> bool:
        """Whether a key says so. Without one, a site that cannot have it gets a warning, and not an error."""
        keys = self.losses, self.uncertainty, self.neighbours
        return keys != (LossKeys(), UncertaintyKeys(), []) or self.wakes not in (WakeKeys(), WakeKeys(model="none"))

    @property
    def files(self) -> list[Path]:
        of_masts = [path for mast in self.masts for path in (mast.climate, mast.description)]
        named = [*of_masts, self.atlas, self.neighbours, *(self.long_term.file if self.long_term else [])]
        return [path for path in named if isinstance(path, Path)]
