"""The solved wind as a lidar reads it. Its beams meet different winds where the flow curves.

A lidar's records are then compared with what it would have read in each solved flow. So its error is taken off in
each direction and class of air, and at each of its heights.
"""

import numpy as np

from ...arrays import Array
from ...cases.site_keys import LidarKeys
from ...errors import InputError
from ...results.wind_field import WindField
from ..climate.sector_winds import SectorWinds
from ..site import Site

HEIGHTS = 5  # from its lowest to its highest, between which its error is interpolated


def as_instruments_read(site: Site, result: WindField, winds: SectorWinds) -> SectorWinds:
    """The `winds` are one flow's, at the mast_points."""
    errors = np.zeros(winds.velocity.shape, winds.velocity.dtype)
    for number, lidar in site.lidars.items():
        name, x, y, own_height = site.masts.loc[number, ["name", "x", "y", "height"]]
        measured = [own_height, *site.cup_heights[number]]
        heights = np.union1d(np.geomspace(min(measured), max(measured), HEIGHTS), own_height)
        by_height = [_error(result, x, y, height, lidar) for height in heights]
        if not np.isfinite(by_height).all():
            raise InputError(f"site.masts, '{name}', lidar: a beam meets the ground. Check its place and its cone.")
        errors[0, number] = np.interp(winds.height[0, number], heights, by_height)
    if not errors.any():
        return winds
    velocity = winds.velocity + errors
    cup_speed = np.sqrt(np.maximum(winds.cup_speed**2 - abs(winds.velocity) ** 2, 0) + abs(velocity) ** 2)
    return winds._replace(velocity=velocity, cup_speed=cup_speed)


def _error(result: WindField, x: float, y: float, height: float, keys: LidarKeys) -> Array:
    """Return a lidar's error in m/s, as a complex velocity like those of SectorWinds."""
    from ...turbulence.lidar.instrument import Profiler
    from ...turbulence.lidar.terrain_bias import read_wind

    true = result.sample(x, y, height).iloc[0]
    u, v, _ = read_wind(result, x, y, Profiler(height, keys.cone, min(keys.gate, height / 2)), keys.bearing)
    forward, leftward = result.setting.grid.frame.turn_from_map(u - true["u"], v - true["v"])
    return forward - 1j * leftward
