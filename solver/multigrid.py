"""Multigrid for seven-point systems. It smooths by whole columns."""

from collections.abc import Iterator

from ..common.arrays import Array
from ..mesh.coarsening import Axes, coarser_grids
from ..mesh.design import LANES
from .block import Block
from .jit import cellwise
from .lines import Lines
from .stencils import Cell, Fields, Matrix, Vector, laplacian, neighbour_exchange
from .transfer import Transfer

JACOBI_DAMPING = 0.3
TRANSPORT_DEPTH = 3


class Level:
    """Storage for one system with up to three right-hand sides. The equations take turns to use it."""

    def __init__(self, block: Block, flux: Vector) -> None:
        self.block = block
        self.own, self.conductance, self.flux = block.field(), block.vector(), flux
        self.transport = Matrix(self.own, self.conductance, flux)
        self.laplacian = laplacian(self.conductance)
        self.source, self.solution = block.vector(), block.vector()
        self.lines = {components: Lines(block, components) for components in (1, 2, 3)}


class Multigrid:
    def __init__(self, block: Block, flux: Vector, nodes: Axes) -> None:
        self.finest = Level(block, flux)
        self.levels = [self.finest]
        self.transfers: list[Transfer] = []
        for kept in coarser_grids(nodes):
            length, width, height = (len(keep) - 1 for keep in kept)
            width += -width % LANES if width > 1 else 0  # unconnected columns fill up the last vector
            coarse = Block(length, width, height, block.dtype)
            self.transfers.append(Transfer(self.levels[-1].block, coarse, nodes, kept))
            self.levels.append(Level(coarse, coarse.vector()))
            nodes = nodes.only(kept)

    def coarsen_fluxes(self) -> None:
        """Call this when the fluxes have changed, before `solve_transport`."""
        for fine, transfer, coarse in self._descent(TRANSPORT_DEPTH):
            transfer.merge_fluxes(fine.flux, coarse.flux)

    def solve_transport(self, components: int) -> Fields:
        """Approximate the solutions for the first `components` sources: from the coarse levels up, in one pass.

        Sweeps down the wind deal with convection. The coarse levels are for the high cells, where diffusion is
        stronger still.
        """
        for fine, transfer, coarse in self._descent(TRANSPORT_DEPTH):
            transfer.merge_conductances(fine.conductance, coarse.conductance)
            transfer.add_up((fine.own, *fine.source[:components]), (coarse.own, *coarse.source[:components]))
        inherited = None
        for depth, level in reversed(list(enumerate(self.levels[: TRANSPORT_DEPTH + 1]))):
            solution = level.solution[:components]
            level.lines[components].sweep(level.transport, level.source[:components], solution, coarse=inherited)
            inherited = self.transfers[depth - 1].inherit(solution) if depth else None
        return solution

    def coarsen_laplacian(self) -> None:
        for fine, transfer, coarse in self._descent(len(self.transfers)):
            transfer.merge_conductances(fine.conductance, coarse.conductance)

    def cycle_laplacian(self, depth: int = 0) -> Fields:
        """One V-cycle for the first source, from a zero guess. The last level is one column, which a sweep solves."""
        level = self.levels[depth]
        a, source, lines = level.laplacian, level.source[:1], level.lines[1]
        solution, smoothed, residual = level.solution[:1], level.solution[1:2], level.solution[2:]
        if depth == len(self.transfers):
            lines.sweep(a, source, solution)
            return solution
        transfer = self.transfers[depth]
        lines.sweep(a, source, smoothed, damping=JACOBI_DAMPING)
        _residual(level.block.cells, a, *source, *smoothed, *residual)
        transfer.add_up(residual, self.levels[depth + 1].source[:1])
        coarse = transfer.inherit(self.cycle_laplacian(depth + 1))
        lines.sweep(a, source, solution, start=smoothed, coarse=coarse, downwind=False, damping=JACOBI_DAMPING)
        return solution

    def _descent(self, depth: int) -> Iterator[tuple[Level, Transfer, Level]]:
        return zip(self.levels, self.transfers[:depth], self.levels[1:], strict=False)


@cellwise
def _residual(c: Cell, a: Matrix, b: Array, x: Array, out: Array) -> None:
    out[c] = b[c] + neighbour_exchange(a, x, c)
