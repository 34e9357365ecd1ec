"""How far one iteration goes. None of this changes the steady equations."""

from typing import NamedTuple

import numpy as np

from ..mesh.grid import Grid

USUAL_FINENESS = 8  # cells to the height of the terrain
LARGEST_FACTOR = 4.0
SMOOTHING_COURANT = 6.0


class Relaxation(NamedTuple):
    courant: float  # of the local pseudo-time step
    share: float = 0.9  # of each correction that is taken; under 1, it calms the explicit terms on steep faces
    closure: float = 0.5  # the share of the way that the closure's coefficients move towards their new values
    cycles: int = 2  # of multigrid for the pressure; one would leave an error in the long waves that costs iterations
    momentum_courant: float = np.inf  # a limit on `courant`, for the momentum equations alone

    def smaller(self) -> "Relaxation":
        return Relaxation(0.7 * self.courant, 0.7 * self.share, 0.6 * self.closure, self.cycles + 1)

    def smoothing(self) -> "Relaxation":
        """Return that for a grid that leaves the long waves to a coarser one. Short steps are best for the rest."""
        return self._replace(cycles=self.cycles - 1, momentum_courant=SMOOTHING_COURANT)


def courant_factor(grid: Grid) -> float:
    """By how much to raise the Courant number, on a grid that is fine for its terrain.

    Long steps hurry the largest eddies and short ones the pressure between neighbouring cells. The best lies midway
    between the two scales, so it grows as the root of their ratio.
    """
    return float(np.clip(np.sqrt(fineness(grid) / USUAL_FINENESS), 1, LARGEST_FACTOR))


def fineness(grid: Grid) -> float:
    """The relief under the finest cells, over their length."""
    along = np.diff(grid.along)
    across = np.diff(grid.across)
    finest = np.ix_(along < 1.01 * along.min(), across < 1.01 * across.min())
    return float(np.ptp(grid.column_ground()[finest]) / along.min())
