"""Runs that resolve the eddies, on tiny grids."""

import json
import shutil
import signal

import numpy as np
import oroshi
import pandas as pd
import pytest
from launchers import OROSHI, finished, needs_mpich
from oroshi.cli.progress import Display
from oroshi.errors import Interrupted, Unstable
from oroshi.results.checkpoint import read_checkpoint
from oroshi.results.series import series_file_names
from oroshi.runs.description import describe
from oroshi.runs.execution import Progress
from oroshi.runs.inputs import eddies as eddy_inputs
from oroshi.runs.prepare import prepare
from oroshi.solver.transient import fractional_step, prediction
from oroshi.turbulence.records.reader import read_record

HILL = {
    "terrain": {"shape": {"kind": "cosine_hill", "height": 40, "radius": 100}, "roughness": 0.1},
    "area": {"centre": [0, 0], "size": [300, 200]},
    "grid": {"spacing": 20, "vertical_growth": 1.3, "surroundings": 300, "top": 300},
    "wind": {"direction": 240, "speed": 8, "height": 40},
    "turbulence": "des",
    "unsteady": {"time_step": 2, "spin_up": 60, "duration": 160, "snapshots": 8},
    "probes": [{"name": "up/wind", "x": -130, "y": -70, "height": 40}, {"name": "lee", "x": 90, "y": 50, "height": 30}],
    "output": {"heights": [40]},
}


def hill(**overrides):
    return oroshi.load_case(HILL, {key.replace("__", "."): value for key, value in overrides.items()})


class AtStep(Progress):
    def __init__(self, step, act):
        self.step = step
        self.act = act

    def time_step(self, number, steps):
        if number == self.step:
            self.act()


def stop():
    signal.raise_signal(signal.SIGTERM)


@pytest.fixture(scope="module")
def marched(tmp_path_factory):
    folder = tmp_path_factory.mktemp("eddies")
    return oroshi.run(hill(), folder, threads=1), folder


def test_a_probes_series_is_a_record_with_the_fields_mean_and_turbulence(marched):
    _, folder = marched
    probe = pd.read_csv(folder / "probes.csv").iloc[0]
    record = read_record(folder / "series_up_wind.csv", "FILE")
    assert (record.rate, record.velocity.shape) == (pytest.approx(0.5), (3, 80))
    assert record.velocity.mean(axis=1) == pytest.approx(probe[["u", "v", "w"]].to_numpy(float), abs=1e-3)
    assert 0.5 * probe.tke < record.velocity.var(axis=1).sum() / 2 < probe.tke
    assert probe.turbulence_intensity == pytest.approx(1 / np.log(40 / 0.1), rel=0.4)


def test_a_short_record_is_not_converged_and_says_how_long_it_should_be(marched):
    result, folder = marched
    stored = oroshi.open_result(folder)
    assert not stored.converged
    assert result.summary["march"]["sampling_error"] > 0.02
    assert "times as long" in result.warnings[-1]
    assert "NOT CONVERGED" in (folder / "report.html").read_text("utf-8")
    assert abs(result.summary["mass_imbalance"]) < 1e-3
    for name in "sampling_error", "tke_sampling_error", "q_criterion", "uu_resolved":
        assert np.isfinite(stored.fields[name]).all()
        assert stored.fields[name].max() > 0


def test_a_stopped_march_goes_on_to_the_same_answer(marched, tmp_path):
    """It is stopped in its spin-up, and again within a batch of its record."""
    for step in 7, 55:
        with pytest.raises(Interrupted, match=f"Time step {step} is saved"):
            oroshi.run(hill(), tmp_path, threads=1, resume=True, progress=AtStep(step, stop))
    with pytest.raises(oroshi.InputError, match="probes is a list of 1"):
        oroshi.run(hill(probes=HILL["probes"][:1]), tmp_path, threads=1, resume=True)
    resumed = oroshi.run(hill(), tmp_path, threads=1, resume=True)
    whole, folder = marched
    for name in "u", "w", "uu_resolved", "uw", "sampling_error", "tke_sampling_error":
        np.testing.assert_allclose(resumed.fields[name], whole.fields[name], atol=1e-4)
    assert resumed.summary["march"]["steps"] == whole.summary["march"]["steps"]
    np.testing.assert_allclose(*(pd.read_csv(each / "series_lee.csv") for each in (tmp_path, folder)), atol=1e-3)


def test_a_short_record_is_lengthened_from_its_checkpoint(marched, tmp_path):
    """It is then the record that would have been made at one go."""
    folder = shutil.copytree(marched[1], tmp_path / "run")
    with pytest.raises(oroshi.InputError, match="recorded 160 s already"):
        oroshi.run(hill(unsteady__duration=100), folder, threads=1, resume=True)
    updates = []
    longer = oroshi.run(hill(unsteady__duration=250), folder, threads=1, resume=True, progress=updates.append)
    assert any("from step 110" in str(update) for update in updates)
    whole = oroshi.run(hill(unsteady__duration=250), threads=1)
    for name in "u", "uu_resolved":
        np.testing.assert_allclose(longer.fields[name], whole.fields[name], atol=1e-3)
    assert len(longer.series("lee")) == 125
    assert longer.summary["march"]["sampling_error"] == pytest.approx(whole.summary["march"]["sampling_error"], rel=0.3)


@pytest.mark.slow
@pytest.mark.parametrize("longest", [8, 1.3])
def test_with_no_duration_a_record_goes_on_until_it_is_settled_or_at_its_limit(longest, monkeypatch, tmp_path):
    monkeypatch.setattr(eddy_inputs, "LONGEST_RECORD", longest)
    monkeypatch.setattr(eddy_inputs, "MOST_SAMPLING_ERROR", 0.08)  # so that too short a record is planned
    case = hill(unsteady={"time_step": 2})
    planned = prepare(case).time_steps.recorded
    with pytest.raises(Interrupted):
        oroshi.run(case, tmp_path, threads=1, progress=AtStep(prepare(case).time_steps.total + 3, stop))
    result = oroshi.run(case, tmp_path, threads=1, resume=True)
    recorded = len(result.series("lee"))
    assert planned < recorded <= longest * planned
    assert result.summary["case"]["unsteady"]["duration"] == 2 * recorded
    assert result.converged == (longest == 8) != (tmp_path / "march_checkpoint.npz").exists()


def test_the_inflows_eddies_conserve_mass_and_never_repeat():
    prepared = prepare(hill(terrain={"shape": "flat"}))
    eddies = eddy_inputs.inflow_eddies(prepared.eddies, prepared.setting)
    first, second = eddies.reel(0), eddies.reel(1)
    assert abs(np.corrcoef(first.ravel(), second.ravel())[0, 1]) < 0.1
    along = -np.gradient(first[:, 0], eddies.spacing, axis=0)
    others = np.gradient(first[:, 1], eddies.across, axis=1) + np.gradient(first[:, 2], eddies.levels, axis=2)
    assert (along + others)[:, 1:-1, 1:-1].std() < 0.5 * along.std()


def test_an_unstable_step_is_caught_and_leaves_the_checkpoint_whole(marched, tmp_path, monkeypatch):
    def break_the_scheme():
        advance = prediction.Prediction.advance
        monkeypatch.setattr(prediction.Prediction, "advance", lambda self, seconds: advance(self, 30 * seconds))

    with pytest.raises(Interrupted):
        oroshi.run(hill(), tmp_path, threads=1, progress=AtStep(40, stop))
    with pytest.raises(Unstable, match=r"unstable .* checkpoint of time step 40 is whole"):
        oroshi.run(hill(), tmp_path, threads=1, resume=True, progress=AtStep(41, break_the_scheme))
    assert read_checkpoint(tmp_path / "march_checkpoint.npz").iterations == 40
    assert not (tmp_path / "flow.nc").exists()
    monkeypatch.undo()
    resumed = oroshi.run(hill(), tmp_path, threads=1, resume=True)
    np.testing.assert_allclose(resumed.fields["u"], marched[0].fields["u"], atol=1e-4)


def test_a_flow_that_is_not_a_number_is_unstable():
    march = fractional_step.FractionalStep(prepare(hill()).problem, np.float32)
    march.start_from(march.flow.state())
    march.flow.u[1][5, 5, 5] = np.nan
    with np.errstate(all="ignore"), pytest.raises(Unstable):
        march.advance(10.0)


@pytest.mark.slow
@needs_mpich
def test_four_ranks_find_the_same_eddies(marched, tmp_path):
    """Each rank relaxes the pressure in its own way, so the eddies drift apart, but slowly."""
    (tmp_path / "case.yaml").write_text(json.dumps(HILL))
    assert finished(tmp_path, 4, *OROSHI, "run", "case.yaml", "-o", "out", "--threads", "1")[0] == 3
    whole, folder = marched
    shared = oroshi.open_result(tmp_path / "out")
    assert np.sqrt(np.mean((shared.fields["u"] - whole.fields["u"]) ** 2)) < 0.01
    assert shared.summary["march"]["sampling_error"] == pytest.approx(whole.summary["march"]["sampling_error"], 0.03)
    np.testing.assert_allclose(*(pd.read_csv(each / "series_lee.csv") for each in (tmp_path / "out", folder)), atol=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {"terrain__forest": {"height": 15}, "terrain__shape": "flat", "unsteady__duration": 800},
        {"atmosphere": {"latitude": 50}, "grid__top": 1500},
        {"terrain__shape": {"kind": "cliff", "height": 40, "slope": 60}, "grid__top": 400},
    ],
    ids=["forest", "veer", "cliff"],
)
def test_the_mean_stays_near_the_steady_flow_above_the_ground(keys):
    steady = oroshi.run(hill(**keys, turbulence="lee", unsteady=None))
    eddies = oroshi.run(hill(**keys))
    points = np.linspace(-100, 100, 5), np.linspace(-80, 80, 5)[:, None], 90
    for name in "u", "v":
        assert eddies.sample(*points)[name].mean() == pytest.approx(steady.sample(*points)[name].mean(), abs=0.6)


def test_an_even_wind_with_little_turbulence_stays_even():
    """There the steady closure's quadratic stress has its largest coefficient, which must not outlive the start."""
    wind = {"direction": 270, "speed": 8, "height": 40, "exponent": 0, "turbulence_intensity": 0.01}
    prepared = prepare(hill(terrain={"shape": "flat"}, wind=wind, turbulence="les"))
    march = fractional_step.FractionalStep(prepared.problem, np.float32, first_plane=10)
    state = march.flow.state()
    jolt = np.random.default_rng(1).normal(0, 0.2, state["w"].shape)
    march.start_from(state | {"w": jolt})
    march.advance(30.0)
    assert march.flow.state()["w"].std() < 0.2
    assert not march.flow.quadratic.any()


def test_a_section_is_a_slab_of_even_cells_over_its_own_ground():
    slab = prepare(hill(grid__section=True, wind__direction=270, probes=[])).problem.grid
    assert np.diff(slab.across) == pytest.approx(20)
    assert 100 <= slab.across[-1] == -slab.across[0] < 200
    assert np.ptp(slab.ground, axis=1).max() == 0
    assert slab.ground.max() == pytest.approx(40, rel=0.05)


def test_check_says_what_a_run_will_cost(marched):
    prepared = prepare(hill())
    assert any(line.startswith("Cost") and "on one core" in line for line in describe(prepared))
    assert prepared.eddies.expected_steps == pytest.approx(marched[0].summary["march"]["steps"], rel=0.6)


def test_the_time_left_is_shown(monkeypatch, capsys):
    steps = prepare(hill()).time_steps
    clock = iter(np.arange(0, 1000, 3.0))
    monkeypatch.setattr("oroshi.cli.progress.perf_counter", lambda: next(clock))
    display = Display()
    display.stage("Marching")
    for number in range(1, 41):
        display.time_step(number, steps)
    assert capsys.readouterr().out.splitlines()[-1].endswith("recording at 80 s, with 3.5 min left")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"wind__at": [0, 0]}, "cannot go with wind.at"),
        ({"wind__spread": 5, "unsteady": None}, "cannot go with wind.spread"),
        ({"atmosphere": {"buoyancy_frequency": 0.01}}, "carry no temperature"),
        ({"unsteady": {"duration": 1e7, "time_step": 0.01}}, "at most"),
    ],
)
def test_what_cannot_be_resolved_is_refused(keys, words):
    with pytest.raises(oroshi.InputError, match=words):
        prepare(hill(**keys))


def test_resolved_eddies_cannot_be_a_parent(marched):
    with pytest.raises(oroshi.InputError, match="Give a parent with a steady closure"):
        prepare(hill(wind={"parent": marched[1]}))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"output__heights": 10}, "Within a spacing"),
        ({"output__heights": 220, "grid__eddy_depth": 100}, "eddies fade"),
        ({"probes": [{"name": f"{n}", "x": 0, "y": 0, "height": 40} for n in range(501)]}, "only the first 500"),
    ],
)
def test_a_run_warns_of_what_it_will_get_wrong_or_leave_out(keys, words):
    assert not any(words in warning for warning in prepare(hill()).warnings)
    assert any(words in warning for warning in prepare(hill(**keys)).warnings)


def test_any_probes_name_makes_a_file_of_its_own():
    names = ["M1", "m1", "../a", "..:a", "", "観測 1", "x" * 300]
    files = series_file_names(names)
    assert files[:4] == ["series_M1.csv", "series_m1_2.csv", "series____a.csv", "series____a_4.csv"]
    assert files[4:] == ["series_.csv", "series_観測_1.csv", f"series_{'x' * 40}.csv"]
