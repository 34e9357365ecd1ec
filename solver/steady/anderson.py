"""Anderson acceleration (Anderson 1965; Walker and Ni 2011).

What is slow in SIMPLE is the breathing of separated wakes: a few modes that decay gently, or not at all. Of the last
few states, the combination whose velocity was changing least cancels them.

Least change can also be a trap. A wake that is on its way to another shape may pass a place where it changes slowly
without being steady, and the combinations would hold it there for ever. So one that would more than undo the last
change is not made, and when they stop gaining, they take a rest. A rest lets an unstable wake
loose, so the longer they have gained, the longer it is put off.
"""

import numpy as np

from ...arrays import Array
from ..flow import TURBULENCE, VELOCITY, Flow
from ..kernels.bfloat16 import packed, unpacked
from ..kernels.jit import cellwise
from ..kernels.stencils import Cell, Fields, greatest, least

DEPTH = 6  # states remembered
REGULARISATION = 1e-3
LARGEST_FACTOR = 2.0  # by which a combination may change k or epsilon
PATIENCE = 8  # calls in which the change must shrink by GAIN; or half of those in which it has, if that is more
GAIN = 0.7
REST = 4  # calls


class Anderson:
    """Call `combine` after every few iterations, and then bring the ghosts and the fluxes in line.

    One state is held whole. The rest are differences, for which few digits are enough. Lists have the newest first.
    """

    def __init__(self, flow: Flow) -> None:
        block = flow.block
        self.flow = flow
        self.start = {name: block.field() for name in flow.unknowns}  # as the last call left them
        self.steps = [{name: block.half_field() for name in flow.unknowns} for _ in range(DEPTH - 1)]  # between states
        self.changes = [tuple(block.half_field() for _ in VELOCITY) for _ in range(DEPTH)]  # from a start to its state
        self.products = np.zeros((DEPTH, DEPTH))  # of each change with each other
        self.forget()

    def forget(self, rest: int = 0) -> None:
        self.calls = -rest
        self._least = np.inf
        self._least_at = 0

    def combine(self) -> None:
        undone = np.zeros(DEPTH - 1)  # the share of each step
        if self.calls > 0:
            known = min(self.calls, DEPTH)
            self._record(known)
            squared_change = self.products[0, 0]
            weight_of_earlier_states = 1 - self._weights(known).cumsum()[: known - 1]
            if self._setback(weight_of_earlier_states) <= squared_change:
                undone[: known - 1] = weight_of_earlier_states
            self._watch_progress(np.sqrt(squared_change))
        self._undo(undone)
        self.calls += 1

    def _record(self, known: int) -> None:
        """The flow becomes the newest state, in place of the oldest."""
        flow = self.flow
        cells = flow.block.cells
        self.steps.insert(0, self.steps.pop())
        self.changes.insert(0, self.changes.pop())
        for name, field in flow.unknowns.items():
            _add_difference(cells, field, self.start[name], flow.block.real(1), self.steps[0][name])
        for name, change in zip(VELOCITY, self.changes[0], strict=True):
            _add_difference(cells, flow.unknowns[name], self.start[name], flow.block.real(0), change)

        self.products = np.roll(self.products, (1, 1), axis=(0, 1))
        products = flow.block.sum([_dot(cells, self.changes[0], other) for other in self.changes[:known]])
        self.products[0, :known] = products
        self.products[:known, 0] = products

    def _setback(self, undone: Array) -> float:
        """The combination's move from the newest state, against the change that led to that state."""
        block = self.flow.block
        velocity_steps = [tuple(step[name] for name in VELOCITY) for step in self.steps[: len(undone)]]
        return float(undone @ block.sum([_dot(block.cells, self.changes[0], step) for step in velocity_steps]))

    def _undo(self, undone: Array) -> None:
        """The oldest step is then no longer needed. This move takes its place, as the first part of the next step."""
        block = self.flow.block
        shares = tuple(map(block.real, undone))
        for name, field in self.flow.unknowns.items():
            *newer, oldest = (step[name] for step in self.steps)
            _undo(block.cells, tuple(newer), oldest, shares, name in TURBULENCE, field, self.start[name])

    def _watch_progress(self, change: float) -> None:
        if change < GAIN * self._least:
            self._least = change
            self._least_at = self.calls
        elif self.calls - self._least_at >= max(PATIENCE, self._least_at // 2):
            self.forget(REST)

    def _weights(self, known: int) -> Array:
        """They sum to one, and minimise the norm of the combined change."""
        products = self.products[:known, :known]
        scale = np.diag(products) + np.finfo(np.float32).tiny
        weights = np.linalg.solve(products + np.diag(REGULARISATION * scale), np.ones(known))
        return weights / weights.sum()


@cellwise
def _add_difference(c: Cell, now: Array, start: Array, kept: float, total: Array) -> None:
    total[c] = packed(kept * unpacked(total[c]) + (now[c] - start[c]))


@cellwise
def _dot(c: Cell, a: Fields, b: Fields) -> float:
    total = 0.0
    for n in range(len(a)):
        total += unpacked(a[n][c]) * unpacked(b[n][c])
    return total


@cellwise
def _undo(
    c: Cell, newer: Fields, oldest: Array, shares: tuple[float, ...], is_positive: bool, field: Array, start: Array
) -> None:
    now = field[c]
    move = -shares[-1] * unpacked(oldest[c])
    for n in range(len(newer)):
        move -= shares[n] * unpacked(newer[n][c])
    if is_positive:
        move = least(greatest(move, now / LARGEST_FACTOR - now), now * LARGEST_FACTOR - now)
    field[c] = start[c] = now + move
    oldest[c] = packed(move)
