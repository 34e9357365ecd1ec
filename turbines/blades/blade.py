"""A blade's shape, and the loads on its elements."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...mesh.grid import midpoints
from .polar import ANGLES


class Loads(NamedTuple):
    """The forces on each metre of a blade, over the air's density: [..., element]."""

    axial: Array  # downwind
    driving: Array  # along its motion


@dataclass(frozen=True, eq=False)
class Blade:
    """A blade's shape at stations from the root to the tip, between which everything is linear."""

    radii: Array  # from the rotor's axis
    chords: Array
    twists: Array  # radians, towards feather
    polars: Array  # [station, lift or drag, angle]
    count: int = 3  # on the rotor

    @property
    def hub_radius(self) -> float:
        return float(self.radii[0])

    @property
    def radius(self) -> float:
        return float(self.radii[-1])

    def elements(self, count: int) -> "Elements":
        """They shorten towards the tip, where the load falls as a square root."""
        edges = self.hub_radius + (self.radius - self.hub_radius) * np.sin(np.linspace(0, np.pi / 2, count + 1))
        radii = midpoints(edges)
        chords, twists, polars = (blended(radii, self.radii, each) for each in (self.chords, self.twists, self.polars))
        return Elements(self, edges, chords, twists, polars)


@dataclass(frozen=True, eq=False)
class Elements:
    """A blade cut across. Arrays of their winds and loads have the elements last."""

    blade: Blade
    edges: Array
    chords: Array
    twists: Array
    polars: Array

    def __len__(self) -> int:
        return len(self.chords)

    @cached_property
    def radii(self) -> Array:
        return midpoints(self.edges)

    @cached_property
    def spans(self) -> Array:
        return np.diff(self.edges)

    @cached_property
    def blades_per_metre(self) -> Array:
        """Round each annulus. It turns a load on a metre of blade into one on a square metre of the disk."""
        return self.blade.count / (2 * np.pi * self.radii)

    def coefficients(self, inflow_angle: Array, pitch: float) -> tuple[Array, Array]:
        """Return the coefficients of lift and drag. The inflow angle is from the rotor's plane."""
        attack = inflow_angle - self.twists - pitch
        place = (attack - ANGLES[0]) % (2 * np.pi) / (ANGLES[1] - ANGLES[0])
        below = np.clip(np.nan_to_num(place).astype(int), 0, len(ANGLES) - 2)
        beyond = place - below
        each = np.arange(len(self))
        lift, drag = (
            (1 - beyond) * table[each, below] + beyond * table[each, below + 1] for table in self.polars.swapaxes(0, 1)
        )
        return lift, drag

    def loads(self, speed: Array | float, inflow_angle: Array, pitch: float) -> Loads:
        """Return the loads in a wind of that speed, relative to each element."""
        lift, drag = self.coefficients(inflow_angle, pitch)
        scale = speed**2 * self.chords / 2
        cosine = np.cos(inflow_angle)
        sine = np.sin(inflow_angle)
        return Loads(scale * (lift * cosine + drag * sine), scale * (lift * sine - drag * cosine))

    def thrust(self, loads: Loads) -> Array:
        """Return the thrust of a rotor all of whose blades carry those loads."""
        return self.blade.count * loads.axial @ self.spans

    def torque(self, loads: Loads) -> Array:
        return self.blade.count * loads.driving @ (self.radii * self.spans)

    def root_moments(self, loads: Loads) -> Array:
        """Out of the rotor's plane, and in it."""
        return np.array(loads) @ ((self.radii - self.blade.hub_radius) * self.spans)

    def mean(self, values: Array) -> float:
        """Return the mean, over the swept area, of values at each element of evenly spread blades."""
        return float(np.average(values, axis=-1, weights=self.radii * self.spans).mean())


def blended(wanted: Array, stations: Array, values: Array) -> Array:
    """Linear interpolation along the first axis."""
    weights = np.array([np.interp(wanted, stations, unit) for unit in np.eye(len(stations))])
    return np.tensordot(weights, values, (0, 0))
