"""Threads: a box of cells is cut into slabs along the wind, and a kernel runs on each without the GIL."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise
from typing import Any, NamedTuple

SMALLEST_SLAB = 40_000  # cells; less work than this does not pay for waking a thread


class Box(NamedTuple):
    """Half-open ranges of padded indices."""

    i0: int
    i1: int
    k0: int
    k1: int
    j0: int
    j1: int

    def planes(self, first: int, end: int) -> "Box":
        return Box(first, end, *self[2:])


_team: ContextVar[tuple[int, ThreadPoolExecutor | None]] = ContextVar("team", default=(1, None))


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    with ThreadPoolExecutor(max(count - 1, 1), thread_name_prefix="oroshi") as pool:
        token = _team.set((count, pool))
        try:
            yield
        finally:
            _team.reset(token)


def slabs(box: Box) -> list[Box]:
    planes = box.i1 - box.i0
    cells = planes * (box.k1 - box.k0) * (box.j1 - box.j0)
    count = min(_team.get()[0], cells // SMALLEST_SLAB, planes // 4)
    if count <= 1:
        return [box]
    return [box.planes(*ends) for ends in pairwise(box.i0 + planes * n // count for n in range(count + 1))]


def side_by_side(kernel: Callable[..., Any], boxes: Sequence[Box], *args: Any) -> list[Any]:
    pool = _team.get()[1]
    if pool is None:
        return [kernel(box, *args) for box in boxes]
    others = [pool.submit(kernel, box, *args) for box in boxes[1:]]
    return [kernel(boxes[0], *args), *(other.result() for other in others)]


def in_slabs(kernel: Callable[..., Any], box: Box, *args: Any) -> list[Any]:
    return side_by_side(kernel, slabs(box), *args)
