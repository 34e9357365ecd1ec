"""A rectangle on the map."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array


@dataclass(frozen=True)
class Area:
    """A north-up rectangle about (x, y). Its width runs east and its length north, in metres."""

    x: float
    y: float
    width: float
    length: float

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The area's west, south, east and north edges."""
        return self.x - self.width / 2, self.y - self.length / 2, self.x + self.width / 2, self.y + self.length / 2

    @property
    def span(self) -> float:
        """The length of the area's longer side."""
        return max(self.width, self.length)

    def grown(self, margin: float) -> "Area":
        return Area(self.x, self.y, self.width + 2 * margin, self.length + 2 * margin)

    def points(self, count: int) -> tuple[Array, Array]:
        """Return x and y, each (count, count), of evenly spaced points from edge to edge. Rows run from the south."""
        west, south, east, north = self.bounds
        x, y = np.meshgrid(np.linspace(west, east, count), np.linspace(south, north, count))
        return x, y

    def contains(self, x: Array, y: Array) -> Array:
        return (abs(x - self.x) <= self.width / 2) & (abs(y - self.y) <= self.length / 2)
