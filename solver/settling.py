"""The stopping rule: the answer has stayed where it is."""

from math import sqrt

import numpy as np

from ..common.arrays import Array
from ..mesh.decomposition import GHOST
from .flow import Flow
from .jit import boxwise
from .stencils import Vector
from .threads import Box, in_slabs

WINDOW_SHARE = 1 / 6


class Settling:
    """Settled means that velocity and sqrt(k), in every cell of the lowest `levels`, have stayed within half the
    tolerance of one earlier state for the last sixth of the run, to the nearest check.

    A run that has cut its error a thousandfold cuts it threefold in a sixth of its length, so the error that is left
    is less than the movement seen. That holds whatever the rate, which a threshold on residuals cannot promise.
    """

    def __init__(self, flow: Flow, tolerance: float, levels: int, iteration: int) -> None:
        self.flow, self.tolerance = flow, tolerance
        self.checked_at = iteration
        self.rate = np.inf  # how far the fastest cell has lately moved in an iteration
        self.cells = flow.block.cells._replace(k1=GHOST + levels)
        self.anchor = flow.block.vector()
        self.anchor_k = flow.block.field()
        self._drop_anchor(iteration)

    def is_settled(self, iteration: int) -> bool:
        flow = self.flow
        largest = max(in_slabs(_largest_move, self.cells, flow.u, flow.k, self.anchor, self.anchor_k))
        movement = sqrt(flow.block.max(largest)) / flow.speed
        half_a_check, self.checked_at = (iteration - self.checked_at) / 2, iteration
        self.rate = movement / (iteration - self.anchored_at)
        if not movement <= self.tolerance / 2:
            self._drop_anchor(iteration)
            return False
        return iteration - self.anchored_at + half_a_check > WINDOW_SHARE * iteration

    def _drop_anchor(self, iteration: int) -> None:
        self.anchored_at = iteration
        self.flow.block.assign((*self.anchor, self.anchor_k), (*self.flow.u, self.flow.k))


@boxwise
def _largest_move(box: Box, u: Vector, k: Array, anchor: Vector, anchor_k: Array) -> float:
    """The largest squared change of velocity or of sqrt(k)."""
    largest = 0.0
    for i in range(box.i0, box.i1):
        for level in range(box.k0, box.k1):
            for j in range(box.j0, box.j1):
                c = np.uintp(i), np.uintp(level), np.uintp(j)
                move = (u[0][c] - anchor[0][c]) ** 2 + (u[1][c] - anchor[1][c]) ** 2 + (u[2][c] - anchor[2][c]) ** 2
                largest = max(largest, max(move, (sqrt(k[c]) - sqrt(anchor_k[c])) ** 2))
    return largest
