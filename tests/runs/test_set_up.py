"""The defaults must suit the place, and the answer must not depend on how a case is set up. The maps are synthetic."""

import numpy as np
import oroshi
import pytest
from oroshi.runs import resources
from oroshi.runs.prepare import prepare
from oroshi.validation.harness import case

CENTRE = 500_000, 4_800_000
WIND = {"direction": 270, "speed": 8, "height": 100}


@pytest.fixture
def mapped(geotiff):
    """Writes a map 30 km wide from a function of the metres east and north of its centre."""
    east, north = np.meshgrid(np.arange(-14_950, 15_000, 100), np.arange(14_950, -15_000, -100))

    def write(name, function):
        return geotiff(name, function(east, north) + 0 * east, CENTRE[0] - 15_000, CENTRE[1] + 15_000, 100)

    return write


@pytest.fixture
def plain(mapped):
    return {
        "terrain": {"dem": mapped("plain.tif", lambda *_: 100)},
        "area": {"centre": CENTRE, "size": 1200},
        "grid": {"spacing": 100},
        "wind": WIND,
    }


def test_terrain_with_a_place_has_real_air(plain):
    air = prepare(case(plain)).case.atmosphere
    assert (air.coriolis, air.buoyancy_frequency) == (True, 0.01)
    assert air.latitude == pytest.approx(43.35, abs=0.01)
    assert 500 < air.inversion_height < 900


def test_the_mixed_layer_deepens_as_the_ground_warms(plain):
    airs = [prepare(case(plain, atmosphere={"obukhov_length": length})) for length in (200, 1000, 1e5, -1e5, -200)]
    heights = [each.case.atmosphere.inversion_height for each in airs]
    assert heights == sorted(heights)
    assert heights[0] == 0
    assert heights[2] == pytest.approx(heights[3], abs=10)
    given = prepare(case(plain, atmosphere={"inversion_height": 800})).problem.inflow.air
    assert given.frequency_squared(np.array([0, 700, 900, 2000])) == pytest.approx([0, 0.5e-4, 1e-4])


@pytest.mark.parametrize(
    "keys",
    [
        {"atmosphere": "none"},
        {"wind__exponent": 0.2},
        {"wind__turbulence_intensity": 0.1},
        {"grid__section": True},
        {"terrain__crs": "local"},
    ],
    ids=str,
)
def test_these_have_a_log_law_and_are_stored_so(plain, keys):
    ready = prepare(case(plain, **keys))
    assert not ready.problem.inflow.veers
    assert not ready.problem.scalars
    assert prepare(oroshi.load_case(ready.case.model_dump(mode="json"))).case.atmosphere is None


def test_towards_the_equator_the_veer_fades_and_the_layer_stays_shallow(plain):
    layers = [prepare(case(plain, atmosphere={"latitude": latitude})).problem.inflow for latitude in (20, 7, 0, -7)]
    veers = [-np.angle(layer.geostrophic_wind, deg=True) for layer in layers]
    assert veers[0] > veers[1] > 1
    assert veers[2:] == pytest.approx([0, -veers[1]], abs=0.01)
    assert max(layer.depth for layer in layers) < 1500


def test_the_default_spacing_follows_the_slopes(mapped, plain, monkeypatch):
    def spacing(height, size=8000):
        dem = mapped(f"{height}.tif", lambda east, north: 100 + height * np.exp(-(east**2 + north**2) / 1000**2))
        return prepare(case(plain, terrain__dem=dem, area__size=size, grid={}, atmosphere="none")).setting.spacing

    assert (spacing(200), spacing(500)) == (100, 50)
    monkeypatch.setattr(resources, "usable_memory", lambda _: 500_000_000)
    with pytest.raises(
        oroshi.InputError, match=r"spacing of 50 m.*an area at most \d+% as wide.*a spacing of at least \d+ m"
    ):
        spacing(500, size=25_000)


@pytest.mark.slow
@pytest.mark.parametrize("air", ["none", "neutral"])
def test_a_belt_of_forest_upwind_is_felt_whatever_the_areas_size(mapped, plain, air):
    belt = mapped("z0.tif", lambda east, _: np.where(abs(east + 6000) < 2000, 1.5, 0.03))
    keys = {"terrain__roughness": belt, "atmosphere": air, "wind__height": 10, "grid__vertical_growth": 1.3}
    results = [oroshi.run(case(plain, area__size=size, **keys), threads=1) for size in (600, 1200, 2400)]
    speeds = [result.sample(*CENTRE, 80)["cup_speed"][0] for result in results]
    assert np.ptp(speeds) < 0.015 * np.mean(speeds)
    # The weight falls evenly to nothing at 10 km, so the belt has 32 % of it.
    assert [result.setting.inflow.roughness for result in results] == pytest.approx([0.03 * 50**0.32] * 3, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(("edge", "gap"), [(-20_000, 0.01), (-3000, 0.03)], ids=["all woods", "behind an edge"])
def test_a_forest_is_the_same_as_a_surface_with_land_cover_and_as_a_canopy(mapped, plain, edge, gap, tmp_path):
    """WorldCover's woods are 15 m high, and a surface model lies two thirds of the way up them.

    The wind blows into a canopy's edge, and loses more there than it does to a step in the surface.
    """
    cover = mapped("cover.tif", lambda east, _: np.where(east > edge, 10, 30))
    surface = mapped("site_dsm.tif", lambda east, _: np.where(east > edge, 110, 100))
    keys = {"terrain__roughness": cover, "terrain__land_cover": "worldcover", "area__size": 600}
    trees = {"terrain__forest": {"height": 15}}
    ways = trees, {"terrain__dem": surface}, {}, {"terrain__dem": surface} | trees
    winds = []
    for number, way in enumerate(ways):
        oroshi.run(case(plain, **keys, **way), tmp_path / str(number), threads=1)
        result = oroshi.open_result(tmp_path / str(number))
        assert result.setting.ground_at(*map(np.array, CENTRE)) == pytest.approx(100)
        assert result.sample(*CENTRE, 5)["speed"][0] > 0
        winds.append(result.sample(*CENTRE, [60, 80, 100, 120, 150])["cup_speed"].to_numpy())
    assert np.array(winds) == pytest.approx(np.tile(winds[0], (len(ways), 1)), rel=gap)


@pytest.mark.slow
def test_a_ridges_wind_does_not_depend_on_the_first_cell():
    ridge = {
        "terrain": {"shape": {"kind": "cosine_ridge", "height": 200, "radius": 600}, "roughness": 0.3},
        "area": {"centre": [0, 0], "size": [3000, 100]},
        "grid": {"spacing": 50, "section": True},
        "wind": WIND,
    }
    thin, thick = (oroshi.run(case(ridge, grid__first_cell=cell)).sample([-200, 0, 100], 0, 100) for cell in (1, 4))
    assert thick["speed"].to_numpy() == pytest.approx(thin["speed"].to_numpy(), rel=0.01)
