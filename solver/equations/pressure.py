"""Continuity: Rhie-Chow fluxes, and the pressure correction that makes them conserve mass."""

from ...arrays import Array
from ...mesh.metrics import FACE_DIFF, FACE_FOLLOW, OPEN, Metrics, X, Y, Z
from ..flow import Flow
from ..kernels.jit import cellwise, inline
from ..kernels.stencils import (
    Cell,
    Index,
    Vector,
    ahead,
    area,
    at_face,
    axis,
    behind,
    conductance,
    divergence,
    exchange,
    face_derivative,
    gradient,
    least,
    metric,
    positive,
    upward,
    volume,
)
from ..kernels.tensors import Vec, dot
from ..linear.multigrid import Multigrid
from ..sources.source import Response
from .pressure_correction import PressureCorrection

# The shares of two more terms in the pressure's update. Larger ones would overshoot on short waves.
CONVECTIVE_SHARE = 0.1
VISCOUS_SHARE = 0.5


class Pressure:
    def __init__(self, flow: Flow, multigrid: Multigrid, response: Response) -> None:
        self.flow = flow
        self.multigrid = multigrid
        self.response = response
        self.correction = PressureCorrection(flow, multigrid, response.smooth)

    def interpolate_fluxes(self) -> None:
        """Set the face fluxes from the cells' velocity and pressure, and the correction's matrix with them."""
        flow = self.flow
        links = self.multigrid.finest.conductance
        _rhie_chow(flow.block.faces, flow.geometry.pressure, flow.u, flow.p, self.response, flow.flux, links)

    def project(self, most_cycles: int, tolerance: float = 0.0, *, moves_pressure: bool = True) -> float:
        """Correct fluxes, velocity and pressure towards continuity; return the sum of the imbalances found.

        It stops early once only the share `tolerance` of that is left.
        """
        flow = self.flow
        block = flow.block
        m = flow.geometry.pressure
        self.multigrid.coarsen_laplacian()
        imbalance = self.correction.solve(most_cycles, tolerance)
        correction = self.correction.values
        response = self.response.smooth
        share = block.real(moves_pressure)
        _correct_cells(block.cells, m, response, flow.flux, flow.viscosity, correction, share, flow.u, flow.p)
        self.correction.correct_fluxes()
        flow.refresh_velocity()
        flow.refresh_pressure()
        return imbalance


@inline
def wiggle(m: Metrics, p: Array, c: Cell, d: Index) -> float:
    """grad(p) . S from the derivative across the face, less that from the one interpolated from the cells.

    The non-orthogonal parts of the two gradients are the same, and cancel.
    """
    compact = axis(m, FACE_DIFF, c, d) * (p[c] - p[behind(c, d)])
    wide = axis(m, OPEN, c, d) * face_derivative(m, p, c, d, d)
    return metric(m, c, d) * (compact - wide)


@inline
def dissipation(m: Metrics, p: Array, response: Array, c: Cell, d: Index) -> float:
    """Rhie and Chow's term."""
    return at_face(m, response, c, d) * wiggle(m, p, c, d)


@inline
def interpolated_flux(m: Metrics, u: Vector, c: Cell) -> Vec:
    """Return the flux through the cell's three low faces, from the cells' velocity alone."""
    velocity = at_face(m, u[0], c, Z), at_face(m, u[1], c, Z), at_face(m, u[2], c, Z)
    rising = axis(m, OPEN, c, Z) * dot(velocity, upward(m, FACE_FOLLOW, c))
    return area(m, c, X) * at_face(m, u[0], c, X), area(m, c, Y) * at_face(m, u[1], c, Y), area(m, c, Z) * rising


@cellwise
def _rhie_chow(c: Cell, m: Metrics, u: Vector, p: Array, response: Response, flux: Vector, links: Vector) -> None:
    plain = interpolated_flux(m, u, c)
    flux[0][c] = plain[0] - dissipation(m, p, response.local, c, X)
    flux[1][c] = plain[1] - dissipation(m, p, response.local, c, Y)
    flux[2][c] = plain[2] - dissipation(m, p, response.local, c, Z)
    links[0][c] = conductance(m, at_face(m, response.smooth, c, X), c, X)
    links[1][c] = conductance(m, at_face(m, response.smooth, c, Y), c, Y)
    links[2][c] = conductance(m, at_face(m, response.smooth, c, Z), c, Z)


@inline
def _carried_in(flux: Vector, response: Array, p: Array, c: Cell, d: Index) -> float:
    """Upwind convection of p, over the shorter of the two cells' response times."""
    low = behind(c, d)
    high = ahead(c, d)
    from_high = positive(-flux[d][high]) * least(response[high], response[c])  # first, or the loop does not vectorise
    return exchange((positive(flux[d][c]) * least(response[low], response[c]), from_high), p, c, d)


@cellwise
def _correct_cells(
    c: Cell,
    m: Metrics,
    response: Array,
    flux: Vector,
    viscosity: Array,
    correction: Array,
    share: float,
    u: Vector,
    p: Array,
) -> None:
    """The velocity's change is not even, so the pressure must also pay for convecting and diffusing it.

    SIMPLEC leaves that out, and is slow for it (compare Kay, Loghin and Wathen 2002). `flux` is not yet corrected.
    """
    push = gradient(m, correction, c)
    convective = (
        _carried_in(flux, response, correction, c, Y)
        + _carried_in(flux, response, correction, c, X)
        + _carried_in(flux, response, correction, c, Z)
    )
    viscous = viscosity[c] * divergence(flux, c)
    u[0][c] -= response[c] * push[0]
    u[1][c] -= response[c] * push[1]
    u[2][c] -= response[c] * push[2]
    p[c] += share * (correction[c] - (CONVECTIVE_SHARE * convective + VISCOUS_SHARE * viscous) / volume(m, c))
