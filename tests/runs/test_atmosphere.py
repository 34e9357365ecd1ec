"""Whole runs in real air, and nests. The tables here are synthetic."""

import json

import numpy as np
import oroshi
import pandas as pd
import pytest
from launchers import OROSHI, finished, needs_mpich
from oroshi.runs.prepare import prepare

AIR = {"latitude": 50, "obukhov_length": 100, "buoyancy_frequency": 0.02}
NEST = {"area": {"centre": [0, 0], "size": 120}, "grid__spacing": 10, "probes": []}


@pytest.fixture(scope="module")
def in_air(small_hill, tmp_path_factory):
    folder = tmp_path_factory.mktemp("air")
    return oroshi.run(small_hill(atmosphere=AIR, grid__top=400), folder), folder


def test_a_run_reports_its_air_and_its_veer(in_air):
    result, folder = in_air
    layer = result.summary["atmosphere"]
    assert result.converged
    assert 280 < layer["geostrophic_direction"] < 310
    upwind = result.sample(-500, 300, [50, 60, 72])
    assert upwind.veer[1] == pytest.approx(100 * (upwind.direction[2] - upwind.direction[0]) / 22, rel=1e-3)
    assert upwind.veer[1] > 1
    assert "veer" in pd.read_csv(folder / "probes.csv")
    assert oroshi.open_result(folder).to_xarray().theta.min() < -0.1  # lifted over the hill
    assert "The air is stable" in (folder / "report.html").read_text("utf-8")


def test_it_resumes_in_the_same_air_alone(small_hill, in_air):
    _, folder = in_air
    for air, message in (AIR | {"latitude": 40}, "atmosphere.latitude is 40"), ("none", "atmosphere is none"):
        with pytest.raises(oroshi.InputError, match=message):
            oroshi.run(small_hill(atmosphere=air, grid__top=400), folder, resume=True)


@pytest.mark.slow
@needs_mpich
def test_ranks_give_the_same_air_and_the_same_nest(small_hill, in_air, tmp_path):
    beyond_the_area = {"name": "far", "x": 90, "y": 0, "height": 10}  # so that every column must converge
    nest = small_hill(wind={"parent": in_air[1]}, grid__top=200, **NEST | {"probes": [beyond_the_area]})
    for name, alone in ("air", in_air[0]), ("nest", oroshi.run(nest)):
        (tmp_path / f"{name}.json").write_text(json.dumps(alone.summary["case"]))
        assert finished(tmp_path, 2, *OROSHI, "run", f"{name}.json", "-o", name)[0] == 0
        shared = oroshi.open_result(tmp_path / name)
        for field, tolerance in ("u", 0.01), ("v", 0.01), ("theta", 0.005):
            np.testing.assert_allclose(shared.fields[field][..., :15], alone.fields[field][..., :15], atol=tolerance)


def test_the_latitude_is_the_terrains():
    prepared = prepare(oroshi.load_case("jacksboro", {"atmosphere": "neutral", "grid.spacing": 300}))
    assert prepared.case.atmosphere.latitude == pytest.approx(36.485, abs=0.01)


def test_a_table_with_directions_is_fitted(small_hill, tmp_path):
    """Its wind passes through north."""
    wind = {"direction": 358, "speed": 9, "height": 100}
    truth = prepare(small_hill(wind=wind, atmosphere={"latitude": 50, "obukhov_length": 150})).problem.inflow
    heights = np.array([40.0, 70, 100, 150, 200])
    directions = (358 - np.angle(truth.wind(heights), deg=True)) % 360
    pd.DataFrame({"height": heights, "speed": truth.speed(heights), "direction": directions}).to_csv(tmp_path / "t.csv")
    fitted = prepare(small_hill(wind={"table": tmp_path / "t.csv"}, atmosphere={"latitude": 50}))
    assert directions[-1] < 20
    assert fitted.case.wind.direction == pytest.approx(358, abs=0.01)
    assert 1 / fitted.problem.inflow.air.inverse_obukhov_length == pytest.approx(150, rel=0.05)
    assert fitted.problem.inflow.geostrophic_wind == pytest.approx(truth.geostrophic_wind, rel=0.01)


def test_a_whole_table_is_not_fitted_unless_asked(small_hill, tmp_path):
    (tmp_path / "t.csv").write_text("height,speed,tke,direction\n10,5,1,WSW\n100,8,1,275\n")
    prepared = prepare(small_hill(wind={"table": tmp_path / "t.csv", "direction": 270}))
    assert prepared.problem.inflow.speed(np.array([10.0, 100])) == pytest.approx([5, 8])
    assert "not used" in prepared.warnings[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"atmosphere": {}}, "no CRS. Give atmosphere.latitude"),
        ({"atmosphere": {"stability": "stable", "obukhov_length": -200}}, "either stability"),
        ({"atmosphere": {"mixing_length": 40, "obukhov_length": 200}}, "either mixing_length"),
        ({"atmosphere": {"obukhov_length": 0}}, "obukhov_length.*at least 10"),
        ({"atmosphere": "calm"}, "stable"),
        ({"atmosphere": {"latitude": 50}, "wind__exponent": 0.2}, "wind.exponent"),
        ({"atmosphere": {"latitude": 50}, "wind__turbulence_intensity": 0.1}, "turbulence_intensity"),
        ({"wind": {"parent": "absent"}}, "absent holds no result"),
        ({"wind": {"parent": "absent"}, "grid__section": True}, "three dimensions"),
    ],
)
def test_bad_air_is_refused(small_hill, keys, message):
    with pytest.raises(oroshi.InputError, match=message):
        prepare(small_hill(**keys))


def test_a_nest_on_its_parents_own_cells_keeps_its_wind(small_hill, solved):
    parent, folder = solved
    nest = oroshi.run(small_hill(wind={"parent": folder}, **NEST | {"grid__spacing": 20}))
    x, y = nest.setting.area.points(5)
    ours, theirs = (each.sample(x, y, 20) for each in (nest, parent))
    assert nest.converged
    assert abs(ours.speed_up - theirs.speed_up).max() < 0.02
    assert abs(ours.direction - theirs.direction).max() < 1


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"wind__speed": 3}, "wind.speed cannot go with wind.parent"),
        ({"atmosphere": {"latitude": 50}}, "atmosphere cannot go with wind.parent"),
        ({"area__centre": [300, 0]}, "not within that of wind.parent"),
        ({"grid__surroundings": 5000}, "beyond the domain"),
    ],
)
def test_a_bad_nest_is_refused(small_hill, solved, keys, message):
    with pytest.raises(oroshi.InputError, match=message):
        prepare(small_hill(wind={"parent": solved[1]}, **NEST | keys))


def test_a_nest_does_not_replace_its_parent_or_trust_an_unfinished_one(small_hill, solved, tmp_path):
    with pytest.raises(oroshi.InputError, match=r"flow\.nc"):
        oroshi.run(small_hill(wind={"parent": solved[1]}, **NEST), solved[1])
    oroshi.run(small_hill(solver__max_iterations=3, grid__spacing=50), tmp_path)
    with pytest.raises(oroshi.InputError, match="did not converge"):
        prepare(small_hill(wind={"parent": tmp_path}, **NEST))


def test_preparing_a_case_solves_no_column(small_hill, monkeypatch):
    """A used site prepares every sector only to know its stored flow."""
    monkeypatch.setattr("oroshi.solver.column._solve", lambda _: pytest.fail("It was solved"))
    assert prepare(small_hill(atmosphere={"latitude": 45})).problem.inflow.veers
