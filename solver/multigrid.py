"""Multigrid for the pressure's seven-point matrix: it coarsens the plan alone and smooths by whole columns."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..common.arrays import Array
from ..mesh.coarsening import coarser_plans
from ..mesh.grid import midpoints
from ..mesh.metrics import GHOST
from .block import Block
from .jit import boxwise, inline
from .lines import sweep
from .stencils import Matrix, neighbour_exchange
from .threads import Box, in_slabs

JACOBI_DAMPING = 0.3


class Merge(NamedTuple):
    """How the cells of one axis merge into those of the next level, in padded indices."""

    first: Array  # for each coarse cell, its first fine cell
    parent: Array  # for each fine cell, its coarse cell
    shrink: Array  # for each coarse face, the distance between its fine cells over that between its coarse cells


class Level:
    def __init__(self, block: Block) -> None:
        self.block = block
        faces = [block.face_field() for _ in range(3)]
        self.matrix = Matrix(
            own=block.field(),
            low=(faces[0][0], faces[1][0], faces[2][0]),
            high=(faces[0][1], faces[1][2], faces[2][3]),  # symmetric: the next cell's low face
        )
        self.source = block.field()
        self.solution = block.field()


class Multigrid:
    """Fill `finest.matrix.low` and call `coarsen`; then each `cycle` turns `finest.source` into `finest.solution`."""

    def __init__(self, block: Block, along: Array, across: Array) -> None:
        self.finest = Level(block)
        self.levels = [self.finest]
        self.merges: list[tuple[Merge, Merge]] = []
        nk = block.cells.k1 - block.cells.k0
        for keep_along, keep_across in coarser_plans(along, across):
            self.merges.append((_merge(along, keep_along, block), _merge(across, keep_across, block)))
            along, across = along[keep_along], across[keep_across]
            self.levels.append(Level(Block(len(along) - 1, len(across) - 1, nk, block.dtype)))

    def coarsen(self) -> None:
        for fine, coarse, merges in zip(self.levels, self.levels[1:], self.merges, strict=False):
            in_slabs(_with_row, coarse.block.faces, _coarsen, fine, fine.matrix.low, coarse.matrix.low, *merges)
            coarse.block.refresh(*coarse.matrix.low)

    def cycle(self, depth: int = 0) -> None:
        """One V-cycle from a zero guess. The last level is a single column, which one sweep solves."""
        level = self.levels[depth]
        system = level.block, level.matrix, (level.source,), (level.solution,)
        level.solution.fill(0)
        sweep(*system, downwind=True, damping=JACOBI_DAMPING)
        if depth == len(self.merges):
            return
        coarse, merges = self.levels[depth + 1], self.merges[depth]
        residual = level.matrix, level.source, level.solution
        in_slabs(_with_row, coarse.block.cells, _restrict, level, *residual, coarse.source, *merges)
        self.cycle(depth + 1)
        in_slabs(_prolong, level.block.cells, coarse.solution, level.solution, *merges)
        level.block.refresh(level.solution)
        sweep(*system, downwind=False, damping=JACOBI_DAMPING)


def _merge(nodes: Array, keep: Array, block: Block) -> Merge:
    def gaps(nodes: Array) -> Array:
        return np.diff([nodes[0], *midpoints(nodes), nodes[-1]])

    parent = np.repeat(np.arange(len(keep) - 1), np.diff(keep))
    return Merge(
        first=np.pad(np.append(keep, keep[-1] + 1) + GHOST, (GHOST, 0)).astype(np.uint32),
        parent=np.pad(parent + GHOST, (GHOST, 0)).astype(np.uint32),
        shrink=np.pad(gaps(nodes)[keep] / gaps(nodes[keep]), (GHOST, 0)).astype(block.dtype),
    )


def _with_row(box: Box, kernel: Callable[..., None], fine: Level, *args: object) -> None:
    """Run a kernel with a scratch row of its own."""
    kernel(box, np.zeros(fine.block.padded[2], fine.block.dtype), *args)


@inline
def _merged(row: Array, across: Merge, j: int) -> float:
    """The sum of the one or two entries of a fine row that make up coarse cell j."""
    first, last = across.first[np.uintp(j)], np.uintp(across.first[np.uintp(j + 1)] - 1)
    return row[first] + (row[last] if last > first else 0.0)


@inline
def _add_rows(row: Array, field: Array, along: Merge, i: int, k: int) -> None:
    first, last = along.first[i], along.first[i + 1] - 1
    second = 1.0 if last > first else 0.0
    for j in range(len(row)):
        row[j] = field[first, k, j] + second * field[last, k, j]


@boxwise
def _coarsen(
    box: Box, row: Array, fine: tuple[Array, ...], coarse: tuple[Array, ...], along: Merge, across: Merge
) -> None:
    """A coarse face conducts as its fine faces do side by side, over the longer distance between coarse cells."""
    for i in range(box.i0, box.i1):
        for k in range(box.k0, box.k1):
            for j in range(box.j0, box.j1):
                coarse[0][i, k, np.uintp(j)] = along.shrink[i] * _merged(fine[0][along.first[i], k], across, j)
            _add_rows(row, fine[1], along, i, k)
            for j in range(box.j0, box.j1):
                coarse[1][i, k, np.uintp(j)] = across.shrink[np.uintp(j)] * row[across.first[np.uintp(j)]]
            _add_rows(row, fine[2], along, i, k)
            for j in range(box.j0, box.j1):
                coarse[2][i, k, np.uintp(j)] = _merged(row, across, j)


@boxwise
def _restrict(box: Box, row: Array, a: Matrix, b: Array, x: Array, coarse: Array, along: Merge, across: Merge) -> None:
    """Sum the fine residual b - a x over each coarse cell."""
    for i in range(box.i0, box.i1):
        for k in range(box.k0, box.k1):
            row[:] = 0.0
            for plane in range(along.first[i], along.first[i + 1]):
                for j in range(GHOST, len(row) - GHOST):
                    c = np.uintp(plane), np.uintp(k), np.uintp(j)
                    row[c[2]] += b[c] + neighbour_exchange(a, x, c)
            for j in range(box.j0, box.j1):
                coarse[i, k, np.uintp(j)] = _merged(row, across, j)


@boxwise
def _prolong(box: Box, coarse: Array, fine: Array, along: Merge, across: Merge) -> None:
    for i in range(box.i0, box.i1):
        for k in range(box.k0, box.k1):
            parents = coarse[along.parent[i], k]
            for j in range(box.j0, box.j1):
                fine[i, k, np.uintp(j)] += parents[across.parent[np.uintp(j)]]
