"""The linear solver's parts, on seeded uneven grids, against NumPy and SciPy."""

import numpy as np
import pytest
from oroshi.mesh.coarsening import Axes, coarser_grids
from oroshi.mesh.decomposition import Cuts
from oroshi.runs.prepare import prepare
from oroshi.solver.kernels.block import Block
from oroshi.solver.linear.multigrid import Level, Multigrid
from oroshi.solver.relaxation import Relaxation
from oroshi.solver.simple import Simple
from scipy.sparse import diags
from scipy.sparse.linalg import spsolve


def multigrid(seed):
    random = np.random.default_rng(seed)
    shape = random.integers([5, 1, 4], [30, 30, 12])
    sizes = random.uniform(1, 4, shape[0]), random.uniform(1, 4, shape[1]), 0.05 * 1.6 ** np.arange(shape[2])
    nodes = Axes(*(np.append(0, np.cumsum(size)) for size in sizes))
    block = Block(Cuts.none(*shape[:2]).part(0), int(shape[2]), np.float64)
    return Multigrid(block, block.vector(), nodes), nodes, random


def outflow(level):
    inner = level.block.interior
    return sum(inner(np.roll(flux, -1, axis) - flux) for flux, axis in zip(level.flux, (0, 2, 1), strict=True))


@pytest.mark.parametrize("seed", range(6))
def test_a_coarse_cell_holds_the_sources_and_the_outflow_of_its_fine_cells(seed):
    grids, nodes, random = multigrid(seed)
    fine, coarse = grids.levels[:2]
    kept, _ = next(coarser_grids(nodes, grids.finest.block.part.cuts))
    for field in (*fine.flux, fine.own):
        field[:] = random.normal(size=field.shape)
    grids.renew(True)
    grids.transfers[0].add_up((fine.own,), (coarse.own,))

    def merged(values):
        for axis, keep in enumerate(kept):
            values = np.add.reduceat(values, keep[:-1], axis)
        return values

    real = np.s_[:, : len(kept.across) - 1]
    assert coarse.block.interior(coarse.own)[real] == pytest.approx(merged(fine.block.interior(fine.own)))
    assert outflow(coarse)[real] == pytest.approx(merged(outflow(fine)))


@pytest.mark.parametrize("seed", range(6))
def test_one_pass_is_exact_for_a_wind_that_only_blows_along_and_diffuses_up(seed):
    grids, _, random = multigrid(seed)
    level = grids.finest
    inner = grids.finest.block.interior
    for field in level.own, level.flux[0], level.conductance[2], *level.rhs:
        inner(field)[:] = random.uniform(0.1, 2, inner(field).shape)
    grids.renew(True)

    own = inner(level.own)
    wind = inner(level.flux[0])
    down = inner(level.conductance[2]).copy()
    diagonal = own + wind + down + inner(np.roll(level.conductance[2], -1, axis=1))
    down[..., 0] = 0  # the ground holds zero
    plane = own[0].size
    vertical = -down.ravel()[1:]
    matrix = diags([diagonal.ravel(), vertical, vertical, -wind.ravel()[plane:]], [0, -1, 1, -plane], format="csc")
    for source, solution in zip(level.rhs, grids.solve_transport(grids.hierarchy(3)), strict=True):
        assert inner(solution).ravel() == pytest.approx(spsolve(matrix, inner(source).ravel()))


@pytest.mark.parametrize("spacing", [8, 2])
def test_the_pressure_converges_as_fast_on_a_finer_grid(small_hill, spacing):
    problem = prepare(small_hill(grid__spacing=spacing, grid__vertical_growth=1.5)).problem
    simple = Simple(problem, np.float32)
    simple.start_from_inflow()
    for _ in range(3):
        simple.iterate(Relaxation(courant=10))
    simple.pressure.interpolate_fluxes()
    simple.flow.flux[0][2:-2] *= 1 + 0.01 * np.sin(np.linspace(0, 3, problem.grid.shape[0]))[:, None, None]
    before = simple.pressure.project(3)
    assert simple.pressure.project(1) < 0.1 * before


@pytest.mark.parametrize("seed", range(4))
def test_one_sweep_carries_a_change_across_the_grid_whichever_way_each_face_flows(seed):
    """With convection across the grid alone, and rows that are within its reach, the sweep is exact."""
    random = np.random.default_rng(seed)
    shape = 3, 16, 4
    block = Block(Cuts.none(*shape[:2]).part(0), shape[2], np.float64)
    level = Level(block, block.vector())
    own, rhs, flux = random.uniform(0.1, 0.3, shape), random.normal(size=shape), random.uniform(1, 2, shape)
    flux *= np.sign(np.sin(np.arange(16)[:, None] / 3 + random.uniform(0, 6, (3, 1, 4))))
    flux[:, 0] = 0
    for field, values in (level.own, own), (level.rhs[0], rhs), (level.flux[1], flux):
        block.interior(field)[:] = values
    level.smoothers[1].sweep(level.transport, level.rhs[:1], level.solution[:1], crossflow=level.flux[1])
    for i, k in np.ndindex(3, 4):
        from_right = np.maximum(flux[i, :, k], 0)
        from_left = np.maximum(-np.roll(flux[i, :, k], -1), 0)
        matrix = diags([-from_right[1:], own[i, :, k] + from_right + from_left, -from_left[:-1]], [-1, 0, 1])
        assert block.interior(level.solution[0])[i, :, k] == pytest.approx(spsolve(matrix.tocsc(), rhs[i, :, k]))
