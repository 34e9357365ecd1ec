"""Real terrain, and how it levels out beyond its edge."""

from functools import cached_property

import numpy as np
import scipy  # it loads `ndimage` on first use

from ..arrays import Array
from .area import Area
from .raster import Raster

RIM_POINTS = 4096
SMOOTHING_STEPS = 24


class Dem:
    """A `Terrain` made from a raster of elevations that has no gaps.

    Beyond the raster, the ground continues its nearest edge, averaged along that edge over a growing width. Hills on
    the edge therefore fade, and the ground becomes level in the outward direction. Each side keeps its own height, so
    a coast or a plateau stays one, and nothing outside is higher or lower than the edge.
    """

    def __init__(self, raster: Raster) -> None:
        self.raster = raster
        self.resolution = raster.resolution
        self.extent = raster.pixel_grid.extent
        rows, columns = raster.values.shape
        self._row_step, self._column_step = raster.pixel_size
        # These are in metres, between the centres of the outermost pixels.
        self._length = (rows - 1) * self._row_step
        self._width = (columns - 1) * self._column_step
        self._perimeter = 2 * (self._length + self._width)
        self._widest_smoothing = min(self._length, self._width) / 4
        self._parts: dict[Area, Dem] = {}  # every direction of a site asks for the same

    def near(self, area: Area, reach: float) -> "Dem":
        kept = area.grown(reach)
        if kept not in self._parts:
            self._parts[kept] = Dem(self.raster.cropped(kept))
        return self._parts[kept]

    def __call__(self, x: Array, y: Array) -> Array:
        row, column = self.raster.pixel_grid.to_pixels(x, y)
        elevation = self.raster.at_pixels(row, column)

        # The nearest point of the raster, in metres from its first pixel.
        down = np.clip(row * self._row_step, 0, self._length)
        right = np.clip(column * self._column_step, 0, self._width)
        distance = np.hypot(row * self._row_step - down, column * self._column_step - right)
        outside = distance > 0
        elevation[outside] = self._beyond_rim(down[outside], right[outside], distance[outside])
        return elevation

    def _beyond_rim(self, down: Array, right: Array, distance: Array) -> Array:
        """Return the elevation at a distance outside the rim's point (down, right)."""
        on_top_or_right = (down == 0) | (right == self._width)
        along_rim = np.where(on_top_or_right, down + right, self._perimeter - down - right)
        point = along_rim / self._perimeter * RIM_POINTS
        step = SMOOTHING_STEPS * np.sqrt(np.tanh(0.5 * distance / self._widest_smoothing))
        return scipy.ndimage.map_coordinates(self._smoothed_rims, [step, point], order=1, mode="nearest")

    def _rim(self) -> Array:
        """Return the edge's elevation at even steps, clockwise from the first pixel."""
        corners = np.cumsum([0, self._width, self._length, self._width, self._length])
        along_rim = np.linspace(0, corners[-1], RIM_POINTS, endpoint=False)
        down = np.interp(along_rim, corners, [0, 0, self._length, self._length, 0])
        right = np.interp(along_rim, corners, [0, self._width, self._width, 0, 0])
        return self.raster.at_pixels(down / self._row_step, right / self._column_step)

    @cached_property
    def _smoothed_rims(self) -> Array:
        """The rim after each width of Gaussian averaging, [step, point]."""
        metres = self._widest_smoothing * np.linspace(0, 1, SMOOTHING_STEPS + 1) ** 2
        widths = metres * RIM_POINTS / self._perimeter
        rim = self._rim()
        smoothed = [scipy.ndimage.gaussian_filter1d(rim, max(width, 1e-3), mode="wrap") for width in widths]
        return np.pad(smoothed, ((0, 0), (0, 1)), mode="wrap")
