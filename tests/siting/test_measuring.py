"""What the solved flows say about measuring: a lidar's error, the ratios for a test of power, and the next mast."""

import numpy as np
import oroshi
import pytest
import rasterio

pytestmark = pytest.mark.slow


def test_a_lidar_on_the_crest_gives_what_cups_there_would(reassess, hill_keys, hill_site, records):
    """Its records are the cups', with the error that `Lidar.terrain` finds in each solved direction."""
    directions = np.arange(0, 360, 45)
    flows = [oroshi.open_result(hill_site[1] / f"sectors/{direction:03}") for direction in directions]
    biases = [oroshi.Lidar().terrain(flow, x=0, y=0, heights=[80]).bias[0] for flow in flows]
    assert biases[2] < 2 * biases[0] < -0.005  # across the hill, and along it
    read = records.assign(speed=records.speed * (1 + np.interp(records.direction, directions, biases, period=360)))
    crest = hill_keys["site"]["masts"][0] | {"x": 0, "y": 0}
    cups, lidar, uncorrected = (
        reassess({"site.masts": [crest | keys]}) for keys in ({}, {"climate": read, "lidar": True}, {"climate": read})
    )
    assert (uncorrected.turbines.mean_speed < 0.985 * cups.turbines.mean_speed).all()
    np.testing.assert_allclose(lidar.turbines.mean_speed, cups.turbines.mean_speed, rtol=0.002)
    assert lidar.masts.lidar_bias_percent[0] == pytest.approx(
        100 * (read.speed.mean() / records.speed.mean() - 1), abs=0.2
    )
    assert np.isnan(cups.masts.lidar_bias_percent[0])
    assert (
        lidar.summary["uncertainty"]["of_speed"][0]["percent"] > cups.summary["uncertainty"]["of_speed"][0]["percent"]
    )


def test_the_calibration_is_the_ratio_in_each_solved_flow(hill_site):
    site, folder = hill_site
    assert len(site.calibration) == 4 * 36
    table = site.calibration[site.calibration.name == "B"]
    for direction in range(0, 360, 45):
        mast, hub = (
            oroshi.open_result(folder / f"sectors/{direction:03}").sample([-500, 0], [-500, 20], 80).itertuples()
        )
        ratio, turning = (
            np.interp(mast.direction, table.direction, table[name], period=360) for name in ("speed_ratio", "turning")
        )
        assert ratio == pytest.approx(hub.cup_speed / mast.cup_speed, rel=0.004)
        assert turning == pytest.approx((hub.direction - mast.direction + 180) % 360 - 180, abs=0.3)


def test_the_next_mast_cuts_the_uncertainty_as_was_said(reassess, hill_keys, tmp_path):
    """The new one reads just what the flow gives it. The masts' agreement is left out, since nobody can foresee it."""
    site = reassess({"output.formats": ["tif"]})
    best = site.summary["next_mast"]
    with rasterio.open(tmp_path / "site/next_mast.tif") as raster:
        at_best, far = np.ravel(list(raster.sample([(best["x"], best["y"]), (-700, -700)]))).tolist()
        assert at_best == raster.read().min() == pytest.approx(best["uncertainty_percent"], abs=1e-3)

    def with_a_mast_at(x, y):
        new = {
            "name": "N",
            "x": x,
            "y": y,
            "height": 80,
            "climate": site.series(x, y, 80)[["time", "speed", "direction"]],
        }
        return reassess({"site.masts": [*hill_keys["site"]["masts"], new]}).summary["exceedance"][-1][
            "uncertainty_percent"
        ]

    now = site.summary["exceedance"][-1]["uncertainty_percent"]
    gain = now - at_best
    assert gain > 0.5
    assert with_a_mast_at(best["x"], best["y"]) == pytest.approx(at_best, abs=0.2 * gain)
    assert with_a_mast_at(-700, -700) == pytest.approx(far, abs=0.2 * gain)
