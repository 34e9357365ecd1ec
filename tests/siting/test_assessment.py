"""Whole site assessments and their files. Every climate here is synthetic."""

import html
import json
import shutil
import signal
import time
import zipfile
from xml.etree import ElementTree

import numpy as np
import oroshi
import pandas as pd
import pytest
import rasterio
import xarray as xr
from browsers import in_a_browser, needs_chromium, on_the_map
from launchers import OROSHI, finished, launched, needs_mpich
from pyproj import Proj, Transformer
from wind_series import YEAR, weather

EAST = 400_000
NORTH = 5_000_000
ODD_NAME = "=<b>T&3</b>"


def write_series(path, speed, direction, intensity=0.1):
    times = pd.date_range("2020-01-01", periods=len(speed), freq="10min")
    pd.DataFrame({"time": times, "speed": speed, "direction": direction, "sigma": intensity * speed}).to_csv(
        path, index=False
    )


def turbine(name, x, y, hub=50, **more):
    return {
        "name": name,
        "x": EAST + x,
        "y": NORTH + y,
        "hub_height": hub,
        "diameter": 60,
        "curve": "builtin:generic",
    } | more


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    """A steep hill, off the centre of a map that is longer than it is wide."""
    folder = tmp_path_factory.mktemp("site")
    random = np.random.default_rng(1)
    x, y = np.meshgrid(np.arange(-595, 600, 10), np.arange(595, -600, -10))
    ground = 100 + 80 * np.cos(np.pi / 2 * np.minimum(np.hypot(x - 40, y + 20) / 150, 1)) ** 2
    profile = {"crs": "EPSG:32633", "transform": rasterio.Affine(10, 0, EAST - 600, 0, -10, NORTH + 600)}
    with rasterio.open(folder / "hill.tif", "w", "GTiff", 120, 120, 1, dtype="float32", **profile) as file:
        file.write(ground, 1)
    write_series(folder / "top.csv", 9 * random.weibull(2.2, 5000), np.degrees(random.vonmises(-1.7, 1.2, 5000)) % 360)
    return {
        "terrain": {"dem": str(folder / "hill.tif"), "roughness": 0.1},
        "area": {"centre": [EAST, NORTH], "size": [600, 450]},
        "grid": {"spacing": 25, "first_cell": 3, "vertical_growth": 1.3},
        "turbulence": "standard",
        "atmosphere": "none",
        "site": {
            "sectors": 8,
            "extra_directions": 2,
            "masts": [
                {"name": "top", "x": EAST + 40, "y": NORTH - 20, "height": 50, "climate": str(folder / "top.csv")}
            ],
        },
        "turbines": [turbine("T1", 40, -20), turbine("T2", -183, 111, 64), turbine(ODD_NAME, 170, -20, 35)],
        "output": {"heights": [50]},
    }


@pytest.fixture(scope="module")
def assessed(keys, tmp_path_factory):
    folder = tmp_path_factory.mktemp("assessed")
    return oroshi.assess_site(oroshi.load_case(keys), folder), folder


@pytest.fixture
def again(keys, assessed, tmp_path):
    """Assesses a changed case in a copy of the folder. It writes only the tables, unless the changes ask for more."""
    folder = shutil.copytree(assessed[1], tmp_path / "again")
    return lambda changes: oroshi.assess_site(oroshi.load_case(keys, {"output.formats": []} | changes), folder), folder


@pytest.mark.slow
def test_a_mast_predicts_itself(keys, assessed):
    speed = pd.read_csv(keys["site"]["masts"][0]["climate"])["speed"]
    at_mast = assessed[0].turbines.iloc[0]
    assert at_mast.mean_speed == pytest.approx(speed.mean(), rel=1e-4)
    assert at_mast.power_density == pytest.approx(1.225 / 2 * np.mean(speed**3), rel=1e-4)
    assert at_mast.representative_turbulence_15 == pytest.approx(0.1, rel=0.03)
    assert assessed[0].cross_prediction.filter(like="error").abs().max().max() < 0.01


def test_flat_ground_is_uniform_and_logarithmic(tmp_path):
    case = {
        "terrain": {"shape": "flat", "roughness": 0.05},
        "area": {"size": 1000},
        "grid": {"spacing": 200},
        "site": {"sectors": 5, "masts": {"name": "M", "x": 90, "y": 0, "height": 40, "climate": "builtin:synthetic"}},
        "turbines": [turbine("T", -EAST, -NORTH, 100)],
        "output": {"heights": [10, 120]},
    }
    assessment = oroshi.assess_site(oroshi.load_case(case), tmp_path, threads=1)

    def cup_speed(height):
        """Over u*, to second order in the gusts across the wind."""
        speed = np.log1p(height / 0.05) / 0.41
        return speed + 1.9**2 / (2 * speed)

    for height in 10, 120:
        with rasterio.open(tmp_path / f"mean_speed_{height}m.tif") as file:
            expected = assessment.masts.mean_speed[0] * cup_speed(height) / cup_speed(40)
            np.testing.assert_allclose(file.read(1), expected, rtol=1e-3)
    row = assessment.turbines.iloc[0]
    assert row.shear_exponent == pytest.approx(np.log(cup_speed(130) / cup_speed(70)) / np.log(130 / 70), rel=0.01)
    assert row.turbulence_intensity_15 == pytest.approx(2.4 / cup_speed(100), rel=0.01)
    assert row.air_density == pytest.approx(1.2133, abs=1e-4)  # the standard atmosphere at 100 m
    assert (row.terrain_slope, row.rix, row.separated_sectors) == (0, 0, "")


@pytest.mark.slow
def test_windkit_and_floris_read_the_wrg_with_our_values(assessed):
    import windkit
    from floris import WindRoseWRG

    assessment, folder = assessed
    ours = xr.load_dataset(folder / "site.nc").sel(h=50)
    kit = windkit.read_wwc(folder / "resource_50m.wrg", crs="EPSG:32633").squeeze()
    ours = ours.sel(x=kit.west_east.to_numpy(), y=kit.south_north.to_numpy())
    floris = WindRoseWRG(str(folder / "resource_50m.wrg"))
    assert (floris.nx, floris.ny) == (25, 19)
    for name, in_kit, in_floris, step in (
        ("Weibull_A", kit.A, floris.weibull_A, 0.051),
        ("Weibull_k", kit.k, floris.weibull_k, 0.0051),
        ("Sector_frequency", kit.wdfreq, floris.sector_freq, 0.001),
    ):
        np.testing.assert_allclose(in_kit.transpose("west_east", "south_north", "sector"), ours[name], atol=step)
        np.testing.assert_allclose(in_floris, ours[name], atol=step)
    with rasterio.open(folder / "mean_speed_50m.tif") as file:
        assert next(file.sample([(EAST - 200, NORTH + 100)]))[0] == pytest.approx(
            ours.mean_speed.sel(x=EAST - 200, y=NORTH + 100)
        )
    listed = windkit.mean_wind_speed(windkit.read_wwc(folder / "turbines.rsf", crs="EPSG:32633")).to_numpy()
    np.testing.assert_allclose(np.sort(listed[np.isfinite(listed)]), np.sort(assessment.turbines.mean_speed), rtol=0.01)


@pytest.mark.parametrize(("file", "density"), [("pywake.nc", 1.225), ("pywake.nc", 1.0)])
@pytest.mark.slow
def test_pywake_finds_our_energy(keys, again, data, file, density):
    from py_wake.deficit_models import NoWakeDeficit
    from py_wake.site import XRSite
    from py_wake.wind_farm_models import PropagateDownwind
    from py_wake.wind_turbines import WindTurbines

    curve = str(data / "wind_files" / "Vestas-V80.wtg")
    layout = [
        entry | {"hub_height": hub, "diameter": 80, "curve": curve}
        for entry, hub in zip(keys["turbines"], (50, 67, 67), strict=True)
    ]
    ours = again[0]({"turbines": layout, "site.air_density": density}).turbines
    model = PropagateDownwind(XRSite.load(again[1] / file), WindTurbines.from_WAsP_wtg(curve), NoWakeDeficit())
    theirs = model(ours.easting, ours.northing, h=ours.hub_height)
    # PyWake has only the sectors' Weibull fits.
    np.testing.assert_allclose(1000 * theirs.aep().sum(["wd", "ws"]), ours.gross_energy_mwh_at_curve_density, rtol=0.02)
    assert theirs.Power.max() == pytest.approx(2e6)


@pytest.mark.slow
def test_pywake_sees_the_terrain(assessed):
    from py_wake.site import XRSite

    assessment, folder = assessed
    ours = assessment.turbines
    site = XRSite.load(folder / "pywake.nc")
    np.testing.assert_allclose(site.elevation(ours.easting, ours.northing), ours.ground, atol=4)
    top, _, lee = site.local_wind(ours.easting, ours.northing, ours.hub_height, wd=[270], ws=[10]).WS_ilk.ravel()
    assert top > 1.3 * lee


@pytest.mark.slow
def test_energy_is_that_of_the_records_and_not_of_a_fit(keys, again, tmp_path):
    """No Weibull distribution has two peaks."""
    random = np.random.default_rng(3)
    speed = abs(random.normal(random.choice([3, 13], 5000), 1))
    write_series(tmp_path / "peaks.csv", speed, random.uniform(0, 360, 5000))
    (tmp_path / "curve.csv").write_text("speed,power (kW)\n3,0\n8,350\n12,1000\n25,1000\n")
    mast = keys["site"]["masts"][0] | {"climate": str(tmp_path / "peaks.csv")}
    layout = [turbine("T", 40, -20, curve=str(tmp_path / "curve.csv"))]
    ours = again[0]({"site.masts": [mast], "turbines": layout}).turbines
    mean_power = np.interp(speed, [3, 8, 12], [0, 0.35, 1]).mean()
    assert ours.gross_energy_mwh_at_curve_density[0] == pytest.approx(8760 * mean_power, rel=1e-3)


@pytest.mark.parametrize("name", ["site.nc", "pywake.nc"])
@pytest.mark.slow
def test_gdal_places_the_maps(assessed, name):
    folder = assessed[1]
    band = 1 + list(xr.load_dataset(folder / name).h).index(50)
    variable = f'NETCDF:"{folder / name}":mean_speed_map'
    with rasterio.open(folder / "mean_speed_50m.tif") as tiff, rasterio.open(variable) as netcdf:
        assert netcdf.crs.to_epsg() == 32633
        assert netcdf.transform.almost_equals(tiff.transform)
        np.testing.assert_allclose(netcdf.read(band), tiff.read(1), rtol=1e-5)


@pytest.mark.slow
def test_sectors_are_from_the_north_of_the_map(geotiff, tmp_path):
    """Far east in its zone, a wind from true north has a bearing of 357 degrees on the grid. PyWake's wakes and a
    WRG's readers go by the grid."""
    dem = geotiff("flat.tif", np.full((20, 20), 100), 666_000, 7_000_000, 100)
    random = np.random.default_rng(4)
    write_series(tmp_path / "north.csv", 8 * random.weibull(2, 20_000), random.normal(0, 20, 20_000) % 360)
    mast = {"name": "M", "x": 667_000, "y": 6_999_000, "height": 80, "climate": str(tmp_path / "north.csv")}
    case = {"terrain": {"dem": str(dem)}, "area": {"size": 1000}, "grid": {"spacing": 200}, "site": {"masts": mast}}
    oroshi.assess_site(oroshi.load_case(case), tmp_path / "out", threads=1)

    longitude, latitude = Transformer.from_crs(32633, 4326, always_xy=True).transform(mast["x"], mast["y"])
    true_north = -Proj("EPSG:32633").get_factors(longitude, latitude).meridian_convergence
    first_point = (tmp_path / "out/resource_80m.wrg").read_text().splitlines()[1].split()
    roses = [
        xr.load_dataset(tmp_path / "out" / name).Sector_frequency.sel(h=80)[0, 0] for name in ("site.nc", "pywake.nc")
    ]
    for rose in *roses, first_point[9::3]:
        bearing = np.angle(np.array(rose, float) @ np.exp(1j * np.radians(np.arange(0, 360, 30))), deg=True)
        assert bearing == pytest.approx(true_north, abs=0.4)
    assert true_north == pytest.approx(-2.9, abs=0.1)
    assert float(first_point[1]) % 1 == float(first_point[2]) % 1 == 0


@pytest.mark.slow
def test_other_masts_turbines_and_heights_solve_nothing(keys, again):
    assess, folder = again
    flows = {path: path.stat().st_mtime_ns for path in folder.glob("sectors/*/flow.nc")}
    lee = {
        "name": "lee",
        "x": EAST + 170,
        "y": NORTH - 20,
        "height": 10,
        "climate": keys["site"]["masts"][0]["climate"],
    }
    assessment = assess({"site.masts": [*keys["site"]["masts"], lee], "turbines": [], "output": {"heights": 350}})
    assert len(flows) == 8
    assert flows == {path: path.stat().st_mtime_ns for path in folder.glob("sectors/*/flow.nc")}
    assert [path.name for path in folder.glob("*.wrg")] == ["resource_350m.wrg"]
    assert not (folder / "turbines.rsf").exists()

    assert any("Mast lee stands in separated flow" in warning for warning in assessment.warnings)
    assert any("Mast lee misses the mean speed of mast top" in warning for warning in assessment.warnings)
    errors = assessment.cross_prediction.set_index(["from", "to"])
    assert errors.speed_error_percent["top", "lee"] < -25 < 30 < errors.speed_error_percent["lee", "top"]
    assert errors.concurrent["top", "lee"]


@pytest.mark.slow
def test_a_hub_that_needs_more_directions_is_warned_of(again):
    assessment = again[0]({"turbines": [turbine("lee", 170, -20, 35)]})
    assert len(assessment.summary["extra_directions"]) == 2
    assert any("Raise site.extra_directions from 2" in warning for warning in assessment.warnings)


@pytest.mark.slow
def test_by_default_each_class_of_air_is_solved_at_the_speed_that_its_mast_reads(keys, tmp_path):
    case = {key: value for key, value in keys.items() if key != "atmosphere"}
    changes = {"site.sectors": 4, "site.extra_directions": 0, "grid.spacing": 40, "site.wakes": "none"}
    assessment = oroshi.assess_site(oroshi.load_case(case, changes), tmp_path, threads=1)
    records = pd.read_csv(keys["site"]["masts"][0]["climate"])["speed"]
    assert assessment.converged
    assert list(assessment.stability.stability) == ["neutral", "stable", "unstable"]
    assert assessment.turbines.mean_speed[0] == pytest.approx(records.mean(), rel=1e-3)
    by_night = records[records < records.quantile(0.9)]
    at_mast = oroshi.open_result(tmp_path / "sectors/270-stable").sample(EAST + 40, NORTH - 20, 50)
    assert at_mast.speed_up[0] > 1.3
    assert at_mast.cup_speed[0] == pytest.approx(np.average(by_night, weights=by_night**3), rel=0.15)


@pytest.mark.slow
def test_storms_and_japans_factor_follow_the_speed_up(keys, again, tmp_path):
    """The storms all come from the west, in which the hill shelters the third turbine."""
    wind = weather(YEAR)
    wind.assign(direction=np.where(wind.speed > 12, 270, wind.direction)).to_csv(tmp_path / "year.csv", index=False)
    mast = keys["site"]["masts"][0] | {"climate": str(tmp_path / "year.csv")}
    assessment = again[0]({"site.masts": [mast], "site.wakes": "none"})
    top, upwind, lee = assessment.turbines.itertuples()
    from_west = assessment.directions.query("direction == 270").set_index("name").e_tv
    over_flat_ground = np.log(64 / 0.1) / np.log(50 / 0.1)
    assert upwind.v50 / top.v50 == pytest.approx(over_flat_ground * from_west["T2"] / from_west["T1"], rel=0.02)
    assert lee.v50 < 0.7 * top.v50
    assert top.e_tv == assessment.directions.query("name == 'T1'").e_tv.max() > 1.1


@pytest.mark.slow
def test_a_rotor_in_the_lee_is_flagged_for_that_wind(assessed):
    top, _, lee = assessed[0].turbines.separated_sectors
    assert (top, "270" in lee.split(), "90" in lee.split()) == ("", True, False)
    turbines = assessed[0].turbines
    assert (turbines.lee_share[0], "270" in turbines.lee_sectors[2].split()) == (0, True)
    report = html.unescape((assessed[1] / "report.html").read_text("utf-8"))
    assert f"Measure before you build at {ODD_NAME}" in report


@pytest.mark.slow
def test_an_unconverged_sector_is_flagged_everywhere_until_it_is_solved(again):
    assess, folder = again
    shutil.rmtree(folder / "sectors" / "090")
    assessment = assess({"solver.max_iterations": 10, "output.formats": None})
    assert (assessment.converged, assessment.summary["unconverged_sectors"]) == (False, [90])
    for name in "turbines", "masts", "cross_prediction":
        assert set(pd.read_csv(folder / f"{name}.csv").unconverged_sectors) == {90}
    for name in "resource_50m.wrg", "turbines.rsf", "report.html":
        assert "CONVERG" in (folder / name).read_text("utf-8")
    with rasterio.open(folder / "mean_speed_50m.tif") as file:
        assert file.tags()["converged"] == "false"
    assert xr.load_dataset(folder / "site.nc").converged == 0
    assert b"NOT CONVERGED" in zipfile.ZipFile(folder / "site.kmz").read("doc.kml")

    assert assess({}).converged
    assert json.loads((folder / "sectors/090/summary.json").read_text())["earlier_iterations"] == 10


@pytest.mark.slow
def test_a_name_stays_text(assessed):
    folder = assessed[1]
    assert pd.read_csv(folder / "turbines.csv").name[2] == f"'{ODD_NAME}"
    assert "<b>T" not in (folder / "report.html").read_text("utf-8")
    kml = ElementTree.fromstring(zipfile.ZipFile(folder / "site.kmz").read("doc.kml"))
    assert kml.findall(".//{*}Placemark/{*}name")[-1].text == ODD_NAME
    longitude, latitude = map(float, kml.find(".//{*}coordinates").text.split(","))
    box = {side.tag.split("}")[1]: float(side.text) for side in kml.find(".//{*}LatLonBox")}
    assert box["west"] < longitude < box["east"] < 13.8
    assert 45.1 < box["south"] < latitude < box["north"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"site": None, "wind": {"direction": 0, "speed": 5}}, "site is missing"),
        ({"turbines": [turbine("far", 1e5, 0)]}, "'far'.*outside the domain"),
        ({"turbines": [turbine("low", 0, 0, 20)]}, "'low'.*strike the ground"),
        ({"turbines": [turbine("T", 0, 0, curve="absent.wtg")]}, "no file.*absent.wtg"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(keys, tmp_path, changes, message):
    with pytest.raises(oroshi.InputError, match=message):
        oroshi.assess_site(oroshi.load_case(keys, changes), tmp_path / "out")
    assert not list(tmp_path.iterdir())


@needs_mpich
@pytest.mark.parametrize(
    ("ranks", "missing"), [(2, ["045", "090", "270"]), pytest.param(2, ["180"], marks=pytest.mark.slow)]
)
@pytest.mark.slow
def test_ranks_share_the_sectors(keys, assessed, again, ranks, missing):
    folder = again[1]
    for name in missing:
        shutil.rmtree(folder / "sectors" / name)
    (folder.parent / "case.yaml").write_text(json.dumps(keys))
    assert finished(folder.parent, ranks, *OROSHI, "site", "case.yaml", "-o", folder)[0] == 0
    np.testing.assert_allclose(
        pd.read_csv(folder / "turbines.csv").mean_speed, assessed[0].turbines.mean_speed, rtol=2e-3
    )


@pytest.mark.slow
def test_a_stopped_site_goes_on(keys, assessed, tmp_path):
    (tmp_path / "case.yaml").write_text(json.dumps(keys))
    process = launched(tmp_path, 1, *OROSHI, "site", "case.yaml", "--threads", 2)
    while not list(tmp_path.glob("case-site/sectors/*/summary.json")) and process.poll() is None:
        time.sleep(0.01)
    process.send_signal(signal.SIGTERM)
    assert "Run the same command again" in process.communicate(timeout=60)[0]
    status, output = finished(tmp_path, 1, *OROSHI, "site", "case.yaml")
    assert (status, "solved already" in output) == (0, True)
    np.testing.assert_allclose(
        pd.read_csv(tmp_path / "case-site/turbines.csv").mean_speed, assessed[0].turbines.mean_speed, rtol=2e-3
    )


@pytest.mark.filterwarnings("error:Glyph")
@pytest.mark.slow
def test_pywake_goes_round_seven_sectors(tmp_path):
    from py_wake.site import XRSite

    case = {
        "terrain": {"shape": "flat"},
        "area": {"size": 1000},
        "grid": {"spacing": 200},
        "site": {"sectors": 7, "masts": {"name": "風", "x": 0, "y": 0, "height": 80, "climate": "builtin:synthetic"}},
        "turbines": [turbine("T", -EAST, -NORTH, 80, curve=None)],
    }
    assessment = oroshi.assess_site(oroshi.load_case(case), tmp_path, threads=1)
    wind = XRSite.load(tmp_path / "pywake.nc").local_wind([0], [0], [80], ws=np.arange(0.25, 40, 0.5))
    assert np.sum(wind.P_ilk * wind.ws) == pytest.approx(assessment.turbines.mean_speed[0], rel=0.01)
    assert "have no curve" in assessment.warnings[-1]


@pytest.mark.slow
def test_the_resource_grid_is_that_of_the_geotiffs(assessed):
    assessment, folder = assessed
    resource = assessment.resource.sel(height=50)
    with rasterio.open(folder / "mean_speed_50m.tif") as tiff:
        np.testing.assert_allclose(resource["mean_speed"], tiff.read(1), rtol=1e-6)
        assert (resource.x[3], resource.y[5]) == tiff.xy(5, 3)
    over_sectors = (resource["frequency"] * resource["mean_speed_by_sector"]).sum("sector")
    np.testing.assert_allclose(over_sectors, resource["mean_speed"], rtol=1e-5)
    assert f"{assessment.summary['p90_mwh']:,.0f}" in assessment._repr_html_()


@pytest.mark.slow
@needs_chromium
def test_exploring_the_sectors_in_a_browser(assessed):
    assessment, folder = assessed
    point = assessment.resource.sel(height=50, sector=90).sel(x=EAST - 100, y=NORTH + 50, method="nearest")
    with in_a_browser(folder / "report.html") as page:
        assert page.locator(".map .annotation-text").all_text_contents() == ["top", "T1", "T2", ODD_NAME]
        page.select_option("[name=sector]", label="From 90°")
        page.mouse.move(*on_the_map(page, point.x.item(), point.y.item()))
        reading = page.locator(".map .hovertext").text_content()
        assert float(reading.split()[0]) == pytest.approx(point["mean_speed_by_sector"].item(), abs=0.011)
        assert sum(page.locator(".rose").evaluate("rose => rose.data[0].r")) == pytest.approx(1, abs=0.01)
        assert page.locator(".scenes option").first.text_content() == "Wind from 270°"
        page.select_option(".scenes select", index=1)
        assert page.locator(".scenes figure").evaluate_all("all => all.map((each) => each.hidden)") == [1, 0, 1]
