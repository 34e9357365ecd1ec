"""The transfer of one mast's climate to other points. docs/site.md has the method.

A climate is held in narrow bins of direction and speed, and is traced back along routes to the inflows that caused it.
Each route has a ratio of speeds and a turning from the mast to any point.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .compass import Compass
from .observed import ObservedClimate, bin_directions
from .resource import BRISK, Resource
from .sector_winds import SectorWinds
from .tracing import NEGLIGIBLE, Routes, speed_between, trace

WIDEST_BIN = 5.0  # degrees
ROOT_SPEED_BIN = 0.02  # of the square root of the speed: 0.12 m/s at 9 m/s, and finer in the calm of a wake


class SpeedSums(NamedTuple):
    """The share of the time, and that share times the speed and its cube. Each is [route, speed bin]."""

    time: Array
    speed: Array
    cube: Array


class TurbulenceSums(NamedTuple):
    """Like SpeedSums, but over the records that have a sigma."""

    records: Array  # their count
    time: Array
    speed: Array
    sigma: Array
    sigma_squared: Array


class ClimateTransfer(NamedTuple):
    """How the wind at points differs from that at the mast. Each is [route, point]."""

    speed_ratio: Array
    sigma_ratio: Array
    turning: Array  # degrees, clockwise


class Mending(NamedTuple):
    """How a mast's own records change the flow that was solved there; see mending.py."""

    solved: SectorWinds  # [solved direction], at the sensor, with any lee that the records contradict
    heights: Array
    factors: Array  # [solved direction, height]: the measured profile over the solved one


@dataclass(frozen=True, eq=False)
class ReferenceMast:
    """A mast's observed climate, with the solved wind at its sensor."""

    climate: ObservedClimate
    winds: SectorWinds  # [solved direction]
    compass: Compass
    mending: Mending | None = None

    def predict(self, target: SectorWinds, share: Array | float = 1, turbulence_share: Array | float = 1) -> Resource:
        """Returns the resource at the points that have these winds, which are [solved direction, point].

        Beside other masts, each route counts by its shares, which are [route, point].
        """
        transfer = self.transfer(target)
        sums = self.speed_sums
        turbulence = self.turbulence_sums
        brisk = slice(min(_speed_bin(BRISK), np.flatnonzero(turbulence.time.any(axis=0))[-1]), None)

        def total(values: Array) -> Array:
            return values.sum(axis=1, keepdims=True)

        rows = [
            share * total(sums.time),
            share * total(sums.speed) * transfer.speed_ratio,
            share * total(sums.cube) * transfer.speed_ratio**3,
            turbulence_share * total(turbulence.speed[:, brisk]) * transfer.speed_ratio,
            turbulence_share * total(turbulence.sigma[:, brisk]) * transfer.sigma_ratio,
        ]
        return Resource(self._add_by_sector(rows, transfer.turning))

    def predict_mast(self, target: "ReferenceMast") -> Resource:
        return self.predict(target.winds.at(np.newaxis)).at(0)

    def transfer(self, target: SectorWinds) -> ClimateTransfer:
        """`target` is [solved direction, point]. Each place's wind is interpolated before they are compared."""
        weights = self._cubic_weights
        here = self._compared_with(target)
        at_mast = here.reading
        at_target = target.reading * self.profile_factors(target.height[0])
        speed_ratio = speed_between(weights, at_target) / speed_between(weights, at_mast)
        # So that the intensity there is the solution's times the mast's measured over its solved one, route by route.
        sigma_ratio = self.blend @ target.sigma / (self.blend @ here.sigma)
        turning = np.angle((weights @ at_target) * (weights @ at_mast).conj(), deg=True)
        return ClimateTransfer(speed_ratio, sigma_ratio, turning)

    def profile_factors(self, heights: Array) -> Array:
        """What the measured profile makes of the solved speeds at a row of heights: [solved direction, height]."""
        if not self.mending:
            return np.ones((len(self.winds.height), len(heights)))
        return at_heights(self.mending.factors, self.mending.heights, heights)

    @property
    def in_solved_lee(self) -> Array:
        """Whether the mast is in a lee in each solved direction, whether or not the records bear that out."""
        return (self.mending.solved if self.mending else self.winds).in_lee

    def by_direction_bin(self, values: Array) -> Array:
        """Average values from [route, point] to [direction bin, point].

        Routes count by their energy, and empty bins are bridged.
        """
        count = len(self.bin_centres)
        in_bin = self.routes.direction_bin % count == np.arange(count)[:, None]
        energy = in_bin * self.speed_sums.cube.sum(axis=1)
        filled = np.flatnonzero(energy.any(axis=1))
        means = energy[filled] @ values / energy[filled].sum(axis=1, keepdims=True)
        return np.transpose([np.interp(np.arange(count), filled, each, period=count) for each in means.T])

    def sample_routes(self) -> tuple[Array, Array, Array]:
        """Share each of the climate's samples among its routes. Returns the route, the sample and the share."""
        direction_bin, speed_bin = self._bins
        first = self.routes.direction_bin.searchsorted(direction_bin)
        counts = self.routes.direction_bin.searchsorted(direction_bin, "right") - first
        sample = np.repeat(np.arange(len(counts)), counts)
        route = first[sample] + np.arange(len(sample)) - (counts.cumsum() - counts)[sample]
        share = self.routes.share[route, speed_bin[sample]]
        counts_at_all = share > NEGLIGIBLE
        return route[counts_at_all], sample[counts_at_all], share[counts_at_all]

    def time_in_bins(self, flags: Array) -> Array:
        """The share of all the time that the flagged samples stand for, in each of the filled bins."""
        return self.by_route(self._time * flags)[self.speed_sums.time > 0]

    def direction_bins(self, direction: Array) -> Array:
        count = len(self.bin_centres)
        return np.floor((direction - self._first_edge) * count / 360 + 1e-9).astype(int) % count

    def turned_sectors(self, turning: Array) -> list[tuple[Array, Array]]:
        """The two sectors that each route's direction bin may straddle once it is turned, each with its share.

        All are [route, point]. A bin's width and its far edge are counted in sectors.
        """
        sectors = self.compass.sectors
        width = sectors / len(self.bin_centres)
        direction = self.bin_centres[self.routes.direction_bin % len(self.bin_centres), None] + turning
        far_edge = direction * sectors / 360 + 0.5 + width / 2
        far_sector = np.floor(far_edge).astype(int)
        far_share = np.minimum((far_edge - far_sector) / width, 1)
        return [(far_sector % sectors, far_share), ((far_sector - 1) % sectors, 1 - far_share)]

    @cached_property
    def routes(self) -> Routes:
        """Each class of stability has direction bins of its own, which follow those of the class before."""
        time = self._by_bin(self._time)
        speeds = ((np.arange(time.shape[1]) + 0.5) * ROOT_SPEED_BIN) ** 2
        by_class = []
        for number, reading in enumerate(self.compass.by_class(self.winds.reading)):
            first_bin = number * len(self.bin_centres)
            if (its_time := time[first_bin : first_bin + len(self.bin_centres)]).any():
                routes = trace(self.compass, reading, self._first_edge, its_time / its_time.sum(), speeds)
                by_class.append(routes._replace(direction_bin=first_bin + routes.direction_bin))
        return Routes(*map(np.concatenate, zip(*by_class, strict=True)))

    @cached_property
    def blend(self) -> Array:
        """The shares of the two nearest solved directions in each route's inflow: [route, solved direction]."""
        return self._in_own_class(self.compass.linear_weights(self.routes.inflow))

    @property
    def inflow_frequency(self) -> Array:
        """The share of the time that each solved direction stands for."""
        return self.speed_sums.time.sum(axis=1) @ self.blend

    @property
    def stray_share(self) -> float:
        """The share of the time in which the mast measured a wind that the solved flow cannot give it."""
        return float(self.speed_sums.time[self.routes.is_stray].sum())

    @cached_property
    def speed_sums(self) -> SpeedSums:
        time = self._time
        speed = self.climate.speed
        return SpeedSums(self.by_route(time), self.by_route(time * speed), self.by_route(time * speed**3))

    @cached_property
    def filled_bins(self) -> tuple[Array, Array, Array]:
        """The route, the mean speed and the share of the time of each bin that holds any."""
        sums = self.speed_sums
        route, speed_bin = np.nonzero(sums.time)
        time = sums.time[route, speed_bin]
        return route, sums.speed[route, speed_bin] / time, time

    @cached_property
    def turbulence_sums(self) -> TurbulenceSums:
        """A mast that measures no turbulence has the flow solution's intensity."""
        speed = self.climate.speed
        if self.climate.sigma is None:
            solved_speed = speed_between(self._cubic_weights, self.winds.reading)
            intensity = (self.blend @ self.winds.sigma / solved_speed)[:, None]
            sums = self.speed_sums
            square = self.by_route(self._time * speed**2)
            return TurbulenceSums(0 * sums.time, sums.time, sums.speed, intensity * sums.speed, intensity**2 * square)
        known = np.isfinite(self.climate.sigma)
        time = self._time * known / self._time[known].sum()
        sigma = np.where(known, self.climate.sigma, 0)
        return TurbulenceSums(
            records=self.by_route(known / self.climate.samples_per_record),
            time=self.by_route(time),
            speed=self.by_route(time * speed),
            sigma=self.by_route(time * sigma),
            sigma_squared=self.by_route(time * sigma**2),
        )

    def _compared_with(self, target: SectorWinds) -> SectorWinds:
        """Returns the mast's winds for each point. One in the same false lee has the same error, which cancels."""
        believed = self.winds.at(np.newaxis)
        if not self.mending or np.array_equal(self.mending.solved.speed_up, self.winds.speed_up):
            return believed
        solved = self.mending.solved.at(np.newaxis)
        gain = np.maximum(believed.speed_up - solved.speed_up, 1e-9)
        return solved.towards(believed, np.clip((target.speed_up - solved.speed_up) / gain, 0, 1))

    @cached_property
    def _cubic_weights(self) -> Array:
        return self._in_own_class(self.compass.cubic_weights(self.routes.inflow))

    @property
    def _classes(self) -> int:
        return len(self.winds.velocity) // len(self.compass.solved)

    def _in_own_class(self, weights: Array) -> Array:
        """A route has no weight in the solved directions of another class."""
        route_class = self.routes.direction_bin[:, None] // len(self.bin_centres)
        return np.hstack([weights * (route_class == number) for number in range(self._classes)])

    @cached_property
    def _time(self) -> Array:
        """The share of the time that each of the climate's samples stands for."""
        return self.climate.weight / self.climate.weight.sum()

    @cached_property
    def bin_centres(self) -> Array:
        """The centres of the direction bins, in degrees from grid north. A whole number of bins fills each sector."""
        sectors = self.compass.sectors
        return bin_directions(sectors, per_sector=int(np.ceil(360 / sectors / WIDEST_BIN)))

    @property
    def _first_edge(self) -> float:
        """Where the first direction bin starts, in degrees from true north."""
        return -180 / self.compass.sectors - self.compass.true_north

    @cached_property
    def _bins(self) -> tuple[Array, Array]:
        """The direction bin and the speed bin of each of the climate's samples."""
        first_of_class = len(self.bin_centres) * self.climate.class_numbers
        return first_of_class + self.direction_bins(self.climate.direction), _speed_bin(self.climate.speed)

    def _by_bin(self, values: Array) -> Array:
        """Adds up a value of each sample: [direction bin, speed bin]."""
        _, speed_bins = self._bins
        shape = (self._classes * len(self.bin_centres), speed_bins.max() + 1)
        return np.bincount(np.ravel_multi_index(self._bins, shape), values, shape[0] * shape[1]).reshape(shape)

    def by_route(self, values: Array) -> Array:
        """Adds up a value of each sample: [route, speed bin]."""
        return self.routes.share * self._by_bin(values)[self.routes.direction_bin]

    def _add_by_sector(self, rows: list[Array], turning: Array) -> Array:
        """Turns each route's direction bin, and adds them up: a row is [route, point], and becomes [sector, point]."""
        sectors = self.compass.sectors
        points = turning.shape[1]
        totals = np.zeros((len(rows), sectors * points))
        for sector, share in self.turned_sectors(turning):
            flat_index = (sector * points + np.arange(points)).ravel()
            for total, row in zip(totals, rows, strict=True):
                total += np.bincount(flat_index, (share * row).ravel(), len(total))
        return totals.reshape(len(rows), sectors, points)


def at_heights(values: Array, heights: Array, wanted: Array) -> Array:
    """Interpolates [direction, height] in the logarithm of the height. Beyond the ends, it is held."""
    return values @ np.array([np.interp(np.log(wanted), np.log(heights), one) for one in np.eye(len(heights))])


def _speed_bin(speed: Array | float) -> Array:
    return (np.sqrt(speed) / ROOT_SPEED_BIN).astype(int)
