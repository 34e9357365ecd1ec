"""Finding the spell in which one series stands apart from another, as after a fault or a change of sensor.

The weather and the seasons also move the ratio of two speeds, but smoothly. So a shift is abrupt only if it fits
the daily means far better than a yearly wave does.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...files.timestamps import DAY, as_date
from ..climate.observed import YEAR

MOST_BINS = 1000  # a longer record is taken several days at a time
CLEAR = 20.0  # the variances of a day's mean by which a shift must fit better
SECTORS = 12
CALMEST = 2.0  # m/s; lighter winds say little of a sensor


class Least(NamedTuple):
    """The smallest shift that counts."""

    size: float  # a share of the speed, or degrees
    days: int  # within the spell, and on either side of it


class Shift(NamedTuple):
    rows: Array  # whether each record is in the spell
    inside: complex  # the mean there
    outside: complex
    is_abrupt: bool  # or else the seasons might explain it

    def in_words(self, seconds: Array, rows: Array | None = None) -> str:
        """Name the spell, or those of its sides that `rows` are."""
        rows = self.rows if rows is None else rows
        changes = [as_date(seconds[row + 1]) for row in np.flatnonzero(np.diff(rows))]
        words = ["until", "and from"] if rows[0] else ["from", "until"]
        return " ".join(f"{word} {date}" for word, date in zip(words, changes, strict=False))


def speed_shift(speed: Array, witness: Array, direction: Array, seconds: Array, least: Least) -> Shift | None:
    """The values are logarithms of the ratio of the speeds, less the part that the wind's direction explains."""
    is_known = (speed > 0) & (witness > 0) & (speed + witness > 2 * CALMEST) & np.isfinite(direction)
    weights = np.where(is_known, speed * witness, 0)
    ratios = np.log(np.where(is_known, speed, 1) / np.where(is_known, witness, 1))
    sector = (np.nan_to_num(direction) * SECTORS // 360).astype(int) % SECTORS
    explained = np.zeros(len(speed))
    shift = None
    for _ in range(3):  # each of the two fits improves the other
        by_sector = np.bincount(sector, weights * (ratios - explained)) / (np.bincount(sector, weights) + 1e-9)
        shift = _clear_shift(ratios - by_sector[sector], weights, seconds, least.days)
        if not shift:
            return None
        explained = shift.rows * (shift.inside - shift.outside).real
    return shift if shift and abs(shift.inside - shift.outside) > least.size else None


def vane_shift(direction: Array, witness: Array, speed: Array, seconds: Array, least: Least) -> Shift | None:
    """The values are unit vectors of the angle from the witness to the vane."""
    turns = np.exp(1j * np.radians(direction - witness))
    weights = np.where(np.isfinite(turns) & (speed > CALMEST), speed, 0)
    shift = _clear_shift(np.nan_to_num(turns), weights, seconds, least.days)
    is_clear = shift and shift.is_abrupt and abs(np.angle(shift.inside * np.conj(shift.outside), deg=True)) > least.size
    return shift if is_clear else None


def _clear_shift(values: Array, weights: Array, seconds: Array, fewest: int) -> Shift | None:
    if not np.isfinite(seconds).all():
        return None
    width = max(DAY, np.ptp(seconds) / MOST_BINS)
    bins = ((seconds - seconds[0]) // width).astype(int)
    totals = np.bincount(bins, weights)
    filled = np.flatnonzero(totals > 0.2 * np.median(totals[totals > 0])) if totals.any() else np.array([], int)
    if len(filled) < 2 * fewest:
        return None
    sums = np.bincount(bins, weights * values.real) + 1j * np.bincount(bins, weights * values.imag)
    means = sums[filled] / totals[filled]

    start, stop = _likeliest_spell(means, fewest)
    is_inside = np.isin(np.arange(len(means)), range(start, stop))
    inside = means[is_inside].mean()
    outside = means[~is_inside].mean()
    misfit = np.sum(abs(means - np.where(is_inside, inside, outside)) ** 2)
    clearly_worse = misfit * (1 + CLEAR / len(means)) + 1e-9
    if np.sum(abs(means - means.mean()) ** 2) < clearly_worse:
        return None

    gains = np.cumsum(np.append(0, weights * (abs(values - outside) ** 2 - abs(values - inside) ** 2)))
    last = int(np.argmax(gains - np.minimum.accumulate(gains)))
    first = int(np.argmin(gains[: last + 1]))
    rows = np.arange(len(values))
    in_spell = (rows >= first) & ((rows < last) | (stop == len(means)))
    if len(np.unique(bins[in_spell])) < fewest or in_spell.all():
        return None
    return Shift(in_spell, inside, outside, is_abrupt=_smooth_misfit(means, filled * width) > clearly_worse)


def _likeliest_spell(means: Array, fewest: int) -> tuple[int, int]:
    """Return its first day, and the day after its last. Each piece of the record must be long enough, or absent."""
    days = len(means)
    edges = np.r_[0, fewest : days - fewest + 1, days]
    excess = np.cumsum(np.append(0, means - means.mean()))[edges]
    length = edges - edges[:, None]
    is_allowed = (length >= fewest) & (edges[:, None] > 0)  # a spell at the start is the rest's complement
    scores = abs(excess - excess[:, None]) ** 2 / np.maximum(length * (days - length), 1)
    start, stop = np.unravel_index(np.where(is_allowed, scores, -1).argmax(), scores.shape)
    return int(edges[start]), int(edges[stop])


def _smooth_misfit(means: Array, seconds: Array) -> float:
    phase = 2 * np.pi * seconds / YEAR
    curves = np.transpose([np.ones(len(means)), np.sin(phase), np.cos(phase)])
    return float(np.sum(abs(means - curves @ np.linalg.lstsq(curves, means)[0]) ** 2))
