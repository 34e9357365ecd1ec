"""How far one iteration goes. None of this changes the converged answer."""

from typing import NamedTuple


class Step(NamedTuple):
    courant: float  # of the local pseudo-time step
    share: float = 0.9  # of each correction that is taken; under 1, it calms the explicit terms on steep faces
    closure: float = 0.5  # the share of the way that the closure's coefficients move towards their new values

    def smaller(self) -> "Step":
        return Step(0.7 * self.courant, 0.7 * self.share, 0.6 * self.closure)
