"""Sharp edges that the wind crosses, and finer cells at them.

The flow separates at such an edge. A grid cuts its corner unless a node happens to fall on it, and the wake then
depends on where the nodes fall.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy  # it loads `ndimage` on first use

from ..arrays import Array
from ..terrain.area import Area
from ..terrain.surface import Terrain
from .design import GridAxes
from .grid import Frame, midpoints
from .refinement import Zone, refined

SHARP_TURN = 35.0  # degrees by which the ground falls away from its course, within one cell
SHORTEST = 8  # cells across the wind; a lone crag or a rough pixel is no edge
SAMPLES_IN_A_CELL = 8
MOST_LINES = 200  # along the wind, on which edges are looked for
CELLS_IN_HEIGHT = 12  # an edge is resolved if its height holds so many of the cells at it
REFINEMENTS = 4, 2  # the first that costs little enough is made
MOST_NEW_CELLS = 0.4  # as a share of those along the wind


class Edge(NamedTuple):
    """A point on one, in the grid's frame."""

    along: float
    across: float
    height: float  # over the lowest ground nearby, upwind or downwind


def find_edges(terrain: Terrain, area: Area, axes: GridAxes, spacing: float) -> list[Edge]:
    """Those in the area that are long, and stand at least a cell above the ground two cells away."""
    reach = np.hypot(area.width, area.length) / 2 + 2 * spacing
    step = spacing / SAMPLES_IN_A_CELL
    along = np.arange(-reach, reach, step)
    across = midpoints(axes.across)
    stride = 1 + len(across) // MOST_LINES
    across = across[abs(across) < reach][::stride]
    x, y = axes.frame.to_map(along, across[:, None])
    ground = terrain(x, y)

    def drop_within(distance: float) -> Array:
        return ground - scipy.ndimage.minimum_filter1d(ground, 2 * round(distance / step) + 1)

    arm = SAMPLES_IN_A_CELL // 2
    turn = _turn(np.roll(ground, arm, axis=1), ground, np.roll(ground, -arm, axis=1), spacing / 2)
    if turn.max() < SHARP_TURN:
        return []
    is_sharpest = turn == scipy.ndimage.maximum_filter1d(turn, SAMPLES_IN_A_CELL + 1)
    is_edge = is_sharpest & (turn >= SHARP_TURN) & (drop_within(2 * spacing) >= spacing) & area.contains(x, y)
    is_edge = _long_ones(is_edge, stride)
    line, sample = np.nonzero(is_edge)
    corners = _corners(terrain, axes.frame, along[sample], across[line], spacing)
    heights = drop_within(max(area.span / 4, 2 * spacing))[is_edge]
    return [Edge(*place) for place in zip(corners, across[line], heights, strict=True)]


def default_edge_spacing(axes: GridAxes, edges: list[Edge], spacing: float) -> float:
    """A whole plane across the wind is refined for each edge, so scattered or slanting ones would cost too much."""
    if max((edge.height for edge in edges), default=0) < 1.5 * spacing:
        return spacing
    for refinement in REFINEMENTS:
        finer = refined_at_edges(axes, edges, spacing, spacing / refinement)
        if finer.shape[0] <= (1 + MOST_NEW_CELLS) * axes.shape[0]:
            return spacing / refinement
    return spacing


def refined_at_edges(axes: GridAxes, edges: list[Edge], spacing: float, edge_spacing: float) -> GridAxes:
    if not edges or edge_spacing >= spacing:
        return axes
    zones = [Zone(edge.along - edge_spacing, edge.along + edge_spacing, edge_spacing) for edge in edges]
    return replace(axes, along=_with_nodes_on(edges, refined(axes.along, zones, 2), spacing))


def unresolved_edge(edges: list[Edge], edge_spacing: float) -> tuple[Edge, float] | None:
    """The highest edge that the cells are too long for, and a length that would do."""
    unresolved = [edge for edge in edges if edge.height < CELLS_IN_HEIGHT * edge_spacing]
    if not unresolved:
        return None
    highest = max(unresolved, key=lambda edge: edge.height)
    return highest, float(f"{0.95 * highest.height / CELLS_IN_HEIGHT:.2g}")


def _turn(upwind: Array, here: Array, downwind: Array, distance: float) -> Array:
    """Return the degrees that the ground turns down through three elevations that are so far apart."""
    return np.degrees(np.arctan((here - upwind) / distance) - np.arctan((downwind - here) / distance))


def _long_ones(is_edge: Array, stride: int) -> Array:
    """`is_edge` is [line, sample], and the lines are `stride` cells apart. An edge may slant by two cells in one."""
    edge_numbers, _ = scipy.ndimage.label(scipy.ndimage.maximum_filter1d(is_edge, 2 * stride * SAMPLES_IN_A_CELL + 1))
    line_counts = np.array([0, *(lines.stop - lines.start for lines, _ in scipy.ndimage.find_objects(edge_numbers))])
    is_long = line_counts >= min(SHORTEST / stride, len(is_edge))
    return is_edge & is_long[edge_numbers]


def _corners(terrain: Terrain, frame: Frame, along: Array, across: Array, spacing: float) -> Array:
    """Look more closely about each sample, for where the ground turns most."""
    candidates = along[:, None] + np.linspace(-1, 1, 41) * spacing / SAMPLES_IN_A_CELL
    arms = np.array([-1, 0, 1])[:, None, None] * spacing / 2
    upwind, here, downwind = terrain(*frame.to_map(candidates + arms, across[:, None]))
    sharpest = _turn(upwind, here, downwind, spacing / 2).argmax(axis=1)
    return candidates[np.arange(len(along)), sharpest]


def _with_nodes_on(edges: list[Edge], nodes: Array, spacing: float) -> Array:
    """Slide the nodes, so that one lies in the middle of each group of edges. A straight one then keeps its corner."""
    positions = np.sort([edge.along for edge in edges])
    groups = np.split(positions, 1 + np.flatnonzero(np.diff(positions) > 4 * spacing))
    middles = np.array([np.median(group) for group in groups])
    nearest = nodes[1:-1][abs(nodes[1:-1] - middles[:, None]).argmin(axis=1)]
    return np.interp(nodes, [nodes[0], *nearest, nodes[-1]], [nodes[0], *middles, nodes[-1]])
