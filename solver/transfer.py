"""Carrying fields and matrices between a level of multigrid and the next coarser one."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..common.arrays import Array
from ..mesh.grid import midpoints
from ..mesh.metrics import GHOST
from .block import Block
from .jit import boxwise, inline
from .stencils import Matrix, neighbour_exchange
from .threads import Box, in_slabs


class Merge(NamedTuple):
    """How the cells of one axis merge, singly or in pairs, in padded indices."""

    first: Array  # for each coarse cell, its first fine cell
    last: Array
    parent: Array  # for each fine cell, its coarse cell
    shrink: Array  # for each coarse face, the distance between its fine cells over that between its coarse cells


class Transfer:
    def __init__(
        self, fine: Block, coarse: Block, along: Array, across: Array, keep_along: Array, keep_across: Array
    ) -> None:
        self.fine, self.coarse = fine, coarse
        self.merges = _merge(along, keep_along, fine), _merge(across, keep_across, fine)

    def add_up(self, fine: Array, coarse: Array) -> None:
        self._launch(_add_up, self.coarse.cells, fine, coarse)

    def restrict_residual(self, a: Matrix, b: Array, x: Array, coarse: Array) -> None:
        self._launch(_restrict_residual, self.coarse.cells, a, b, x, coarse)

    def prolong(self, coarse: Array, fine: Array, *, keep: bool) -> None:
        """Give each fine cell its coarse cell's value: in addition to its own if `keep`."""
        self._launch(_prolong, self.fine.cells, coarse, fine, keep)
        self.fine.refresh(fine)

    def coarsen(self, fine: Matrix, coarse: Matrix) -> None:
        """A coarse face links as its fine faces do side by side. Their diffusion weakens with the longer distance."""
        self.add_up(fine.own, coarse.own)
        self.add_up(fine.low[2], coarse.low[2])
        self.add_up(fine.high[2], coarse.high[2])
        for d, kernel in enumerate((_links_along, _links_across)):
            self._launch(kernel, self.coarse.cells, fine.low[d], fine.high[d], False, coarse.low[d])
            self._launch(kernel, self.coarse.cells, fine.high[d], fine.low[d], True, coarse.high[d])

    def coarsen_symmetric(self, fine: Matrix, coarse: Matrix) -> None:
        self.add_up(fine.low[2], coarse.low[2])
        for d, kernel in enumerate((_links_along, _links_across)):
            self._launch(kernel, self.coarse.faces, fine.low[d], fine.high[d], False, coarse.low[d])
        self.coarse.refresh(*coarse.low)

    def _launch(self, kernel: Callable[..., None], box: Box, *args: object) -> None:
        def with_scratch_row(slab: Box) -> None:
            kernel(slab, np.zeros(self.fine.padded[2], self.fine.dtype), *self.merges, *args)

        in_slabs(with_scratch_row, box)


def _merge(nodes: Array, keep: Array, block: Block) -> Merge:
    def gaps(nodes: Array) -> Array:
        return np.diff([nodes[0], *midpoints(nodes), nodes[-1]])

    def padded(indices: Array) -> Array:
        return np.pad(indices + GHOST, (GHOST, 0)).astype(np.uint32)

    return Merge(
        first=padded(keep),
        last=padded(np.append(keep[1:] - 1, keep[-1])),
        parent=padded(np.repeat(np.arange(len(keep) - 1), np.diff(keep))),
        shrink=np.pad(gaps(nodes)[keep] / gaps(nodes[keep]), (GHOST, 0)).astype(block.dtype),
    )


@inline
def _merge_row(box: Box, row: Array, across: Merge, coarse: Array) -> None:
    for j in range(np.uintp(box.j0), np.uintp(box.j1)):
        first, last = across.first[j], across.last[j]
        coarse[j] = row[first] + (1.0 if last > first else 0.0) * row[last]


@inline
def _link(link: float, opposite: float, shrink: float) -> float:
    """What a face's two links share is its diffusion; the rest is convection."""
    return link - (1.0 - shrink) * (link if link < opposite else opposite)


@boxwise
def _add_up(box: Box, row: Array, along: Merge, across: Merge, fine: Array, coarse: Array) -> None:
    for i in range(box.i0, box.i1):
        first, last = along.first[i], along.last[i]
        second = 1.0 if last > first else 0.0
        for k in range(box.k0, box.k1):
            for j in range(len(row)):
                row[j] = fine[first, k, j] + second * fine[last, k, j]
            _merge_row(box, row, across, coarse[i, k])


@boxwise
def _links_along(
    box: Box, row: Array, along: Merge, across: Merge, link: Array, opposite: Array, high: bool, coarse: Array
) -> None:
    for i in range(box.i0, box.i1):
        plane = along.last[i] if high else along.first[i]
        beyond, shrink = plane + (1 if high else -1), along.shrink[i + high]
        for k in range(box.k0, box.k1):
            for j in range(len(row)):
                row[j] = _link(link[plane, k, j], opposite[beyond, k, j], shrink)
            _merge_row(box, row, across, coarse[i, k])


@boxwise
def _links_across(
    box: Box, row: Array, along: Merge, across: Merge, link: Array, opposite: Array, high: bool, coarse: Array
) -> None:
    for i in range(box.i0, box.i1):
        first, last = along.first[i], along.last[i]
        second = 1.0 if last > first else 0.0
        for k in range(box.k0, box.k1):
            for j in range(np.uintp(box.j0), np.uintp(box.j1)):
                cell = across.last[j] if high else across.first[j]
                beyond = np.uintp(cell + (1 if high else -1))
                coarse[i, k, j] = _link(
                    link[first, k, cell] + second * link[last, k, cell],
                    opposite[first, k, beyond] + second * opposite[last, k, beyond],
                    across.shrink[j + np.uintp(high)],
                )


@boxwise
def _restrict_residual(
    box: Box, row: Array, along: Merge, across: Merge, a: Matrix, b: Array, x: Array, coarse: Array
) -> None:
    """Sum b - a x over each coarse cell, for a matrix whose `own` is zero."""
    for i in range(box.i0, box.i1):
        for k in range(box.k0, box.k1):
            row[:] = 0.0
            for plane in range(along.first[i], along.last[i] + 1):
                for j in range(GHOST, len(row) - GHOST):
                    c = np.uintp(plane), np.uintp(k), np.uintp(j)
                    row[c[2]] += b[c] + neighbour_exchange(a, x, c)
            _merge_row(box, row, across, coarse[i, k])


@boxwise
def _prolong(box: Box, row: Array, along: Merge, across: Merge, coarse: Array, fine: Array, keep: bool) -> None:
    for i in range(box.i0, box.i1):
        for k in range(box.k0, box.k1):
            parents, cells = coarse[along.parent[i], k], fine[i, k]
            for j in range(np.uintp(box.j0), np.uintp(box.j1)):
                cells[j] = parents[across.parent[j]] + (cells[j] if keep else 0.0)
