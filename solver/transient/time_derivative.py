"""The time derivative, by second-order backward differences:  (3 phi - 4 phi_last + phi_before) / (2 dt).

Rhie and Chow's term d gets the same inertia as the cells,  d / response + dd/dt = its pressure difference  (after Choi
1999). So a flow at rest in time is the steady solution whatever the step, and short steps do not let the pressure
oscillate.
"""

from ...arrays import Array
from ...mesh.grid import Side
from ...mesh.metrics import Metrics, X, Y, Z
from ..equations.pressure import interpolated_flux
from ..flow import TURBULENCE, VELOCITY, Flow
from ..kernels.jit import cellwise, inline
from ..kernels.stencils import Cell, Index, Vector, at_face, volume
from ..sources.source import MomentumSystem, Response, ScalarSystem, Source, TurbulenceSystem

LARGEST_TREND = 1.5  # the factor by which k or epsilon may be extrapolated
SMOOTHING = "smoothing_along", "smoothing_across", "smoothing_up"
FLUX = "flux_along", "flux_across", "flux_up"


class TimeDerivative(Source):
    """It is `rate` (phi - past), with past = (4 phi_last - phi_before) / 3."""

    def __init__(self, flow: Flow, time_step: float) -> None:
        super().__init__(flow)
        self.rate = flow.block.real(1.5 / time_step)
        self.smoothing = flow.block.vector()  # Rhie and Chow's term
        self._find_smoothing()
        self.fields = flow.unknowns | dict(zip(SMOOTHING + FLUX, self.smoothing + flow.flux, strict=True))
        self.last = {name: field.copy() for name, field in self.fields.items()}
        self.past = {name: self.fields[name].copy() for name in (*VELOCITY, *flow.scalars, *SMOOTHING)}

    def begin_step(self, time: float) -> None:
        """Remember the flow, and extrapolate it to the new time."""
        everywhere = self.flow.block.whole
        self._find_smoothing()
        for name, past in self.past.items():
            _look_back(everywhere, self.fields[name], self.last[name], past)
        for name, field in self.fields.items():
            extrapolate = _extrapolate_positive if name in TURBULENCE else _extrapolate
            extrapolate(everywhere, field, self.last[name])
        self.flow.refresh()

    def complete_the_faces(self) -> None:
        """Complete them after the fields were set on the cells' low faces alone.

        The outlet's goes without Rhie and Chow's term.
        """
        flow = self.flow
        flow.block.refresh(*self.fields.values(), *self.last.values())
        self._find_smoothing()
        for outlet, _ in flow.block.boundary_layers(Side.DOWNWIND):
            flow.flux[0][outlet] -= self.smoothing[0][outlet]
            self.last["flux_along"][outlet] = flow.flux[0][outlet]
            self.last["smoothing_along"][outlet] = 0

    def add_force(self, system: MomentumSystem) -> None:
        flow = self.flow
        past = tuple(self.past[name] for name in VELOCITY)
        _add_to_momentum(flow.block.cells, flow.geometry.velocity, flow.u, past, self.rate, system)

    def add_turbulence(self, system: TurbulenceSystem) -> None:
        flow = self.flow
        m = flow.geometry.velocity
        past = self.past
        _add_to_turbulence(flow.block.cells, m, flow.k, flow.epsilon, past["k"], past["epsilon"], self.rate, system)

    def add_scalar(self, name: str, system: ScalarSystem) -> None:
        flow = self.flow
        _add_to_scalar(flow.block.cells, flow.geometry.velocity, flow.scalars[name], self.past[name], self.rate, system)

    def adjust_fluxes(self, response: Response) -> None:
        """Adjust the fluxes from the steady fluxes of Rhie and Chow to those with inertia."""
        flow = self.flow
        past = tuple(self.past[name] for name in SMOOTHING)
        _slow_fluxes(flow.block.faces, flow.geometry.pressure, flow.u, response.local, past, self.rate, flow.flux)

    def _find_smoothing(self) -> None:
        flow = self.flow
        _smoothing(flow.block.faces, flow.geometry.pressure, flow.u, flow.flux, self.smoothing)


@cellwise
def _look_back(c: Cell, field: Array, last: Array, past: Array) -> None:
    past[c] = field[c] + (field[c] - last[c]) / 3.0


@cellwise
def _extrapolate(c: Cell, field: Array, last: Array) -> None:
    now = field[c]
    field[c] = 2.0 * now - last[c]
    last[c] = now


@cellwise
def _extrapolate_positive(c: Cell, field: Array, last: Array) -> None:
    now = field[c]
    field[c] = min(max(2.0 * now - last[c], now / LARGEST_TREND), now * LARGEST_TREND)
    last[c] = now


@cellwise
def _add_to_momentum(c: Cell, m: Metrics, u: Vector, past: Vector, rate: float, system: MomentumSystem) -> None:
    residual, own, response, share = system
    size = volume(m, c)
    residual[0][c] -= size * rate * (u[0][c] - past[0][c])
    residual[1][c] -= size * rate * (u[1][c] - past[1][c])
    residual[2][c] -= size * rate * (u[2][c] - past[2][c])
    own[c] += size * rate
    slowed = 1.0 / (1.0 / response.local[c] + rate)
    response.smooth[c] = max(1.0 / (1.0 / response.smooth[c] + rate / share), slowed)


@cellwise
def _add_to_turbulence(
    c: Cell,
    m: Metrics,
    k: Array,
    epsilon: Array,
    past_k: Array,
    past_epsilon: Array,
    rate: float,
    system: TurbulenceSystem,
) -> None:
    """The past is kept positive, or a sudden fall would go on below zero."""
    mass = volume(m, c) * rate
    system.k_residual[c] -= mass * (k[c] - max(past_k[c], 0.1 * k[c]))
    system.epsilon_residual[c] -= mass * (epsilon[c] - max(past_epsilon[c], 0.1 * epsilon[c]))
    system.own[c] += mass


@cellwise
def _add_to_scalar(c: Cell, m: Metrics, phi: Array, past: Array, rate: float, system: ScalarSystem) -> None:
    mass = volume(m, c) * rate
    system.residual[c] -= mass * (phi[c] - past[c])
    system.own[c] += mass


@cellwise
def _smoothing(c: Cell, m: Metrics, u: Vector, flux: Vector, out: Vector) -> None:
    plain = interpolated_flux(m, u, c)
    out[0][c] = flux[0][c] - plain[0]
    out[1][c] = flux[1][c] - plain[1]
    out[2][c] = flux[2][c] - plain[2]


@inline
def _slowed(m: Metrics, response: Array, rate: float, steady: float, remembered: float, c: Cell, d: Index) -> float:
    return remembered + (steady - remembered) / (1.0 + rate * at_face(m, response, c, d))


@cellwise
def _slow_fluxes(c: Cell, m: Metrics, u: Vector, response: Array, past: Vector, rate: float, flux: Vector) -> None:
    plain = interpolated_flux(m, u, c)
    flux[0][c] = _slowed(m, response, rate, flux[0][c], plain[0] + past[0][c], c, X)
    flux[1][c] = _slowed(m, response, rate, flux[1][c], plain[1] + past[1][c], c, Y)
    flux[2][c] = _slowed(m, response, rate, flux[2][c], plain[2] + past[2][c], c, Z)
