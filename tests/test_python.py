"""Oroshi from Python, by its public names alone."""

import json
import shutil

import meshio
import numpy as np
import oroshi
import pandas as pd
import pytest
import pyvista
import rasterio
import rioxarray
import xarray as xr
from matplotlib.figure import Figure

WIND = {"direction": 270, "speed": 8}
COARSE = {"spacing": 40, "vertical_growth": 1.3}
X = 500_000 + 20.0 * np.arange(-30, 31)
Y = 5_000_000 + 20.0 * np.arange(-25, 26)


def lopsided(x, y):
    return 300 + 40 * np.exp(-((x - 500_100) ** 2 + (y - 5_000_200) ** 2) / 200**2)


LABELLED = xr.DataArray(lopsided(X, Y[:, None]), {"y": Y, "x": X}, attrs={"crs": "EPSG:32633"})


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file() and path.name[0] != "."}


def test_check_knows_the_size_of_the_run(small_hill, solved):
    checked = oroshi.check(small_hill(wind__direction=240))
    assert checked.cells == solved[0].summary["cells"]
    assert f"{checked.cells:,} cells" in str(checked)
    assert oroshi.check(small_hill(wind__direction=240), ranks=2).memory < checked.memory


def test_progress_is_any_function(small_hill):
    updates = []
    result = oroshi.run(small_hill(grid__spacing=40), progress=updates.append)
    assert updates[-1].step == result.summary["iterations"]
    assert updates[-1].residuals == pytest.approx(result.summary["residuals"])
    assert str(updates[-1]).startswith(f"Solving: {updates[-1].step}  momentum")


@pytest.mark.parametrize(
    "dem",
    [
        LABELLED,
        LABELLED[::-1].T.expand_dims("band"),
        LABELLED.drop_attrs().rio.write_crs(32633).astype(np.float32),
        LABELLED.where((LABELLED.x != X[3]) | (LABELLED.y != Y[3]), -1e308).assign_attrs(_FillValue=-1e308),
    ],
    ids=["plain", "turned", "rioxarray", "a gap"],
)
def test_a_dem_may_be_a_data_array(dem):
    result = oroshi.run(oroshi.load_case({"terrain": {"dem": dem}, "wind": WIND, "grid": COARSE}))
    maps = result.maps()
    assert maps.rio.crs.to_epsg() == 32633
    assert abs(maps["ground"] - lopsided(maps.x, maps.y)).max() < 2


def test_a_dem_may_be_a_plain_array_with_its_north_first():
    terrain = {"dem": LABELLED.to_numpy()[::-1], "pixel_size": 20, "roughness": np.full((51, 61), 0.2)}
    maps = oroshi.run(oroshi.load_case({"terrain": terrain, "wind": WIND, "grid": COARSE})).maps(10)
    assert abs(maps["ground"] - lopsided(maps.x + 500_000, maps.y + 5_000_000)).max() < 2
    assert maps["turbulence_intensity"].median() == pytest.approx(1 / np.log(10 / 0.2), rel=0.1)


@pytest.mark.parametrize(
    ("terrain", "words"),
    [
        ({"dem": np.ones((5, 5))}, "pixel_size is None"),
        ({"dem": np.ones(5), "pixel_size": 1}, r"shape \(5,\)"),
        ({"dem": xr.DataArray(np.ones((5, 5)))}, "coordinates x and y"),
        ({"dem": LABELLED.assign_coords(x=X**3)}, "not evenly spaced"),
        ({"dem": LABELLED.assign_coords(x=("x", X / 1000, {"units": "km"}))}, "coordinates in km"),
        ({"dem": pd.DataFrame(np.ones((5, 5)))}, "pixel_size is None"),
        ({"dem": LABELLED.assign_attrs(crs="nowhere")}, "not known"),
    ],
)
def test_an_array_that_is_no_map_is_refused(terrain, words):
    with pytest.raises(oroshi.InputError, match=words):
        oroshi.load_case({"terrain": terrain, "wind": WIND})


def test_maps_are_the_geotiffs(solved):
    result, folder = solved
    with rioxarray.open_rasterio(folder / "inflow_angle_80m.tif") as raster:
        maps = result.maps()
        assert (maps["inflow_angle"].sel(height=80) == raster[0]).all()
        assert maps.rio.transform() == raster.rio.transform()
    with pytest.raises(oroshi.InputError, match="height is -3"):
        result.maps(-3)


def test_a_plot_is_of_that_map(solved):
    result, folder = solved
    axes = result.plot("speed", 10, ax=Figure().subplots(), cmap="magma")
    with rasterio.open(folder / "speed_10m.tif") as raster:
        assert (axes.images[0].get_array() == raster.read(1)).all()
    with pytest.raises(oroshi.InputError, match="Did you mean 'speed_up'"):
        result.plot("speedup")


def test_pyvista_gets_what_paraview_does(solved):
    result, folder = solved
    grid = result.to_pyvista()
    stored = pyvista.read(folder / "flow.vts")
    cells = [mesh.find_containing_cell([60, 30, 35]) for mesh in (grid, stored)]
    assert grid["velocity"][cells[0]].tolist() == stored["velocity"][cells[1]].tolist()
    assert grid.volume == pytest.approx(stored.volume)


def test_a_result_with_turbines_is_saved_and_saved_again(small_hill, tmp_path):
    turbine = {"name": "=007", "x": -120, "y": 0, "hub_height": 50, "diameter": 50, "thrust_coefficient": 0.7}
    case = small_hill(turbines=[turbine], grid__rotor_cells=3, grid__spacing=40, turbulence="fp")
    result = oroshi.run(case)
    result.save(tmp_path / "first")
    oroshi.open_result(tmp_path / "first").save(tmp_path / "second")
    shutil.rmtree(tmp_path / "first")

    stored = oroshi.open_result(tmp_path / "second")
    names = {str(path) for path in files_in(tmp_path / "second")}
    assert {"wakes.csv", "deficit_80m.tif", "probes.csv", "without_turbines/flow.nc"} <= names
    assert "Turbines and wakes" in (tmp_path / "second" / "report.html").read_text("utf-8")
    assert result.wakes.query("distance == 2")["deficit"].item() > 0.05
    for table in "wakes", "probes":
        pd.testing.assert_frame_equal(getattr(stored, table), getattr(result, table), atol=1e-5, check_dtype=False)
    assert result.turbine_series.empty


def test_saving_replaces_only_a_result(solved, tmp_path):
    result, folder = solved
    result.save(tmp_path / "copy")
    result.save(tmp_path / "copy")
    assert files_in(tmp_path / "copy") == files_in(folder)
    assert json.loads((tmp_path / "copy" / "summary.json").read_text("utf-8")) == result.summary
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(oroshi.InputError, match="not from an earlier run"):
        result.save(tmp_path)
    assert (tmp_path / "report.html").read_text() == "mine"


def test_an_opened_result_keeps_its_probes_when_another_replaces_it(small_hill, solved, tmp_path):
    solved[0].save(tmp_path)
    before = oroshi.open_result(tmp_path)
    oroshi.run(small_hill(grid__spacing=50, probes=[{"name": "new", "x": 0, "y": 0, "height": 30}]), tmp_path)
    assert before.probes["speed"].to_list() == pytest.approx(solved[0].probes["speed"].to_list())


def test_a_notebook_shows_the_verdict_and_names_as_text(small_hill):
    probes = [{"name": "<b>", "x": 0, "y": 0, "height": 10}]
    shown = oroshi.run(small_hill(title="<i>", probes=probes, solver__max_iterations=2))._repr_html_()
    assert "NOT converged" in shown
    assert "data:image/png" in shown
    assert ("&lt;b&gt;" in shown, "<b>" in shown, "<i>" in shown) == (True, False, False)


def test_a_case_is_exported(small_hill, tmp_path):
    case = small_hill(grid__spacing=50)
    oroshi.export(case, tmp_path / "grid.vtu")
    assert len(meshio.read(tmp_path / "grid.vtu").cells[0]) == oroshi.check(case).cells
    with pytest.raises(oroshi.InputError, match="Give a case or a result"):
        oroshi.export("hill", tmp_path / "other.vtu")


def test_from_a_result_to_a_field_to_a_record(solved, tmp_path):
    result, _ = solved
    wind = oroshi.generate_turbulence(result, np.array([0, 0, 40]), grid=(1, 1), rate=10)
    hub = wind.to_xarray()[["u", "v", "w"]].squeeze(drop=True).to_dataframe()
    analysis = oroshi.analyse_record(hub)
    there = result.sample(0, 0, 40).iloc[0]
    assert analysis.summary["speed"] == pytest.approx(there["speed"], rel=0.01)
    assert analysis.summary["turbulence_intensity"] == pytest.approx(there["turbulence_intensity"], rel=0.2)
    assert analysis.blocks["speed"].mean() == pytest.approx(analysis.summary["speed"], rel=1e-4)
    assert "600 s at 10 Hz" in analysis._repr_html_()
    assert wind.save(tmp_path / "hub.csv") == [tmp_path / "hub.csv"]


def test_a_lidar_in_generated_wind_and_on_a_hill(solved):
    wind = oroshi.generate_turbulence(speed=10, height=60, intensity=0.1, size=(110, 60), grid=(7, 7), rate=2)
    means, statistics = oroshi.Lidar().simulate(wind)
    assert means.loc["fixed", "speed"] == pytest.approx(10, rel=0.03)
    assert len(statistics) == 1
    assert oroshi.Lidar(gate=10).terrain(solved[1], 0, 0, 40)["bias"].item() < -0.03


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: oroshi.generate_turbulence(speed=-1, height=80, intensity=0.1), "speed is -1. Give a number from 0.1"),
        (lambda: oroshi.generate_turbulence(speed=9, height=80, sigma=1.5), "sigma is 1.5. Give 3 numbers"),
        (lambda: oroshi.generate_turbulence(speed=9, height=80, intensity=0.1, grid=(3.5, 3)), "2 whole numbers"),
        (lambda: oroshi.Lidar(cone=float("nan")), "cone is nan"),
        (lambda: oroshi.analyse_record("a.csv", threshold="high"), "threshold is 'high'"),
        (lambda: oroshi.check("hill"), "check takes a case"),
        (lambda: oroshi.run(oroshi.load_case("hill"), progress=True), "progress is True"),
    ],
)
def test_bad_arguments_are_refused_in_words(call, words):
    with pytest.raises(oroshi.InputError, match=words):
        call()
