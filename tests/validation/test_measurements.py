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
        ("lee", 0.051, 0.18, 0.58),  # 0.0461, 0.167, 0.525
        ("standard", 0.07, 0.18, 0.52),  # 0.0643, 0.167, 0.472
    ],
)
def test_askervein(harness, closure, at_masts, on_hilltop, tke):
    case = oroshi.load_case(askervein.askervein_case(harness), {"turbulence": closure, "grid": ASKERVEIN_GRID})
    errors = askervein.errors_of(solve(case), askervein.read_measurements(harness))
    assert errors.speed_at_masts <= at_masts
    assert errors.speed_on_hilltop <= on_hilltop
    assert errors.tke_at_masts <= tke


@pytest.mark.parametrize(
    ("closure", "direction", "speed", "above_4_m", "tke"),
    [
        ("lee", 270, 0.098, 0.062, 0.355),  # 0.0894, 0.0559, 0.322
        ("lee", 239, 0.128, 0.097, 0.415),  # 0.117, 0.0885, 0.377
    ],
)
def test_bolund(harness, closure, direction, speed, above_4_m, tke):
    overrides = {"turbulence": closure, "wind.direction": direction, "grid": BOLUND_GRID}
    case = oroshi.load_case(bolund.bolund_case(harness), overrides)
    errors = bolund.errors_of(solve(case), bolund.read_sonics(harness, direction))
    assert errors.speed <= speed
    assert errors.speed_above_4_m <= above_4_m
    assert errors.tke <= tke


def reattachment_error(result, floor):
    """How far outside the published range it is, in ridge heights."""
    nearest, furthest = ridge.REATTACHMENT[floor]
    found = ridge.reattachment(result)
    return max(nearest - found, found - furthest, 0)


@pytest.mark.parametrize(
    ("closure", "rms", "reattachment"),
    [
        ("lee", 0.07, 0),  # 0.0681, 0
        ("shih", 0.12, 2.7),  # 0.110, 2.46
        ("standard", 0.087, 1.3),  # 0.0795, 1.16
    ],
)
def test_the_smooth_ridge(harness, closure, rms, reattachment):
    result = solve(ridge.ridge_case(harness, "smooth", closure))
    assert np.sqrt(np.mean(ridge.errors_of(result, ridge.read_profiles(harness)) ** 2)) <= rms
    assert reattachment_error(result, "smooth") <= reattachment


def test_the_rough_ridge(harness):
    assert reattachment_error(solve(ridge.ridge_case(harness, "rough", "lee")), "rough") <= 0.75  # 0.70


def test_perdigao(harness):
    sonics = perdigao.read_sonics(harness, "north-east")
    case = oroshi.load_case(perdigao.perdigao_case(harness, sonics, "north-east"), {"grid": PERDIGAO_GRID})
    errors = perdigao.errors_of(solve(case), sonics)
    assert errors.speed <= 0.074  # 0.0668
    assert errors.direction <= 27  # 24.3


def test_the_wind_in_corn(harness):
    stand = pd.read_csv(harness.file(forest.STANDS), index_col="canopy").loc["corn"]
    layers = pd.read_csv(harness.file(forest.LEAVES), index_col="canopy").loc["corn"]
    measured = pd.read_csv(harness.file(forest.CANOPY_PROFILES), index_col="canopy").loc["corn"]
    result = solve(forest.forest_case(*stand, leaf_profile=forest.leaf_profile(layers)))
    assert forest.speed_error(result, measured) <= 0.078  # 0.0705
