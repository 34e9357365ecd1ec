"""An actuator disk in uniform flow, against momentum theory."""

from itertools import product

import numpy as np
from matplotlib.figure import Figure

from ..api.run import Result
from ..turbines.curves import STANDARD_DENSITY
from ..turbines.wakes.momentum_budget import cylinder_budget
from .harness import Harness
from .scores import Score, Tables
from .wakes import DIAMETER, HUB_HEIGHT, SPEED, in_uniform_flow

THRUST_COEFFICIENTS = 0.2, 0.5, 0.75
ROTOR_CELLS = 8, 16
RADIUS = DIAMETER / 2


def validate(harness: Harness) -> Tables:
    cases = {
        (thrust, cells): in_uniform_flow([{}], intensity=0.002, thrust_coefficient=thrust, grid__rotor_cells=cells)
        for thrust, cells in product(THRUST_COEFFICIENTS, ROTOR_CELLS)
    }
    results = harness.solve(cases)
    harness.save(_draw_speed_on_axis(results), "disk")

    rows = {}
    for (thrust, cells), result in results.items():
        induction = 1 - result.turbines["disk_speed"].iloc[0] / SPEED
        rows[f"{thrust}, {cells} cells across"] = {
            "Error in induction": Score.within(induction / _theoretical_induction(result) - 1, 0.03),
            "Budget round the disk": Score.at_most(_budget_error_round_disk(result), 0.03, ".2%"),
            "Budget of the wake": Score.at_most(result.budget["residual"].abs().max(), 0.03, ".2%"),
        }
    return {"Thrust coefficient": rows}


def _theoretical_induction(result: Result) -> float:
    """It is against the inflow, for the thrust that the disk is found to exert."""
    thrust_coefficient = result.turbines["thrust"].iloc[0] / (STANDARD_DENSITY / 2 * np.pi * RADIUS**2 * SPEED**2)
    return (1 - np.sqrt(1 - thrust_coefficient)) / 2


def _budget_error_round_disk(result: Result) -> float:
    """The residual of a cylinder that holds the disk should be the thrust. This is its relative error."""
    start = np.array([-DIAMETER, 0, HUB_HEIGHT])
    end = np.array([5 * DIAMETER, 0, HUB_HEIGHT])
    budget = cylinder_budget(result, start, end, diameter=2 * DIAMETER, sections=241)
    assert budget is not None
    return abs(1 + STANDARD_DENSITY * budget["residual"].iloc[-1] / result.turbines["thrust"].iloc[0])


def _draw_speed_on_axis(results: dict[tuple[float, int], Result]) -> Figure:
    figure = Figure((7, 4), layout="constrained")
    axes = figure.subplots()
    x = np.linspace(-3 * DIAMETER, 5 * DIAMETER, 161)
    for thrust in THRUST_COEFFICIENTS:
        result = results[thrust, ROTOR_CELLS[0]]
        solved = result.sample(x, 0, HUB_HEIGHT)["speed"] / SPEED
        vortex_cylinder = 1 - _theoretical_induction(result) * (1 + x / np.hypot(x, RADIUS))
        (curve,) = axes.plot(x / DIAMETER, solved, label=f"C_T = {thrust}")
        axes.plot(x / DIAMETER, vortex_cylinder, "--", color=curve.get_color())
    axes.set(xlabel="Diameters downwind", ylabel="Speed on the axis", title="Dashed: a straight vortex cylinder")
    axes.legend()
    return figure
