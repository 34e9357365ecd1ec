"""The march that resolves the eddies, against exact solutions and its own invariants."""

from types import SimpleNamespace

import numpy as np
import pytest
from oroshi.mesh.grid import Frame, Grid, midpoints
from oroshi.solver.boundaries.inlet import LogLaw
from oroshi.solver.closures import closure_named
from oroshi.solver.problem import Problem
from oroshi.solver.sources.wall_layer import WallLayer
from oroshi.solver.transient.fractional_step import FractionalStep
from oroshi.solver.transient.sampling_error import SamplingError, standard_error
from oroshi.solver.transient.vortices import q_criterion
from oroshi.validation import taylor_green

NODES = np.linspace(0, np.pi, 17)
CUBE = Grid(Frame(0, 0, 270), NODES, NODES, NODES, np.zeros((17, 17)), np.pi)
X, Y, Z = np.ix_(*[midpoints(NODES)] * 3)
INNER = np.s_[2:-2, 2:-2, 2:-2]


def in_a_cube(u, v, p=0.0):
    return taylor_green.in_a_closed_box(CUBE, 1.0, u, v, p)


def vortex():
    pressure = (np.cos(2 * X) + np.cos(2 * Y)) * (np.cos(2 * Z) + 2) / 16
    return in_a_cube(np.sin(X) * np.cos(Y) * np.cos(Z), -np.cos(X) * np.sin(Y) * np.cos(Z), pressure)


def velocity(march):
    return np.array([march.flow.state()[name] for name in "uvw"])


def test_the_taylor_green_vortex_is_second_order_on_a_warped_grid():
    coarse, fine = (taylor_green.warped_error(cells) for cells in (16, 32))
    assert fine < 0.003
    assert np.log2(coarse / fine) > 1.9


def test_a_long_step_loses_little_energy_and_makes_none():
    march = vortex()
    before = np.mean(velocity(march) ** 2)
    march.advance(1.0)
    assert march.steps < 8
    assert 0.97 < np.mean(velocity(march) ** 2) / before < 1


def test_the_steps_end_on_time():
    march = vortex()
    for _ in range(3):
        march.advance(0.37)
    assert march.time == pytest.approx(1.11, rel=1e-12)


@pytest.mark.parametrize(
    ("u", "v", "strain_rate", "q"),
    [
        (Z, 0.0, 1, 0),  # a plain shear
        (-Y, X, 0, 1),  # the core of a vortex
    ],
)
def test_the_viscosity_is_smagorinskys_and_spares_a_vortex(u, v, strain_rate, q):
    march = in_a_cube(u, v)
    march.subgrid.respond()
    viscosity = march.flow.block.interior(march.flow.viscosity)[INNER]
    assert viscosity == pytest.approx((0.1 * np.pi / 16) ** 2 * strain_rate, abs=1e-7)
    assert q_criterion(march.flow)[INNER] == pytest.approx(q, abs=1e-4)


def test_the_wall_layer_hands_momentum_up_and_makes_none():
    plan = np.arange(17) * 20.0
    grid = Grid(Frame(0, 0, 270), plan, plan, np.append(0, np.geomspace(2.5, 500, 30)), np.zeros((17, 17)), 500.0)
    problem = Problem(grid, np.full((16, 16), 0.1), LogLaw(10, 80, 0.1), closure_named("standard"))
    march = FractionalStep(problem, np.float32)
    march.start_from(march.flow.snapshot())
    march.subgrid.respond()
    block = march.flow.block
    force = block.vector()
    WallLayer(20.0, 0, march.flow).add_force(SimpleNamespace(residual=force))
    stress = np.cumsum(block.interior(force[0])[8, 8]) / 20**2 / (0.4 * 10 / np.log(800)) ** 2
    assert 0.4 < stress.max() < 1
    assert stress[-1] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("first_plane", [0, 4])
def test_detached_eddies_keep_the_log_law_in_cells_too_wide_for_any(first_plane):
    plan = np.arange(9) * 5000.0
    levels = np.append(0, np.geomspace(2, 500, 20))
    grid = Grid(Frame(0, 0, 270), plan, plan, levels, np.zeros((9, 9)), 500.0)
    problem = Problem(grid, np.full((8, 8), 0.1), LogLaw(10, 80, 0.1), closure_named("standard"))
    march = FractionalStep(problem, np.float32, first_plane=first_plane)
    start = march.flow.snapshot()
    march.start_from(start)
    march.advance(5000.0)
    march.subgrid.estimate_turbulence()
    end = march.flow.state()
    assert end["u"] == pytest.approx(start["u"], rel=0.01)
    assert end["k"][..., :-2] == pytest.approx(start["k"][..., :-2], rel=0.05)


@pytest.mark.parametrize("samples", [800, 803])
def test_the_sampling_error_is_the_scatter_of_many_records_means(samples):
    """Each cell holds its own record of a first-order autoregression."""
    random = np.random.default_rng(samples)
    sums = {name: np.zeros(2000) for name in ("u", "v", "w", "uu_resolved", "vv_resolved", "ww_resolved")}
    means = SimpleNamespace(sums=sums, count=0)
    errors = SamplingError(means, samples)
    series = [random.standard_normal(2000)]
    for _ in range(samples):
        series.append(0.6 * series[-1] + 0.8 * random.standard_normal(2000))
        sums["u"] += series[-1]
        sums["uu_resolved"] += series[-1] ** 2
        means.count += 1
        errors.follow()
    record = np.array(series[1:])

    def rms(values):
        return np.sqrt(np.mean(values**2))

    assert rms(errors.of_velocity()) == pytest.approx(record.mean(axis=0).std(), rel=0.06)
    assert rms(standard_error(record)) == pytest.approx(record.mean(axis=0).std(), rel=0.06)
    assert rms(errors.of_resolved_tke()) == pytest.approx(record.var(axis=0).std() / 2, rel=0.08)
