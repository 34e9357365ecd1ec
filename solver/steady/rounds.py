"""A steady solve goes in rounds: a few iterations of SIMPLE, and then a leap towards the answer."""

from ..problem import Problem
from ..relaxation import Relaxation
from ..simple import Residuals, Simple
from .anderson import Anderson
from .coarse_grid import CoarseGrid

MOST_FAILURES = 3


class Rounds:
    """On one grid, the leap is Anderson's."""

    length = 7  # iterations

    def __init__(self, simple: Simple) -> None:
        self.simple = simple
        self.anderson = Anderson(simple.flow)
        self._iterations = 0

    @property
    def is_complete(self) -> bool:
        """Whether the last iteration ended a round."""
        return self._iterations % self.length == 0

    @property
    def is_nearly_complete(self) -> bool:
        return (self._iterations + 1) % self.length == 0

    def iterate(self, relaxation: Relaxation, *, is_ramping: bool) -> Residuals:
        is_first = self.is_complete
        self._iterations += 1
        return self._iterate(relaxation, renew=is_first or is_ramping, is_first=is_first)

    def accelerate(self, relaxation: Relaxation) -> bool:
        """Leap. Returns False if this way of leaping has failed for good; the unknowns are then as they were."""
        self.anderson.combine()
        self.simple.follow_unknowns()
        return True

    def _iterate(self, relaxation: Relaxation, *, renew: bool, is_first: bool) -> Residuals:
        return self.simple.iterate(relaxation, renew)


class TwoGridRounds(Rounds):
    """A coarse grid's correction comes first. It deals with the long waves, so the iterations can be cheaper.

    Every round must be made alike, or Anderson's combinations of them go astray.
    """

    length = 4

    def __init__(self, problem: Problem, simple: Simple) -> None:
        super().__init__(simple)
        self.problem = problem
        self.coarse_grid = CoarseGrid(problem, simple)
        self._failures = 0  # in a row

    def accelerate(self, relaxation: Relaxation) -> bool:
        """A correction may blow up while the flow is still far from its answer. The round then goes without one."""
        if not self.coarse_grid.correct(relaxation):
            self._failures += 1
            if self._failures == MOST_FAILURES:
                return False
            self.anderson.forget()
            del self.coarse_grid  # never hold two
            self.coarse_grid = CoarseGrid(self.problem, self.simple)
            return True
        self._failures = 0
        super().accelerate(relaxation)
        self.simple.conserve_mass()
        return True

    def _iterate(self, relaxation: Relaxation, *, renew: bool, is_first: bool) -> Residuals:
        return self.simple.iterate(relaxation.smoothing(), renew, sweeps_only=not is_first)
