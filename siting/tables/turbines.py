"""The rows of turbines.csv: each turbine's climate, energy, shear, inflow, turbulence, ground and IEC class."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ..climate.profile import steepest
from ..conditions import TurbineConditions
from ..energy.gross import GrossEnergy
from ..energy.net import NET_ENERGY_COLUMNS, NetEnergy
from ..site import Site
from ..suitability.complexity import Complexity
from ..suitability.japan import japan_columns
from ..suitability.steepness import plane_slope
from ..suitability.verdicts import QUOTED_SPEED

SLOPE_RADIUS = 5  # hub heights


def turbine_table(
    site: Site, turbines: TurbineConditions, energy: NetEnergy | None, flow_uncertainty: Array
) -> pd.DataFrame:
    hubs = turbines.hubs
    resource = hubs.resource
    profile = hubs.profile
    verdicts = turbines.verdicts
    x, y, hub_height = hubs.points
    speed_up, sigma_ratio = (site.compass.by_class(each)[0] for each in turbines.factors)  # of the most neutral class
    places = zip(x, y, SLOPE_RADIUS * hub_height, strict=True)
    return site.layout.table[["name", "x", "y", "hub_height", "diameter"]].assign(
        easting=x,
        northing=y,
        ground=site.bare_ground(x, y),
        mean_speed=resource.mean_speed,
        weibull_a=resource.weibull.a,
        weibull_k=resource.weibull.k,
        power_density=resource.power_density,
        air_density=turbines.farm.densities,
        **pd.DataFrame(turbines.farm.gross, columns=GrossEnergy._fields),
        shear_exponent=profile.mean(profile.shear_exponent),
        inflow_angle=steepest(profile.inflow_angle),
        mean_inflow_angle=profile.mean(profile.inflow_angle),
        turbulence_intensity_15=[_quoted(each.wind.overall.mean) for each in verdicts],
        representative_turbulence_15=[_quoted(each.wind.overall.representative) for each in verdicts],
        terrain_slope=[plane_slope(site.bare_ground, *place) for place in places],
        rix=site.rix,
        separated_sectors=[site.named(sectors) for sectors in hubs.separated.T],
        separated_share=np.sum(hubs.separated * hubs.frequency, axis=0),
        lee_sectors=[site.named(sectors) for sectors in hubs.winds.in_lee.T],
        lee_share=np.sum(hubs.winds.in_lee * hubs.frequency, axis=0),
        veer=profile.mean(hubs.veer),
        **turbines.extreme_wind.estimate._asdict(),
        v50_method=turbines.extreme_wind.method,
        effective_turbulence_15=[_quoted(each.conditions.effective_sigma) for each in verdicts],
        extreme_turbulence_15=[_quoted(each.conditions.extreme_sigma) for each in verdicts],
        **pd.DataFrame([each.terrain for each in verdicts], columns=Complexity._fields),
        needed_class=[each.mildest for each in verdicts],
        checked_class=[str(each.design) for each in verdicts],
        failed_checks=["; ".join(each.failed) for each in verdicts],
        **japan_columns(site.keys.suitability.japan, site.compass.solved, speed_up, sigma_ratio, hub_height),
        **(energy.columns if energy else dict.fromkeys(NET_ENERGY_COLUMNS, np.nan)),
        flow_uncertainty_percent=energy.budget.of_the_flow if energy else flow_uncertainty,
        mast_lee_share=profile.mean(hubs.on_masts_in_lee),
    )


def _quoted(sigma: Array) -> float:
    """It is NaN where that speed is too rare to have one."""
    return float(sigma[QUOTED_SPEED] / QUOTED_SPEED) or np.nan
