"""Coarse runs against measurements, so that no change makes the model worse unnoticed.

Each limit is the measured error, noted beside it, plus about a tenth. Lower a limit when the model improves.
`oroshi validate` has the fine grids.
"""

import numpy as np
import oroshi
import pandas as pd
import pytest
from oroshi.validation import askervein, bolund, forest, perdigao, ridge
from oroshi.validation.harness import Harness

pytestmark = pytest.mark.slow

ASKERVEIN_GRID = {"spacing": 30, "first_cell": 0.5, "vertical_growth": 1.3}
BOLUND_GRID = {"spacing": 3, "first_cell": 0.2, "vertical_growth": 1.3}
PERDIGAO_GRID = {"spacing": 75, "first_cell": 2, "vertical_growth": 1.25}


@pytest.fixture
def harness(data, tmp_path):
    return Harness(data, output=tmp_path, scratch=tmp_path)


def solve(case):
    result = oroshi.run(case, threads=1)
    assert result.converged
    return result


@pytest.mark.parametrize(
    ("closure", "at_masts", "on_hilltop", "tke"),
    [
        ("lee", 0.06, 0.15, 0.5),  # 0.0544, 0.136, 0.455
        ("standard", 0.041, 0.14, 0.42),  # 0.0367, 0.128, 0.378
    ],
)
def test_askervein(harness, closure, at_masts, on_hilltop, tke):
    case = oroshi.load_case(askervein.askervein_case(harness), {"turbulence": closure, "grid": ASKERVEIN_GRID})
    errors = askervein.errors_of(solve(case), askervein.read_runs(harness)[askervein.MAIN_RUN])
    assert errors.speed_at_masts <= at_masts
    assert errors.speed_on_hilltop <= on_hilltop
    assert errors.tke_at_masts <= tke


@pytest.mark.parametrize(
    ("closure", "direction", "speed", "above_4_m", "tke"),
    [
        ("lee", 270, 0.14, 0.07, 0.39),  # 0.132, 0.0637, 0.357
        ("lee", 239, 0.16, 0.097, 0.415),  # 0.149, 0.0904, 0.398
    ],
)
def test_bolund(harness, closure, direction, speed, above_4_m, tke):
    overrides = {"turbulence": closure, "wind.direction": direction, "grid": BOLUND_GRID}
    case = oroshi.load_case(bolund.bolund_case(harness), overrides)
    errors = bolund.errors_of(solve(case), bolund.read_sonics(harness, direction))
    assert errors.speed <= speed
    assert errors.speed_above_4_m <= above_4_m
    assert errors.tke <= tke


@pytest.mark.parametrize(
    ("floor", "closure", "rms", "reattachment"),
    [
        ("smooth", "lee", 0.055, 0.3),  # 0.0495, 0.23
        ("rough", "lee", 0.078, 0.7),  # 0.0715, 0.62
        ("smooth", "shih", 0.12, 2.7),  # 0.107, 2.48
        ("smooth", "standard", 0.11, 0.25),  # 0.099, 0.16
    ],
)
def test_the_ridge(harness, floor, closure, rms, reattachment):
    result = solve(ridge.ridge_case(harness, floor, closure))
    assert np.sqrt(np.mean(ridge.errors_of(result, ridge.read_profiles(harness, floor)) ** 2)) <= rms
    assert ridge.reattachment(result) == pytest.approx(ridge.FLOORS[floor].reattachment, abs=reattachment)


def test_perdigao(harness):
    sonics = perdigao.read_sonics(harness, "north-east")
    case = oroshi.load_case(perdigao.perdigao_case(harness, sonics, "north-east"), {"grid": PERDIGAO_GRID})
    errors = perdigao.errors_of(solve(case), sonics)
    assert errors.speed <= 0.092  # 0.0836
    assert errors.direction <= 15  # 13.6


def test_the_wind_in_corn(harness):
    stand = pd.read_csv(harness.file(forest.STANDS), index_col="canopy").loc["corn"]
    layers = pd.read_csv(harness.file(forest.LEAVES), index_col="canopy").loc["corn"]
    measured = pd.read_csv(harness.file(forest.CANOPY_PROFILES), index_col="canopy").loc["corn"]
    result = solve(forest.forest_case(*stand, leaf_profile=forest.leaf_profile(layers)))
    assert forest.speed_error(result, measured) <= 0.078  # 0.0705
