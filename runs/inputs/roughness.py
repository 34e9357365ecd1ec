"""What covers a case's ground, column by column: roughness and forest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...cases.terrain_keys import ForestKeys, TerrainKeys, names
from ...errors import InputError
from ...mesh.design import column_means
from ...mesh.grid import Frame, Grid
from ...mesh.upwind import FETCH, last_departure, upwind_mean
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
from ...terrain.remote.sources import CANOPY, COPERNICUS, WORLDCOVER, MapSource
from ...terrain.roughness import DISPLACEMENT_OVER_HEIGHT, ROUGHNESS_OVER_HEIGHT, length_warnings, log_roughness
from ...terrain.surface import Derived, Surface, Uniform
from ...terrain.tile import Decoder, Tile
from ...terrain.trees import SHORTEST_TREE, TreeDecoder, choose_tree_decoder
from .ground import MOST_MISSING, Ground

FOREST_FLOOR = 0.03  # metres: the greatest z0 under trees, whose own drag is modelled
ROUGHEST_WATER = 0.001
OPEN_GROUND = 0.1  # has less than this fraction under trees
CLOSED_FOREST = 0.9  # has more than this
LEAF_AREA_INDEX = 4.5  # by default; a canopy then has the z0 and the displacement that its height implies
FEWEST_CANOPY_CELLS = 4
SAME_ROUGHNESS = 0.1  # of ln z0


@dataclass(frozen=True)
class RoughnessAndTrees:
    """What covers the ground under each column of a grid."""

    roughness: Array  # (ni, nj), z0 in metres
    inlet_roughness: float  # one z0 for the whole inlet, trees included
    warnings: list[str]
    canopy: Canopy | None = None
    tree_displacement: Array | None = None  # (ni, nj), of woods that are only a roughness
    inlet_tree_displacement: float = 0.0  # for an inflow that has no trees in it
    inlet_tree_height: float = 0.0  # the mean; zero if the inlet is open ground

    @property
    def inlet_floor_roughness(self) -> float:
        """Return the floor's roughness for an inflow that has the inlet's trees in it."""
        return _mean_roughness(self.roughness[0]) if trees_at_inlet(self.canopy) else self.inlet_roughness


def forest_sources(keys: ForestKeys | None, canopy: Canopy | None) -> tuple[partial[Forest], ...]:
    """Return the sources for a problem with that canopy."""
    if not canopy:
        return ()
    return (partial(Forest, canopy, leaf_profile=keys.leaf_profile if keys else (1,)),)


def trees_at_inlet(canopy: Canopy | None) -> Canopy | None:
    """Return the mean of the inlet's trees, as one column. There are none if the inlet is nearly open."""
    if not (canopy and (drag := canopy.drag[0]).mean() > OPEN_GROUND * canopy.drag.max()):
        return None
    return Canopy(np.full((1, 1), np.average(canopy.height[0], weights=drag)), np.full((1, 1), drag.mean()))


class _Trees(NamedTuple):
    fraction: Surface  # of the ground, that is under them
    height: Surface  # times that fraction


class LandMaps:
    """A case's maps of roughness and trees. They are opened and checked at once, and read when they are first needed.

    Trees count once. With `terrain.forest` they are a canopy on the bare ground. Otherwise the woods of a map of land
    cover are a roughness on their zero plane, unless `wind.displacement` has placed that.
    """

    def __init__(self, keys: TerrainKeys, ground: Ground, *, is_displaced: bool) -> None:
        self.is_displaced = is_displaced
        self.is_surface_model = _is_surface_model(keys.dem or [])
        self.is_filled = keys.fill is not None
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

    def bare(self, terrain: Surface) -> Surface:
        """The true ground, which under trees lies below a surface model."""
        if self.is_surface_model and self.forest:
            return Derived(_under_trees, terrain, self._trees.height)
        if self.is_surface_model and self.tree_displacement:
            return Derived(np.subtract, terrain, self.tree_displacement)
        return terrain

    def floor(self, terrain: Surface) -> Surface:
        """What the grid stands on: the true ground, or in woods that are only a roughness their zero plane."""
        if not self.tree_displacement:
            return self.bare(terrain)
        return terrain if self.is_surface_model else Derived(np.add, terrain, self.tree_displacement)

    @cached_property
    def tree_displacement(self) -> Surface | None:
        """The height of the zero plane in woods that are only a roughness. Their z0 tells how tall they are."""
        if self.forest or self.is_displaced or not (self.table and isinstance(self.roughness, Mosaic)):
            return None
        per_z0 = DISPLACEMENT_OVER_HEIGHT / ROUGHNESS_OVER_HEIGHT
        table = self.table
        by_class = {code: per_z0 * z0 if code in table.forest_classes else 0.0 for code, z0 in table.roughness.items()}
        displacement = self._read_trees(self.roughness, ClassDecoder(by_class, table.name))
        return displacement if displacement.values.any() else None

    @property
    def is_water(self) -> Callable[[Array, Array], Array] | None:
        """Tells it of x and y, if the roughness says: as a map, or as a number that only water has."""
        if isinstance(self.roughness, float) and self.roughness > ROUGHEST_WATER:
            return None
        return lambda x, y: self._log_z0(x, y) <= np.log(ROUGHEST_WATER)

    @cached_property
    def canopy_height(self) -> float:
        """The mean in and round the area, or 0 if there is no canopy."""
        if not self.forest:
            return 0.0
        area = self.ground.area
        fraction, height_with_gaps = (surface(*area.grown(area.span).points(100)).sum() for surface in self._trees)
        return float(height_with_gaps / max(fraction, 1e-9))

    def fetch(self, frame: Frame, inflow_roughness: float | None) -> float:
        """How far upwind of the area's centre the ground is unlike the inflow's, and so must be in the domain."""
        log_z0 = self._log_z0_over_trees if self.forest else self._log_z0
        if np.isinf(log_z0.resolution):  # one z0 everywhere
            return 0.0
        reference = np.log(inflow_roughness) if inflow_roughness else upwind_mean(log_z0, frame)
        return last_departure(log_z0, frame, reference, SAME_ROUGHNESS)

    def under(self, grid: Grid, *, sets_inflow: bool) -> RoughnessAndTrees:
        """Return the cover under the grid.

        If the maps set the inflow, the inlet's row has the mean cover of the ground upwind.
        """

        def means(surface: Surface) -> Array:
            columns = column_means(surface, grid)
            if sets_inflow:
                columns[0] = upwind_mean(surface, grid.frame)
            return columns

        if not self.forest:
            roughness = np.exp(means(self._log_z0))
            displacement = means(self.tree_displacement) if self.tree_displacement else None
            return RoughnessAndTrees(
                roughness=roughness,
                inlet_roughness=_mean_roughness(roughness[0]),
                warnings=self.warnings,
                tree_displacement=displacement,
                inlet_tree_displacement=0.0 if displacement is None else float(displacement[0].mean()),
            )

        fraction, height_with_gaps = map(means, self._trees)
        height = height_with_gaps / np.maximum(fraction, 1e-9)
        log_z0 = means(self._floor_log_z0)
        inlet_log_z0 = means(self._log_z0_over_trees)[0]
        density = self.forest.leaf_area_density or LEAF_AREA_INDEX / np.maximum(height, SHORTEST_TREE)
        inlet_tree_height = _mean_tree_height(height[0], fraction[0])
        if sets_inflow and fraction[0, 0] < CLOSED_FOREST:  # a thin canopy is far rougher than patches of a dense one
            fraction[0] = 0
            log_z0[0] = inlet_log_z0
        return RoughnessAndTrees(
            roughness=np.exp(log_z0),
            inlet_roughness=_mean_roughness(np.exp(inlet_log_z0)),
            warnings=self.warnings + self._forest_warnings(grid, height, fraction),
            canopy=Canopy(height, self.forest.drag_coefficient * density * fraction),
            inlet_tree_displacement=DISPLACEMENT_OVER_HEIGHT * float(height_with_gaps[0].mean()),
            inlet_tree_height=inlet_tree_height,
        )

    def _open(
        self, number_or_paths: float | Sequence[Path], key: str, wanted: Layer, source: MapSource
    ) -> Mosaic | float:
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

    def _fetched(self, source: MapSource, key: str) -> Tile:
        from ...terrain.remote.tile import open_remote

        area = self.ground.area
        crs = self.ground.coordinates.solved
        if crs is None:
            raise InputError(f"{key}: {source.name} needs a place, but the terrain has no CRS. Give it terrain.crs.")
        longitude, latitude = map(float, moved(area.x, area.y, crs, WGS84))
        return open_remote(source, key, longitude, latitude, area.span / 2 + FETCH, is_filled=self.is_filled)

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

    def _read(self, mosaic: Mosaic, decode: Decoder) -> Raster:
        """Beyond the fetch, the ground's cover goes on as it ends."""
        return mosaic.read(self.ground.area, FETCH, self.ground.spacing, decode)

    def _read_trees(self, mosaic: Mosaic, decode: Decoder) -> Raster:
        """There are no trees where there is no data."""
        raster = self._read(mosaic, decode)
        return replace(raster, values=np.nan_to_num(raster.values))

    @cached_property
    def _log_z0_over_trees(self) -> Surface:
        """That which a wind feels above the canopy."""

        def with_trees(floor: Array, fraction: Array, height_with_gaps: Array) -> Array:
            forest = ROUGHNESS_OVER_HEIGHT * height_with_gaps / np.maximum(fraction, 1e-9)
            return floor + fraction * np.log(np.maximum(forest / np.exp(floor), 1))

        return Derived(with_trees, self._floor_log_z0, *self._trees)

    @cached_property
    def _floor_log_z0(self) -> Surface:
        """Less what the map adds to it for trees."""

        def less_trees(mapped: Array, fraction: Array) -> Array:
            return mapped - fraction * np.maximum(mapped - np.log(FOREST_FLOOR), 0)

        return Derived(less_trees, self._log_z0, self._trees.fraction)

    @cached_property
    def _log_z0(self) -> Surface:
        if isinstance(self.roughness, float):
            return Uniform(np.log(self.roughness))
        decode: Decoder = log_roughness
        if self.table:
            logarithms = {code: np.log(z0) for code, z0 in self.table.roughness.items()}
            decode = ClassDecoder(logarithms, self.table.name)
        raster = self._read(self.roughness, decode)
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

    @cached_property
    def _trees(self) -> _Trees:
        keys = self.forest
        assert keys
        if isinstance(self.tree_height, Mosaic):
            fraction = self._read_trees(self.tree_height, self.tree_decoder.fraction)
            return _Trees(fraction, self._read_trees(self.tree_height, self.tree_decoder.height))
        if not (self.table and isinstance(self.roughness, Mosaic)):
            return _Trees(Uniform(1.0), Uniform(self.tree_height))
        classes = keys.classes or self.table.forest_classes
        if not classes or not set(classes) <= set(self.table.roughness):
            raise InputError(
                f"terrain.forest.classes is {list(classes) or 'missing'}. List the classes of {self.table.name} "
                "that are forest."
            )
        is_forest = ClassDecoder({code: float(code in classes) for code in self.table.roughness}, self.table.name)
        fraction = self._read_trees(self.roughness, is_forest)
        return _Trees(fraction, replace(fraction, values=self.tree_height * fraction.values))

    def _forest_warnings(self, grid: Grid, height: Array, fraction: Array) -> list[str]:
        weights = fraction * grid.columns_in(self.ground.area)
        if not weights.any():
            return ["terrain.forest has no trees in the area."]
        mean_height = float(np.average(height, weights=weights))
        cells = grid.levels_below(mean_height)
        if cells >= FEWEST_CANOPY_CELLS:
            return []
        return [
            f"The trees, about {mean_height:.0f} m high, are only {cells} cells deep. "
            f"Set grid.first_cell to {mean_height / 8:.2g} m or less."
        ]


def _land_cover_table(name_or_path: str | Path | None) -> LandCoverTable | None:
    if isinstance(name_or_path, Path):
        return read_land_cover_table(name_or_path, "terrain.land_cover")
    return BUILT_IN_TABLES[name_or_path] if name_or_path else None


def _is_surface_model(dem: Sequence[Path]) -> bool:
    """Whether its heights include the trees."""
    return names(COPERNICUS, dem) or any(layer_by_name(path.name) == Layer.SURFACE for path in dem)


def _under_trees(surface: Array, tree_height: Array) -> Array:
    return surface - DISPLACEMENT_OVER_HEIGHT * tree_height


def _mean_tree_height(height: Array, fraction: Array) -> float:
    """It is zero for ground that is nearly open."""
    if fraction.mean() < OPEN_GROUND:
        return 0.0
    return float(np.average(height, weights=fraction))


def _mean_roughness(z0: Array) -> float:
    """Return the geometric mean, to six figures."""
    mean = np.exp(np.log(z0).mean())
    return float(f"{mean:.6g}")
