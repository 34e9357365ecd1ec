"""Nonlinear multigrid: Brandt's (1977) full approximation scheme.

A wake takes as many iterations to find its shape on a coarse grid as on a fine one, and there each costs an eighth.
So the flow is averaged on to a grid of twice the spacing, whose equations are forced to be out of balance by just as
much as the fine ones. What some iterations then change there is added to the fine flow. A converged flow is in
balance on both grids, so the coarse one has no part in the answer.

A coarse grid that is still fine for its terrain is corrected in the same way by one of its own. So the count of
iterations does not grow as a grid is refined.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...mesh.coarsening import FEWEST_SHARED, Axes, halved
from ...mesh.decomposition import GHOST, Cuts
from ...mesh.grid import Side
from ..flow import TURBULENCE, VELOCITY, Flow
from ..kernels.jit import cellwise, inline
from ..kernels.stencils import Cell, least, positive
from ..linear.interpolation import Interpolation
from ..linear.transfer import Transfer
from ..problem import Problem
from ..relaxation import USUAL_FINENESS, Relaxation, fineness
from ..simple import Simple
from ..solution import Controls
from ..sources.source import MomentumSystem, Response, ScalarSystem, Source, TurbulenceSystem

ITERATIONS = 12  # for each correction
CORRECT_EVERY = 4  # of those, by the next coarser grid
MOST_GROWTH = 5.0  # of the residual, in a correction that is taken
ROUND_OFF = 1e-6  # a residual under this may grow by chance
LARGEST_FACTOR = 2.5  # by which a correction may change k or epsilon
CELLS = (slice(GHOST, -GHOST),) * 3


def can_coarsen(cuts: Cuts | None) -> bool:
    """Each rank needs some cells on the coarse grid."""
    return bool(cuts and cuts.narrowest >= 2 * GHOST)


class Forcing(Source):
    """What the fine grid's equations have, and the coarse one's lack. It also holds the flow that it was found for."""

    def __init__(self, flow: Flow) -> None:
        super().__init__(flow)
        self.start = {name: flow.block.field() for name in flow.unknowns}
        self.gains = {name: flow.block.field() for name in flow.unknowns if name != "p"}
        self.fluxes = flow.block.vector()

    def add_force(self, system: MomentumSystem) -> None:
        for name, residual in zip(VELOCITY, system.residual, strict=True):
            residual += self.gains[name]

    def add_turbulence(self, system: TurbulenceSystem) -> None:
        k, epsilon = ((self.gains[name], self.start[name], self.flow.unknowns[name]) for name in TURBULENCE)
        _force_turbulence(self.flow.block.cells, k, epsilon, system)

    def add_scalar(self, name: str, system: ScalarSystem) -> None:
        np.add(system.residual, self.gains[name], out=system.residual)

    def adjust_fluxes(self, response: Response) -> None:
        for flux, extra in zip(self.flow.flux, self.fluxes, strict=True):
            flux += extra


class CoarseGrid:
    def __init__(self, problem: Problem, fine: Simple, finest: float | None = None) -> None:
        """`finest` is the fineness of the problem's grid, which a coarse one's odd cells beside a cut would hide."""
        grid = problem.grid
        block = fine.flow.block
        nodes = Axes(grid.along, grid.across, grid.levels)
        kept, cuts = halved(nodes, block.part.cuts)
        coarse_grid = replace(grid, **nodes.only(kept)._asdict(), ground=grid.ground[np.ix_(kept.along, kept.across)])
        roughness = np.exp(kept.plan_means(np.log(problem.roughness)))
        active = tuple(scalar for scalar in problem.scalars if not scalar.is_passive)
        coarse_problem = replace(problem, grid=coarse_grid, roughness=roughness, sources=(), scalars=active)

        self.fine = fine
        self.coarse = coarse = Simple(coarse_problem, block.dtype, block.comm, cuts)
        self.forcing = Forcing(coarse.flow)
        coarse.sources += filter(None, (source.coarsened(coarse.flow, kept) for source in fine.sources))
        coarse.sources.append(self.forcing)
        self.transfer = Transfer(block, coarse.flow.block, nodes, kept)
        self.interpolation = Interpolation(self.transfer)
        self.scratch = coarse.multigrid.finest.solution[0]

        self.per_count = coarse.flow.block.field(1.0)  # one over the number of fine cells in each
        along, across, up = (np.diff(indices) for indices in kept)
        part = coarse.flow.block.part
        counts = along[part.along.cells, None, None] * across[part.across.cells, None] * up
        coarse.flow.block.interior(self.per_count)[:] = 1 / counts

        is_large = coarse_grid.cells >= max(Controls.two_grids_from, FEWEST_SHARED * block.comm.size)
        coarse_fineness = (finest or fineness(grid)) / 2
        goes_on = is_large and coarse_fineness > USUAL_FINENESS and can_coarsen(cuts)
        self.coarser = CoarseGrid(coarse_problem, coarse, coarse_fineness) if goes_on else None

    def correct(self, relaxation: Relaxation) -> bool:
        """Change the fine grid's unknowns, unless the iteration blows up here. Returns whether it did change them."""
        self.take_the_flow()
        self._match_the_imbalances(relaxation)
        is_sound = self._iterate(relaxation)
        if is_sound:
            self.return_the_change()
        return is_sound

    def _iterate(self, relaxation: Relaxation) -> bool:
        """Returns whether the flow is still sound."""
        coarse = self.coarse
        steps = relaxation.smoothing() if self.coarser else relaxation._replace(cycles=1)
        residuals = []
        for number in range(ITERATIONS):
            if self.coarser and number and number % CORRECT_EVERY == 0:
                if not self.coarser.correct(relaxation):
                    return False
                coarse.follow_unknowns()
                coarse.conserve_mass()
            residuals.append(coarse.iterate(steps, renew=number == 0, sweeps_only=number > 0))
        first = residuals[0].momentum
        last = residuals[-1].momentum
        if last > max(first, ROUND_OFF):
            self.coarser = None  # a wake that has only a few of its cells is thrown to and fro by its corrections
        has_blown_up = last > max(MOST_GROWTH * first, 1e-4)
        return bool(np.isfinite(residuals).all() and not has_blown_up)

    def take_the_flow(self) -> None:
        fine = self.fine.flow
        flow = self.coarse.flow
        for name, field in flow.unknowns.items():
            self.transfer.add_up((fine.unknowns[name],), (self.scratch,))
            np.multiply(self.scratch, self.per_count, out=self.scratch)
            field[CELLS] = self.scratch[CELLS]
        flow.wall.fix_epsilon(flow.block, flow.k, flow.epsilon)
        flow.refresh()
        flow.block.assign(self.forcing.start.values(), flow.unknowns.values())
        self.transfer.merge_fluxes(fine.flux, flow.flux)
        flow.crossings.take_fluxes()

    def _match_the_imbalances(self, relaxation: Relaxation) -> None:
        """Each part of the forcing moves by what the coarse grid lacks with the last one."""
        forcing = self.forcing
        imbalances = zip(self.fine.imbalances(relaxation), self.coarse.imbalances(relaxation), strict=True)
        for (name, fine), (_, coarse) in imbalances:
            self.transfer.add_up((fine,), (self.scratch,))
            forcing.gains[name][CELLS] += self.scratch[CELLS] - coarse[CELLS]

        flow = self.coarse.flow
        flow.block.assign(forcing.fluxes, flow.flux)
        self.coarse.pressure.interpolate_fluxes()
        for source in self.coarse.sources:
            if source is not forcing:
                source.adjust_fluxes(self.coarse.momentum.response)
        for flux, extra in zip(flow.flux, forcing.fluxes, strict=True):
            extra -= flux
            flux += extra

    def return_the_change(self) -> None:
        fine = self.fine.flow
        flow = self.coarse.flow
        for name, field in flow.unknowns.items():
            is_relative = name in TURBULENCE
            _change(flow.block.cells, field, self.forcing.start[name], is_relative, self.scratch)
            flow.block.refresh(self.scratch, free=~Side.NONE)
            self.interpolation.add(self.scratch, fine.unknowns[name], is_relative=is_relative)
        fine.wall.fix_epsilon(fine.block, fine.k, fine.epsilon)


@inline
def _gain_and_drain(fields: tuple[Array, Array, Array], c: Cell) -> tuple[float, float]:
    """A loss is taken in proportion to what is left, so that it cannot take all."""
    gain, start, now = fields
    drain = positive(-gain[c]) / start[c]
    return positive(gain[c]) - drain * now[c], drain


@cellwise
def _force_turbulence(
    c: Cell, k: tuple[Array, Array, Array], epsilon: tuple[Array, Array, Array], system: TurbulenceSystem
) -> None:
    k_gain, k_drain = _gain_and_drain(k, c)
    epsilon_gain, epsilon_drain = _gain_and_drain(epsilon, c)
    system.k_residual[c] += k_gain
    system.epsilon_residual[c] += epsilon_gain
    system.own[c] += max(k_drain, epsilon_drain)


@cellwise
def _change(c: Cell, now: Array, start: Array, is_relative: bool, change: Array) -> None:
    factor = least(max(now[c] / start[c], 1.0 / LARGEST_FACTOR), LARGEST_FACTOR)
    change[c] = factor - 1.0 if is_relative else now[c] - start[c]
