"""The directions of a site: those that are solved, and the sectors in which its climates are given."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array


@dataclass(frozen=True, eq=False)
class Compass:
    """The solved directions.

    Its weights are [inflow, solved direction]. They interpolate what was solved to inflows of 0 to 360 degrees.

    Where there are several classes of stability, whatever is by solved direction has each class's in turn.
    """

    solved: Array  # degrees from true north, rising from 0; they need not be evenly spaced
    sectors: int  # the first is centred on grid north
    true_north: float = 0.0  # degrees clockwise from grid north

    def by_class(self, values: Array) -> Array:
        """Reshape values from [solved direction, ...] to [class, direction, ...]."""
        return values.reshape(len(values) // len(self.solved), len(self.solved), *values.shape[1:])

    def in_any_class(self, flags: Array) -> Array:
        return np.asarray(self.by_class(flags).any(axis=0))

    @property
    def sector_centres(self) -> Array:
        return np.arange(self.sectors) * 360 / self.sectors

    @property
    def gaps(self) -> Array:
        """Degrees from each solved direction to the next."""
        return np.diff(self.solved, append=360)

    @property
    def middles(self) -> Array:
        """The middles of the gaps between the solved directions."""
        return self.solved + self.gaps / 2

    def linear_weights(self, inflows: Array) -> Array:
        by_direction = [np.interp(inflows, self.solved, one, period=360) for one in np.eye(len(self.solved))]
        return np.transpose(by_direction)

    def cubic_weights(self, inflows: Array) -> Array:
        """The slope at each solved direction is that of the parabola through it and its neighbours."""
        from scipy.interpolate import CubicHermiteSpline

        count = len(self.solved)
        turns, numbers = np.divmod(np.arange(-1, count + 2), count)
        nodes = self.solved[numbers] + 360 * turns
        values = np.eye(count)[numbers]
        return CubicHermiteSpline(nodes, values, np.gradient(values, nodes, axis=0))(inflows)
