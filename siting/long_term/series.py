"""A mast's wind in every hour of the reference.

The correlation says which hours were windy, and from where. But its winds are not spread as the mast's are, and so
would give another energy. Each hour keeps its rank, and takes the direction and the speed of that rank in the
long-term climate.
"""

import numpy as np

from ...arrays import Array
from ...files.timestamps import DAY
from ..climate.observed import YEAR, ObservedClimate
from .correction import LongTerm

SECTORS = 24  # in each of which the speeds are ranked
ALIKE_SPEEDS = 2.0  # m/s, which count as much as a radian of the compass, the day or the year


def in_time(mast: LongTerm) -> ObservedClimate:
    """Return a mast's wind in every hour. Without a reference, that comes from its own records."""
    records = mast.climate
    if not mast.predicted:
        return records.in_every_hour()
    hours = mast.predicted.in_every_hour()
    assert hours.times is not None
    assert records.times is not None
    direction = _by_rank_in_a_circle(hours.direction, records)
    speed = np.empty(len(direction))
    hours_sector, records_sector = ((each * SECTORS // 360) % SECTORS for each in (direction, records.direction))
    for sector in np.unique(hours_sector):
        is_within = records_sector == sector
        ranks = _ranks(hours.speed[hours_sector == sector])
        speed[hours_sector == sector] = _quantiles(records.speed[is_within], records.weight[is_within], ranks)

    air_class = None
    if records.air_class is not None:
        from scipy.spatial import KDTree

        tree = KDTree(_traits(records.speed, records.direction, records.times))
        air_class = records.air_class[tree.query(_traits(speed, direction, hours.times))[1]]
    durations = np.full(len(speed), np.median(records.record_seconds))  # whose spread the speeds now have
    return ObservedClimate(direction, speed, hours.weight, times=hours.times, durations=durations, air_class=air_class)


def _by_rank_in_a_circle(directions: Array, records: ObservedClimate) -> Array:
    """A circle has no first rank. The count starts where the directions are turned least."""
    order = np.argsort(records.direction)
    ranks = _ranks(directions)
    among_records = np.interp(
        directions, records.direction[order], records.weight[order].cumsum() / records.weight.sum()
    )
    return _quantiles(records.direction, records.weight, (ranks + np.median(among_records - ranks)) % 1)


def _ranks(values: Array) -> Array:
    """Return each value's rank, from 0 to 1."""
    return (np.argsort(np.argsort(values, kind="stable")) + 0.5) / len(values)


def _quantiles(values: Array, weights: Array, ranks: Array) -> Array:
    order = np.argsort(values)
    return values[order][weights[order].cumsum().searchsorted(ranks * weights.sum()).clip(max=len(values) - 1)]


def _traits(speed: Array, direction: Array, times: Array) -> Array:
    """An hour has the stability of the record that is nearest to it in these."""
    angles = 2 * np.pi * np.array([direction / 360, times / DAY, times / YEAR])
    return np.vstack([speed / ALIKE_SPEEDS, np.sin(angles), np.cos(angles)]).T
