"""The second half of a fractional step: the change of pressure that makes the predicted velocity conserve mass.

It is solved for as a potential, dt times that change, so the matrix is the same at every step. It need not be solved
closely: what imbalance is left stays in the velocity, and the next step takes it up.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ...mesh.coarsening import Axes
from ...mesh.decomposition import GHOST
from ...mesh.metrics import Metrics, X, Y, Z
from ..boundaries.sides import Kind
from ..equations.pressure import interpolated_flux, wiggle
from ..equations.pressure_correction import PressureCorrection
from ..flow import Flow
from ..kernels.jit import cellwise
from ..kernels.stencils import Cell, Vector, conductance, gradient
from ..linear.multigrid import Multigrid
from ..sources.source import Response, Source

TOLERANCE = 0.5  # the share of a step's imbalance that may be left
MOST_CYCLES = 20
FIRST_TOLERANCE = 0.01


class Projection:
    def __init__(self, flow: Flow, nodes: Axes, sources: Sequence[Source]) -> None:
        block = flow.block
        self.flow = flow
        self.sources = sources
        multigrid = Multigrid(block, flow.flux, nodes)
        _links(block.faces, flow.geometry.pressure, multigrid.finest.conductance)
        multigrid.coarsen_laplacian()
        if not flow.boundaries.sides(Kind.OUTLET):
            _anchor(multigrid)
        self.potential = PressureCorrection(flow, multigrid, response=block.field(1.0))

    def start(self) -> None:
        """Give the velocity fluxes that conserve mass, and leave the cells as they are."""
        self._interpolate_fluxes(0.0)
        self.potential.solve(MOST_CYCLES, FIRST_TOLERANCE)
        self.potential.correct_fluxes()

    def project(self, seconds: float) -> float:
        """Returns the sum of the imbalances found."""
        flow = self.flow
        block = flow.block
        self._interpolate_fluxes(seconds)
        imbalance = self.potential.solve(MOST_CYCLES, TOLERANCE)
        self.potential.correct_fluxes()
        per_step = block.real(1 / seconds)
        _correct_cells(block.cells, flow.geometry.pressure, self.potential.values, per_step, flow.u, flow.p)
        flow.refresh_velocity()
        flow.refresh_pressure()
        return imbalance

    def _interpolate_fluxes(self, seconds: float) -> None:
        flow = self.flow
        step = flow.block.real(seconds)
        _rhie_chow(flow.block.faces, flow.geometry.pressure, flow.u, flow.p, step, flow.flux)
        everywhere = np.broadcast_to(step, flow.block.padded)
        for source in self.sources:
            source.adjust_fluxes(Response(everywhere, everywhere))
        flow.crossings.hold_fluxes()


def _anchor(multigrid: Multigrid) -> None:
    """In a closed box nothing sets the pressure's level. So the last grid, a single column, is opened at its top."""
    multigrid.levels[-1].conductance[2][GHOST, -GHOST, GHOST] = multigrid.finest.conductance[2].max()


@cellwise
def _links(c: Cell, m: Metrics, links: Vector) -> None:
    links[0][c] = conductance(m, 1.0, c, X)
    links[1][c] = conductance(m, 1.0, c, Y)
    links[2][c] = conductance(m, 1.0, c, Z)


@cellwise
def _rhie_chow(c: Cell, m: Metrics, u: Vector, p: Array, step: float, flux: Vector) -> None:
    plain = interpolated_flux(m, u, c)
    flux[0][c] = plain[0] - step * wiggle(m, p, c, X)
    flux[1][c] = plain[1] - step * wiggle(m, p, c, Y)
    flux[2][c] = plain[2] - step * wiggle(m, p, c, Z)


@cellwise
def _correct_cells(c: Cell, m: Metrics, potential: Array, per_step: float, u: Vector, p: Array) -> None:
    push = gradient(m, potential, c)
    u[0][c] -= push[0]
    u[1][c] -= push[1]
    u[2][c] -= push[2]
    p[c] += per_step * potential[c]
