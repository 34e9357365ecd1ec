"""A used folder gives what a new one gives. The climate is synthetic."""

import oroshi
import pandas as pd
import pytest

pytestmark = pytest.mark.slow

STEEP_HILL = {
    "terrain": {"shape": {"kind": "cosine_hill", "height": 300, "radius": 700}},
    "area": {"centre": [300, 0], "size": [2000, 1400]},
    "grid": {"spacing": 140, "vertical_growth": 1.4},
    "site": {"sectors": 6, "masts": [{"name": "M", "x": 0, "y": 0, "height": 60, "climate": "builtin:synthetic"}]},
    "output": {"formats": []},
}
ON_THE_TOP = {"A": (0, 0), "B": (0, 240), "C": (0, -240)}
IN_THE_LEE = {"A": (0, 0), "B": (900, 240), "C": (1100, -300)}


def turbines_of(folder, places, **keys):
    common = {"hub_height": 80, "diameter": 80, "curve": "builtin:generic"}
    turbines = [common | {"name": name, "x": x, "y": y} for name, (x, y) in places.items()]
    return oroshi.assess_site(oroshi.load_case(STEEP_HILL, {"turbines": turbines, **keys}), folder, threads=1).turbines


def test_a_moved_layout(tmp_path):
    before = turbines_of(tmp_path / "used", ON_THE_TOP)
    after = turbines_of(tmp_path / "used", IN_THE_LEE)
    pd.testing.assert_frame_equal(after, turbines_of(tmp_path / "new", IN_THE_LEE), rtol=1e-6)
    assert after["gross_energy_mwh"][0] == pytest.approx(before["gross_energy_mwh"][0], rel=1e-9)  # A has not moved
    assert after["gross_energy_mwh"][2] < 0.8 * before["gross_energy_mwh"][2]


def test_other_leaves(tmp_path):
    def in_a_forest(folder, profile):
        keys = {
            "terrain.forest": {"height": 25, "leaf_profile": profile},
            "site.sectors": 2,
            "site.extra_directions": 0,
        }
        return turbines_of(tmp_path / folder, IN_THE_LEE, **keys)

    before = in_a_forest("used", [3, 1, 0.2, 0.1])
    after = in_a_forest("used", [0.2, 1, 3, 1])
    pd.testing.assert_frame_equal(after, in_a_forest("new", [0.2, 1, 3, 1]), rtol=1e-6)
    assert after["mean_speed"][1] != pytest.approx(before["mean_speed"][1], rel=0.005)


def test_a_turbine_beyond_the_area_has_the_surroundings_converge_too(tmp_path):
    def summary_after(places):
        turbines_of(tmp_path, places, **{"site.sectors": 2, "site.extra_directions": 0})
        return oroshi.open_result(tmp_path / "sectors/000").meta

    assert not summary_after(ON_THE_TOP).converged_beyond_area
    wider = summary_after(ON_THE_TOP | {"D": (0, -1100)})
    assert (wider.converged, wider.converged_beyond_area) == (True, True)
    assert wider.earlier_iterations > 0
    assert summary_after(ON_THE_TOP) == wider
