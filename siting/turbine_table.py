"""The rows of turbines.csv: each turbine's climate, energy, shear, inflow, turbulence, ground and IEC class."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Array
from ..terrain.surface import Surface
from ..turbines.layout import Layout
from .climate.network import Distribution, MastNetwork
from .climate.resource import Resource
from .climate.sector_winds import Points, SectorWinds
from .direction_table import Profile, TerrainFactors, direction_table
from .energy.air_density import air_density
from .energy.gross import GrossEnergy, gross_energy
from .energy.thrust import thrusts_of
from .energy.wakes import Rotors
from .site import Site
from .suitability import iec
from .suitability.extreme_wind import ExtremeWind, extreme_wind
from .suitability.inflow import separation_depth, steepest, veer
from .suitability.japan import japan_columns
from .suitability.steepness import plane_slope
from .suitability.turbulence import BinnedWind, binned_winds
from .suitability.verdicts import QUOTED_SPEED, Verdict, judge, verdict_columns

SLOPE_RADIUS = 5  # hub heights

# The heights of the turbine_points.
LOW_TIP = 0
HUB = 1
HIGH_TIP = 2
PROFILE = slice(3, None)


@dataclass(frozen=True)
class TurbineConditions:
    """The table, and what lies behind it that is written or drawn."""

    table: pd.DataFrame
    directions: pd.DataFrame
    winds: SectorWinds  # at the hubs
    resource: Resource
    profile: Profile
    separated: Array  # [solved direction, turbine]: whether the lowest tip is in separated flow
    rotors: Rotors
    extreme_wind: ExtremeWind
    verdicts: list[Verdict]


def turbine_points(site: Site) -> Points:
    """Returns the points at which the turbines need the wind: [turbine, height]."""
    x, y, hub_height = site.hubs
    hub = hub_height[:, None]
    radius = site.layout.table[["diameter"]].to_numpy() / 2
    heights = np.hstack([hub - radius, hub, hub + radius, site.profile_heights(hub + radius)])
    return x[:, None], y[:, None], heights


def turbine_conditions(site: Site, network: MastNetwork, winds: SectorWinds) -> TurbineConditions:
    """`winds` are those at the turbine_points."""
    x, y, hub_height = site.hubs
    _, _, heights = turbine_points(site)
    low_tip, hub, high_tip = (winds.at(slice(None), level) for level in (LOW_TIP, HUB, HIGH_TIP))
    ground = site.bare_ground(x, y)
    density = air_density(site.keys, ground + hub_height)
    resource = network.predict(site.hubs, hub)
    energy_shares = network.inflow_energy(site.hubs, hub)
    profile = Profile.of(low_tip, hub, high_tip, heights[:, HIGH_TIP] / heights[:, LOW_TIP], energy_shares)
    binned = list(binned_winds(network, site.hubs, hub, resource))
    separated = separation_depth(winds.at(slice(None), PROFILE), heights[:, PROFILE]) > heights[:, LOW_TIP]

    table = site.layout.table[["name", "x", "y", "hub_height", "diameter"]].assign(
        easting=x,
        northing=y,
        ground=ground,
        mean_speed=resource.mean_speed,
        weibull_a=resource.weibull.a,
        weibull_k=resource.weibull.k,
        power_density=resource.power_density,
        air_density=density,
        **_energy_columns(site.layout, network.distributions(site.hubs, hub), density),
        shear_exponent=profile.mean(profile.shear_exponent),
        inflow_angle=steepest(profile.inflow_angle),
        mean_inflow_angle=profile.mean(profile.inflow_angle),
        turbulence_intensity_15=[wind.overall.mean[QUOTED_SPEED] / QUOTED_SPEED for wind in binned],
        representative_turbulence_15=[wind.overall.representative[QUOTED_SPEED] / QUOTED_SPEED for wind in binned],
        terrain_slope=_terrain_slopes(site.bare_ground, site.hubs),
        rix=site.rix,
    )

    rotors = Rotors(x, y, hub_height, table["diameter"].to_numpy(), thrusts_of(site.layout, density))
    extreme = extreme_wind(network, site.long_term, site.hubs, hub, resource)
    verdicts = judge(site, table, rotors, resource, binned, extreme)
    factors = TerrainFactors.at_hubs(site, hub)
    speed_up, sigma_ratio = (
        site.compass.by_class(each)[0] for each in factors
    )  # the first class is the nearest neutral
    frequency = network.inflow_frequency(site.hubs)
    table = table.assign(
        **_iec_columns(table, resource, binned),
        separated_sectors=[site.named(sectors) for sectors in separated.T],
        separated_share=np.sum(separated * frequency, axis=0),
        lee_sectors=[site.named(sectors) for sectors in hub.in_lee.T],
        lee_share=np.sum(hub.in_lee * frequency, axis=0),
        veer=profile.mean(veer(low_tip, high_tip)),
        **verdict_columns(verdicts, extreme),
        **japan_columns(site.keys.suitability.japan, site.compass.solved, speed_up, sigma_ratio, hub_height),
    )
    directions = direction_table(site, hub, profile, factors)
    return TurbineConditions(table, directions, hub, resource, profile, separated, rotors, extreme, verdicts)


def _energy_columns(layout: Layout, winds: Iterable[Distribution], densities: Array) -> pd.DataFrame:
    rows = [
        gross_energy(wind, layout.curve(turbine, density), density)
        for turbine, (wind, density) in enumerate(zip(winds, densities, strict=True))
    ]
    return pd.DataFrame(rows, columns=GrossEnergy._fields)


def _terrain_slopes(terrain: Surface, hubs: Points) -> list[float]:
    return [plane_slope(terrain, x, y, SLOPE_RADIUS * hub_height) for x, y, hub_height in zip(*hubs, strict=True)]


def _iec_columns(table: pd.DataFrame, resource: Resource, binned: list[BinnedWind]) -> pd.DataFrame:
    histograms = resource.histogram(iec.EDGES)
    verdicts = [
        iec.classify(
            mean_speed=row.mean_speed,
            histogram=histograms[turbine],
            sigma=binned[turbine].overall.representative[iec.SPEEDS.astype(int)],
            inflow_angle=row.inflow_angle,
            shear=row.shear_exponent,
            density=row.air_density,
        )
        for turbine, row in enumerate(table.itertuples())
    ]
    return pd.DataFrame(verdicts, columns=iec.Verdict._fields)
