"""What covers a case's ground, column by column: roughness and forest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from ...arrays import Array
from ...cases.terrain_keys import ForestKeys, TerrainKeys, names
from ...errors import InputError
from ...mesh.design import column_means
from ...mesh.grid import Grid
from ...solver.sources.forest import Canopy, Forest
from ...terrain.census import Census
from ...terrain.crs import WGS84, moved
from ...terrain.file_crs import settle_map_crs
from ...terrain.formats import open_tiles
from ...terrain.gaps import describe_gaps, filled, missing_share
from ...terrain.land_cover import BUILT_IN_TABLES, ClassDecoder, LandCoverTable, read_land_cover_table, table_warnings
from ...terrain.layers import Layer, layer_by_name
from ...terrain.mosaic import Mosaic
from ...terrain.raster import Raster
from ...terrain.remote.sources import CANOPY, COPERNICUS, WORLDCOVER, Source
from ...terrain.roughness import ROUGHNESS_OVER_HEIGHT, length_warnings, log_roughness
from ...terrain.surface import Surface, Uniform
from ...terrain.tile import Decoder, Tile
from ...terrain.trees import TreeDecoder, choose_tree_decoder
from .ground import MOST_MISSING, Ground

FOREST_FLOOR = 0.03  # metres: the greatest z0 under trees, whose own drag is modelled
OPEN_GROUND = 0.1  # has less than this fraction under trees
FEWEST_CANOPY_CELLS = 4
FETCHED_REACH = 7500.0  # metres, beyond half a span from the area; further out, the ground's cover goes on as it ends


@dataclass(frozen=True)
class RoughnessAndTrees:
    """What covers the ground under each column of a grid."""

    roughness: Array  # (ni, nj), z0 in metres
    inlet_roughness: float  # one z0 for the whole inlet, trees included
    warnings: list[str]
    canopy: Canopy | None = None
    inlet_tree_height: float = 0.0  # the mean; zero if the inlet is open ground

    @property
    def inlet_floor_roughness(self) -> float:
        """For an inflow that has the inlet's trees in it."""
        return _mean_roughness(self.roughness[0]) if trees_at_inlet(self.canopy) else self.inlet_roughness


def forest_sources(keys: ForestKeys | None, canopy: Canopy | None) -> tuple[partial[Forest], ...]:
    """For a problem with that canopy."""
    if not canopy:
        return ()
    return (partial(Forest, canopy, leaf_profile=keys.leaf_profile if keys else (1,)),)


def trees_at_inlet(canopy: Canopy | None) -> Canopy | None:
    """Their mean, as one column. There are none if the inlet is nearly open."""
    if not (canopy and (drag := canopy.drag[0]).mean() > OPEN_GROUND * canopy.drag.max()):
        return None
    return Canopy(np.full((1, 1), np.average(canopy.height[0], weights=drag)), np.full((1, 1), drag.mean()))


@dataclass(frozen=True)
class _FloorRoughness:
    """The `Surface` of ln z0, less what a map adds to it for trees."""

    log_z0: Surface
    tree_fraction: Surface

    @property
    def resolution(self) -> float:
        return min(self.log_z0.resolution, self.tree_fraction.resolution)

    def __call__(self, x: Array, y: Array) -> Array:
        mapped = self.log_z0(x, y)
        added_for_trees = np.maximum(mapped - np.log(FOREST_FLOOR), 0)
        return mapped - self.tree_fraction(x, y) * added_for_trees


class LandMaps:
    """A case's maps of roughness and trees. They are opened and checked at once, and read when the grid is known."""

    def __init__(self, keys: TerrainKeys, ground: Ground) -> None:
        self.forest = keys.forest
        self.ground = ground
        self.warnings: list[str] = []
        self.table = _land_cover_table(keys.land_cover)
        self.roughness = self._open(keys.roughness, "terrain.roughness", Layer.ROUGHNESS, WORLDCOVER)
        self._check_roughness()
        self.tree_height: Mosaic | float = 0.0
        self.tree_decoder = TreeDecoder()
        if keys.forest:
            self.tree_height = self._open(keys.forest.height, "terrain.forest.height", Layer.TREES, CANOPY)
            self._choose_tree_decoder(is_roughness_map=keys.forest.height == keys.roughness)
            self.warnings += _surface_model_warnings(keys.dem or [])

    def under(self, grid: Grid) -> RoughnessAndTrees:
        log_z0 = self._log_roughness(grid)
        if not self.forest:
            roughness = np.exp(column_means(log_z0, grid))
            return RoughnessAndTrees(roughness, _mean_roughness(roughness[0]), self.warnings)

        fraction_map, height_map = self._trees(self.forest, grid)
        fraction = column_means(fraction_map, grid)
        height = column_means(height_map, grid) / np.maximum(fraction, 1e-9)  # of the trees alone, not of the gaps
        drag = self.forest.drag_coefficient * self.forest.leaf_area_density * fraction
        self._check_forest(grid, height, fraction)

        roughness = np.exp(column_means(_FloorRoughness(log_z0, fraction_map), grid))
        return RoughnessAndTrees(
            roughness=roughness,
            inlet_roughness=_roughness_over_trees(roughness[0], height[0], fraction[0]),
            warnings=self.warnings,
            canopy=Canopy(height, drag),
            inlet_tree_height=_mean_tree_height(height[0], fraction[0]),
        )

    def _open(self, number_or_paths: float | Sequence[Path], key: str, wanted: Layer, source: Source) -> Mosaic | float:
        if isinstance(number_or_paths, float):
            return number_or_paths
        is_fetched = names(source, number_or_paths)
        tiles = [self._fetched(source, key)] if is_fetched else open_tiles(number_or_paths, key, wanted)
        self.warnings += [warning for tile in tiles for warning in tile.warnings]
        settle_map_crs(tiles, self.ground.coordinates.own)
        mosaic = Mosaic(tiles, self.ground.coordinates.solved, key, number_or_paths)
        remedy = "Give a map that covers it; one that states no CRS is taken to be in the DEM's."
        mosaic.require_coverage(self.ground.area, remedy)
        return mosaic

    def _fetched(self, source: Source, key: str) -> Tile:
        from ...terrain.remote.tile import open_remote

        area = self.ground.area
        crs = self.ground.coordinates.solved
        if crs is None:
            raise InputError(f"{key}: {source.name} needs a place, but the terrain has no CRS. Give it terrain.crs.")
        longitude, latitude = map(float, moved(area.x, area.y, crs, WGS84))
        return open_remote(source, key, longitude, latitude, area.span + FETCHED_REACH, gaps=True)

    def _check_roughness(self) -> None:
        if isinstance(self.roughness, Mosaic):
            census = Census.of(self.roughness, self.ground.area)
            self.warnings += table_warnings(census, self.table) if self.table else length_warnings(census)

    def _choose_tree_decoder(self, *, is_roughness_map: bool) -> None:
        if isinstance(self.tree_height, Mosaic):
            census = Census.of(self.tree_height, self.ground.area)
            table_name = self.table.name if self.table and is_roughness_map else None
            self.tree_decoder, warnings = choose_tree_decoder(census, table_name)
            self.warnings += warnings

    def _read(self, mosaic: Mosaic, grid: Grid, decode: Decoder) -> Raster:
        reach = float(np.hypot(grid.along[-1], grid.across[-1]))
        return mosaic.read(self.ground.area, reach, self.ground.spacing, decode)

    def _read_trees(self, mosaic: Mosaic, grid: Grid, decode: Decoder) -> Raster:
        """There are no trees where there is no data."""
        raster = self._read(mosaic, grid, decode)
        return replace(raster, values=np.nan_to_num(raster.values))

    def _log_roughness(self, grid: Grid) -> Surface:
        if isinstance(self.roughness, float):
            return Uniform(np.log(self.roughness))
        decode: Decoder = log_roughness
        if self.table:
            logarithms = {code: np.log(z0) for code, z0 in self.table.roughness.items()}
            decode = ClassDecoder(logarithms, self.table.name)
        raster = self._read(self.roughness, grid, decode)
        source = self.roughness.source
        area = self.ground.area
        missing = missing_share(raster, area)
        if missing > MOST_MISSING:
            raise InputError(
                f"{source} has no data in {missing:.0%} of the area. Fill it; for water, with 0 or its class. Or give "
                "terrain.roughness as a number, which for the open sea is 0.0002."
            )
        if np.isnan(raster.values).any():
            self.warnings.append(f"{source} {describe_gaps(raster, area)}; the gaps are filled from their edges.")
        return filled(raster)

    def _trees(self, keys: ForestKeys, grid: Grid) -> tuple[Surface, Surface]:
        """Return the fraction of the ground that is under trees, and their height times that fraction."""
        if isinstance(self.tree_height, Mosaic):
            fraction = self._read_trees(self.tree_height, grid, self.tree_decoder.fraction)
            return fraction, self._read_trees(self.tree_height, grid, self.tree_decoder.height)
        if not (self.table and isinstance(self.roughness, Mosaic)):
            return Uniform(1.0), Uniform(self.tree_height)
        classes = keys.classes or self.table.forest_classes
        if not classes or not set(classes) <= set(self.table.roughness):
            raise InputError(
                f"terrain.forest.classes is {list(classes) or 'missing'}. List the classes of {self.table.name} "
                "that are forest."
            )
        is_forest = ClassDecoder({code: float(code in classes) for code in self.table.roughness}, self.table.name)
        fraction = self._read_trees(self.roughness, grid, is_forest)
        return fraction, replace(fraction, values=self.tree_height * fraction.values)

    def _check_forest(self, grid: Grid, height: Array, fraction: Array) -> None:
        weights = fraction * grid.columns_in(self.ground.area)
        if not weights.any():
            self.warnings.append("terrain.forest has no trees in the area.")
            return
        mean_height = float(np.average(height, weights=weights))
        cells = grid.levels_below(mean_height)
        if cells < FEWEST_CANOPY_CELLS:
            self.warnings.append(
                f"The trees, about {mean_height:.0f} m high, are only {cells} cells deep. "
                f"Set grid.first_cell to {mean_height / 8:.2g} m or less."
            )


def _land_cover_table(name_or_path: str | Path | None) -> LandCoverTable | None:
    if isinstance(name_or_path, Path):
        return read_land_cover_table(name_or_path, "terrain.land_cover")
    return BUILT_IN_TABLES[name_or_path] if name_or_path else None


def _surface_model_warnings(dem: Sequence[Path]) -> list[str]:
    surfaces = [f"{path.name}, by its name," for path in dem if layer_by_name(path.name) == Layer.SURFACE]
    if names(COPERNICUS, dem):
        surfaces = [COPERNICUS.name]
    if not surfaces:
        return []
    return [
        f"terrain.dem: {surfaces[0]} is a surface model, so its heights already include the trees, and "
        "terrain.forest stands them on their own tops. Give a model of the bare ground if there is one."
    ]


def _roughness_over_trees(floor: Array, height: Array, fraction: Array) -> float:
    """Return the z0 that a wind feels above columns that are partly under trees."""
    forest_over_floor = np.maximum(ROUGHNESS_OVER_HEIGHT * height / floor, 1)
    return _mean_roughness(floor * forest_over_floor**fraction)


def _mean_tree_height(height: Array, fraction: Array) -> float:
    """It is zero for ground that is nearly open."""
    if fraction.mean() < OPEN_GROUND:
        return 0.0
    return float(np.average(height, weights=fraction))


def _mean_roughness(z0: Array) -> float:
    """Return the geometric mean, to six figures."""
    mean = np.exp(np.log(z0).mean())
    return float(f"{mean:.6g}")
