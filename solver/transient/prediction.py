"""The velocity at the end of a step, with the pressure as it stands.

With R the residual of the momentum equations, D the vertical diffusion and C the central convection,

    (V/dt - D) change = R,    u += change + dt/2 C (change + dt/3 C change)

The fluxes in C are fixed through the step, so the last line is third-order Runge-Kutta, for the price of one residual.
A steady flow has no change, however long the step.

A thin cell on a cliff may be crossed upwards many times in a step. What of its vertical flux is too much for C is
moved into D, upwind, where it is implicit (compare Shchepetkin 2015). R keeps all of it.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ...mesh.coarsening import Axes
from ...mesh.metrics import Metrics, X, Y, Z
from ..boundaries.sides import Kind
from ..equations.momentum import Momentum
from ..flow import Flow
from ..kernels.jit import boxwise, cellwise, inline, stage
from ..kernels.scratch import PerThread
from ..kernels.stencils import Cell, Index, Matrix, Vector, ahead, behind, exchange, least, plane, positive, volume
from ..kernels.threads import Box, in_slabs
from ..linear.multigrid import Multigrid
from ..linear.smoother import Elimination
from ..relaxation import Relaxation
from ..sources.source import Source

IN_TRUE_TIME = Relaxation(courant=np.inf, share=1.0)
STABLE_COURANT = 1.6  # summed over the three directions; Runge-Kutta's limit is sqrt(3)
MOST_EXPLICIT = 0.6  # of a cell's inertia, that its horizontal links may add up to; the rest is held back


class Prediction:
    def __init__(self, flow: Flow, nodes: Axes, sources: Sequence[Source]) -> None:
        block = flow.block
        self.flow = flow
        multigrid = Multigrid(block, flow.flux, nodes, coarsens=False)
        self.momentum = Momentum(flow, multigrid, sources)
        self.level = multigrid.finest
        self.explicit = block.field()  # the share of each cell's vertical fluxes that is in C
        self.columns = PerThread(
            lambda: Elimination(block.scratch_planes(1), block.scratch_planes(1, 1.0), block.scratch_vector(1))
        )

    def advance(self, seconds: float) -> None:
        flow = self.flow
        block = flow.block
        m = flow.geometry.velocity
        free = flow.boundaries.sides(Kind.OUTLET)  # the other sides hold the velocity, or pass nothing
        level = self.level
        step = block.real(seconds)
        change = level.solution
        midway = level.rhs  # the residuals are spent by then

        def solve_columns(slab: Box) -> None:
            _solve_columns(slab, m, step, level.transport, level.rhs, self.columns.mine, self.explicit, change)

        self.momentum.find_residuals(IN_TRUE_TIME)
        in_slabs(solve_columns, block.cells)
        block.refresh(*change, free=free)
        _second_stage(block.cells, m, flow.flux, self.explicit, step, change, midway)
        block.refresh(*midway, free=free)
        _third_stage(block.cells, m, flow.flux, self.explicit, step, change, midway, flow.u)
        flow.refresh_velocity()


@inline
def _both(a: Matrix, c: Cell, d: Index) -> float:
    return a.conductance[d][c] + a.conductance[d][ahead(c, d)]


@inline
def passing(flux: Vector, c: Cell, d: Index) -> float:
    """The mean size of the fluxes through the cell's two faces."""
    return 0.5 * (abs(flux[d][c]) + abs(flux[d][ahead(c, d)]))


@stage
def _eliminate(c: Cell, m: Metrics, step: float, a: Matrix, residual: Vector, e: Elimination, explicit: Array) -> None:
    inertia = volume(m, c) / step
    held_back = positive(_both(a, c, X) + _both(a, c, Y) - MOST_EXPLICIT * inertia) / MOST_EXPLICIT
    room = positive(STABLE_COURANT * inertia - passing(a.flux, c, X) - passing(a.flux, c, Y))
    explicit[c] = share = least(room / (passing(a.flux, c, Z) + 1e-30), 1.0)
    down = a.conductance[2][c] + (1.0 - share) * positive(a.flux[2][c])
    up = a.conductance[2][ahead(c, Z)] + (1.0 - share) * positive(-a.flux[2][ahead(c, Z)])
    below = behind(c, Z)
    rest = inertia + held_back + a.own[c] + down * e.leak[below]
    inverse = 1.0 / (rest + up)
    e.leak[c] = rest * inverse
    e.follow[c] = up * inverse
    for n in range(3):
        e.partial[n][c] = (residual[n][c] + down * e.partial[n][below]) * inverse


@stage
def _substitute(c: Cell, follow: Array, partial: Array, change: Array) -> None:
    change[c] = partial[c] = partial[c] + follow[c] * partial[ahead(c, Z)]


@boxwise
def _solve_columns(
    box: Box, m: Metrics, step: float, a: Matrix, residual: Vector, e: Elimination, explicit: Array, change: Vector
) -> None:
    downwards = Box(box.i0, box.i1, box.k1 - 1, box.k0 - 1, box.j0, box.j1)
    for i in range(box.i0, box.i1):
        _eliminate(plane(box, i), m, step, a, residual, e, explicit)
        for n in range(3):
            _substitute(plane(downwards, i), e.follow, e.partial[n], change[n])


@inline
def _carried_along(flux: Vector, phi: Array, c: Cell, d: Index) -> float:
    return exchange((flux[d][c], -flux[d][ahead(c, d)]), phi, c, d)


@inline
def _convection(m: Metrics, flux: Vector, explicit: Array, phi: Array, c: Cell) -> float:
    """-u . grad(phi), by central differences."""
    carried = _carried_along(flux, phi, c, X) + _carried_along(flux, phi, c, Y)
    carried += explicit[c] * _carried_along(flux, phi, c, Z)
    return carried * (0.5 / volume(m, c))


@cellwise
def _second_stage(
    c: Cell, m: Metrics, flux: Vector, explicit: Array, step: float, change: Vector, midway: Vector
) -> None:
    for n in range(3):
        midway[n][c] = change[n][c] + step / 3.0 * _convection(m, flux, explicit, change[n], c)


@cellwise
def _third_stage(
    c: Cell, m: Metrics, flux: Vector, explicit: Array, step: float, change: Vector, midway: Vector, u: Vector
) -> None:
    for n in range(3):
        u[n][c] += change[n][c] + step / 2.0 * _convection(m, flux, explicit, midway[n], c)
