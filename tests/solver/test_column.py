"""The boundary layer's column, and the sides that let its veering wind through."""

import numpy as np
import oroshi
import pytest
from oroshi.runs.inputs.atmosphere import OBUKHOV_LENGTHS
from oroshi.runs.prepare import prepare
from oroshi.solver.air import Air
from oroshi.solver.closures import closure_named
from oroshi.solver.column import Column, Target
from oroshi.validation import layer

LEVELS = 2 * (1.15 ** np.arange(42) - 1) / 0.15
FLAT = layer.FLAT | {"area": {"size": [10_000, 500]}, "grid": {"spacing": 500, "first_cell": 2}}


def column(air, speed=10.0, height=100.0, roughness=0.03):
    return Column(LEVELS, roughness, closure_named("lee"), air, Target(np.array([height]), np.array([speed])))


@pytest.mark.parametrize("seed", range(12))
def test_any_column_has_its_wind_and_balances_its_drag(seed):
    """Ekman's integral: the Coriolis force on the whole layer equals the stress at the ground."""
    random = np.random.default_rng(seed)
    coriolis_parameter = random.choice([-1, 1]) * random.uniform(3e-5, 1.4e-4)
    speed, height, roughness = np.exp(random.uniform(np.log([3, 10, 2e-4]), np.log([25, 200, 1])))
    solved = column(Air(coriolis_parameter, random.uniform(-0.01, 0.02)), speed, height, roughness)
    assert solved.wind(np.array(height)) == pytest.approx(speed, rel=1e-4)
    z = np.geomspace(1e-3, solved.heights[-1], 2000)
    force = 1j * coriolis_parameter * np.trapezoid(solved.geostrophic_wind - solved.wind(z), z)
    assert abs(force) == pytest.approx(solved.friction_velocity**2, rel=0.08)
    assert np.angle(force / solved.layer.winds[0]) == pytest.approx(0, abs=0.06)


def test_the_south_is_the_mirror_of_the_north():
    north, south = (column(Air(sign * 1e-4)) for sign in (1, -1))
    assert np.angle(north.layer.winds[0], deg=True) > 1  # backed at the ground
    np.testing.assert_allclose(south.layer.winds, north.layer.winds.conj(), atol=1e-3)


def test_stable_air_is_shallower_and_has_more_shear_and_veer():
    columns = [column(Air(1e-4, inverse)) for inverse in (-0.005, 0, 0.005)]
    changes = np.array([np.divide(*each.wind(np.array([140.0, 60.0]))) for each in columns])
    assert all(np.diff(abs(changes)) > 0.02)
    assert all(np.diff(np.angle(changes)) < 0)
    assert all(np.diff([each.depth for each in columns]) < 0)


def test_without_the_coriolis_force_the_layer_has_a_top_but_no_veer():
    solved = column(Air(None))
    assert not solved.layer.winds.imag.any()
    assert 0.5 < solved.depth / column(Air(1e-4)).depth < 2


@pytest.mark.parametrize(
    "keys",
    [
        {"atmosphere": {"latitude": 50, "stability": "stable"}},
        {"atmosphere": {"latitude": -35, "stability": "unstable"}, "turbulence": "standard"},
        {"atmosphere": {"latitude": 50}, "grid.section": True, "terrain.forest": {"height": 20}},
        {"atmosphere": {"latitude": 50, "buoyancy_frequency": 0.01}, "grid.section": True},
    ],
)
def test_flat_ground_keeps_the_column(keys):
    case = oroshi.load_case(FLAT, keys)
    result = oroshi.run(case)
    assert result.converged
    assert abs(result.summary["mass_imbalance"]) < 1e-4
    assert np.all(np.array(layer.drifts(result, prepare(case).problem.inflow)) < [0.005, 0.3, 0.02])


@pytest.mark.slow
def test_there_is_a_layer_for_any_wind_over_any_ground():
    random = np.random.default_rng(1)
    for _ in range(12):
        forest = {"height": random.uniform(4, 35)} if random.random() < 0.5 else None
        height = float(random.choice([10, 100]))
        fastest = 4 if forest and height == 10 else 25  # among the trees, 4 m/s is a storm
        keys = {
            "terrain": {"shape": "flat", "roughness": 10 ** random.uniform(-3.7, 0.3), "forest": forest},
            "area": {"size": 400},
            "grid": {"spacing": 50, "vertical_growth": 1.2},
            "wind": {"direction": 270, "speed": random.uniform(2, fastest), "height": height},
            "atmosphere": {"latitude": random.uniform(0, 75), "stability": str(random.choice(list(OBUKHOV_LENGTHS)))},
        }
        column = prepare(oroshi.load_case(keys)).problem.inflow
        assert column.speed(np.array(100.0)) > 0.99 * keys["wind"]["speed"]
