"""Maps that are fetched. Every test has a SYNTHETIC mirror, and none reaches for a real host."""

import json
import logging
import shutil
import subprocess
from itertools import product

import numpy as np
import oroshi
import pytest
import rasterio
from affine import Affine
from mirrors import copernicus_tile, served, worldcover_tile, write_tile
from oroshi.cases.anywhere import degrees_in
from oroshi.runs.inputs.ground import read_ground
from oroshi.runs.prepare import prepare
from oroshi.runs.resources import Resources
from oroshi.terrain.crs import WGS84, moved
from oroshi.terrain.remote import download, sources

CORNER = -4.0, 41.0  # where four tiles meet
CORNER_TILES = {"N40_00_W005": (-5, 40), "N40_00_W004": (-4, 40), "N41_00_W005": (-5, 41), "N41_00_W004": (-4, 41)}


def hills(longitude, latitude):
    return 500 + 60 * np.sin(np.radians(longitude) * 9000 + 1) * np.cos(np.radians(latitude) * 11000)


def case_at(place, **terrain):
    keys = {
        "terrain": {"dem": "copernicus", **terrain},
        "area": {"centre": {"longitude": place[0], "latitude": place[1]}, "size": 1500},
        "grid": {"spacing": 60, "surroundings": 3000, "vertical_growth": 1.3},
        "wind": {"direction": 270, "speed": 8},
    }
    return oroshi.load_case(keys)


def error_of_the_terrain(place, ground=hills, **terrain):
    read = read_ground(case_at(place, **terrain), Resources(np.float32, 1, 1))
    x, y = read.area.points(150)
    assert not read.warnings
    return abs(read.terrain(x, y) - ground(*moved(x, y, read.coordinates.solved, WGS84))).max()


@pytest.fixture(scope="module")
def corner(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mirror")
    for name, (west, south) in CORNER_TILES.items():
        copernicus_tile(folder, name, west, south, hills, CORNER)
    worldcover_tile(folder, "N39W006", -6, 39, lambda longitude, _: np.where(longitude < -4, 10, 30))
    return folder


@pytest.fixture
def mirror(monkeypatch, tmp_path):
    """Names a mirror. The maps get a cache of their own."""
    monkeypatch.setattr("oroshi.terrain.remote.tile.cache_root", lambda: tmp_path / "cache")
    monkeypatch.setattr(download, "PAUSE", 0)
    return lambda place: monkeypatch.setenv("OROSHI_TILES", str(place))


@pytest.mark.parametrize(
    ("source", "place", "name"),
    [
        (sources.COPERNICUS, (-3.5, 40.5), "Copernicus_DSM_COG_10_N40_00_W004_00_DEM.tif"),
        (sources.COPERNICUS, (-0.5, -0.5), "Copernicus_DSM_COG_10_S01_00_W001_00_DEM.tif"),
        (sources.WORLDCOVER, (11.9, 36.1), "ESA_WorldCover_10m_2021_v200_N36E009_Map.tif"),
        (sources.CANOPY, (13.3, 52.1), "1202120103.tif"),
    ],
)
def test_files_have_their_published_names(source, place, name):
    assert source.path_at(*place).endswith(f"/{name}")


def test_four_tiles_meet_without_a_seam_and_a_second_run_needs_no_server(corner, mirror, caplog):
    caplog.set_level(logging.INFO, "oroshi")
    with served(corner) as server:
        mirror(server.url)
        assert error_of_the_terrain(CORNER) < 0.05
    assert "Fetching Copernicus GLO-30: block 4 of 4" in caplog.messages
    assert error_of_the_terrain(CORNER) < 0.05


def test_only_the_window_is_fetched(mirror, tmp_path):
    name = "Copernicus_DSM_COG_10_N40_00_W004_00_DEM.tif"
    noise = np.random.default_rng(1).integers(500, 520, (1800, 1800)).astype(np.int16)
    write_tile(tmp_path / "flat" / name, noise, Affine(1 / 1800, 0, -4, 0, -1 / 1800, 41))
    with served(tmp_path / "flat") as server:
        mirror(server.url)
        assert error_of_the_terrain((-3.58, 40.58), lambda *_: 510) < 11
    assert 0 < server.bytes_sent < (tmp_path / "flat" / name).stat().st_size / 4


@pytest.mark.parametrize(
    ("place", "tiles"),
    [
        ((180, -16.5), {"S17_00_E179": (179, -17, 3600), "S17_00_W180": (-180, -17, 3600)}),
        ((-179.999, -16.5), {"S17_00_E179": (179, -17, 3600), "S17_00_W180": (-180, -17, 3600)}),
        ((24, 70.5), {"N70_00_E023": (23, 70, 1200), "N70_00_E024": (24, 70, 1200)}),
        ((8.5, 50), {"N49_00_E008": (8, 49, 3600), "N50_00_E008": (8, 50, 2400)}),
    ],
    ids=["date line", "east of it", "wide pixels", "two widths"],
)
def test_awkward_places(place, tiles, mirror, tmp_path):
    for name, (west, south, columns) in tiles.items():
        copernicus_tile(tmp_path, name, west, south, hills, place, columns)
    mirror(tmp_path)
    assert error_of_the_terrain(place) < 0.3


def test_a_missing_tile_is_sea_only_if_it_is_not_land(mirror, tmp_path):
    def coast(longitude, latitude):
        return np.maximum(3000 * (longitude + 4), 0) + 0 * latitude

    place = -4, 40.5
    copernicus_tile(tmp_path, "N40_00_W004", -4, 40, coast, place)
    mirror(tmp_path)
    with pytest.raises(oroshi.InputError, match=r"no Copernicus_DSM_COG_10_N40_00_W005.*set terrain.fill to 0"):
        prepare(case_at(place))
    assert error_of_the_terrain(place, coast, fill=0) < 0.01
    worldcover_tile(tmp_path, "N39W006", -6, 39, lambda longitude, _: np.where(longitude < -4, 80, 30))
    assert error_of_the_terrain(place, coast) < 0.01
    worldcover_tile(tmp_path, "N39W006", -6, 39, lambda *_: 30)
    with pytest.raises(oroshi.InputError, match="no heights for some land"):
        prepare(case_at(place))
    assert "filled smoothly" in " ".join(prepare(case_at(place, fill="smooth")).warnings)
    with pytest.raises(oroshi.InputError, match=r"S0[45]_00_E040.*Check the signs and the order"):
        prepare(case_at(place[::-1]))


@pytest.mark.parametrize("faults", [["cut"], [503, "cut", 500], [None, "cut"], [None, 403]])
def test_a_broken_download_is_tried_again(corner, mirror, faults):
    with served(corner, faults=faults) as server:
        mirror(server.url)
        assert error_of_the_terrain(CORNER) < 0.05
    assert not server.faults


@pytest.mark.parametrize("fault", ["cut", 500, 403])
def test_a_download_that_stays_broken_is_an_error_and_never_sea(corner, mirror, fault):
    with served(corner, faults=[fault] * 100) as server:
        mirror(server.url)
        with pytest.raises(oroshi.OroshiError, match=r"could not be read from http://127.0.0.1.*Check the connection"):
            prepare(case_at(CORNER))
        server.faults.clear()
        assert error_of_the_terrain(CORNER) < 0.05


def test_a_server_that_sends_only_whole_files_is_refused_with_the_remedy(corner, mirror):
    with served(corner, ranges=False) as server:
        mirror(server.url)
        with pytest.raises(oroshi.OroshiError, match="set OROSHI_TILES to a folder"):
            prepare(case_at(CORNER))


def test_a_file_that_a_server_lacked_is_asked_for_again(corner, mirror, tmp_path):
    (tmp_path / "filling").mkdir()
    with served(tmp_path / "filling") as server:
        mirror(server.url)
        with pytest.raises(oroshi.InputError, match="has no Copernicus_DSM"):
            prepare(case_at(CORNER))
        shutil.copytree(corner, tmp_path / "filling", dirs_exist_ok=True)
        assert error_of_the_terrain(CORNER) < 0.05


def test_a_companys_certificate_is_trusted_once_it_is_named(corner, mirror, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "company.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=company -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    with served(corner, keys=(certificate, key)) as server:
        mirror(server.url)
        with pytest.raises(oroshi.OroshiError, match=r"(?i)certificate.*SSL_CERT_FILE"):
            prepare(case_at(CORNER))
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert error_of_the_terrain(CORNER) < 0.05


def test_the_systems_proxy_is_used(corner, mirror, monkeypatch):
    with served(corner) as proxy, served(corner / "nothing") as host:
        mirror(host.url)
        monkeypatch.setattr("urllib.request.getproxies", lambda: {"http": proxy.url})
        monkeypatch.setattr("urllib.request.proxy_bypass", lambda _: False)
        for name in "no_proxy", "NO_PROXY":
            monkeypatch.delenv(name, raising=False)
        assert error_of_the_terrain(CORNER) < 0.05


def test_a_damaged_cache_is_fetched_again(corner, mirror, tmp_path):
    mirror(corner)
    error_of_the_terrain(CORNER)
    for number, file in enumerate(sorted((tmp_path / "cache").rglob("*.npz"))):
        file.write_bytes(file.read_bytes()[: 1000 * number])
    assert error_of_the_terrain(CORNER) < 0.05


def test_land_cover_and_trees(corner, mirror):
    """The trees are 20 m high north of the centre, in Web Mercator pixels of under 5 m."""
    place = -4.0, 41.05
    x, y = moved(*place, WGS84, rasterio.CRS.from_epsg(3857))
    heights = np.repeat(np.uint8([[20], [0]]), 1000, axis=0).repeat(2000, axis=1)
    write_tile(corner / sources.CANOPY.path_at(*place), heights, Affine(3, 0, x - 3000, 0, -3, y + 3000), "EPSG:3857")
    mirror(corner)
    with pytest.raises(oroshi.InputError, match=r"has no 03\d+\.tif.*where WorldCover has trees"):
        prepare(case_at(place, forest={"height": "meta"}))
    for beside in product([-4.2, -4, -3.8], [40.9, 41.05, 41.2]):
        if not (path := corner / sources.CANOPY.path_at(*beside)).exists():
            write_tile(path, np.zeros((2, 2), np.uint8), Affine(1e-4, 0, beside[0], 0, -1e-4, beside[1]))
    bare = prepare(case_at(place, roughness="worldcover")).setting
    wooded = prepare(case_at(place, roughness="worldcover", forest={"height": "meta"}))
    east, north = np.subtract(bare.grid.column_positions(), np.reshape([bare.area.x, bare.area.y], (2, 1, 1)))
    inside = bare.grid.columns_in(bare.area)
    assert bare.roughness[inside & (east < -100)] == pytest.approx(1.5)
    assert bare.roughness[inside & (east > 100)] == pytest.approx(0.03)
    assert wooded.setting.canopy.height[inside & (north > 100)] == pytest.approx(20)
    assert not wooded.setting.canopy.drag[inside & (north < -100)].any()
    surface = bare.grid.column_ground()
    in_woods = inside & (east < -100)
    assert (surface - bare.column_ground)[in_woods] == pytest.approx(10)
    assert (surface - bare.column_ground)[inside & (east > 100)] == pytest.approx(0, abs=1e-6)
    assert (surface - wooded.setting.column_ground)[inside & (north > 150)] == pytest.approx(20 * 2 / 3, abs=0.1)


def test_from_a_place_to_a_report_that_credits_its_sources(corner, command, tmp_path, monkeypatch):
    monkeypatch.setenv("OROSHI_TILES", str(corner))
    assert command("init", "--at", "41.0,", "-4", "--size", "1.5").returncode == 0
    done = command(
        "run", "site.yaml", "--set", "grid.spacing=100", "grid.vertical_growth=1.4", "grid.surroundings=3000"
    )
    assert done.returncode == 0, done.stderr
    folder = tmp_path / "site-results"
    assert "Copernicus WorldDEM-30" in (folder / "report.html").read_text("utf-8")
    assert len(json.loads((folder / "summary.json").read_text("utf-8"))["credits"]) == 2
    with rasterio.open(folder / "speed_100m.tif") as raster:
        assert "ESA WorldCover project" in raster.tags()["TIFFTAG_COPYRIGHT"]


def test_a_folder_with_a_sources_name_is_still_that_folder(tmp_path):
    (tmp_path / "copernicus").mkdir()
    (tmp_path / "case.yaml").write_text("terrain: {dem: copernicus}\nwind: {direction: 270, speed: 8}")
    terrain = oroshi.load_case(tmp_path / "case.yaml").terrain
    assert (terrain.dem, terrain.sources) == ([tmp_path / "copernicus"], [])
    (tmp_path / "copernicus" / "summary.json").touch()
    assert oroshi.load_case(tmp_path / "case.yaml", {"area.centre": [8, 46]}).terrain.sources == [sources.COPERNICUS]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"terrain": {"dem": "copernicus"}}, "needs a place"),
        ({"terrain": {"dem": ["copernicus", "a.tif"]}}, "alone, not among tiles"),
        ({"terrain": {"dem": "copernicus", "crs": "EPSG:32612"}}, "crs describes a file of your own"),
        ({"terrain": {"dem": "copernicus"}, "area": {"centre": [336230, 4806830]}}, "latitude of 4.8"),
        ({"terrain": {"shape": "flat", "roughness": "worldcover"}}, "the terrain has no CRS"),
        ({"terrain": {"dem": "copernicus"}, "area": {"centre": [8, 46]}}, "neither a folder nor"),
    ],
)
def test_refusals(keys, words, mirror, tmp_path):
    mirror(tmp_path / "not there")
    with pytest.raises(oroshi.InputError, match=words):
        prepare(oroshi.load_case(keys | {"wind": {"direction": 270, "speed": 8}}))


@pytest.mark.parametrize(
    "text", ["-33.5,-70.25", " -33.5 -70.25", "33.5°S, 70.25°W", "(-33.5; 289.75)", "33.5s,70.25w"]
)
def test_a_place_however_it_is_typed(text):
    assert degrees_in(text, "--at") == (-33.5, -70.25)


@pytest.mark.parametrize("text", ["", "43.4", "-113,43.4", "43,4,-113,0", "nan,3", "-33 S, 70 W", "70 W, 33 S"])
def test_a_place_that_is_none(text):
    with pytest.raises(oroshi.InputError, match="--at is"):
        degrees_in(text, "--at")
