import numpy as np
import oroshi
import pytest
from oroshi.runs.inputs.ground import read_ground
from oroshi.runs.prepare import prepare
from oroshi.runs.resources import Resources
from oroshi.terrain.crs import true_north
from pyproj import CRS, Geod, Transformer
from terrain_files import raster

WIND = {"direction": 270, "speed": 8}
CENTRES = 25 + 50 * np.arange(80)


def prepared(dem, **keys):
    return prepare(oroshi.load_case({"terrain": {"dem": dem}, "wind": WIND}, keys))


def terrain_of(dem, **keys):
    case = oroshi.load_case({"terrain": {"dem": dem}, "wind": WIND}, keys)
    return read_ground(case, Resources(np.float32, 1, 1)).terrain


def test_a_projected_plane_reads_exactly(geotiff):
    path = geotiff("plane.tif", 0.1 * CENTRES[None, :] - 0.05 * CENTRES[:, None], 500_000, 5_000_000, 50)
    east, south = np.random.default_rng(0).uniform(25, 3975, (2, 50))
    assert terrain_of(path)(500_000 + east, 5_000_000 - south) == pytest.approx(0.1 * east - 0.05 * south, abs=1e-3)


@pytest.mark.parametrize(
    ("west", "north", "epsg"), [(8.0, 47.0, 32632), (-70.5, -33.0, 32719), (179.99, 10.0, 32601), (247.0, 43.0, 32612)]
)
def test_a_geographic_dem_is_solved_in_its_utm_zone(geotiff, west, north, epsg):
    steps = 0.001 * (np.arange(60) + 0.5)
    raster = terrain_of(
        geotiff("g.tif", 1e4 * steps[None, :] + 3e3 * steps[:, None], west, north, 0.001, "EPSG:4326")
    ).raster
    x, y = Transformer.from_crs(4326, epsg, always_xy=True).transform(np.array([west + 0.02]), np.array([north - 0.04]))
    assert raster.pixel_grid.crs.to_epsg() == epsg
    assert raster(x, y) == pytest.approx(200 + 120, abs=0.01)


def test_true_north_follows_the_geodesic():
    to_utm = Transformer.from_crs(4326, 32633, always_xy=True)
    x, y = to_utm.transform(17.9, 60)
    far_x, far_y = to_utm.transform(*Geod(ellps="WGS84").fwd(17.9, 60, 0, 100)[:2])
    assert true_north(CRS.from_epsg(32633), x, y) == pytest.approx(
        np.degrees(np.arctan2(far_x - x, far_y - y)), abs=1e-3
    )
    assert true_north(CRS.from_epsg(32633), x, y) == pytest.approx(-2.9 * np.sin(np.radians(60)), abs=0.01)


def test_jacksboro_has_its_first_row_in_the_north():
    pixel_grid = terrain_of("builtin:jacksboro").raster.pixel_grid
    north_west = pixel_grid.to_positions(np.array([0]), np.array([0]))
    assert north_west[1] > pixel_grid.extent.y
    assert Transformer.from_crs(32616, 4326, always_xy=True).transform(*north_west)[1] == pytest.approx(
        36.7325, abs=1e-3
    )


def test_tiles_read_as_one(geotiff):
    heights = np.random.default_rng(1).uniform(0, 100, (20, 40))
    whole = terrain_of(geotiff("whole.tif", heights, 5e5, 5e6, 50))
    tiles = [geotiff("e.tif", heights[:, 20:], 5e5 + 1000, 5e6, 50), geotiff("w.tif", heights[:, :20], 5e5, 5e6, 50)]
    points = whole.extent.points(33)
    assert terrain_of(tiles)(*points) == pytest.approx(whole(*points))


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
    dem = terrain_of(geotiff("rough.tif", rough, 0, 4000, 50, None))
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
    assert "1.2% of all that was read" in ready.warnings[0]


def test_sudden_zeros_must_be_explained(geotiff):
    dem = geotiff("mesa.tif", np.pad(np.full((70, 70), 300.0), 5), 5e5, 5e6, 50)
    with pytest.raises(oroshi.InputError, match=r"terrain\.zeros"):
        prepared(dem)
    assert prepared(dem, **{"terrain.zeros": "missing"}).problem.grid.ground.min() == pytest.approx(300)
    assert prepared(dem, **{"terrain.zeros": "ground"}).problem.grid.ground.min() == 0


def test_a_zero_border_round_a_plateau_is_cropped(geotiff):
    ready = prepared(geotiff("plateau.tif", np.pad(np.full((60, 80), 1700.0), ((20, 0), (0, 0))), 0, 4000, 50, None))
    assert ready.problem.grid.ground == pytest.approx(1700)
    assert ready.setting.area.bounds == pytest.approx((0, 0, 4000, 3000), abs=15)
    assert "cropped to 75%" in ready.warnings[0]


def test_a_large_hole_in_a_slope_is_filled_by_that_slope(geotiff):
    slope = 100 + 0.1 * CENTRES[None, :] + 0.05 * CENTRES[:, None]
    holed = np.where(np.hypot(*np.indices(slope.shape) - 37) < 20, np.nan, slope)
    filled = terrain_of(geotiff("hole.tif", holed, 0, 4000, 50, None)).raster.values
    assert filled == pytest.approx(slope, abs=4)  # it falls 220 m across the hole


def test_a_blank_sea_is_level_but_a_blank_beside_cliffs_must_be_explained(geotiff):
    land = np.tile(np.where(CENTRES > 3000, (CENTRES - 3000) / 10, np.nan), (80, 1))
    ready = prepared(geotiff("beach.tif", land, 0, 4000, 50, None))
    assert (ready.problem.grid.ground[0], "taken as sea" in ready.warnings[0]) == (pytest.approx(0, abs=0.1), True)
    cliffs = geotiff("cliffs.tif", land + 200, 0, 4000, 50, None)
    area = {"area.size": 3000}
    with pytest.raises(oroshi.InputError, match=r"terrain\.fill"):
        prepared(cliffs, **area)
    for fill, level in (0, 0), ("smooth", 202.5):
        assert prepared(cliffs, **area, **{"terrain.fill": fill}).problem.grid.ground[0] == pytest.approx(level, abs=3)


def test_tiles_meet_across_the_date_line(geotiff):
    rise = np.tile(np.arange(100.0), (50, 1))
    west, east = (
        geotiff(f"{x}.tif", part, x, -16, 0.001, "EPSG:4326")
        for x, part in zip((179.95, -180), np.hsplit(rise, 2), strict=True)
    )
    for longitude in 180.01, -179.99:
        ready = prepared([east, west], area={"centre": {"latitude": -16.02, "longitude": longitude}, "size": 3000})
        ground = ready.problem.grid.ground
        assert ground[len(ground) // 2, ground.shape[1] // 2] == pytest.approx(59.5, abs=0.01)


def test_a_site_on_a_continental_dem_has_its_own_zone(geotiff):
    dem = geotiff("europe.tif", np.ones((300, 500)), -10, 65, 0.1, "EPSG:4326")
    assert prepared(dem, area={"centre": [-4, 57], "size": 5000}).setting.crs.to_epsg() == 32630
    with pytest.raises(oroshi.InputError, match="over 500 km wide"):
        prepared(dem)


@pytest.mark.parametrize("crs", [None, "EPSG:2263"])
@pytest.mark.slow
def test_positions_are_in_the_dems_own_feet(geotiff, tmp_path, crs):
    dem = geotiff("feet.tif", np.tile(CENTRES / 20, (80, 1)), 1e6, 2e5, 50, crs)
    (tmp_path / "p.csv").write_text("name,x (ft),y (ft),height (ft)\na,1002500,198000,100\n")
    terrain = {"dem": dem, "horizontal_unit": "us_feet", "vertical_unit": "feet"}
    keys = {"terrain": terrain, "area": {"centre": [1_002_000, 198_000], "size": 600}, "probes": tmp_path / "p.csv"}
    oroshi.run(oroshi.load_case(keys | {"wind": WIND, "grid": {"spacing": 100}}), tmp_path / "out")
    result = oroshi.open_result(tmp_path / "out")
    x, y = result.setting.to_metres(1_002_500, 198_000)
    area = result.setting.area
    assert np.hypot(x - area.x, y - area.y) == pytest.approx(152.4, abs=0.1)
    assert result.to_xarray().ground.interp(along=0, across=0) == pytest.approx(30.48, abs=0.01)
    assert "a,1002500,198000,30.48," in (tmp_path / "out" / "probes.csv").read_text()


def test_probes_may_be_in_degrees(geotiff, tmp_path):
    (tmp_path / "p.csv").write_text("Mast;Lat;Lon;Hub height\n;deg;deg;m\na;45,14;15,02;80\n")
    dem = geotiff("d.tif", np.ones((80, 80)), 5e5, 5e6, 50)
    expected = Transformer.from_crs(4326, 32633).transform(45.14, 15.02)
    for probes in tmp_path / "p.csv", [{"name": "a", "latitude": 45.14, "longitude": 15.02, "height": 80}]:
        assert prepared(dem, probes=probes).probes.to_numpy().tolist() == [["a", *map(pytest.approx, expected), 80]]


def test_a_roughness_map_in_another_crs_sets_the_ground_and_the_inflow(geotiff):
    dem = geotiff("flat.tif", np.ones((80, 80)), 498_000, 5_002_000, 50)
    z0 = geotiff("z0.tif", np.tile(np.repeat([0.0002, 0.5], 100), (200, 1)), 14.9, 45.25, 0.001, "EPSG:4326")
    ready = prepared(dem, **{"terrain.roughness": z0})
    x, _ = ready.problem.grid.column_positions()
    assert ready.problem.roughness[1:][x[1:] < 499_900] == pytest.approx(0.0002)
    assert ready.problem.roughness[x > 500_100] == pytest.approx(0.5)
    assert ready.problem.inflow.roughness == pytest.approx(0.0002, rel=0.02)  # the centre is on the shore


def test_bad_rasters_are_refused(geotiff, tmp_path):
    good = geotiff("good.tif", np.random.default_rng(0).uniform(1, 9, (80, 80)), 5e5, 5e6, 50)
    (tmp_path / "cut.tif").write_bytes(good.read_bytes()[:9000])
    (tmp_path / "text.tif").write_text("not a raster")
    ones = np.ones((9, 9))
    for dem, keys, message in [
        (tmp_path / "cut.tif", {}, "cut.tif cannot be read"),
        (tmp_path / "text.tif", {}, "text.tif cannot be read"),
        (tmp_path / "absent.tif", {}, "no file"),
        (geotiff("feet.tif", ones, 2e6, 6e5, 50, "EPSG:2263"), {}, "terrain.vertical_unit"),
        (raster(tmp_path / "shade.tif", np.uint8(ones)), {}, "like a picture"),
        (geotiff("wrong.tif", ones, 5e5, 5e6, 50, "EPSG:4326"), {}, "terrain.crs"),
        (geotiff("marked.tif", np.pad(900 * ones, 2, constant_values=-99), 0, 0, 50), {}, "-99 m.*terrain.no_data"),
        (geotiff("plain.tif", ones, 0, 0, 50, None), {"area.centre": {"latitude": 1, "longitude": 2}}, "has no CRS"),
        (geotiff("degrees.tif", ones, 8, 47, 0.001, None), {}, "may be degrees"),
        (geotiff("void.tif", np.nan * ones, 5e5, 5e6, 50), {}, "only no-data"),
        (good, {"area.centre": [0, 0]}, "covers x from 500000 to 504000"),
        (good, {"area.size": 9000}, "covers x from"),
        (good, {"terrain.roughness": geotiff("classes.tif", 40 * ones, 5e5, 5e6, 500)}, "land-cover classes"),
        (good, {"terrain.roughness": geotiff("elsewhere.tif", ones, 6e5, 5e6, 50)}, "elsewhere.tif covers"),
    ]:
        with pytest.raises(oroshi.InputError, match=message):
            prepared(dem, **keys)
