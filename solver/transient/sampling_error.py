"""How far the means of a turbulent record may lie from those of an endless one, by the method of batch means.

The record is cut into a few long batches, and the standard error is their scatter over the root of their number. That
allows for the correlation in time, as long as a batch outlasts the slowest eddies. A drift counts as scatter.
"""

import numpy as np

from ...arrays import Array
from ..flow import VELOCITY, State
from .means import Means

BATCHES = 8


class SamplingError:
    def __init__(self, means: Means, samples: int) -> None:
        """The `means` are planned to have that many samples."""
        self.means = means
        self.ends = batch_ends(samples)
        names = [*VELOCITY, "energy", "squares", "tke", "tke_squares"]
        # The first four are the means' sums when the batch began. The rest are sums over the batches, by their lengths.
        self.sums = {name: np.zeros_like(means.sums["u"]) for name in names}

    def plan_for(self, samples: int) -> None:
        """Let the record end at another count, which is still to come. New batches are about as long as the first."""
        if samples != self.ends[-1]:
            done = [end for end in self.ends if end <= self.means.count]
            left = samples - done[-1]
            batches = max(left // self.ends[1], 1) if len(done) > 1 else min(BATCHES, left)
            ends = (done[-1] + left * number // batches for number in range(1, batches + 1))
            self.ends = done + [end for end in ends if end > self.means.count]

    def follow(self) -> None:
        """Call it after each sample."""
        count = self.means.count
        if count not in self.ends:
            return
        length = count - self.ends[self.ends.index(count) - 1]
        so_far = {name: self.means.sums[name] for name in VELOCITY}
        so_far["energy"] = np.sum([self.means.sums[f"{name}{name}_resolved"] for name in VELOCITY], axis=0)
        batch = {name: (total - self.sums[name]) / length for name, total in so_far.items()}
        square = sum(batch[name] ** 2 for name in VELOCITY)
        tke = (batch["energy"] - square) / 2
        self.sums["squares"] += length * square
        self.sums["tke"] += length * tke
        self.sums["tke_squares"] += length * tke**2
        for name, total in so_far.items():
            self.sums[name][:] = total

    def of_velocity(self) -> Array:
        """The standard error of the mean vector: the root of the sum of its components' squares."""
        mean_square = sum((self.sums[name] / self.means.count) ** 2 for name in VELOCITY)
        return self._standard_error(self.sums["squares"], mean_square)

    def of_resolved_tke(self) -> Array:
        return self._standard_error(self.sums["tke_squares"], (self.sums["tke"] / self.means.count) ** 2)

    def fields(self) -> State:
        return {f"batch_{name}": field for name, field in self.sums.items()}

    def _standard_error(self, squares: Array, mean_square: Array | int) -> Array:
        scatter = np.maximum(squares / self.means.count - mean_square, 0)
        return np.sqrt(scatter / (len(self.ends) - 2))


def batch_ends(samples: int) -> list[int]:
    batches = min(BATCHES, samples)
    return [samples * number // batches for number in range(batches + 1)]


def standard_error(series: Array) -> Array:
    """Return the standard error of the mean of a series, whose first axis is time."""
    batches = np.array([batch.mean(axis=0) for batch in np.array_split(series, min(BATCHES, len(series)))])
    return batches.std(axis=0, ddof=1) / np.sqrt(len(batches))
