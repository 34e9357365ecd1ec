"""SIMPLE in its consistent form, SIMPLEC (Van Doormaal and Raithby 1984), relaxed by a local pseudo-time step."""

from typing import NamedTuple

from numpy.typing import DTypeLike

from .flow import Flow, Problem, State
from .momentum import Momentum
from .pressure import Pressure
from .turbulence import Turbulence
from .workspace import Workspace

PRESSURE_TOLERANCE = 0.2  # the share of the mass imbalance that one iteration may leave
PRESSURE_CYCLES = 4
CLOSURE_RELAXATION = 0.5


class Residuals(NamedTuple):
    momentum: float  # mean over the cells of |residual| / a_P, over the inflow speed
    continuity: float  # sum over the cells of |net outflow| before the correction, over the inflow
    tke: float  # mean relative change
    epsilon: float


class Simple:
    def __init__(self, problem: Problem, dtype: DTypeLike) -> None:
        self.flow = flow = Flow(problem, dtype)
        self.cells = problem.grid.cells
        work = Workspace(flow.block)
        self.turbulence = Turbulence(flow, work)
        self.momentum = Momentum(flow, work)
        self.pressure = Pressure(flow, self.momentum.response, problem.grid)

    def iterate(self, courant: float) -> Residuals:
        flow = self.flow
        flow.closure.respond(flow, CLOSURE_RELAXATION)
        tke, epsilon = self.turbulence.advance(courant)
        momentum = self.momentum.assemble(courant)
        self.momentum.advance()
        self.pressure.interpolate_fluxes()
        continuity = self.pressure.project(PRESSURE_TOLERANCE, PRESSURE_CYCLES)
        return Residuals(
            momentum / (self.cells * flow.speed), continuity / flow.throughput, tke / self.cells, epsilon / self.cells
        )

    def start_from_inflow(self) -> None:
        """Bend the inflow over the terrain so that it conserves mass. Slow air near the ground is bent least."""
        flow = self.flow
        flow.refresh_velocity()
        self.momentum.response.smooth[:] = (flow.u[0] / flow.speed) ** 2
        self.pressure.interpolate_fluxes()
        self.pressure.project(0.01, 10)
        flow.p.fill(0)

    def start_from(self, state: State, courant: float) -> None:
        flow = self.flow
        flow.load(state)
        flow.closure.respond(flow, relaxation=1.0)
        self.turbulence.update_viscosity()
        for field in self.momentum.response:
            field.fill(0)
        self.pressure.interpolate_fluxes()  # plain interpolation, which is enough to find the response
        self.momentum.assemble(courant)
        self.pressure.interpolate_fluxes()
