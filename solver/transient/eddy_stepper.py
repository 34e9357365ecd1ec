"""Steps in time of a flow whose eddies are resolved."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..flow import State
from ..problem import Problem
from ..solution import Controls, SamplingVerdict, Solution
from .fractional_step import FractionalStep
from .march import TimeSteps
from .means import Means
from .sampling_error import SamplingError
from .subgrid import LEAST
from .vortices import q_criterion


class EddyZone(NamedTuple):
    """Where the eddies are resolved."""

    first_plane: int  # of the cells
    columns: Array  # which of the whole grid's are in the area, where the means are judged


class EddyStepper:
    """Each of its steps is the time from one sample to the next, which it divides as the flow requires.

    Its log has the time, the count of fractional steps so far, and the length of the last.
    """

    def __init__(self, problem: Problem, controls: Controls, start: State, steps: TimeSteps, zone: EddyZone) -> None:
        self.depth = controls.depth
        self.interval = steps.length
        self.zone = zone
        self.scheme = FractionalStep(problem, controls.dtype, controls.comm, zone.first_plane)
        self.scheme.start_from(start)
        self.flow = self.scheme.flow
        self.sources = self.scheme.sources
        self.means = Means(self.flow)
        self.errors = SamplingError(self.means, steps.recorded)

    def advance(self, step: int) -> tuple[float, ...]:
        self.scheme.advance(self.interval)
        return self.scheme.time, self.scheme.steps, self.scheme.last_step

    def add_to_means(self) -> None:
        self.scheme.subgrid.estimate_turbulence()
        self.means.add()
        self.means.sums["p"] -= self.scheme.pressure_change() / 2
        self.errors.follow()

    def fields(self) -> State:
        return self.scheme.fields() | self.errors.fields()

    def go_on_after(self, log: Array) -> None:
        self.scheme.time, steps, self.scheme.last_step = log[-1]
        self.scheme.steps = int(steps)

    def sampling_errors(self) -> tuple[float, float]:
        """The rms and the largest, over the inflow's speed, in the area's lower cells. A batch must just have ended."""
        flow = self.flow
        part = flow.block.part
        in_area = self.zone.columns[part.along.cells, part.across.cells]
        judged = self.errors.of_velocity()[in_area, : flow.grid.levels_below(self.depth)] / flow.speed
        squares, count = flow.block.sum([np.sum(judged**2), judged.size])
        return float(np.sqrt(squares / count)), flow.block.max(judged.max(initial=0))

    def judged(self, mean: Solution, log: Array) -> Solution:
        """The mean is converged if its sampling error is small, and if the start was not cut short."""
        flow = self.flow
        rms_error, largest_error = self.sampling_errors()
        verdict = SamplingVerdict(
            start_converged=mean.converged,
            start_swung=mean.swing is not None,
            steps=self.scheme.steps,
            mean_step=self.scheme.time / self.scheme.steps,
            sampling_error=rms_error,
            largest_sampling_error=largest_error,
        )
        more_fields = {
            "sampling_error": self.errors.of_velocity(),
            "tke_sampling_error": self.errors.of_resolved_tke(),
            "q_criterion": q_criterion(flow),
        }
        # k and epsilon fall so far below those of the start that rounding may pass zero.
        positive = {name: np.maximum(mean.state[name], LEAST) for name in ("k", "epsilon")}
        note = f"The march took {verdict.steps:,} steps of {verdict.mean_step:.3g} s on average."
        state = mean.state | positive | more_fields
        return replace(mean, state=state, converged=verdict.is_converged, notes=[*mean.notes, note], march=verdict)
