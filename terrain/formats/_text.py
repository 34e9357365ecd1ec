"""What the readers of text share: parsing numbers, checking a header, and making a tile of a grid."""

import io
from collections.abc import Sequence

import numpy as np
from affine import Affine

from ...arrays import Array
from ...errors import InputError
from ..crs import horizontal
from ..pixel_grid import PixelGrid
from ..tile import Tile, tile_in_memory
from ._map_file import MapFile

CHUNK_CHARACTERS = 2**22


def with_decimal_points(text: str) -> str:
    """Commas are decimal marks in a text that has no points, and separators in one that has."""
    return text.replace(",", " " if "." in text else ".")


def parse_numbers(words: Sequence[str], where: str) -> Array:
    try:
        return np.array(words, float)
    except ValueError:
        culprit = next(word for word in words if not is_number(word))
        raise InputError(f"{where}: '{culprit[:40]}' is not a number. Correct it.") from None


def is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True


def parse_pixels(text: str, shape: tuple[int, int], source: str) -> Array:
    """Parse exactly as many values as the shape holds, however they are broken into lines."""
    stream = io.StringIO(with_decimal_points(text))
    chunks = [np.empty(0, np.float32)]
    while lines := stream.readlines(CHUNK_CHARACTERS):
        with np.errstate(over="ignore"):
            chunks.append(parse_numbers("".join(lines).split(), source).astype(np.float32))
    values = np.concatenate(chunks)
    rows, columns = shape
    if len(values) != rows * columns:
        raise InputError(
            f"{source} holds {len(values):,} values, but its header says {columns:,} by {rows:,}. "
            "It may be cut short; fetch or save it again."
        )
    return values.reshape(shape)


def checked_shape(rows: float, columns: float, source: str) -> tuple[int, int]:
    if max(rows, columns) >= 1e9:
        raise InputError(
            f"{source} says that it is {columns:g} by {rows:g} pixels, more than the file can hold. Correct its header."
        )
    if not all(count >= 2 and count % 1 == 0 for count in (rows, columns)):
        raise InputError(f"{source} says that it is {columns:g} by {rows:g} pixels. Give at least 2 by 2.")
    return int(rows), int(columns)


def require_sound_position(west: float, south: float, step_x: float, step_y: float, source: str) -> None:
    if not (abs(west) < 1e9 and abs(south) < 1e9 and 1e-9 < step_x < 1e7 and 1e-9 < step_y < 1e7):
        raise InputError(
            f"{source} starts at ({west:g}, {south:g}) with pixels of {step_x:g} by {step_y:g}. Correct its header."
        )


def grid_tile(file: MapFile, values: Array, transform: Affine) -> Tile:
    """Make a tile of values, [row, column], with the CRS of the file's .prj if it has one. NaN is no data."""
    crs = file.sidecar_crs()
    tile = tile_in_memory(file.source, PixelGrid(values.shape, transform, horizontal(crs)), values)
    tile.unit = file.sidecar_height_unit()
    return tile
