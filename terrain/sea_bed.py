"""Maps of coasts often hold depths. The wind blows over the water, and not over its bed."""

from dataclasses import replace

import numpy as np
import scipy  # it loads `ndimage` on first use

from ..errors import InputError
from .raster import Raster
from .surface import Elevation

SHALLOW = 10.0  # metres; polders lie no lower
SMALLEST = 0.005  # of the map
SAMPLES = 2000  # pixels, by which a hollow is judged


def without_sea_bed(heights: Raster, is_water: Elevation | None, source: str) -> Raster | None:
    """Return the heights with each hollow under 0 m that is a sea raised to that level, or None if there is none.

    `is_water` is a map of the ground's cover, at x and y. Without one, a deep hollow is refused: it may be dry land.
    """
    hollows, _ = scipy.ndimage.label(heights.values < 0)
    sizes = np.bincount(hollows.ravel())[1:]
    seas = []
    for hollow in 1 + np.flatnonzero(sizes > SMALLEST * hollows.size):
        rows, columns = (each[:: 1 + len(each) // SAMPLES] for each in np.nonzero(hollows == hollow))
        depths = -heights.values[rows, columns]
        wet = is_water(*heights.pixel_grid.to_positions(rows, columns)) if is_water else np.ones(len(rows), bool)
        is_lake = wet.any() and np.mean(abs(depths[wet] - np.median(depths[wet])) < 0.25) > 0.5  # its top is mapped
        if is_lake or wet.mean() < 0.5:
            continue
        if is_water:
            seas.append(hollow)
        elif np.percentile(depths, 90) > SHALLOW:
            raise InputError(
                f"{source} goes down to {-depths.max():.0f} m, which may be a sea bed or dry land. "
                "Set terrain.zeros to sea or to ground, or give a map of land cover."
            )
    return replace(heights, values=np.where(np.isin(hollows, seas), 0, heights.values)) if seas else None
