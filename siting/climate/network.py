"""A site's masts together, and the mean of what they predict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .compass import Compass
from .flow_error import Spots, unlikeness
from .resource import ROWS, Resource
from .sector_winds import Points, SectorWinds
from .transfer import ReferenceMast

CHUNK = 2_000  # points that are predicted at once
SAME_PLACE = 1e-12  # the least unlikeness


class Distribution(NamedTuple):
    """The speeds at a point, as they were carried from the masts. No curve is fitted to them."""

    speed: Array  # m/s
    time: Array  # the share of it that each stands for
    route: Array  # its number among those of all the masts


@dataclass(frozen=True)
class MastNetwork:
    """The masts that predict a point together.

    In each wind, a mast counts by its weight, and by how like the point it is.
    """

    masts: list[ReferenceMast]
    sensors: Points
    weights: Array

    def predict(self, points: Points, winds: SectorWinds) -> Resource:
        """`winds` are those at the points."""
        sums = []
        for spots in in_chunks(points, winds):
            by_mast = zip(self.masts, self.route_shares(spots), self.turbulence_shares(spots), strict=True)
            counted = compress(by_mast, self.weights)
            sums.append(sum(mast.predict(spots.winds, *shares).sums for mast, *shares in counted))
        return Resource(np.concatenate(sums, axis=-1).reshape(ROWS, self.compass.sectors, *winds.height.shape[1:]))

    def distributions(self, spots: Spots) -> Iterator[Distribution]:
        """Yields one for each point."""
        ratios = [mast.transfer(spots.winds).speed_ratio for mast in self.masts]
        shares = self.route_shares(spots)
        route, speed, time = self.joined([mast.filled_bins for mast in self.masts])
        for ratio, share in zip(np.vstack(ratios).T, np.vstack(shares).T, strict=True):
            yield Distribution(speed * ratio[route], time * share[route], route)

    def joined(self, by_mast: Sequence[Sequence[Array]]) -> list[Array]:
        """Put each mast's arrays end to end. The first holds numbers of routes, which then count on among all."""
        firsts = np.cumsum([0, *(len(mast.routes.inflow) for mast in self.masts)])
        renumbered = [(first + route, *others) for first, (route, *others) in zip(firsts, by_mast, strict=False)]
        return list(map(np.concatenate, zip(*renumbered, strict=True)))

    @property
    def inflows(self) -> Array:
        """The inflow directions of all the masts' routes, in degrees from true north."""
        return np.concatenate([mast.routes.inflow for mast in self.masts])

    @property
    def compass(self) -> Compass:
        return self.masts[0].compass

    @cached_property
    def spots(self) -> Spots:
        """The masts' sensors. A lee that the records contradict leaves the flow there in doubt still."""
        winds = [mast.winds._replace(in_lee=mast.in_solved_lee).at(np.newaxis) for mast in self.masts]
        return Spots(self.sensors, SectorWinds.joined(winds, axis=1))

    @property
    def measures_turbulence(self) -> bool:
        return bool(self._turbulence_weights.any())

    def shares(self, spots: Spots) -> Array:
        """Returns how much each mast counts at each point, over all the time: [mast, point]."""
        return self._time_by_mast(spots).sum(axis=1)

    def direction_shares(self, spots: Spots) -> Array:
        """Returns how much each mast counts in each wind: [mast, solved direction, point]."""
        return self._by_likeness(self.weights, spots)

    def route_shares(self, spots: Spots) -> list[Array]:
        """Returns the same for each mast's routes, [route, point], so scaled that all their times add up to one."""
        return self._by_route(self.direction_shares(spots))

    def turbulence_shares(self, spots: Spots) -> list[Array]:
        """Return the routes' shares of the turbulence, as route_shares does of the speed.

        Masts that measure no turbulence are left out, unless none does.
        """
        weights = self._turbulence_weights if self.measures_turbulence else self.weights
        return self._by_route(self._by_likeness(weights, spots))

    def profile_factors(self, spots: Spots, heights: Array) -> Array:
        """Returns what the measured profiles make of the solved speeds at one height over each point."""
        by_mast = [mast.profile_factors(heights) for mast in self.masts]
        return np.sum(self.direction_shares(spots) * by_mast, axis=0)

    def inflow_frequency(self, spots: Spots) -> Array:
        """Returns the share of the time that each solved direction stands for: [direction, point]."""
        return self._time_by_mast(spots).sum(axis=0)

    def inflow_energy(self, spots: Spots) -> Array:
        """Returns the share of the wind's energy that each solved direction stands for: [direction, point]."""
        # The directions in a blend share its energy by their own speeds, so that a calm one adds little of its shear.
        solved_cube = spots.winds.cup_speed**3 + 1e-12
        energy = np.zeros(solved_cube.shape)
        for mast, share in zip(self.masts, self.route_shares(spots), strict=True):
            cube = mast.speed_sums.cube.sum(axis=1, keepdims=True) * mast.transfer(spots.winds).speed_ratio ** 3
            energy += solved_cube * (mast.blend.T @ (share * cube / (mast.blend @ solved_cube)))
        return energy / energy.sum(axis=0)

    @cached_property
    def frequencies(self) -> Array:
        """The share of each mast's time that each solved direction stands for: [mast, direction]."""
        return np.array([mast.inflow_frequency for mast in self.masts])

    @property
    def frequency(self) -> Array:
        """The same of the masts together."""
        return np.average(self.frequencies, axis=0, weights=self.weights)

    @property
    def _turbulence_weights(self) -> Array:
        has_sigma = np.array([mast.climate.sigma is not None for mast in self.masts])
        return self.weights * has_sigma

    def _time_by_mast(self, spots: Spots) -> Array:
        time = self.frequencies[..., None] * self.direction_shares(spots)
        return time / time.sum(axis=(0, 1))

    def _by_route(self, direction_shares: Array) -> list[Array]:
        total = np.tensordot(self.frequencies, direction_shares, axes=2)
        return [mast.blend @ shares / total for mast, shares in zip(self.masts, direction_shares, strict=True)]

    def _by_likeness(self, weights: Array, spots: Spots) -> Array:
        influence = weights[:, None, None] / (unlikeness(self.spots, spots) + SAME_PLACE)
        return influence / influence.sum(axis=0)


def in_chunks(points: Points, winds: SectorWinds) -> Iterator[Spots]:
    """Yields the points in rows that are short enough to be worked on at once."""
    x, y, height = np.broadcast_arrays(*points)
    winds = winds.reshaped((x.size,))
    for start in range(0, max(x.size, 1), CHUNK):
        chunk = slice(start, start + CHUNK)
        yield Spots((x.flat[chunk], y.flat[chunk], height.flat[chunk]), winds.at(chunk))
