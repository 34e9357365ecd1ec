"""WindSim's .wws and WAsP's generalised .lib."""

from math import gamma

import numpy as np
import pytest
from mast_files import climate_of, mast_at
from oroshi import InputError, assess_site, load_case
from oroshi.siting.masts.read import read_mast

WWS = """measurement height : 80.0
number of sectors  : 4
number of bins     : 2

                    1    2    3    4
                  0.25 0.00 0.00 0.75

  1  0.0 -  4.0   0.25 0.00 0.00 0.25
  2  4.0 - 10.0   0.00 0.00 0.00 0.50
"""
LIB = """Synthetic <coordinates>10.0,45.0,0.0</coordinates>
2 2 4
0.000 0.030
50.0 200.0
10.0 20.0 30.0 40.0
9.0 9.0 9.0 9.0
2.0 2.0 2.0 2.0
11.0 11.0 11.0 11.0
2.0 2.0 2.0 2.0
0.0 0.0 0.0 100.0
6.0 6.0 6.0 7.0
2.0 2.0 2.0 2.0
8.0 8.0 8.0 9.0
2.0 2.0 2.0 2.0
"""


def test_a_wws_holds_shares_of_all_the_time(tmp_path):
    climate = climate_of(tmp_path, WWS, name="mast.wws")
    assert climate.mean_speed == pytest.approx(4.5)
    assert climate.direction[climate.speed == 7].mean() == pytest.approx(270)
    with pytest.raises(InputError, match="2 bins and 4 sectors"):
        climate_of(tmp_path, WWS[: WWS.index("  2  4.0")], name="mast.wws")


def test_a_lib_is_interpolated_in_height_and_agrees_with_windkit(tmp_path):
    import windkit

    path = tmp_path / "atlas.lib"
    path.write_text(LIB)
    assert read_mast(mast_at(path, 100)).mean_speed == pytest.approx(8 * gamma(1.5), rel=1e-4)
    theirs = windkit.read_gwc(path).isel(gen_height=0, gen_roughness=0)
    mean = float((theirs.A * theirs.wdfreq).sum()) * gamma(1.5)
    assert read_mast(mast_at(path, 50), lambda: [0.0002]).mean_speed == pytest.approx(mean, rel=1e-4)
    with pytest.raises(InputError, match="heights from 50 to 200 m"):
        read_mast(mast_at(path, 30))


@pytest.mark.slow
def test_a_generalised_climate_speeds_up_over_a_hill_wherever_its_mast_is(tmp_path):
    (tmp_path / "atlas.lib").write_text(LIB)
    speeds = []
    for x in 0, 250:
        (tmp_path / "case.yaml").write_text(f"""
terrain: {{shape: {{kind: cosine_hill, height: 40, radius: 200}}}}
area: {{size: 600}}
grid: {{spacing: 50, surroundings: 300, top: 600, vertical_growth: 1.3}}
site: {{sectors: 4, masts: [{{name: M, x: {x}, y: 0, height: 50, climate: atlas.lib}}]}}
turbines: [{{name: T, x: 0, y: 0, hub_height: 50, diameter: 40}}]
""")
        assessment = assess_site(load_case(tmp_path / "case.yaml"), tmp_path / "site", threads=1)
        speeds.append(assessment.turbines["mean_speed"].iloc[0])
    np.testing.assert_allclose(speeds[0], speeds[1])
    assert speeds[0] > 1.05 * 7 * gamma(1.5)
