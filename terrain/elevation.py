"""From the numbers in an elevation file to heights in metres."""

from dataclasses import dataclass, field

import numpy as np
import scipy  # it loads `ndimage` on first use

from ..arrays import Array
from ..errors import InputError
from .crs import unit_of
from .raster import Raster
from .tile import NO_DATA_MARKERS, Tile

LOWEST_GROUND = -11_000  # metres; a height outside these two marks missing data
HIGHEST_GROUND = 9_000
MOST_MARKERS = 20  # different numbers that may mark no data
HIGHEST_PLATEAU = 7_000
STEEPEST_LAND = 2.5  # a gradient that a quarter of no real landscape has
NOT_METRES = (
    "may not be metres. Set terrain.vertical_unit to decimetres, centimetres or feet, or to metres if they are."
)
PLATEAU = 500.0  # metres: no coast is a wall this high all along


class DoubtfulZeros(InputError):
    """The pixels at or under zero may be ground, or may mark no data."""


@dataclass
class ElevationDecoder:
    """Decodes heights in metres.

    It also remembers the shores: the heights beside pixels at or under zero, which tell a coast from a blank border.
    """

    unit: float | None  # in metres, if the user gave one
    no_data: float | None
    zeros_are_missing: bool
    shores: list[Array] = field(default_factory=list)
    lowest: float = 0.0

    def __call__(self, tile: Tile, numbers: Array) -> Array:
        heights = (numbers * tile.scale + tile.offset) * (self.unit or _height_unit(tile))
        known = (heights > LOWEST_GROUND) & (heights < HIGHEST_GROUND)
        for marker in NO_DATA_MARKERS:
            known &= numbers != marker
        if self.no_data is not None:
            known &= numbers != np.float32(self.no_data)
        if not self.unit and len(np.unique(heights[(heights >= HIGHEST_GROUND) & (heights < 1e6)])) > MOST_MARKERS:
            raise InputError(f"{tile.source} has many heights over {HIGHEST_GROUND:,}, so they {NOT_METRES}")
        if self.zeros_are_missing:
            known &= heights != 0
        heights[~known] = np.nan

        low = heights <= 0
        if low.any():
            self.shores.append(heights[scipy.ndimage.binary_dilation(low) & known & ~low])
            self.lowest = min(self.lowest, float(heights[low].min()))
        return heights

    def saw_blank_zeros(self, source: str, pixel_size: float) -> bool:
        """Tell whether the zeros decoded so far must mark no data. Raises DoubtfulZeros if they only may."""
        shore = np.concatenate([np.empty(0), *self.shores])
        wall = shore[shore > 2 * pixel_size + 50]
        if wall.size <= 0.2 * shore.size:
            return False
        if self.lowest < 0:
            raise DoubtfulZeros(
                f"{source} has pixels as low as {self.lowest:g} m beside others of about {np.median(wall):.0f} m. "
                "Set terrain.no_data to the number that marks no data, or terrain.zeros to ground if they are real."
            )
        if np.percentile(shore, 10) > PLATEAU:
            return True
        raise DoubtfulZeros(
            f"{source} has pixels of exactly 0 beside others of about {np.median(wall):.0f} m, which may be a blank "
            "border or the sea under a cliff. Set terrain.zeros to missing if they mark no data, or to ground."
        )


def require_likely_heights(heights: Raster, source: str) -> None:
    """Refuse ground that is higher or steeper than any on Earth, as it is when its unit is too small."""
    values = heights.values[:: 1 + len(heights.values) // 1000]
    gradients = abs(np.diff(values, axis=1)) / heights.pixel_size[1]
    sloping = gradients[gradients > 0]
    is_landscape = heights.pixel_grid.extent.span > 1000 and sloping.size > 0.25 * gradients.size
    if (middle := np.nanmedian(heights.values)) > HIGHEST_PLATEAU:
        raise InputError(f"{source} has heights of about {middle:,.0f}, which {NOT_METRES}")
    if is_landscape and (gradient := np.percentile(sloping, 75)) > STEEPEST_LAND:
        slope = np.degrees(np.arctan(gradient))
        raise InputError(
            f"{source} would be steeper than {slope:.0f} degrees in much of it, so its heights {NOT_METRES}"
        )


def _height_unit(tile: Tile) -> float:
    """Return the unit of the tile's heights in metres. Raises InputError if it is in doubt."""
    if tile.looks_like_a_picture:
        raise InputError(
            f"{tile.source} holds whole numbers from 0 to 255, like a picture, a hillshade or land cover. Give a file "
            "of elevations; if this is one, say so with terrain.vertical_unit."
        )
    if tile.unit_doubt:
        raise InputError(
            f"{tile.source} {tile.unit_doubt}. Set terrain.vertical_unit to feet or metres, "
            "and terrain.horizontal_unit too if its positions are in feet."
        )
    if tile.unit is None and not tile.pixel_grid.is_geographic and unit_of(tile.pixel_grid.file_crs) != 1:
        raise InputError(
            f"{tile.source} has positions that are not in metres, and does not state the unit of its heights. "
            "Set terrain.vertical_unit to feet or metres."
        )
    return tile.unit or 1.0
