"""How good a grid is, and whether it is fine enough for its terrain."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..terrain.area import Area
from ..terrain.surface import Terrain
from .design import SEPARATING_SLOPE, SEPARATING_SPACING, misses_separation, steepest_slope
from .grid import Grid


@dataclass(frozen=True)
class Quality:
    """Angles are in degrees and lengths in metres."""

    steepest_slope: float  # of the grid's ground in the area
    largest_non_orthogonality: float  # anywhere; columns are vertical, so it is the steepest slope of all
    largest_aspect_ratio: float  # in the area
    largest_horizontal_growth: float
    largest_vertical_growth: float
    thinnest_first_cell: float  # in the area
    thickest_first_cell: float


def measure_quality(grid: Grid, area: Area) -> Quality:
    slope = np.degrees(np.arctan(np.hypot(*grid.slopes())))
    inside = grid.columns_in(area)
    first_cell = grid.levels[1] * grid.stretch(grid.column_ground())
    width = np.maximum.outer(np.diff(grid.along), np.diff(grid.across))
    return Quality(
        steepest_slope=float(slope[inside].max()),
        largest_non_orthogonality=float(slope.max()),
        largest_aspect_ratio=float((width / first_cell)[inside].max()),
        largest_horizontal_growth=max(_largest_growth(grid.along), _largest_growth(grid.across)),
        largest_vertical_growth=_largest_growth(grid.levels),
        thinnest_first_cell=float(first_cell[inside].min()),
        thickest_first_cell=float(first_cell[inside].max()),
    )


def _largest_growth(nodes: Array) -> float:
    """Return the largest ratio between the sizes of neighbouring cells."""
    log_sizes = np.log(np.diff(nodes))
    return float(np.exp(abs(np.diff(log_sizes)).max(initial=0)))


def spacing_warnings(terrain: Terrain, area: Area, spacing: float) -> list[str]:
    if not misses_separation(terrain, area, spacing):
        return []
    slope = steepest_slope(terrain, area)
    return [
        f"grid.spacing is {spacing:g} m on slopes of up to {slope:.0f} degrees, so flow separation will be missed. "
        f"Use {SEPARATING_SPACING:g} m or less where slopes pass {SEPARATING_SLOPE:g} degrees, or leave the key out."
    ]
