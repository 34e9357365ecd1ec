"""Carrying fields and matrices between a level of multigrid and the next coarser one."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...mesh.coarsening import Axes
from ...mesh.decomposition import GHOST, Span
from ...mesh.grid import midpoints
from ..kernels.block import Block
from ..kernels.jit import boxwise, stage
from ..kernels.scratch import PerThread
from ..kernels.stencils import Cell, Fields, Vector
from ..kernels.threads import Box, in_slabs

END, WEIGHTLESS = np.arange(2, dtype=np.uint32)  # two ghosts in a flattened plane


class Rule(Enum):
    """How the fine entries along an axis make a coarse one."""

    SUM = auto()  # side by side: the contents of cells, and what passes through faces that lie along the axis
    FIRST = auto()  # the flux through a face across the axis, which the coarse cell shares with its first fine cell
    WEAKENED = auto()  # the conductance of that face, which falls as the distance between the cells grows


class Merge(NamedTuple):
    """Which fine cells make each coarse one, in padded indices. Those within a plane are flattened."""

    planes: Array  # each coarse plane's first fine plane
    row: int  # the length of a fine one
    folds: Array  # the fine levels that join the one below, from the top down
    picks: Array  # each coarse cell's first fine cell, and then END


class Weights(NamedTuple):
    """The weights of a coarse cell's first fine cell, and of the next one."""

    along: Array  # [first or next, first fine plane]
    in_plane: Array  # [first or next across the wind, first fine cell in the flattened plane]


class Between(NamedTuple):
    """Where each fine cell lies along an axis: past the centre of a coarse cell, by a share of the way to the next."""

    before: Array
    share: Array


class Coarse(NamedTuple):
    """Fields on a coarser level, to be interpolated on the plan. In a column each fine cell takes its parent's value.

    Steps from parent to parent would leave a residual that grows with each level, and unsettle the finest grids.
    """

    fields: Fields
    along: Between
    across: Between
    levels: Array


class Transfer:
    """Where the fine level is cut and the coarse one is not, each rank merges its own cells and all add them up."""

    def __init__(self, fine: Block, coarse: Block, nodes: Axes, kept: Axes) -> None:
        self.fine = fine
        self.coarse = coarse
        self._gathers = fine.part.cuts.counts != coarse.part.cuts.counts
        axes = zip(nodes, kept, _spans(fine), _spans(coarse), _padded(fine), strict=True)
        along, across, up = [_Axis(*axis) for axis in axes]
        self.between = [
            axis.between(count, fine) for axis, count in zip((along, across, up), _padded(coarse), strict=True)
        ]
        self._at_parents = [Between(axis.parents, np.zeros(axis.padded, fine.dtype)) for axis in (along, across)]
        self._parent_levels = up.parents
        self._box = fine.cells.planes(int(along.mine.start), int(along.mine.stop))  # coarse planes, with fine work
        self._pairs = PerThread(lambda: np.zeros(fine.padded[1] * fine.padded[2], fine.dtype))

        picks = np.full(coarse.padded[1:], WEIGHTLESS)
        picks[up.mine, across.mine] = up.first[:, None] * fine.padded[2] + across.first[: across.count]
        folds = np.setdiff1d(np.arange(GHOST, up.first[-1]), up.first)[::-1]
        planes = np.pad(along.first, (along.mine.start, 0))
        self._merge = Merge(planes, fine.padded[2], folds.copy(), np.append(picks, END))

        def weights(along_rule: Rule, across_rule: Rule, up_rule: Rule) -> Weights:
            # Levels merge in any number, by folding, so each carries its own weight.
            levels = up.inside() if up_rule is Rule.SUM else up.weights(up_rule)[0]
            in_plane = levels[:, None] * across.weights(across_rule)[:, None, :]
            return Weights(along.weights(along_rule).astype(fine.dtype), in_plane.reshape(2, -1).astype(fine.dtype))

        def faces(rule: Rule) -> list[Weights]:
            return [
                weights(rule, Rule.SUM, Rule.SUM),
                weights(Rule.SUM, rule, Rule.SUM),
                weights(Rule.SUM, Rule.SUM, rule),
            ]

        self._cells = weights(Rule.SUM, Rule.SUM, Rule.SUM)
        self._fluxes = faces(Rule.FIRST)
        self._conductances = faces(Rule.WEAKENED)

    def add_up(self, fine: Fields, coarse: Fields) -> None:
        self._restrict(fine, coarse, [self._cells] * len(fine))

    def merge_fluxes(self, fine: Vector, coarse: Vector) -> None:
        self._restrict(fine, coarse, self._fluxes)

    def merge_conductances(self, fine: Vector, coarse: Vector) -> None:
        self._restrict(fine, coarse, self._conductances)

    def inherit(self, fields: Fields, *, smooth: bool = True) -> Coarse:
        """Unless `smooth`, each fine cell takes its parent's value."""
        self.coarse.refresh(*fields)
        along, across = self.between[:2] if smooth else self._at_parents
        return Coarse(fields, along, across, self._parent_levels)

    def _restrict(self, fine: Fields, coarse: Fields, weights: list[Weights]) -> None:
        def launch(slab: Box) -> None:
            pairs = self._pairs.mine
            for fine_field, coarse_field, its_weights in zip(fine, coarse, weights, strict=True):
                _restrict(slab, self._merge, its_weights, _flat(fine_field), pairs, _flat(coarse_field))

        if self._gathers:
            for field in coarse:
                field.fill(0)
        in_slabs(launch, self._box)
        if self._gathers:
            self.coarse.assign(coarse, self.coarse.comm.sum(coarse))


def nothing_inherited(block: Block, components: int) -> Coarse:
    along, across, up = (Between(np.zeros(count, np.uint32), np.zeros(count, block.dtype)) for count in _padded(block))
    return Coarse((np.zeros((2, 1, 2), block.dtype),) * components, along, across, up.before)


def _flat(field: Array) -> Array:
    return field.reshape(len(field), -1)


def _padded(block: Block) -> tuple[int, int, int]:
    """In the order of the axes."""
    return block.padded[0], block.padded[2], block.padded[1]


def _spans(block: Block) -> tuple[Span, Span, Span]:
    return block.part.along, block.part.across, Span(0, block.padded[1] - 2 * GHOST, None, None)


class _Axis:
    """How one axis of a fine block maps to the coarse block's. `keep` are the nodes that the coarse grid keeps."""

    def __init__(self, nodes: Array, keep: Array, fine: Span, coarse: Span, padded: int) -> None:
        def gaps(nodes: Array) -> Array:
            return np.diff([nodes[0], *midpoints(nodes), nodes[-1]])

        start, stop = keep.searchsorted([fine.start, fine.stop])
        self.padded = padded
        self.weakening = (gaps(nodes)[keep] / gaps(nodes[keep]))[start : stop + 1]
        # The first fine cell of each coarse one, and of the ghost that holds the last face.
        self.first = (keep[start : stop + 1] - fine.start + GHOST).astype(np.uint32)
        self.count = len(self.first) - (stop < coarse.stop)  # in a gathered level, the next rank gives that face
        self.mine = slice(GHOST + start - coarse.start, GHOST + start - coarse.start + self.count)
        self.parents = (self.first.searchsorted(np.arange(padded), "right") + self.mine.start - 1).astype(np.uint32)

        # Fine cells' centres, counted in coarse ones. The domain's ghosts lie on the coarse ghosts.
        places = np.interp(midpoints(nodes), midpoints(nodes[keep]), np.arange(len(keep) - 1))
        places = np.pad(places, (GHOST, padded), constant_values=(-1, len(keep) - 1))
        self._places = places[fine.start : fine.start + padded] - coarse.start + GHOST

    def between(self, coarse_padded: int, fine: Block) -> Between:
        before = np.clip(np.floor(self._places), 0, coarse_padded - 2)
        return Between(before.astype(np.uint32), np.clip(self._places - before, 0, 1).astype(fine.dtype))

    def inside(self) -> Array:
        return (np.arange(self.padded) >= GHOST) & (np.arange(self.padded) < self.first[-1])

    def weights(self, rule: Rule) -> Array:
        table = np.zeros((2, self.padded))
        if rule is Rule.SUM:
            table[0, self.first[:-1]] = 1
            table[1, self.first[:-1]] = np.diff(self.first) - 1
        else:
            table[0, self.first] = 1 if rule is Rule.FIRST else self.weakening
        return table


@boxwise
def _restrict(box: Box, merge: Merge, weights: Weights, fine: Array, pairs: Array, coarse: Array) -> None:
    """Restrict on flattened planes.

    Every fine cell is merged with the next, which vectorises; then the wanted are picked.
    """
    own = weights.in_plane[0]
    next_ = weights.in_plane[1]
    for i in range(box.i0, box.i1):
        first = merge.planes[i]
        a = weights.along[0, first]
        b = weights.along[1, first]
        one = fine[first]
        two = fine[first + 1 if b else first]
        out = coarse[i]
        for n in range(len(pairs) - 1):
            here = np.uintp(n)
            there = np.uintp(n + 1)
            pairs[here] = own[here] * (a * one[here] + b * two[here]) + next_[here] * (a * one[there] + b * two[there])
        for k in merge.folds:
            below = pairs[(k - 1) * merge.row :]
            above = pairs[k * merge.row :]
            for j in range(merge.row):
                below[j] += above[j]
        cell = np.uintp(0)
        while merge.picks[cell] != END:  # a counted loop would become a vector gather, which is slower
            out[cell] = pairs[merge.picks[cell]]
            cell += np.uintp(1)


@stage
def spread(c: Cell, coarse: Array, across: Between, levels: Array, fine: Array) -> None:
    """Interpolate a coarse plane across the wind."""
    level = levels[c[1]]
    before = np.uintp(across.before[c[2]])
    low = coarse[c[0], level, before]
    high = coarse[c[0], level, before + np.uintp(1)]
    fine[c] = low + across.share[c[2]] * (high - low)
