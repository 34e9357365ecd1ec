"""A case's terrain, area and roughness, read and checked."""

from dataclasses import dataclass, field

import numpy as np
from pyproj import CRS

from ..common.errors import InputError
from ..terrain.base import Area, Surface, Terrain, Uniform
from ..terrain.crs import to_metres
from ..terrain.dem import Dem
from ..terrain.raster import Raster
from ..terrain.readers import read_elevation, read_jacksboro, read_log_roughness
from ..terrain.shapes import Cliff, CosineHill, CosineRidge, Flat
from .schema import BUILT_IN_DEM, AreaKeys, Case

SHAPES = {"flat": Flat, "cosine_hill": CosineHill, "cosine_ridge": CosineRidge, "cliff": Cliff}
MOST_MISSING = 0.5  # of the area


@dataclass(frozen=True)
class Ground:
    terrain: Terrain
    log_roughness: Surface
    area: Area
    crs: CRS | None
    geographic_crs: CRS | None  # the DEM's, if it is in degrees
    warnings: list[str] = field(default_factory=list)


def read_ground(case: Case) -> Ground:
    keys, crs, geographic_crs = case.terrain, None, None
    warnings: list[str] = []
    if keys.shape:
        terrain = SHAPES[keys.shape.kind](**keys.shape.dimensions)
        area = _area(case.area, terrain.extent, None, None)
    else:
        assert keys.dem
        raster = read_jacksboro() if str(keys.dem[0]) == BUILT_IN_DEM else read_elevation(keys.dem)
        crs = raster.crs
        geographic_crs = raster.file_crs if raster.file_crs and raster.file_crs.is_geographic else None
        area = _area(case.area, raster.extent, crs, geographic_crs)
        _settle_zeros(raster, keys.zeros, keys.dem[0].name)
        warnings += _coverage(raster, area, f"terrain.dem: {keys.dem[0].name}")
        terrain = Dem(raster)

    if isinstance(keys.roughness, float):
        return Ground(terrain, Uniform(np.log(keys.roughness)), area, crs, geographic_crs, warnings)
    roughness = read_log_roughness(keys.roughness, crs)
    warnings += _coverage(roughness, area, f"terrain.roughness: {keys.roughness.name}")
    return Ground(terrain, roughness.filled(), area, crs, geographic_crs, warnings)


def _area(keys: AreaKeys, extent: Area, crs: CRS | None, geographic_crs: CRS | None) -> Area:
    x, y = map(float, to_metres(*keys.centre, geographic_crs, crs)) if keys.centre else (extent.x, extent.y)
    if keys.size:
        return Area(x, y, *keys.size)
    # The largest about that centre which the terrain covers. If there is none, the check of coverage will say so.
    width, length = extent.width - 2 * abs(x - extent.x), extent.length - 2 * abs(y - extent.y)
    return Area(x, y, width, length) if min(width, length) > 0 else Area(x, y, extent.width, extent.length)


def _coverage(raster: Raster, area: Area, source: str) -> list[str]:
    points = area.lattice(300)
    if not raster.covers(*points).all():
        raise InputError(
            f"{source} covers {_limits(raster.extent)}, but the area is {_limits(area)}. "
            "Change area.centre (in the DEM's own coordinates) or area.size, or give a file that covers them."
        )
    missing = np.isnan(raster(*points)).mean()
    if missing > MOST_MISSING:
        raise InputError(
            f"{source} has no data in {missing:.0%} of the area. Choose an area that has, or fill the file "
            "(the sea, for example, with its level)."
        )
    if not np.isnan(raster.values).any():
        return []
    return [
        f"{source} has no data in {np.isnan(raster.values).mean():.1%} of its pixels and {missing:.1%} of the area; "
        "they take the nearest known value."
    ]


def _settle_zeros(raster: Raster, meaning: str | None, name: str) -> None:
    """Zeros far below all other pixels may be an untagged no-data value, or the sea under a wall."""
    zeros = raster.values == 0
    lowest = np.nanmin(raster.values, where=~zeros, initial=np.inf)
    if meaning == "missing":
        raster.values[zeros] = np.nan
    elif meaning is None and zeros.any() and 2 * raster.resolution + 50 < lowest < np.inf:
        raise InputError(
            f"terrain.dem: {zeros.mean():.1%} of the pixels of {name} are exactly 0, while all others are above "
            f"{lowest:.0f} m. Set terrain.zeros to missing if they mark no data, or to ground if they are real."
        )


def _limits(area: Area) -> str:
    west, south, east, north = area.bounds
    return f"x from {west:.0f} to {east:.0f} and y from {south:.0f} to {north:.0f}"
