"""The march in time, on a rotor that yaws to and fro: its order, and the frequency of the wake's strongest mode."""

from itertools import pairwise
from typing import Any

import numpy as np

from ..api.run import Result
from ..arrays import Array
from ..cases.schema import Case
from ..results.snapshots import SNAPSHOTS
from ..runs.inputs.time_steps import STEPS_IN_A_PERIOD as FEWEST_BY_DEFAULT
from ..turbulence.modes.decomposition import Snapshots
from .harness import Harness, rms
from .scores import Score, Table, Tables, listing
from .wakes import SPEED, in_uniform_flow
from .yaw import INTENSITY, THRUST_COEFFICIENT

PERIOD = 4.0  # s; D / U is a second, so f* is in Hz
STEPS_IN_A_PERIOD = 16, 32, 64, 128


def validate(harness: Harness) -> Tables:
    cases = {"the default step": _yawing_rotor()}
    for steps in reversed(STEPS_IN_A_PERIOD):  # the longest run starts first
        unsteady = {"time_step": PERIOD / steps, "spin_up": PERIOD, "duration": PERIOD, "snapshots": 4}
        cases[f"{steps} steps in a period"] = _yawing_rotor(unsteady=unsteady)
    results = harness.solve(cases)
    default, *fine_to_coarse = results.values()
    # The order is found from the first snapshots, so those runs end before their means settle.
    harness.unconverged[:] = [name for name, result in results.items() if not _is_sound(result, result is default)]
    return {
        "Steps in a period": _order_scores(fine_to_coarse[::-1]),
        "The strongest dynamic mode": _frequency_scores(default),
    }


def _yawing_rotor(**overrides: Any) -> Case:
    rotor = {"yaw_amplitude": 20, "yaw_frequency": 1 / PERIOD}
    return in_uniform_flow([rotor], intensity=INTENSITY, thrust_coefficient=THRUST_COEFFICIENT, **overrides)


def _is_sound(result: Result, needs_its_mean: bool) -> bool:
    march = result.summary["march"]
    every_step_converged = march["start_converged"] and not march["unsettled_steps"]
    return result.converged if needs_its_mean else bool(every_step_converged)


def _snapshots(result: Result) -> tuple[Array, float]:
    """The velocity in the horizontal plane, as [time, component, ...], and the seconds between snapshots."""
    planes = result.datasets[SNAPSHOTS]
    velocity = np.stack([planes[f"horizontal_{name}"] for name in "uvw"], axis=1)
    return velocity, float(planes["time"][1] - planes["time"][0])


def _order_scores(coarse_to_fine: list[Result]) -> Table:
    velocities = [velocity for velocity, _ in map(_snapshots, coarse_to_fine)]
    changes = [rms(coarse - fine) / SPEED for coarse, fine in pairwise(velocities)]
    rows: dict[str, dict[str, Score | str]] = {}
    for steps, change, coarser in zip(STEPS_IN_A_PERIOD, changes, [None, *changes], strict=False):
        row = rows[f"{steps} to {2 * steps}"] = {"rms change, over U": f"{change:.1e}"}
        if coarser:
            order = np.log2(coarser / change)
            score = Score(f"{order:.2f}", "at least 1.8", bool(order >= 1.8))
            row["Order"] = score if steps > FEWEST_BY_DEFAULT else score.found
    return rows


def _frequency_scores(result: Result) -> Table:
    velocity, interval = _snapshots(result)
    components = {"u": velocity[:, 0], "v": velocity[:, 1], "w": velocity[:, 2]}
    modes = Snapshots(components, interval).dmd()
    frequency = Score.near(modes.frequencies[0], 1 / PERIOD, 0.02 / PERIOD, ".5f")
    return listing({"Its f*, for a yaw at 0.25": frequency, "Its share of the energy": f"{modes.energy_shares[0]:.0%}"})
