"""What the solver is asked to solve."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Protocol

from ..arrays import Array
from ..mesh.grid import Grid
from .boundaries.inlet import Inflow
from .boundaries.sides import Boundaries
from .closures import Closure

if TYPE_CHECKING:
    from .equations.scalar import Scalar
    from .flow import Flow
    from .sources.source import Source


class Parent(Protocol):
    """A solved flow round the domain."""

    def state(self, along: Array, across: Array, heights: Array) -> dict[str, Array]:
        """Its unknowns at those places in the grid's frame, which broadcast together."""


@dataclass(frozen=True)
class Problem:
    grid: Grid
    roughness: Array  # z0 under each column
    inflow: Inflow
    closure: Closure
    boundaries: Boundaries = field(default_factory=Boundaries)
    sources: tuple[Callable[["Flow"], "Source"], ...] = ()  # each builds a source on one rank's part of the flow
    scalars: tuple["Scalar", ...] = ()  # transported beside k and epsilon
    parent: Parent | None = None  # of a nest; it takes the inflow's place at the boundaries

    def with_sources(self, *more: Callable[["Flow"], "Source"]) -> "Problem":
        return replace(self, sources=(*self.sources, *more))
