"""The warnings that a site gets once its flows are solved."""

import numpy as np
import pandas as pd

from ..arrays import Array
from .climate.flow_error import Spots
from .climate.network import MastNetwork
from .climate.refinement import TOLERANCE, direction_errors
from .energy.farm import WindFarm
from .energy.net import NetEnergy
from .energy.production import Production
from .site import Site
from .solving.survey import Survey

POOR_PREDICTION = 5.0  # per cent in mean speed
MOST_STRAY = 0.02  # of a mast's time
OFTEN_IN_LEE = 0.1  # of the time, or of the wind's energy
POOR_SHEAR = 0.05  # of the exponent
SERIES_MISS = 0.01  # of the net energy
MOST_NAMES = 10  # in a warning


def assumption_warnings(site: Site, farm: WindFarm, energy: NetEnergy | None, grid_change: Array | None) -> list[str]:
    warnings = []
    if site.is_first_estimate:
        warnings.append("This is a first estimate from a wind atlas. Nothing was measured at the site.")
    if site.has_net_energy and not energy:
        warnings.append("There is no net energy, since the wind never starts a turbine. Check the masts' units.")
    assumed = sum(thrust.is_assumed for thrust in farm.rotors.thrusts)
    if assumed and len(farm.rotors.x) > 1:
        warnings.append(f"{assumed} of the turbines have no thrust curve, so one is assumed for their wakes.")
    if site.keys.grid_study and len(site.layout) and grid_change is None:
        warnings.append("A sector of the grid study did not converge, so the grid's uncertainty is estimated.")
    return warnings


def production_warnings(
    site: Site, farm: WindFarm, energy: NetEnergy | None, production: Production | None
) -> list[str]:
    warnings = []
    if len(farm.curtailment.periods) > 1 and not site.is_dated:
        warnings.append("No mast has dated records, so the months and hours of curtailment get the whole year's wind.")
    if energy and production and abs(production.mwh - energy.p50) > SERIES_MISS * energy.p50:
        counted = [mast for mast, weight in zip(site.long_term, site.masts["weight"], strict=True) if weight]
        reasons = {
            "leaves out the masts that have no dates": any(mast.measured.times is None for mast in counted),
            "does not weight the records by season": any(mast.basis == "seasons" for mast in counted),
            "takes only the masts that have a record at each time": len(counted) > 1,
            "follows the air's density in time": True,
        }
        warnings.append(
            f"The mean of production.csv is {production.mwh / energy.p50 - 1:+.1%} from the net energy. Unlike that, "
            f"it {next(reason for reason, holds in reasons.items() if holds)}."
        )
    if production and not len(production.turbines):
        warnings.append("There are too many turbines and records for production.csv to have a column for each.")
    return warnings


def mast_warnings(masts: pd.DataFrame) -> list[str]:
    warnings = []
    for mast in masts.itertuples():
        if mast.contradicted_sectors:
            warnings.append(
                f"The solved flow puts mast {mast.name} in a lee in winds from "
                f"{with_commas(mast.contradicted_sectors)} degrees, but its turbulence or shear shows none. Its wind "
                "there is taken as free. Check its place and height."
            )
        if mast.separated_sectors:
            warnings.append(
                f"Mast {mast.name} stands in separated flow in winds from {with_commas(mast.separated_sectors)} "
                f"degrees, which is {mast.separated_share:.0%} of the time. What it predicts in those winds is unsure."
            )
        elif mast.lee_share >= OFTEN_IN_LEE and not mast.contradicted_sectors:
            warnings.append(
                f"Mast {mast.name} stands in a lee in winds from {with_commas(mast.lee_sectors)} degrees, which is "
                f"{mast.lee_share:.0%} of the time. What it predicts in those winds is unsure."
            )
        if abs(mast.measured_shear - mast.solved_shear) > POOR_SHEAR:
            warnings.append(
                f"Mast {mast.name} measured a shear exponent of {mast.measured_shear:.2f}, and the solved flow has "
                f"{mast.solved_shear:.2f}. The measured profile is followed. Check terrain.roughness and the trees."
            )
    return warnings


def stray_wind_warnings(site: Site, network: MastNetwork) -> list[str]:
    return [
        f"For {mast.stray_share:.0%} of the time, mast {name} measured a wind that the solved flow does not give it "
        "from any direction, so what it predicts is unsure. Check its place, its height and its vane."
        for name, mast in zip(site.masts["name"], network.masts, strict=True)
        if mast.stray_share > MOST_STRAY
    ]


def prediction_warnings(predictions: pd.DataFrame) -> list[str]:
    worst = predictions.loc[predictions["speed_error_percent"].abs().idxmax()]
    error = worst["speed_error_percent"]
    if abs(error) <= POOR_PREDICTION:
        return []
    return [
        f"Mast {worst['from']} misses the mean speed of mast {worst['to']} by {error:+.0f} %, "
        "so the map may be as far out. Check their places, heights and periods."
    ]


def turbine_warnings(turbines: pd.DataFrame) -> list[str]:
    flags = {
        "These rotors reach into separated flow in some winds": turbines["separated_sectors"] != "",
        "These turbines rest on a mast in a lee, which magnifies any error in their energy and their 50-year wind": (
            turbines["mast_lee_share"] >= OFTEN_IN_LEE
        ),
    }
    warnings = []
    for words, is_flagged in flags.items():
        if names := list(turbines["name"][is_flagged]):
            warnings.append(f"{words}: {_some(names)}.")
    return warnings


def coarse_direction_warnings(survey: Survey, network: MastNetwork, hubs: Spots) -> list[str]:
    site = survey.site
    errors = direction_errors(network, hubs)
    if survey.is_changing.any() or not (errors > TOLERANCE).any():
        return []
    key = "extra_directions" if len(site.extra_directions) >= site.keys.extra_directions else "sectors"
    return [
        f"The wind changes so fast between the solved directions that these turbines' mean speeds may be out by up to "
        f"{100 * errors.max():.1f} %: {_some(list(site.layout.table['name'][errors > TOLERANCE]))}. "
        f"Raise site.{key} from {getattr(site.keys, key)} and run again; what is solved is kept."
    ]


def convergence_warnings(survey: Survey, frequency: Array) -> list[str]:
    """`frequency` is the share of the time that each solved flow stands for."""
    site = survey.site
    changing = survey.is_changing
    swinging = np.array([bool(flow.swing) for flow in survey.flows])
    warnings = []
    if changing.any():
        warnings.append(
            f"Not converged: the winds from {with_commas(site.named(changing))} degrees were still changing. "
            "Raise solver.max_iterations and run again; the other sectors are kept."
        )
    if swinging.any():
        warnings.append(
            f"Not converged: the winds from {with_commas(site.named(swinging))} degrees have no steady state, so their "
            f"fields are means. Those stand for {frequency @ swinging:.1%} of the time. See each one's summary.json "
            "for where it swings."
        )
    return warnings


def _some(names: list[str]) -> str:
    return ", ".join(names[:MOST_NAMES]) + " and more" * (len(names) > MOST_NAMES)


def with_commas(directions: str) -> str:
    return directions.replace(" ", ", ")
