"""Marching a flow whose eddies are resolved, and gathering its means."""

from dataclasses import replace
from time import perf_counter
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..flow import State
from ..problem import Problem
from ..steady.solve import Controls, Solution
from .fractional_step import FractionalStep
from .march import TimeSteps
from .means import Means
from .sampling_error import SamplingError
from .subgrid import LEAST
from .verdict import EddyVerdict
from .vortices import q_criterion


class EddyZone(NamedTuple):
    """Where the eddies are resolved, and how."""

    model: str  # one of the SUBGRID_MODELS
    first_plane: int  # of the cells
    columns: Array  # which of the whole grid's are in the area, where the means are judged


class EddyMarch:
    """From a steady solution to the mean one. Make it, and advance it, within `using_threads`.

    Each of its `steps` is the time from one sample to the next, which it divides as the flow requires.
    """

    def __init__(
        self, problem: Problem, controls: Controls, steady: Solution, steps: TimeSteps, zone: EddyZone
    ) -> None:
        self._began = perf_counter()
        self.controls = controls
        self.steady = steady
        self.steps = steps
        self.zone = zone
        self.stepper = FractionalStep(problem, zone.model, controls.dtype, controls.comm, zone.first_plane)
        self.stepper.start_from(steady.state)
        self.flow = self.stepper.flow
        self.sources = self.stepper.sources
        self.means = Means(self.flow)
        self.errors = SamplingError(self.means, steps.recorded)
        self.log: list[tuple[float, ...]] = []

    @property
    def steps_done(self) -> int:
        return len(self.log)

    def advance(self) -> None:
        """To the next sample."""
        stepper = self.stepper
        stepper.advance(self.steps.length)
        self.log.append((stepper.time, stepper.steps, stepper.last_step, perf_counter() - self._began))
        if self.steps_done > self.steps.spin_up:
            stepper.subgrid.estimate_turbulence()
            self.means.add()
            self.means.sums["p"] -= stepper.pressure_change() / 2
            self.errors.follow()

    def fields(self) -> State:
        """Views of all that the march so far has left in the cells, and on their faces."""
        return self.stepper.fields() | self.means.fields() | self.errors.fields()

    def go_on_after(self, log: Array) -> None:
        """The `fields` have been filled with those that followed these samples."""
        stepper = self.stepper
        self.log = list(map(tuple, log))
        stepper.time, steps, stepper.last_step, seconds = self.log[-1]
        stepper.steps = int(steps)
        self._began -= seconds
        self.means.count = max(self.steps_done - self.steps.spin_up, 0)
        self.flow.refresh()

    def solution(self) -> Solution:
        flow = self.flow
        steady = self.steady
        stepper = self.stepper
        error = self.errors.of_velocity()
        part = flow.block.part
        in_area = self.zone.columns[part.along.cells, part.across.cells]
        judged = error[in_area, : flow.grid.levels_below(self.controls.depth)] / flow.speed
        squares, count = flow.block.sum([np.sum(judged**2), judged.size])
        verdict = EddyVerdict(
            start_converged=steady.converged,
            start_swung=steady.swing is not None,
            steps=stepper.steps,
            mean_step=stepper.time / stepper.steps,
            sampling_error=float(np.sqrt(squares / count)),
            largest_sampling_error=flow.block.max(judged.max(initial=0)),
        )
        more_fields = {
            "sampling_error": error,
            "tke_sampling_error": self.errors.of_resolved_tke(),
            "q_criterion": q_criterion(flow),
        }
        mean = self.means.state()
        for name in "k", "epsilon":  # they fall so far below those of the start that rounding may pass zero
            mean[name] = np.maximum(mean[name], LEAST)
        return replace(
            steady,
            state=mean | more_fields,
            stresses=self.means.stresses(),
            converged=verdict.is_converged,
            mass_imbalance=flow.mass_imbalance(),
            seconds=steady.seconds + perf_counter() - self._began,
            notes=[*steady.notes, f"The march took {verdict.steps:,} steps of {verdict.mean_step:.3g} s on average."],
            swing=None,
            march=verdict,
        )
