"""Weights that make each month of the year count alike, however much of it was measured."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...files.timestamps import DAY
from ..climate.observed import ObservedClimate

DAYS_IN_MONTH = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
FEWEST_DAYS = 10  # of records, for a month to count as measured
FEWEST_MONTHS = 6  # for those that were measured to stand for the rest
EVEN = 1.15  # if no record would weigh this much more than another, the year is left as it is


class Seasons(NamedTuple):
    weight: Array  # of each record
    lacking: int  # months that were not measured

    @property
    def are_even(self) -> bool:
        return not self.lacking and self.weight.max() < EVEN * self.weight.min()


def seasons_of(climate: ObservedClimate) -> Seasons:
    """A month that was not measured is joined to the nearest that were, since its weather is likest theirs."""
    assert climate.times is not None
    month = climate.times.astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12
    days = np.bincount(month, climate.record_seconds, 12) / DAY
    is_measured = days >= FEWEST_DAYS
    lacking = int(np.sum(~is_measured))
    if not is_measured.any():
        return Seasons(climate.weight, lacking)

    measured = np.flatnonzero(is_measured)
    apart = abs((np.arange(12)[:, None] - measured + 6) % 12 - 6)
    is_nearest = apart == apart.min(axis=1, keepdims=True)
    shares = is_nearest / is_nearest.sum(axis=1, keepdims=True)  # [month, measured month]
    if len(measured) >= FEWEST_MONTHS:
        stands_for = DAYS_IN_MONTH @ shares
    else:  # to stretch so few over a year would only magnify their weather
        stands_for = np.where(is_measured, DAYS_IN_MONTH, days) @ shares
    weight = shares @ (stands_for / (days @ shares))
    return Seasons(climate.weight * weight[month], lacking)
