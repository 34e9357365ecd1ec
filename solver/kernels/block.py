"""The part of the grid that this rank holds: its fields, their ghost layers, and sums over the whole domain."""

from collections.abc import Iterable, Sequence
from functools import cache
from math import prod
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ...arrays import Array
from ...mesh.decomposition import GHOST, Part, Span
from ...mesh.grid import Side
from ...parallel.communicator import SERIAL, Communicator
from .scratch import ScratchPlanes
from .threads import Box, in_slabs

ARENA = 32 * 2**20  # bytes, at least; glibc would keep a smaller array's memory when it is freed
CACHE_LINE = 64  # bytes
PAGE = 1024  # values
STAGGER = 7 * 16  # values


class Block:
    """Fields are indexed [along, level, across]: columns are solved side by side in vector lanes across the wind.

    Rows are filled up to a multiple of `lanes` with columns that are linked to nothing.
    """

    def __init__(
        self,
        part: Part,
        levels: int,
        dtype: DTypeLike,
        comm: Communicator = SERIAL,
        lanes: int = 1,
        open_sides: Side = Side.NONE,
    ) -> None:
        self.part = part
        self.comm = comm
        self.dtype = np.dtype(dtype)
        self._arena = np.empty(0, dtype)

        planes = len(part.along)
        columns = len(part.across)
        row = _rounded_up(columns, lanes)
        self.padded = planes + 2 * GHOST, levels + 2 * GHOST, row + 2 * GHOST
        self.whole = Box(0, self.padded[0], 0, self.padded[1], 0, self.padded[2])
        self.cells = Box(GHOST, GHOST + planes, GHOST, GHOST + levels, GHOST, GHOST + row)
        self.wall_cells = self.cells._replace(k1=GHOST + 1)

        # A row, with the nearest ghost at each end where another rank or an open side lies. A slip wall needs none.
        beyond_right = part.across.before is not None or Side.RIGHT in open_sides
        beyond_left = part.across.after is not None or Side.LEFT in open_sides
        self.reach = GHOST - beyond_right, GHOST + max(row, columns + beyond_left)
        self.faces = self.cells._replace(i1=GHOST + planes + 1, k1=GHOST + levels + 1, j1=self.reach[1])

    def cells_from(self, plane: int) -> Box:
        """Those in that plane of the whole grid, and downwind of it."""
        return self.cells._replace(i0=int(np.clip(GHOST + plane - self.part.along.start, self.cells.i0, self.cells.i1)))

    def real(self, value: Any) -> Any:
        """A scalar in the fields' precision, as a kernel needs it."""
        return self.dtype.type(value)

    def field(self, value: ArrayLike = 0.0) -> Array:
        field = self._allocate(prod(self.padded)).reshape(self.padded)
        self.assign([field], [value])
        return field

    def half_field(self) -> Array:
        """Return a field of zeros in two bytes each; see bfloat16.py."""
        size = prod(self.padded)
        memory = self._allocate(2 * size // self.dtype.itemsize + 1)
        field = memory.view(np.uint16)[:size].reshape(self.padded)
        self.assign([field], [np.uint16(0)])
        return field

    def vector(self) -> tuple[Array, Array, Array]:
        return self.field(), self.field(), self.field()

    def scratch_planes(self, count: int, value: float = 0.0) -> Array:
        """They pass for a field, in kernels. Each row's first cell starts a cache line."""
        line = CACHE_LINE // self.dtype.itemsize
        shape = count, self.padded[1], _rounded_up(self.padded[2], line)
        memory = np.full(prod(shape) + line, value, self.dtype)
        start = (-memory.ctypes.data // self.dtype.itemsize - GHOST) % line
        return cast(Array, ScratchPlanes(memory[start : start + prod(shape)].reshape(shape)))

    def scratch_vector(self, count: int) -> tuple[Array, Array, Array]:
        return self.scratch_planes(count), self.scratch_planes(count), self.scratch_planes(count)

    def interior(self, field: Array) -> Array:
        """A view of the cells, in the grid's order (along, across, level)."""
        return field[GHOST:-GHOST, GHOST:-GHOST, GHOST:-GHOST].transpose(0, 2, 1)

    def assign(self, fields: Iterable[Array], values: Iterable[ArrayLike]) -> None:
        """field[:] = value for each pair, on all threads."""
        whole_values = [np.broadcast_to(value, self.padded) for value in values]
        pairs = list(zip(fields, whole_values, strict=True))

        def copy(slab: Box) -> None:
            for field, value in pairs:
                field[slab.i0 : slab.i1] = value[slab.i0 : slab.i1]

        in_slabs(copy, self.whole)

    def refresh(self, *fields: Array, free: Side | Sequence[Side] = Side.NONE, layers: int = 1) -> None:
        """Bring ghosts up to date: `layers` of them from the neighbouring ranks, corners included.

        On the domain's `free` sides, for all the fields or for each, a ghost takes the value of the cell beside it. On
        the other sides it keeps its own.
        """
        if free is not Side.NONE:
            free_sides = [free] * len(fields) if isinstance(free, Side) else free
            for field, sides in zip(fields, free_sides, strict=True):
                for ghosts, cells in self.boundary_layers(sides):
                    field[ghosts] = field[cells]
        if self.comm.size > 1:
            self._exchange([field.T for field in fields], self.part.across, layers)
            self._exchange(fields, self.part.along, layers)

    def boundary_layers(self, sides: Side) -> list[tuple[Any, Any]]:
        """For each of those sides that the block touches, the indices of its ghosts and of the cells beside them."""
        return _boundary_layers(self.part.along, self.part.across, sides)

    def sum(self, local: ArrayLike) -> Array:
        """The sum of each entry over all blocks."""
        return self.comm.sum(np.asarray(local, float))

    def max(self, local: float) -> float:
        """The largest value over all blocks."""
        return float(self.comm.max(float(local)))

    def _exchange(self, fields: Sequence[Array], span: Span, layers: int) -> None:
        """Swap ghosts with the ranks at the two ends of the fields' first axis."""
        end = GHOST + len(span)
        sent = {}
        ghosts = {}
        if span.before is not None:
            sent[span.before] = slice(GHOST, GHOST + layers)
            ghosts[span.before] = slice(GHOST - layers, GHOST)
        if span.after is not None:
            sent[span.after] = slice(end - layers, end)
            ghosts[span.after] = slice(end, end + layers)
        if not sent:
            return
        outgoing = {rank: np.array([field[cells] for field in fields], order="C") for rank, cells in sent.items()}
        incoming = {rank: np.empty_like(message) for rank, message in outgoing.items()}
        self.comm.exchange(outgoing, incoming)
        for rank, message in incoming.items():
            for field, values in zip(fields, message, strict=True):
                field[ghosts[rank]] = values

    def _allocate(self, size: int) -> Array:
        """Small fields are carved from one large array, which the system backs with huge pages.

        Each starts on another cache line within a page, so that a kernel's many streams do not compete for one set.
        """
        stride = _rounded_up(size, PAGE) + STAGGER
        if len(self._arena) < stride:
            fields_in_arena = ARENA // self.dtype.itemsize // stride + 1
            self._arena = np.empty(fields_in_arena * stride, self.dtype)
        memory = self._arena[:size]
        self._arena = self._arena[stride:]
        return memory


@cache
def _boundary_layers(along: Span, across: Span, sides: Side) -> list[tuple[Any, Any]]:
    last_column = GHOST + len(across) - 1
    last_plane = GHOST + len(along) - 1
    layers = {
        Side.GROUND: (np.s_[:, GHOST - 1], np.s_[:, GHOST]),
        Side.TOP: (np.s_[:, -GHOST], np.s_[:, -GHOST - 1]),
        Side.RIGHT: (np.s_[:, :, GHOST - 1], np.s_[:, :, GHOST]),
        Side.LEFT: (np.s_[:, :, last_column + 1], np.s_[:, :, last_column]),
        Side.UPWIND: (GHOST - 1, GHOST),
        Side.DOWNWIND: (last_plane + 1, last_plane),
    }
    neighbours = {
        Side.RIGHT: across.before,
        Side.LEFT: across.after,
        Side.UPWIND: along.before,
        Side.DOWNWIND: along.after,
    }
    return [indices for side, indices in layers.items() if side in sides and neighbours.get(side) is None]


def _rounded_up(count: int, multiple: int) -> int:
    return count + -count % multiple
