"""Coarser plans for multigrid."""

from collections.abc import Iterator

import numpy as np

from ..common.arrays import Array


def coarser_plans(along: Array, across: Array) -> Iterator[tuple[Array, Array]]:
    """Yield, down to a single column, the indices of the nodes that each plan keeps of the one before.

    Only narrow cells merge; wide ones wait until the rest have caught up. A long thin cell in the surroundings is
    therefore coarsened in its strongly coupled direction alone, which is what a column smoother needs.
    """
    axes = [along, across]
    limit = min(np.diff(nodes).min() for nodes in axes if len(nodes) > 2)
    while any(len(nodes) > 2 for nodes in axes):
        limit *= 2
        kept = [_merge_pairs(nodes, 1.5 * limit) for nodes in axes]
        if any(len(keep) < len(nodes) for keep, nodes in zip(kept, axes, strict=True)):
            yield kept[0], kept[1]
            axes = [nodes[keep] for keep, nodes in zip(kept, axes, strict=True)]


def _merge_pairs(nodes: Array, widest: float) -> Array:
    kept = [0]
    while (n := kept[-1]) < len(nodes) - 1:
        kept.append(n + 2 if n + 2 < len(nodes) and nodes[n + 2] - nodes[n] <= widest else n + 1)
    return np.array(kept)
