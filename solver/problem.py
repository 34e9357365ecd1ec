"""What the solver is asked to solve."""

from dataclasses import dataclass, field, replace
from typing import Protocol

from ..arrays import Array
from ..mesh.grid import Grid
from .boundaries.inlet import Inflow, SourceMaker
from .boundaries.sides import Boundaries
from .closures import Closure
from .scalar import Scalar


class Parent(Protocol):
    """A solved flow round the domain."""

    def state(self, along: Array, across: Array, heights: Array) -> dict[str, Array]:
        """Return its unknowns at those places in the grid's frame, which broadcast together."""


@dataclass(frozen=True)
class Problem:
    grid: Grid
    roughness: Array  # z0 under each column
    inflow: Inflow
    closure: Closure
    boundaries: Boundaries = field(default_factory=Boundaries)
    sources: tuple[SourceMaker, ...] = ()
    scalars: tuple[Scalar, ...] = ()  # transported beside k and epsilon
    parent: Parent | None = None  # of a nest; it takes the inflow's place at the boundaries

    def with_sources(self, *more: SourceMaker) -> "Problem":
        return replace(self, sources=(*self.sources, *more))
