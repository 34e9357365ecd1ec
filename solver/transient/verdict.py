"""Whether the mean of a march in time can be trusted."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ..flow import VELOCITY, Flow, State

MOST_DRIFT = 0.01  # of the inflow speed
MOST_SAMPLING_ERROR = 0.02  # of the inflow speed


@dataclass(frozen=True)
class Verdict:
    start_converged: bool  # the steady solve before it
    start_swung: bool  # that solve found no steady state, which is a reason to march and no fault

    @property
    def start_was_cut_short(self) -> bool:
        return not (self.start_converged or self.start_swung)


@dataclass(frozen=True)
class MarchVerdict(Verdict):
    unsettled_steps: int  # of those recorded, whose iterations did not converge
    drift: float  # of the mean velocity, over the inflow speed

    @property
    def is_converged(self) -> bool:
        return not self.start_was_cut_short and not self.unsettled_steps and self.drift <= MOST_DRIFT


@dataclass(frozen=True)
class EddyVerdict(Verdict):
    """The errors are of the mean velocity, over the inflow speed, in the area's lower levels."""

    steps: int
    mean_step: float  # seconds
    sampling_error: float  # their rms
    largest_sampling_error: float

    @property
    def is_converged(self) -> bool:
        return not self.start_was_cut_short and self.sampling_error <= MOST_SAMPLING_ERROR


class Drift:
    """How far the recorded mean lies from the means over two spans of whole periods at the end of the march.

    The spans are the halves of the record. If that holds under two periods, they reach back before it.
    """

    def __init__(self, flow: Flow, total_steps: int, recorded_steps: int, period: float) -> None:
        self.flow = flow
        self.total_steps = total_steps
        periods = max(1, int((recorded_steps + 1) / (2 * period)))
        self.span = round(periods * period)  # steps
        self.origin = self._velocity()  # the flow was so until the march began
        self.sums = np.zeros((2, *self.origin.shape), self.origin.dtype)  # of the departures from that

    def add(self, step: int) -> None:
        spans_from_the_end = (self.total_steps - step) // self.span
        if spans_from_the_end < 2:
            self.sums[spans_from_the_end] += self._velocity() - self.origin

    def largest(self, mean: State, levels: int) -> float:
        """In any cell of the lowest `levels`, over the inflow speed."""
        mean_departure = np.array([mean[name] for name in VELOCITY]) - self.origin
        gaps = np.linalg.norm(self.sums / self.span - mean_departure, axis=1)
        return self.flow.block.max(gaps[..., :levels].max()) / self.flow.speed

    def _velocity(self) -> Array:
        state = self.flow.state()
        return np.array([state[name] for name in VELOCITY])
