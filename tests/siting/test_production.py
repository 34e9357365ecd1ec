"""A farm's output in time, and its curtailment, against sums made record by record."""

import numpy as np
import oroshi
import pandas as pd
import pytest
from oroshi.cases.curtailment_keys import CurtailmentKeys
from oroshi.siting.energy.curtailment import _times_of

pytestmark = pytest.mark.slow

NO_LOSSES = {"site.losses": dict.fromkeys(["availability", "electrical", "performance", "environment"], 0)}
WTG = """<WindTurbineGenerator RotorDiameter="80">{}</WindTurbineGenerator>"""
TABLE = """<PerformanceTable AirDensity="1.225"><Comments>{}</Comments><DataTable>{}</DataTable></PerformanceTable>"""


def production_in(folder):
    return pd.read_csv(folder / "production.csv", index_col="time", parse_dates=True)


def test_the_mean_is_the_net_energy_and_the_hours_are_the_references(hill_site, reference):
    site, folder = hill_site
    output = production_in(folder)
    assert list(output) == ["net_kw", "A", "B", "007", "'=D"]
    assert output.index.tolist() == reference.time.tolist()
    np.testing.assert_allclose(output.iloc[:, 1:].sum(axis=1), output.net_kw, atol=0.3)
    np.testing.assert_allclose(8.76 * output.iloc[:, 1:].mean(), site.turbines.net_energy_mwh, rtol=0.005)
    years = 8.76 * output.net_kw.groupby(output.index.year).mean()[:4]
    assert list(site.summary["production"]["years_mwh"].values()) == pytest.approx(years.tolist(), abs=0.1)
    assert site.summary["production"]["spread_percent"] == pytest.approx(100 * years.std() / years.mean(), abs=0.01)
    january_midnight = output.net_kw[(output.index.month == 1) & (output.index.hour == 0)].mean()
    assert f">{january_midnight / 1000:.2f}</td>" in (folder / "report.html").read_text("utf-8")


def test_each_record_has_its_own_wakes(hill_site):
    """B stands east of A."""
    site, folder = hill_site
    output = production_in(folder).reset_index()
    wind = site.series(0, 20, 80)
    ratios = [
        output.B[each].sum() / output.A[each].sum()
        for each in (wind.direction.between(a, a + 6) & wind.speed.between(6, 10) for a in (263, 220))
    ]
    assert ratios[0] < 0.65 * ratios[1]


@pytest.mark.parametrize("sensor", ["temperature", "air_density"])
def test_each_record_has_its_own_density(reassess, hill_keys, records, layout, curve, sensor, tmp_path):
    ten_minutes = records.assign(time=pd.date_range("2001", periods=len(records), freq="10min"))
    celsius = 10 + 15 * np.sin(np.arange(len(records)) / 50)
    readings = {"temperature": celsius, "air_density": 353 / (273.15 + celsius)}
    mast = hill_keys["site"]["masts"][0] | {"climate": ten_minutes.assign(**{sensor: readings[sensor]})}
    site = reassess({"site.masts": [mast], "turbines": layout[:1]} | NO_LOSSES)
    wind = site.series(-300, 0, 80)
    assert np.corrcoef(wind.air_density, -celsius)[0, 1] > 0.95
    speed = wind.speed * (wind.air_density / 1.225) ** (1 / 3)
    expected = np.interp(speed, curve.speed, curve["power (kW)"]) * (wind.speed <= 25)
    np.testing.assert_allclose(production_in(tmp_path / "site").A, expected, atol=1)


def test_two_masts_fill_each_others_gaps(reassess, hill_keys, records, tmp_path):
    first = hill_keys["site"]["masts"][0]
    second = first | {"name": "N", "x": 500, "y": 500, "climate": records[3000:]}
    site = reassess({"site.masts": [first | {"climate": records[:6000]}, second]})
    assert production_in(tmp_path / "site").net_kw.notna().sum() == len(records)
    np.testing.assert_allclose(site.series(500, 500, 80).speed[3000:], records.speed[3000:], rtol=1e-3)
    np.testing.assert_allclose(site.series(-500, -500, 80).speed[:6000], records.speed[:6000], rtol=1e-3)


@pytest.mark.parametrize(
    ("rule", "is_stopped"),
    [
        ({"directions": [240, 281]}, lambda wind: wind.direction.between(240, 281)),
        (
            {"directions": [300, "NE"], "speeds": [0, 9]},
            lambda wind: ~wind.direction.between(45, 300) & (wind.speed < 9),
        ),
        (
            {"months": [11, 2], "hours": [20, 6]},
            lambda wind: wind.time.dt.month.isin([11, 12, 1, 2]) & ~wind.time.dt.hour.between(6, 19),
        ),
    ],
)
def test_a_stop_takes_just_its_records(reassess, hill_keys, records, rule, is_stopped, tmp_path):
    """Six copies of each hour are its ten-minute records."""
    ten_minutes = records.loc[records.index.repeat(6)].reset_index(drop=True)
    ten_minutes["time"] += pd.to_timedelta(ten_minutes.index % 6 * 10, "min")
    ten_minutes[["speed", "direction", "sigma"]] *= np.random.default_rng(0).uniform(0.97, 1, (len(ten_minutes), 3))
    keys = {"site.masts": [hill_keys["site"]["masts"][0] | {"climate": ten_minutes}]}
    reassess(keys)
    usual = production_in(tmp_path / "site").reset_index()
    site = reassess(keys | {"site.curtailment": [rule | {"turbines": ["A"]}]})
    curtailed = production_in(tmp_path / "site").reset_index()
    stopped = is_stopped(site.series(-300, 0, 80))
    assert not curtailed.A[stopped].any()
    assert curtailed.A[~stopped].sum() == pytest.approx(usual.A[~stopped].sum(), rel=0.002)
    lost = 100 * (1 - curtailed.iloc[:, 2:].sum() / usual.iloc[:, 2:].sum())
    np.testing.assert_allclose(site.turbines.curtailment_loss_percent, lost, atol=0.25)
    assert site.turbines.curtailment_loss_percent[1] < 0 < site.summary["curtailment_loss_percent"]
    kept = np.prod([1 - loss["percent"] / 100 for loss in site.summary["losses"]])
    assert site.summary["net_energy_mwh"] == pytest.approx(kept * site.summary["gross_energy_mwh"], rel=1e-4)


def test_a_turbine_that_is_always_stopped_is_as_if_it_were_not_there(reassess, layout):
    keys = {"site.wakes.blockage": False}
    stopped = reassess(keys | {"site.curtailment": [{"turbines": "A"}]}).turbines
    absent = reassess(keys | {"turbines": layout[1:]}).turbines
    assert stopped.net_energy_mwh[0] == pytest.approx(0, abs=1e-3)
    np.testing.assert_allclose(stopped.net_energy_mwh[1:], absent.net_energy_mwh, rtol=0.001)
    np.testing.assert_allclose(stopped.effective_turbulence_15[1:], absent.effective_turbulence_15, rtol=0.001)


def test_a_mode_that_always_holds_is_that_curve_and_a_stop_comes_first(reassess, layout, curve, tmp_path):
    def table(name, share):
        point = '<DataPoint WindSpeed="{}" PowerOutput="{}" ThrustCoEfficient="{}"/>'
        return TABLE.format(
            name, "".join(point.format(u, 1e3 * share * p, share * ct) for u, p, ct in curve.to_numpy())
        )

    (tmp_path / "modes.wtg").write_text(WTG.format(table("full", 1) + table("quiet", 0.7)))
    with_modes = layout.assign(curve=str(tmp_path / "modes.wtg"), mode="full")
    keys = {"site.wakes.blockage": False}
    chosen = reassess(keys | {"turbines": with_modes.assign(mode="quiet")}).turbines
    ordered = reassess(keys | {"turbines": with_modes, "site.curtailment": [{"mode": "quiet"}]})
    for name in "net_energy_mwh", "effective_turbulence_15":
        np.testing.assert_allclose(ordered.turbines[name], chosen[name], rtol=0.002)

    (tmp_path / "modes.wtg").unlink()
    opened = oroshi.open_site(tmp_path / "site")
    energy = opened.energy(layout[["name", "x", "y"]], curtailment=[{"mode": "quiet"}, {"turbines": ["B"]}])
    assert energy.net_energy_mwh[1] == pytest.approx(0, abs=1e-3)
    assert energy.net_energy_mwh[0] == pytest.approx(chosen.net_energy_mwh[0], rel=0.03)


def test_the_proposed_stops_mend_a_wake_at_the_stated_cost(reassess, layout):
    close = layout[:2].assign(x=[0, 30], y=[-100, 100])
    keys = {"turbines": close, "site.suitability": "IB"}
    failing = reassess(keys)
    assert failing.turbines.failed_checks.str.contains("effective turbulence").all()
    proposals = failing.summary["proposed_curtailment"]
    rules = [rule for turbine in proposals["turbines"] for rule in turbine["rules"]]
    for rule, bearing in zip(rules, [8.5, 188.5], strict=True):
        first, last = rule["directions"]
        assert (last - first) % 360 <= 30
        assert (bearing - first) % 360 < (last - first) % 360

    mended = reassess(keys | {"site.curtailment": rules})
    assert not mended.turbines.failed_checks.str.contains("turbulence").any()
    assert mended.summary["proposed_curtailment"]["turbines"] == []
    cost = failing.summary["net_energy_mwh"] - mended.summary["net_energy_mwh"]
    assert 0 < proposals["cost_mwh"] == pytest.approx(cost, abs=0.2)

    first, last = rules[0]["directions"]
    narrower = reassess(keys | {"site.curtailment": [rules[0] | {"directions": [first + 5, last]}]})
    assert "turbulence" in narrower.turbines.failed_checks[0]


def test_one_gusty_sector_is_proposed_and_a_gusty_site_is_not(reassess, hill_keys, records, layout):
    def assessed(is_gusty, rules=()):
        mast = hill_keys["site"]["masts"][0] | {"climate": records.assign(sigma=records.sigma * (1 + 2 * is_gusty))}
        return reassess(
            {"site.masts": [mast], "turbines": layout[:1], "site.suitability": "IB", "site.curtailment": list(rules)}
        )

    in_the_south = records.direction.between(160, 200)
    (proposal,) = assessed(in_the_south).summary["proposed_curtailment"]["turbines"]
    assert all(130 <= end <= 230 for rule in proposal["rules"] for end in rule["directions"])
    assert "turbulence" not in assessed(in_the_south, proposal["rules"]).turbines.failed_checks[0]
    everywhere = assessed(True)
    assert "effective turbulence" in everywhere.turbines.failed_checks[0]
    assert everywhere.summary["proposed_curtailment"]["turbines"] == []


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ({"turbines": ["A", "T9"]}, "rule 1 names 'T9', which is no turbine"),
        ({"mode": "quiet"}, "has only one"),
        ({"speeds": [12, 3]}, "lower of the speeds first"),
        ({"hours": [6, 6]}, "begin and end at 6"),
        ({"months": [13]}, "months"),
        ({"directions": 240}, "directions"),
        ({"direction": [240, 280]}, "Did you mean 'directions'"),
    ],
)
def test_a_bad_rule_is_refused(hill_keys, hill_site, layout, rule, words):
    with pytest.raises(oroshi.InputError, match=words):
        oroshi.check(oroshi.load_case(hill_keys, {"site.curtailment": [rule]}))
    with pytest.raises(oroshi.InputError, match=words):
        hill_site[0].energy(layout, curtailment=[rule])


@pytest.mark.parametrize(
    ("months", "meant"), [(7, [7]), ([5, 6], [5, 6]), ([11, 1], [1, 11, 12]), ([1, 4, 9], [1, 4, 9])]
)
def test_two_months_are_a_range(months, meant):
    assert (1 + np.flatnonzero(_times_of(CurtailmentKeys(months=months)).all(axis=1))).tolist() == meant


def test_a_rule_of_hours_keeps_the_masts_zone_and_cuts_long_records(reassess, hill_keys, records, reference, tmp_path):
    zoned = records.set_index("time").tz_localize("Etc/GMT+5")
    keys = {"site.masts": [hill_keys["site"]["masts"][0] | {"climate": zoned}], "site.curtailment": {"hours": [22, 5]}}
    site = reassess(keys | {"site.long_term": reference[::6]})
    output = production_in(tmp_path / "site").net_kw
    by_hour = output.groupby(output.index.hour).mean()
    assert by_hour.index[by_hour == 0].tolist() == [0, 1, 2, 3, 4, 22, 23]
    assert 8.76 * output.mean() == pytest.approx(site.summary["net_energy_mwh"], rel=0.01)
    assert reassess(keys).series(0, 0, 80).time.tolist() == records.time.tolist()
