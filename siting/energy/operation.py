"""What share of its gross energy each turbine keeps, in the wakes and under its orders.

Each hub's climate is put on one lattice of bearings and free speeds, on which any table of wakes is quickly summed.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array, shorter_turn
from ...cases.site_keys import WakeKeys
from ..climate.network import Distribution, MastNetwork
from ..climate.series import SiteSeries
from ..climate.transfer import WIDEST_BIN
from .curtailment import Curtailment, Orders, obeyed
from .farm import WindFarm
from .wakes import FreeWind, Rotors, WakeTable, wake_table

SPEED_STEP = 0.25  # m/s. A rule's round limits fall midway between the speeds
FREE_SPEEDS = np.arange(SPEED_STEP / 2, 40, SPEED_STEP)
ACROSS_A_BEARING = np.linspace(-0.45, 0.45, 10)  # of their step, at which the orders are tried
FEWEST_RECORDS = 100  # for a period to have a climate of its own


class Resolution(NamedTuple):
    """The winds for which the wakes are found."""

    bearings: Array
    speeds: Array


# Enough for a layout on trial, for the models that are only compared, and for each period of curtailment.
# The speeds are closest about the cut-in, where the thrust begins at once.
ROUGH = Resolution(
    np.arange(1.25, 360, 2.5), np.concatenate([np.arange(2, 5, 0.5), np.arange(5, 15), [16, 20, 25, 30]])
)


@dataclass(frozen=True, eq=False)
class FarmHours:
    farm: WindFarm
    resolution: Resolution

    @cached_property
    def free(self) -> FreeWind:
        return self.farm.free_wind(self.resolution.bearings)

    def wakes(self, keys: WakeKeys, rotors: Rotors | None = None, orders: Orders | None = None) -> WakeTable:
        """Return the wakes of all the rotors, unless some are given."""
        return wake_table(keys, rotors or self.farm.rotors, self.free, self.resolution.speeds, orders)

    def energies(self, wakes: WakeTable, scale: float = 1.0) -> Array:
        """Return the energies in MWh a year, with all the free speeds times `scale`."""
        return self.farm.gross_mwh * _ratio(self._mean_powers(self._time, wakes, {}, scale), self._unwaked_powers)

    def kept_when_curtailed(
        self, curtailment: Curtailment, series: SiteSeries | None, usual: WakeTable, by_period: list[WakeTable]
    ) -> Array:
        """Return the share of its energy in the `usual` wakes that each turbine keeps. It may be over one."""
        before = np.zeros(len(self.farm))
        after = np.zeros(len(self.farm))
        times = self._times_by_period(curtailment, series)
        for time, orders, wakes in zip(times, curtailment.periods, by_period, strict=True):
            before += self._mean_powers(time, usual, {})
            after += self._mean_powers(time, wakes, orders)
        return _ratio(after, before)

    def _mean_powers(self, time: Array, wakes: WakeTable, orders: Orders, scale: float = 1.0) -> Array:
        bearings = self.resolution.bearings[:, None]
        across = ACROSS_A_BEARING[:, None, None] * 360 / len(bearings)
        powers = []
        for turbine, its_time in enumerate(time):
            at_hub = bearings + self.free.turning[turbine, :, None] + across
            shares = [
                (order, holds.mean(axis=0)) for order, holds in obeyed(orders.get(turbine, []), at_hub, FREE_SPEEDS)
            ]
            speed = wakes.waked_speed(turbine, bearings, scale * FREE_SPEEDS)
            powers.append(np.sum(its_time * self.farm.power(turbine, speed, shares)))
        return np.array(powers)

    @cached_property
    def _unwaked_powers(self) -> Array:
        return np.array(
            [time.sum(axis=0, dtype=float) @ self.farm.power(n, FREE_SPEEDS) for n, time in enumerate(self._time)]
        )

    @cached_property
    def _time(self) -> Array:
        return self._on_lattice(self.farm.network, self.farm.distributions)

    def _times_by_period(self, curtailment: Curtailment, series: SiteSeries | None) -> Iterator[Array]:
        """A period counts by its length. It has the winds of its own records, or with too few the whole year's."""
        if not series or len(curtailment.periods) == 1:
            yield from (share * self._time for share in curtailment.shares)
            return
        network = series.network
        winds = list(network.distributions(self.farm.hubs))
        periods = [curtailment.period_at(np.asarray(mast.climate.times)) for mast in network.masts]
        for period, share in enumerate(curtailment.shares):
            by_mast = []
            for mast, its_periods in zip(network.masts, periods, strict=True):
                is_within = its_periods == period
                time = mast.time_in_bins(is_within | (is_within.sum() < FEWEST_RECORDS))
                by_mast.append(share * time / time.sum() / mast.filled_bins[2])
            factors = np.concatenate(by_mast)
            yield self._on_lattice(network, [wind._replace(time=factors * wind.time) for wind in winds])

    def _on_lattice(self, network: MastNetwork, winds: list[Distribution]) -> Array:
        """Return the shares of the time: [turbine, bearing, free speed]. A route's inflows fill a bin's width."""
        bearings = self.resolution.bearings
        step = 360 / len(bearings)
        apart = abs(shorter_turn(bearings[:, None] - network.inflows - network.compass.true_north))
        spread = np.clip((WIDEST_BIN + step) / 2 - apart, 0, min(step, WIDEST_BIN)) / WIDEST_BIN  # [bearing, route]
        count = len(FREE_SPEEDS)
        time = np.empty((len(winds), len(bearings), count), np.float32)
        for turbine, wind in enumerate(winds):
            place = np.clip(wind.speed / SPEED_STEP - 0.5, 0, count - 1.001)
            slower = place.astype(int)
            faster_time = wind.time * (place - slower)
            cell = wind.route * count + slower
            size = spread.shape[1] * count
            by_route = np.bincount(cell, wind.time - faster_time, size) + np.bincount(cell + 1, faster_time, size)
            time[turbine] = spread @ by_route.reshape(-1, count)
        return time


def _ratio(after: Array, before: Array) -> Array:
    return np.divide(after, before, out=np.ones(len(before)), where=before != 0)
