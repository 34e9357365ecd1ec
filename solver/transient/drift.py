"""Whether the mean of a march in time has settled."""

import numpy as np

from ...arrays import Array
from ..flow import VELOCITY, Flow, State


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
        """Return the largest drift in any cell of the lowest `levels`, over the inflow speed."""
        mean_departure = np.array([mean[name] for name in VELOCITY]) - self.origin
        gaps = np.linalg.norm(self.sums / self.span - mean_departure, axis=1)
        return self.flow.block.max(gaps[..., :levels].max()) / self.flow.speed

    def _velocity(self) -> Array:
        state = self.flow.state()
        return np.array([state[name] for name in VELOCITY])
