"""The part of the grid that this process holds: its fields, their ghost layers, and sums over the whole domain.

All that would cross between processes goes through `Block.refresh`, `Block.sum` and `Block.max`.
"""

from enum import Flag, auto
from math import prod
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ..common.arrays import Array
from ..mesh.metrics import GHOST
from .threads import Box, in_slabs
from .window import Window

ARENA = 32 * 2**20  # bytes
CACHE_LINE = 64


class Edge(Flag):
    NONE = 0
    INLET = auto()
    OUTLET = auto()
    SIDES = auto()
    GROUND = auto()
    TOP = auto()


class Block:
    """Fields are indexed [along, level, across]: columns are solved side by side in vector lanes across the wind."""

    def __init__(self, ni: int, nj: int, nk: int, dtype: DTypeLike) -> None:
        self.dtype = np.dtype(dtype)
        self._spare = np.empty(0, dtype)
        self.padded = ni + 2 * GHOST, nk + 2 * GHOST, nj + 2 * GHOST
        self.cells = Box(GHOST, GHOST + ni, GHOST, GHOST + nk, GHOST, GHOST + nj)
        self.wall_cells = self.cells._replace(k1=GHOST + 1)
        self.faces = self.cells._replace(i1=GHOST + ni + 1, k1=GHOST + nk + 1)  # the low ones, the outlet and the top

    def real(self, value: Any) -> Any:
        """A scalar in the fields' precision, as a kernel needs it."""
        return self.dtype.type(value)

    def field(self, value: float = 0.0) -> Array:
        field = self._allocate(prod(self.padded)).reshape(self.padded)
        whole = Box(0, self.padded[0], 0, self.padded[1], 0, self.padded[2])
        in_slabs(lambda slab: field[slab.i0 : slab.i1].fill(value), whole)
        return field

    def vector(self) -> tuple[Array, Array, Array]:
        return self.field(), self.field(), self.field()

    def window(self, planes: int, value: float = 0.0) -> Array:
        """It passes for a field, in kernels. Each row's first cell starts a cache line."""
        line = CACHE_LINE // self.dtype.itemsize
        shape = planes, self.padded[1], -(-self.padded[2] // line) * line
        memory = np.full(prod(shape) + line, value, self.dtype)
        start = (-memory.ctypes.data // self.dtype.itemsize - GHOST) % line
        return cast(Array, Window(memory[start : start + prod(shape)].reshape(shape)))

    def _allocate(self, size: int) -> Array:
        """Small fields are carved from one large array, which the system backs with huge pages.

        Each starts on another cache line within a page, so that a kernel's many streams do not compete for one set.
        """
        stride = -(-size // 1024) * 1024 + 7 * 16
        if len(self._spare) < stride:
            self._spare = np.empty(max(ARENA // self.dtype.itemsize // stride, 1) * stride, self.dtype)
        memory, self._spare = self._spare[:size], self._spare[stride:]
        return memory

    def interior(self, field: Array) -> Array:
        """A view of the cells, in the grid's order (along, across, level)."""
        return field[GHOST:-GHOST, GHOST:-GHOST, GHOST:-GHOST].transpose(0, 2, 1)

    def refresh(self, *fields: Array, copy: Edge = Edge.NONE) -> None:
        """Bring ghost layers up to date. Edges in `copy` get a zero gradient; the others keep their values."""
        if not copy:
            return
        for field in fields:
            if Edge.SIDES in copy:
                field[:, :, GHOST - 1] = field[:, :, GHOST]
                field[:, :, -GHOST] = field[:, :, -GHOST - 1]
            if Edge.GROUND in copy:
                field[:, GHOST - 1] = field[:, GHOST]
            if Edge.TOP in copy:
                field[:, -GHOST] = field[:, -GHOST - 1]
            if Edge.INLET in copy:
                field[GHOST - 1] = field[GHOST]
            if Edge.OUTLET in copy:
                field[-GHOST] = field[-GHOST - 1]

    def sum(self, local: ArrayLike) -> Array:
        """The sum of each entry over all blocks."""
        return np.asarray(local, float)

    def max(self, local: float) -> float:
        """The largest value over all blocks."""
        return local
