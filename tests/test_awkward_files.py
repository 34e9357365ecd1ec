"""Files that are easy to misread, each with its right result. Everything in awkward_files is SYNTHETIC."""

from pathlib import Path

import numpy as np
import oroshi
import pytest
from oroshi.runs.prepare import prepare
from oroshi.siting.description import describe_site
from oroshi.siting.site import prepare_site

pytestmark = pytest.mark.slow

FOLDER = Path(__file__).parent / "awkward_files"
# Each has the right mean speed or direction, and any words that a warning must have.
SPEEDS = {
    "airport-sknt": (6.50, ""),
    "cup-steps-midway": (7.09, "less from 2023-01-18"),
    "daily-means": (6.50, "hide much of the energy"),
    "datum-as-date": (6.50, ""),
    "gzipped-series": (6.50, ""),
    "ice-creeping-cup": (7.09, "180 (iced)"),
    "ice-short-spells": (6.52, "150 (iced)"),
    "lidar-before-cup": (6.50, ""),
    "lone-spikes": (6.51, "2 (a spike)"),
    "netcdf-text-times": (6.50, ""),
    "reference-file-per-variable": (7.09, ""),
    "rose-floris": (6.58, ""),
    "rose-with-weights": (6.52, ""),
    "srw-two-heights": (6.50, ""),
    "step-changes": (7.10, ""),
    "task43-offsets": (6.50, "for its calibration"),
    "twin-cup-dies": (6.63, "from Spd80mS in 504 records"),
    "twin-cup-drags": (6.63, "slower than its twin"),
    "unit-in-a-column": (6.50, ""),
    "weibull-by-sector": (6.57, ""),
}
DIRECTIONS = {
    "direction-magnetic": (244, ""),
    "direction-towards": (244, ""),
    "direction-towards-netcdf": (244, ""),
    "task43-offsets": (244, "+135.0°"),
    "vane-against-reference": (242, "180°"),
    "vane-turns-midway": (242, "+90° off from 2023-01-18"),
}
LAYOUTS = "degrees-minutes-seconds", "layout-without-names", "osm-layout", "tip-height-as-hub", "uswtdb-layout"
CURVES = "coefficients-over-rating", "curve-stops-at-rated", "cut-out-given-twice"
TERRAINS = {"landscape-bands": (200, 293), "sea-bed-geotiff": (0, 105)}
REFUSALS = {
    "atlas-of-another-place": "1,508 km from the site",
    "dem-in-decimetres": "may not be metres",
    "srw-one-height": "Speed 50 m",
    "unit-not-known": "'Hz', which is no unit of speed",
}


def site_of(name):
    return prepare_site(oroshi.load_case(FOLDER / name / "case.yaml", {"site.sectors": 1}))


@pytest.mark.parametrize("name", SPEEDS)
def test_speeds(name):
    site = site_of(name)
    speed, words = SPEEDS[name]
    is_rescaled = name == "cup-steps-midway"  # by a factor that twenty days give to 2 %
    assert site.long_term_climates[0].mean_speed == pytest.approx(speed, abs=0.1 if is_rescaled else 0.025)
    assert words in " ".join(site.warnings)


@pytest.mark.parametrize("name", DIRECTIONS)
def test_directions(name):
    site = site_of(name)
    direction, words = DIRECTIONS[name]
    mean = np.angle(np.exp(1j * np.radians(site.climates[0].direction)).mean(), deg=True) % 360
    assert mean == pytest.approx(direction, abs=2)
    assert words in " ".join(site.warnings)


def test_of_several_nodes_the_nearest_is_taken():
    site = site_of("reference-csv-of-nodes")
    assert (site.reference.place, len(site.reference.speed)) == ((45.25, 9), 240)


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    site = site_of(name)
    expected = [[499850, 5000100, 80, 90], [500150, 4999900, 80, 90]]
    np.testing.assert_allclose(site.layout.table[["x", "y", "hub_height", "diameter"]], expected, atol=0.5, rtol=0)
    assert any("hub_height" in line for line in describe_site(site))


@pytest.mark.parametrize("name", CURVES)
def test_curves(name):
    site = site_of(name)
    powers = site.layout.curve(0, 1.225).power(np.array([13, 20, 25, 25.1]), 1.225)
    np.testing.assert_allclose(powers, [2e6, 2e6, 2e6, 0])
    assert any("rated 2,000 kW; 3 to 25 m/s" in line for line in describe_site(site))


@pytest.mark.parametrize("name", TERRAINS)
def test_terrains(name):
    setting = prepare(oroshi.load_case(FOLDER / name / "case.yaml")).setting
    ground = setting.column_ground[setting.grid.columns_in(setting.area)]
    assert (ground.min(), ground.max()) == pytest.approx(TERRAINS[name], abs=1)


@pytest.mark.parametrize("name", REFUSALS)
def test_refusals(name):
    with pytest.raises(oroshi.InputError, match=REFUSALS[name]):
        oroshi.check(oroshi.load_case(FOLDER / name / "case.yaml"))
