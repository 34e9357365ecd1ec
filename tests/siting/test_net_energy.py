"""From a site's gross energy to its P90 and its files for exchange, on flat ground. The winds are synthetic."""

import json
import shutil

import numpy as np
import oroshi
import pandas as pd
import pytest
import rasterio
from oroshi.cases.site_keys import WakeKeys
from oroshi.siting.energy import obstacles
from oroshi.siting.energy.blockage import with_blockage
from oroshi.siting.energy.thrust import Thrust
from oroshi.siting.energy.wakes import SPEEDS, FreeWind, Rotors, WakeTable, bearings_for, wake_table
from oroshi.validation import farms
from oroshi.validation.harness import Harness
from wind_series import YEAR, weather

CURVE = pd.DataFrame(
    {
        "speed": [3, 5, 8, 11, 13, 25],
        "power (kW)": [0, 150, 700, 1700, 2000, 2000],
        "ct": [0.8, 0.8, 0.8, 0.7, 0.4, 0.05],
    }
)
PLACES = [(-400, 0), (0, 30), (400, -20), (-100, 380), (250, -400)]
NEIGHBOUR = {"name": "N", "x": -3000, "y": 0, "hub_height": 80, "diameter": 80}
ODD_NAME = "<i>ice</i> & $bats$"


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    reference = weather(11 * YEAR)
    reference.to_csv(folder / "reference.csv", index=False)
    reference[:YEAR].assign(sigma=0.1 * reference.speed[:YEAR]).to_csv(folder / "mast.csv", index=False)
    CURVE.to_csv(folder / "curve.csv", index=False)
    turbine = {"hub_height": 80, "diameter": 80, "curve": str(folder / "curve.csv")}
    return {
        "terrain": {"shape": "flat"},
        "area": {"size": 1000},
        "grid": {"spacing": 250},
        "site": {
            "sectors": 4,
            "air_density": 1.225,
            "masts": [{"name": "T0", "x": 0, "y": 0, "height": 80, "climate": str(folder / "mast.csv")}],
        },
        "turbines": [{"name": f"T{number}", "x": x, "y": y} | turbine for number, (x, y) in enumerate(PLACES)],
    }


@pytest.fixture(scope="module")
def assessed(keys, tmp_path_factory):
    folder = tmp_path_factory.mktemp("assessed")
    reference = keys["site"]["masts"][0]["climate"].replace("mast.csv", "reference.csv")
    changes = {"site.long_term": reference, "site.losses": {"availability": 3, "other": {ODD_NAME: 1}}}
    return oroshi.assess_site(oroshi.load_case(keys, changes), folder, threads=1), folder, pd.read_csv(reference)


@pytest.fixture
def again(keys, assessed, tmp_path):
    """Assesses a changed case in a copy of the folder, and writes only the tables."""
    folder = shutil.copytree(assessed[1], tmp_path / "again")
    return lambda changes: oroshi.assess_site(
        oroshi.load_case(keys, {"output.formats": []} | changes), folder, threads=1
    )


def pywakes_own_loss(model, wind, places=PLACES):
    """In per cent at each turbine, from the records one by one."""
    from py_wake.deficit_models import NOJLocalDeficit
    from py_wake.deficit_models.utils import ct2a_mom1d
    from py_wake.literature import Niayifar_PorteAgel_2016
    from py_wake.site import UniformSite
    from py_wake.superposition_models import LinearSum
    from py_wake.wind_farm_models import PropagateDownwind
    from py_wake.wind_turbines import WindTurbine
    from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

    curve = PowerCtTabular(CURVE.speed, CURVE["power (kW)"], "kW", CURVE.ct, ws_cutin=3, ws_cutout=25)
    farm = UniformSite(ti=0.1), WindTurbine("T", 80, 80, curve)
    park2 = NOJLocalDeficit(ct2a_mom1d, a=[0, 0.09], use_effective_ti=False), LinearSum()
    models = {
        "gaussian": Niayifar_PorteAgel_2016(*farm),
        "park2": PropagateDownwind(*farm, *park2),
    }
    power = models[model](*np.transpose(places), wd=wind.direction, ws=wind.speed, time=True).Power.to_numpy()
    return 100 * (1 - power.mean(axis=1) / farm[1].power(wind.speed.to_numpy()).mean())


@pytest.mark.slow
@pytest.mark.parametrize(("model", "other"), [("gaussian", "park2"), ("park2", "gaussian")])
def test_on_flat_ground_the_wake_loss_is_pywakes_own(keys, again, tmp_path, model, other):
    wind = weather(6 * YEAR, seed=3, step="10min").assign(sigma=lambda table: 0.1 * table.speed)
    wind.to_csv(tmp_path / "mast.csv", index=False)
    mast = keys["site"]["masts"][0] | {"climate": str(tmp_path / "mast.csv")}
    found = again({"site.wakes": model, "site.masts": [mast]})
    theirs = pywakes_own_loss(model, wind)
    assert found.summary["wake_loss_percent"] == pytest.approx(theirs.mean(), abs=0.05)
    np.testing.assert_allclose(found.turbines.wake_loss_percent, theirs, atol=0.1)
    assert found.summary["wake_models"][other] == pytest.approx(pywakes_own_loss(other, wind).mean(), abs=0.2)


@pytest.mark.slow
def test_neighbours_make_wakes_and_no_energy(keys, again, tmp_path):
    """One stands in the area, and the others far beyond the domain."""
    wind = weather(6 * YEAR, seed=3, step="10min").assign(sigma=lambda table: 0.1 * table.speed)
    wind.to_csv(tmp_path / "mast.csv", index=False)
    places = [(-450, 350), *((-3000, y) for y in range(-600, 601, 300))]
    others = pd.DataFrame(keys["turbines"][0] | {"name": f"N{y}", "x": x, "y": y} for x, y in places)
    others.to_csv(tmp_path / "others.csv", index=False)
    mast = {"site.masts": [keys["site"]["masts"][0] | {"climate": str(tmp_path / "mast.csv")}]}
    alone = again(mast)
    found = again(mast | {"site.neighbours": str(tmp_path / "others.csv")})

    unchanged = ["name", "gross_energy_mwh", "wake_loss_percent"]
    pd.testing.assert_frame_equal(found.turbines[unchanged], alone.turbines[unchanged])
    assert not alone.turbines.external_wake_loss_percent.any()
    kept = (100 - found.turbines.wake_loss_percent) * (100 - found.turbines.external_wake_loss_percent) / 100
    np.testing.assert_allclose(100 - kept, pywakes_own_loss("gaussian", wind, PLACES + places)[:5], atol=0.15)
    lost = 100 * (1 - found.summary["net_energy_mwh"] / alone.summary["net_energy_mwh"])
    assert 1 < found.summary["external_wake_loss_percent"] == pytest.approx(lost, abs=0.05)
    assert found.turbines.effective_turbulence_15[3] > alone.turbines.effective_turbulence_15[3]


@pytest.mark.slow
def test_blockage_is_that_of_a_vortex_cylinder_and_its_image():
    from py_wake.deficit_models import NOJDeficit, VortexCylinder
    from py_wake.deficit_models.utils import ct2a_mom1d
    from py_wake.flow_map import Points
    from py_wake.ground_models import Mirror
    from py_wake.site import UniformSite
    from py_wake.wind_farm_models import All2AllIterative
    from py_wake.wind_turbines import WindTurbine
    from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

    turbine = WindTurbine("T", 80, 80, PowerCtTabular([0, 50], [0, 0], "W", [0.75, 0.75]))
    cylinder = VortexCylinder(ct2a=ct2a_mom1d, groundModel=Mirror())
    model = All2AllIterative(UniformSite(), turbine, NOJDeficit(), blockage_deficitModel=cylinder)
    slowed = model([400], [100], wd=270, ws=8).flow_map(Points([0], [0], [80])).WS_eff.item()

    thrusts = [Thrust(np.array([0, 50]), np.full(2, 0.75), False)] * 2
    pair = Rotors(np.array([0, 400]), np.array([0, 100]), np.full(2, 80), np.full(2, 80), thrusts)
    free = FreeWind(np.array([270.0]), *np.ones((3, 2, 1)))
    waked = WakeTable(free, np.array([8.0]), np.array([1, 0.9]).reshape(2, 1, 1))
    assert 1 - with_blockage(waked, pair).kept[0].item() == pytest.approx(0.9 * (1 - slowed / 8), rel=0.02)


@pytest.mark.slow
def test_each_turbine_and_each_place_has_its_own_uncertainty(assessed):
    found, folder, _ = assessed
    turbines = found.turbines
    assert list(turbines.flow_uncertainty_percent.argsort()) == list(np.hypot(turbines.x, turbines.y).argsort())
    deviations = (1 - turbines.p90_mwh / turbines.net_energy_mwh) / (turbines.uncertainty_percent / 100)
    np.testing.assert_allclose(deviations, 1.282, atol=1e-3)
    assert 0.97 < turbines.p90_mwh.sum() / found.summary["p90_mwh"] < 1  # their errors are correlated, but not wholly
    with rasterio.open(folder / "uncertainty_80m.tif") as raster:
        at_mast, near, far = np.ravel(list(raster.sample([(0, 0), (250, 0), (500, 0)])))
    assert at_mast == pytest.approx(0, abs=0.01)
    assert 1.38 < far / near < np.sqrt(2)  # the root of the distance, beside the small error of the ground itself


@pytest.mark.slow
def test_a_loss_that_cannot_apply_is_not_taken(assessed, again):
    usual, warm = (
        {loss["name"]: loss["percent"] for loss in found.summary["losses"]}
        for found in (assessed[0], again({"site.air_density": None, "site.temperature": 25}))
    )
    assert usual["curtailment"] == 0
    assert usual["environment"] - warm["environment"] == pytest.approx(0.21, abs=0.01)
    assert 0.1 < usual["blockage"] < 1
    flat = again({"site.losses.blockage": 2}).summary["losses"]
    assert [(loss["percent"], loss["source"]) for loss in flat if loss["name"] == "blockage"] == [(2, "given")]


@pytest.mark.slow
def test_a_frequency_table_gets_a_safe_50_year_wind(keys, again, tmp_path):
    mast = keys["site"]["masts"][0]
    turbine = again(
        {"site.masts": [mast | {"climate": "builtin:synthetic"}], "turbines": keys["turbines"][:1]}
    ).turbines
    assert turbine.v50[0] == pytest.approx(5 * turbine.mean_speed[0])
    (tmp_path / "storm.tab").write_text(
        "synthetic\n0 0 80\n1 1 0\n100\n"
        + "".join(
            f"{edge} {dict(enumerate([100, 300, 400, 199], 3)).get(edge, edge == 31):d}\n" for edge in range(1, 32)
        )
    )
    turbine = again({"site.masts": [mast | {"climate": str(tmp_path / "storm.tab")}]}).turbines
    assert turbine.v50[0] == pytest.approx(30.5, abs=0.5)


@pytest.mark.slow
def test_a_wake_follows_the_turning_and_scales_with_its_own_speed_up():
    bearings = bearings_for(2)
    thrusts = [Thrust(np.array([0, 50]), np.full(2, 0.75), False)] * 2
    pair = Rotors(np.array([0, 400]), np.zeros(2), np.full(2, 80), np.full(2, 80), thrusts)
    even = np.ones((2, len(bearings)))
    free = FreeWind(bearings, even * [[1.2], [0.8]], 20 * even, 0.1 * even)
    kept = wake_table(WakeKeys(model="park2"), pair, free).kept[1, :, SPEEDS.searchsorted(8)]
    assert np.average(bearings, weights=1 - kept) == pytest.approx(250, abs=0.01)
    assert 1 - kept.min() == pytest.approx(0.5 / (1 + 2 * 0.09 * 5) ** 2 * 1.2 / 0.8, rel=0.005)


@pytest.mark.slow
def test_the_default_model_gives_the_measured_row(data, tmp_path):
    name = "Wieringermeer"  # `oroshi validate farms` has Horns Rev too, which takes far longer
    harness = Harness(data, tmp_path, tmp_path)
    measured = pd.read_csv(data / farms.FARMS[name].file("power"))["power"]
    assert abs(farms.by_pywake(harness, farms.FARMS[name], WakeKeys()) - measured / measured[0])[1:].mean() < 0.04


@pytest.mark.slow
def test_the_long_term_net_energy_and_its_p_values(assessed):
    found, _, reference = assessed
    summary = found.summary
    gross = (
        8.76
        * np.interp(
            np.add.outer(reference.speed.to_numpy(), [-0.8, 0.8]), CURVE.speed, CURVE["power (kW)"], right=0
        ).mean()
    )
    assert found.masts.mean_speed[0] == pytest.approx(reference.speed[:YEAR].mean())
    assert found.masts.long_term_mean_speed[0] == pytest.approx(reference.speed.mean(), rel=1e-3)
    np.testing.assert_allclose(found.turbines.gross_energy_mwh, gross, rtol=0.01)

    losses = {loss["name"]: loss for loss in summary["losses"]}
    assert [losses[name]["source"] for name in ("wakes", "availability", "electrical")] == [
        "computed",
        "given",
        "assumed",
    ]
    kept = np.prod([1 - loss["percent"] / 100 for loss in summary["losses"]])
    assert summary["net_energy_mwh"] == pytest.approx(kept * summary["gross_energy_mwh"], rel=1e-4)
    assert summary["net_energy_mwh"] == pytest.approx(found.turbines.net_energy_mwh.sum(), abs=0.1)

    budget = summary["uncertainty"]
    *steady, yearly = (item["percent"] for item in budget["of_speed"])
    of_energy = [item["percent"] for item in budget["of_energy"]]
    assert yearly == pytest.approx(
        100 * reference.speed.groupby(reference.index // YEAR).mean().std() / reference.speed.mean(), abs=0.01
    )
    for row in summary["exceedance"]:
        of_speed = np.linalg.norm([*steady, yearly / np.sqrt(row["years"])])
        total = np.linalg.norm([budget["sensitivity"] * of_speed, *of_energy]) / 100
        for level, deviations in (50, 0), (75, 0.674), (90, 1.282), (99, 2.326):
            assert row[f"p{level}_mwh"] == pytest.approx(summary["net_energy_mwh"] * (1 - deviations * total), rel=2e-4)
    assert [row["years"] for row in summary["exceedance"]] == [1, 10, 20]
    assert summary["p90_mwh"] == summary["exceedance"][-1]["p90_mwh"]


@pytest.mark.slow
def test_the_50_year_wind_is_that_of_the_long_series(assessed):
    from scipy.stats import gumbel_r

    found, _, reference = assessed
    maxima = 1.055 * reference.speed.groupby(reference.index // YEAR).max()
    turbine = found.turbines.iloc[0]
    assert turbine.v50_method == "annual maxima"
    assert turbine.v50_low < turbine.v50 == pytest.approx(gumbel_r(*gumbel_r.fit(maxima)).ppf(0.98), rel=0.04)
    assert (turbine.e_tv, turbine.e_ti) == pytest.approx((1, 1), abs=0.003)
    assert turbine.effective_turbulence_15 > 1.05 * turbine.representative_turbulence_15
    curve = found.turbulence[found.turbulence.name == "T0"].set_index("speed")
    assert (curve.fitted[10], curve.fitted[25]) == (False, True)
    assert curve.records[10] > 400 > 10 > curve.records[25]


@pytest.mark.slow
def test_the_report_marks_what_is_assumed_and_keeps_text(assessed):
    report = (assessed[1] / "report.html").read_text("utf-8")
    first_page = report[: report.index("</section>")]
    assert f"{assessed[0].summary['p90_mwh']:,.0f}" in first_page
    assert "are assumed:</span> electrical, performance, environment."
    assert "roughness is assumed</strong> to be 0.03 m" in first_page
    assert "density comes from a stated value" in first_page
    assert "Wake model</th>" in report
    assert "Turbulence, solved" in report
    assert "<i>ice" not in report.lower()
    assert "&lt;i&gt;ice" in report


@pytest.mark.slow
def test_site_conditions_have_the_layout_of_the_published_example(assessed, data):
    example = data.parent / "schemas" / "site_suitability.example.json"
    if not example.exists():
        pytest.skip("needs the schemas beside the validation data")
    theirs = json.loads(example.read_text("utf-8"))
    ours = json.loads((assessed[1] / "site_conditions.json").read_text("utf-8"))
    assert list(ours) == list(theirs)
    for table in list(theirs)[1:3]:
        assert list(ours[table]) == list(theirs[table])
    for table in list(theirs)[3:]:
        for their_id, our_id in ("Gobblers Knob East", "T0 (mast)"), ("97", "T1"):
            entry = theirs[table].get(their_id, {})
            assert list(ours[table].get(our_id, {})) == list(entry)
            for key, value in entry.items():
                shape = tuple(4 if count == 12 else count for count in np.shape(value))
                assert ours[table][our_id][key] is None or np.shape(ours[table][our_id][key]) == shape


@pytest.mark.slow
def test_site_conditions_hold_our_values_in_their_units(assessed):
    found, folder, _ = assessed
    conditions = json.loads((folder / "site_conditions.json").read_text("utf-8"))
    frequency = np.array(conditions["WS frequency"]["T1"]["WS frequency"])
    assert frequency.sum() == pytest.approx(100, abs=1e-3)
    assert frequency.sum(axis=0) @ np.arange(41) / 100 == pytest.approx(found.turbines.mean_speed[1], rel=0.003)
    assert frequency.sum(axis=1).argmax() == 3  # the west
    assert np.sum(conditions["WS frequency"]["T0 (mast)"]["WS number of samples"]) == YEAR
    assert conditions["Ambient Mean TI"]["T1"]["Ambient mean TI all directions"][15] == pytest.approx(10, rel=0.02)
    summary = conditions["Turbine Layout Summary"]["T1"]
    assert (summary["TI15"], summary["Rated Power"]) == pytest.approx((0.1, 2), rel=0.02)
    assert (summary["V50"], summary["Ve50"]) == pytest.approx(found.turbines.v50[1] * np.array([1, 1.4]))


@pytest.mark.slow
def test_a_second_mast_and_a_grid_study_set_the_flow_models_part(keys, again, tmp_path):
    first = keys["site"]["masts"][0]
    records = pd.read_csv(first["climate"])
    records.assign(speed=1.05 * records.speed).to_csv(tmp_path / "second.csv", index=False)
    second = first | {"name": "B", "x": 300, "climate": str(tmp_path / "second.csv")}
    changes = {"site.masts": [first, second], "site.grid_study": True, "site.losses.wakes": 6, "grid.spacing": 125}
    found = again(changes)
    items = {item["name"]: item for item in found.summary["uncertainty"]["of_speed"]}
    assert "predictions of each other make it 1." in items["horizontal"]["basis"]
    assert (items["grid"]["source"], items["grid"]["percent"]) == ("computed", pytest.approx(0, abs=0.05))
    np.testing.assert_allclose(found.turbines.wake_loss_percent, 6)
    assert set(found.turbines.v50_method) == {"storms"}


@pytest.mark.slow
def test_a_measured_storm_counts_and_another_year_is_no_error_of_the_flow(keys, assessed, again, tmp_path):
    found, _, reference = assessed
    first = keys["site"]["masts"][0]
    for name, year in ("a", 0), ("b", reference.speed.groupby(reference.index // YEAR).mean().argmax()):
        records = reference[year * YEAR :][:YEAR].reset_index(drop=True)
        records["speed"] = np.maximum(records["speed"], 46 - 4 * abs(records.index - 1000))  # a lone hour is a spike
        records.to_csv(tmp_path / f"{name}.csv", index=False)
    masts = [
        first | {"name": name, "x": x, "climate": str(tmp_path / f"{name}.csv")} for name, x in (("a", 0), ("b", 99))
    ]
    stormy = again(
        {"site.masts": masts, "site.long_term": found.summary["case"]["site"]["long_term"], "site.wakes": "none"}
    )
    assert stormy.turbines.v50[0] > found.turbines.v50[0] + 8
    assert stormy.cross_prediction.speed_error_percent.max() > 1.5
    items = {item["name"]: item["basis"] for item in stormy.summary["uncertainty"]["of_speed"]}
    assert "make it 1." not in items["horizontal"]


@pytest.mark.slow
def test_a_year_of_records_needs_no_turbine(again):
    found = again({"turbines": []})
    assert (len(found.turbines), found.summary["net_energy_mwh"]) == (0, None)


@pytest.mark.slow
def test_an_atlas_gives_a_first_estimate(keys, again, tmp_path):
    rows = ["100", *["8", "2"] * 2] * 2
    (tmp_path / "atlas.lib").write_text("\n".join(["synthetic", "2 2 1", "0.0 1.0", "10.0 200.0", *rows]))
    found = again({"site.masts": None, "site.atlas": str(tmp_path / "atlas.lib"), "turbines": keys["turbines"][:1]})
    turbine = found.turbines.iloc[0]
    assert turbine.mean_speed == pytest.approx(4 * np.sqrt(np.pi), rel=0.002)
    assert (turbine.wake_loss_percent, "assumed" in turbine.v50_method) == (pytest.approx(0, abs=1e-9), True)
    assert found.summary["first_estimate"]
    assert any("first estimate" in warning for warning in found.warnings)
    assert found.summary["p90_mwh"] < 0.8 * found.summary["net_energy_mwh"]


@pytest.mark.slow
def test_without_pywake_the_rest_is_still_assessed(again, monkeypatch):
    monkeypatch.setattr(obstacles, "has_pywake", lambda: False)
    found = again({})
    assert (found.summary["net_energy_mwh"], found.turbines.net_energy_mwh.isna().all()) == (None, True)
    assert any('pip install ".[wakes]"' in warning for warning in found.warnings)
    with pytest.raises(oroshi.InputError, match=r"\[wakes\]"):
        again({"site.losses.availability": 3})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"site.losses.availabilty": 3}, "Did you mean 'availability'"),
        ({"site.losses.electrical": 120}, "site.losses.electrical is 120"),
        ({"site.losses.blockage": 2, "site.wakes.blockage": True}, "the same loss twice"),
        ({"site.losses.wakes": 8, "site.wakes": "park"}, "the same loss twice"),
        ({"site.neighbours": "absent.csv"}, "site.neighbours.*absent.csv"),
        ({"site.neighbours": [NEIGHBOUR], "site.wakes": "none"}, "neighbours need a model of the wakes"),
        ({"site.neighbours": [NEIGHBOUR], "turbines": []}, "No turbine has a power curve"),
        ({"site.neighbours": [NEIGHBOUR | {"x": -420}]}, "'T0' and the neighbour 'N' overlap"),
        ({"site.neighbours": [NEIGHBOUR | {"hub_height": 30}]}, "site.neighbours: turbine 1 .* would strike"),
        ({"site.losses.other": {"Wakes": 3}}, "has a key of its own"),
        ({"site.losses.electrical": 2, "turbines": []}, "No turbine has a power curve"),
        ({"site.long_term": "absent.nc"}, "site.long_term: there is no file .*absent.nc"),
        ({"site.suitability": "IV"}, "as in IIA"),
        ({"site.atlas": "atlas.lib"}, "either masts or atlas"),
        ({"site.masts": None}, "masts is missing"),
    ],
)
def test_missing_or_overlapping_input_is_refused(keys, tmp_path, changes, message):
    with pytest.raises(oroshi.InputError, match=message):
        oroshi.assess_site(oroshi.load_case(keys, changes), tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_rotors_that_overlap_are_refused(keys, tmp_path):
    layout = [*keys["turbines"], keys["turbines"][0] | {"name": "twin", "y": 50}]
    with pytest.raises(oroshi.InputError, match="'T0' and 'twin' overlap, for they stand 50 m apart"):
        oroshi.assess_site(oroshi.load_case(keys, {"turbines": layout, "site.wakes": "park"}), tmp_path)
