"""The conditions at a site's turbines: their climate, their gross energy, and their suitability."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..results.sampling import sigma_u
from ..results.setting import Setting
from ..runs.inputs.roughness import trees_at_inlet
from .basis import Basis
from .climate.flow_error import Spots
from .climate.hubs import HubClimate
from .climate.sector_winds import SectorWinds
from .energy.farm import WindFarm
from .places import neighbour_points, turbine_points
from .site import Site
from .suitability.extreme_wind import ExtremeWind, extreme_wind
from .suitability.japan import class_over_inflow
from .suitability.verdicts import Suitability, judge

CANOPY_ROUGHNESS = 0.1  # of the trees' height


class TerrainFactors(NamedTuple):
    """The wind at the hubs, over that at their height on flat ground: [direction, turbine].

    That ground is the inflow's, or that of Japan's roughness class if the case names one.
    """

    speed_up: Array
    sigma_ratio: Array

    @staticmethod
    def at_hubs(site: Site, winds: SectorWinds) -> "TerrainFactors":
        height = site.hubs[2]
        japan = site.keys.suitability.japan

        def on_flat_ground(setting: Setting) -> Array:
            speed = setting.inflow_speed(height)
            sigma = sigma_u(setting, setting.inflow_tke(height))
            if not japan:
                return np.append(speed, sigma)
            trees = trees_at_inlet(setting.canopy)
            roughness = max(setting.inflow.roughness, CANOPY_ROUGHNESS * trees.height.item() if trees else 0)
            speed_ratio, intensity_ratio = class_over_inflow(japan, roughness, height)
            return np.append(speed * speed_ratio, sigma * speed_ratio * intensity_ratio)

        flat_speed, flat_sigma = np.hsplit(site.of_the_inflow(on_flat_ground), 2)
        return TerrainFactors(abs(winds.velocity) / flat_speed, winds.sigma / flat_sigma)


class TurbineConditions(NamedTuple):
    hubs: HubClimate
    farm: WindFarm
    factors: TerrainFactors
    extreme_wind: ExtremeWind
    verdicts: list[Suitability]


def turbine_conditions(site: Site, basis: Basis, winds: SectorWinds, at_neighbours: SectorWinds) -> TurbineConditions:
    """The `winds` are those at the turbine_points."""
    network = basis.network
    hubs = HubClimate.of(network, turbine_points(site), winds)
    neighbours = Spots(neighbour_points(site.neighbouring_hubs, site.hubs, site.ground.area), at_neighbours)
    farm = basis.farm(site.layout, hubs.spots, neighbours, site.bare_ground, site.keys.curtailment, hubs.distributions)
    extreme = extreme_wind(network, site.long_term, hubs)
    verdicts = judge(site.keys.suitability, site.bare_ground, farm, hubs, network, extreme.estimate)
    return TurbineConditions(hubs, farm, TerrainFactors.at_hubs(site, hubs.winds), extreme, verdicts)
