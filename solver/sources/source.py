"""What a source term may add to, once the equations are assembled.

It adds its value, integrated over each cell, to a `residual`. If that falls as the unknown rises, it adds the rate of
that fall to `own`, the matrix's diagonal, which keeps the iteration stable and does not change the answer.
"""

from math import inf
from typing import NamedTuple

from ...arrays import Array
from ...mesh.coarsening import Axes
from ..flow import Flow
from ..kernels.stencils import Vector


class Response(NamedTuple):
    """How a cell's velocity answers a pressure gradient, as a time."""

    local: Array  # volume / a_P, its neighbours held and with no relaxation: Rhie and Chow's coefficient
    smooth: Array  # volume / (a_P - sum of a_nb), its neighbours moving with it: SIMPLEC's


class MomentumSystem(NamedTuple):
    residual: Vector  # a force over the air's density
    own: Array
    response: Response
    share: float  # of the correction that will be taken


class TurbulenceSystem(NamedTuple):
    k_residual: Array
    epsilon_residual: Array
    own: Array  # shared by the two


class ScalarSystem(NamedTuple):
    residual: Array
    own: Array


class Source:
    """A source overrides the methods for the equations that it acts on."""

    ends_turbulence = False  # whether it lets k fall by many orders from one cell to the next
    longest_step = inf  # seconds; what it allows a march that resolves the eddies

    def __init__(self, flow: Flow) -> None:
        self.flow = flow

    @property
    def has_force(self) -> bool:
        return type(self).add_force is not Source.add_force

    def add_force(self, system: MomentumSystem) -> None:
        """Add its force to the three momentum equations."""

    def add_turbulence(self, system: TurbulenceSystem) -> None:
        """Add its terms to the equations of k and epsilon."""

    def bound_turbulence(self) -> None:
        """Keep them in bounds after k and epsilon have moved."""

    def add_scalar(self, name: str, system: ScalarSystem) -> None:
        """Add its terms to the equation of the scalar with that name."""

    def adjust_fluxes(self, response: Response) -> None:
        """Adjust the fluxes after Rhie and Chow's interpolation."""

    def coarsened(self, flow: Flow, kept: Axes) -> "Source | None":
        """The same on a coarser grid, which keeps those nodes. If it is None, the source is taken to be constant there.

        That does not change the answer, and slows the iteration only if the source is strong and depends on the flow.
        """
        return None

    def begin_step(self, time: float) -> None:
        """In a march, once before each step, whose forces act at that time. The flow is as the last step left it."""

    def records(self) -> dict[str, Array]:
        """What it has logged in a march, and all that it must remember. Every rank returns the same."""
        return {}

    def resume(self, records: dict[str, Array]) -> None:
        """Go on from a checkpoint, whose tables include its `records`."""
