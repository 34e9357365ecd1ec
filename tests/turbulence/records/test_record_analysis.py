"""What is found in a sonic's record. All the wind is synthetic."""

import numpy as np
import pandas as pd
import pytest
from oroshi.api.record import analyse_record
from oroshi.turbulence.records.gusts import find_gusts, iec_gust
from oroshi.turbulence.records.record import Record
from oroshi.turbulence.records.statistics import statistics
from oroshi.turbulence.spectra import Turbulence, tensor
from oroshi.validation.scores import cells
from oroshi.validation.turbulence import CHOSHI, planted_scores, synthetic_record
from scipy.spatial.transform import Rotation

RECORD = synthetic_record(CHOSHI, 0, 60)


@pytest.mark.parametrize("seed", range(3))
def test_a_sonic_s_heading_tilt_and_drift_change_nothing(seed):
    heading, tilt = np.random.default_rng(seed).uniform([-180, -15], [180, 15])
    drifting = RECORD.velocity + np.outer([1, 0, 0], RECORD.times - RECORD.times.mean()) / 20
    turned = Rotation.from_euler("yz", [-tilt, heading], degrees=True).apply(drifting.T).T
    found, expected = (
        statistics(Record("", 20, each, RECORD.missing))[0].iloc[0] for each in (turned, RECORD.velocity)
    )
    assert (found.direction, found.inflow_angle) == pytest.approx((heading, tilt), abs=1e-3)
    np.testing.assert_allclose(found["turbulence_intensity":], expected["turbulence_intensity":], rtol=1e-4)


def test_planted_gusts_and_a_planted_lag_are_recovered():
    assert [score.passed for _, score in cells(planted_scores())] == [True] * 5


def test_gusts_are_classed_with_their_loads_and_their_yaw():
    time = np.arange(36_000) / 10
    speed = 6 + sum(size * iec_gust(time - at, 20) for at, size in ((500, 3), (1500, 3), (2500, 5), (3200, 3)))
    angle = np.radians(np.where(time > 3000, 40, 5))
    velocity = np.array([speed * np.cos(angle), speed * np.sin(angle), 0 * time])
    gusts = find_gusts(Record("", 10, velocity, time < 0, loads={"moment": np.roll(speed, 20)}), 1, axis=0)
    found = gusts.classes[["mean_class", "amplitude_class", "count", "iec_amplitude", "iec_period"]]
    np.testing.assert_allclose(found, [[5, 1, 2, 3, 20], [5, 3, 1, 5, 20]], rtol=0.01)
    assert gusts.shapes.time.iloc[gusts.shapes.load_moment.argmax()] == 2
    np.testing.assert_allclose(gusts.shapes.yaw, 5)


@pytest.mark.slow
def test_a_wake_from_two_loggers_at_two_rates(tmp_path):
    record = synthetic_record(Turbulence(6, tensor([0.5, 0.4, 0.2]), np.array([20.0, 10, 5])), 0)
    for name, share, lag, every in ("up", 1, 0, 1), ("down", 0.7, 4.1, 2), ("still", 0.95, 3, 1):
        velocity = record.velocity + np.array([[6 * (share - 1)], [0], [0]])
        pd.DataFrame({"time": record.times + lag} | dict(zip("uvw", velocity, strict=True)))[::every].to_csv(
            tmp_path / name, index=False
        )
    wake = {"downstream": tmp_path / "down", "stopped": (tmp_path / "up", tmp_path / "still"), "window_speed": 6}
    summary = analyse_record(tmp_path / "up", tmp_path / "out", **wake).summary
    assert len(summary["records"]) == 4
    assert summary["records"][0]["columns"][1] == {"kind": "u", "name": "u", "unit": "m/s, assumed"}
    assert "<td>m/s, assumed</td>" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    wake = summary["wake"]
    found = [wake[name] for name in ("lag", "normalised_speed", "deficit", "turbulence_ratio", "spread_ratio")]
    assert found == pytest.approx([4.1, 0.7, 0.25, 1 / 0.7, 1 / 0.7], rel=0.02)
