"""A fractional step, for a flow whose eddies are resolved: predict the velocity, then project it onto continuity.

It has the steady solver's fluxes, stresses, sources and multigrid, but takes each step once, with no iterations.
"""

from math import ceil

import numpy as np
from numpy.typing import DTypeLike

from ...arrays import Array
from ...errors import Unstable
from ...mesh.coarsening import Axes
from ...mesh.metrics import Metrics, X, Y, Z
from ...parallel.communicator import SERIAL, Communicator
from ..flow import Flow, State
from ..kernels.jit import cellwise
from ..kernels.stencils import Cell, Vector, greatest, volume
from ..problem import Problem
from .convection import with_little_dissipation
from .prediction import Prediction, passing
from .projection import Projection
from .subgrid import Subgrid

HORIZONTAL_COURANT = 1.3  # in the worst cell, along and across together
VERTICAL_COURANT = 6.0
FASTEST = 20.0  # times the inflow's speed: a flow past this has blown up


class FractionalStep:
    """Make it, and advance it, within `using_threads`."""

    def __init__(self, problem: Problem, dtype: DTypeLike, comm: Communicator = SERIAL, first_plane: int = 0) -> None:
        """Upwind of the `first_plane`, the viscosity stays that of the start."""
        grid = problem.grid
        self.flow = flow = Flow(problem, dtype, comm)
        flow.geometry = with_little_dissipation(flow.geometry, grid, flow.block.part, first_plane)
        nodes = Axes(grid.along, grid.across, grid.levels)
        self.sources = [build(flow) for build in (*problem.inflow.sources, *problem.sources)]
        self.subgrid = Subgrid(flow, problem.roughness, first_plane)
        self.prediction = Prediction(flow, nodes, self.sources)
        self.projection = Projection(flow, nodes, self.sources)
        self.last_flux = flow.block.vector()  # as it was one step ago
        self.last_step = np.inf  # seconds
        self.time = 0.0
        self.steps = 0
        self.imbalance = 0.0  # that the last prediction left, over the inflow
        self._rate = flow.block.field()

    def start_from(self, state: State) -> None:
        self.flow.load(state)
        self.subgrid.start()
        self.projection.start()

    def advance(self, seconds: float) -> None:
        """Advance in as many equal steps as it takes. Their length is chosen again before each."""
        end = self.time + seconds
        steps_left = 2
        while steps_left > 1:
            steps_left = max(ceil((end - self.time) / self.longest_step()), 1)
            self.step((end - self.time) / steps_left)
        self._require_stable()

    def step(self, seconds: float) -> None:
        flow = self.flow
        for source in self.sources:
            source.begin_step(self.time + seconds / 2)

        # The fluxes that carry the flow are those of the step's middle. They conserve mass, as their two sources do.
        share = flow.block.real(seconds / 2 / self.last_step)
        _extrapolate(flow.block.faces, share, flow.flux, self.last_flux)

        self.subgrid.respond()
        self.prediction.advance(seconds)
        self.imbalance = self.projection.project(seconds) / flow.throughput

        self.time += seconds
        self.last_step = seconds
        self.steps += 1

    def pressure_change(self) -> Array:
        """Return the change in the last step. A loose projection leaves the longest waves of pressure swinging from
        step to step, which hardly moves the air. The mean of two steps is free of that.
        """
        return self.flow.block.interior(self.projection.potential.values) / self.last_step

    def longest_step(self) -> float:
        flow = self.flow
        _crossing_rate(flow.block.cells, flow.geometry.pressure, flow.flux, self._rate)
        step = 1 / max(flow.block.max(np.nan_to_num(self._rate.max(), nan=np.inf)), 1e-30)
        if step < self.last_step / 4:
            self._require_stable()
        return min([step, *(source.longest_step for source in self.sources)])

    def fields(self) -> State:
        """Views of all that the next step needs in the cells and on their faces."""
        flow = self.flow
        return flow.state() | flow.faces(flow.flux, "flux") | flow.faces(self.last_flux, "last_flux")

    def _require_stable(self) -> None:
        flow = self.flow
        extremes = [extreme for component in flow.u for extreme in (component.max(), -component.min())]
        fastest = flow.block.max(np.nan_to_num(extremes, nan=np.inf).max())
        if fastest > FASTEST * flow.speed:
            raise Unstable(f"The flow became unstable {self.time:.4g} s into the march, at step {self.steps}.")


@cellwise
def _extrapolate(c: Cell, share: float, flux: Vector, last: Vector) -> None:
    for d in range(3):
        now = flux[d][c]
        flux[d][c] = now + share * (now - last[d][c])
        last[d][c] = now


@cellwise
def _crossing_rate(c: Cell, m: Metrics, flux: Vector, rate: Array) -> None:
    """The inverse of the longest step that the cell allows."""
    horizontal = passing(flux, c, X) + passing(flux, c, Y)
    rate[c] = greatest(horizontal / HORIZONTAL_COURANT, passing(flux, c, Z) / VERTICAL_COURANT) / volume(m, c)
