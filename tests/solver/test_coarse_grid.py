"""The coarse grid must hasten the iteration, and leave no trace in the answer."""

from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import oroshi
import pytest
from oroshi.mesh.coarsening import Axes, halved
from oroshi.mesh.decomposition import split
from oroshi.runs.prepare import prepare
from oroshi.solver.kernels.block import Block
from oroshi.solver.linear.interpolation import Interpolation
from oroshi.solver.linear.transfer import Transfer
from oroshi.solver.simple import Simple
from oroshi.solver.solution import Controls
from oroshi.solver.steady import coarse_grid, step_control
from oroshi.solver.steady.coarse_grid import CoarseGrid
from oroshi.solver.steady.solve import solve
from oroshi.turbines.actuator_disk import ActuatorDisks
from oroshi.turbines.rotor import Rotor
from oroshi.validation import steep
from oroshi.validation.harness import Harness

ONE_GRID = Controls(tolerance=1e-4, depth=np.inf, two_grids_from=10**9)
TWO_GRIDS = Controls(tolerance=1e-4, depth=np.inf, two_grids_from=0)
SPEEDS = np.linspace(0, 20, 21)
ROTOR = Rotor(-150, 0, 50, diameter=60, cell=20, speeds=SPEEDS, thrusts=1500 * SPEEDS**2)


def gap(one, other):
    """Over the inflow speed."""
    return np.linalg.norm([one.state[name] - other.state[name] for name in "uvw"], axis=0).max() / 8


@pytest.fixture(params=["bare", "forest", "air", "disk", "section", "nest"])
def problem(request, small_hill):
    if request.param == "nest":
        keys = {"terrain": small_hill().terrain.model_dump(exclude_unset=True), "area": {"size": 200, "centre": [0, 0]}}
        keys |= {"wind": {"parent": request.getfixturevalue("solved")[1]}, "grid": {"spacing": 15}}
        return prepare(oroshi.load_case(keys)).problem
    changes = {
        "forest": {"terrain__forest": {"height": 12}},
        "air": {"atmosphere": {"latitude": 50, "stability": "stable", "buoyancy_frequency": 0}},
        "section": {"terrain__shape__kind": "cosine_ridge", "grid__section": True, "probes": []},
    }
    problem = prepare(small_hill(**changes.get(request.param, {}))).problem
    return replace(problem, sources=(partial(ActuatorDisks, [ROTOR]),)) if request.param == "disk" else problem


def test_two_grids_give_the_answer_of_one_sooner(problem):
    one = solve(problem, ONE_GRID)
    two = solve(problem, TWO_GRIDS)
    assert (two.converged, two.notes) == (True, [])
    assert gap(one, two) < 3e-4
    assert len(two.history) < len(one.history)


@pytest.mark.slow
def test_a_fine_grid_is_coarsened_twice_and_keeps_its_answer(small_hill, monkeypatch):
    problem = prepare(small_hill(grid={"spacing": 2, "first_cell": 1}, area__size=[240, 60], probes=[])).problem
    assert CoarseGrid(problem, Simple(problem, np.float32)).coarser
    three = solve(problem, TWO_GRIDS)
    monkeypatch.setattr(coarse_grid, "USUAL_FINENESS", np.inf)
    two = solve(problem, TWO_GRIDS)
    assert (three.converged, three.notes) == (True, [])
    assert gap(two, three) < 3e-4


@pytest.mark.slow
def test_a_veered_wind_crosses_long_thin_cells_without_trouble(small_hill):
    """Above the boundary layer nothing damps QUICK there."""
    case = small_hill(atmosphere={"latitude": 50}, area__size=[400, 1200], grid__surroundings=10_000)
    solution = solve(prepare(case).problem, Controls(depth=np.inf))
    assert (solution.converged, solution.notes) == (True, [])
    assert len(solution.history) < 120


def test_two_grids_give_the_answer_of_one_in_stratified_air(small_hill):
    problem = prepare(small_hill(atmosphere={"latitude": 50, "stability": "stable"})).problem
    two = solve(problem, TWO_GRIDS)
    assert (two.converged, two.notes) == (True, [])
    assert gap(solve(problem, ONE_GRID), two) < 3e-4


@pytest.mark.parametrize("trouble", ["blows up", "stalls"])
def test_a_coarse_grid_that_does_not_help_is_left(small_hill, monkeypatch, trouble):
    problem = prepare(small_hill()).problem
    if trouble == "stalls":
        monkeypatch.setattr(step_control, "TWO_GRID_PATIENCE", 0)
    else:
        take = CoarseGrid.take_the_flow
        monkeypatch.setattr(CoarseGrid, "take_the_flow", lambda self: (take(self), self.coarse.flow.p.fill(np.nan)))
    solution = solve(problem, TWO_GRIDS)
    assert solution.converged
    assert ["went on without it" in note for note in solution.notes] == [True]
    assert gap(solution, solve(problem, ONE_GRID)) < 3e-4


@pytest.mark.slow
def test_the_coarse_grid_is_kept_through_a_hard_start_on_very_steep_ground(data, tmp_path):
    """Its first correction blows up. So does the flow, if a sweep's hand-on overshoots on the faces of 63 degrees."""
    _, case = next(islice(steep.random_windows(Harness(data, tmp_path, tmp_path)), 121, None))
    solution = solve(prepare(case).problem, Controls(max_iterations=45))
    assert not solution.notes
    assert solution.history[-1].momentum < 5e-4


@pytest.mark.parametrize("seed", range(5))
def test_a_linear_change_is_interpolated_exactly(seed):
    random = np.random.default_rng(seed)
    shape = 2 * random.integers(3, 12, 3)
    nodes = Axes(*(np.arange(count + 1.0) for count in shape))
    cuts = split(*shape[:2], 1)
    kept, coarse_cuts = halved(nodes, cuts)
    fine = Block(cuts.part(0), shape[2], np.float32)
    coarse = Block(coarse_cuts.part(0), kept.shape[2], np.float32)
    slopes = random.normal(size=3)

    def plane(cells, spacing):
        return np.tensordot(slopes, spacing * (np.indices(cells) + 0.5), axes=1)

    change = coarse.field()
    coarse.interior(change)[:] = plane(kept.shape, 2)
    field = fine.field(1.0)
    Interpolation(Transfer(fine, coarse, nodes, kept)).add(change, field, is_relative=False)
    inner = np.s_[1:-1, 1:-1, 1:-1]
    assert fine.interior(field)[inner] == pytest.approx(1 + plane(shape, 1)[inner], abs=1e-4)
