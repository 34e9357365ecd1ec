"""What turbines ask of the grid: room about them, and fine cells at their rotors and in their wakes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..mesh.design import LANES, Domain, GridAxes
from ..mesh.refinement import Zone, refined

# In diameters from the hub.
NEAR = -0.75, 1.5
WAKE = -2.0, 10.0
ASIDE = 1.0
ABOVE = 0.75
ROOM_BESIDE = 14.0
ROOM_ABOVE = 9.0

WAKE_CELLS = 2.0  # times longer than those at the rotor


class Hub(NamedTuple):
    along: float
    across: float
    level: float
    diameter: float
    cell: float  # the size wanted there


def cell_size(diameter: float, rotor_cells: float, spacing: float) -> float:
    return min(diameter / rotor_cells, spacing)


def with_room(domain: Domain, hubs: Sequence[Hub]) -> Domain:
    """Enlarge the domain so that a rotor blocks under 0.5 % of it, and its wake is within it."""
    widths = [ROOM_BESIDE * hub.diameter for hub in hubs]
    heights = [domain.relief + hub.level + ROOM_ABOVE * hub.diameter for hub in hubs]
    return replace(domain, surroundings=max([domain.surroundings, *widths]), height=max([domain.height, *heights]))


def refined_at_rotors(axes: GridAxes, hubs: Sequence[Hub]) -> GridAxes:
    if not hubs:
        return axes
    along = []
    across = []
    up = []
    for x, y, level, diameter, cell in hubs:
        along.append(Zone(x + NEAR[0] * diameter, x + NEAR[1] * diameter, cell))
        along.append(Zone(x + WAKE[0] * diameter, x + WAKE[1] * diameter, WAKE_CELLS * cell))
        across.append(Zone(y - ASIDE * diameter, y + ASIDE * diameter, cell))
        up.append(Zone(level - ABOVE * diameter, level + ABOVE * diameter, cell))
    return replace(
        axes,
        along=refined(axes.along, along, 2),
        across=refined(axes.across, across, LANES),
        levels=refined(axes.levels, up),
    )
