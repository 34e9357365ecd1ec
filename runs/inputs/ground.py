"""A case's terrain and area, read and checked."""

import math
from dataclasses import astuple, dataclass, field, replace
from functools import cached_property, partial

import numpy as np
from pyproj import CRS

from ...cases.schema import AreaKeys, Case, Degrees, GridKeys
from ...cases.terrain_keys import TerrainKeys
from ...cases.values import BUILT_IN_DEM
from ...errors import InputError
from ...files.units import FOOT, US_FOOT
from ...mesh.design import Domain, default_spacing, real_terrain_reach, relief_about, size_domain
from ...mesh.grid import Frame
from ...terrain.area import Area
from ...terrain.crs import METRES_IN_DEGREE, WGS84, Coordinates, from_degrees, local_crs, moved, unit_of
from ...terrain.dem import Dem
from ...terrain.elevation import DoubtfulZeros, ElevationDecoder, require_likely_heights
from ...terrain.example import jacksboro
from ...terrain.file_crs import settle_dem_crs
from ...terrain.formats import open_tiles
from ...terrain.gaps import describe_gaps, filled, find_sea, missing_share, without_blank_borders
from ...terrain.mosaic import PIXELS_IN_A_CELL, Mosaic, spanning_grid
from ...terrain.pixel_grid import PixelGrid
from ...terrain.raster import Raster
from ...terrain.remote.sources import COPERNICUS
from ...terrain.sea_bed import without_sea_bed
from ...terrain.shapes import Cliff, CosineHill, CosineRidge, Flat
from ...terrain.surface import Elevation, Terrain
from ...terrain.tile import Tile
from ..resources import Resources

SHAPES = {"flat": Flat, "cosine_hill": CosineHill, "cosine_ridge": CosineRidge, "cliff": Cliff}
METRES_IN_UNIT = {"metres": 1.0, "feet": FOOT, "us_feet": US_FOOT, "decimetres": 0.1, "centimetres": 0.01, None: None}
MOST_MISSING = 0.5  # as a share of the area
WIDEST_AREA = 500_000.0  # metres
OWN_ZONE_DISTANCE = 300_000  # metres from the DEM's middle, beyond which a site is solved in its own UTM zone
FETCHED_SIZE = 5000.0, 5000.0  # of the area, by default
FETCHED_REACH = 100_000.0  # metres beyond the area; only what the grid needs of that is fetched
NEIGHBOURHOOD = 6000.0  # metres
PREVIEW_CELLS = 100  # across the area, in the coarse first reading that tells how much terrain is needed


@dataclass(frozen=True)
class Ground:
    """The terrain of a case, whatever the wind's direction."""

    terrain: Terrain
    area: Area
    spacing: float  # of the grid in the area, in metres
    coordinates: Coordinates
    warnings: list[str]
    has_sea_bed: bool = False  # in its file
    _domains: dict[tuple[Frame, bool, float | None], Domain] = field(default_factory=dict, compare=False)

    def domain(self, frame: Frame, *, section: bool, surroundings: float | None) -> Domain:
        """That which the terrain needs. It is kept, since a site asks for it in each class of air."""
        key = frame, section, surroundings
        if key not in self._domains:
            self._domains[key] = size_domain(self.terrain, self.area, frame, section=section, surroundings=surroundings)
        return self._domains[key]

    @cached_property
    def relief(self) -> float:
        """That which the wind crosses, in metres. For a small area it does not depend on the size."""
        x, y, width, length = astuple(self.area)
        neighbourhood = Area(x, y, max(width, NEIGHBOURHOOD), max(length, NEIGHBOURHOOD))
        return float(np.ptp(self.terrain(*neighbourhood.points(200))))


def read_ground(case: Case, resources: Resources) -> Ground:
    shape = case.terrain.shape
    if not shape:
        grid = case.grid.with_keys({"surroundings": None}) if case.wind.parent else case.grid  # all is real
        return _read_dem(case.terrain, case.area, grid, resources)
    terrain = SHAPES[shape.kind](**shape.dimensions)
    area = _area(case.area, _given_centre(case.area, None), terrain.extent)
    spacing = _checked_spacing(case.grid, terrain, area, resources)
    return Ground(terrain, area, spacing, Coordinates(), warnings=[])


def at_sea_level(ground: Ground, keys: TerrainKeys, is_water: Elevation | None) -> Ground | None:
    """Return the ground with its sea bed raised to the water's top, if it has one that the case leaves open."""
    if (
        keys.zeros in ("ground", "sea")
        or COPERNICUS in keys.sources
        or not (keys.dem and isinstance(ground.terrain, Dem))
    ):
        return None
    source = f"terrain.dem: {keys.dem[0].name}"
    if not (heights := without_sea_bed(ground.terrain.raster, is_water, source)):
        return None
    warning = f"{source} has depths where the ground's cover is water. They are raised to the sea's level of 0 m."
    return replace(ground, terrain=Dem(heights), warnings=[*ground.warnings, warning], has_sea_bed=True)


def read_known_terrain(keys: TerrainKeys, ground: Ground, *, margin: float, pixel_size: float) -> Elevation:
    """Read the terrain about the area as it is mapped, whatever the grid: nothing is levelled, and gaps stay NaN.

    Finer pixels are averaged up to `pixel_size`. Like `margin`, that is in metres.
    """
    if not keys.dem:
        return ground.terrain
    area = ground.area
    x, y = map(float, ground.coordinates.to_own(area.x, area.y))
    tiles, _ = _open_dem(keys, AreaKeys(centre=(x, y), size=(area.width, area.length)))
    mosaic = Mosaic(tiles, ground.coordinates.solved, "terrain.dem", keys.dem)
    read = partial(_read_heights, mosaic, area=ground.area, margin=margin, spacing=PIXELS_IN_A_CELL * pixel_size)
    try:
        heights, _ = read(keys)
    except DoubtfulZeros:  # they lie beyond what the grid needs, so they are no reason to stop
        heights, _ = read(keys.with_keys({"zeros": "ground"}))
        heights.values[heights.values <= 0] = np.nan
    if ground.has_sea_bed:
        heights.values[heights.values < 0] = 0
    return heights.where_mapped


def _read_dem(keys: TerrainKeys, area_keys: AreaKeys, grid_keys: GridKeys, resources: Resources) -> Ground:
    """Read it twice: coarsely, to learn how much of the surroundings the grid needs, and then in full."""
    if COPERNICUS in keys.sources:
        area_keys = area_keys.with_keys({"size": area_keys.size or FETCHED_SIZE})
    tiles, warnings = _open_dem(keys, area_keys)
    coordinates, centre = _locate_site(tiles, area_keys)
    mosaic = Mosaic(tiles, coordinates.solved, "terrain.dem", keys.dem or [])
    area = _area(area_keys, centre, mosaic.pixel_grid.extent)
    _check_area(area, mosaic)
    if grid_keys.spacing:
        _check_spacing(grid_keys.spacing, grid_keys, area, resources)  # before any long reading

    preview, _ = _read_heights(mosaic, keys, area, margin=area.span / 2, spacing=area.span / PREVIEW_CELLS)
    if COPERNICUS in keys.sources and keys.fill is None:
        _require_land(preview, area, coordinates)
    if area_keys == AreaKeys() and keys.fill is None:
        cropped = without_blank_borders(preview, area)
        warnings += _cropping_warnings(area, cropped, mosaic.source)
        area = cropped
    _require_data(preview, area, keys, mosaic.source)

    if not keys.vertical_unit:
        require_likely_heights(preview, mosaic.source)

    outline = Dem(filled(preview))
    spacing = _checked_spacing(grid_keys, outline, area, resources)
    margin = _margin_for_grid(outline, area, grid_keys.surroundings)
    heights, assumptions = _read_heights(mosaic, keys, area, margin=margin, spacing=spacing)
    _require_data(heights, area, keys, mosaic.source)
    warnings += assumptions
    warnings += _gap_warnings(heights, area, mosaic.source)
    return Ground(Dem(filled(heights)), area, spacing, coordinates, warnings)


def _open_dem(keys: TerrainKeys, area: AreaKeys) -> tuple[list[Tile], list[str]]:
    """Return its tiles, each with its CRS settled, and warnings."""
    assert keys.dem
    if COPERNICUS in keys.sources:
        from ...terrain.remote.tile import open_remote

        centre = _given_centre(area, WGS84)
        assert centre
        assert area.size
        reach = FETCHED_REACH + max(area.size)
        return [open_remote(COPERNICUS, "terrain.dem", *centre, reach, is_filled=keys.fill is not None)], []
    is_built_in = str(keys.dem[0]) == BUILT_IN_DEM
    tiles = [jacksboro()] if is_built_in else open_tiles(keys.dem, "terrain.dem")
    warnings = [warning for tile in tiles for warning in tile.warnings]
    warnings += settle_dem_crs(tiles, _given_crs(keys), METRES_IN_UNIT[keys.horizontal_unit])
    return tiles, warnings


def _margin_for_grid(terrain: Terrain, area: Area, surroundings: float | None) -> float:
    """Return how far beyond the area to read: a little more than the grid keeps of the real terrain."""
    relief = relief_about(terrain, area)
    reach = real_terrain_reach(area, relief, surroundings)
    return max(1.1 * reach, area.span / 2)


def _cropping_warnings(whole: Area, cropped: Area, source: str) -> list[str]:
    if cropped == whole:
        return []
    share = cropped.width * cropped.length / (whole.width * whole.length)
    return [f"{source} has blank borders, so the area is cropped to {share:.0%} of it."]


def _gap_warnings(heights: Raster, area: Area, source: str) -> list[str]:
    if not np.isnan(heights.values).any():
        return []
    return [f"{source} {describe_gaps(heights, area)}; the gaps are filled smoothly from their edges."]


def _given_crs(keys: TerrainKeys) -> CRS | None:
    if keys.crs == "local":
        return local_crs(1.0)
    return CRS(keys.crs) if keys.crs else None


def _given_centre(keys: AreaKeys, dem_crs: CRS | None) -> tuple[float, float] | None:
    """Return `area.centre` in the DEM's coordinates."""
    if not isinstance(keys.centre, Degrees):
        return keys.centre
    x, y = from_degrees(keys.centre.longitude, keys.centre.latitude, dem_crs, "area.centre")
    return float(x), float(y)


def _locate_site(tiles: list[Tile], keys: AreaKeys) -> tuple[Coordinates, tuple[float, float] | None]:
    """Choose the coordinates to solve in. Return them, and `area.centre` in them if it is given."""
    dem = spanning_grid(tiles)
    centre = _given_centre(keys, dem.file_crs)
    zone_point = dem.middle
    if centre and _needs_own_zone(dem, *centre):
        zone_point = centre
    coordinates = Coordinates.about(dem.file_crs, *zone_point)
    if not centre:
        return coordinates, None
    zone_point_in_metres = moved(*zone_point, coordinates.own, coordinates.solved)
    east, north = coordinates.to_metres(*centre, near=zone_point_in_metres)
    return coordinates, (float(east), float(north))


def _needs_own_zone(dem: PixelGrid, x: float, y: float) -> bool:
    """Tell whether a site is on the DEM, but so far from its middle that it needs a UTM zone of its own."""
    in_own_crs = replace(dem, crs=dem.file_crs)
    is_on_dem = in_own_crs.covers(np.full(2, x), np.full(2, y), slack=0).all()
    unit = METRES_IN_DEGREE if dem.is_geographic else unit_of(dem.file_crs)
    distance = unit * math.dist((x, y), dem.middle)
    return bool(is_on_dem and distance > OWN_ZONE_DISTANCE)


def _area(keys: AreaKeys, centre: tuple[float, float] | None, extent: Area) -> Area:
    x, y = centre or (extent.x, extent.y)
    if keys.size:
        return Area(x, y, *keys.size)
    # The largest about that centre which the terrain covers. If there is none, the check of coverage will say so.
    width = extent.width - 2 * abs(x - extent.x)
    length = extent.length - 2 * abs(y - extent.y)
    if min(width, length) > 0:
        return Area(x, y, width, length)
    return Area(x, y, extent.width, extent.length)


def _check_area(area: Area, mosaic: Mosaic) -> None:
    if not area.span <= WIDEST_AREA:
        raise InputError(
            f"The area would be over {WIDEST_AREA / 1000:.0f} km wide. Give area.centre and a smaller area.size."
        )
    mosaic.require_coverage(area, "Change area.centre or area.size, or give a file that covers them.")


def _checked_spacing(keys: GridKeys, terrain: Terrain, area: Area, resources: Resources) -> float:
    spacing = keys.spacing or default_spacing(terrain, area)
    _check_spacing(spacing, keys, area, resources)
    return spacing


def _check_spacing(spacing: float, keys: GridKeys, area: Area, resources: Resources) -> None:
    if spacing > area.span / 2:
        raise InputError(
            f"grid.spacing is {spacing:g} m, but the area is only {area.span:g} m wide. Use a smaller one."
        )
    if keys.section:
        smallest_shape = (int(area.span / spacing), 1, 10)
    else:
        smallest_shape = (int(area.width / spacing), int(area.length / spacing), 10)
    resources.require(spacing, smallest_shape, "at least")


def _read_heights(
    mosaic: Mosaic, keys: TerrainKeys, area: Area, *, margin: float, spacing: float
) -> tuple[Raster, list[str]]:
    """Read the elevation with the sea levelled, but other gaps left. Also return warnings of what was assumed."""
    decoder = ElevationDecoder(
        unit=METRES_IN_UNIT[keys.vertical_unit], no_data=keys.no_data, zeros_are_missing=keys.zeros == "missing"
    )
    warnings = []
    heights = mosaic.read(area, margin, spacing, decoder)
    pixel_size = max(mosaic.pixel_grid.pixel_size(area))
    if keys.zeros is None and COPERNICUS not in keys.sources and decoder.saw_blank_zeros(mosaic.source, pixel_size):
        heights = mosaic.read(area, margin, spacing, replace(decoder, zeros_are_missing=True))
        warnings.append(
            f"{mosaic.source} has zeros far below all the ground beside them, which are taken as no data "
            "(see terrain.zeros)."
        )
    if keys.zeros == "sea":
        heights.values[heights.values < 0] = 0
    if isinstance(keys.fill, float):
        heights.values[np.isnan(heights.values)] = keys.fill
    elif keys.fill is None:
        warnings += _level_the_sea(heights, mosaic.source)
    return heights, warnings


def _level_the_sea(heights: Raster, source: str) -> list[str]:
    """Set the gaps that are sea to 0 m, and return a warning if there are any."""
    sea = find_sea(heights.values)
    if not sea.any():
        return []
    heights.values[sea] = 0
    return [f"{source} is blank beyond a low shore; that {sea.mean():.1%} is taken as sea at 0 m (see terrain.fill)."]


def _require_land(heights: Raster, area: Area, coordinates: Coordinates) -> None:
    if not np.nan_to_num(heights.values).any():
        longitude, latitude = coordinates.to_own(area.x, area.y)
        raise InputError(
            f"terrain.dem: copernicus has nothing at latitude {latitude:.6g}, longitude {longitude:.6g} but the sea, "
            "or no tile. Check the signs and the order of area.centre, and any mirror that OROSHI_TILES names. For a "
            "site at sea, set terrain.fill to 0."
        )


def _require_data(heights: Raster, area: Area, keys: TerrainKeys, source: str) -> None:
    missing = missing_share(heights, area)
    if missing == 1:
        raise InputError(
            f"{source} has only no-data values in the area. Move the area; if it is at sea, set terrain.fill to 0."
        )
    if missing > MOST_MISSING and keys.fill is None:
        raise InputError(
            f"{source} has no data in {missing:.0%} of the area, which may be water or unknown ground. Move the area, "
            "or set terrain.fill to the water's level, or to smooth."
        )
