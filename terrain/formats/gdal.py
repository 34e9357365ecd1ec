"""GeoTIFF, SRTM and all else that GDAL reads. These are read by window, so they may be of any size."""

import re
import shutil
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

import numpy as np
import rasterio
from pyproj import CRS
from pyproj.exceptions import CRSError
from rasterio.enums import ColorInterp
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window

from ...arrays import Array
from ...errors import InputError
from ...files.cache import scratch_folder
from ..crs import height_unit_of, horizontal
from ..layers import Layer, layer_by_name
from ..pixel_grid import PixelGrid
from ..tile import PixelTile
from ._map_file import MapFile, NotAMap
from ._units import height_unit_in, metres_in

SUFFIXES = ".tif", ".tiff", ".hgt", ".bil", ".flt", ".img", ".dem", ".dt1", ".dt2"
ARC_GRID_HEADER = "hdr.adf"  # an Arc/Info binary grid is a folder, which is opened by this file
MOST_BLOCK_BYTES = 1_000_000_000  # that GDAL must decode at once
ASCII_PATHS_ONLY = sys.platform == "win32"  # for NetCDF and HDF
NETCDF_SIGNATURES = b"CDF", b"\x89HDF"
_UNIT_TAG = re.compile(r"(z|vertical|elev(ation)?|height)[ _]?unit(s|type|_name)?", re.IGNORECASE)


def is_map_in_archive(path: Path) -> bool:
    return path.name == ARC_GRID_HEADER


def open_tile(file: MapFile) -> PixelTile:
    with _opened(file) as dataset:
        band = _band(dataset, file)
        _check_header(dataset, file)
        crs = CRS.from_wkt(dataset.crs.to_wkt()) if dataset.crs else None
        # A file that was cut short has lost a corner, though that may be far from the site.
        for row in 0, dataset.height - 1:
            for column in 0, dataset.width - 1:
                dataset.read(band, window=Window(column, row, 1, 1), masked=True)
        tile = PixelTile(
            source=file.source,
            pixel_grid=PixelGrid(dataset.shape, dataset.transform, horizontal(crs)),
            scale=dataset.scales[band - 1],
            offset=dataset.offsets[band - 1],
            is_bytes=dataset.dtypes[band - 1] == "uint8",
            has_palette=dataset.colorinterp[band - 1] == ColorInterp.palette,
            read=partial(_read_window, file, band),
        )
        if file.wanted != Layer.ROUGHNESS:  # which may have a DEM's CRS and tags, but not its unit
            _state_units(tile, dataset, band, crs, file)
    return tile


def _band(dataset: rasterio.DatasetReader, file: MapFile) -> int:
    """Choose the band.

    Of several, as in a landscape file, it is the one that is described as what is wanted. A second may be a mask.
    """
    names = [name or "" for name in dataset.descriptions]
    fitting = [number for number, name in enumerate(names, 1) if layer_by_name(name) == file.wanted]
    if dataset.count <= 2 or (len(fitting) == 1 and file.wanted == Layer.ELEVATION):
        return fitting[0] if len(fitting) == 1 else 1
    if any(names):  # a landscape's trees may be in tenths of a metre or of a foot, and it need not say so
        raise NotAMap(
            f"{file.source} has the bands {', '.join(names[:20])}. Save that of the {file.wanted.value} alone, in "
            "metres, with gdal_translate -b."
        )
    raise NotAMap(f"{file.source} has {dataset.count} bands, like a picture. Give a raster with one band of values.")


def _state_units(tile: PixelTile, dataset: rasterio.DatasetReader, band: int, crs: CRS | None, file: MapFile) -> None:
    """The unit of heights may stand in any of these places."""
    band_tags = {name.lower(): text for name, text in dataset.tags(band).items()}
    tile.state_unit(height_unit_of(crs), "its CRS")
    tile.state_unit(file.sidecar_height_unit(), "its .prj")
    tile.state_unit(
        metres_in(dataset.units[band - 1] or band_tags.get("units") or band_tags.get("unit", "")), "its band"
    )
    tile.state_unit(height_unit_in(dataset.descriptions[band - 1] or ""), "its band's name")
    for name, text in (dataset.tags() | band_tags).items():
        if _UNIT_TAG.fullmatch(name):
            tile.state_unit(metres_in(text), f"its tag {name}")


def _read_window(file: MapFile, band: int, rows: slice, columns: slice) -> Array:
    with _opened(file) as dataset:
        values = dataset.read(band, window=Window.from_slices(rows, columns), masked=True, out_dtype=np.float32)
        return values.filled(np.nan)


@contextmanager
def _opened(file: MapFile) -> Iterator[rasterio.DatasetReader]:
    # rasterio hands paths on in UTF-8. Windows' users often tell GDAL otherwise, for the sake of other programs.
    settings = {"GDAL_FILENAME_IS_UTF8": True, "GDAL_ERROR_ON_LIBJPEG_WARNING": True}
    try:
        with (
            warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning),
            rasterio.Env(**settings),
            rasterio.open(_readable_path(file)) as dataset,
        ):
            yield dataset
    except UnicodeEncodeError:
        raise InputError(f"{file.source} has a path that is not valid Unicode. Rename it, or its folder.") from None
    except InputError:
        raise
    except (RasterioError, CRSError, ValueError) as error:
        raise InputError(
            f"{file.source} cannot be read as a map; it may be cut short, or of another kind. An SRTM tile must keep "
            f"its name, and XYZ text end in .xyz. (GDAL: {error.__cause__ or error})"
        ) from None


def _readable_path(file: MapFile) -> Path:
    """GDAL opens any path, but leaves NetCDF and HDF to libraries that on Windows may misread all but ASCII."""
    if not ASCII_PATHS_ONLY or str(file.path.absolute()).isascii():
        return file.path
    with file.path.open("rb") as opened:
        if opened.read(4).startswith(NETCDF_SIGNATURES):
            return _plain_copy(file.path, file.source)
    return file.path


@cache
def _plain_copy(path: Path, source: str) -> Path:
    folder = scratch_folder()
    if not str(folder).isascii():
        raise InputError(
            f"{source} is NetCDF or HDF, which Windows cannot read from a path with letters beyond ASCII. "
            "Move it to a plain folder under a plain name, or save it as a GeoTIFF."
        )
    return Path(shutil.copyfile(path, folder / "map.nc"))


def _check_header(dataset: rasterio.DatasetReader, file: MapFile) -> None:
    source = file.source
    if not dataset.count:
        raise InputError(f"{source} holds several layers, or none. Save the one wanted with gdal_translate.")
    transform = dataset.transform
    if transform.is_identity or transform.is_degenerate or not np.all(np.abs(transform[:6]) < 1e9):
        raise NotAMap(f"{source} has no position or pixel size. Give a georeferenced raster, such as a GeoTIFF.")
    rows, columns = dataset.shape
    if min(rows, columns) < 2:
        raise InputError(f"{source} is {columns} by {rows} pixels. Give a raster of at least 2 by 2.")
    pixel_bytes = 16 if "complex" in dataset.dtypes[0] else np.dtype(dataset.dtypes[0]).itemsize
    if np.prod(dataset.block_shapes[0], dtype=float) * pixel_bytes > MOST_BLOCK_BYTES:
        raise InputError(f"{source} is stored in blocks of over 1 GB. Save it again with gdal_translate -co TILED=YES.")
    if dataset.driver == "ENVI" and file.path.stat().st_size < rows * columns * pixel_bytes:  # GDAL would read zeros
        raise InputError(f"{source} is shorter than its header says. Fetch it again.")
