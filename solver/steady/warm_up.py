"""Getting the kernels ready before a solve: from the cache, or by compiling them on two cores.

Run as a program, this is the second core's process.
"""

import atexit
import gc
import os
import subprocess
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ...mesh.grid import Frame, Grid
from ..air import Air
from ..boundaries.inlet import LogLaw, SourceMaker
from ..boundaries.sides import Boundaries
from ..closures import Closure, closure_named
from ..equations.k_epsilon import KEpsilon
from ..equations.momentum import Momentum
from ..equations.scalar import ScalarTransport
from ..equations.stress import reynolds_stress
from ..equations.temperature import Temperature
from ..kernels.cache import cache_folder
from ..problem import Problem
from ..relaxation import Relaxation
from ..simple import Simple
from ..solution import Controls
from ..sources.buoyancy import Buoyancy, Sponge
from ..sources.coriolis import Coriolis
from .anderson import Anderson
from .coarse_grid import CoarseGrid
from .convergence import Reference
from .rounds import TwoGridRounds
from .solve import solve

RELAXATION = Relaxation(courant=1)


class _VeeringWind(LogLaw):
    """It stands for real air, whose kernels it needs."""

    @property
    def veers(self) -> bool:
        return True

    @property
    def sources(self) -> tuple[SourceMaker, ...]:
        return partial(Coriolis, 0j, 0j), partial(Buoyancy, Air(), Sponge(level=2, along=2))


def load_kernels(like: Problem, controls: Controls) -> None:
    """Load the kernels of a problem's equations, by solving a tiny one like it."""
    precision = np.dtype(controls.dtype).name
    is_real_air = has_real_air(like)
    tiny = replace(_tiny_problem(like.closure, is_real_air), scalars=like.scalars)
    if controls.threads > 1 and (helper := compile_ahead(precision, is_real_air)) and helper.poll() is None:
        _take(_steps(tiny, precision))
        helper.wait()
    solve(tiny, Controls(max_iterations=2 * TwoGridRounds.length + 1, two_grids_from=0, dtype=controls.dtype))


@cache
def compile_ahead(precision: str, is_real_air: bool) -> "subprocess.Popen[bytes] | None":
    """Have another process fill the cache, unless it is full. What that fails to compile, this one will."""
    if are_compiled(is_real_air):
        return None
    command = [sys.executable, "-P", "-m", __name__, precision, "real" if is_real_air else "plain"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with suppress(OSError):
        nowhere = subprocess.DEVNULL  # on Windows, loading OpenBLAS can hang on an input that another process reads
        helper = subprocess.Popen(command, env=environment, stdin=nowhere, stdout=nowhere, stderr=nowhere)
        atexit.register(helper.kill)
        return helper
    return None


def has_real_air(problem: Problem) -> bool:
    return problem.inflow.veers and any(scalar.name == Temperature.name for scalar in problem.scalars)


def are_compiled(is_real_air: bool) -> bool:
    """Tell whether the cache holds the solver, in one precision at least."""
    return cache_folder(Anderson.combine).exists() and (not is_real_air or cache_folder(Buoyancy.add_force).exists())


def _tiny_problem(closure: Closure, is_real_air: bool) -> Problem:
    nodes = np.arange(5.0)
    grid = Grid(Frame(0, 0, 270), nodes, nodes, nodes, np.zeros((5, 5)), 4.0)
    inflow = (_VeeringWind if is_real_air else LogLaw)(1, 1, 0.01)
    boundaries = Boundaries.for_inflow(veers=is_real_air)
    return Problem(grid, np.full((4, 4), 0.02), inflow, closure, boundaries, scalars=(Temperature(),) * is_real_air)


def _steps(tiny: Problem, precision: str) -> list[Callable[[], object]]:
    """The two processes take these from opposite ends, and find in the cache what the other has done.

    The first are those that a boundary layer's column needs, since that is solved before all else.
    """
    simple = Simple(tiny, precision)
    flow = simple.flow
    coarse_grid = CoarseGrid(tiny, simple)
    anderson = Anderson(flow)
    transports: list[Momentum | KEpsilon | ScalarTransport] = [simple.momentum, simple.turbulence, *simple.scalars]
    return [
        partial(simple.momentum.assemble, RELAXATION),
        partial(flow.closure.respond, flow, 1.0),
        partial(simple.turbulence.assemble, RELAXATION.courant),
        partial(reynolds_stress, flow),
        *[anderson.combine] * 2,
        Reference(flow, area=None, depth=1).movement,
        coarse_grid.take_the_flow,
        coarse_grid.return_the_change,
        *(partial(transport.assemble, RELAXATION) for transport in simple.scalars),
        *(partial(simple.multigrid.solve_transport, each.hierarchy) for each in transports),
        simple.start_from_inflow,
    ]


def _take(steps: Iterable[Callable[[], object]]) -> None:
    with np.errstate(all="ignore"):
        for step in steps:
            step()


if __name__ == "__main__":
    gc.disable()
    _, precision, air = sys.argv
    _take(reversed(_steps(_tiny_problem(closure_named("standard"), air == "real"), precision)))
