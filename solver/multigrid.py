"""Multigrid for seven-point systems. It coarsens the plan alone and smooths by whole columns."""

from ..common.arrays import Array
from ..mesh.coarsening import coarser_plans
from .block import Block
from .lines import sweep
from .stencils import Matrix
from .transfer import Transfer

JACOBI_DAMPING = 0.3
TRANSPORT_SWEEPS = 2
TRANSPORT_DEPTH = 3


class Level:
    """Storage for one system with up to three right-hand sides. The equations take turns to use it."""

    def __init__(self, block: Block) -> None:
        self.block = block
        own = block.field()
        x, y, z = (block.face_field() for _ in range(3))
        self.matrix = Matrix(own, (x.low, y.low, z.low), block.vector())
        self.laplacian = Matrix(block.field(), (x.low, y.low, z.low), (x.high_x, y.high_y, z.high_z))  # symmetric
        self.source = block.vector()
        self.solution = block.vector()


class Multigrid:
    def __init__(self, block: Block, along: Array, across: Array) -> None:
        self.finest = Level(block)
        self.levels = [self.finest]
        self.transfers: list[Transfer] = []
        for keep_along, keep_across in coarser_plans(along, across):
            fine = self.levels[-1].block
            coarse = Block(len(keep_along) - 1, len(keep_across) - 1, block.cells.k1 - block.cells.k0, block.dtype)
            self.transfers.append(Transfer(fine, coarse, along, across, keep_along, keep_across))
            self.levels.append(Level(coarse))
            along, across = along[keep_along], across[keep_across]

    def solve_transport(self, components: int, depth: int = 0) -> tuple[Array, ...]:
        """Approximate the solutions for the first `components` sources: from the coarse levels up, in one pass.

        Sweeps down the wind deal with convection. The coarse levels are for the long, narrow and high cells, where
        diffusion across the wind is stronger still.
        """
        level = self.levels[depth]
        source, solution = level.source[:components], level.solution[:components]
        if depth < min(len(self.transfers), TRANSPORT_DEPTH):
            coarse, transfer = self.levels[depth + 1], self.transfers[depth]
            transfer.coarsen(level.matrix, coarse.matrix)
            for fine_source, coarse_source in zip(source, coarse.source, strict=False):
                transfer.add_up(fine_source, coarse_source)
            for guess, field in zip(self.solve_transport(components, depth + 1), solution, strict=True):
                transfer.prolong(guess, field, keep=False)
        else:
            for field in solution:
                field.fill(0)
        for _ in range(1 if depth else TRANSPORT_SWEEPS):
            sweep(level.block, level.matrix, source, solution, downwind=True)
        return solution

    def coarsen_laplacian(self) -> None:
        for fine, coarse, transfer in zip(self.levels, self.levels[1:], self.transfers, strict=False):
            transfer.coarsen_symmetric(fine.laplacian, coarse.laplacian)

    def cycle_laplacian(self, depth: int = 0) -> Array:
        """One V-cycle from a zero guess. The last level is a single column, which one sweep solves."""
        level = self.levels[depth]
        source, solution = level.source[0], level.solution[0]
        system = level.block, level.laplacian, (source,), (solution,)
        solution.fill(0)
        sweep(*system, downwind=True, damping=JACOBI_DAMPING)
        if depth < len(self.transfers):
            transfer = self.transfers[depth]
            transfer.restrict_residual(level.laplacian, source, solution, self.levels[depth + 1].source[0])
            transfer.prolong(self.cycle_laplacian(depth + 1), solution, keep=True)
            sweep(*system, downwind=False, damping=JACOBI_DAMPING)
        return solution
