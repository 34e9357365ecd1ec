"""The wind in time at any point: each of the masts' dated records, carried through the solved flow."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array, shorter_turn
from .flow_error import Spots
from .network import MastNetwork


class Winds(NamedTuple):
    """What the wind at a point may have been. A record has one for each mast, route and ten-minute half."""

    row: Array  # the number of the record's time
    share: Array  # of that record
    speed: Array
    direction: Array  # degrees from true north
    inflow: Array  # likewise

    def mean(self, values: Array) -> Array:
        """Return a value for each time."""
        return np.bincount(self.row, self.share * values)


@dataclass(frozen=True)
class SiteSeries:
    network: MastNetwork  # whose masts' samples each have one of the `times`
    times: Array  # seconds since 1970, by the masts' clock
    density: Array  # the air's at each, over its mean

    def at(self, spots: Spots) -> Iterator[Winds]:
        """Yield the winds at each point. A mast that lacks a record leaves its share to the others."""
        network = self.network
        route, row, share, speed, direction, inflow = self._samples
        transfers = np.hstack([mast.transfer(spots.winds) for mast in network.masts]).T  # [point, route, quantity]
        for transfer, mast_share in zip(transfers, np.vstack(network.route_shares(spots)).T, strict=True):
            speed_ratio, _, turning = transfer.T
            weight = share * mast_share[route]
            weight /= np.bincount(row, weight)[row]
            yield Winds(row, weight, speed * speed_ratio[route], direction + turning[route], inflow)

    @cached_property
    def _samples(self) -> list[Array]:
        """A record lies as far from its route's inflow as it does from the middle of its bin."""
        by_mast = []
        for mast in self.network.masts:
            climate = mast.climate
            assert climate.times is not None
            route, sample, share = mast.sample_routes()
            row = self.times.searchsorted(climate.times)
            share = share / np.bincount(row)[row[sample]]
            centre = mast.bin_centres[mast.direction_bins(climate.direction)] - mast.compass.true_north
            inflow = mast.routes.inflow[route] + shorter_turn(climate.direction - centre)[sample]
            by_mast.append((route, row[sample], share, climate.speed[sample], climate.direction[sample], inflow))
        return self.network.joined(by_mast)
