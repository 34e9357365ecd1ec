"""How boldly to iterate: a gentle start, a retreat on trouble, and a mean when nothing else helps."""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Array
from ..common.errors import OroshiError
from .flow import Flow, State
from .simple import Residuals, Simple
from .step import Step

RAMP_START, RAMP_GROWTH = 0.2, 1.1  # of the Courant number, at the start and after a retreat
TROUBLE = 30.0  # the growth of the momentum residual that counts as a blow-up
SAVE_EVERY = 20
MOST_RETREATS = 8
PATIENCE = 120  # iterations in which the residual must halve
MOST_SLOWINGS = 3
TALLY_SAMPLES = 60


class Pace:
    def __init__(self, simple: Simple, courant: float, history: list[Residuals]) -> None:
        self.simple, self.history = simple, history
        self._full_step, self._ramp = Step(courant), RAMP_START
        self.notes: list[str] = []
        self.exhausted = False  # no steady state is in sight
        self._retreats = self._slowings = 0
        self._good = State(*(field.copy(order="K") for field in simple.flow.state()))
        self._good_residual, self._good_at = np.inf, 0
        self._mark, self._marked_at = np.inf, 0

    @property
    def step(self) -> Step:
        return self._full_step._replace(courant=self._ramp * self._full_step.courant)

    def recovered_or_slowed(self) -> bool:
        """Judge the latest iteration and set the next one's step. True if the course was changed."""
        iteration, latest = len(self.history), self.history[-1]
        self._ramp = min(self._ramp * RAMP_GROWTH, 1)
        if not np.isfinite(latest).all() or latest.momentum > max(TROUBLE * self._good_residual, 1e-3):
            self._retreat(iteration)
            return True
        if iteration == 1:
            self._good_residual = latest.momentum
        if iteration % SAVE_EVERY == 0 and latest.momentum < self._good_residual:
            for saved, field in zip(self._good, self.simple.flow.state(), strict=True):
                saved[:] = field
            self._good_residual, self._good_at = latest.momentum, iteration
        if latest.momentum < 0.5 * self._mark:
            self._mark, self._marked_at = latest.momentum, iteration
        elif iteration - self._marked_at > PATIENCE and not self.exhausted:
            return self._slow_down(iteration)
        return False

    def _retreat(self, iteration: int) -> None:
        self._retreats += 1
        if self._retreats > MOST_RETREATS:
            raise OroshiError(
                f"The solver diverged {self._retreats} times, even with very small steps. Look for spikes or steps in "
                "the terrain (oroshi check gives the steepest slope), or try a larger grid.first_cell."
            )
        self._full_step, self._ramp = self._full_step.smaller(), RAMP_START
        self.simple.start_from(self._good)
        self._mark, self._marked_at = np.inf, iteration
        self.notes.append(
            f"The residuals grew at iteration {iteration}; the solver went back to iteration {self._good_at} and on "
            "with smaller steps."
        )

    def _slow_down(self, iteration: int) -> bool:
        self._slowings += 1
        self.exhausted = self._slowings > MOST_SLOWINGS
        if not self.exhausted:
            self._full_step = self._full_step.smaller()
            self._mark, self._marked_at = np.inf, iteration
            self.notes.append(f"The residuals stalled at iteration {iteration}; the solver went on with smaller steps.")
        return not self.exhausted


@dataclass(frozen=True)
class Swing:
    """How a flow that would not settle moved about its mean."""

    rms: Array  # of the velocity in each cell, m/s
    scale: float  # the inflow speed


class Tally:
    """The mean and the swing of a flow over many iterations."""

    def __init__(self, flow: Flow) -> None:
        self.flow, self.count = flow, 0
        self._mean = State(*(np.zeros_like(field) for field in flow.state()))
        self._squares = np.zeros_like(self._mean.u)

    def add(self) -> bool:
        """Take a sample, by Welford's method. True once there are enough."""
        self.count += 1
        for n, (mean, field) in enumerate(zip(self._mean, self.flow.state(), strict=True)):
            deviation = field - mean
            mean += deviation / self.count
            if n < 3:
                self._squares += deviation * (field - mean)
        return self.count >= TALLY_SAMPLES

    def mean(self) -> State:
        return self._mean

    def swing(self) -> Swing:
        return Swing(np.sqrt(np.maximum(self._squares, 0) / self.count), self.flow.speed)
