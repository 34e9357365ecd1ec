from dataclasses import replace

import numpy as np
import pytest
from oroshi.mesh.decomposition import GHOST
from oroshi.mesh.grid import midpoints
from oroshi.parallel.communicator import SERIAL
from oroshi.runs.prepare import prepare
from oroshi.solver.boundaries.sides import Boundaries, Kind
from oroshi.solver.flow import Flow
from oroshi.solver.solution import Controls
from oroshi.solver.steady.solve import solve

HELD_FLANKS = Boundaries(right=Kind.INLET, left=Kind.INLET)


@pytest.fixture(scope="module")
def flat(small_hill):
    keys = {"grid__spacing": 40, "grid__top": 60, "output__heights": [10], "turbulence": "standard"}
    return prepare(small_hill(terrain__shape={"kind": "flat"}, **keys)).problem


def solved_with(problem, boundaries):
    solution = solve(replace(problem, boundaries=boundaries), Controls())
    assert solution.converged
    assert abs(solution.mass_imbalance) < 1e-4
    return solution


def test_flanks_that_hold_the_inflow_keep_the_log_law(flat):
    u = solved_with(flat, HELD_FLANKS).state["u"]
    assert abs(u / flat.inflow.speed(midpoints(flat.grid.levels)) - 1).max() < 2e-3


def test_a_held_flank_draws_the_wind_beside_it_to_the_inflow(flat):
    rough = replace(flat, roughness=5 * flat.roughness)
    slipping = solved_with(rough, Boundaries()).state["k"][-1, :, 3]
    held = solved_with(rough, Boundaries(left=Kind.INLET)).state["k"][-1, :, 3]
    assert np.ptp(slipping) < 1e-3 * slipping.mean()
    assert slipping[-1] - held[-1] > 5 * abs(slipping[0] - held[0])


def test_a_slipping_top_passes_no_stress(flat):
    driven = solved_with(flat, Boundaries()).stresses["uw"][-1, :, -1]
    slipping = solved_with(flat, Boundaries(top=Kind.SLIP)).stresses["uw"][-1, :, -1]
    assert driven == pytest.approx(-(flat.inflow.friction_velocity**2), rel=0.02)
    assert abs(slipping).max() < 0.3 * abs(driven).min()


def test_a_kind_that_the_kernels_lack_is_refused():
    with pytest.raises(NotImplementedError, match="no wall for its top"):
        Boundaries(top=Kind.WALL)


def test_no_air_comes_back_in_through_the_outlet(flat):
    flow = Flow(flat, np.float32, SERIAL)
    last_plane = flow.block.interior(flow.u[0])[-1]
    last_plane[:3] = -2
    flow.refresh_velocity()
    at_the_outlet = flow.u[0][-GHOST, GHOST:-GHOST, GHOST:-GHOST].T
    assert at_the_outlet == pytest.approx(np.maximum(last_plane, 0))
