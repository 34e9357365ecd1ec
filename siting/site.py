"""From a case to a site. All that can be wrong with the input is found here, before any sector is solved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases.schema import Case, OutputKeys, WindKeys
from ..cases.site_keys import LidarKeys, SiteKeys
from ..errors import InputError
from ..results.setting import Setting
from ..runs.inputs.ground import Ground
from ..runs.inputs.places import listed_places
from ..runs.inputs.turbines import read_places_and_curves
from ..runs.prepare import Prepared, map_heights, prepare_wind
from ..runs.resolve import Resolved, resolve
from ..terrain.surface import Surface
from ..turbines.curves import STANDARD_DENSITY
from ..turbines.layout import Layout
from .basis import dated_masts
from .climate.compass import Compass
from .climate.observed import ObservedClimate
from .climate.sector_winds import Points
from .energy.curtailment import curtailment_of
from .energy.hub_air import HubAir, hub_air
from .energy.obstacles import neighbour_warnings, obstacle_to_net_energy
from .long_term.correction import LongTerm
from .site_climates import atlas_as_a_mast, climate_warnings, in_the_long_term, place_of, read_climates
from .stability.classes import AirClass, air_classes, is_classed
from .suitability.steepness import ruggedness_of_turbines

USUAL_HEIGHT = 80.0
MOST_HUB_HEIGHTS = 6  # that get maps by default
USUAL_SPEED = 10.0
USUAL_WIND_HEIGHT = 100.0  # in neutral air, ratios of speeds depend on neither
DEPTH = 300.0  # metres above the ground to which every sector converges, whatever heights are wanted


@dataclass(frozen=True, eq=False)
class Site:
    resolved: Resolved
    keys: SiteKeys
    classes: list[AirClass]
    sectors: list[Prepared]  # of each class in turn
    masts: pd.DataFrame  # name, x and y in the DEM's coordinates, height, weight
    reference: ObservedClimate | None
    long_term: list[LongTerm]  # of each mast
    neighbours: Layout
    air: HubAir
    rix: Array  # of each turbine
    heights: list[float]
    has_net_energy: bool
    warnings: list[str]
    extra_directions: tuple[float, ...] = ()  # that are solved between the sectors

    @property
    def case(self) -> Case:
        return self.resolved.case

    @property
    def ground(self) -> Ground:
        return self.resolved.ground

    @property
    def layout(self) -> Layout:
        return self.resolved.layout

    @cached_property
    def bare_ground(self) -> Surface:
        """The terrain's elevation, less any trees that are in it."""
        return self.resolved.maps.bare(self.ground.terrain)

    @property
    def setting(self) -> Setting:
        """The first sector's setting, for what all the sectors share."""
        return self.sectors[0].setting

    @property
    def directions(self) -> Array:
        """The sectors' directions, in degrees."""
        return np.arange(self.keys.sectors) * 360 / self.keys.sectors

    @cached_property
    def compass(self) -> Compass:
        return Compass(np.union1d(self.directions, self.extra_directions), self.keys.sectors, self.setting.true_north)

    @cached_property
    def sensors(self) -> Points:
        return self._in_metres(self.masts)

    @property
    def cup_heights(self) -> Array:
        """Those between which each mast measured shear: [mast, low or high]. A mast with one height has it twice."""
        pairs = [climate.soundings.speeds for climate in self.climates]
        return np.array(
            [pair[:2] if pair else (own, own) for pair, own in zip(pairs, self.masts["height"], strict=True)]
        )

    @property
    def lidars(self) -> dict[int, LidarKeys]:
        """Those of the masts that are one, by their numbers."""
        by_mast = [
            mast.lidar or (LidarKeys() if climate.is_lidar and "lidar" not in mast.model_fields_set else None)
            for mast, climate in zip(self.keys.masts, self.climates, strict=False)
        ]
        return {number: lidar for number, lidar in enumerate(by_mast) if lidar}

    @cached_property
    def hubs(self) -> Points:
        return self._in_metres(self.layout.points())

    @cached_property
    def neighbouring_hubs(self) -> Points:
        return self._in_metres(self.neighbours.points())

    @property
    def assumes_roughness(self) -> bool:
        return "roughness" not in self.case.terrain.model_fields_set

    @property
    def is_classed(self) -> bool:
        return is_classed(self.case)

    @property
    def is_dated(self) -> bool:
        """Whether it has a wind in time."""
        return bool(dated_masts(self.long_term, self.masts["weight"].to_numpy()))

    @property
    def is_first_estimate(self) -> bool:
        """Whether it rests on a wind atlas alone."""
        return all(
            climate.is_generalised
            for climate, weight in zip(self.climates, self.masts["weight"], strict=True)
            if weight
        )

    @property
    def climates(self) -> list[ObservedClimate]:
        """The masts' climates, as they were measured."""
        return [mast.measured for mast in self.long_term]

    @property
    def long_term_climates(self) -> list[ObservedClimate]:
        return [mast.climate for mast in self.long_term]

    def of_the_inflow(self, quantity: Callable[[Setting], Array]) -> Array:
        """A quantity of the undisturbed wind in each solved direction, interpolated between the sectors'."""
        weights = Compass(self.directions, self.keys.sectors).linear_weights(self.compass.solved)
        by_class = [[quantity(sector.setting) for sector in self.sectors_of(n)] for n in range(len(self.classes))]
        return np.concatenate([weights @ np.array(by_sector) for by_sector in by_class])

    def sectors_of(self, air_class: int) -> list[Prepared]:
        return self.sectors[air_class * self.keys.sectors :][: self.keys.sectors]

    def usual_sector(self, air_class: int) -> Prepared:
        """The one whose inflow has the median roughness."""
        return sorted(self.sectors_of(air_class), key=lambda sector: sector.setting.inflow.roughness)[
            self.keys.sectors // 2
        ]

    def prepare_directions(self, directions: Sequence[float], *, coarse: bool = False) -> list[Prepared]:
        """Prepare those directions, for each class in turn."""
        flows = product(self.classes, directions)
        return [
            _prepare_direction(self.resolved, self.masts, direction, each, coarse=coarse) for each, direction in flows
        ]

    def in_classes(self, classes: list[AirClass], *, coarse: bool = False) -> "Site":
        site = replace(self, classes=classes)
        return replace(site, sectors=site.prepare_directions(self.directions.tolist(), coarse=coarse))

    def with_directions(self, directions: list[float]) -> "Site":
        return replace(self, extra_directions=(*self.extra_directions, *directions))

    def named(self, flags: Array) -> str:
        """Those of the solved directions that are flagged, in any class."""
        flagged = self.compass.solved[self.compass.in_any_class(flags)]
        return " ".join(f"{direction:.4g}" for direction in flagged)

    def profile_heights(self, tops: Array) -> Array:
        """A row for each of a column of `tops`."""
        return self.setting.displacement + (tops - self.setting.displacement) * np.linspace(0.05, 1, 60) ** 2

    def _in_metres(self, table: pd.DataFrame) -> Points:
        x, y, height = table[["x", "y", "height"]].to_numpy(float).T
        return *self.setting.to_metres(x, y), height


def prepare_site(case: Case, ranks: int = 1, on_this_machine: int = 1) -> Site:
    if not (keys := case.site):
        raise InputError("site is missing. Add site.masts; `oroshi init farm` writes a commented example.")
    if case.grid.section:
        raise InputError("grid.section is true, but a site needs the wind from every side. Leave the key out.")
    resolved = resolve(case, ranks, on_this_machine, as_site=True)
    case = resolved.case
    ground = resolved.ground
    layout = resolved.layout
    mast_keys = keys.masts or [atlas_as_a_mast(keys, ground, layout)]
    masts = listed_places(mast_keys, "site.masts", ground.coordinates, ["height", "weight"])
    neighbours = read_places_and_curves(keys.neighbours, ground.coordinates, "site.neighbours")
    curtailment_of(keys.curtailment, layout, np.full(len(layout), STANDARD_DENSITY), 0)  # which checks the rules

    directions = (np.arange(keys.sectors) * 360 / keys.sectors).tolist()

    def inflow_roughness() -> list[float]:
        return [_prepare_direction(resolved, masts, each, AirClass()).setting.inflow.roughness for each in directions]

    classes, climates = air_classes(case, mast_keys, read_climates(case, mast_keys, inflow_roughness, place_of(ground)))
    sectors = [_prepare_direction(resolved, masts, direction, each) for each, direction in product(classes, directions)]
    warnings: dict[str, str] = {}
    for sector in sectors:
        heights = map_heights(case.output.heights or _default_heights(layout), sector.setting)
        for warning in [*sector.warnings, *_check_places(sector.setting, masts, layout)]:
            wording = "".join(filter(str.isalpha, warning))  # the sectors' warnings differ only in their figures
            warnings.setdefault(wording, warning)

    reference, long_term = in_the_long_term(keys, mast_keys, climates, ground)
    remarks = climate_warnings(mast_keys, long_term, reference)
    setting = sectors[0].setting
    mast_grounds = resolved.maps.bare(ground.terrain)(*setting.to_metres(masts["x"].to_numpy(), masts["y"].to_numpy()))
    latitude, _ = place_of(ground) or (case.atmosphere.latitude if case.atmosphere else None, None)
    remarks += neighbour_warnings(neighbours, setting)
    obstacle = obstacle_to_net_energy(keys, layout, neighbours, setting)
    remarks += [f"There is no net energy. {obstacle}"] if obstacle else []
    if lacking := layout.curves.count([]):
        remarks.append(f"{lacking} of the {len(layout)} turbines have no curve, and so add nothing to the energy.")
    rix, rix_warnings = ruggedness_of_turbines(case.terrain, ground, layout)
    remarks += [*layout.warnings, *rix_warnings]
    site = Site(
        resolved=resolved,
        keys=keys,
        classes=classes,
        sectors=sectors,
        masts=masts,
        reference=reference,
        long_term=long_term,
        neighbours=neighbours,
        air=hub_air(keys, climates, mast_grounds, reference, latitude),
        rix=rix,
        heights=heights,
        has_net_energy=any(layout.curves) and not obstacle,
        warnings=[*warnings.values(), *remarks],
    )
    _check_cups(site)
    return site


def _prepare_direction(
    resolved: Resolved, masts: pd.DataFrame, direction: float, air_class: AirClass, *, coarse: bool = False
) -> Prepared:
    sector = resolved.without_turbines().with_keys(_sector_keys(resolved.case.wind, direction) | air_class.keys)
    prepared = prepare_wind(sector, coarse=coarse)
    is_any_outside = any(prepared.setting.is_outside(places).any() for places in (masts, resolved.layout.points()))
    return replace(prepared, depth=DEPTH, samples_surroundings=is_any_outside)


def _check_cups(site: Site) -> None:
    for heights in site.cup_heights.T:
        site.setting.check_points(site.masts.assign(height=heights), "site.masts, shear_heights")


def _default_heights(layout: Layout) -> list[float]:
    commonest_hubs = layout.table["hub_height"].value_counts().index[:MOST_HUB_HEIGHTS]
    return [USUAL_HEIGHT, *commonest_hubs]


def _check_places(setting: Setting, masts: pd.DataFrame, layout: Layout) -> list[str]:
    """Returns warnings."""
    setting.check_points(layout.points(1), f"{layout.source}, at the blades' highest")
    setting.check_points(layout.points(-1), f"{layout.source}, at the blades' lowest")
    return [
        *setting.check_points(masts, "site.masts", "masts"),
        *setting.check_points(layout.points(), layout.source, "turbines"),
    ]


def _sector_keys(wind: WindKeys, direction: float) -> dict[str, Any]:
    """Return the keys that leave in a sector's case nothing that may change without changing the flow."""
    keys: dict[str, Any] = {"site": None, "probes": [], "output": OutputKeys()}
    keys |= {"wind.direction": direction, "wind.at": None, "wind.inflow": None, "wind.spread": 0.0}
    keys |= {} if wind.table else {"wind.speed": USUAL_SPEED, "wind.height": USUAL_WIND_HEIGHT}
    return keys | ({"wind.height": wind.height} if wind.turbulence_intensity else {})
