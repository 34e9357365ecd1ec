"""Coordinate systems: which one to solve in, and where true north lies in it."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from pyproj import CRS, Proj, Transformer

from ..common.arrays import Array
from ..common.errors import InputError

LARGEST_SCALE_ERROR = 0.02


def solving_crs(source: Path, crs: CRS | None, x: float, y: float) -> CRS | None:
    """The CRS, in metres, for a DEM centred on (x, y): its own, or its UTM zone if it is geographic."""
    if crs is None or not (crs.is_geographic or crs.is_projected):
        return None
    if crs.is_geographic:
        if abs(y) > 90 or abs(x) > 360:
            raise InputError(
                f"{source}: its CRS ({crs.name}) is in degrees, but its centre is at ({x:g}, {y:g}). "
                "Give the file its right CRS, for example with gdal_edit -a_srs."
            )
        return CRS.from_epsg((32601 if y >= 0 else 32701) + int((x + 180) % 360 // 6))

    remedy = "Reproject it to UTM or to latitude and longitude, with heights in metres, for example with gdalwarp."
    if not np.isclose(crs.axis_info[0].unit_conversion_factor, 1):
        raise InputError(f"{source}: its CRS ({crs.name}) is in {crs.axis_info[0].unit_name}, not metres. {remedy}")
    factors = Proj(crs).get_factors(*_longitude_latitude(crs, x, y))
    error = max(abs(factors.meridional_scale - 1), abs(factors.parallel_scale - 1))
    if not error <= LARGEST_SCALE_ERROR:
        raise InputError(f"{source}: its CRS ({crs.name}) distorts distances here by {error:.0%}. {remedy}")
    return crs


def true_north(crs: CRS | None, x: float, y: float) -> float:
    """The bearing of true north at (x, y), in degrees clockwise from grid north."""
    if crs is None:
        return 0.0
    longitude, latitude = _longitude_latitude(crs, x, y)
    north_x, north_y = transformer(crs.geodetic_crs, crs).transform([longitude] * 2, [latitude, latitude + 1e-4])
    return float(np.degrees(np.arctan2(north_x[1] - north_x[0], north_y[1] - north_y[0])))


def to_metres(x: ArrayLike, y: ArrayLike, geographic: CRS | None, crs: CRS | None) -> tuple[Array, Array]:
    """With a geographic DEM, a position may be in degrees or in its UTM zone. The two ranges do not overlap."""
    x, y = np.array(x, float), np.array(y, float)
    if geographic is not None:
        degrees = (abs(x) <= 360) & (abs(y) <= 90)
        east, north = transformer(geographic, crs).transform(x.ravel().tolist(), y.ravel().tolist())
        x, y = np.where(degrees, np.reshape(east, x.shape), x), np.where(degrees, np.reshape(north, y.shape), y)
    return x, y


def transformer(source: CRS | None, target: CRS | None) -> Transformer:
    """x, y order. Where either CRS is unknown, coordinates are taken to be the same in both."""
    if source is None or target is None:
        return Transformer.from_pipeline("+proj=noop")
    return Transformer.from_crs(source, target, always_xy=True)


def _longitude_latitude(crs: CRS, x: float, y: float) -> tuple[float, float]:
    return transformer(crs, crs.geodetic_crs).transform(x, y)
