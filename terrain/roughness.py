"""From the numbers in a map to roughness lengths."""

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .census import Census, examples
from .tile import Tile

WATER = 0.0002  # z0 in metres. WAsP's files and tables write it as 0
ROUGHEST = 5.0
ROUGHNESS_OVER_HEIGHT = 0.1  # of trees and other plants
DISPLACEMENT_OVER_HEIGHT = 2 / 3  # of a forest. A surface model from radar lies at about that height too


def log_roughness(tile: Tile, numbers: Array) -> Array:
    """Decode a map of z0 as ln z0, since that is what averages."""
    z0 = tile.values_of(numbers) * (tile.unit or 1)
    out_of_range = z0[(z0 < 0) | (z0 > ROUGHEST)]
    if out_of_range.size:
        if out_of_range[0] > 0:
            remedy = "If its numbers are land-cover classes, name their table with terrain.land_cover."
        else:
            remedy = "Correct it, or tag that number as no data."
        raise InputError(
            f"{tile.source} holds {out_of_range[0]:g}, but a roughness length is from 0 (water) to {ROUGHEST:g} m. "
            f"{remedy}"
        )
    if (z0 > 2).any() and not (z0 % 1 > 0).any():
        raise InputError(
            f"{tile.source} holds whole numbers, which look like land-cover classes and not roughness lengths. "
            "Name their table with terrain.land_cover."
        )
    return np.log(np.where(z0 == 0, np.float32(WATER), z0))


def length_warnings(census: Census) -> list[str]:
    """Warn of a map of z0 that may hold WAsP's roughness classes, or the classes of a small table."""
    values = set(census.counts)
    if len(values) < 2 or max(values) < 2 or any(value % 0.5 for value in values):
        return []
    return [
        f"{census.source} holds only {examples(values)}, as a map of classes does. They are taken as roughness "
        "lengths in metres; if they are classes, give their table as terrain.land_cover."
    ]
