"""Reading elevation and roughness files."""

import re
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np
import rasterio
from affine import Affine
from pyproj import CRS
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.merge import merge

from ..common.errors import InputError
from ..common.files import require_file
from .crs import solving_crs
from .raster import Raster

MOST_PIXELS = 400_000_000
ELEVATION_RANGE = -11_000, 9_000  # metres; anything else marks missing data
ROUGHNESS_RANGE = 1e-7, 5.0


def read_elevation(paths: Sequence[Path]) -> Raster:
    """One file or a mosaic of tiles, to be read at positions in metres."""
    raster = _read(paths, "terrain.dem")
    lowest, highest = ELEVATION_RANGE
    raster.values[~((raster.values > lowest) & (raster.values < highest))] = np.nan
    if np.isnan(raster.values).all():
        raise InputError(f"terrain.dem: {paths[0]} holds no elevations, only no-data values. Check how it was cut.")
    if raster.file_crs is None and raster.resolution < 0.01 and max(map(abs, raster.extent.bounds)) <= 360:
        raise InputError(
            f"terrain.dem: {paths[0]} has no CRS, and its pixel size of {raster.resolution:.3g} looks like degrees. "
            "Give the file its CRS, for example with gdal_translate -a_srs EPSG:4326. If it is a model in metres, "
            "scale it up: the flow does not depend on its size."
        )
    return replace(raster, crs=solving_crs(paths[0], raster.file_crs, raster.extent.x, raster.extent.y))


def read_log_roughness(path: Path, crs: CRS | None) -> Raster:
    """ln z0, since that is what averages, to be read at positions in `crs`."""
    raster = _read([path], "terrain.roughness")
    known = raster.values[~np.isnan(raster.values)]
    lowest, highest = ROUGHNESS_RANGE
    if not known.size or known.min() < lowest or known.max() > highest:
        found = f"values from {known.min():g} to {known.max():g}" if known.size else "no data"
        raise InputError(
            f"terrain.roughness: {path} holds {found}. It must hold roughness lengths in metres, from {lowest:g} to "
            f"{highest:g} (water is about 0.0002), not land-cover classes."
        )
    return replace(raster, values=np.log(raster.values), crs=crs)


def read_jacksboro() -> Raster:
    """The 3-arc-second USGS DEM of the Jacksboro fault, Tennessee, that comes with matplotlib."""
    from matplotlib.cbook import get_sample_data

    with np.load(str(get_sample_data("jacksboro_fault_dem.npz", asfileobj=False))) as data:
        # The first row is the northern one, and "ymin" is the northern edge.
        transform = Affine(float(data["dx"]), 0, float(data["xmin"]), 0, -float(data["dy"]), float(data["ymin"]))
        return Raster(data["elevation"].astype(np.float32), transform, CRS.from_epsg(4326), CRS.from_epsg(32616))


def _read(paths: Sequence[Path], key: str) -> Raster:
    tiles = [_read_tile(path, key) for path in paths]
    return tiles[0] if len(tiles) == 1 else _mosaic(paths, tiles, key)


def _read_tile(path: Path, key: str) -> Raster:
    require_file(path, key)
    try:
        with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning), rasterio.open(path) as file:
            _check_header(file, f"{key}: {path}")
            values = file.read(1, masked=True, out_dtype=np.float32).filled(np.nan) * file.scales[0] + file.offsets[0]
            values[values == -9999] = np.nan
            crs = CRS.from_wkt(file.crs.to_wkt()) if file.crs else None
            crs = crs.to_2d() if crs and (crs.is_geographic or crs.is_projected) else None
            return Raster(values, file.transform, crs, crs)
    except RasterioError as error:
        raise InputError(
            f"{key}: {path} cannot be read as a raster; it may be cut short or of another kind. "
            f"Give a whole GeoTIFF. (GDAL: {error.__cause__ or error})"
        ) from None


def _check_header(file: rasterio.DatasetReader, source: str) -> None:
    if file.transform.is_identity or file.transform.is_degenerate:
        raise InputError(f"{source} has no position or pixel size. Give a georeferenced raster, such as a GeoTIFF.")
    if not 1 <= file.count <= 2:
        raise InputError(f"{source} has {file.count} bands, like a picture. Give a raster with one band of values.")
    axes = CRS.from_wkt(file.crs.to_wkt()).axis_info if file.crs else []
    for unit in (*(axis.unit_name for axis in axes), file.units[0] or ""):
        if re.search(r"foot|feet|ft", unit, re.IGNORECASE):
            raise InputError(f"{source} is in {unit}, not metres. Convert it, for example with gdalwarp or gdal_calc.")
    if min(file.shape) < 2 or file.width * file.height > MOST_PIXELS:
        raise InputError(
            f"{source} is {file.width} by {file.height} pixels. Give a raster of at least 2 by 2 and at most "
            f"{MOST_PIXELS:,} pixels; gdal_translate -projwin cuts one down."
        )


def _mosaic(paths: Sequence[Path], tiles: Sequence[Raster], key: str) -> Raster:
    first = tiles[0]
    for path, tile in zip(paths, tiles, strict=True):
        if tile.file_crs != first.file_crs or not tile.transform.is_rectilinear or tile.transform.e > 0:
            raise InputError(f"{key}: {path} is not north-up in the CRS of {paths[0]}. Reproject the tiles to one CRS.")
    bounds = np.array([tile.extent.bounds for tile in tiles])
    pixel = np.min([(tile.transform.a, -tile.transform.e) for tile in tiles], axis=0)
    if np.prod((bounds[:, 2:].max(axis=0) - bounds[:, :2].min(axis=0)) / pixel) > MOST_PIXELS:
        raise InputError(f"{key}: the tiles together span over {MOST_PIXELS:,} pixels. List only those near the site.")
    with ExitStack() as stack:
        files = []
        for tile in tiles:
            rows, columns = tile.values.shape
            file = stack.enter_context(rasterio.MemoryFile()).open(
                driver="GTiff", height=rows, width=columns, count=1, dtype="float32", nodata=np.nan,
                transform=tile.transform, crs=tile.file_crs or "EPSG:3857",
            )  # fmt: skip
            stack.enter_context(file).write(tile.values, 1)
            files.append(file)
        values, transform = merge(files, res=tuple(pixel))
    return replace(first, values=values[0], transform=transform)
