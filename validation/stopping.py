"""The stopping rule's promise: the error that is left over the area is under the tolerance.

The terrain is a stand-in, that of `steep`.
"""

from dataclasses import replace
from itertools import islice

import numpy as np

from ..cases.schema import Case
from ..parallel.stop_signal import StopSignal
from ..runs.prepare import prepare
from ..runs.resolve import SITE_TOLERANCE
from ..solver.flow import VELOCITY, mean_low_speed
from ..solver.solution import Controls
from ..solver.steady.solve import solve
from .harness import Harness, in_parallel
from .scores import Score, Tables, listing
from .steep import random_windows

FIRST = 100  # of the windows; the rule was examined on some before it
COUNT = 20
TOLERANCES = {"A site's": SITE_TOLERANCE, "A run's": Controls.tolerance}
FAR_BEYOND = 1e-4
MOST_MORE = 300  # iterations, to get there


def validate(harness: Harness) -> Tables:
    windows = [window for _, window in islice(random_windows(harness), FIRST, FIRST + COUNT)]
    settled = [each for each in in_parallel(errors_left, windows) if each]
    rows = {}
    for name, by_window in zip(TOLERANCES, zip(*settled, strict=True), strict=False):
        errors, shares = np.transpose(by_window)
        rows[name] = {
            "Windows with an error beyond it": Score.at_most(int(np.sum(errors > 1)), 0, "d"),
            "Median error over it": Score.varying(np.median(errors), ".2f"),
            "Largest": Score.varying(errors.max(), ".2f"),
            "Most cells beyond it": Score.varying(shares.max(), ".2%"),
        }
    return {"Tolerance": rows, "Windows": listing({"Converge far beyond the tolerance": f"{len(settled)} of {COUNT}"})}


def errors_left(case: Case, _: StopSignal) -> list[tuple[float, float]]:
    """Over each tolerance: that of the worst watched cell, and the share of cells beyond it. There are none unless the
    flow settles.
    """
    prepared = prepare(case)
    problem = prepared.problem
    controls = Controls(area=prepared.setting.area)
    closest = solve(problem, controls)
    if not closest.converged:
        return []
    further = replace(controls, tolerance=FAR_BEYOND, max_iterations=MOST_MORE, earlier_iterations=len(closest.history))
    answer = solve(problem, further, start=closest.state)
    if not answer.converged:
        return []
    stopped = solve(problem, replace(controls, tolerance=SITE_TOLERANCE)), closest
    grid = problem.grid
    watched = grid.columns_in(prepared.setting.area), slice(grid.levels_below(controls.depth))
    errors = []
    for solution, tolerance in zip(stopped, TOLERANCES.values(), strict=True):
        gaps = np.linalg.norm(
            [solution.state[name][watched] - answer.state[name][watched] for name in VELOCITY], axis=0
        )
        gaps /= mean_low_speed(problem) * tolerance
        errors.append((float(gaps.max()), float(np.mean(gaps > 1))))
    return errors
