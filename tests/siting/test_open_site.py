"""A site that is opened again: its tables, its climate at any point, and the energy of other layouts."""

import json
import shutil

import numpy as np
import oroshi
import pandas as pd
import pytest
import rasterio
from matplotlib.figure import Figure
from oroshi.api.site import TABLES

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def site(hill_site, tmp_path_factory):
    """In another place, and with none of the case's files left."""
    folder = shutil.copytree(hill_site[1], tmp_path_factory.mktemp("moved") / "風 site")
    summary = folder / "summary.json"
    summary.write_text(summary.read_text("utf-8").replace("DataFrame-", "Gone-"), "utf-8")
    return oroshi.open_site(folder)


def test_it_is_what_was_assessed(site, hill_site):
    assessed, _ = hill_site
    for name in TABLES:
        opened, fresh = getattr(site, name), getattr(assessed, name)
        if len(fresh):
            pd.testing.assert_frame_equal(opened, fresh, check_dtype=False, atol=1e-4)
    assert list(site.turbines.name) == ["A", "B", "007", "=D"]
    assert site.resource.identical(assessed.resource)
    assert site.summary["p90_mwh"] == assessed.summary["p90_mwh"]


def test_a_sample_is_the_hubs_climate_and_the_maps(site, hill_site):
    hubs = site.sample(site.turbines.x, site.turbines.y, 80)
    columns = ["mean_speed", "weibull_a", "weibull_k", "power_density"]
    np.testing.assert_allclose(hubs[columns], site.turbines[columns], rtol=1e-4)
    with rasterio.open(hill_site[1] / "mean_speed_80m.tif") as raster:
        assert site.sample(200, -300, 80).mean_speed[0] == pytest.approx(next(raster.sample([(200, -300)]))[0])
    np.testing.assert_allclose(hubs.uncertainty, site.turbines.flow_uncertainty_percent, rtol=0.01)
    assert site.sample(-500, -500, [10, 150, 40]).mean_speed.rank().tolist() == [1, 3, 2]


def test_the_wind_in_time_has_the_points_climate(site, reference):
    wind = site.series(0, 20, 80)
    assert wind.time.tolist() == reference.time.tolist()
    assert wind.speed.mean() == pytest.approx(site.turbines.mean_speed[1], rel=0.002)
    assert wind.speed.corr(reference.speed) > 0.97


def test_at_a_mast_the_wind_in_time_is_its_own(reassess, records):
    wind = reassess({}).series(-500, -500, 80)
    np.testing.assert_allclose(wind.speed, records.speed, rtol=1e-4)
    np.testing.assert_allclose((wind.direction - records.direction + 180) % 360, 180, atol=1e-3)


@pytest.mark.parametrize("seed", range(2))
def test_another_layouts_energy_is_that_of_a_whole_assessment(reassess, curve, seed):
    random = np.random.default_rng(seed)
    x, y = np.mgrid[-500:501:330, -400:401:400].reshape(2, -1) + random.uniform(-80, 80, (2, 12))
    names = ["A", *map(str, range(11))]
    layout = pd.DataFrame({"name": names, "x": x, "y": y, "hub_height": random.uniform(60, 120, 12), "diameter": 80})
    neighbour = {"name": "N", "x": -2000, "y": 0, "hub_height": 80, "diameter": 100}
    rule = {"turbines": "A", "directions": [250, 283], "hours": [20, 6]}
    keys = {"site.neighbours": [neighbour], "site.curtailment": [rule]} if seed else {}
    quick = reassess(keys).energy(layout)
    whole = reassess(keys | {"turbines": layout.assign(curve=[curve] * 12)}).turbines
    for name in "gross_energy_mwh", "net_energy_mwh", "p90_mwh":
        np.testing.assert_allclose(quick[name], whole[name], rtol=0.003)
    for name in "wake_loss_percent", "external_wake_loss_percent", "curtailment_loss_percent":
        np.testing.assert_allclose(quick[name], whole[name], atol=0.2)
    assert quick.wake_loss_percent.mean() > 5


def test_a_layout_may_be_places_alone_or_have_its_own_curves(site, curve, tmp_path):
    usual = site.energy(site.turbines).net_energy_mwh
    np.testing.assert_allclose(usual, site.turbines.net_energy_mwh, rtol=0.003)
    np.testing.assert_allclose(site.energy(site.turbines[["x", "y"]][::-1]).net_energy_mwh[::-1], usual)
    halved = curve.assign(**{"power (kW)": curve["power (kW)"] / 2})
    np.testing.assert_allclose(site.energy(site.turbines.assign(curve=[halved] * 4)).net_energy_mwh, usual / 2)
    site.turbines[["name", "x", "y"]].to_csv(tmp_path / "layout.csv", index=False)
    np.testing.assert_allclose(site.energy(tmp_path / "layout.csv").net_energy_mwh, usual)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"x": [0, 1500], "y": 0}, r"'T2' at \(1500, 0\) is outside the solved area"),
        ({"x": [0, 30], "y": 0}, "rotors of 'T1' and 'T2' overlap"),
        ({"x": [0], "y": 0, "diameter": 120}, "'T1' has no power curve"),
        ({"x": [0], "y": 0, "hub_height": 20}, "would strike the ground"),
        ({"x": [0, np.nan], "y": 0}, "layout: the DataFrame"),
        ({"x": [], "y": []}, "layout: the DataFrame"),
        ({"x": [0], "y": 0, "curve": [pd.Series([0, 100], [3, 12])]}, "Give a curve as a DataFrame"),
        ({"east-west": [0]}, "no .*x"),
    ],
)
def test_a_bad_layout_is_refused(site, columns, words):
    with pytest.raises(oroshi.InputError, match=words):
        site.energy(pd.DataFrame(columns))


def test_a_curve_for_another_rotor_is_warned_of(site, tmp_path):
    points = "".join(
        f'<DataPoint WindSpeed="{u}" PowerOutput="{p}" ThrustCoEfficient="0.5"/>' for u, p in ((4, 0), (25, 2e6))
    )
    table = f'<PerformanceTable AirDensity="1.225"><DataTable>{points}</DataTable></PerformanceTable>'
    (tmp_path / "other.wtg").write_text(f'<WindTurbineGenerator RotorDiameter="100">{table}</WindTurbineGenerator>')
    with pytest.warns(UserWarning, match="is for 100 m"):
        site.energy(site.turbines.assign(curve=str(tmp_path / "other.wtg")))


def test_bad_calls_are_refused(site, reassess, hill_keys):
    with pytest.raises(oroshi.InputError, match="outside the solved area"):
        site.sample(0, 5000, 80)
    with pytest.raises(oroshi.InputError, match="one point, not 2"):
        site.series([0, 1], 0, 80)
    with pytest.raises(oroshi.InputError, match="has maps at 80 m"):
        site.plot(height=50)
    table = reassess({"site.masts": [hill_keys["site"]["masts"][0] | {"climate": "builtin:synthetic"}]})
    assert "production.csv" not in table.summary["files"]
    with pytest.raises(oroshi.InputError, match="frequency table"):
        table.series(0, 0, 80)


def test_a_folder_that_is_no_whole_site_is_refused(hill_site, reassess, tmp_path):
    with pytest.raises(oroshi.InputError, match=r"holds no summary\.json"):
        oroshi.open_site(tmp_path)
    with pytest.raises(oroshi.InputError, match="holds a run, not a site"):
        oroshi.open_site(hill_site[1] / "sectors/000")
    folder = tmp_path / "site"
    opened = oroshi.open_site(folder)
    reassess({"terrain.roughness": 0.1})
    with pytest.raises(oroshi.InputError, match="solved again"):
        opened.sample(0, 0, 80)
    (folder / "basis.npz").write_bytes((folder / "basis.npz").read_bytes()[:5000])
    with pytest.raises(oroshi.InputError, match=r"basis\.npz is missing or damaged"):
        oroshi.open_site(folder)
    summary = json.loads((folder / "summary.json").read_text("utf-8"))
    (folder / "summary.json").write_text(json.dumps(summary | {"format_version": 99}))
    with pytest.raises(oroshi.InputError, match="newer Oroshi"):
        oroshi.open_site(folder)


def test_its_plot_has_the_map_and_the_turbines(site):
    axes = site.plot(ax=Figure().subplots())
    np.testing.assert_array_equal(axes.images[0].get_array(), site.resource.mean_speed.sel(height=80))
    assert [text.get_text() for text in axes.texts] == ["M", *site.turbines.name]


def test_a_dataframe_gives_what_its_file_does(reassess, hill_keys, records, layout, curve, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    records.to_csv("mast.csv", index=False)
    curve.to_csv("curve.csv", index=False)
    layout.assign(curve="curve.csv").to_csv("layout.csv", index=False)
    mast = hill_keys["site"]["masts"][0]
    by_files = reassess({"turbines": "layout.csv", "site.masts": [mast | {"climate": "mast.csv"}]})
    indexed = {
        "turbines": layout.assign(curve="curve.csv").set_index("name"),
        "site.masts": [mast | {"climate": records.set_index("time").to_period("h").rename_axis(None)}],
    }
    pd.testing.assert_frame_equal(reassess(indexed).turbines, by_files.turbines)
