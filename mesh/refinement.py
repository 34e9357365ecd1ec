"""Finer cells in zones along a grid's axis."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .grid import midpoints

GROWTH = 0.17  # of a cell's size, over its distance from the nearest zone
SAMPLES_IN_A_CELL = 50


class Zone(NamedTuple):
    start: float
    end: float
    cell: float  # the size wanted there


def refined(nodes: Array, zones: Sequence[Zone], multiple: int = 1) -> Array:
    """Return new nodes over the same span, with cells no larger than before or than the zones allow.

    `multiple` divides their count.
    """
    points = _sample_points(nodes, set(zones))
    middles = midpoints(points)
    sizes = np.interp(middles, midpoints(nodes), np.diff(nodes))
    for zone in set(zones):
        distance = np.maximum(np.maximum(zone.start - middles, middles - zone.end), 0)
        sizes = np.minimum(sizes, zone.cell + GROWTH * distance)
    cells_so_far = np.append(0, np.cumsum(np.diff(points) / sizes))
    count = multiple * int(np.ceil(cells_so_far[-1] / multiple))
    return np.interp(np.linspace(0, cells_so_far[-1], count + 1), cells_so_far, points)


def _sample_points(nodes: Array, zones: set[Zone]) -> Array:
    """Close enough together to follow the size of the cells, both in the zones and between them."""
    fractional_cells = np.arange(0, len(nodes) - 1 + 1e-9, 1 / SAMPLES_IN_A_CELL)
    everywhere = np.interp(fractional_cells, np.arange(len(nodes)), nodes)
    about_zones = [np.linspace(start - 50 * cell, end + 50 * cell, 500) for start, end, cell in zones]
    points = np.unique(np.clip(np.concatenate([everywhere, *about_zones]), nodes[0], nodes[-1]))
    finest = min(zone.cell for zone in zones)
    _, distinct = np.unique(np.round(points / finest, 2), return_index=True)
    points = points[distinct]
    points[-1] = nodes[-1]
    return points
