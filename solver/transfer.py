"""Carrying fields and matrices between a level of multigrid and the next coarser one."""

from typing import NamedTuple

import numpy as np

from ..common.arrays import Array
from ..mesh.coarsening import Axes
from ..mesh.grid import midpoints
from ..mesh.metrics import GHOST
from .block import Block
from .jit import boxwise, inline, stage
from .stencils import Cell, Fields, Vector
from .threads import Box, in_slabs

# How the fine entries along an axis make a coarse one.
SUM = 0  # side by side: the contents of cells, and what passes through faces that lie along the axis
FIRST = 1  # the flux through a face across the axis, which the coarse cell shares with its first fine cell
WEAKENED = 2  # the conductance of that face, which falls as the distance between the cells grows

Rules = tuple[tuple[int, int, int], ...]  # for each field: along, across and up


class Merge(NamedTuple):
    """How the cells of one axis merge, in padded indices."""

    first: Array  # for each coarse cell, its first fine cell
    counts: Array  # [rule, coarse cell]: how many fine entries it takes
    scales: Array  # [rule, coarse cell]: the factor on their sum
    parents: Array  # for each fine cell, its coarse cell


class Coarse(NamedTuple):
    """Fields on a coarser level, and each fine cell's parent there."""

    fields: Fields
    along: Array
    across: Array
    levels: Array


class Transfer:
    def __init__(self, fine: Block, coarse: Block, nodes: Axes, kept: Axes) -> None:
        self.fine, self.coarse = fine, coarse
        along, levels, across = fine.padded
        self.merges = (
            _merge(nodes.along, kept.along, along, fine),
            _merge(nodes.across, kept.across, across, fine),
            _merge(nodes.levels, kept.levels, levels, fine),
        )
        self.box = coarse.faces._replace(j1=GHOST + len(kept.across) - 1)

    def add_up(self, fine: Fields, coarse: Fields) -> None:
        self._restrict(fine, coarse, ((SUM, SUM, SUM),) * len(fine))

    def merge_fluxes(self, fine: Vector, coarse: Vector) -> None:
        self._restrict(fine, coarse, ((FIRST, SUM, SUM), (SUM, FIRST, SUM), (SUM, SUM, FIRST)))
        self.coarse.refresh(*coarse)

    def merge_conductances(self, fine: Vector, coarse: Vector) -> None:
        self._restrict(fine, coarse, ((WEAKENED, SUM, SUM), (SUM, WEAKENED, SUM), (SUM, SUM, WEAKENED)))
        self.coarse.refresh(*coarse)

    def inherit(self, fields: Fields) -> Coarse:
        return Coarse(fields, *(merge.parents for merge in self.merges))

    def _restrict(self, fine: Fields, coarse: Fields, rules: Rules) -> None:
        def launch(slab: Box) -> None:
            _restrict(slab, *self.merges, rules, fine, np.zeros(self.fine.padded[1:], self.fine.dtype), coarse)

        in_slabs(launch, self.box)


def nothing_inherited(block: Block, components: int) -> Coarse:
    along, levels, across = (np.zeros(count, np.uint32) for count in block.padded)
    return Coarse((np.zeros((1, 1, 1), block.dtype),) * components, along, across, levels)


def _merge(nodes: Array, keep: Array, padded: int, fine: Block) -> Merge:
    def gaps(nodes: Array) -> Array:
        return np.diff([nodes[0], *midpoints(nodes), nodes[-1]])

    def pad(values: list[Array]) -> Array:
        return np.pad(values, ((0, 0), (GHOST, 0)))

    sizes, ones = np.diff(keep, append=keep[-1]), np.ones(len(keep))
    return Merge(
        first=np.pad(keep + GHOST, (GHOST, 0)).astype(np.uint32),
        counts=pad([sizes, ones, ones]).astype(np.uint32),
        scales=pad([ones, ones, gaps(nodes)[keep] / gaps(nodes[keep])]).astype(fine.dtype),
        parents=(np.searchsorted(keep + GHOST, np.arange(padded), side="right") + GHOST - 1).astype(np.uint32),
    )


@inline
def _members(merge: Merge, rule: int, n: int) -> range:
    return range(merge.first[n], merge.first[n] + merge.counts[rule, n])


@boxwise
def _restrict(
    box: Box, along: Merge, across: Merge, up: Merge, rules: Rules, fine: Fields, rows: Array, coarse: Fields
) -> None:
    """Whole rows are summed first, which vectorises, and then the pairs across the wind."""
    for n in range(len(fine)):
        phi, out, (along_rule, across_rule, up_rule) = fine[n], coarse[n], rules[n]
        counts, scales = across.counts[across_rule], across.scales[across_rule]
        for i in range(box.i0, box.i1):
            rows[box.k0 : box.k1] = 0.0
            for plane in _members(along, along_rule, i):
                for k in range(box.k0, box.k1):
                    row, scale = rows[k], along.scales[along_rule, i] * up.scales[up_rule, k]
                    for level in _members(up, up_rule, k):
                        for j in range(GHOST, len(row) - GHOST):
                            row[np.uintp(j)] += scale * phi[plane, level, np.uintp(j)]
            for k in range(box.k0, box.k1):
                row, merged = rows[k], out[i, k]
                for j in range(np.uintp(box.j0), np.uintp(box.j1)):
                    first = across.first[j]
                    merged[j] = scales[j] * (row[first] + (1.0 if counts[j] > 1 else 0.0) * row[first + np.uintp(1)])


@stage
def spread(c: Cell, coarse: Coarse, fine: Fields) -> None:
    """Give each fine cell its parent's value."""
    parent = coarse.along[c[0]], coarse.levels[c[1]], coarse.across[c[2]]
    for n in range(len(fine)):
        fine[n][c] = coarse.fields[n][parent]
