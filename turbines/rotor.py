"""A rotor as an actuator disk, and the cells that it covers."""

from dataclasses import dataclass, field, replace
from math import cos, pi, sin, sqrt
from typing import Self

import numpy as np

from ..arrays import Array
from ..mesh.grid import Grid, midpoints

HALF_DEPTH = 2.0  # cells, before and behind the disk, over which its force is spread
INDUCTION_POWER = 1.5  # momentum theory's induction goes as this power of the load, at a thrust coefficient of 0.75


@dataclass(frozen=True, eq=False)
class Rotor:
    """Angles are in radians, anticlockwise from the grid's `along`."""

    along: float
    across: float
    elevation: float
    diameter: float
    cell: float  # the size of the grid's cells there
    speeds: Array = field(default_factory=lambda: np.zeros(1))  # through the disk,
    thrusts: Array = field(default_factory=lambda: np.zeros(1))  # and the thrust over the air's density at each
    heading: float = 0.0  # of its axis, downwind
    yaw: float = 0.0  # of that from the wind
    sway: float = 0.0  # the amplitude of a sinusoidal yaw about the heading
    frequency: float = 0.0  # Hz

    @property
    def area(self) -> float:
        return pi / 4 * self.diameter**2

    @property
    def wind_heading(self) -> float:
        return self.heading - self.yaw

    def facing_the_wind(self) -> Self:
        return replace(self, heading=self.wind_heading, yaw=0.0, sway=0.0)

    def heading_at(self, time: float) -> float:
        return self.heading + self.sway * sin(2 * pi * self.frequency * time)

    def swaying_velocity(self, points: Array, time: float) -> Array:
        """Return the velocity of points that turn with it, [point, along or across or up]."""
        phase_rate = 2 * pi * self.frequency
        rate = self.sway * phase_rate * cos(phase_rate * time)
        along, across, _ = points.T
        return rate * np.column_stack([self.across - across, along - self.along, np.zeros(len(points))])

    def thrust(self, speed: float) -> float:
        """Return the thrust over the air's density, at that speed through the disk."""
        return float(np.interp(speed, self.speeds, self.thrusts))


class Footprint:
    """The cells that a rotor may cover, however it turns, and each one's share of it.

    The grid blurs a disk's edge, so that it acts as a larger and more lightly loaded one. The radius is drawn in until
    momentum theory, applied cell by cell, gives the mean induction of a sharp disk with the rotor's own area.

    The load is spread along the wind, not along the axis. Spread along the axis, a yawed disk would show its thickness
    to the wind, share its thrust among more air than it meets, and so slow that air too little.
    """

    def __init__(self, grid: Grid, rotor: Rotor) -> None:
        self.rotor = rotor
        self.radius = rotor.diameter / 2
        largest_yaw = abs(rotor.yaw) + abs(rotor.sway)
        reach = self.radius + (HALF_DEPTH / cos(largest_yaw) + 1.5) * rotor.cell
        along = _near(grid.along, rotor.along, reach)
        across = _near(grid.across, rotor.across, reach)
        box = grid.cropped(along, across)
        ground = box.column_ground()
        up = box.elevations(ground, midpoints(box.levels)) - rotor.elevation
        i, j, k = np.nonzero(abs(up) < reach)
        self.cells = i + along.start, j + across.start, k
        self._offsets = midpoints(box.along)[i] - rotor.along, midpoints(box.across)[j] - rotor.across, up[i, j, k]
        self._sizes = np.diff(box.along)[i], np.diff(box.across)[j], np.diff(box.levels)[k] * box.stretch(ground)[i, j]
        self.volumes = np.prod(self._sizes, axis=0)
        for _ in range(4):
            self.radius *= sqrt(rotor.area / self._acting_area())

    def shares(self, heading: float) -> Array:
        """They sum to one."""
        return self.loads(heading)[0]

    def loads(self, heading: float) -> Array:
        """[3, cell]: the shares, then how much they rise from each cell's low face to its high one, in a metre along
        and across."""
        corners = self._axial_shape(heading) * self._overlap(heading) * self.volumes
        length, width, _ = self._sizes
        shares = corners.mean(axis=(0, 1))
        along = corners[1] - corners[0]
        across = corners[:, 1] - corners[:, 0]
        return np.array([shares, along.mean(axis=0) / length, across.mean(axis=0) / width]) / shares.sum()

    def _acting_area(self) -> float:
        """That of a sharp disk with the same thrust and the same mean induction."""
        axial_weight = self.volumes * self._axial_shape(self.rotor.heading).mean(axis=(0, 1))
        overlap = self._overlap(self.rotor.heading)
        loaded_volume = axial_weight * overlap
        effective_overlap = np.average(overlap**INDUCTION_POWER, weights=loaded_volume) ** (1 / INDUCTION_POWER)
        return float(np.sum(loaded_volume) / (HALF_DEPTH * self.rotor.cell) / effective_overlap)

    def _axial_shape(self, heading: float) -> Array:
        """[2, 2, cell]: the load's shape along the axis, at the corners of each cell's plan."""
        x, y, _ = self._offsets
        length, width, _ = self._sizes
        sides = np.array([[-0.5], [0.5]])
        axial = (x + sides * length)[:, None] * cos(heading) + (y + sides * width) * sin(heading)
        return (1 + np.cos(pi * np.clip(axial / (HALF_DEPTH * self.rotor.cell), -1, 1))) / 2

    def _overlap(self, heading: float) -> Array:
        """How much of each cell's section the disk covers, seen along the wind."""
        x, y, up = self._offsets
        length, width, height = self._sizes
        wind = self.rotor.wind_heading
        foreshortening = cos(heading - wind)
        aside = (y * cos(wind) - x * sin(wind)) / foreshortening
        width = np.hypot(width * cos(wind), length * sin(wind)) / foreshortening
        bearing = np.arctan2(up, aside)
        blur = np.hypot(width * np.cos(bearing), height * np.sin(bearing))
        return np.clip(0.5 + (self.radius - np.hypot(aside, up)) / blur, 0, 1)


def _near(nodes: Array, centre: float, reach: float) -> slice:
    first, end = np.searchsorted(midpoints(nodes), [centre - reach, centre + reach])
    return slice(int(first), int(end))
