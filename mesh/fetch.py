"""Fine cells upwind of the area, in which generated eddies have room to become real ones."""

from dataclasses import replace

from ..terrain.area import Area
from .design import GridAxes, half_sizes
from .grid import Frame
from .refinement import Zone, refined

FETCH = 24  # cells


def start_of_fetch(area: Area, frame: Frame, spacing: float) -> float:
    """Return where the fetch begins along the wind, from the area's centre."""
    half_length, _ = half_sizes(area, frame)
    return -half_length - FETCH * spacing


def with_fetch(axes: GridAxes, area: Area, spacing: float) -> GridAxes:
    fetch = Zone(start_of_fetch(area, axes.frame, spacing), 0, spacing)
    return replace(axes, along=refined(axes.along, [fetch], 2))
