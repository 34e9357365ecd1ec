"""The wakes of a run, against the same flow without turbines."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...results.sampling import Sampler
from ...results.wind_field import WindField
from ..curves import STANDARD_DENSITY
from .recovery import STATIONS, STEP, paths, recovery, sigma

# In diameters behind the rotor.
BUDGET_START = 1.0, 4.0  # the wake's slowest station between these
BUDGET_END = 10.0
SHORTEST_BUDGET = 0.5

SECTIONS = 4  # of the budget's cylinder, from one station to the next
BUDGET_COLUMNS = "name distance gain mean_inflow modelled_stress resolved_stress pressure normal_stress residual"


def analyse_wakes(result: WindField, baseline: WindField) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each wake's recovery, and its budget of momentum over its turbine's thrust."""
    recoveries = []
    budgets = []
    wake_paths = paths(baseline, result.turbines)
    for number, turbine in enumerate(result.turbines.itertuples()):
        table = recovery(result, baseline, wake_paths[:, number], turbine.diameter)
        recoveries.append(table.assign(name=turbine.name)[["name", *table]])
        budget = _momentum_budget(result, wake_paths, number, table) if turbine.thrust > 0 else None
        if budget is not None:
            budgets.append(budget.assign(name=turbine.name)[BUDGET_COLUMNS.split()])
    return pd.concat(recoveries), pd.concat(budgets) if budgets else pd.DataFrame(columns=BUDGET_COLUMNS.split())


def wake_ratios(result: WindField, x: Array, y: Array, height: float) -> dict[str, Array]:
    """Return the flow at those points, over that without turbines."""
    baseline = result.baseline
    sampler = Sampler(result.setting, x, y, np.array(height))
    speed_ratio = sampler.speed(result.fields) / sampler.speed(baseline.fields)
    sigma_ratio = sigma(result, sampler) / sigma(baseline, sampler)
    return {"normalised_speed": speed_ratio, "deficit": 1 - speed_ratio, "turbulence_ratio": sigma_ratio / speed_ratio}


def _momentum_budget(result: WindField, wake_paths: Array, number: int, table: pd.DataFrame) -> pd.DataFrame | None:
    """Return a wake's momentum budget.

    It runs from the slowest station, as far as the cylinder stays clear of the ground and of the next rotor.
    """
    from .momentum_budget import cylinder_budget  # it brings much of SciPy

    turbine = result.turbines.iloc[number]
    is_usable = _before_next_rotor(wake_paths, number, result.turbines["diameter"].to_numpy())
    usable = table[is_usable[table.index]]
    if usable.empty:
        return None
    first = usable["rotor_equivalent_speed"][usable["distance"] <= BUDGET_START[1]].idxmin()
    x, y, height = wake_paths[:, number]
    points = np.array([x, y, result.setting.ground_at(x, y) + height]).T
    for last in range(usable.index[-1], first + round(SHORTEST_BUDGET / STEP) - 1, -2):
        budget = cylinder_budget(result, points[first], points[last], turbine.diameter, SECTIONS * (last - first) + 1)
        if budget is not None:
            over_thrust = budget[::SECTIONS] * STANDARD_DENSITY / turbine.thrust
            return over_thrust.assign(distance=STATIONS[first : last + 1])
    return None


def _before_next_rotor(wake_paths: Array, number: int, diameters: Array) -> Array:
    """Which stations of a wake may be in its budget."""
    x, y, _ = wake_paths[:, number]
    other_x, other_y = np.delete(wake_paths[:2, :, STATIONS == 0], number, axis=1)
    clearances = (np.delete(diameters, number)[:, None] + diameters[number]) / 2
    is_clear = (np.hypot(other_x - x, other_y - y) > clearances).all(axis=0)
    is_behind = BUDGET_START[0] <= STATIONS
    is_clear_so_far = np.logical_and.accumulate(is_clear | ~is_behind)
    return is_behind & is_clear_so_far & (STATIONS <= BUDGET_END)
