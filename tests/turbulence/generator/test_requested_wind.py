"""The wind that flags, a run or records ask for."""

from dataclasses import replace

import numpy as np
import oroshi
import pandas as pd
import pytest
from oroshi import InputError
from oroshi.turbulence.generator.request import Request, requested_field, wind_of
from oroshi.turbulence.spectra import PAIRS, tensor

PLAIN = Request(
    speed=19.3, height=80, sigma=(1.11, 0.84, 0.69), length=(66.2, 26.6, 17), uw=-0.2, grid=(4, 3), duration=30
)


def test_a_seed_gives_one_field():
    first, again, other = (requested_field(replace(PLAIN, seed=seed))[1].fluctuation for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other, atol=0.1)


def test_the_field_passes_through_records_and_its_neighbours_follow(tmp_path):
    time = np.arange(1201) / 10
    waves = {"u": 20 + 2 * np.sin(time / 6), "v": 0.5 * np.cos(time), "w": 0.1 + 0.3 * np.sin(time / 2)}
    pd.DataFrame({"time": time} | waves).to_csv(path := tmp_path / "sonic.csv", index=False)
    field = requested_field(
        replace(PLAIN, grid=(3, 3), size=(6, 6), duration=None, through=[(path, 3, 77), (path, -2, 81)])
    )[1]
    np.testing.assert_allclose([field.velocity(n)[:, 2, 0] for n in range(3)], list(waves.values()), atol=1e-4)
    assert np.corrcoef(field.velocity(0)[:, 1, 1], waves["u"])[0, 1] > 0.9


def test_a_run_gives_the_profile_the_angle_and_the_intensity(solved):
    result, folder = solved
    wind, field = requested_field(Request(folder, (-60, -30, 30), grid=(1, 3), duration=10))
    there = result.sample(-60, -30, field.plane.z)
    np.testing.assert_allclose(np.hypot(*field.profile[:2]), there.speed)
    assert field.profile[1, 1] == pytest.approx(0, abs=1e-9)
    assert np.degrees(np.arctan(field.profile[2, 1] / field.speed)) == pytest.approx(there.inflow_angle[1])
    assert wind.turbulence.sigmas[0] / there.cup_speed[1] == pytest.approx(there.turbulence_intensity[1])
    assert wind.turbulence.stresses[0, 2] < 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"uw": -0.8}, "uw of -0.8 m2/s2 is impossible"),
        ({"uw": -0.7}, "under 0.618 with these sigmas and lengths"),
        ({"uw": -0.5, "uv": -0.6, "vw": -0.4}, "impossible together"),
        ({"size": (100, 170)}, "reaches the ground"),
        ({"duration": 1e7}, "at most 100,000,000"),
        ({"sigma": None}, "Give the wind"),
    ],
)
def test_impossible_wind_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        requested_field(replace(PLAIN, **changes))


def test_records_meet_on_their_clock_and_set_the_profile_at_their_height(tmp_path):
    time = np.arange(2000) / 10
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.normal([10, 0, 0], 1, (2000, 3)), columns=list("uvw")).assign(time=time)
    table[:1500].to_csv(early := tmp_path / "early.csv", index=False)
    table[300:].to_csv(late := tmp_path / "late.csv", index=False)
    request = Request(
        height=100, length=(30, 20, 10), grid=(3, 3), size=(80, 80), through=[(early, 0, 60), (late, 40, 60)]
    )
    wind, field = requested_field(request)
    np.testing.assert_allclose(field.velocity(0)[:, 1:, 0].T, [table.u[300:1500]] * 2, atol=1e-3)
    assert (field.profile[0, 0], wind.warnings) == (pytest.approx(10, rel=0.01), [])
    assert "differs from the mean profile" in requested_field(replace(request, speed=15))[0].warnings[0]


def test_other_sigmas_keep_a_run_s_correlations(solved):
    request = Request(solved[1], (-60, -30, 30), length=(50, 50, 50), grid=(1, 1), duration=10)
    own, other = (requested_field(replace(request, sigma=each))[0].turbulence for each in (None, (0.3, 0.2, 0.1)))
    np.testing.assert_allclose(other.sigmas, [0.3, 0.2, 0.1])
    np.testing.assert_allclose(*(each.stresses / np.outer(each.sigmas, each.sigmas) for each in (own, other)))


@pytest.mark.slow
@pytest.mark.parametrize("closure", ["standard", "shih", "fp"])
def test_flat_ground_gives_the_stresses_of_a_log_layer(closure, tmp_path):
    case = {
        "terrain": {"shape": "flat", "roughness": 0.05},
        "area": {"centre": [0, 0], "size": [200, 200]},
        "grid": {"spacing": 50, "first_cell": 2, "surroundings": 200},
        "wind": {"direction": 235, "speed": 8, "height": 10},
        "turbulence": closure,
    }
    oroshi.run(oroshi.load_case(case), tmp_path)
    wind = wind_of(Request(tmp_path, (0, 0, 60)))
    friction_velocity = 0.4 * 8 / np.log(10.05 / 0.05)
    sigmas = wind.turbulence.sigmas
    np.testing.assert_allclose(sigmas / sigmas[0], [1, 0.8, 0.5])
    expected = tensor([2.4, 1.92, 1.2], uw=-1)
    np.testing.assert_allclose(wind.turbulence.stresses / friction_velocity**2, expected, rtol=0.06, atol=1e-3)
    assert wind.warnings == []


def test_the_stresses_are_possible_all_over_a_hill(solved):
    for point in np.random.default_rng(0).uniform([-150, -100, 2], [190, 100, 50], (8, 3)):
        turbulence = wind_of(Request(solved[1], tuple(point))).turbulence
        assert np.linalg.eigvalsh(turbulence.stresses).min() > 0
        assert np.linalg.eigvalsh(turbulence.spectra(np.geomspace(1e-5, 100, 30))).min() > 0


def test_the_motion_that_a_run_resolves_is_added(solved):
    result, folder = solved
    request = Request(folder, (-60, -30, 30))
    steady = wind_of(request).turbulence.stresses
    resolved = {f"{name}_resolved": np.full(result.fields["u"].shape, float(i == j)) for name, (i, j) in PAIRS.items()}
    in_time = replace(result, fields=result.fields | resolved)
    request = replace(request, run=in_time)
    np.testing.assert_allclose(wind_of(request).turbulence.sigmas ** 2, np.diag(steady) + 1)


def test_a_large_shear_stress_of_the_user_s_is_kept_and_the_lengths_give_way():
    wind = wind_of(Request(speed=10, height=80, intensity=0.1, uw=-0.29))
    assert wind.turbulence.stresses[0, 2] == -0.29
    assert "4/3" in wind.warnings[0]


def test_a_tower_leaves_the_plane_as_it_is_and_has_its_turbulence():
    request = replace(PLAIN, grid=(3, 5), size=(40, 40), duration=3000, rate=2)
    field = requested_field(request)[1]
    np.testing.assert_allclose(field.fluctuation, requested_field(request, with_tower=False)[1].fluctuation, atol=1e-5)
    tower = field.tower_velocity
    np.testing.assert_allclose(tower[0, :, 0], field.velocity(0)[:, 1, 0])
    np.testing.assert_allclose(tower[0].mean(axis=0), 19.3 * (np.arange(60, 0, -10) / 80) ** 0.2, rtol=1e-4)
    np.testing.assert_allclose(tower.std(axis=1).T, [PLAIN.sigma] * 6, rtol=0.08)
    on_the_plane = np.corrcoef(field.velocity(0)[:, 1, :2].T)[0, 1]
    assert np.corrcoef(tower[0, :, :2].T)[0, 1] == pytest.approx(on_the_plane, abs=0.08)


def test_a_tower_that_stops_short_is_warned_of():
    wind, _ = requested_field(replace(PLAIN, size=(1, 1), duration=1))
    assert "end at 48 m" in wind.warnings[0]
