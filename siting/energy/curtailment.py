"""Which turbines are stopped, or run in another mode, in each wind and at each time."""

import calendar
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.curtailment_keys import CurtailmentKeys
from ...errors import InputError, suggestion
from ...turbines.curves import Curve, nearest_in_density
from ...turbines.layout import Layout
from .thrust import Thrust, thrust_of

DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTHS = calendar.month_name[1:]
MOST_PERIODS = 100


class Order(NamedTuple):
    """What one rule asks of one turbine."""

    first_bearing: float  # degrees from grid north
    arc: float  # degrees clockwise from it
    speeds: tuple[float, float]
    curve: Curve | None  # with none, it is stopped
    thrust: Thrust

    def holds(self, bearing: Array, speed: Array) -> Array:
        """Say whether it holds in those free winds at the hub."""
        lowest, highest = self.speeds
        return ((bearing - self.first_bearing) % 360 < self.arc) & ((speed >= lowest) & (speed < highest))


Orders = dict[int, list[Order]]  # by the turbine's number; the stops come first, and then the modes as they were listed


def obeyed(orders: Sequence[Order], bearing: Array, speed: Array) -> Iterator[tuple[Order, Array]]:
    """Yield each of a turbine's orders, with the winds in which it holds and no earlier one does."""
    is_free: Array = np.array(True)
    for order in orders:
        holds = order.holds(bearing, speed) & is_free
        is_free = is_free & ~holds
        yield order, holds


@dataclass(frozen=True)
class Curtailment:
    """The year is parted into periods, in each of which the same orders stand."""

    periods: list[Orders]
    calendar: Array  # the number of the period: [month, hour]

    def __bool__(self) -> bool:
        return any(self.periods)

    @property
    def shares(self) -> Array:
        """Return the share of the year, in each period."""
        return np.bincount(self.calendar.ravel(), DAYS.repeat(24)) / (24 * DAYS.sum())

    def period_at(self, times: Array) -> Array:
        dates = pd.to_datetime(times, unit="s")
        return np.asarray(self.calendar[dates.month - 1, dates.hour])


UNCURTAILED = Curtailment([{}], np.zeros((12, 24), int))


def curtailment_of(
    rules: Sequence[CurtailmentKeys], layout: Layout, densities: Array, true_north: float, key: str = "site.curtailment"
) -> Curtailment:
    if not rules:
        return UNCURTAILED
    by_rule = [_orders(rule, layout, densities, true_north, f"{key}, rule {n}") for n, rule in enumerate(rules, 1)]
    stands = np.transpose([_times_of(rule).ravel() for rule in rules])  # [month and hour, rule]
    kinds, numbers = np.unique(stands, axis=0, return_inverse=True)
    if len(kinds) > MOST_PERIODS:
        raise InputError(
            f"{key} parts the year into {len(kinds)} periods with different rules, over the limit of {MOST_PERIODS}. "
            "Give more of the rules the same months and hours."
        )
    periods = []
    for kind in kinds:
        orders: Orders = {}
        for number in sorted(np.flatnonzero(kind).tolist(), key=lambda number: bool(rules[number].mode)):
            for turbine, order in by_rule[number].items():
                orders.setdefault(turbine, []).append(order)
        periods.append(orders)
    return Curtailment(periods, numbers.reshape(12, 24))


def in_words(rule: CurtailmentKeys) -> str:
    words = [
        f"{', '.join(rule.turbines or ['Every turbine'])}: "
        + (f"in the mode '{rule.mode}'" if rule.mode else "stopped")
    ]
    if rule.directions:
        words.append("in winds from {:g} to {:g} degrees".format(*rule.directions))
    if rule.speeds:
        words.append("at {:g} to {:g} m/s".format(*rule.speeds))
    if rule.months:
        names = [MONTHS[month - 1] for month in rule.months]
        words.append("from {} to {}".format(*names) if len(names) == 2 else f"in {' and '.join(names)}")
    if rule.hours:
        words.append("from {:02d}:00 until {:02d}:00".format(*rule.hours))
    return ", ".join(words)


def _times_of(rule: CurtailmentKeys) -> Array:
    """Whether it stands: [month, hour]."""
    months = np.arange(1, 13)
    given = rule.months or [1, 12]
    in_months = (months - given[0]) % 12 <= (given[1] - given[0]) % 12 if len(given) == 2 else np.isin(months, given)
    first, last = rule.hours or (0, 24)
    return np.outer(in_months, (np.arange(24) - first) % 24 < ((last - first) % 24 or 24))


def _orders(rule: CurtailmentKeys, layout: Layout, densities: Array, true_north: float, key: str) -> dict[int, Order]:
    names = list(layout.table["name"])
    first, last = rule.directions or (0, 360)
    lowest, highest = rule.speeds or (0, np.inf)
    if not names:
        raise InputError(f"{key} has no turbine to act on. Give `turbines`, or leave the rules out.")
    orders = {}
    for name in rule.turbines or names:
        if name not in names:
            raise InputError(f"{key} names '{name}', which is no turbine of the layout. {suggestion(name, names)}")
        number = names.index(name)
        density = densities[number]
        thrust = thrust_of(layout, number, layout.curve(number, density), density).parked()
        curve = None
        if rule.mode:
            if not (modes := layout.modes[number]):
                raise InputError(f"{key} has the mode '{rule.mode}', but '{name}' has no curve. Give it one.")
            curve = nearest_in_density(modes.curves(rule.mode, f"{key}, mode"), density)
            thrust = thrust_of(layout, number, curve, density)
        orders[number] = Order(first + true_north, (last - first) % 360 or 360, (lowest, highest), curve, thrust)
    return orders
