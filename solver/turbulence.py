"""Transport of k and epsilon, by upwind convection and central diffusion. With P = nu_t 2 S:S,

Dk/Dt       = div(nu_t/sigma_k grad k) + P - epsilon
Depsilon/Dt = div(nu_t/sigma_eps grad epsilon) + (C_eps1 P - C_eps2 epsilon) epsilon/k
"""

from math import sqrt

from ..common.arrays import Array
from ..mesh.metrics import SOURCE_WEIGHT, Metrics, X, Y, Z
from .block import Edge
from .constants import AIR_VISCOSITY, C_EPS1, C_EPS2, SIGMA_K, sigma_epsilon
from .flow import FREE, Flow
from .jit import cellwise, inline
from .multigrid import Multigrid
from .stencils import (
    Cell,
    Index,
    Matrix,
    Vector,
    ahead,
    at_face,
    axis,
    behind,
    exchange,
    inflow,
    positive,
    skew_flux,
    upwind_links,
    volume,
)
from .step import Step

LARGEST_STEP = 3.0  # the factor by which k or epsilon may change in one iteration
COURANT_RATIO = 3.0  # their Courant number over that of momentum


class Turbulence:
    def __init__(self, flow: Flow, multigrid: Multigrid) -> None:
        self.flow, self.multigrid = flow, multigrid

    def advance(self, step: Step) -> tuple[float, float]:
        """One step for k, then epsilon, then the viscosity. Returns the sums of their relative changes."""
        flow, block, real = self.flow, self.flow.block, self.flow.block.real
        state = flow.flux, flow.viscosity, flow.c_mu, flow.shear, flow.k, flow.epsilon
        system = self.multigrid.finest.matrix, self.multigrid.finest.source[0]

        _assemble_k(block.cells, flow.geometry.velocity, *state, real(step.courant), *system)
        k_change = self._correct(flow.k, step)

        diffusion = real(1 / sigma_epsilon(flow.closure.c_mu))
        _assemble_epsilon(block.cells, flow.geometry.epsilon, *state, diffusion, real(step.courant), *system)
        _hold_wall_epsilon(block.wall_cells, flow.wall.dissipation, flow.k, flow.epsilon, *system)
        epsilon_change = self._correct(flow.epsilon, step)

        self.update_viscosity()
        return k_change, epsilon_change

    def update_viscosity(self) -> None:
        flow = self.flow
        _viscosity(flow.block.cells, flow.c_mu, flow.k, flow.epsilon, flow.viscosity)
        flow.block.refresh(flow.viscosity, copy=FREE | Edge.INLET)

    def _correct(self, phi: Array, step: Step) -> float:
        block = self.flow.block
        change = _advance(block.cells, *self.multigrid.solve_transport(components=1), block.real(step.share), phi)
        block.refresh(phi, copy=FREE | Edge.GROUND)
        return float(block.sum(change))


@inline
def _sink_weight(courant: float) -> float:
    """The sink on the diagonal, and inertia that keeps the time step near the turbulence's own time scale."""
    return 1.0 + max(0.5, 5.0 / courant)


@inline
def _bounded_skew_flux(m: Metrics, phi: Array, c: Cell, d: Index) -> float:
    """The non-orthogonal flux times the two cells' harmonic over arithmetic mean.

    That factor is 1 to second order, and stops the flux from draining either cell below zero.
    """
    share = phi[c] / (phi[c] + phi[behind(c, d)])
    return 4.0 * share * (1.0 - share) * skew_flux(m, phi, c, d)


@inline
def _transport_direction(
    m: Metrics,
    flux: Array,
    viscosity: Array,
    diffusion: float,
    phi: Array,
    lows: Array,
    highs: Array,
    c: Cell,
    d: Index,
) -> tuple[float, float]:
    """Store the links in direction d. Return the gain through them, and that by non-orthogonal diffusion."""
    far = ahead(c, d)
    gamma_low = AIR_VISCOSITY + diffusion * at_face(m, viscosity, c, d)
    gamma_high = AIR_VISCOSITY + diffusion * at_face(m, viscosity, far, d)
    low, high = upwind_links(m, flux, gamma_low, gamma_high, c, d)
    lows[c], highs[c] = low, high
    skew = gamma_high * _bounded_skew_flux(m, phi, far, d) - gamma_low * _bounded_skew_flux(m, phi, c, d)
    return exchange(low, high, phi, c, d), skew


@inline
def _transport(
    m: Metrics, flux: Vector, viscosity: Array, diffusion: float, phi: Array, courant: float, a: Matrix, c: Cell
) -> tuple[float, float]:
    """Store the cell's links. Return its net gain by transport, and the inertia that goes on its diagonal."""
    x = _transport_direction(m, flux[0], viscosity, diffusion, phi, a.low[0], a.high[0], c, X)
    y = _transport_direction(m, flux[1], viscosity, diffusion, phi, a.low[1], a.high[1], c, Y)
    z = _transport_direction(m, flux[2], viscosity, diffusion, phi, a.low[2], a.high[2], c, Z)
    skew = x[1] + y[1] + z[1]
    inertia = (inflow(flux[0], c, X) + inflow(flux[1], c, Y)) / (COURANT_RATIO * courant)
    return x[0] + y[0] + z[0] + skew, inertia + positive(-skew) / phi[c]


@cellwise
def _assemble_k(
    c: Cell,
    m: Metrics,
    flux: Vector,
    viscosity: Array,
    c_mu: Array,
    shear: Array,
    k: Array,
    epsilon: Array,
    courant: float,
    a: Matrix,
    residual: Array,
) -> None:
    gain, inertia = _transport(m, flux, viscosity, 1.0 / SIGMA_K, k, courant, a, c)
    size, production = volume(m, c), c_mu[c] * k[c] * k[c] / epsilon[c] * shear[c]
    residual[c] = gain + size * (production - epsilon[c])
    a.own[c] = inertia + size * _sink_weight(courant) * epsilon[c] / k[c]


@cellwise
def _assemble_epsilon(
    c: Cell,
    m: Metrics,
    flux: Vector,
    viscosity: Array,
    c_mu: Array,
    shear: Array,
    k: Array,
    epsilon: Array,
    diffusion: float,
    courant: float,
    a: Matrix,
    residual: Array,
) -> None:
    gain, inertia = _transport(m, flux, viscosity, diffusion, epsilon, courant, a, c)
    size, decay = volume(m, c) * axis(m, SOURCE_WEIGHT, c, Z), C_EPS2 * epsilon[c] / k[c]
    residual[c] = gain + size * (C_EPS1 * c_mu[c] * k[c] * shear[c] - decay * epsilon[c])
    a.own[c] = inertia + size * _sink_weight(courant) * decay


@cellwise
def _hold_wall_epsilon(c: Cell, dissipation: Array, k: Array, epsilon: Array, a: Matrix, residual: Array) -> None:
    residual[c] = dissipation[c[0], c[2]] * k[c] * sqrt(k[c]) - epsilon[c]
    a.own[c] = 1.0
    a.low[0][c] = a.low[1][c] = a.low[2][c] = a.high[0][c] = a.high[1][c] = a.high[2][c] = 0.0


@cellwise
def _advance(c: Cell, correction: Array, share: float, phi: Array) -> float:
    factor = 1.0 + share * correction[c] / phi[c]
    factor = LARGEST_STEP if factor > LARGEST_STEP else 1.0 / LARGEST_STEP if factor < 1.0 / LARGEST_STEP else factor
    phi[c] *= factor
    return abs(factor - 1.0)


@cellwise
def _viscosity(c: Cell, c_mu: Array, k: Array, epsilon: Array, viscosity: Array) -> None:
    viscosity[c] = c_mu[c] * k[c] * k[c] / epsilon[c]
