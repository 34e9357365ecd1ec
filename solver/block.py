"""The part of the grid that this process holds: its fields, their ghost layers, and sums over the whole domain.

All that would cross between processes goes through `Block.refresh`, `Block.sum` and `Block.max`.
"""

from enum import Flag, auto
from itertools import count

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ..common.arrays import Array
from ..mesh.metrics import GHOST
from .threads import Box


class Edge(Flag):
    NONE = 0
    INLET = auto()
    OUTLET = auto()
    SIDES = auto()
    GROUND = auto()
    TOP = auto()


_allocations = count()


class Block:
    """Fields are indexed [along, level, across]: columns are solved side by side in vector lanes across the wind."""

    def __init__(self, ni: int, nj: int, nk: int, dtype: DTypeLike) -> None:
        self.dtype = np.dtype(dtype)
        self.real = self.dtype.type  # scalars passed to kernels must have the fields' precision
        self.padded = ni + 2 * GHOST, nk + 2 * GHOST, nj + 2 * GHOST
        self.cells = Box(GHOST, GHOST + ni, GHOST, GHOST + nk, GHOST, GHOST + nj)
        self.wall_cells = self.cells._replace(k1=GHOST + 1)
        self.faces = self.cells._replace(i1=GHOST + ni + 1)  # each cell's low faces, and the outlet

    def field(self, value: float = 0.0) -> Array:
        return self.face_field(value)[0]

    def vector(self) -> tuple[Array, Array, Array]:
        return self.field(), self.field(), self.field()

    def face_field(self, value: float = 0.0) -> tuple[Array, Array, Array, Array]:
        """A field, and views of it that read one cell further along, across and up."""
        ni, nk, nj = self.padded
        size = ni * nk * nj
        # Large arrays all start on a page boundary, where a kernel's many streams would compete for one cache set.
        start = 16 * (7 * next(_allocations) % 64)
        memory = np.full(start + size + nk * nj, value, self.dtype)[start:]
        own, along, across, up = (memory[n : n + size].reshape(self.padded) for n in (0, nk * nj, 1, nj))
        return own, along, across, up

    def interior(self, field: Array) -> Array:
        """A view of the cells, in the grid's order (along, across, level)."""
        return field[GHOST:-GHOST, GHOST:-GHOST, GHOST:-GHOST].transpose(0, 2, 1)

    def refresh(self, *fields: Array, copy: Edge = Edge.NONE) -> None:
        """Bring ghost layers up to date. Edges in `copy` get a zero gradient; the others keep their values."""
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
