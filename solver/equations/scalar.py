"""Transport of any named scalar, by upwind or QUICK convection and central diffusion:

Dphi/Dt = div((nu + nu_t/prandtl) grad phi) + source
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...mesh.metrics import Metrics, X, Y, Z
from ..constants import AIR_VISCOSITY
from ..flow import Flow
from ..kernels.jit import boxwise, cellwise, directional, stage
from ..kernels.scratch import PerThread
from ..kernels.stencils import (
    Cell,
    Index,
    Matrix,
    Reach,
    Vector,
    ahead,
    at_face,
    behind,
    conductance,
    divergence,
    faces,
    inflow,
    neighbour_exchange,
    plane,
    quick,
    skew_flux,
    volume,
)
from ..kernels.tensors import dot
from ..kernels.threads import Box, in_slabs
from ..linear.multigrid import Multigrid
from ..relaxation import Relaxation
from ..scalar import Scalar
from ..sources.source import ScalarSystem, Source


class _Coefficients(NamedTuple):
    per_prandtl: float
    quick_share: float  # 1, or 0 for upwind
    per_crossing: float  # the pseudo-time step's rate, over that at which the wind crosses the cell


class ScalarTransport:
    def __init__(self, scalar: Scalar, flow: Flow, multigrid: Multigrid, sources: Sequence[Source]) -> None:
        self.scalar = scalar
        self.flow = flow
        self.multigrid = multigrid
        self.sources = sources
        self.hierarchy = multigrid.hierarchy(components=1)
        self.excess = PerThread(lambda: flow.block.scratch_vector(2))

    def advance(self, relaxation: Relaxation) -> None:
        flow = self.flow
        phi = flow.scalars[self.scalar.name]
        self.assemble(relaxation)
        (correction,) = self.multigrid.solve_transport(self.hierarchy)
        _advance(flow.block.cells, correction, flow.block.real(relaxation.share), phi)
        flow.refresh_scalars(phi)

    def assemble(self, relaxation: Relaxation) -> None:
        """Set up the matrix and the residual."""
        flow = self.flow
        block = flow.block
        phi = flow.scalars[self.scalar.name]
        level = self.multigrid.finest
        system = ScalarSystem(level.rhs[0], level.own)
        coefficients = _Coefficients(
            per_prandtl=block.real(1 / self.scalar.prandtl),
            quick_share=block.real(self.scalar.is_second_order),
            per_crossing=block.real(1 / min(relaxation.courant, relaxation.momentum_courant)),
        )

        def assemble(slab: Box) -> None:
            m = flow.geometry.velocity
            excess = self.excess.mine
            _assemble(slab, block.reach, m, phi, flow.viscosity, coefficients, excess, level.transport, system.residual)

        in_slabs(assemble, block.cells)
        if np.any(gain := np.asarray(self.scalar.source(flow), block.dtype)):
            _add_gain(block.cells, flow.geometry.velocity, np.broadcast_to(gain, block.padded), system.residual)
        for source in self.sources:
            source.add_scalar(self.scalar.name, system)


def _face_fluxes(
    c: Cell, d: Index, m: Metrics, phi: Array, viscosity: Array, coefficients: _Coefficients, a: Matrix, excess: Vector
) -> None:
    """The conductance, and what the matrix leaves out: non-orthogonal diffusion, and QUICK's part beyond upwind."""
    low = behind(c, d)
    diffusivity = AIR_VISCOSITY + at_face(m, viscosity, c, d) * coefficients.per_prandtl
    jumps = phi[low] - phi[behind(low, d)], phi[c] - phi[low], phi[ahead(c, d)] - phi[c]
    beyond_upwind = coefficients.quick_share * dot(quick(m, a.flux[d], c, d), jumps)
    a.conductance[d][c] = conductance(m, diffusivity, c, d)
    excess[d][c] = diffusivity * skew_flux(m, phi, c, d) - beyond_upwind


_fluxes_along, _fluxes_across, _fluxes_up = directional(_face_fluxes)


@stage
def _balance(c: Cell, phi: Array, per_crossing: float, excess: Vector, a: Matrix, residual: Array) -> None:
    residual[c] = neighbour_exchange(a, phi, c) + divergence(excess, c)
    a.own[c] = per_crossing * (inflow(a.flux[0], c, X) + inflow(a.flux[1], c, Y) + inflow(a.flux[2], c, Z))


@boxwise
def _assemble(
    box: Box,
    reach: Reach,
    m: Metrics,
    phi: Array,
    viscosity: Array,
    coefficients: _Coefficients,
    excess: Vector,
    a: Matrix,
    residual: Array,
) -> None:
    """A plane is balanced once the next one's low faces are known. Two slabs write the same to those between them."""
    for i in range(box.i0, box.i1 + 1):
        cells = plane(box, i)
        _fluxes_along(cells, m, phi, viscosity, coefficients, a, excess)
        if i < box.i1:
            _fluxes_across(faces(cells, reach), m, phi, viscosity, coefficients, a, excess)
            _fluxes_up(faces(cells, reach), m, phi, viscosity, coefficients, a, excess)
        if i > box.i0:
            _balance(plane(box, i - 1), phi, coefficients.per_crossing, excess, a, residual)


@cellwise
def _add_gain(c: Cell, m: Metrics, gain: Array, residual: Array) -> None:
    residual[c] += volume(m, c) * gain[c]


@cellwise
def _advance(c: Cell, correction: Array, share: float, phi: Array) -> None:
    phi[c] += share * correction[c]
