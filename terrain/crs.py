"""Coordinate systems: which one to solve in, how users' positions map to it, and where true north lies.

A CRS here may also be local, with a unit but no place on the Earth; or None, which is local and in metres.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from pyproj import CRS, Proj, Transformer

from ..arrays import Array
from ..errors import InputError

WGS84 = CRS.from_epsg(4326)
METRES_IN_DEGREE = 111_000
LARGEST_SCALE_ERROR = 0.01


@dataclass(frozen=True)
class Coordinates:
    """The two systems of a case."""

    own: CRS | None = None  # the DEM's, in which users give positions
    solved: CRS | None = None  # in metres

    @staticmethod
    def about(own: CRS | None, x: float, y: float) -> "Coordinates":
        """Solve in the DEM's own CRS if its units are true metres at (x, y), and otherwise in the UTM zone there."""
        if own is None or not is_on_earth(own):
            return Coordinates(own if unit_of(own) != 1 else None)
        longitude, latitude = transformer(own, WGS84).transform(x, y)
        if not (abs(longitude) <= 360 and abs(latitude) <= 90):
            raise InputError(
                f"The DEM's CRS ({own.name}) has no place at ({x:.9g}, {y:.9g}). Give the right one with terrain.crs."
            )
        if own.is_projected and unit_of(own) == 1 and _scale_error(own, x, y) <= LARGEST_SCALE_ERROR:
            return Coordinates(own, own)
        zone = 1 + int((longitude + 180) % 360 // 6)
        return Coordinates(own, utm_crs(zone, south=latitude < 0))

    def to_metres(self, x: ArrayLike, y: ArrayLike, near: tuple[ArrayLike, ArrayLike]) -> tuple[Array, Array]:
        """Convert a user's positions. Each is taken to be in whichever system puts it closer to `near`."""
        x = np.array(x, float)
        y = np.array(y, float)
        east, north = moved(x, y, self.own, self.solved)
        if self.solved is None:
            return east, north
        is_own = np.hypot(east - near[0], north - near[1]) <= np.hypot(x - near[0], y - near[1])
        return np.where(is_own, east, x), np.where(is_own, north, y)

    def to_own(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
        return moved(x, y, self.solved, self.own)


def from_degrees(longitude: ArrayLike, latitude: ArrayLike, crs: CRS | None, source: str) -> tuple[Array, Array]:
    """Convert positions from WGS 84 to the CRS. `source` is where the user gave them."""
    if not is_on_earth(crs):
        raise InputError(
            f"{source} has latitude and longitude, but the terrain has no CRS. Give it one with terrain.crs, "
            "or give x and y."
        )
    return moved(longitude, latitude, WGS84, crs)


def true_north(crs: CRS | None, x: float, y: float) -> float:
    """Return the bearing of true north at (x, y), in degrees clockwise from grid north."""
    if crs is None:
        return 0.0
    longitude, latitude = transformer(crs, WGS84).transform(x, y)
    north_x, north_y = transformer(WGS84, crs).transform([longitude] * 2, [latitude - 1e-4, latitude])
    return float(np.degrees(np.arctan2(north_x[1] - north_x[0], north_y[1] - north_y[0])))


def is_on_earth(crs: CRS | None) -> bool:
    return crs is not None and (crs.is_geographic or crs.is_projected)


def horizontal(crs: CRS | None) -> CRS | None:
    """Return the CRS without its vertical part."""
    return crs.to_2d() if crs and is_on_earth(crs) else crs


def unit_of(crs: CRS | None) -> float:
    """Return the unit of its positions in metres, or in radians if it is geographic."""
    return crs.axis_info[0].unit_conversion_factor if crs and crs.axis_info else 1.0


def height_unit_of(crs: CRS | None) -> float | None:
    """Return the unit of its heights in metres, if it states one."""
    axes = crs.axis_info if crs else []
    return next((axis.unit_conversion_factor for axis in axes if axis.direction == "up"), None)


def units_differ(first: float | None, second: float | None) -> bool:
    """Tell whether two units are both stated, and differ by more than the two kinds of foot do."""
    return bool(first and second and abs(first / second - 1) > 1e-4)


def utm_crs(zone: int, *, south: bool) -> CRS:
    return CRS.from_epsg((32700 if south else 32600) + zone)


def local_crs(unit: float) -> CRS:
    """Make a CRS that has no place on the Earth, with a unit of so many metres."""
    unit_name = {1.0: "metre", 0.3048: "foot"}.get(round(unit, 4), f"{unit:g} metres")
    return CRS.from_wkt(f'LOCAL_CS["local",UNIT["{unit_name}",{unit!r}]]')


def transformer(source: CRS | None, target: CRS | None) -> Transformer:
    """It takes x before y. Where either CRS is local, the two are taken to differ only in their unit."""
    if source and target and source != target and is_on_earth(source) and is_on_earth(target):
        return Transformer.from_crs(source, target, always_xy=True)
    in_degrees = any(crs and crs.is_geographic for crs in (source, target))
    ratio = 1.0 if in_degrees else unit_of(source) / unit_of(target)
    return Transformer.from_pipeline(f"+proj=affine +s11={ratio!r} +s22={ratio!r}" if ratio != 1 else "+proj=noop")


def moved(x: ArrayLike, y: ArrayLike, source: CRS | None, target: CRS | None) -> tuple[Array, Array]:
    """Convert positions of any shape from one CRS to another."""
    shape = np.shape(x)
    east, north = transformer(source, target).transform(np.ravel(x).tolist(), np.ravel(y).tolist())
    return np.reshape(east, shape), np.reshape(north, shape)


def limits(x: Array, y: Array) -> str:
    """Put the bounds of the positions in words, for a message."""
    digits = 0 if max(np.ptp(x), np.ptp(y)) > 50 else 4
    x_limits = f"x from {x.min():.{digits}f} to {x.max():.{digits}f}"
    y_limits = f"y from {y.min():.{digits}f} to {y.max():.{digits}f}"
    return f"{x_limits} and {y_limits}"


def _scale_error(crs: CRS, x: float, y: float) -> float:
    """Return the relative error of the CRS's lengths at (x, y).

    It is infinite if the axes are not east and north, as in Krovak's and the South African grids.
    """
    if {axis.direction for axis in crs.axis_info[:2]} in ({"west", "south"}, {"west", "north"}):
        return np.inf
    longitude, latitude = transformer(crs, crs.geodetic_crs).transform(x, y)
    factors = Proj(crs).get_factors(longitude, latitude)
    return float(max(abs(factors.meridional_scale - 1), abs(factors.parallel_scale - 1)))
