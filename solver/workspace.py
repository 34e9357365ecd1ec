"""The linear system that the transport equations take turns to use."""

from .block import Block
from .lines import sweep
from .stencils import Matrix


class Workspace:
    def __init__(self, block: Block) -> None:
        self.block = block
        self.matrix = Matrix(block.field(), block.vector(), block.vector())
        self.residual = block.vector()
        self.correction = block.vector()

    def solve(self, components: int, sweeps: str) -> None:
        """Approximate the first `components` corrections."""
        correction = self.correction[:components]
        for field in correction:
            field.fill(0)
        for s in sweeps:
            sweep(self.block, self.matrix, self.residual[:components], correction, downwind=s == "f")
