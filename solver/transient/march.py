"""Marching in time, with SIMPLE iterations within each step."""

from collections.abc import Sequence
from dataclasses import replace
from time import perf_counter
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import Unstable
from ..flow import VELOCITY, Flow, State
from ..problem import Problem
from ..relaxation import Relaxation
from ..simple import Residuals, Simple
from ..steady.solve import Controls, Solution
from .means import Means
from .verdict import Drift, MarchVerdict

RELAXATION = Relaxation(courant=100.0, closure=0.8)  # the time step's own inertia does the holding back
FEWEST_ITERATIONS = 3  # in a step
MOST_ITERATIONS = 30
SHARE_OF_CHANGE = 10.0  # times the tolerance: what a step's last iteration may move, over what the whole step does
STILL = 0.02  # times the tolerance: a move that is too small to matter, over the inflow speed


class TimeSteps(NamedTuple):
    length: float  # seconds
    spin_up: int  # steps
    recorded: int  # the steps after those, which are averaged
    period: float = 1.0  # steps in the longest cycle that drives the flow, if there is one

    @property
    def total(self) -> int:
        return self.spin_up + self.recorded


class March:
    """From a steady solution to the mean one. Make it, and take its steps, within `using_threads`."""

    def __init__(self, problem: Problem, controls: Controls, steady: Solution, steps: TimeSteps) -> None:
        self._began = perf_counter()
        self.controls = controls
        self.steady = steady
        self.steps = steps
        self.log: list[tuple[float, ...]] = []
        self.simple = Simple(problem, controls.dtype, controls.comm)
        self.simple.start_from(steady.state)
        self.flow = self.simple.flow
        self.sources = self.simple.sources
        self.derivative = self.simple.begin_march(steps.length)
        self.means = Means(self.flow)
        self.drift = Drift(self.flow, steps.total, steps.recorded, steps.period)

    @property
    def steps_done(self) -> int:
        return len(self.log)

    def advance(self) -> Residuals:
        """Take one step."""
        step = self.steps_done + 1
        self.simple.begin_step(step * self.steps.length)
        last_velocity = [self.derivative.last[name] for name in VELOCITY]
        residuals, iterations = _settle_step(self.simple, last_velocity, self.controls.tolerance)
        if not np.isfinite(residuals).all():
            raise Unstable(f"The flow diverged at time step {step}.")
        self.log.append((*residuals, iterations))
        if step > self.steps.spin_up:
            self.means.add()
        self.drift.add(step)
        return residuals

    def fields(self) -> State:
        """Views of all that the steps so far have left in the cells, and on their low faces."""
        interior = self.flow.block.interior
        groups = {
            "now": {name: interior(field) for name, field in self.derivative.fields.items()},
            "last": {name: interior(field) for name, field in self.derivative.last.items()},
            "drift_origin": dict(zip(VELOCITY, self.drift.origin, strict=True)),
            "drift_late": dict(zip(VELOCITY, self.drift.sums[0], strict=True)),
            "drift_early": dict(zip(VELOCITY, self.drift.sums[1], strict=True)),
        }
        own = {f"{group}_{name}": field for group, fields in groups.items() for name, field in fields.items()}
        return own | self.means.fields()

    def go_on_after(self, log: Array) -> None:
        """The `fields` have been filled with those that followed these steps."""
        flow = self.flow
        self.log = list(map(tuple, log))
        self.means.count = max(self.steps_done - self.steps.spin_up, 0)
        flow.refresh()
        self.derivative.complete_the_faces()

    def solution(self) -> Solution:
        """It is converged if every recorded step was, if the mean has settled, and if the start was not cut short."""
        flow = self.flow
        steady = self.steady
        steps = self.steps
        iterations = np.array(self.log)[:, -1]
        mean_state = self.means.state()
        verdict = MarchVerdict(
            start_converged=steady.converged,
            start_swung=steady.swing is not None,
            unsettled_steps=int(np.sum(iterations[steps.spin_up :] > MOST_ITERATIONS)),
            drift=self.drift.largest(mean_state, flow.grid.levels_below(self.controls.depth)),
        )
        note = f"{steps.total} time steps of {steps.length:.3g} s took {iterations.mean():.1f} iterations each."
        return replace(
            steady,
            state=mean_state,
            stresses=self.means.stresses(),
            converged=verdict.is_converged,
            history=steady.history + [Residuals(*row[:-1]) for row in self.log],
            mass_imbalance=flow.mass_imbalance(),
            seconds=steady.seconds + perf_counter() - self._began,
            notes=[*steady.notes, note],
            swing=None,
            march=verdict,
        )


def _settle_step(simple: Simple, last_velocity: Sequence[Array], tolerance: float) -> tuple[Residuals, int]:
    """Iterate until no cell moves by much of the step's largest change. A count over the most means that one did."""
    flow = simple.flow
    before = [component.copy() for component in flow.u]
    for count in range(1, MOST_ITERATIONS + 1):
        flow.block.assign(before, flow.u)
        residuals = simple.iterate(RELAXATION, renew=count == 1)
        if count < FEWEST_ITERATIONS:
            continue
        move_in_iteration = _largest_move(flow, before)
        move_in_step = _largest_move(flow, last_velocity)
        allowed = tolerance * max(SHARE_OF_CHANGE * move_in_step, STILL * flow.speed)
        if not move_in_iteration > allowed:  # NaN ends the step too
            return residuals, count
    return residuals, MOST_ITERATIONS + 1


def _largest_move(flow: Flow, earlier: Sequence[Array]) -> float:
    moves = (flow.block.interior(now - then) for now, then in zip(flow.u, earlier, strict=True))
    return flow.block.max(max(abs(move).max() for move in moves))
