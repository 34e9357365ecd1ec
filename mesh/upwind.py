"""The ground upwind of an area, whose mean cover the inflow has grown over.

As with WAsP's reference roughness, it is a sector whose weight falls with the distance. It is laid out from the area's
centre, so that it does not depend on the size of the area or of the domain.
"""

import numpy as np

from ..arrays import Array
from ..terrain.surface import Surface
from .grid import Frame, midpoints

FETCH = 10_000.0  # metres, at which the weight has fallen to nothing
SECTOR = 30.0  # degrees
DISTANCES = midpoints(np.linspace(0, FETCH, 401))
ANGLES = np.radians(midpoints(np.linspace(-SECTOR / 2, SECTOR / 2, 61)))


def upwind_mean(surface: Surface, frame: Frame) -> float:
    return float(np.average(_on_arcs(surface, frame), weights=FETCH - DISTANCES))


def last_departure(surface: Surface, frame: Frame, value: float, slack: float) -> float:
    """Return how far upwind the surface still differs from the value, by more than the slack."""
    differs = abs(_on_arcs(surface, frame) - value) > slack
    return float(DISTANCES[differs].max(initial=0))


def _on_arcs(surface: Surface, frame: Frame) -> Array:
    """Return its mean at each distance."""
    x, y = frame.to_map(-np.outer(DISTANCES, np.cos(ANGLES)), np.outer(DISTANCES, np.sin(ANGLES)))
    return surface(x, y).mean(axis=1)
