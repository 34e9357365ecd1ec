"""The power curves from which energy is found."""

import numpy as np
import pytest
from oroshi.turbines.curves import read_curves


@pytest.mark.parametrize("scale", [1e3, 1, 1e-3])
def test_a_curve_may_be_in_watts_kilowatts_or_megawatts(tmp_path, scale):
    path = tmp_path / "curve.csv"
    path.write_text(f"Wind speed,Power\n4,{60 * scale}\n12,{2000 * scale}\n25,{2000 * scale}")
    (curve,) = read_curves(path, "curve", 80)
    np.testing.assert_allclose(curve.power(np.array([3, 8, 20, 26]), 1.225), [0, 1.03e6, 2e6, 0])
    assert curve.power(np.array(8 * 1.225 ** (1 / 3)), 1.0) == pytest.approx(1.03e6)


def test_a_row_of_dashes_states_no_unit(tmp_path):
    (tmp_path / "curve.csv").write_text("speed,power,ct\n-,-,-\n4,60,0.8\n12,2000,0.5\n25,2000,0.1")
    assert read_curves(tmp_path / "curve.csv", "curve", 80)[0].rated_power == 2e6


def test_a_curve_that_says_where_it_stops_is_not_extended(tmp_path):
    (tmp_path / "curve.csv").write_text("speed,power\n4,0\n4,60\n12,2000\n16,2000\n16,0")
    (curve,) = read_curves(tmp_path / "curve.csv", "curve", 80)
    np.testing.assert_allclose(curve.power(np.array([3.99, 4, 16, 16.01]), 1.225), [0, 6e4, 2e6, 0])
    assert not curve.warnings
