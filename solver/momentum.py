"""The momentum equations.

They are solved for a correction. The right-hand side is the whole residual: QUICK convection, the full stress and the
pressure gradient. The matrix has only upwind convection, orthogonal diffusion and inertia in pseudo-time, so it
decides how fast the answer is reached but not what it is.
"""

from math import sqrt
from typing import NamedTuple

from ..common.arrays import Array
from ..mesh.metrics import FORWARD_FAR, FORWARD_NEAR, GHOST, OPEN, REVERSE_FAR, REVERSE_NEAR, Metrics, X, Y, Z
from .block import Edge
from .flow import Flow
from .jit import cellwise, inline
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
    exchange,
    footprint,
    gradient,
    inflow,
    positive,
    upwind_links,
    volume,
)
from .stress import Stress, Tractions
from .tensors import Vec
from .workspace import Workspace

DIFFUSIVE_INERTIA = 0.05  # diffusion is stable at any time step, so it needs little holding back


class Response(NamedTuple):
    """How a cell's velocity answers a pressure gradient, as a time."""

    local: Array  # volume / a_P, its neighbours held and with no relaxation: Rhie and Chow's coefficient
    smooth: Array  # volume / (a_P - sum of a_nb), its neighbours moving with it: SIMPLEC's


class _State(NamedTuple):
    u: Vector
    p: Array
    flux: Vector
    k: Array
    shear: Array
    drag: Array
    diffusivity: Array
    tractions: Tractions


class Momentum:
    def __init__(self, flow: Flow, work: Workspace) -> None:
        self.flow, self.work = flow, work
        self.stress = Stress(flow)
        self.response = Response(flow.block.field(), flow.block.field())

    def assemble(self, courant: float) -> float:
        """Fill the workspace with the matrix and the residuals. Returns the sum of |residual| / a_P."""
        flow, work, block, stress = self.flow, self.work, self.flow.block, self.stress
        stress.update()
        state = _State(
            flow.u, flow.p, flow.flux, flow.k, flow.shear, flow.wall.drag, stress.diffusivity, stress.tractions
        )
        metrics = flow.geometry.velocity, flow.geometry.pressure
        total = _assemble(block.cells, *metrics, state, block.real(courant), work.matrix, work.residual, self.response)
        block.refresh(*self.response, copy=Edge.INLET | Edge.OUTLET)
        return float(block.sum(total))

    def advance(self) -> None:
        """Move the velocity by the correction that the assembled system asks for."""
        _advance(self.flow.block.cells, self.work.solve(components=3), self.flow.u)
        self.flow.refresh_velocity()


@inline
def _quick_excess(m: Metrics, flux: Array, phi: Array, c: Cell, d: Index) -> float:
    """What QUICK carries through face (c, d) beyond what upwind does."""
    low = behind(c, d)
    jump = phi[c] - phi[low]
    lowest = phi[behind(low, d)] * (axis(m, OPEN, low, Z) if d == Z else 1.0)  # the air at the wall is at rest
    forward = axis(m, FORWARD_NEAR, c, d) * jump + axis(m, FORWARD_FAR, c, d) * (phi[low] - lowest)
    reverse = axis(m, REVERSE_NEAR, c, d) * jump + axis(m, REVERSE_FAR, c, d) * (phi[ahead(c, d)] - phi[c])
    return positive(flux[c]) * forward + positive(-flux[c]) * reverse


@inline
def _gain(m: Metrics, flux: Array, low: float, high: float, phi: Array, traction: Array, c: Cell, d: Index) -> float:
    """The momentum that one component gains through the cell's two faces in direction d."""
    far = ahead(c, d)
    convected = _quick_excess(m, flux, phi, far, d) - _quick_excess(m, flux, phi, c, d)
    pulled = area(m, far, d) * at_face(m, traction, far, d) - area(m, c, d) * at_face(m, traction, c, d)
    return exchange(low, high, phi, c, d) - convected + pulled


@inline
def _direction(
    m: Metrics, u: Vector, flux: Array, diffusivity: Array, traction: Vector, c: Cell, d: Index
) -> tuple[Vec, float, float]:
    """Each component's gain in direction d, and the links to the low and the high neighbour."""
    low, high = upwind_links(m, flux, at_face(m, diffusivity, c, d), at_face(m, diffusivity, ahead(c, d), d), c, d)
    gains = (
        _gain(m, flux, low, high, u[0], traction[0], c, d),
        _gain(m, flux, low, high, u[1], traction[1], c, d),
        _gain(m, flux, low, high, u[2], traction[2], c, d),
    )
    return gains, low, high


@cellwise
def _assemble(
    c: Cell, m: Metrics, m_p: Metrics, s: _State, courant: float, a: Matrix, residual: Vector, response: Response
) -> float:
    x, west, east = _direction(m, s.u, s.flux[0], s.diffusivity, s.tractions[0], c, X)
    y, south, north = _direction(m, s.u, s.flux[1], s.diffusivity, s.tractions[1], c, Y)
    z, below, above = _direction(m, s.u, s.flux[2], s.diffusivity, s.tractions[2], c, Z)
    size = volume(m, c)
    push = gradient(m_p, s.p, c)
    residual[0][c] = along = x[0] + y[0] + z[0] - size * push[0]
    residual[1][c] = across = x[1] + y[1] + z[1] - size * push[1]
    residual[2][c] = up = x[2] + y[2] + z[2] - size * push[2]

    # The local time step is `courant` times the time that the flow takes to cross or to strain the cell.
    links = west + east + south + north + below + above
    crossing = inflow(s.flux[0], c, X) + inflow(s.flux[1], c, Y) + inflow(s.flux[2], c, Z)
    inertia = (crossing + size * sqrt(s.shear[c]) + DIFFUSIVE_INERTIA * links) / courant
    friction = (1.0 if c[1] == GHOST else 0.0) * footprint(m, c) * s.drag[c[0], c[2]] * sqrt(s.k[c])

    a.low[0][c], a.low[1][c], a.low[2][c] = west, south, below
    a.high[0][c], a.high[1][c], a.high[2][c] = east, north, above
    a.own[c] = friction + inertia
    response.local[c] = size / (friction + links)
    response.smooth[c] = size / (friction + inertia)
    return (abs(along) + abs(across) + abs(up)) / (friction + links)


@cellwise
def _advance(c: Cell, correction: Vector, u: Vector) -> None:
    u[0][c] += correction[0][c]
    u[1][c] += correction[1][c]
    u[2][c] += correction[2][c]
