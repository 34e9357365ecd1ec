"""Fitting each class's inflow, so that the flow over the terrain has the speed and the shear that the masts measured.

Trials on a coarse grid say by how much those miss. A column says what change of stability would mend the shear.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ...arrays import Array
from ...runs.execution import Execution
from ...runs.inputs.atmosphere import column_for, fitted_stability, stratification_keys
from ...runs.inputs.roughness import trees_at_inlet
from ...solver.column import Column, Target
from ..places import SENSOR
from ..site import Site
from ..stability.classes import AirClass
from ..tables.stability import stability_table
from .sectors import solve_directions
from .survey import Survey

MOST_TRIALS = 2
# The trials' tolerances. They bound the worst cell of each sector, and a fit takes a mean over all the sectors.
SPEED_TOLERANCE = 0.3  # a class's speed is only wanted to 1 m/s
SHEAR_TOLERANCE = 0.05
NO_MISS = 0.005  # of the shear exponent


def fitted_to_masts(site: Site, folder: Path, execution: Execution) -> Site:
    """Return the site with fitted classes. It stays as it is if its flows scale with the wind, or a table sets them."""
    comm = execution.comm
    progress = execution.progress
    if not site.classes[0].speed:
        return site

    def tried(classes: list[AirClass], tolerance: float, name: str) -> Survey:
        loosely = replace(site, resolved=site.resolved.with_keys({"solver.tolerance": tolerance}))
        trial = comm.from_root(lambda: loosely.in_classes(classes, coarse=True))
        solve_directions(trial, trial.sectors, folder / "trials" / name, execution)
        return Survey(trial, folder / "trials" / name)

    progress.stage("Finding the inflows that give the masts' speeds, on a coarse grid")
    survey = tried(site.classes[:1], SPEED_TOLERANCE, "0")
    classes = comm.from_root(lambda: _at_inflow_speeds(site, survey))

    if site.is_classed and any(climate.soundings.speeds for climate in site.climates):
        for count in range(1, MOST_TRIALS + 1):
            progress.stage(f"Fitting the inflows to the masts' shear: trial {count}, on a coarse grid")
            survey = tried(classes, SHEAR_TOLERANCE, str(count))
            classes = comm.from_root(partial(_mended, survey))
            if [each.keys for each in classes] == [each.keys for each in survey.site.classes]:
                break
    return site if classes == site.classes else comm.from_root(lambda: site.in_classes(classes))


def _at_inflow_speeds(site: Site, survey: Survey) -> list[AirClass]:
    """The site's classes have their speeds at the masts. The survey, in one class, says how much faster those are."""
    by_mast = survey.at_masts.cup_speed[..., SENSOR].T / survey.site.classes[0].speed
    speed_ups = []
    energies = []
    for climate, by_direction, weight in zip(site.climates, by_mast, site.masts["weight"], strict=True):
        speed_up = np.interp(climate.direction, site.directions, by_direction, period=360)
        speed_ups.append(np.ones_like(speed_up) if climate.is_generalised else speed_up)
        energies.append(weight * climate.weight / climate.weight.sum() * climate.speed**3)
    speed_up = np.average(np.concatenate(speed_ups), weights=np.concatenate(energies))
    return [each.at_speed(each.speed / speed_up) for each in site.classes]


def _mended(survey: Survey) -> list[AirClass]:
    trial = survey.site
    table = stability_table(trial, survey.at_masts)
    table["weight"] = np.repeat(trial.masts["weight"].to_numpy(), len(trial.classes))
    classes = []
    for number, air_class in enumerate(trial.classes):
        rows = table[(table["stability"] == air_class.name) & table["measured_shear"].notna() & (table["weight"] > 0)]
        classes.append(_mended_class(air_class, rows, trial, number) if len(rows) else air_class)
    return classes


def _mended_class(air_class: AirClass, rows: pd.DataFrame, trial: Site, number: int) -> AirClass:
    """`rows` are those of the masts that measured its shear."""
    miss = np.average(rows["measured_shear"] - rows["solved_shear"], weights=rows["weight"])
    if abs(miss) < NO_MISS:
        return air_class
    usual = trial.usual_sector(number)
    setting = usual.setting
    case = usual.case.with_keys({"atmosphere": trial.case.atmosphere})  # whose inversion may follow the stability
    case = case.with_keys(stratification_keys(case, trial.ground.relief))
    tried = usual.problem.inflow
    assert isinstance(tried, Column)
    heights: Array = setting.in_the_inflow(rows[["low_height", "high_height"]].to_numpy().T)
    target = Target(setting.in_the_inflow(np.array([usual.case.wind.height])), np.array([air_class.speed]))

    def shear(column: Column) -> float:
        lower, upper = column.speed(heights)
        return float(
            np.average(np.log(upper / lower) / np.log(rows["high_height"] / rows["low_height"]), weights=rows["weight"])
        )

    def misfit(inverse_obukhov_length: float) -> float:
        air = replace(tried.air, inverse_obukhov_length=inverse_obukhov_length)
        trees = trees_at_inlet(setting.canopy)
        column = column_for(case, setting.grid.levels, tried.roughness, trees, air, target)
        return abs(shear(column) - shear(tried) - miss)

    return replace(air_class, inverse_obukhov_length=fitted_stability(misfit))
