"""The momentum equations.

They are solved for a correction. The right-hand side is the whole residual: QUICK convection, the full stress and the
pressure gradient. The matrix is only upwind convection, orthogonal diffusion and inertia in pseudo-time, so it
decides how fast the answer is reached but not what it is.
"""

from math import sqrt
from typing import NamedTuple

from ..common.arrays import Array
from ..mesh.metrics import (
    FACE_FOLLOW,
    FOLLOW,
    FORWARD_FAR,
    FORWARD_NEAR,
    GHOST,
    REVERSE_FAR,
    REVERSE_NEAR,
    Metrics,
    X,
    Y,
    Z,
)
from .block import Edge
from .constants import AIR_VISCOSITY
from .flow import Flow
from .jit import cellwise, inline
from .lines import sweep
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
    derivative,
    exchange,
    footprint,
    gradient,
    positive,
    upward,
    upwind_links,
    vector_at,
    velocity_gradient,
    volume,
)
from .tensors import Vec, dot, quadratic_stress, times
from .workspace import Workspace
from .tuning import T

Tractions = tuple[Vector, Vector, Vector]  # [face direction][component]


class Response(NamedTuple):
    """How velocity answers a pressure gradient, as a time."""

    local: Array  # volume / a_P, with the neighbours held and no relaxation: the Rhie-Chow coefficient
    smooth: Array  # volume / (a_P - sum of a_nb), with the neighbours moving too: SIMPLEC's


class Momentum:
    def __init__(self, flow: Flow, work: Workspace) -> None:
        self.flow, self.work = flow, work
        self.tractions = flow.block.vector(), flow.block.vector(), flow.block.vector()
        self.response = Response(flow.block.field(), flow.block.field())

    def assemble(self, courant: float) -> float:
        """Fill the workspace with the matrix and the residuals; return the sum of the residuals' magnitudes."""
        flow, block, m = self.flow, self.flow.block, self.flow.geometry.velocity
        x, y, z = self.tractions
        _explicit_tractions(block.cells, m, flow.u, flow.viscosity, flow.quadratic, self.tractions)
        _wall_traction(block.wall_cells, m, flow.wall.drag, flow.u, flow.k, flow.quadratic, z)
        block.refresh(*x, copy=Edge.INLET | Edge.OUTLET)
        block.refresh(y[0], y[2])  # a slip wall carries no shear
        block.refresh(y[1], copy=Edge.SIDES)
        block.refresh(*z, copy=Edge.TOP)

        state = flow.u, flow.p, flow.flux, flow.viscosity, self.tractions
        residual = _assemble(block.cells, m, flow.geometry.pressure, *state, self.work.matrix, self.work.residual)
        f = block.dtype.type
        _add_inertia(block.cells, m, flow.wall.drag, flow.k, flow.shear, flow.flux, f(1 / courant), f(T.vert), f(T.shear), f(T.vconv), self.work.matrix, self.response)
        block.refresh(*self.response, copy=~Edge.NONE)
        return float(block.sum(residual))

    def predict(self, courant: float) -> float:
        """Move the velocity towards the solution for the present pressure."""
        residual = self.assemble(courant)
        flow, work = self.flow, self.work
        work.solve(3, T.usweeps)
        _advance(flow.block.cells, work.correction, flow.u)
        flow.refresh_velocity()
        return residual


@cellwise
def _explicit_tractions(c: Cell, m: Metrics, u: Vector, viscosity: Array, quadratic: Array, out: Tractions) -> None:
    """The stress on each grid surface through the cell, less the orthogonal diffusion that the matrix holds."""
    g, nu, normal = velocity_gradient(m, u, c), viscosity[c] + AIR_VISCOSITY, upward(m, FOLLOW, c)
    q = quadratic_stress(g, quadratic[c])
    qx, qy, qz = (q.xx, q.xy, q.xz), (q.xy, q.yy, q.yz), times(q, normal)
    _store_tractions(c, m, u[0], nu, normal, g[0][2], (g[0][0], g[1][0], g[2][0]), (qx[0], qy[0], qz[0]), (out[0][0], out[1][0], out[2][0]))
    _store_tractions(c, m, u[1], nu, normal, g[1][2], (g[0][1], g[1][1], g[2][1]), (qx[1], qy[1], qz[1]), (out[0][1], out[1][1], out[2][1]))
    _store_tractions(c, m, u[2], nu, normal, g[2][2], (g[0][2], g[1][2], g[2][2]), (qx[2], qy[2], qz[2]), (out[0][2], out[1][2], out[2][2]))


@inline
def _store_tractions(
    c: Cell, m: Metrics, phi: Array, nu: float, normal: Vec, vertical: float, transposed: Vec, q: Vec, out: Vector
) -> None:
    skew = normal[0] * derivative(m, phi, c, X) + normal[1] * derivative(m, phi, c, Y)
    out[0][c] = nu * (normal[0] * vertical + transposed[0]) - q[0]
    out[1][c] = nu * (normal[1] * vertical + transposed[1]) - q[1]
    out[2][c] = nu * (skew + dot(normal, transposed)) - q[2]


@cellwise
def _wall_traction(c: Cell, m: Metrics, drag: Array, u: Vector, k: Array, quadratic: Array, out: Vector) -> None:
    """The wall law's shear along the slope, and the quadratic stress normal to it, which does not vanish there."""
    normal, velocity = upward(m, FACE_FOLLOW, c), vector_at(u, c)
    friction = drag[c[0], c[2]] * sqrt(k[c])
    q = quadratic_stress(velocity_gradient(m, u, c), quadratic[c])
    push = (friction * dot(velocity, normal) + dot(times(q, normal), normal)) / dot(normal, normal)
    for n in range(3):
        out[n][behind(c, Z)] = friction * velocity[n] - push * normal[n]


@inline
def _quick_excess(m: Metrics, flux: Array, phi: Array, c: Cell, d: Index) -> float:
    """What QUICK carries through face (c, d) beyond what upwind does."""
    low = behind(c, d)
    jump = phi[c] - phi[low]
    forward = axis(m, FORWARD_NEAR, c, d) * jump + axis(m, FORWARD_FAR, c, d) * (phi[low] - phi[behind(low, d)])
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
def _assemble_direction(
    m: Metrics, u: Vector, flux: Array, viscosity: Array, traction: Vector, lows: Array, highs: Array, c: Cell, d: Index
) -> Vec:
    nu_low, nu_high = at_face(m, viscosity, c, d), at_face(m, viscosity, ahead(c, d), d)
    low, high = upwind_links(m, flux, nu_low + AIR_VISCOSITY, nu_high + AIR_VISCOSITY, c, d)
    lows[c], highs[c] = low, high
    return (
        _gain(m, flux, low, high, u[0], traction[0], c, d),
        _gain(m, flux, low, high, u[1], traction[1], c, d),
        _gain(m, flux, low, high, u[2], traction[2], c, d),
    )


@cellwise
def _assemble(
    c: Cell,
    m: Metrics,
    pressure_metrics: Metrics,
    u: Vector,
    p: Array,
    flux: Vector,
    viscosity: Array,
    tractions: Tractions,
    a: Matrix,
    residual: Vector,
) -> float:
    x = _assemble_direction(m, u, flux[0], viscosity, tractions[0], a.low[0], a.high[0], c, X)
    y = _assemble_direction(m, u, flux[1], viscosity, tractions[1], a.low[1], a.high[1], c, Y)
    z = _assemble_direction(m, u, flux[2], viscosity, tractions[2], a.low[2], a.high[2], c, Z)
    push, size = gradient(pressure_metrics, p, c), volume(m, c)
    residual[0][c] = along = x[0] + y[0] + z[0] - size * push[0]
    residual[1][c] = across = x[1] + y[1] + z[1] - size * push[1]
    residual[2][c] = up = x[2] + y[2] + z[2] - size * push[2]
    return abs(along) + abs(across) + abs(up)


@cellwise
def _add_inertia(
    c: Cell, m: Metrics, drag: Array, k: Array, shear: Array, flux: Vector, rate: float, vert: float, sh: float, vconv: float, a: Matrix, response: Response
) -> None:
    friction = footprint(m, c) * drag[c[0], c[2]] * sqrt(k[c]) if c[1] == GHOST else 0.0
    sideways = a.low[0][c] + a.high[0][c] + a.low[1][c] + a.high[1][c]
    vertical = a.low[2][c] + a.high[2][c]
    size = volume(m, c)
    a.own[c] = own = friction + rate * (sideways + vert * vertical + sh * size * sqrt(shear[c]) + vconv * (positive(flux[2][c]) + positive(-flux[2][ahead(c, Z)])))
    response.local[c] = size / (friction + sideways + vertical)
    response.smooth[c] = size / own


@cellwise
def _advance(c: Cell, correction: Vector, u: Vector) -> None:
    u[0][c] += correction[0][c]
    u[1][c] += correction[1][c]
    u[2][c] += correction[2][c]
