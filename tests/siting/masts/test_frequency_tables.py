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


def test_a_gwc_agrees_with_windkit(tmp_path):
    import windkit

    def rose(roughness, height):
        winds = [
            f'<WeibullWind Index="{n + 1}" CentreAngleDegrees="{90 * n}" SectorFrequency="{(n + 1) / 10}" '
            f'WeibullA="{4 + n + height - roughness}" WeibullK="2"/>'
            for n in range(4)
        ]
        place = f'RoughnessLengthNumber="{roughness}" ReferenceHeightNumber="{height}"'
        values = f'RoughnessLength="{[0, 0.03][roughness - 1]}" ReferenceHeight="{50 * height}"'
        return (
            f'<WindAtlasWeibullWindRose {place} {values} CountOfSectors="4">{"".join(winds)}</WindAtlasWeibullWindRose>'
        )

    counts = 'CountOfSectors="4" CountOfReferenceHeights="2" CountOfReferenceRoughnessLengths="2"'
    place = '<RveaLatitudeLongitudeCoordinate LatitudeDegrees="56" LongitudeDegrees="8"/>'
    roses = "".join(rose(roughness, height) for roughness in (1, 2) for height in (1, 2))
    text = f"<RveaGeneralisedMeanWindClimate {counts}>{place}{roses}</RveaGeneralisedMeanWindClimate>"
    climate = climate_of(tmp_path, text, name="atlas.gwc", height=100)
    theirs = windkit.read_gwc(tmp_path / "atlas.gwc").sel(gen_height=100, gen_roughness=0.03)
    assert climate.mean_speed == pytest.approx(float((theirs.A * theirs.wdfreq).sum()) * gamma(1.5), rel=1e-4)
    assert climate.place == (56, 8)
    with pytest.raises(InputError, match="not a whole generalised climate"):
        climate_of(tmp_path, text[:400], name="atlas.gwc", height=100)


@pytest.mark.parametrize(
    "text",
    [
        "speed,N,NE,E,SE,S,SW,W,NW,Total\n2-4,0,0,10,0,0,0,0,0,10\n6-8,0,0,0,0,0,0,30,0,30\nTotal,0,0,10,0,0,0,30,0,40",
        "km/h;0;45;90;135;180;225;270;315\n10,8;0;0;1;0;0;0;0;0\n25,2;0;0;0;0;0;0;3;0".replace("km/h", "speed (km/h)"),
        "wd,ws_min,ws_max,time_percent\n0,2,4,0\n45,2,4,0\n90,2,4,25\n270,6,8,75",
        "direction,speed,hours\nN,3,0\nNE,3,0\nE,2-4,1\nW,6-8,3\nW,3,0",
    ],
)
def test_a_rose_in_any_layout(tmp_path, text):
    climate = climate_of(tmp_path, text)
    assert climate.mean_speed == pytest.approx(6)
    assert np.percentile(climate.direction[climate.speed > 5], [0, 100]) == pytest.approx([247.5, 292.5], abs=0.2)


def test_weibulls_may_stand_in_columns(tmp_path):
    text = "Sector,0,45,90,135,180,225,270,315,All\nA [m/s],4,4,4,4,4,4,8,4,7\n"
    text += "k,2,2,2,2,2,2,2,2,2\nf [%],0,0,25,0,0,0,75,0,100"
    assert climate_of(tmp_path, text).mean_speed == pytest.approx(7 * gamma(1.5), rel=1e-4)


def test_a_sector_that_cannot_be_read_is_not_passed_over(tmp_path):
    with pytest.raises(InputError, match="line 3 lacks"):
        climate_of(tmp_path, "direction,frequency,A,k\n0,25,7,2\n90,25,n/a,2\n180,25,7,2\n270,25,7,2")
