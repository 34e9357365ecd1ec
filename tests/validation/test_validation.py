import numpy as np
import oroshi
import pytest
from click.testing import CliRunner
from oroshi.cli.commands.validate import validate
from oroshi.validation import suite, tunnel_hill
from oroshi.validation.scores import Score, listing


@pytest.fixture(autouse=True)
def empty_record(tmp_path, monkeypatch):
    (tmp_path / "recorded").mkdir()
    monkeypatch.setattr("oroshi.validation.scores.RECORDED", tmp_path / "recorded")


def validated(monkeypatch, folder, *scores, options=()):
    tables = {"One": listing({"error": scores[0]}), "Two": {"row": dict(zip("ab", scores[1:], strict=False))}}
    monkeypatch.setitem(suite.VALIDATIONS, "flat", suite.Validation(lambda _: tables))
    return CliRunner().invoke(validate, ["flat", "-o", str(folder), *options])


@pytest.mark.parametrize(
    ("error", "ends", "status"),
    [
        (1.5, "0.70, attached", 0),
        (1.52, "0.71, attached", 0),
        (1.55, "0.70, attached", 1),
        (0.5, "0.70, attached", 1),
        (float("nan"), "0.70, attached", 1),
        (1.5, "0.67, attached", 1),
        (1.5, "0.70, reversed", 1),
    ],
)
def test_a_score_may_not_move_either_way(tmp_path, monkeypatch, error, ends, status):
    recorded = Score.at_most(1.5, 1, ".2f"), "0.70, attached", Score.varying(1)
    assert "Targets met: 0 of 1" in validated(monkeypatch, tmp_path, *recorded, options=["--record"]).output
    found = Score.at_most(error, 1, ".2f"), ends, Score.varying(9)
    assert validated(monkeypatch, tmp_path, *found).exit_code == status
    assert validated(monkeypatch, tmp_path, *recorded[:2]).exit_code == 1


def test_with_no_record_a_miss_fails(tmp_path, monkeypatch):
    done = validated(monkeypatch, tmp_path, Score.at_most(float("nan"), 1), Score.expected(np.False_))
    assert done.exit_code == 1
    assert "Targets met: 0 of 2" in str(done.exception)
    assert "Missed: Two, row, a: no, for yes." in (tmp_path / "flat.md").read_text()


def test_a_finding_that_does_not_hold_is_in_the_verdict(tmp_path, monkeypatch):
    done = validated(monkeypatch, tmp_path, Score.at_most(0, 1), Score.finding(False))
    assert done.exit_code == 0
    assert "Targets met: 1 of 1. Published findings that hold: 0 of 1." in done.output


def test_missing_data_is_named_before_any_solve(tmp_path):
    with pytest.raises(oroshi.InputError, match=r"elevation\.tif is missing"):
        list(suite.validate(["flat", "askervein"], tmp_path, tmp_path / "out", None, print))
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_a_users_profiles_are_scored(data, tmp_path, monkeypatch):
    coarsened = tunnel_hill.coarsened
    monkeypatch.setattr(tunnel_hill, "coarsened", lambda case, times: coarsened(case, times + 3))
    inflow = "x,z,U,W,k\n-400,80,4.51,0,0.274\n-400,160,5.30,0,0.159\n"  # stands in for measurements
    (tmp_path / "mine.csv").write_text(inflow)
    ((_, tables),) = suite.validate(["hill"], data, tmp_path, tmp_path / "mine.csv", print)
    errors = [float(error) for row in tables[tunnel_hill.OF_YOUR_PROFILES].values() for error in row.values()]
    assert len(errors) == 6
    assert max(errors) < 0.02


@pytest.mark.slow
def test_the_butte_has_a_fast_summit_and_a_wake(data):
    case = {
        "terrain": {"dem": data / "butte" / "big_butte.tif", "roughness": 0.01},
        "area": {"centre": [336230, 4806830], "size": 3000},
        "grid": {"spacing": 150, "first_cell": 5, "vertical_growth": 1.25},
        "wind": {"direction": 222, "speed": 8.3, "height": 3},
    }
    result = oroshi.run(oroshi.load_case(case))
    summit, lee = result.sample([336230, 337200], [4806830, 4807900], 10).speed_up
    assert result.converged
    assert summit > 1.3
    assert lee < 0.6
