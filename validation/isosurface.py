"""A shaded picture of a surface in a field, made by casting rays, so that it needs no graphics library."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from scipy.ndimage import map_coordinates

from ..arrays import Array

PIXELS = 1000  # across the picture
RAY_STEP = 2  # pixels
TURNED = np.radians(20)  # from a view across the wind, towards one from upwind
AMBIENT = 0.3  # of the light


def isosurface_picture(
    centres: Sequence[Array], limits: Sequence[tuple[float, float]], field: Array, colours: Array
) -> Array:
    """[row, column, red or green or blue]: where the field, within the limits of its three axes, rises through zero.

    `colours` is a field from 0 to 1.
    """
    right = np.array([np.cos(TURNED), -np.sin(TURNED), 0])
    away = np.array([np.sin(TURNED), np.cos(TURNED), 0])
    corners = np.reshape(np.meshgrid(*limits), (3, -1)).T
    pixel = np.ptp(corners @ right) / PIXELS
    columns = np.arange(min(corners @ right), max(corners @ right), pixel)
    rows = np.arange(limits[2][1], limits[2][0], -pixel)
    screen = columns[:, None] * right + rows[:, None, None] * [0, 0, 1]
    lowest, highest = np.transpose(limits)

    def sampled(values: Array, points: Array) -> Array:
        places = [np.interp(points[..., n], axis, np.arange(len(axis))) for n, axis in enumerate(centres)]
        return map_coordinates(values, places, order=1)

    # Each ray stops at the surface.
    hits = np.full(screen.shape, np.nan)
    for depth in np.arange(min(corners @ away), max(corners @ away), RAY_STEP * pixel):
        points = screen + depth * away
        is_open = np.isnan(hits[..., 0]) & ((points >= lowest) & (points <= highest)).all(axis=2)
        is_open[is_open] = sampled(field, points[is_open]) > 0
        hits[is_open] = points[is_open]

    # The light comes from the eye.
    is_hit = ~np.isnan(hits[..., 0])
    points = hits[is_hit]
    normals = np.array([sampled(np.gradient(field, axis, axis=n), points) for n, axis in enumerate(centres)])
    facing = abs(away @ normals) / np.linalg.norm(normals, axis=0)
    picture = np.ones(screen.shape)
    picture[is_hit] = colormaps["turbo"](sampled(colours, points))[:, :3] * (AMBIENT + (1 - AMBIENT) * facing[:, None])
    return picture
