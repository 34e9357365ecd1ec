"""From the numbers in a map of canopy height to trees.

A map of classes, or of heights in another unit, would pass for a forest. So its numbers are looked over first.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .census import Census, examples
from .land_cover import LANDFIRE, LANDFIRE_HEIGHTS, NLCD, WORLDCOVER, ClassDecoder, landfire_warnings
from .layers import Layer, layer_by_name, words_of
from .tile import Tile

SHORTEST_TREE = 2.0  # metres
TALLEST_TREE = 100.0
RARELY_PASSED = 60.0  # metres, by any forest
NO_TREE_CODES = {101, 102, 103, 255}  # GLAD's water, ice and no data, and ETH's no data
MOST_STRAYS = 0.01  # the share of trees that may be too tall, as birds and power lines are to a laser
_REMEDY = (
    "Give a map of the trees' heights in metres. For land cover, give the map as terrain.roughness, name its table "
    "with terrain.land_cover, and give terrain.forest.height as a number."
)


@dataclass(frozen=True)
class TreeDecoder:
    """Reads the trees from a map's numbers. Its two methods are `Decoder`s."""

    classes: ClassDecoder | None = None  # to heights, if the map holds codes for them

    def height(self, tile: Tile, numbers: Array) -> Array:
        """Decode the trees' height in metres. It is zero where there are no trees, or no data."""
        if tile.unit_doubt:
            raise InputError(f"{tile.source} {tile.unit_doubt}. State it with gdal_edit -units, or save it in metres.")
        heights = self.classes(tile, numbers) if self.classes else tile.values_of(numbers) * (tile.unit or 1)
        return np.where((heights >= SHORTEST_TREE) & (heights <= TALLEST_TREE), heights, np.float32(0))

    def fraction(self, tile: Tile, numbers: Array) -> Array:
        """Decode a tree as 1 and all else as 0, so that the mean is the fraction of the ground under trees."""
        return (self.height(tile, numbers) > 0).astype(np.float32)


def choose_tree_decoder(census: Census, table_name: str | None) -> tuple[TreeDecoder, list[str]]:
    """Return the decoder for a map of trees, and any warnings.

    `table_name` is that of terrain.land_cover, if the same map is the roughness.
    """
    if _holds_landfire_heights(census, table_name):
        warning = f"{census.source} holds LANDFIRE's codes of vegetation height, so 118 is taken as trees of 18 m."
        return TreeDecoder(ClassDecoder(LANDFIRE_HEIGHTS, LANDFIRE.name)), [warning, *landfire_warnings(census)]
    if table_name:
        raise InputError(
            f"{census.source} is the map of classes that terrain.roughness names, and not of heights. "
            "Give terrain.forest.height as a number; the trees then stand on the forest classes."
        )
    return TreeDecoder(), _class_warnings(census) + _height_warnings(census)


def _holds_landfire_heights(census: Census, table_name: str | None) -> bool:
    """Whether the map has LANDFIRE's codes of height.

    Its vegetation cover has codes of the same form, so the numbers alone are no proof.
    """
    codes = census.codes
    is_named_so = table_name == LANDFIRE.name or "evh" in words_of(census.file_name)
    is_converted = 0 in census.counts and max(codes, default=0) < 100
    return is_named_so and bool(codes) and codes <= set(LANDFIRE_HEIGHTS) and not is_converted


def _class_warnings(census: Census) -> list[str]:
    """Raises InputError if the numbers are plainly classes, and warns if they only may be."""
    codes = census.codes
    if not codes or any(code % 1 for code in codes):
        return []
    fits_a_table = len(codes) > 1 and any(codes <= set(table.roughness) for table in (WORLDCOVER, NLCD))
    is_named_so = layer_by_name(census.file_name) == Layer.ROUGHNESS
    is_too_tall = max(codes) > RARELY_PASSED or (max(codes) > 40 and codes <= set(NLCD.roughness))
    if (fits_a_table and is_too_tall) or (is_named_so and 0 not in census.counts):
        raise InputError(f"{census.source} holds land-cover classes ({examples(codes)}), and not heights. {_REMEDY}")

    heights = codes - NO_TREE_CODES
    is_sparse = len(heights) > 2 and len(heights) < (max(heights) - min(heights)) * 0.7 and 0 not in census.counts
    if fits_a_table or is_named_so or is_sparse or census.has_palette:
        return [
            f"{census.source} looks like a map of classes, with whole numbers such as {examples(codes)}. "
            "They are taken as the trees' heights in metres."
        ]
    return []


def _height_warnings(census: Census) -> list[str]:
    """Raises InputError if too many numbers can be neither heights nor known codes."""
    trees = census.pixels_between(SHORTEST_TREE, TALLEST_TREE)
    unknown_codes = {value for value in census.codes - NO_TREE_CODES if value > TALLEST_TREE}
    if sum(census.counts[code] for code in unknown_codes) > MOST_STRAYS * trees:
        is_one_fill_value = len(unknown_codes) == 1 and trees and not census.codes <= set(LANDFIRE_HEIGHTS)
        if not is_one_fill_value:
            raise InputError(
                f"{census.source} holds {examples(unknown_codes)}, but no tree is over {TALLEST_TREE:g} m. These are "
                "codes, or heights in another unit. Give a map of heights in metres; LANDFIRE's vegetation height "
                "is read too, if it has EVH in its name."
            )
        return [f"{census.source} holds {examples(unknown_codes)}, which is taken as a code for no trees."]

    if census.pixels_between(RARELY_PASSED + 1, TALLEST_TREE) > 5 * MOST_STRAYS * trees:
        return [
            f"{census.source} has many trees of over {RARELY_PASSED:g} m. "
            "Check that it holds metres, and not feet, decimetres or per cent of cover."
        ]
    return []
