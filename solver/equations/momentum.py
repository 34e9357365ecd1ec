"""The momentum equations.

They are solved for a correction. The right-hand side is the whole residual: QUICK convection, the full stress and the
pressure gradient. The matrix has only upwind convection, orthogonal diffusion and inertia in pseudo-time, so it
decides how fast the answer is reached but not what it is.
"""

from collections.abc import Sequence
from math import sqrt

import numpy as np

from ...arrays import Array
from ...mesh.decomposition import GHOST
from ...mesh.metrics import (
    NEARNESS,
    OPEN,
    WEIGHT,
    Geometry,
    Metrics,
    X,
    Y,
    Z,
)
from ..boundaries.wall_function import wall_friction
from ..flow import Flow
from ..kernels.jit import boxwise, cellwise, directional, inline, stage
from ..kernels.scratch import PerThread
from ..kernels.stencils import (
    Cell,
    Index,
    Matrix,
    Reach,
    Vector,
    ahead,
    area,
    at_face,
    axis,
    behind,
    conductance,
    faces,
    footprint,
    gradient,
    greatest,
    inflow,
    links,
    plane,
    quick,
    vector_at,
    volume,
)
from ..kernels.tensors import Vec, dot
from ..kernels.threads import Box, in_slabs
from ..linear.multigrid import Multigrid
from ..relaxation import Relaxation
from ..sources.source import MomentumSystem, Response, Source
from .stress import StressFields, Surfaces, find_stress, stress_scratch

DIFFUSIVE_INERTIA = 0.05  # diffusion is stable at any time step, so it needs little holding back
TRUE_TIME = 1e30  # a Courant number beyond this asks for no pseudo-time at all
# Rhie and Chow's term grows with a cell's thickness, and in thick cells on the ground it blunts the suction on a crest.
# So it is taken as if no cell were thicker than about a tenth of its height, where diffusion has this times nu_t / z^2.
THIN_DIFFUSION = 200.0


class Momentum:
    def __init__(self, flow: Flow, multigrid: Multigrid, sources: Sequence[Source]) -> None:
        self.flow = flow
        self.multigrid = multigrid
        self.sources = sources
        self.hierarchy = multigrid.hierarchy(components=3)
        self.stress = PerThread(lambda: stress_scratch(flow.block))
        self.response = Response(flow.block.field(), flow.block.field())
        self.time_rate = flow.block.real(0)  # in a march, the time derivative's part of a_P, over the volume

    def assemble(self, relaxation: Relaxation) -> float:
        """Set up the matrix, the residuals and the response. Returns the sum of |residual| / a_P."""
        flow = self.flow
        block = flow.block
        total = self.find_residuals(relaxation)
        if any(source.has_force for source in self.sources):
            residual = self.multigrid.finest.rhs
            total = _scaled_size(block.cells, flow.geometry.velocity, residual, self.response.local, self.time_rate)
        block.refresh(*self.response, free=flow.boundaries.open_upright)
        return float(block.sum(total))

    def find_residuals(self, relaxation: Relaxation) -> float:
        """Find the residuals and the matrix. Returns this block's sum of |residual| / a_P, but for the sources."""
        flow = self.flow
        block = flow.block
        level = self.multigrid.finest
        fields = StressFields.of(flow)
        courant = block.real(min(relaxation.courant, relaxation.momentum_courant))
        share = block.real(relaxation.share)

        def assemble(slab: Box) -> float:
            return _assemble(
                slab,
                block.reach,
                flow.geometry,
                fields,
                flow.p,
                flow.shear,
                courant,
                share,
                self.stress.mine,
                level.transport,
                level.rhs,
                self.response,
            )

        total = sum(in_slabs(assemble, block.cells))
        for source in self.sources:
            source.add_force(MomentumSystem(level.rhs, level.own, self.response, share))
        return total

    def advance(self, relaxation: Relaxation) -> None:
        """Move the velocity by the correction that the assembled system asks for."""
        block = self.flow.block
        correction = self.multigrid.solve_transport(self.hierarchy)
        _advance(block.cells, correction, block.real(relaxation.share), self.flow.u)
        self.flow.refresh_velocity()


@inline
def _gain(
    m: Metrics, phi: Array, per_jump: tuple[float, ...], traction: Array, per_traction: Vec, c: Cell, d: Index
) -> float:
    """One component's gain, from its jumps across the four nearest faces and the three nearest tractions."""
    low = behind(c, d)
    high = ahead(c, d)
    # The ghost below the ground serves the wall law's gradient; to QUICK, the air there is at rest.
    at_low = phi[low] * (axis(m, OPEN, c, Z) if d == Z else 1.0)
    at_lower = phi[behind(low, d)] * (axis(m, OPEN, low, Z) if d == Z else 1.0)
    return (
        per_jump[0] * (at_low - at_lower)
        + per_jump[1] * (phi[c] - at_low)
        + per_jump[2] * (phi[high] - phi[c])
        + per_jump[3] * (phi[ahead(high, d)] - phi[high])
        + dot(per_traction, (traction[low], traction[c], traction[high]))
    )


@stage
def _conductances(c: Cell, m: Metrics, stress: Surfaces, out: Vector) -> None:
    out[0][c] = conductance(m, at_face(m, stress[0].diffusivity, c, X), c, X)
    out[1][c] = conductance(m, at_face(m, stress[1].diffusivity, c, Y), c, Y)
    out[2][c] = conductance(m, at_face(m, stress[2].diffusivity, c, Z), c, Z)


def _transport(c: Cell, d: Index, m: Metrics, u: Vector, a: Matrix, stress: Surfaces, gain: Vector) -> None:
    """Add what convection and stress bring through the cell's two faces in direction d. Across the wind is first."""
    far = ahead(c, d)
    flux = a.flux[d]
    traction = stress[d].traction
    low, high = links(a, c, d)
    into = quick(m, flux, c, d)
    out_of = quick(m, flux, far, d)
    per_jump = into[0], into[1] - out_of[0] - low, into[2] - out_of[1] + high, -out_of[2]
    near_area = area(m, c, d)
    near_weight = axis(m, WEIGHT, c, d)
    far_area = area(m, far, d)
    far_weight = axis(m, WEIGHT, far, d)
    per_traction = (
        near_area * (near_weight - 1.0),
        far_area * (1.0 - far_weight) - near_area * near_weight,
        far_area * far_weight,
    )
    so_far = (0.0, 0.0, 0.0) if d == Y else vector_at(gain, c)
    gain[0][c] = so_far[0] + _gain(m, u[0], per_jump, traction[0], per_traction, c, d)
    gain[1][c] = so_far[1] + _gain(m, u[1], per_jump, traction[1], per_traction, c, d)
    gain[2][c] = so_far[2] + _gain(m, u[2], per_jump, traction[2], per_traction, c, d)


_transport_along, _transport_across, _transport_up = directional(_transport)


@inline
def _both(values: Vector, c: Cell, d: Index) -> float:
    return values[d][c] + values[d][ahead(c, d)]


@inline
def _size(residual: Vector, c: Cell) -> float:
    return abs(residual[0][c]) + abs(residual[1][c]) + abs(residual[2][c])


@stage
def _add_pressure_and_inertia(
    c: Cell,
    m: Metrics,
    p: Array,
    shear: Array,
    f: StressFields,
    courant: float,
    share: float,
    a: Matrix,
    residual: Vector,
    response: Response,
) -> float:
    push = gradient(m, p, c)
    size = volume(m, c)
    residual[0][c] -= size * push[0]
    residual[1][c] -= size * push[1]
    residual[2][c] -= size * push[2]

    # The local time step is `courant` times the time that the flow takes to cross or to strain the cell.
    crossing = inflow(a.flux[0], c, X) + inflow(a.flux[1], c, Y) + inflow(a.flux[2], c, Z)
    neighbours = crossing + _both(a.conductance, c, X) + _both(a.conductance, c, Y) + _both(a.conductance, c, Z)
    inertia = (crossing + size * sqrt(shear[c]) + DIFFUSIVE_INERTIA * neighbours) / courant
    friction = footprint(m, c) * wall_friction(f.wall.drag, f.c_mu, f.k, c) if c[1] == GHOST else 0.0
    if courant < TRUE_TIME:  # the wall's bend makes its friction answer a correction more than once
        inertia += friction

    a.own[c] = friction + inertia
    nearness = axis(m, NEARNESS, c, Z)
    if_thin = size * THIN_DIFFUSION * f.viscosity[c] * nearness * nearness
    response.local[c] = local = size / (neighbours + greatest(friction, if_thin - _both(a.conductance, c, Z)))
    # Rhie and Chow's term answers a pressure correction in full, however small the step; allow for it, or overshoot.
    response.smooth[c] = max(share * size / (friction + inertia), local)
    return _size(residual, c) / (friction + neighbours)


@boxwise
def _assemble(
    box: Box,
    reach: Reach,
    geometry: Geometry,
    f: StressFields,
    p: Array,
    shear: Array,
    courant: float,
    share: float,
    stress: Surfaces,
    a: Matrix,
    residual: Vector,
    response: Response,
) -> float:
    """A plane is finished once the stress is known on the next. Two slabs write the same to the faces between them."""
    m = geometry.velocity
    total = np.float64(0)
    for i in range(box.i0 - 1, box.i1 + 1):
        cells = plane(box, i)
        last = plane(box, i - 1)
        find_stress(cells, reach, m, f, stress)
        if i >= box.i0:
            _conductances(faces(cells, reach), m, stress, a.conductance)
        if box.i0 <= i < box.i1:
            _transport_across(cells, m, f.u, a, stress, residual)
            _transport_up(cells, m, f.u, a, stress, residual)
        if i > box.i0:
            _transport_along(last, m, f.u, a, stress, residual)
            total += _add_pressure_and_inertia(
                last, geometry.pressure, p, shear, f, courant, share, a, residual, response
            )
    return total


@cellwise
def _scaled_size(c: Cell, m: Metrics, residual: Vector, response: Array, time_rate: float) -> float:
    """|residual| / a_P"""
    return _size(residual, c) / (volume(m, c) * (1.0 / response[c] + time_rate))


@cellwise
def _advance(c: Cell, correction: Vector, share: float, u: Vector) -> None:
    u[0][c] += share * correction[0][c]
    u[1][c] += share * correction[1][c]
    u[2][c] += share * correction[2][c]
