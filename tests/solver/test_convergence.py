"""The estimate of the error that is left, on made-up histories whose error is known."""

import numpy as np
import pytest
from oroshi.mesh.decomposition import GHOST
from oroshi.parallel.communicator import SERIAL
from oroshi.runs.prepare import prepare
from oroshi.solver.flow import Flow
from oroshi.solver.kernels.bfloat16 import packed, unpacked
from oroshi.solver.kernels.jit import cellwise
from oroshi.solver.steady.convergence import ConvergenceTest
from oroshi.terrain.area import Area
from oroshi.validation.stopping import errors_left

TOLERANCE = 1e-3


@pytest.fixture(scope="module")
def flow(small_hill):
    return Flow(prepare(small_hill(grid__spacing=40)).problem, np.float32, SERIAL)


def stop_of(flow, error, area=None, residual=lambda _: 0):
    """The iteration at which the test is met, if one cell has that error."""
    test = ConvergenceTest(flow, area, depth=50, iteration=0)
    for iteration in range(3, 2000, 3):
        flow.u[1][GHOST + 3, GHOST + 2, GHOST + 4] = flow.speed * error(iteration)
        test.watch()
        test.update(iteration, residual(iteration))
        if test.error < TOLERANCE:
            return iteration
    return None


@pytest.mark.parametrize("time", [3, 10, 40, 150])
def test_a_decay_at_any_rate_is_stopped_soon_after_it_is_within_the_tolerance(flow, time):
    stop = stop_of(flow, lambda iteration: np.exp(-iteration / time))
    needed = -time * np.log(TOLERANCE)
    assert needed < stop < 1.35 * needed + 6


def test_a_creep_beneath_a_quick_decay_is_not_taken_for_the_answer(flow):
    assert stop_of(flow, lambda iteration: np.exp(-iteration / 20) + 1e-4 * (2000 - iteration)) is None


@pytest.mark.parametrize(("least_residual", "passes"), [(1e-5, False), (1e-7, True)])
def test_a_pause_in_which_the_residual_stands_still_is_no_answer_unless_that_is_round_off(flow, least_residual, passes):
    stop = stop_of(
        flow,
        lambda iteration: np.exp(-iteration / 5) - 3e-5 * iteration,
        residual=lambda iteration: 1e-3 * np.exp(-iteration / 5) + least_residual,
    )
    assert (stop is not None) == passes


@pytest.mark.parametrize(("amplitude", "passes"), [(0.05 * TOLERANCE, True), (TOLERANCE, False)])
def test_a_flutter_passes_only_if_it_is_well_within_the_tolerance(flow, amplitude, passes):
    stop = stop_of(flow, lambda iteration: np.exp(-iteration / 10) + amplitude * (-1) ** iteration)
    assert (stop is not None) == passes


@pytest.mark.parametrize(("cells_away", "passes"), [(0, False), (1, False), (6, True)])
def test_only_what_lies_in_the_area_or_beside_it_is_watched(flow, cells_away, passes):
    x, y = (each[3, 4] for each in flow.grid.column_positions())
    area = Area(x + 10 + 40 * cells_away, y, 20, 20)
    assert (stop_of(flow, lambda iteration: 1e-3 * iteration, area) is not None) == passes


@cellwise
def _through_a_half(c, values):
    values[c] = unpacked(packed(values[c]))


def test_a_half_keeps_the_range_and_eight_bits(flow):
    random = np.random.default_rng(0)
    values = flow.block.field(random.normal(size=flow.block.padded) * 10 ** random.uniform(-30, 30, flow.block.padded))
    exact = values.copy()
    _through_a_half(flow.block.whole, values)
    assert 2**-9 < abs(values / exact - 1).max() <= 2**-8


@pytest.mark.slow
def test_the_error_left_behind_a_steep_hill_is_under_each_tolerance(small_hill):
    (site, _), (run, _) = errors_left(small_hill(grid__spacing=12, wind__direction=250), None)
    assert 0 < run < 1
    assert 0 < site < 1
