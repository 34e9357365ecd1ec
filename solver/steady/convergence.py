"""The stopping rule: an estimate of the error that is left."""

from math import sqrt

import numpy as np

from ...arrays import Array
from ...mesh.decomposition import GHOST
from ...terrain.area import Area
from ..flow import Flow
from ..kernels.jit import cellwise
from ..kernels.stencils import Cell, Vector, greatest
from ..kernels.tensors import dot

WINDOW = 1 / 12  # of the run
AHEAD = 1 / 3  # of the run
FEWEST_AHEAD = 3  # windows
MOST_AHEAD = 16


class Reference:
    """An earlier state, and how far the flow has moved from it."""

    def __init__(self, flow: Flow, area: Area | None, depth: float) -> None:
        grid = flow.grid
        levels = grid.levels_below(depth)
        is_watched = grid.columns_about(area) if area else np.ones(grid.shape[:2], bool)
        self.flow = flow
        self.columns = np.pad(is_watched[flow.block.part.along.cells, flow.block.part.across.cells], GHOST)
        self.cells = flow.block.cells._replace(k1=GHOST + levels)
        self.fields = [np.empty_like(field[:, : GHOST + levels], order="C") for field in (*flow.u, flow.k)]
        self.scalars = {name: flow.block.field() for name in flow.passive_scalars}

    def take(self) -> None:
        for copy, field in zip(self.fields, (*self.flow.u, self.flow.k), strict=True):
            copy[:] = field[:, : copy.shape[1]]
        for name, field in self.scalars.items():
            field[:] = self.flow.scalars[name]

    def movement(self) -> float:
        """Of the watched cell that has moved most: over the inflow speed, or over a scalar's range."""
        flow = self.flow
        squares = np.zeros_like(flow.k[:, 0], order="C")
        _track_moves(self.cells, flow.u, flow.k, tuple(self.fields[:3]), self.fields[3], squares)
        movement = sqrt(flow.block.max(squares.max(where=self.columns, initial=0))) / flow.speed
        return max([movement, *map(self._movement_of_scalar, self.scalars)])

    def _movement_of_scalar(self, name: str) -> float:
        block = self.flow.block
        now = block.interior(self.flow.scalars[name])
        then = block.interior(self.scalars[name])
        span = block.max(now.max()) + block.max(-now.min())
        round_off = 1e4 * float(np.spacing(block.real(block.max(abs(now).max()))))
        scale = max(span, round_off)
        return block.max(abs(now - then).max()) / scale if scale else 0.0


class ConvergenceTest:
    """The run is cut into windows, each a twelfth of its length so far. A window's movement is the farthest that the
    velocity or sqrt(k) gets from where it began, in any cell over the `area`, up to the `depth`.

    The error that is left is taken to be what another third of the run would bring at that pace. That is about three
    times the truth in a steady decay. The decay's rate would give a closer figure, but wakes pause and then move on.
    In the longest pauses the residual stops falling, and then its rate says that there is further to go.
    """

    def __init__(self, flow: Flow, area: Area | None, depth: float, iteration: int) -> None:
        self._errors = [np.inf]  # after each window
        self._reference = Reference(flow, area, depth)
        self._movement = 0.0
        self._checked_at = iteration
        self._residual = np.inf  # as the window began
        self._round_off = 2 * float(np.spacing(flow.block.real(1)))
        self._begin_window(iteration)

    @property
    def error(self) -> float:
        """The estimate, over the inflow speed."""
        return self._errors[-1]

    @property
    def recent_error(self) -> float:
        """The largest of the last three, which a lull in a flutter does not lower."""
        return max(self._errors[-3:])

    def watch(self) -> None:
        """Take note of the flow as it is now."""
        self._movement = float(np.maximum(self._movement, self._reference.movement()))

    def update(self, iteration: int, residual: float) -> None:
        """Renew the estimate, if a window has ended."""
        length = iteration - self._began_at
        half_a_check = (iteration - self._checked_at) / 2
        self._checked_at = iteration
        if length + half_a_check >= WINDOW * iteration:
            self.watch()
            windows_ahead = max(AHEAD * iteration / length, FEWEST_AHEAD, self._windows_to_vanish(residual))
            self._errors.append(windows_ahead * self._movement)
            self._residual = residual
            self._begin_window(iteration)

    def _windows_to_vanish(self, residual: float) -> float:
        """How many falls like the last window's would take the residual into round-off."""
        left = residual - self._round_off
        return left / max(self._residual - residual, left / MOST_AHEAD) if left > 0 else 0

    def _begin_window(self, iteration: int) -> None:
        self._reference.take()
        self._began_at = iteration
        self._movement = 0.0


@cellwise
def _track_moves(c: Cell, u: Vector, k: Array, u_then: Vector, k_then: Array, largest: Array) -> None:
    """Keep each column's largest squared change of velocity or of sqrt(k)."""
    change = u[0][c] - u_then[0][c], u[1][c] - u_then[1][c], u[2][c] - u_then[2][c]
    move = greatest(dot(change, change), (sqrt(k[c]) - sqrt(k_then[c])) ** 2)
    largest[c[0], c[2]] = greatest(largest[c[0], c[2]], move)
