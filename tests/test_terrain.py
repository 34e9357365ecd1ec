import numpy as np
import oroshi
import pytest
from oroshi.cases.preparing import prepare
from oroshi.terrain.crs import true_north
from oroshi.terrain.dem import Dem
from oroshi.terrain.readers import read_elevation, read_jacksboro
from pyproj import CRS, Geod, Transformer

WIND = {"direction": 270, "speed": 8}
CENTRES = 25 + 50 * np.arange(80)


def prepared(dem, **keys):
    return prepare(oroshi.load_case({"terrain": {"dem": dem}, "wind": WIND}, keys))


def test_a_projected_plane_reads_exactly(geotiff):
    path = geotiff("plane.tif", 0.1 * CENTRES[None, :] - 0.05 * CENTRES[:, None], 500_000, 5_000_000, 50)
    east, south = np.random.default_rng(0).uniform(25, 3975, (2, 50))
    assert read_elevation([path])(500_000 + east, 5_000_000 - south) == pytest.approx(
        0.1 * east - 0.05 * south, abs=1e-3
    )


@pytest.mark.parametrize(
    ("west", "north", "epsg"), [(8.0, 47.0, 32632), (-70.5, -33.0, 32719), (179.99, 10.0, 32601), (247.0, 43.0, 32612)]
)
def test_a_geographic_dem_is_solved_in_its_utm_zone(geotiff, west, north, epsg):
    steps = 0.001 * (np.arange(60) + 0.5)
    raster = read_elevation(
        [geotiff("g.tif", 1e4 * steps[None, :] + 3e3 * steps[:, None], west, north, 0.001, "EPSG:4326")]
    )
    x, y = Transformer.from_crs(4326, epsg, always_xy=True).transform(np.array([west + 0.02]), np.array([north - 0.04]))
    assert raster.crs.to_epsg() == epsg
    assert raster(x, y) == pytest.approx(200 + 120, abs=0.01)


def test_true_north_follows_the_geodesic():
    to_utm = Transformer.from_crs(4326, 32633, always_xy=True)
    (x, y), (far_x, far_y) = (
        to_utm.transform(17.9, 60),
        to_utm.transform(*Geod(ellps="WGS84").fwd(17.9, 60, 0, 100)[:2]),
    )
    assert true_north(CRS.from_epsg(32633), x, y) == pytest.approx(
        np.degrees(np.arctan2(far_x - x, far_y - y)), abs=1e-3
    )
    assert true_north(CRS.from_epsg(32633), x, y) == pytest.approx(-2.9 * np.sin(np.radians(60)), abs=0.01)


def test_jacksboro_has_its_first_row_in_the_north():
    raster = read_jacksboro()
    north_west = raster.positions(np.array([0]), np.array([0]))
    assert north_west[1] > raster.extent.y
    assert Transformer.from_crs(32616, 4326, always_xy=True).transform(*north_west)[1] == pytest.approx(
        36.7325, abs=1e-3
    )


def test_tiles_read_as_one(geotiff):
    heights = np.random.default_rng(1).uniform(0, 100, (20, 40))
    whole = read_elevation([geotiff("whole.tif", heights, 5e5, 5e6, 50)])
    tiles = [geotiff("e.tif", heights[:, 20:], 5e5 + 1000, 5e6, 50), geotiff("w.tif", heights[:, :20], 5e5, 5e6, 50)]
    points = whole.extent.lattice(33)
    assert read_elevation(tiles)(*points) == pytest.approx(whole(*points))


@pytest.mark.parametrize("direction", [270, 90, 0, 235])
def test_blending_keeps_a_coast_a_coast(geotiff, direction):
    coast = np.tile(np.clip(CENTRES - 1800, 0, 300), (80, 1))
    grid = prepared(geotiff("coast.tif", coast, 5e5, 5e6, 50), **{"wind.direction": direction}).problem.grid
    x, _ = grid.node_positions()
    assert grid.ground.min() >= 0
    assert grid.ground.max() <= 300 + 1e-6
    assert grid.ground[x > 5e5 + 6000] == pytest.approx(300, abs=15)
    assert grid.ground[x < 5e5 - 2000] == pytest.approx(0, abs=15)


def test_rough_ground_levels_out_without_a_step(geotiff):
    rough = 500 + 50 * np.sin(CENTRES / 130)[:, None] * np.cos((CENTRES - 3975) / 170)[None, :]
    dem = Dem(read_elevation([geotiff("rough.tif", rough, 0, 4000, 50, None)]))
    y = np.linspace(0, 4000, 200)
    assert dem(np.full(200, 3975.1), y) == pytest.approx(dem(np.full(200, 3974.9), y), abs=0.5)
    assert np.ptp(dem(np.full(200, 12_000.0), y)) < 0.1 * np.ptp(rough[:, -1])


def test_a_fine_dem_is_averaged(geotiff):
    stripes = np.tile([0.0, 0, 10, 10], (400, 100))
    grid = prepared(
        geotiff("stripes.tif", stripes, 0, 2000, 5, None), **{"grid.spacing": 40, "area.size": 800}
    ).problem.grid
    assert grid.ground[abs(grid.along) < 400][:, abs(grid.across) < 400] == pytest.approx(5, abs=0.1)


@pytest.mark.parametrize(("hole", "options"), [(-1.0, {"nodata": -1}), (np.nan, {}), (-9999, {}), (-32768, {})])
def test_holes_are_filled_and_reported(geotiff, hole, options):
    heights = np.full((80, 80), 1700.0)
    heights[30:38, 30:40] = hole
    ready = prepared(geotiff("holes.tif", heights, 5e5, 5e6, 50, **options))
    assert ready.problem.grid.ground == pytest.approx(1700)
    assert "1.2%" in ready.warnings[0]


def test_sudden_zeros_must_be_explained(geotiff):
    dem = geotiff("mesa.tif", np.pad(np.full((70, 70), 300.0), 5), 5e5, 5e6, 50)
    with pytest.raises(oroshi.InputError, match=r"terrain\.zeros"):
        prepared(dem)
    assert prepared(dem, **{"terrain.zeros": "missing"}).problem.grid.ground.min() == pytest.approx(300)
    assert prepared(dem, **{"terrain.zeros": "ground"}).problem.grid.ground.min() == 0


def test_a_roughness_map_in_another_crs_sets_the_ground_and_the_inflow(geotiff):
    dem = geotiff("flat.tif", np.ones((80, 80)), 498_000, 5_002_000, 50)
    z0 = geotiff("z0.tif", np.tile(np.repeat([0.0002, 0.5], 100), (200, 1)), 14.9, 45.25, 0.001, "EPSG:4326")
    ready = prepared(dem, **{"terrain.roughness": z0})
    x, _ = ready.problem.grid.column_positions()
    assert ready.problem.roughness[x < 499_900] == pytest.approx(0.0002)
    assert ready.problem.roughness[x > 500_100] == pytest.approx(0.5)
    assert ready.problem.inflow.roughness == pytest.approx(0.0002)


def test_bad_rasters_are_refused(geotiff, tmp_path):
    good = geotiff("good.tif", np.random.default_rng(0).uniform(1, 9, (80, 80)), 5e5, 5e6, 50)
    (tmp_path / "cut.tif").write_bytes(good.read_bytes()[:9000])
    (tmp_path / "text.tif").write_text("not a raster")
    ones = np.ones((9, 9))
    for dem, keys, message in [
        (tmp_path / "cut.tif", {}, "cut.tif cannot be read"),
        (tmp_path / "text.tif", {}, "text.tif cannot be read"),
        (tmp_path / "absent.tif", {}, "no file"),
        (geotiff("feet.tif", ones, 2e6, 6e5, 50, "EPSG:2263"), {}, "not metres"),
        (geotiff("heights.tif", ones, 5e5, 5e6, 50, "EPSG:26912+6360"), {}, "foot, not metres"),
        (geotiff("mercator.tif", ones, 1e6, 7e6, 50, "EPSG:3857"), {}, "distorts"),
        (geotiff("degrees.tif", ones, 8, 47, 0.001, None), {}, "looks like degrees"),
        (geotiff("void.tif", np.nan * ones, 5e5, 5e6, 50), {}, "only no-data"),
        (good, {"area.centre": [0, 0]}, "covers x from 500000 to 504000"),
        (good, {"area.size": 9000}, "covers x from"),
        (good, {"terrain.roughness": geotiff("classes.tif", 40 * ones, 5e5, 5e6, 500)}, "land-cover classes"),
        (good, {"terrain.roughness": geotiff("elsewhere.tif", ones, 6e5, 5e6, 50)}, "elsewhere.tif covers"),
    ]:
        with pytest.raises(oroshi.InputError, match=message):
            prepared(dem, **keys)
