"""Each turbine's conditions against its class."""

from dataclasses import dataclass

import numpy as np

from ...cases.site_keys import SuitabilityKeys
from ...terrain.surface import Surface
from ...turbines.curves.curve import generic_curve
from ..climate.hubs import HubClimate
from ..climate.network import MastNetwork
from ..energy.farm import WindFarm
from . import iec
from .complexity import Complexity, complexity
from .extreme_wind import Estimate
from .iec import Conditions, DesignClass, LimitCheck, checks, mildest_class
from .sector_stops import ARCS, Stops, TurbulenceByArc, cheapest_stops
from .turbulence import BINS, BinnedWind, binned_winds
from .wake_turbulence import running_turbulence

QUOTED_SPEED = 15  # m/s, at which turbulence is quoted; it is also the index of its bin


@dataclass(frozen=True)
class Suitability:
    """The verdict on one turbine."""

    wind: BinnedWind
    terrain: Complexity
    conditions: Conditions
    mildest: str  # the class that it needs, or S
    design: DesignClass  # that it is checked against: the case's, or else the mildest or the nearest
    checks: list[LimitCheck]
    stops: Stops | None  # with which it would pass those of turbulence

    @property
    def failed(self) -> list[str]:
        return [check.check for check in self.checks if not check.passes]


def judge(
    keys: SuitabilityKeys, ground: Surface, farm: WindFarm, hubs: HubClimate, network: MastNetwork, storm: Estimate
) -> list[Suitability]:
    resource = hubs.resource
    exceedances = resource.exceedance(iec.SPEEDS)
    shears = hubs.profile.mean(hubs.profile.shear_exponent)
    inflow_angles = hubs.profile.mean(hubs.profile.inflow_angle)
    arcs = TurbulenceByArc.arc_of_bearings(network.compass.true_north)
    verdicts = []
    for number, wind in enumerate(binned_winds(network, hubs.spots, resource)):
        x, y, hub_height = (axis[number] for axis in hubs.points)
        terrain = complexity(ground, x, y, hub_height, resource.energy_rose[:, number])
        correction = terrain.turbulence_correction
        by_sector = resource.at(number).exceedance_by_sector(BINS)
        exponent = keys.woehler_exponent
        running = running_turbulence(
            number, farm.rotors, wind.frequency, by_sector, wind.by_sector, correction, exponent, farm.curtailment
        )
        turbulence = TurbulenceByArc(running.in_arcs(arcs), wind, correction, exponent)
        effective, extreme, ambient = turbulence.sigmas(np.ones(ARCS, bool))
        curve = farm.curves[number] or generic_curve(1)
        conditions = Conditions(
            mean_speed=resource.mean_speed[number],
            exceedance=exceedances[number],
            v50=storm.v50[number],
            v50_cov=storm.v50_cov[number],
            density=farm.densities[number],
            effective_sigma=effective,
            extreme_sigma=extreme,
            ambient_sigma=ambient,
            rated_speed=curve.rated_speed,
            shear=shears[number],
            inflow_angle=inflow_angles[number],
        )
        mildest, is_enough = mildest_class(conditions)
        design = DesignClass.named(keys.design_class) if keys.design_class else mildest
        name = str(mildest) if is_enough else iec.SPECIAL
        stops = cheapest_stops(turbulence, conditions, design, curve.power(BINS, farm.densities[number]))
        verdicts.append(Suitability(wind, terrain, conditions, name, design, checks(conditions, design), stops))
    return verdicts
