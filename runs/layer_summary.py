"""What summary.json says of a solved boundary layer, under `atmosphere`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..cases.schema import WindKeys
from ..results.setting import over_the_ground
from ..results.summary import BoundaryLayer, FittedTable, LayerProfile
from ..solver.column import Column


def layer_summary(column: Column, wind: WindKeys, woods: float) -> BoundaryLayer:
    """Describe a column. `wind` is the undisturbed one, and the `woods` raise its zero plane by so many metres."""
    inverse = column.air.inverse_obukhov_length
    target = column.target

    def bearings(angles: ArrayLike) -> Array:
        return np.round(wind.direction - np.degrees(angles), 3) % 360

    def profile(heights: Array, speeds: Array, angles: Array | None) -> dict[str, Any]:
        return {
            "height": np.round(over_the_ground(heights, woods) + wind.displacement, 3).tolist(),
            "speed": np.round(speeds, 4).tolist(),
            "direction": None if angles is None else bearings(angles).tolist(),
        }

    table = None
    if wind.table:
        fitted = column.wind(target.heights)
        turn = None if target.angles is None else _rms(np.angle(fitted * np.exp(-1j * target.angles), deg=True))
        table = FittedTable(**profile(*target), speed_error=_rms(abs(fitted) - target.speeds), direction_error=turn)
    return BoundaryLayer(
        geostrophic_speed=round(abs(column.geostrophic_wind), 4),
        geostrophic_direction=float(bearings(np.angle(column.geostrophic_wind))),
        friction_velocity=round(column.friction_velocity, 4),
        mixing_length=round(column.mixing_length, 2),
        obukhov_length=round(1 / inverse, 2) if inverse else None,
        depth=round(column.depth),
        profile=LayerProfile(**profile(column.heights, abs(column.layer.winds), np.angle(column.layer.winds))),
        table=table,
    )


def _rms(errors: Array) -> float:
    return round(float(np.sqrt(np.mean(errors**2))), 3)
