"""Getting the kernels ready before a solve: from the cache, or by compiling them on two cores."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from threading import Thread

import numpy as np
from numpy.typing import DTypeLike

from ...errors import OroshiError
from ...mesh.grid import Frame, Grid
from ...parallel.stop_signal import StopSignal
from ...parallel.workers import parallel_map
from ..boundaries.inlet import LogLaw
from ..closures import Closure, closure_named
from ..equations.stress import reynolds_stress
from ..kernels.cache import cache_folder
from ..problem import Problem
from ..relaxation import Relaxation
from ..simple import Simple
from ..solution import Controls
from .anderson import Anderson
from .coarse_grid import CoarseGrid
from .convergence import Reference
from .rounds import TwoGridRounds
from .solve import solve

RELAXATION = Relaxation(courant=1)


def load_kernels(like: Problem, controls: Controls) -> None:
    """Load the kernels of a problem's equations, by solving a tiny one like it."""
    tiny = replace(_tiny_problem(like.closure), scalars=like.scalars)
    if controls.threads > 1 and not are_compiled():
        elsewhere = Thread(target=_have_momentum_compiled, args=(controls.dtype,), daemon=True)
        elsewhere.start()
        _compile_the_rest(tiny, controls.dtype)
        elsewhere.join()
    solve(tiny, Controls(max_iterations=2 * TwoGridRounds.length + 1, two_grids_from=0, dtype=controls.dtype))


def are_compiled() -> bool:
    """Tell whether the cache holds the solver, in one precision at least."""
    return cache_folder(reynolds_stress).exists()


def _tiny_problem(closure: Closure) -> Problem:
    nodes = np.arange(5.0)
    grid = Grid(Frame(0, 0, 270), nodes, nodes, nodes, np.zeros((5, 5)), 4.0)
    return Problem(grid, np.full((4, 4), 0.02), LogLaw(1, 1, 0.01), closure)


def _have_momentum_compiled(dtype: DTypeLike) -> None:
    """Into the cache, by another process. If that fails, this one compiles it later."""
    with suppress(OSError, OroshiError):
        list(parallel_map(_compile_momentum, [dtype], 2, StopSignal()))


def _compile_momentum(dtype: DTypeLike, _: StopSignal) -> None:
    """Its kernels are the same for every closure."""
    tiny = _tiny_problem(closure_named("standard"))
    simple = Simple(tiny, dtype)
    simple.momentum.assemble(RELAXATION)
    simple.momentum.advance(RELAXATION)
    _use(reversed(_small_kernels(tiny, simple)))


def _compile_the_rest(tiny: Problem, dtype: DTypeLike) -> None:
    simple = Simple(tiny, dtype)
    simple.start_from_inflow()
    simple.turbulence.advance(RELAXATION)
    _use(_small_kernels(tiny, simple))


def _small_kernels(tiny: Problem, simple: Simple) -> list[Callable[[], object]]:
    """The two processes take these from opposite ends, and find in the cache what the other has done."""
    flow = simple.flow
    coarse_grid = CoarseGrid(tiny, simple)
    anderson = Anderson(flow)
    return [
        coarse_grid.take_the_flow,
        coarse_grid.return_the_change,
        *[anderson.combine] * 2,
        Reference(flow, area=None, depth=1).movement,
        partial(reynolds_stress, flow),
    ]


def _use(steps: Iterable[Callable[[], object]]) -> None:
    with np.errstate(all="ignore"):
        for step in steps:
            step()
