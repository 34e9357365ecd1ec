"""Coarser grids for multigrid."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..common.arrays import Array

WIDEST = 1.5  # merged cells, over the narrowest that the level could have
THICKEST = 0.2


class Axes(NamedTuple):
    along: Array
    across: Array
    levels: Array

    def only(self, kept: "Axes") -> "Axes":
        return Axes(*(nodes[keep] for nodes, keep in zip(self, kept, strict=True)))


def coarser_grids(nodes: Axes) -> Iterator[Axes]:
    """Yield, down to a single column, the indices of the nodes that each grid keeps of the one before.

    Only narrow cells merge; wide ones wait until the rest have caught up. A long thin cell in the surroundings is
    therefore coarsened in its strongly coupled direction alone, which is what a column smoother needs. Cells merge in
    pairs on the plan. The thin ones near the ground merge in any number, since the smoother is exact in a column.
    """
    size = min(np.diff(axis).min() for axis in nodes[:2] if len(axis) > 2)
    while len(nodes.along) > 2 or len(nodes.across) > 2:
        size *= 2
        along, across = (_merge(axis, WIDEST * size, 2) for axis in nodes[:2])
        if len(along) + len(across) < len(nodes.along) + len(nodes.across):
            yield (kept := Axes(along, across, _merge(nodes.levels, THICKEST * size, len(nodes.levels))))
            nodes = nodes.only(kept)


def _merge(nodes: Array, widest: float, most: int) -> Array:
    kept = [0]
    while (n := kept[-1]) < len(nodes) - 1:
        reach = int(np.searchsorted(nodes, nodes[n] + widest, side="right")) - 1
        kept.append(min(max(reach, n + 1), n + most))
    return np.array(kept)
