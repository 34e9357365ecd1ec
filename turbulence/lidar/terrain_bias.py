"""The error in a lidar's mean wind where the flow curves, so that its beams meet different winds."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...arrays import Array
from ...results.sampling import Sampler
from ...results.wind_field import WindField
from .instrument import Profiler


def default_heights(result: WindField, gate: float) -> list[float]:
    """Returns those of 40 to 200 m that are above the range gate and within the run, or else 40 m."""
    highest = result.setting.height_range[1]
    heights: list[float] = [height for height in range(40, 201, 20) if gate < height <= highest]
    return heights or [40]


def terrain_bias(result: WindField, x: float, y: float, lidars: Sequence[Profiler], bearing: float) -> pd.DataFrame:
    """Returns a row for each lidar. `bearing` is the first beam's. The bias is NaN where a beam is not in the air."""
    heights = [lidar.height for lidar in lidars]
    true = result.sample(x, y, heights)
    u, v, _ = np.transpose([read_wind(result, x, y, lidar, bearing) for lidar in lidars])
    speed = np.hypot(u, v)
    true_horizontal = true["u"].to_numpy() + 1j * true["v"].to_numpy()
    return pd.DataFrame(
        {
            "height": heights,
            "speed": true["speed"],
            "lidar_speed": speed,
            "bias": speed / true["speed"] - 1,
            "direction_bias": np.angle(true_horizontal * (u - 1j * v), deg=True),
            "converged": result.converged,
        }
    )


def read_wind(result: WindField, x: float, y: float, lidar: Profiler, bearing: float) -> Array:
    """Returns the u, v and w that the lidar fits to its five radial speeds."""
    lidar.require_height_above_gate()
    setting = result.setting
    lidar_east, lidar_north = setting.to_metres(np.array(x), np.array(y))
    beams = lidar.beams(90 - bearing - setting.true_north)
    ranges, weights = lidar.ranges()
    eastward, northward, upward = beams.T[..., None] * ranges  # each [beam, point]
    east = lidar_east + eastward
    north = lidar_north + northward
    height = setting.ground_at(lidar_east, lidar_north) + upward - setting.ground_at(east, north)
    in_the_air = setting.covers(east, north) & (height > 0) & (height <= setting.height_range[1])
    if not in_the_air.all():
        return np.full(3, np.nan)
    sample = Sampler(setting, east, north, height)
    velocity = [sample(result.fields[name], no_slip=True) for name in "uvw"]
    radial_speed = np.einsum("cbp,p,bc->b", velocity, weights, beams)
    return np.linalg.pinv(beams) @ radial_speed
