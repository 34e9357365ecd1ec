import numpy as np
import pytest
from oroshi.mesh.coarsening import Axes, coarser_grids
from oroshi.mesh.decomposition import Cuts
from oroshi.mesh.grid import Frame, Grid
from oroshi.runs.prepare import prepare
from oroshi.terrain.area import Area


def test_along_runs_downwind_and_across_to_its_left():
    assert np.ravel(Frame(10, 20, 270).to_map([1, 0], [0, 1])) == pytest.approx([11, 10, 20, 21])
    assert np.ravel(Frame(0, 0, 0).to_map([1, 0], [0, 1])) == pytest.approx([0, 1, -1, 0])


@pytest.mark.parametrize("seed", range(12))
def test_any_grid_covers_its_area_evenly_and_grows_gently(small_hill, seed):
    random = np.random.default_rng(seed)
    height = 10 ** random.uniform(-1.5, 3.3)
    radius = height * random.uniform(1.5, 6)
    size = height * random.uniform(5, 30, 2)
    spacing = size.max() / random.uniform(10, 60)
    first = spacing / random.uniform(5, 40)
    ready = prepare(
        small_hill(
            terrain={"shape": {"kind": "cosine_hill", "height": height, "radius": radius}, "roughness": first / 1000},
            area={"size": size.tolist()},
            grid={"spacing": spacing, "first_cell": first},
            wind__direction=random.uniform(0, 360),
            probes=[],
        )
    )
    grid = ready.problem.grid
    for nodes, corners in zip(
        (grid.along, grid.across), grid.frame.from_map(*ready.setting.area.points(2)), strict=True
    ):
        touching = (nodes[1:] > corners.min() + 1e-6) & (nodes[:-1] < corners.max() - 1e-6)
        assert np.diff(nodes)[touching] == pytest.approx(spacing)
        assert nodes[-1] - corners.max() > 5 * height
    z = grid.elevations(grid.ground, grid.levels)
    assert (np.diff(z) > 0).all()
    assert z[..., -1] == pytest.approx(grid.top)
    assert grid.top > 6 * height
    assert ready.quality.largest_horizontal_growth < 1.21
    assert ready.quality.largest_vertical_growth < 1.31
    assert 0.85 * first < ready.quality.thinnest_first_cell <= ready.quality.thickest_first_cell < 1.001 * first


def test_quality_gives_the_hills_steepest_slope(small_hill):
    exact = np.degrees(np.arctan(np.pi * 40 / 200))
    assert prepare(small_hill(grid__spacing=4)).quality.steepest_slope == pytest.approx(exact, abs=0.2)


@pytest.mark.parametrize(
    ("spacing", "slope", "warns"), [(60, 20, True), (50, 20, False), (60, 12, False), (800, 20, True)]
)
def test_coarse_grids_on_steep_ground_are_warned_of(small_hill, spacing, slope, warns):
    shape = {"kind": "cliff", "height": 50, "slope": slope}
    warnings = prepare(small_hill(terrain__shape=shape, area__size=3000, grid__spacing=spacing)).warnings
    assert any("separation will be missed" in warning for warning in warnings) == warns


def test_coarsening_ends_in_one_column_and_spares_wide_cells(small_hill):
    grid = prepare(small_hill()).problem.grid
    plans = [kept for kept, _ in coarser_grids(Axes(grid.along, grid.across, grid.levels), Cuts.none(*grid.shape[:2]))]
    assert plans[0][0][:3].tolist() == [0, 1, 2]
    assert all(set(np.diff(keep)) <= {1, 2} for plan in plans for keep in plan[:2])
    assert [len(keep) for keep in plans[-1][:2]] == [2, 2]


def test_the_columns_about_an_area_reach_past_its_rim_where_edges_are_refined():
    along = np.r_[-1000:0:50, 0:50:5, 50:1001:50].astype(float)
    across = np.arange(-1000, 1001, 50.0)
    grid = Grid(Frame(0, 0, 270), along, across, np.arange(3.0), np.zeros((len(along), len(across))), 2.0)
    area = Area(0, 0, 600, 600)
    assert grid.columns_about(area)[grid.columns_in(area.grown(100))].all()
