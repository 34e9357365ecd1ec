"""Vertical line relaxation: Gauss-Seidel along the wind, Jacobi across it, exact in each column.

A wind that has veered crosses the grid. Jacobi would carry a change only one cell that way, and QUICK is unstable in
such explicit steps. So each plane's changes are then handed on across the grid, with the flux.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...mesh.metrics import X, Y, Z
from ..kernels.block import Block
from ..kernels.jit import boxwise, inline, stage
from ..kernels.scratch import PerThread
from ..kernels.stencils import Cell, Fields, Matrix, Reach, ahead, behind, links, plane, positive, widened
from ..kernels.threads import Box, in_slabs
from .transfer import Between, Coarse, nothing_inherited, spread


class Elimination(NamedTuple):
    """The Thomas algorithm on a plane's columns at once, in a form that adds only positive terms."""

    follow: Array  # x = partial + follow x_above
    leak: Array  # 1 - follow, without the cancellation
    partial: Fields


class Relay(NamedTuple):
    """A plane's changes on their way across the grid. Each cell takes a share of the change at a gap to either side."""

    from_right: Array
    from_left: Array
    change: Fields


class Scratch(NamedTuple):
    guess: Fields  # on the plane that is being relaxed and its two neighbours
    inherited: Fields  # on the two nearest planes of the coarse level
    columns: Elimination
    relays: tuple[Relay, Relay]  # each is written from the other


class LineSmoother:
    def __init__(self, block: Block, components: int) -> None:
        def planes(count: int) -> Fields:
            return tuple(block.scratch_planes(count) for _ in range(components))

        def relay() -> Relay:
            return Relay(block.scratch_planes(1), block.scratch_planes(1), planes(1))

        def scratch() -> Scratch:
            columns = Elimination(follow=block.scratch_planes(1), leak=block.scratch_planes(1, 1.0), partial=planes(1))
            return Scratch(guess=planes(4), inherited=planes(2), columns=columns, relays=(relay(), relay()))

        self.block = block
        self.nothing = nothing_inherited(block, components)
        self.scratch = PerThread(scratch)

    def sweep(
        self,
        a: Matrix,
        b: Fields,
        x: Fields,
        *,
        start: Array | None = None,
        coarse: Coarse | None = None,
        downwind: bool = True,
        damping: float = 0.0,
        crossflow: Array | None = None,
    ) -> None:
        """Set each x to a better solution of a x = b than the guess, `start` plus `coarse`. Either may be left out.

        `damping` holds back the Jacobi part, as a multigrid smoother must. Beyond its slab, a thread or a rank
        sees the guess. `crossflow` is the flux across the grid, if the wind has veered.
        """
        inherited = coarse or self.nothing
        damping = self.block.real(damping)

        def sweep(slab: Box) -> None:
            _sweep(slab, self.block.reach, a, b, start, inherited, downwind, damping, crossflow, self.scratch.mine, x)

        in_slabs(sweep, self.block.cells)


@inline
def _value(field: Array | None, c: Cell) -> float:
    if field is None:
        return 0.0
    return field[c]


@stage
def _guess(c: Cell, start: Array | None, along: Between, inherited: Array, guess: Array) -> None:
    before = (np.uintp(along.before[c[0]]), c[1], c[2])
    low = inherited[before]
    high = inherited[ahead(before, X)]
    guess[c] = _value(start, c) + low + along.share[c[0]] * (high - low)


@stage
def _eliminate(c: Cell, a: Matrix, b: Fields, guess: Fields, damping: float, e: Elimination) -> None:
    back, front = links(a, c, X)
    right, left = links(a, c, Y)
    down, up = links(a, c, Z)
    held = damping * (right + left)
    below = behind(c, Z)
    rest = _value(a.own, c) + back + front + right + left + held + down * e.leak[below]
    inverse = 1.0 / (rest + up + 1e-30)  # the columns that only fill up a vector have no links
    e.leak[c] = rest * inverse
    e.follow[c] = up * inverse
    for n in range(len(b)):
        x = guess[n]
        beside = back * x[behind(c, X)] + front * x[ahead(c, X)] + right * x[behind(c, Y)] + left * x[ahead(c, Y)]
        e.partial[n][c] = (b[n][c] + beside + held * x[c] + down * e.partial[n][below]) * inverse


@stage
def _substitute(c: Cell, follow: Array, partial: Array, guess: Array, x: Array) -> None:
    """`partial` is left with the change."""
    new = partial[c] + follow[c] * guess[ahead(c, Z)]
    partial[c] = new - guess[c]
    x[c] = guess[c] = new


@stage
def _begin_relay(c: Cell, a: Matrix, crossflow: Array, change: Fields, relay: Relay) -> None:
    """Each share is over the whole diagonal. Without the vertical links, it would overshoot on steep faces."""
    back, front = links(a, c, X)
    right, left = links(a, c, Y)
    down, up = links(a, c, Z)
    inverse = 1.0 / (a.own[c] + back + front + right + left + down + up + 1e-30)
    relay.from_right[c] = positive(crossflow[c]) * inverse
    relay.from_left[c] = positive(-crossflow[ahead(c, Y)]) * inverse
    for n in range(len(change)):
        relay.change[n][c] = change[n][c]


@stage
def _relay(c: Cell, gap: int, old: Relay, new: Relay) -> None:
    """A gap may reach past the end of a row, but no share does: the ghosts' are zero."""
    right = c[0], c[1], c[2] - np.uintp(gap)
    left = c[0], c[1], c[2] + np.uintp(gap)
    new.from_right[c] = old.from_right[c] * old.from_right[right]
    new.from_left[c] = old.from_left[c] * old.from_left[left]
    for n in range(len(old.change)):
        change = old.change[n]
        new.change[n][c] = change[c] + old.from_right[c] * change[right] + old.from_left[c] * change[left]


@stage
def _end_relay(c: Cell, first: Array, last: Array, guess: Array, x: Array) -> None:
    x[c] = guess[c] = guess[c] + last[c] - first[c]


@inline
def _hand_on(
    cells: Box,
    a: Matrix,
    crossflow: Array | None,
    change: Fields,
    relays: tuple[Relay, Relay],
    guess: Fields,
    x: Fields,
) -> None:
    """Hand on a change by recursive doubling, which vectorises. It carries a change fifteen cells."""
    if crossflow is None:
        return
    one, other = relays
    _begin_relay(cells, a, crossflow, change, one)
    for gap in 1, 4:
        _relay(cells, gap, one, other)
        _relay(cells, 2 * gap, other, one)
    for n in range(len(x)):
        _end_relay(cells, change[n], one.change[n], guess[n], x[n])


@boxwise
def _sweep(
    box: Box,
    reach: Reach,
    a: Matrix,
    b: Fields,
    start: Array | None,
    coarse: Coarse,
    downwind: bool,
    damping: float,
    crossflow: Array | None,
    scratch: Scratch,
    x: Fields,
) -> None:
    """The light stages take one component at a time. With all at once they would not vectorise."""
    guess, inherited, columns, relays = scratch
    first, step = (box.i0 - 1, 1) if downwind else (box.i1, -1)
    downwards = Box(box.i0, box.i1, box.k1 - 1, box.k0 - 1, box.j0, box.j1)
    held = np.intp(-2)  # the first of the two coarse planes that are in the scratch planes
    for count in range(box.i1 - box.i0 + 2):
        i = first + count * step
        before = np.intp(coarse.along.before[i])
        for n in range(len(x)):
            for wanted in range(before, before + 2):
                if not held <= wanted <= held + 1:
                    cells = widened(plane(box, wanted), reach)
                    spread(cells, coarse.fields[n], coarse.across, coarse.levels, inherited[n])
            _guess(widened(plane(box, i), reach), start, coarse.along, inherited[n], guess[n])
        held = before
        if count >= 2:
            _eliminate(plane(box, i - step), a, b, guess, damping, columns)
            for n in range(len(x)):
                _substitute(plane(downwards, i - step), columns.follow, columns.partial[n], guess[n], x[n])
            _hand_on(plane(box, i - step), a, crossflow, columns.partial, relays, guess, x)
