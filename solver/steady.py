"""From a problem to its steady solution: iterate, accelerate, recover from trouble, and know when to stop."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import prod
from time import perf_counter

import numpy as np
from numpy.typing import DTypeLike

from ..common.arrays import Array
from ..mesh.grid import Frame, Grid
from ..mesh.metrics import GHOST
from .acceleration import Anderson
from .closures import Closure
from .flow import Flow, Problem, State
from .inflow import LogLaw
from .pace import Pace, Swing, Tally
from .settling import Settling
from .simple import Residuals, Simple
from .stress import reynolds_stress
from .threads import using_threads

ROUND = 3  # iterations between two accelerations
UNACCELERATED = 9  # iterations at the start, when the flow changes too much to extrapolate

FIELDS_AT_PEAK = 140

Observer = Callable[[int, Residuals, Flow], None]


@dataclass(frozen=True)
class Controls:
    tolerance: float = 1e-3  # of velocity, over the inflow speed
    depth: float = 200.0  # the height above the ground up to which it must be met
    max_iterations: int = 2000
    courant: float = 15.0
    threads: int = 1
    dtype: DTypeLike = np.float32


@dataclass
class Solution:
    state: State
    stresses: dict[str, Array]
    converged: bool
    history: list[Residuals]
    mass_imbalance: float  # outflow less inflow, over the inflow
    seconds: float
    notes: list[str] = field(default_factory=list)  # what the solver had to do to get there
    swing: Swing | None = None  # if there is no steady state; `state` is then the mean


def memory_needed(shape: tuple[int, int, int], dtype: DTypeLike) -> int:
    """Bytes at the peak of a solve, ghost layers included."""
    return FIELDS_AT_PEAK * np.dtype(dtype).itemsize * prod(count + 2 * GHOST for count in shape)


def load_kernels(closure: Closure, dtype: DTypeLike) -> None:
    """Compile every kernel, or load it from the cache, by solving a tiny problem."""
    nodes = np.arange(5.0)
    grid = Grid(Frame(0, 0, 270), nodes, nodes, nodes, np.zeros((5, 5)), 4.0)
    controls = Controls(tolerance=0, max_iterations=UNACCELERATED + 2 * ROUND, dtype=dtype)
    solve(Problem(grid, np.full((4, 4), 0.02), LogLaw(1, 1, 0.01), closure), controls)


def solve(
    problem: Problem, controls: Controls, observer: Observer | None = None, start: State | None = None
) -> Solution:
    began = perf_counter()
    with using_threads(controls.threads), np.errstate(all="ignore"):
        simple = Simple(problem, controls.dtype)
        if start is None:
            simple.start_from_inflow()
        else:
            simple.start_from(start)
        history: list[Residuals] = []
        pace = Pace(simple, controls.courant, history)
        settling = Settling(simple.flow, controls.tolerance, problem.grid.levels_below(controls.depth))
        converged, tally = _iterate(simple, pace, settling, controls.max_iterations, observer)

        flow = simple.flow
        simple.pressure.project(1e-3, 20)  # so that what is written conserves mass closely
        if tally:
            flow.load(tally.mean())
        flow.closure.respond(flow, relaxation=1.0)
        simple.turbulence.update_viscosity()
        notes, swing = pace.notes, tally.swing() if tally else None
        del simple, pace, settling, tally  # make room for the stresses
        outflow = float(flow.block.sum(flow.flux[0][-GHOST, GHOST:-GHOST, GHOST:-GHOST].sum(dtype=float)))
        imbalance = outflow / flow.throughput - 1
        stresses = reynolds_stress(flow)
    return Solution(flow.state(), stresses, converged, history, imbalance, perf_counter() - began, notes, swing)


def _iterate(
    simple: Simple, pace: Pace, settling: Settling, max_iterations: int, observer: Observer | None
) -> tuple[bool, Tally | None]:
    """Returns whether the flow settled, and its statistics if it kept swinging."""
    flow, history = simple.flow, pace.history
    anderson = Anderson(flow)
    tally = None
    for iteration in range(1, max_iterations + 1):
        history.append(simple.iterate(pace.step))
        if observer:
            observer(iteration, history[-1], flow)
        if pace.recovered_or_slowed():
            anderson.forget()
        elif iteration % ROUND == 0:
            if settling.is_settled(iteration):
                return True, None
            if pace.exhausted:
                tally = tally or Tally(flow)
                if tally.add():
                    break
            if iteration >= UNACCELERATED and iteration < max_iterations:
                anderson.combine()
                simple.turbulence.update_viscosity()
    return False, tally
