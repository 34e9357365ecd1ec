"""What the grid needs to know about the ground: quantities as functions of position."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Array
from .area import Area

Elevation = Callable[[Array, Array], Array]  # of x and y, in metres; NaN where it is not known


class Surface(Protocol):
    """A quantity that is defined everywhere on the map. It is called with x and y in metres."""

    @property
    def resolution(self) -> float:
        """The size of its pixels in metres, over which a grid's cells must average; infinite if it has none."""

    def __call__(self, x: Array, y: Array) -> Array: ...


class Terrain(Surface, Protocol):
    """The elevation of the ground, in metres."""

    @property
    def extent(self) -> Area:
        """Where it is known, or for an analytic shape where it is of interest."""

    def near(self, area: Area, reach: float) -> "Terrain":
        """Return the same terrain within `reach` metres of the area, levelling out beyond."""

    def __hash__(self) -> int: ...


@dataclass(frozen=True)
class Uniform:
    """A surface with one value everywhere."""

    value: float
    resolution = np.inf

    def __call__(self, x: Array, y: Array) -> Array:
        return np.full(np.shape(x), self.value)


class Derived:
    """A surface that is a function of others."""

    def __init__(self, function: Callable[..., Array], *parts: Surface) -> None:
        self.function = function
        self.parts = parts
        self.resolution = min(part.resolution for part in parts)

    def __call__(self, x: Array, y: Array) -> Array:
        return self.function(*(part(x, y) for part in self.parts))
