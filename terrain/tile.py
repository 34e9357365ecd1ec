"""One map file, opened but not yet read."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .crs import units_differ
from .pixel_grid import Blocks, PixelGrid

STRIP_PIXELS = 2**22  # in memory at once
MOST_PIXELS = 5 * 10**10  # that are read for one case
NO_DATA_MARKERS = np.array([-32768, -32767, -9999, -999.9, -999, 32767, 65535], np.float32)  # as stored, unscaled

# A decoder turns the numbers stored in a tile into the quantity wanted, before they are averaged.
Decoder = Callable[["Tile", Array], Array]


@dataclass(kw_only=True)
class Tile(ABC):
    """A stored number stands for the value number * scale + offset."""

    source: str  # the key and the file, for messages
    pixel_grid: PixelGrid
    scale: float = 1.0
    offset: float = 0.0
    unit: float | None = None  # of its values, in metres, if it states one
    unit_doubt: str = ""  # why that unit cannot be trusted, in words that follow the file's name
    is_bytes: bool = False  # whole numbers from 0 to 255, as in a picture
    has_palette: bool = False
    warnings: list[str] = field(default_factory=list)  # of what was assumed in opening it

    @property
    def name(self) -> str:
        """The file's own name."""
        return re.split(r"[/\\]|: ", self.source)[-1]

    @property
    def looks_like_a_picture(self) -> bool:
        return self.has_palette or (self.is_bytes and self.unit is None and self.scale == 1)

    def state_unit(self, unit: float | None, where: str) -> None:
        """Take the unit that a part of the file states. If another part has stated another, neither is trusted."""
        if units_differ(unit, self.unit):
            self.unit_doubt = f"has a unit of {unit:g} m in {where}, but of {self.unit:g} m elsewhere"
        self.unit = self.unit or unit

    @abstractmethod
    def means(self, blocks: Blocks, decode: Decoder) -> Array:
        """Return the mean decoded value in each block, [row, column]. It is NaN where no pixel has data."""

    def values_of(self, numbers: Array) -> Array:
        """Return the values that stored numbers stand for, with NaN for the common markers of no data."""
        is_missing = np.isin(numbers, NO_DATA_MARKERS) | ~(abs(numbers) < 1e30)
        return np.where(is_missing, np.nan, numbers * self.scale + self.offset)


@dataclass(kw_only=True)
class PixelTile(Tile):
    """A raster file, which is read in strips so that its size does not matter."""

    read: Callable[[slice, slice], Array]  # rows and columns, with NaN for what the file marks as no data

    def means(self, blocks: Blocks, decode: Decoder) -> Array:
        rows, columns = blocks
        width = columns.stop - columns.start
        if width * (rows.stop - rows.start) > MOST_PIXELS:
            raise InputError(
                f"{self.source} has over {MOST_PIXELS // 10**9} billion pixels in and round the area. Give area.centre "
                "and a smaller area.size, or a coarser copy of the file."
            )
        strip_height = max(STRIP_PIXELS // width // rows.step, 1) * rows.step
        strips = []
        for top in range(rows.start, rows.stop, strip_height):
            bottom = min(top + strip_height, rows.stop)
            numbers = self.read(slice(top, bottom), slice(columns.start, columns.stop))
            strips.append(block_means(decode(self, numbers), rows.step, columns.step))
        return np.concatenate(strips)


def tile_in_memory(source: str, pixel_grid: PixelGrid, values: Array) -> PixelTile:
    """Make a tile of values, [row, column], that have been read whole."""
    return PixelTile(source=source, pixel_grid=pixel_grid, read=lambda rows, columns: values[rows, columns])


def block_means(values: Array, height: int, width: int) -> Array:
    """Average over blocks of so many pixels, leaving out NaN. The last blocks may be short."""
    if height == width == 1:
        return values.astype(np.float32)

    def block_sums(pixels: Array) -> Array:
        rows = np.array([pixels[top : top + height].sum(axis=0, dtype=float) for top in range(0, len(pixels), height)])
        return np.add.reduceat(rows, np.arange(0, pixels.shape[1], width), axis=1)

    known = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return (block_sums(np.where(known, values, 0)) / block_sums(known)).astype(np.float32)
