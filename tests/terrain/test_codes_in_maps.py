"""Synthetic maps that hold the codes of real makers."""

import numpy as np
import oroshi
import pytest
from oroshi.runs.prepare import prepare
from oroshi.siting.site import prepare_site

CASE = {"area": {"size": 600}, "grid": {"spacing": 50}, "wind": {"direction": 270, "speed": 8, "height": 80}}


@pytest.fixture
def stripes(geotiff):
    """Writes a map with a stripe for each number, from west to east."""

    def write(*numbers, name="map.tif"):
        row = np.repeat(numbers, 120 // len(numbers))
        return geotiff(name, np.tile(row, (120, 1)), -300, 300, 5, None)

    return write


def prepared(wind=None, **terrain):
    changes = {f"wind.{key}": value for key, value in (wind or {}).items()}
    return prepare(oroshi.load_case(CASE, {"terrain": {"shape": "flat", **terrain}} | changes))


def across_the_stripes(ready, values, count):
    x, _ = ready.problem.grid.column_positions()
    middles = -300 + 600 * (np.arange(count) + 0.5) / count
    return [values.flat[abs(x - middle).argmin()] for middle in middles]


@pytest.mark.parametrize(
    ("table", "classes", "z0"),
    [
        ("corine", (50, 995, 18, 49), (0.0002, 0.0002, 0.03, 0.03)),
        ("nlcd", (11, 42, 71, 24), (0.0002, 1.2, 0.03, 1.0)),
        ("landfire", (11, 118, 215, 303), (0.0002, 1.8, 0.15, 0.03)),
    ],
)
def test_the_roughness_of_classes(stripes, table, classes, z0):
    ready = prepared(roughness=stripes(*classes), land_cover=table)
    assert across_the_stripes(ready, ready.problem.roughness, 4) == pytest.approx(z0, rel=0.02)


@pytest.mark.parametrize(
    ("name", "numbers", "heights", "warning"),
    [
        ("LC23_EVH_240.tif", (11, 118, 225, 303), (0, 18, 2.5, 0), "LANDFIRE's codes"),
        ("US_140EVH.tif", (11, 110, 102), (0, 10, 2), "before 2016"),
        ("EVH_in_metres.tif", (0, 11, 22), (0, 11, 22), "looks like a map of classes"),
        ("Forest_height_2019.tif", (101, 23, 102, 103), (0, 23, 0, 0), None),
        ("ETH_GlobalCanopyHeight_Map.tif", (255, 31, 0), (0, 31, 0), None),
        ("map.tif", (200, 17, 0), (0, 17, 0), "a code for no trees"),
        ("map.tif", (2, 12, 25, 41), (2, 12, 25, 41), "looks like a map of classes"),
        ("map.tif", (0, 47.5, 88), (0, 47.5, 88), "not feet"),
    ],
)
def test_the_trees_in_a_map_of_heights(stripes, name, numbers, heights, warning):
    ready = prepared(forest={"height": stripes(*numbers, name=name)})
    assert across_the_stripes(ready, ready.setting.canopy.height, len(numbers)) == pytest.approx(heights)
    assert warning in " ".join(ready.warnings) if warning else not ready.warnings


def test_one_landfire_map_gives_both_roughness_and_trees(stripes):
    path = stripes(11, 118, 303)
    ready = prepared(roughness=path, land_cover="landfire", forest={"height": path})
    assert across_the_stripes(ready, ready.setting.canopy.height, 3) == pytest.approx([0, 18, 0])
    assert across_the_stripes(ready, ready.problem.roughness, 3) == pytest.approx([0.0002, 0.03, 0.03])


@pytest.mark.parametrize(
    ("name", "numbers"),
    [
        ("map.tif", (11, 42)),  # NLCD
        ("map.tif", (10, 30, 80)),  # WorldCover
        ("map.tif", (211, 312, 512)),  # CORINE
        ("U2018_CLC2018.tif", (18, 24)),
        ("map.tif", (11, 118)),  # LANDFIRE's height, or its cover
        ("LC23_EVC_240.tif", (11, 145, 355)),
        ("map.tif", (0, 70, 190, 230)),  # decimetres
        ("map.tif", (0, 1800)),  # centimetres
    ],
)
def test_other_numbers_are_not_taken_for_heights(stripes, name, numbers):
    with pytest.raises(oroshi.InputError, match="in metres"):
        prepared(forest={"height": stripes(*numbers, name=name)})


def test_classes_are_not_taken_for_lengths_or_for_another_makers(stripes):
    assert "as a map of classes does" in prepared(roughness=stripes(0, 1.5, 3)).warnings[0]
    assert "classes of worldcover" in prepared(roughness=stripes(10, 30, 50), land_cover="corine").warnings[0]
    path = stripes(18, 24)
    with pytest.raises(oroshi.InputError, match=r"map of classes that terrain\.roughness names"):
        prepared(roughness=path, land_cover="corine", forest={"height": path})
    with pytest.raises(oroshi.InputError, match="vegetation cover"):
        prepared(roughness=stripes(11, 145, name="LC23_EVC.tif"), land_cover="landfire")


def test_trees_on_a_surface_model_stand_on_the_ground_under_it(stripes):
    ready = prepared(shape=None, dem=stripes(300, 300, name="site_DSM.tif"), forest={"height": 21})
    assert ready.setting.column_ground == pytest.approx(300 - 14)


def test_a_wind_under_the_trees_at_the_inlet_is_warned_of(stripes):
    def is_warned(trees, **wind):
        return "below the treetops" in " ".join(prepared(wind, forest={"height": trees}).warnings)

    assert is_warned(20, height=10)
    assert not is_warned(20, height=20)
    assert is_warned(stripes(20, 0), height=10, direction=270)
    assert not is_warned(stripes(20, 0), height=10, direction=90)


@pytest.mark.parametrize(("wind", "is_warned"), [({}, False), ({"turbulence_intensity": 0.3}, True)])
def test_a_site_uses_the_winds_height_only_for_its_turbulence(wind, is_warned):
    mast = {"name": "M", "x": 0, "y": 0, "height": 60, "climate": "builtin:synthetic"}
    keys = {"terrain": {"shape": "flat", "forest": {"height": 20}}, "site": {"sectors": 4, "masts": [mast]}}
    site = prepare_site(oroshi.load_case(CASE | keys | {"wind": {"height": 10} | wind}))
    assert ("below the treetops" in " ".join(site.warnings)) == is_warned
