"""Units and paths, however a map's file states them."""

import os
import shutil

import numpy as np
import oroshi
import pytest
import rasterio
import rasterio.shutil
from oroshi.runs.inputs.ground import read_ground
from oroshi.runs.resolve import resolve
from oroshi.runs.resources import Resources
from oroshi.terrain.formats import gdal, open_tiles
from pyproj import CRS
from terrain_files import gsi_text, raster

THOUSAND = np.full((8, 8), 1000, np.float32)
POINTS = "".join(f"{x},{y},1000\n" for x in (0, 500, 1000) for y in (0, 500, 1000))


def ground_of(path, **keys):
    case = oroshi.load_case({"terrain": {"dem": path, **keys}, "wind": {"direction": 270, "speed": 8}})
    return read_ground(case, Resources(np.float32, 1, 1))


def height_of(path, **keys):
    return ground_of(path, **keys).terrain.raster.values.mean()


@pytest.fixture
def xyz(tmp_path):
    def write(text):
        (tmp_path / "points.csv").write_text(text, "utf-8")
        return tmp_path / "points.csv"

    return write


@pytest.mark.parametrize(
    ("header", "height"),
    [
        ("X (m),Y (m),Z (ft)", 304.8),
        ("Easting_m,Northing_m,Elev_ft", 304.8),
        ("x,y,ElevationFeet", 304.8),
        ("x,y,Elevation (NAVD 88 ftUS)", 304.8),
        ("x,y,z\nm,m,feet", 304.8),
        ("a,b,Cota [cm]", 10),
        ("# Elevations are in US survey feet\nx,y,z", 304.8),
        ("Z units: ft", 304.8),
        ("Elevation data, Ft Collins; accuracy in cm\nx,y,z", 1000),
    ],
)
@pytest.mark.parametrize("separator", ",;")
def test_the_unit_in_a_header_of_points(xyz, header, height, separator):
    assert height_of(xyz(f"{header}\n{POINTS}".replace(",", separator))) == pytest.approx(height, rel=1e-5)


@pytest.mark.parametrize("line", ['"{x:,}","{y:,}",12.5', "{x:_};{y:_};12,5"])
def test_marks_between_thousands_are_read_where_the_file_shows_them(xyz, line):
    lines = [line.format(x=500_000 + x, y=5_000_000 + y).replace("_", ".") for x in (0, 900) for y in (0, 900)]
    (tile,) = open_tiles([xyz("\n".join(lines))], "map")
    assert tile.pixel_grid.middle == (500_450, 5_000_450)
    assert (tile.read(slice(None), slice(None)) == 12.5).all()


def test_positions_in_feet_and_headings_between_blanks(xyz):
    path = xyz("X (ft) Y (ft) Z (US survey feet)\n" + POINTS.replace(",", " "))
    assert ground_of(path).area.width == pytest.approx(1500 * 0.3048)
    assert height_of(path) == pytest.approx(304.8, rel=1e-5)
    assert height_of(path, vertical_unit="feet") == pytest.approx(304.8)
    with pytest.raises(oroshi.InputError, match=r"units of 0\.3048 m, but terrain\.crs"):
        ground_of(path, crs=32612)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Units: feet\nx,y,z\n" + POINTS, "speaks of feet"),
        ("x (ft),y (ft),z\n" + POINTS, "does not state the unit of its heights"),
        ('x,y,z\n"500,000","250,000",12\n', "comma may mark decimals or thousands"),
        ("x,y,z\n500,000,5,000,000,12\n500,050,5,000,000,12\n", "has 6 values, but the header has 3"),
        ("x;y;z\n950;1.000;656,2\n", "in '1.000' the point may mark decimals or thousands"),
        ("x y z\n1 0 0 5\n2 0 9 5\n3 9 0 5\n", "seems to number its points"),
    ],
)
def test_points_in_doubt_are_refused(xyz, text, message):
    with pytest.raises(oroshi.InputError, match=message):
        ground_of(xyz(text))


@pytest.mark.parametrize(
    "text",
    [
        "id,UTM_N,UTM_E,level\na,0,0,1\nb,0,9,\nc,9,0,3\nd,9,9,4\nTotal,18,18,8\n",
        "x;y;DSM;DTM\n1 000;0;9;1\n1 009;0;9;n/a\n1 000;9;9;3,0\n1 009;9;9;4\n",
    ],
)
def test_points_from_a_spreadsheet(xyz, text):
    (tile,) = open_tiles([xyz(text)], "map")
    np.testing.assert_array_equal(tile.read(slice(None), slice(None)), [[1, np.nan], [3, 4]])


@pytest.mark.parametrize("unit", ["ft", "Feet", "Foot_US", "ftUS", "US survey foot"])
def test_the_unit_of_a_band(tmp_path, unit):
    assert height_of(raster(tmp_path / "d.tif", THOUSAND, band={"units": unit})) == pytest.approx(304.8, rel=1e-5)


def test_the_unit_in_a_tag_or_in_a_bands_name(tmp_path):
    named = raster(tmp_path / "a.tif", THOUSAND, band={"descriptions": "Elevation (feet)"})
    tagged = raster(tmp_path / "b.tif", THOUSAND)
    with rasterio.open(tagged, "r+") as file:
        file.update_tags(VERTICAL_UNITS="feet")
    assert [height_of(named), height_of(tagged)] == pytest.approx([304.8, 304.8])


@pytest.mark.parametrize(("suffix", "driver"), [(".asc", "AAIGrid"), (".bil", "EHdr")])
@pytest.mark.parametrize(
    "prj",
    [
        "Projection UTM\nZone 54\nDatum WGS84\nZunits FEET\nUnits METERS\nParameters\n",
        CRS("EPSG:32654+6360").to_wkt("WKT1_ESRI"),
    ],
    ids=["older form", "WKT"],
)
def test_the_unit_in_a_prj(tmp_path, suffix, driver, prj):
    path = raster(tmp_path / f"風{suffix}", THOUSAND, crs=None, driver=driver)
    path.with_suffix(".prj").write_text(prj, "utf-16" if suffix == ".asc" else "ascii")
    ground = ground_of(path)
    assert ground.terrain.raster.values == pytest.approx(304.8, rel=1e-5)
    assert ground.coordinates.solved.to_epsg() == 32654


def test_a_unit_in_doubt_must_be_given(tmp_path):
    torn = raster(tmp_path / "a.tif", THOUSAND, crs="EPSG:32654+5703", band={"units": "ft"})
    for path in torn, raster(tmp_path / "dem_ft.tif", THOUSAND):
        with pytest.raises(oroshi.InputError, match=r"terrain\.vertical_unit"):
            ground_of(path)
        assert height_of(path, vertical_unit="feet") == pytest.approx(304.8)
    assert height_of(raster(tmp_path / "dem_3_ft.tif", THOUSAND)) == 1000


def test_the_wind_blows_over_gsis_water_and_not_over_its_bed(tmp_path):
    heights = np.full((40, 40), 30.0)
    heights[:, :5] = -18
    heights[15:25, 15:25] = 12
    text = gsi_text(heights, 139, 36, 1e-4).replace("地表面,-18", "海水底面,-18").replace("地表面,12", "内水底面,12")
    (tmp_path / "t.xml").write_text(text, "cp932")
    values = ground_of(tmp_path / "t.xml").terrain.raster.values
    assert values[:, :5] == pytest.approx(0)
    assert values[:, 5:] == pytest.approx(30)


def test_on_windows_the_netcdf_library_gets_an_ascii_path(tmp_path, monkeypatch):
    """The library's fault is imitated; GDAL itself opens any path there."""
    rasterio.shutil.copy(raster(tmp_path / "d.tif", THOUSAND), tmp_path / "d.nc", driver="netCDF")
    path = shutil.copy(tmp_path / "d.nc", tmp_path / "地形.nc")
    real_open = rasterio.open

    def open_as_on_windows(name):
        assert str(name).isascii()
        assert rasterio.env.getenv()["GDAL_FILENAME_IS_UTF8"]
        return real_open(name)

    monkeypatch.setattr(gdal, "ASCII_PATHS_ONLY", True)
    monkeypatch.setattr(rasterio, "open", open_as_on_windows)
    assert height_of(path) == 1000


def test_a_name_that_is_not_unicode_is_explained(tmp_path):
    try:
        path = raster(tmp_path / "d.tif", THOUSAND).rename(tmp_path / os.fsdecode(b"\xe9t\xe9.tif"))
    except (OSError, UnicodeError):
        pytest.skip("this file system allows no such name")
    with pytest.raises(oroshi.InputError, match="not valid Unicode"):
        open_tiles([path], "map")


def coast(path, lowest):
    return raster(path, np.tile(np.linspace(lowest, 100, 40, dtype=np.float32), (40, 1)))


def test_depths_with_no_map_of_the_cover_must_be_explained(tmp_path):
    def lowest(path, **keys):
        case = oroshi.load_case({"terrain": {"dem": path, **keys}, "wind": {"direction": 270, "speed": 8}})
        return resolve(case).ground.terrain.raster.values.min()

    deep = coast(tmp_path / "deep.tif", -90)
    with pytest.raises(oroshi.InputError, match="down to -90 m, which may be a sea bed or dry land"):
        lowest(deep)
    assert [lowest(deep, zeros="sea"), lowest(deep, roughness=0.0002), lowest(deep, zeros="ground")] == [0, 0, -90]
    assert lowest(coast(tmp_path / "polder.tif", -6)) == -6
    grass = raster(tmp_path / "z0.tif", np.full((40, 40), 0.03, np.float32))
    assert lowest(deep, roughness=str(grass)) == -90


def test_ground_that_is_too_steep_for_metres_is_refused(tmp_path):
    waves = 3000 + 2000 * np.sin(np.arange(200, dtype=np.float32) / 3) * np.ones((200, 1), np.float32)
    path = raster(tmp_path / "dem.tif", waves)
    with pytest.raises(oroshi.InputError, match=r"steeper than 8\d degrees.*may not be metres"):
        ground_of(path)
    assert height_of(path, vertical_unit="dm") == pytest.approx(waves.mean() / 10, rel=1e-3)
