"""The linear system that the transport equations take turns to use."""

from ..common.arrays import Array
from .block import Block
from .lines import sweep
from .stencils import Matrix

SWEEPS = 2


class Workspace:
    def __init__(self, block: Block) -> None:
        self.block = block
        self.matrix = Matrix(block.field(), block.vector(), block.vector())
        self.residual = block.vector()
        self._correction = block.vector()

    def solve(self, components: int) -> tuple[Array, ...]:
        """Approximate corrections for the first `components` residuals."""
        correction = self._correction[:components]
        for field in correction:
            field.fill(0)
        for _ in range(SWEEPS):
            sweep(self.block, self.matrix, self.residual[:components], correction, downwind=True)
        return correction
