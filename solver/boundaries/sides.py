"""What each of the domain's six sides is. The ghost layers, the metrics and the equations all take it from here."""

from dataclasses import dataclass, fields
from enum import Enum, auto
from functools import cached_property

from ...mesh.grid import Side

NORMAL_TO = Side.UPWIND | Side.DOWNWIND, Side.RIGHT | Side.LEFT, Side.GROUND | Side.TOP  # each axis in turn


class Kind(Enum):
    INLET = auto()  # holds the undisturbed wind and its scalars
    OUTLET = auto()  # holds the pressure
    SLIP = auto()  # passes no air, no shear stress and no scalar
    MIRROR = auto()  # slips, and also bears the normal viscous stress, as a plane of symmetry does
    WALL = auto()  # a rough wall, which passes no scalar
    CROSSED = auto()  # holds the outer wind's flux, and all else too where that enters; see crossing.py
    FREE = auto()  # holds nothing: the flow is the same beyond it


# The kernels and multigrid have been written and tested for these. A mirror serves only a fractional step.
SUPPORTED = {
    "upwind": {Kind.MIRROR, Kind.INLET, Kind.CROSSED, Kind.FREE},
    "downwind": {Kind.MIRROR, Kind.OUTLET, Kind.FREE},
    "right": {Kind.SLIP, Kind.MIRROR, Kind.INLET, Kind.CROSSED, Kind.FREE},
    "left": {Kind.SLIP, Kind.MIRROR, Kind.INLET, Kind.CROSSED, Kind.FREE},
    "ground": {Kind.WALL, Kind.SLIP},
    "top": {Kind.INLET, Kind.SLIP, Kind.CROSSED},
}


@dataclass(frozen=True)
class Boundaries:
    """On each side a quantity is either held at the value in its ghost cells, or free, with no gradient."""

    upwind: Kind = Kind.INLET
    downwind: Kind = Kind.OUTLET
    right: Kind = Kind.SLIP
    left: Kind = Kind.SLIP
    ground: Kind = Kind.WALL
    top: Kind = Kind.INLET  # the wind there drives the surface layer

    def __post_init__(self) -> None:
        for side in fields(self):
            kind = getattr(self, side.name)
            if kind not in SUPPORTED[side.name]:
                raise NotImplementedError(f"The solver has no {kind.name.lower()} for its {side.name} side.")

    @staticmethod
    def for_inflow(*, veers: bool, is_section: bool = False) -> "Boundaries":
        """A veering wind must cross the flanks."""
        flank = Kind.SLIP
        if veers:
            flank = Kind.FREE if is_section else Kind.CROSSED
        return Boundaries(right=flank, left=flank)

    def sides(self, *kinds: Kind) -> Side:
        """Those that are of any of these kinds."""
        chosen = Side.NONE
        for side in fields(self):
            if getattr(self, side.name) in kinds:
                chosen |= Side[side.name.upper()]
        return chosen

    @cached_property
    def velocity_free(self) -> list[Side]:
        """Return the free sides for each component. At the ground, the wall function sets the ghosts."""
        slipping = self.sides(Kind.SLIP, Kind.MIRROR) & ~Side.GROUND
        return [self.sides(Kind.OUTLET, Kind.FREE) | (slipping & ~normal) for normal in NORMAL_TO]

    @cached_property
    def pressure_free(self) -> Side:
        return ~self.sides(Kind.OUTLET)

    @cached_property
    def scalar_free(self) -> Side:
        return self.sides(Kind.OUTLET, Kind.SLIP, Kind.WALL, Kind.FREE)

    @cached_property
    def viscosity_free(self) -> Side:
        """An inlet at the top holds it, since the stress there must be the inflow's."""
        return Side.UPRIGHT | self.sides(Kind.SLIP)

    @cached_property
    def open_upright(self) -> Side:
        """The upright sides that air may pass. The stress is found in their ghost cells too."""
        return Side.UPRIGHT & ~self.sides(Kind.SLIP)


NESTED = Boundaries(Kind.CROSSED, Kind.OUTLET, Kind.CROSSED, Kind.CROSSED, top=Kind.CROSSED)
