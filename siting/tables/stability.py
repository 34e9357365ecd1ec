"""The rows of stability.csv: each mast's records in each class, and their shear beside the solved flow's."""

from typing import Any

import numpy as np
import pandas as pd

from ...solver.column import Column
from ..climate.sector_winds import SectorWinds
from ..places import HIGH_CUP, LOW_CUP
from ..site import Site
from ..stability.classing import BRISK, has_clear_shear

FEWEST_RECORDS = 30  # for a class to have a measured shear
POOR_FIT = 0.03  # of the shear exponent
USUAL_INVERSE_LENGTHS = {"stable": (0, np.inf), "neutral": (-0.005, 0.005), "unstable": (-np.inf, 0)}  # 1/m


def stability_table(site: Site, winds: SectorWinds) -> pd.DataFrame:
    """`winds` are those at the mast_points."""
    rows = [
        {"mast": name, "stability": air_class.name}
        | _records(site, mast, number)
        | _inflow(site, number)
        | _shear(site, winds, mast, number)
        for mast, name in enumerate(site.masts["name"])
        for number, air_class in enumerate(site.classes)
    ]
    return pd.DataFrame(rows)


def stability_warnings(table: pd.DataFrame) -> list[str]:
    warnings = [
        f"Mast {row.mast} measured a shear exponent of {row.measured_shear:.2f} in {row.stability} air, and the solved "
        f"flow has {row.solved_shear:.2f}. Check terrain.roughness, the trees and the mast's shear_heights."
        for row in table.itertuples()
        if abs(row.measured_shear - row.solved_shear) > POOR_FIT
    ]
    for row in table.drop_duplicates("stability").itertuples():
        least, most = USUAL_INVERSE_LENGTHS.get(row.stability, (-np.inf, np.inf))
        if np.isfinite(row.obukhov_length) and not least <= 1 / row.obukhov_length <= most:
            warnings.append(
                f"To have the masts' shear, the {row.stability} class needs an Obukhov length of "
                f"{row.obukhov_length:g} m, which is no {row.stability} air. Its turbulence and veer are then in "
                f"doubt. terrain.roughness is probably too {'low' if 1 / row.obukhov_length > most else 'high'}."
            )
    return warnings


def _records(site: Site, mast: int, number: int) -> dict[str, Any]:
    climate = site.climates[mast]
    is_of_class = climate.is_of(number)
    return {
        "evidence": ", ".join(f"{kind} ({share:.0%})" for kind, share in climate.evidence.items()),
        "time_share": np.average(is_of_class, weights=climate.weight),
        "energy_share": np.average(is_of_class, weights=climate.weight * climate.speed**3),
    }


def _inflow(site: Site, number: int) -> dict[str, Any]:
    usual = site.usual_sector(number)
    column = usual.problem.inflow
    assert isinstance(column, Column)
    atmosphere = usual.case.atmosphere
    return {
        "inflow_speed": site.classes[number].speed,
        "obukhov_length": (atmosphere and atmosphere.obukhov_length) or np.nan,
        "mixing_length": column.mixing_length,
    }


def _shear(site: Site, winds: SectorWinds, mast: int, number: int) -> dict[str, Any]:
    """Return the shear between the mean speeds of the class's brisk records.

    The solved one counts each direction as they do.
    """
    climate = site.climates[mast]
    unknown = dict.fromkeys(["low_height", "high_height", "measured_shear", "solved_shear"], np.nan)
    if not (speeds := climate.soundings.speeds):
        return unknown
    counted = climate.is_of(number) & has_clear_shear(climate, speeds) & (climate.speed > BRISK)
    if counted.sum() < FEWEST_RECORDS:
        return unknown
    compass = site.compass
    lower, upper = (compass.by_class(winds.cup_speed[:, mast, cup])[number] for cup in (LOW_CUP, HIGH_CUP))
    solved_ratio = np.interp(climate.direction[counted], compass.solved, upper / lower, period=360)
    measured_lower = speeds.lower[counted]
    return {
        "low_height": speeds.low,
        "high_height": speeds.high,
        "measured_shear": speeds.exponent(measured_lower.sum(), speeds.upper[counted].sum()),
        "solved_shear": speeds.exponent(measured_lower.sum(), measured_lower @ solved_ratio),
    }
