"""Folders that a release wrote still open, resume and are reused.

What is read back is compared with what the release wrote. What is solved is compared with a fresh run of today's
code, so that the model may improve.
"""

import json
import shutil
from pathlib import Path

import netCDF4
import numpy as np
import oroshi
import pandas as pd
import public_surface
import pytest
import rasterio
from matplotlib.figure import Figure

FIRST = Path(__file__).with_name("version_1")
WITH_REAL_AIR = Path(__file__).with_name("version_1b")
SECOND = Path(__file__).with_name("version_2")
LATER_RESULTS = [f"{version}/{name}" for version in ("1b", "2") for name in ("hill", "nest", "eddies")]
RESULTS = ["hill", "forest", "degrees", "turbines", "unsteady", *LATER_RESULTS]
SAME_FLOW = 0.002  # of the largest speed; the cases are solved to a tolerance of 0.0001


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """The first release's folders, with the later ones in 1b/ and 2/. A test that writes copies what it needs."""
    folder = public_surface.unpack(FIRST, tmp_path_factory.mktemp("stored"))
    public_surface.unpack(WITH_REAL_AIR, folder / "1b")
    public_surface.unpack(SECOND, folder / "2")
    return folder


@pytest.fixture(scope="module")
def fresh_hill(stored):
    return oroshi.run(as_solved_then(stored, "hill"), threads=1)


def as_solved_then(stored, name):
    """The case, with the closure, the trees and the first cell that were that release's defaults."""
    then = summary_of(stored / ("site/sectors/000" if name == "site" else name))["case"]
    keys = {"turbulence": then["turbulence"], "grid.first_cell": then["grid"]["first_cell"]}
    forest = {"terrain.forest": then["terrain"]["forest"]} if then["terrain"]["forest"] else {}
    return oroshi.load_case(stored / f"cases/{name}.yaml", keys | forest)


def started_near(resumed, fresh):
    return resumed.history["momentum"][0] < 0.3 * fresh.history["momentum"][0]


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text("utf-8"))


def velocity_difference(result, reference):
    """The largest in any cell, over the largest speed."""
    velocity = result.to_xarray()[["u", "v", "w"]].to_dataarray().to_numpy()
    expected = reference.to_xarray()[["u", "v", "w"]].to_dataarray().to_numpy()
    return np.linalg.norm(velocity - expected, axis=0).max() / np.linalg.norm(expected, axis=0).max()


def assert_same_probes(today, written):
    # The first release took the intensity over the mean vector's speed. The rest is the stored flow.
    sigma_u = written["turbulence_intensity"] * written.get("cup_speed", written["speed"])
    np.testing.assert_allclose(today["turbulence_intensity"] * today["cup_speed"], sigma_u, rtol=1e-4)
    for column in written.columns.drop(["name", "turbulence_intensity"]):
        np.testing.assert_allclose(today[column], written[column], rtol=1e-6, atol=2e-6, err_msg=column)


@pytest.mark.parametrize("name", ["degrees", "turbines", "1b/nest", "1b/eddies", "2/nest", "2/eddies"])
def test_a_result_is_saved_again(stored, name, tmp_path):
    oroshi.open_result(stored / name).save(tmp_path)
    assert_same_probes(pd.read_csv(tmp_path / "probes.csv"), pd.read_csv(stored / name / "probes.csv"))
    assert {path.name for path in (stored / name).iterdir()} <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_samples_as_it_did(stored, name):
    written = pd.read_csv(stored / name / "probes.csv")
    result = oroshi.open_result(stored / name)
    assert_same_probes(result.sample(written["x"], written["y"], written["height"]), written)


@pytest.mark.parametrize("name", RESULTS)
def test_the_probe_command_reads_a_result(stored, name, tmp_path):
    written = pd.read_csv(stored / name / "probes.csv")
    written[["name", "x", "y", "height"]].to_csv(tmp_path / "points.csv", index=False)
    shutil.copytree(stored / name, tmp_path / name)
    public_surface.succeed(f"oroshi probe {name} points.csv -o sampled.csv", tmp_path)
    assert_same_probes(pd.read_csv(tmp_path / "sampled.csv"), written)


@pytest.mark.parametrize(
    "name",
    [*RESULTS, "turbines/without_turbines", "site/sectors/090", "1b/site/sectors/120-stable", "2/site/sectors/120"],
)
def test_a_result_is_whole(stored, name):
    result = oroshi.open_result(stored / name)
    summary = summary_of(stored / name)
    assert result.converged
    assert result.warnings == summary["warnings"]
    for key in "iterations", "cells", "residuals", "mass_imbalance", "crs":
        assert result.summary[key] == summary[key]

    today = result.to_xarray()
    with netCDF4.Dataset(stored / name / "flow.nc") as written:
        for variable in written.variables.values():
            assert today[variable.name].dims == variable.dimensions
            if variable.dimensions:  # the one with none only carries the CRS
                np.testing.assert_allclose(today[variable.name], variable[:], rtol=1e-12, err_msg=variable.name)
        for attribute in "crs_wkt", "dem_crs_wkt":
            assert today.attrs[attribute] == written.getncattr(attribute)


def test_a_forest_keeps_its_trees(stored):
    field = oroshi.open_result(stored / "forest").to_xarray()
    np.testing.assert_allclose(field["canopy_height"], 12)
    np.testing.assert_allclose(field["canopy_drag"], 0.2 * 0.15, rtol=1e-6)


@pytest.mark.parametrize("name", ["turbines", "unsteady"])
def test_a_result_keeps_its_turbines(stored, name):
    written = pd.read_csv(stored / name / "turbines.csv")
    today = oroshi.open_result(stored / name).turbines
    pd.testing.assert_frame_equal(today[written.columns], written, check_dtype=False, rtol=1e-5, atol=1e-4)


def test_snapshots_give_the_modes_that_they_did(stored, tmp_path):
    shutil.copytree(stored / "unsteady", tmp_path / "unsteady")
    public_surface.succeed("oroshi modes unsteady -o modes", tmp_path)
    for table, columns in {"pod.csv": ["energy_share"], "dmd.csv": ["frequency", "f_star", "energy_share"]}.items():
        strongest = pd.read_csv(tmp_path / "modes" / table).loc[0, columns]
        written = pd.read_csv(stored / "unsteady_modes" / table).loc[0, columns]
        assert list(strongest) == pytest.approx(list(written), rel=1e-3)


def test_a_checkpoint_resumes_to_the_answer_of_a_fresh_run(stored, fresh_hill, tmp_path):
    folder = shutil.copytree(stored / "checkpoint", tmp_path / "run")
    saved = public_surface.checkpoint_iteration(folder / "checkpoint.npz")
    resumed = oroshi.run(as_solved_then(stored, "hill"), folder, threads=1, resume=True)
    assert resumed.converged
    assert resumed.summary["earlier_iterations"] == saved
    assert started_near(resumed, fresh_hill)
    assert velocity_difference(resumed, fresh_hill) < SAME_FLOW


@pytest.mark.slow
@pytest.mark.parametrize("name", ["hill", "forest", "turbines"])
def test_a_result_resumes_to_the_answer_of_a_fresh_run(stored, name, tmp_path):
    case = as_solved_then(stored, name)
    fresh = oroshi.run(case, threads=1)
    resumed = oroshi.run(case, shutil.copytree(stored / name, tmp_path / "run"), threads=1, resume=True)
    assert resumed.converged
    assert resumed.summary["earlier_iterations"] > 0
    if name == "hill":  # the forest's inflow has since been corrected, and turbines start from their baseline
        assert started_near(resumed, fresh)
    assert velocity_difference(resumed, fresh) < SAME_FLOW


@pytest.mark.slow
@pytest.mark.parametrize("name", ["site", "1b/site"])
def test_a_site_opens_with_its_tables_and_its_maps(stored, name):
    site = oroshi.open_site(stored / name)
    pd.testing.assert_series_equal(site.turbines.mean_speed, pd.read_csv(stored / name / "turbines.csv").mean_speed)
    height = site.resource.height.item(0)
    with rasterio.open(stored / name / f"mean_speed_{height:g}m.tif") as raster:
        np.testing.assert_allclose(site.resource.mean_speed.sel(height=height), raster.read(1), rtol=1e-4)
    assert site.plot(ax=Figure().subplots()).images
    assert site.turbines.name[0] in site._repr_html_()
    with pytest.raises(oroshi.InputError, match="Run `oroshi site` on its case once more"):
        site.energy(site.turbines)


@pytest.mark.slow
def test_a_sites_sectors_are_reused(stored, tmp_path):
    case = as_solved_then(stored, "site")
    oroshi.assess_site(case, tmp_path / "fresh", threads=1)
    shutil.copytree(stored / "site", tmp_path / "reused")
    assert oroshi.assess_site(case, tmp_path / "reused", threads=1).converged

    for sector in "000", "090", "180", "270":
        fresh = oroshi.open_result(tmp_path / "fresh/sectors" / sector)
        reused = oroshi.open_result(tmp_path / "reused/sectors" / sector)
        assert started_near(reused, fresh)
        assert velocity_difference(reused, fresh) < SAME_FLOW


def test_a_folder_does_not_keep_its_old_defaults(stored, tmp_path):
    folder = shutil.copytree(stored / "checkpoint", tmp_path / "run")
    with pytest.raises(oroshi.InputError, match="turbulence is lee, not shih"):
        oroshi.run(oroshi.load_case(stored / "cases/hill.yaml"), folder, threads=1, resume=True)


@pytest.mark.slow
@pytest.mark.parametrize("parent", ["hill", "1b/hill", "2/hill"])
def test_a_result_is_a_nests_parent(stored, parent):
    keys = {"wind.parent": stored / parent, "terrain": summary_of(stored / parent)["case"]["terrain"]}
    nest = oroshi.run(oroshi.load_case(stored / "1b/cases/nest.yaml", keys), threads=1)
    assert nest.converged
    expected = oroshi.open_result(stored / parent).sample(0, 0, [40, 80])["speed"]
    np.testing.assert_allclose(nest.sample(0, 0, [40, 80])["speed"], expected, rtol=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(("version", "upgrade"), [("1b", {"grid.eddy_depth": 0}), ("2", {})])  # as the changelog says
def test_a_march_goes_on_from_its_checkpoint(stored, version, upgrade, tmp_path):
    release = stored / version
    folder = shutil.copytree(release / "march_checkpoint", tmp_path / "run")
    saved = public_surface.checkpoint_iteration(folder / "march_checkpoint.npz")
    updates = []
    case = oroshi.load_case(release / "cases/eddies.yaml", upgrade)
    resumed = oroshi.run(case, folder, resume=True, progress=updates.append)
    assert any(f"from step {saved}" in str(update) for update in updates)
    written = pd.read_csv(release / "eddies/series_top.csv")
    today = pd.read_csv(folder / "series_top.csv")
    assert len(today) == len(written)
    np.testing.assert_allclose(today["u"][: saved // 2], written["u"][: saved // 2], rtol=1e-4)
    np.testing.assert_allclose(resumed.probes["speed"], pd.read_csv(release / "eddies/probes.csv")["speed"], rtol=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("version", ["1b", "2"])
def test_a_site_with_classes_is_assessed_again_in_its_folder(stored, version, tmp_path):
    site = stored / version / "site"
    case = oroshi.load_case(stored / version / "cases/site.yaml")
    fresh = oroshi.assess_site(case, tmp_path / "fresh", threads=1)
    again = oroshi.assess_site(case, shutil.copytree(site, tmp_path / "used"), threads=1)
    assert again.summary["net_energy_mwh"] == pytest.approx(fresh.summary["net_energy_mwh"], rel=0.002)
    assert again.summary["net_energy_mwh"] == pytest.approx(summary_of(site)["net_energy_mwh"], rel=0.05)


@pytest.mark.slow
def test_a_checkpoint_in_real_air_resumes_to_the_answer_of_a_fresh_run(stored, tmp_path):
    case = oroshi.load_case(stored / "2/cases/hill.yaml")
    folder = shutil.copytree(stored / "2/checkpoint", tmp_path / "run")
    saved = public_surface.checkpoint_iteration(folder / "checkpoint.npz")
    resumed = oroshi.run(case, folder, threads=1, resume=True)
    assert resumed.converged
    assert resumed.summary["earlier_iterations"] == saved
    assert velocity_difference(resumed, oroshi.run(case, threads=1)) < SAME_FLOW


@pytest.mark.slow
def test_a_site_answers_from_its_basis_as_it_did(stored):
    site = oroshi.open_site(stored / "2/site")
    written = pd.read_csv(stored / "2/site/turbines.csv")
    energy = site.energy(written[["name", "x", "y"]])
    for column in "gross_energy_mwh", "net_energy_mwh", "external_wake_loss_percent", "curtailment_loss_percent":
        np.testing.assert_allclose(energy[column], written[column], rtol=0.01, atol=0.05, err_msg=column)

    points = pd.read_csv(stored / "2/site_samples.csv")
    today = site.sample(points["x"], points["y"], points["height"])
    np.testing.assert_allclose(today["mean_speed"], points["mean_speed"], rtol=0.002)
    series = site.series(*points.loc[0, ["x", "y", "height"]])
    assert len(series) == len(pd.read_csv(stored / "2/site/production.csv"))
    assert series["speed"].mean() == pytest.approx(points["mean_speed"][0], rel=0.01)
