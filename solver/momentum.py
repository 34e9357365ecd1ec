"""The momentum equations.

They are solved for a correction. The right-hand side is the whole residual: QUICK convection, the full stress and the
pressure gradient. The matrix has only upwind convection, orthogonal diffusion and inertia in pseudo-time, so it
decides how fast the answer is reached but not what it is.
"""

from math import sqrt
from typing import NamedTuple

from ..common.arrays import Array
from ..mesh.metrics import FORWARD_FAR, FORWARD_NEAR, GHOST, OPEN, REVERSE_FAR, REVERSE_NEAR, WEIGHT, Metrics, X, Y, Z
from .block import Edge
from .flow import Flow
from .jit import cellwise, inline
from .multigrid import Multigrid
from .stencils import (
    Cell,
    Index,
    Matrix,
    Vector,
    ahead,
    area,
    at_face,
    axis,
    behind,
    footprint,
    gradient,
    inflow,
    positive,
    upwind_links,
    vector_at,
    volume,
)
from .step import Step
from .stress import Stress, SurfaceStress
from .tensors import Vec, dot

DIFFUSIVE_INERTIA = 0.05  # diffusion is stable at any time step, so it needs little holding back


class Response(NamedTuple):
    """How a cell's velocity answers a pressure gradient, as a time."""

    local: Array  # volume / a_P, its neighbours held and with no relaxation: Rhie and Chow's coefficient
    smooth: Array  # volume / (a_P - sum of a_nb), its neighbours moving with it: SIMPLEC's


class Momentum:
    def __init__(self, flow: Flow, multigrid: Multigrid) -> None:
        self.flow, self.multigrid = flow, multigrid
        self.stress = Stress(flow)
        self.response = Response(flow.block.field(), flow.block.field())

    def assemble(self, step: Step) -> float:
        """Set up the matrix and the residuals. Returns the sum of |residual| / a_P."""
        flow, block, m = self.flow, self.flow.block, self.flow.geometry.velocity
        a, residual = self.multigrid.finest.matrix, self.multigrid.finest.source
        self.stress.update()
        for d, transport in enumerate((_transport_along, _transport_across, _transport_up)):
            transport(block.cells, m, flow.u, flow.flux[d], self.stress.surfaces[d], a.low[d], a.high[d], residual)
        state = flow.geometry.pressure, flow.p, flow.flux, flow.shear, flow.k, flow.wall.drag
        pace = block.real(step.courant), block.real(step.share)
        total = _add_pressure_and_inertia(block.cells, *state, *pace, a, residual, self.response)
        block.refresh(*self.response, copy=Edge.INLET | Edge.OUTLET)
        return float(block.sum(total))

    def advance(self, step: Step) -> None:
        """Move the velocity by the correction that the assembled system asks for."""
        _advance(
            self.flow.block.cells,
            self.multigrid.solve_transport(components=3),
            self.flow.block.real(step.share),
            self.flow.u,
        )
        self.flow.refresh_velocity()


@inline
def _quick(m: Metrics, flux: Array, c: Cell, d: Index) -> Vec:
    """What QUICK carries through face (c, d) beyond upwind, per jump across the faces before it, at it and after it."""
    forward, reverse = positive(flux[c]), positive(-flux[c])
    near = forward * axis(m, FORWARD_NEAR, c, d) + reverse * axis(m, REVERSE_NEAR, c, d)
    return forward * axis(m, FORWARD_FAR, c, d), near, reverse * axis(m, REVERSE_FAR, c, d)


@inline
def _gain(
    m: Metrics, phi: Array, per_jump: tuple[float, ...], traction: Array, per_traction: Vec, c: Cell, d: Index
) -> float:
    """One component's gain, from its jumps across the four nearest faces and the three nearest tractions."""
    low, high = behind(c, d), ahead(c, d)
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


@inline
def _transport(
    m: Metrics,
    u: Vector,
    flux: Array,
    stress: SurfaceStress,
    lows: Array,
    highs: Array,
    so_far: Vec,
    out: Vector,
    c: Cell,
    d: Index,
) -> None:
    """Convection and stress through the cell's two faces in direction d: the links, and each component's gain."""
    far = ahead(c, d)
    low, high = upwind_links(
        m, flux, at_face(m, stress.diffusivity, c, d), at_face(m, stress.diffusivity, far, d), c, d
    )
    lows[c], highs[c] = low, high

    into, out_of = _quick(m, flux, c, d), _quick(m, flux, far, d)
    per_jump = into[0], into[1] - out_of[0] - low, into[2] - out_of[1] + high, -out_of[2]
    near_area, near_weight = area(m, c, d), axis(m, WEIGHT, c, d)
    far_area, far_weight = area(m, far, d), axis(m, WEIGHT, far, d)
    per_traction = (
        near_area * (near_weight - 1.0),
        far_area * (1.0 - far_weight) - near_area * near_weight,
        far_area * far_weight,
    )
    out[0][c] = so_far[0] + _gain(m, u[0], per_jump, stress.traction[0], per_traction, c, d)
    out[1][c] = so_far[1] + _gain(m, u[1], per_jump, stress.traction[1], per_traction, c, d)
    out[2][c] = so_far[2] + _gain(m, u[2], per_jump, stress.traction[2], per_traction, c, d)


# A kernel for each direction: all three in one would not fit the processor's registers.


@cellwise
def _transport_along(
    c: Cell, m: Metrics, u: Vector, flux: Array, s: SurfaceStress, low: Array, high: Array, r: Vector
) -> None:
    _transport(m, u, flux, s, low, high, (0.0, 0.0, 0.0), r, c, X)


@cellwise
def _transport_across(
    c: Cell, m: Metrics, u: Vector, flux: Array, s: SurfaceStress, low: Array, high: Array, r: Vector
) -> None:
    _transport(m, u, flux, s, low, high, vector_at(r, c), r, c, Y)


@cellwise
def _transport_up(
    c: Cell, m: Metrics, u: Vector, flux: Array, s: SurfaceStress, low: Array, high: Array, r: Vector
) -> None:
    _transport(m, u, flux, s, low, high, vector_at(r, c), r, c, Z)


@cellwise
def _add_pressure_and_inertia(
    c: Cell,
    m: Metrics,
    p: Array,
    flux: Vector,
    shear: Array,
    k: Array,
    drag: Array,
    courant: float,
    share: float,
    a: Matrix,
    residual: Vector,
    response: Response,
) -> float:
    push, size = gradient(m, p, c), volume(m, c)
    residual[0][c] -= size * push[0]
    residual[1][c] -= size * push[1]
    residual[2][c] -= size * push[2]

    # The local time step is `courant` times the time that the flow takes to cross or to strain the cell.
    links = a.low[0][c] + a.high[0][c] + a.low[1][c] + a.high[1][c] + a.low[2][c] + a.high[2][c]
    crossing = inflow(flux[0], c, X) + inflow(flux[1], c, Y) + inflow(flux[2], c, Z)
    inertia = (crossing + size * sqrt(shear[c]) + DIFFUSIVE_INERTIA * links) / courant
    friction = footprint(m, c) * drag[c[0], c[2]] * sqrt(k[c]) if c[1] == GHOST else 0.0

    a.own[c] = friction + inertia
    response.local[c] = local = size / (friction + links)
    # Rhie and Chow's term answers a pressure correction in full, however small the step; allow for it, or overshoot.
    response.smooth[c] = max(share * size / (friction + inertia), local)
    return (abs(residual[0][c]) + abs(residual[1][c]) + abs(residual[2][c])) / (friction + links)


@cellwise
def _advance(c: Cell, correction: Vector, share: float, u: Vector) -> None:
    u[0][c] += share * correction[0][c]
    u[1][c] += share * correction[1][c]
    u[2][c] += share * correction[2][c]
