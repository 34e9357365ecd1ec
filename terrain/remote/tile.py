"""A world-wide source as one `Tile` about a site. Its blocks are fetched when they are first read, and then cached."""

import hashlib
import logging
from contextlib import suppress
from dataclasses import dataclass, field
from math import ceil, cos, prod, radians
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile
from zlib import error as BadCompression

import numpy as np
from affine import Affine

from ...arrays import Array
from ...errors import InputError
from ...files.cache import cache_root
from ...files.writing import staged
from ..crs import METRES_IN_DEGREE, WGS84
from ..land_cover import WORLDCOVER as CLASSES
from ..pixel_grid import Blocks, PixelGrid
from ..tile import Decoder, PixelTile, Tile
from .download import download, origin_of
from .sources import COPERNICUS, HIGHEST_LATITUDE, WORLDCOVER, MapSource

LOG = logging.getLogger("oroshi")
WIDEST_REACH = 30  # degrees of longitude
WATER = 80  # WorldCover's class
# What stands in a block where a file is missing.
LAND = np.inf
UNKNOWN = -np.inf
MOST_UNMAPPED = 0.01  # of a block; islets may be missing


def open_remote(
    source: MapSource, key: str, longitude: float, latitude: float, reach: float, *, is_filled: bool
) -> Tile:
    """It covers `reach` metres each way. If the case says how gaps are filled, a missing file may be one."""
    if not source.furthest_south <= latitude <= HIGHEST_LATITUDE:
        raise InputError(
            f"{key}: {source.name} is used from {-source.furthest_south} degrees south to {HIGHEST_LATITUDE} north, "
            f"and area.centre has a latitude of {latitude:g}. Check the order of its numbers, or give a file."
        )
    lattice = _Lattice(source, source.rows_in_a_degree, source.columns_in_a_degree(latitude))
    degrees = reach / METRES_IN_DEGREE
    half_rows = ceil(lattice.rows * min(degrees, 90 - abs(latitude)))
    half_columns = ceil(lattice.columns * min(degrees / cos(radians(latitude)), WIDEST_REACH))
    top = round((90 - latitude) * lattice.rows) - half_rows
    left = round((longitude + 180) % 360 * lattice.columns) - half_columns
    pixel_grid = lattice.window(top, left, (2 * half_rows, 2 * half_columns))
    return _RemoteTile(
        source=f"{key}: {source.name}", pixel_grid=pixel_grid, lattice=lattice, top=top, left=left, is_filled=is_filled
    )


class _Lattice(NamedTuple):
    """The pixels of the whole world. Rows count from the north pole, and columns from 180 W."""

    source: MapSource
    rows: int  # in a degree
    columns: int

    @property
    def block_shape(self) -> tuple[int, int]:
        return self.rows // self.source.blocks_in_a_degree, self.columns // self.source.blocks_in_a_degree

    def window(self, top: int, left: int, shape: tuple[int, int]) -> PixelGrid:
        shift = 0.5 if self.source == COPERNICUS else 0  # it has its pixels' centres on whole degrees
        west = (left - shift) / self.columns - 180
        north = 90 - (top - shift) / self.rows
        return PixelGrid(shape, Affine(1 / self.columns, 0, west, 0, -1 / self.rows, north), WGS84)


class _Block(NamedTuple):
    lattice: _Lattice
    row: int
    column: int

    @property
    def file(self) -> Path:
        """Each origin has its own cache, since a mirror may hold other data."""
        source, _, columns = self.lattice
        origin = hashlib.sha256(origin_of(source).encode()).hexdigest()[:12]
        return cache_root() / "maps" / f"{source.name}-{origin}" / f"{columns}_{self.row}_{self.column}.npz"

    def cached(self) -> Array | None:
        """One that lacked a file is kept only if that is explained, and its mirror is no folder, which is quick."""
        is_folder = Path(origin_of(self.lattice.source)).is_dir()
        with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile, BadCompression), np.load(self.file) as file:
            return file["values"] if file["is_whole"] or (file["is_explained"] and not is_folder) else None
        return None

    def fetched(self) -> tuple[Array, list[str]]:
        """Return its values, and the names of the files whose absence is not explained."""
        source = self.lattice.source
        height, width = self.lattice.block_shape
        pixels = self.lattice.window(self.row * height, self.column * width, (height, width))
        values, absent = download(source, pixels)
        if absent:
            values = np.where(np.isnan(values), _in_place_of_a_file(source, pixels), values).astype(np.float32)
        is_explained = np.isinf(values).mean() <= MOST_UNMAPPED
        with staged(self.file.parent) as scratch:
            np.savez_compressed(scratch / self.file.name, values=values, is_whole=not absent, is_explained=is_explained)
        return values, [] if is_explained else absent


def _in_place_of_a_file(source: MapSource, pixels: PixelGrid) -> Array:
    """No source has files for the open sea. WorldCover knows where that is, but a mirror may just lack its file."""
    cover, absent = download(WORLDCOVER, pixels)
    is_known = ~np.isnan(cover) | (not absent) | (origin_of(WORLDCOVER) == WORLDCOVER.host)
    if source == WORLDCOVER:
        return np.where(is_known, WATER, UNKNOWN)
    is_land = (cover > 0) & (cover != WATER)
    matters = is_land if source == COPERNICUS else np.isin(cover, CLASSES.forest_classes)
    return np.select([matters, is_known], [LAND, 0], UNKNOWN)


@dataclass(kw_only=True)
class _RemoteTile(Tile):
    lattice: _Lattice
    top: int  # its first row and column, among the world's
    left: int
    is_filled: bool
    absent: dict[str, None] = field(default_factory=dict)  # the names of the files that were missed
    blocks: dict[_Block, Array] = field(default_factory=dict)  # that have been read

    def means(self, blocks: Blocks, decode: Decoder) -> Array:
        table, _ = self._blocks_under(*blocks.slices)
        self._load([block for row in table for block in row if block not in self.blocks])
        return PixelTile(source=self.source, pixel_grid=self.pixel_grid, read=self._read).means(blocks, decode)

    def _blocks_under(self, rows: slice, columns: slice) -> tuple[list[list[_Block]], tuple[slice, slice]]:
        """Row by row; and where among them those pixels are."""
        lattice = self.lattice
        height, width = lattice.block_shape
        block_rows, row_window = _blocks_over(rows, self.top, height)
        block_columns, column_window = _blocks_over(columns, self.left, width)
        round_the_world = 360 * lattice.source.blocks_in_a_degree
        table = [[_Block(lattice, row, column % round_the_world) for column in block_columns] for row in block_rows]
        return table, (row_window, column_window)

    def _read(self, rows: slice, columns: slice) -> Array:
        table, window = self._blocks_under(rows, columns)
        values = np.block([[self.blocks[block] for block in row] for row in table])[window]
        is_unmapped = np.isinf(values)
        is_refused = (values == LAND) & (self.lattice.source != COPERNICUS) if self.is_filled else is_unmapped
        if is_refused.sum() > MOST_UNMAPPED * prod(self.lattice.block_shape):
            raise InputError(self._missing_in_words(is_land=bool((values == LAND).any())))
        return np.where(is_unmapped, np.float32(np.nan), values)

    def _missing_in_words(self, *, is_land: bool) -> str:
        source = self.lattice.source
        lack = f"{self.source} has no {', '.join(list(self.absent)[:4])} at {origin_of(source)}"
        if not is_land:
            return (
                f"{lack}, and no file of WorldCover says that it is sea there. Check the signs and the order of "
                "area.centre. Then add the file to the mirror; or, if it is sea, set terrain.fill to 0."
            )
        if source == COPERNICUS:
            return (
                f"{lack}, and so no heights for some land in or near the area; a few countries are left out of it. "
                "Give another DEM, or lessen grid.surroundings, or set terrain.fill to smooth."
            )
        return f"{lack}, where WorldCover has trees. Add that file to a mirror, or give a map of your own."

    def _load(self, blocks: list[_Block]) -> None:
        cached = {block: block.cached() for block in blocks}
        new = [block for block, values in cached.items() if values is None]
        for block, values in cached.items():
            if values is None:
                LOG.info("Fetching %s: block %d of %d", self.lattice.source.title, new.index(block) + 1, len(new))
                values, absent = block.fetched()
                self.absent |= dict.fromkeys(absent)
            self.blocks[block] = values


def _blocks_over(pixels: slice, offset: int, size: int) -> tuple[range, slice]:
    """Return, along one axis, the blocks that hold those pixels of the tile, and where among them the pixels are."""
    first, skipped = divmod(offset + pixels.start, size)
    end = skipped + pixels.stop - pixels.start
    return range(first, first + ceil(end / size)), slice(skipped, end)
