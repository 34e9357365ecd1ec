"""A raster as a function of position."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from affine import Affine
from pyproj import CRS, Transformer
from scipy import ndimage

from ..common.arrays import Array
from .base import Area
from .crs import transformer


@dataclass(frozen=True)
class Raster:
    """Pixels in their own CRS, read at positions in another without resampling."""

    values: Array  # [row, column]; NaN where there is no data
    transform: Affine  # from (column, row) of a pixel's corner to `file_crs`
    file_crs: CRS | None
    crs: CRS | None  # of the positions asked for

    @cached_property
    def _to_file(self) -> Transformer:
        return transformer(self.crs, self.file_crs)

    def pixels(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Row and column, whole at a pixel's centre."""
        east, north = self._to_file.transform(x, y)
        if self.file_crs and self.file_crs.is_geographic:  # the file's longitudes may run past 180
            east = (east - self.transform.c + 90) % 360 + self.transform.c - 90
        a, b, c, d, e, f = (~self.transform)[:6]
        return d * east + e * north + f - 0.5, a * east + b * north + c - 0.5

    def positions(self, row: Array, column: Array) -> tuple[Array, Array]:
        a, b, c, d, e, f = self.transform[:6]
        row, column = row + 0.5, column + 0.5
        return self._to_file.transform(a * column + b * row + c, d * column + e * row + f, direction="INVERSE")

    @cached_property
    def pixel_size(self) -> tuple[float, float]:
        """Metres from row to row and from column to column."""
        row, column = np.array(self.values.shape) / 2
        x, y = self.positions(row + np.array([0, 1, 0]), column + np.array([0, 0, 1]))
        down, right = np.hypot(x[1:] - x[0], y[1:] - y[0])
        return float(down), float(right)

    @property
    def resolution(self) -> float:
        return min(self.pixel_size)

    @cached_property
    def extent(self) -> Area:
        """The north-up rectangle inside its four corners."""
        rows, columns = self.values.shape
        x, y = self.positions(np.array([0, 0, rows, rows]) - 0.5, np.array([0, columns, 0, columns]) - 0.5)
        (_, west, east, _), (_, south, north, _) = np.sort(x).tolist(), np.sort(y).tolist()
        side = min(np.multiply(self.values.shape, self.pixel_size)) / np.sqrt(2)  # a square that fits at any angle
        size = (east - west, north - south) if (east - west) * (north - south) > side**2 else (float(side), float(side))
        return Area((west + east) / 2, (south + north) / 2, *size)

    def covers(self, x: Array, y: Array) -> Array:
        """Whether each point is on the raster, give or take a pixel."""
        (row, column), (rows, columns) = self.pixels(x, y), self.values.shape
        return (row >= -1.5) & (row <= rows + 0.5) & (column >= -1.5) & (column <= columns + 0.5)

    def __call__(self, x: Array, y: Array) -> Array:
        """Bilinear values, which continue the nearest edge outside the raster."""
        return self.at(*self.pixels(x, y))

    def at(self, row: Array, column: Array) -> Array:
        return ndimage.map_coordinates(self.values, [row, column], output=float, order=1, mode="nearest")

    def cropped(self, area: Area) -> "Raster":
        (top, bottom), (left, right) = (
            (int(np.clip(np.floor(index.min()), 0, size - 2)), int(np.clip(np.ceil(index.max()) + 1, 2, size)))
            for index, size in zip(self.pixels(*area.lattice(5)), self.values.shape, strict=True)
        )
        a, b, c, d, e, f = self.transform[:6]
        moved = Affine(a, b, c + a * left + b * top, d, e, f + d * left + e * top)
        return replace(self, values=self.values[top:bottom, left:right], transform=moved)

    def filled(self) -> "Raster":
        """With each pixel that has no data given the value of the nearest that has."""
        missing = np.isnan(self.values)
        if not missing.any():
            return self
        nearest = ndimage.distance_transform_edt(
            missing, sampling=self.pixel_size, return_distances=False, return_indices=True
        )
        return replace(self, values=self.values[tuple(nearest)])
