"""SIMPLE in its consistent form, SIMPLEC (Van Doormaal and Raithby 1984), relaxed by a local pseudo-time step."""

from collections.abc import Iterator
from typing import NamedTuple

from numpy.typing import DTypeLike

from ..arrays import Array
from ..mesh.coarsening import Axes
from ..mesh.decomposition import GHOST, Cuts
from ..parallel.communicator import SERIAL, Communicator
from .equations.k_epsilon import KEpsilon
from .equations.momentum import Momentum
from .equations.pressure import Pressure
from .equations.scalar import ScalarTransport
from .flow import TURBULENCE, VELOCITY, Flow, State
from .linear.multigrid import Multigrid
from .problem import Problem
from .relaxation import Relaxation
from .transient.time_derivative import TimeDerivative


class Residuals(NamedTuple):
    momentum: float  # mean over the cells of |residual| / a_P, over the inflow speed
    continuity: float  # sum over the cells of |net outflow| before the correction, over the inflow
    tke: float  # mean relative change
    epsilon: float


class Simple:
    def __init__(
        self, problem: Problem, dtype: DTypeLike, comm: Communicator = SERIAL, cuts: Cuts | None = None
    ) -> None:
        grid = problem.grid
        self.flow = flow = Flow(problem, dtype, comm, cuts)
        nodes = Axes(grid.along, grid.across, grid.levels)
        self.multigrid = multigrid = Multigrid(flow.block, flow.flux, nodes, veers=problem.inflow.veers)
        closure_sources = getattr(problem.closure, "sources", ())
        self.sources = [build(flow) for build in (*closure_sources, *problem.inflow.sources, *problem.sources)]
        self.turbulence = KEpsilon(flow, multigrid, self.sources)
        self.scalars = [ScalarTransport(scalar, flow, multigrid, self.sources) for scalar in problem.scalars]
        self.momentum = Momentum(flow, multigrid, self.sources)
        self.pressure = Pressure(flow, multigrid, self.momentum.response)
        self._is_closure_behind = False

    def iterate(self, relaxation: Relaxation, renew: bool = True, sweeps_only: bool = False) -> Residuals:
        """One outer iteration. `renew` brings multigrid's coarse matrices up to date.

        With `sweeps_only`, multigrid serves the pressure alone.
        """
        flow = self.flow
        self.multigrid.renew(renew, sweeps_only=sweeps_only)

        # The eddy viscosity, and whatever else the wind carries.
        if self._is_closure_behind:
            self._align_closure()
        else:
            flow.closure.respond(flow, relaxation.closure)
        tke_change, epsilon_change = self.turbulence.advance(relaxation)
        for scalar in self.scalars:
            scalar.advance(relaxation)

        # Predict the velocity, with the pressure as it stands.
        momentum_residual = self.momentum.assemble(relaxation)
        self.momentum.advance(relaxation)

        # Correct the fluxes, the velocity and the pressure, so that mass is conserved.
        self._interpolate_fluxes()
        mass_imbalance = self.pressure.project(relaxation.cycles)

        cells = flow.grid.cells
        return Residuals(
            momentum=momentum_residual / (cells * flow.speed),
            continuity=mass_imbalance / flow.throughput,
            tke=tke_change / cells,
            epsilon=epsilon_change / cells,
        )

    def imbalances(self, relaxation: Relaxation) -> Iterator[tuple[str, Array]]:
        """The residuals of all that moves the wind but the pressure, by name. Use each before the next comes."""
        residuals = self.multigrid.finest.rhs
        self._align_closure()
        self.turbulence.assemble(relaxation.courant)
        yield from zip(TURBULENCE, residuals, strict=False)
        for transport in self.scalars:
            if not transport.scalar.is_passive:
                transport.assemble(relaxation)
                yield transport.scalar.name, residuals[0]
        self.momentum.assemble(relaxation)
        yield from zip(VELOCITY, residuals, strict=True)

    def start_from_inflow(self) -> None:
        """Bend the inflow over the terrain so that it conserves mass. Slow air near the ground is bent least."""
        flow = self.flow
        flow.refresh_velocity()
        flow.closure.respond(flow, relaxation=1.0)
        pliancy = (flow.u[0][GHOST] / flow.speed) ** 2
        flow.block.assign([self.momentum.response.smooth], [pliancy])
        self._interpolate_fluxes()
        self.pressure.project(10, tolerance=0.03, moves_pressure=False)

    def start_from(self, state: State) -> None:
        self.flow.load(state)
        self._align_closure()
        for field in self.momentum.response:
            field.fill(0)
        self._interpolate_fluxes()  # plain interpolation, which is enough to find the response
        self.momentum.assemble(Relaxation(courant=1))
        self._interpolate_fluxes()

    def begin_march(self, time_step: float) -> TimeDerivative:
        """From here on the flow moves in time. It has been as it is until now."""
        derivative = TimeDerivative(self.flow, time_step)
        self.sources.append(derivative)
        self.momentum.time_rate = derivative.rate
        # Little diffuses in one step, so the coarse levels add nothing.
        for hierarchy in self.momentum.hierarchy, self.turbulence.hierarchy:
            hierarchy.keep_finest_alone()
        return derivative

    def begin_step(self, time: float) -> None:
        """The iterations that follow find the flow at that time."""
        for source in self.sources:
            source.begin_step(time)
        self._align_closure()

    def follow_unknowns(self) -> None:
        """Bring all else in line after the unknowns were changed from outside. The closure waits until it is used."""
        self.flow.refresh()
        self._is_closure_behind = True
        self._interpolate_fluxes()

    def conserve_mass(self) -> None:
        """Interpolation upsets the balance of mass. The pressure would take that for its own error, and overshoot."""
        self.pressure.project(1, moves_pressure=False)

    def finish(self) -> None:
        """Make mass balance closely, and bring the closure in line with the final fields."""
        self.multigrid.renew(True)
        self.pressure.project(20, tolerance=0.01)
        self._align_closure()

    def _interpolate_fluxes(self) -> None:
        self.pressure.interpolate_fluxes()
        for source in self.sources:
            source.adjust_fluxes(self.momentum.response)
        self.flow.crossings.hold_fluxes()

    def _align_closure(self) -> None:
        self.flow.closure.respond(self.flow, relaxation=1.0)
        self.turbulence.update_viscosity()
        self._is_closure_behind = False
