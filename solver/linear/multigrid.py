"""Multigrid for seven-point systems. It smooths by whole columns."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from ...arrays import Array
from ...mesh.coarsening import Axes, coarser_grids
from ...mesh.design import LANES
from ..kernels.block import Block
from ..kernels.jit import cellwise
from ..kernels.stencils import Cell, Fields, Matrix, Vector, laplacian, neighbour_exchange
from .smoother import LineSmoother
from .transfer import Transfer

JACOBI_DAMPING = 0.3
# On the finest levels a transported quantity is not interpolated: at a cliff, doing so to k and epsilon blows up.
SHARP_LEVELS = 2


class Level:
    """Storage for one system with up to three right-hand sides.

    Momentum, the pressure correction, k and epsilon, and each scalar take turns to use it, so nothing in it outlasts
    one equation's step. Between iterations, the coarse grid's transfers use `solution[0]` as scratch.
    """

    def __init__(self, block: Block, flux: Vector) -> None:
        self.block = block
        self.own = block.field()
        self.conductance = block.vector()
        self.flux = flux
        self.transport = Matrix(self.own, self.conductance, flux)
        self.laplacian = laplacian(self.conductance)
        self.rhs = block.vector()
        self.solution = block.vector()
        self.smoothers = {components: LineSmoother(block, components) for components in (1, 2, 3)}


@dataclass
class Hierarchy:
    """A transport equation's matrix on each level, and how many right-hand sides it has."""

    matrices: list[Matrix]
    components: int
    is_borrowing = True  # the coarse levels' own matrices, which will do for as long as every use renews them

    def keep_finest_alone(self) -> None:
        del self.matrices[1:]


class Multigrid:
    """Coarse matrices only guide the corrections, and merging them is slow. So they are kept until told to `renew`."""

    def __init__(self, block: Block, flux: Vector, nodes: Axes, *, coarsens: bool = True, veers: bool = False) -> None:
        self.veers = veers
        self.finest = Level(block, flux)
        self.levels = [self.finest]
        self.transfers: list[Transfer] = []
        self._sweeps_only = False
        self._renewing = True
        for kept, cuts in coarser_grids(nodes, block.part.cuts) if coarsens else ():
            _, width, height = kept.shape
            coarse = Block(cuts.part(block.comm.rank), height, block.dtype, block.comm, LANES if width > 1 else 1)
            self.transfers.append(Transfer(self.levels[-1].block, coarse, nodes, kept))
            self.levels.append(Level(coarse, coarse.vector()))
            nodes = nodes.only(kept)

    def hierarchy(self, components: int) -> Hierarchy:
        return Hierarchy([level.transport for level in self.levels], components)

    def renew(self, wanted: bool, *, sweeps_only: bool = False) -> None:
        """Say whether the coarse matrices are to follow the fine ones from now on, and whether transport skips them."""
        self._renewing = wanted
        self._sweeps_only = sweeps_only
        if wanted and not sweeps_only:
            for fine, transfer, coarse in self._descent():
                transfer.merge_fluxes(fine.flux, coarse.flux)

    def solve_transport(self, hierarchy: Hierarchy) -> Fields:
        """Approximate the solutions for the first few right-hand sides: from the coarse levels up, in one pass.

        Sweeps down the wind deal with convection. The coarse levels are for the high cells, where diffusion is
        stronger still.
        """
        is_merging = self._renewing
        if hierarchy.is_borrowing and not (self._renewing or self._sweeps_only):
            self._give_own_matrices(hierarchy)
            is_merging = True
        matrices = hierarchy.matrices[:1] if self._sweeps_only else hierarchy.matrices
        n = hierarchy.components
        for depth, (fine, transfer, coarse) in enumerate(islice(self._descent(), len(matrices) - 1)):
            if is_merging:
                transfer.merge_conductances(matrices[depth].conductance, matrices[depth + 1].conductance)
            transfer.add_up((fine.own, *fine.rhs[:n]), (coarse.own, *coarse.rhs[:n]))
        inherited = None
        for depth, a in reversed(list(enumerate(matrices))):
            level = self.levels[depth]
            crossflow = level.flux[1] if self.veers else None
            level.smoothers[n].sweep(a, level.rhs[:n], level.solution[:n], coarse=inherited, crossflow=crossflow)
            if depth:
                inherited = self.transfers[depth - 1].inherit(level.solution[:n], smooth=depth > SHARP_LEVELS)
        return self.finest.solution[:n]

    def coarsen_laplacian(self) -> None:
        if self._renewing:
            for fine, transfer, coarse in self._descent():
                transfer.merge_conductances(fine.conductance, coarse.conductance)

    def cycle_laplacian(self, depth: int = 0) -> Fields:
        """One V-cycle for the first right-hand side, from a zero guess. A sweep solves the last level, one column."""
        level = self.levels[depth]
        a = level.laplacian
        rhs = level.rhs[:1]
        smoother = level.smoothers[1]
        solution = level.solution[:1]
        smoothed = level.solution[1:2]
        residual = level.solution[2:]
        if depth == len(self.transfers):
            smoother.sweep(a, rhs, solution)
            return solution
        transfer = self.transfers[depth]
        smoother.sweep(a, rhs, smoothed, damping=JACOBI_DAMPING)
        level.block.refresh(*smoothed)
        _residual(level.block.cells, a, *rhs, *smoothed, *residual)
        transfer.add_up(residual, self.levels[depth + 1].rhs[:1])
        coarse = transfer.inherit(self.cycle_laplacian(depth + 1))
        smoother.sweep(a, rhs, solution, start=smoothed[0], coarse=coarse, downwind=False, damping=JACOBI_DAMPING)
        return solution

    def _give_own_matrices(self, hierarchy: Hierarchy) -> None:
        coarse_levels = self.levels[1 : len(hierarchy.matrices)]
        hierarchy.matrices[1:] = [level.transport._replace(conductance=level.block.vector()) for level in coarse_levels]
        hierarchy.is_borrowing = False

    def _descent(self) -> Iterator[tuple[Level, Transfer, Level]]:
        return zip(self.levels, self.transfers, self.levels[1:], strict=False)


@cellwise
def _residual(c: Cell, a: Matrix, b: Array, x: Array, out: Array) -> None:
    out[c] = b[c] + neighbour_exchange(a, x, c)
