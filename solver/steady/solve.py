"""From a problem to its steady solution: iterate, accelerate, recover from trouble, and know when to stop."""

from collections.abc import Callable
from math import prod
from time import perf_counter
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ...mesh.decomposition import GHOST, split
from ..equations.stress import reynolds_stress
from ..flow import Flow, State
from ..kernels.threads import using_threads
from ..problem import Problem
from ..relaxation import courant_factor
from ..simple import Residuals, Simple
from ..solution import Controls, Solution, Swing
from .averaging import SAMPLES, Average
from .coarse_grid import can_coarsen
from .convergence import ConvergenceTest
from .rounds import Rounds, TwoGridRounds
from .step_control import Decision, StepControl

FIELDS_AT_PEAK = 100

Observer = Callable[[int, Residuals, Flow], None]


class _Ending(NamedTuple):
    flow: Flow
    converged: bool
    swing: Swing | None


def solve(
    problem: Problem, controls: Controls, observer: Observer | None = None, start: State | None = None
) -> Solution:
    """`start` is this rank's block of a first guess. `observer` sees the flow after each sound iteration."""
    began = perf_counter()
    cuts = split(*problem.grid.shape[:2], controls.comm.size)
    on_two_grids = problem.grid.cells >= controls.two_grids_from and can_coarsen(cuts)
    steps = StepControl(controls.courant * courant_factor(problem.grid), start, on_two_grids=on_two_grids)
    with using_threads(controls.threads), np.errstate(all="ignore"):
        ending = None
        while ending is None:
            ending = _attempt(problem, controls, steps, observer)
        stresses = reynolds_stress(ending.flow)
    return Solution(
        state=ending.flow.state(),
        stresses=stresses,
        converged=ending.converged,
        history=steps.history,
        earlier_iterations=controls.earlier_iterations,
        mass_imbalance=ending.flow.mass_imbalance(),
        seconds=perf_counter() - began,
        notes=steps.notes,
        swing=ending.swing,
    )


def _attempt(problem: Problem, controls: Controls, steps: StepControl, observer: Observer | None) -> _Ending | None:
    """Iterate from the last good state, in fresh storage so that nothing of a blow-up survives.

    Returns None if another attempt is needed.
    """
    simple = _started(problem, controls, steps.good_state)
    flow = simple.flow
    rounds = TwoGridRounds(problem, simple) if steps.on_two_grids else Rounds(simple)
    done = len(steps.history)
    convergence = ConvergenceTest(flow, controls.area, controls.depth, controls.earlier_iterations + done)
    # With steps longer than the default, the pressure's last errors fade more slowly than the run's rate suggests.
    tolerance = controls.tolerance * min(1, Controls.courant / controls.courant)
    converged = False
    average = None

    for iteration in range(done + 1, controls.max_iterations + 1):
        residuals = rounds.iterate(steps.relaxation, is_ramping=steps.is_ramping)
        decision = steps.judge(residuals, convergence.recent_error, flow)
        if decision is Decision.RESTART:
            return None
        if decision is Decision.SLOWED:
            rounds.anderson.forget()
        if observer:
            observer(iteration, residuals, flow)
        if rounds.is_nearly_complete:
            convergence.watch()  # or a flutter from one iteration to the next might not be seen
        if not rounds.is_complete:
            continue

        convergence.update(controls.earlier_iterations + iteration, residuals.momentum)
        converged = convergence.error < tolerance and not steps.is_ramping
        if converged:
            break
        last_chance = steps.is_stalled and controls.max_iterations - iteration < SAMPLES * rounds.length
        if average is None and (decision is Decision.EXHAUSTED or last_chance):
            average = Average(flow)
        if average:
            average.add()
        if iteration == controls.max_iterations or (average and average.is_complete):
            break
        if not rounds.accelerate(steps.relaxation):
            steps.leave_the_coarse_grid()
        if isinstance(rounds, TwoGridRounds) and not steps.on_two_grids:
            del rounds  # never hold two
            rounds = Rounds(simple)
        convergence.watch()

    swing = None
    if average and average.is_complete:
        simple.start_from(average.mean)
        swing = average.swing()
    simple.finish()
    return _Ending(flow, converged, swing)


def _started(problem: Problem, controls: Controls, state: State | None) -> Simple:
    simple = Simple(problem, controls.dtype, controls.comm)
    if state:
        simple.start_from(state)
    elif problem.parent:
        simple.start_from(simple.flow.state())
    else:
        simple.start_from_inflow()
    return simple


def memory_needed(shape: tuple[int, int, int], dtype: DTypeLike) -> int:
    """Bytes at the peak of a solve, ghost layers included."""
    return FIELDS_AT_PEAK * np.dtype(dtype).itemsize * prod(count + 2 * GHOST for count in shape)
