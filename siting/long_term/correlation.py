"""How a mast follows the reference, hour by hour. In each sector of the reference's direction, with x its speed:

    y = mean_y + (s_y / s_x) (x - mean_x)

That is the variance ratio. Least squares would keep only r^2 of the variance, and so lose a tenth of the energy.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array, shorter_turn
from ..climate.observed import HOUR, ObservedClimate

SECTORS = 12
FEWEST_HOURS = 30  # for a sector to have a fit of its own
FULL_HOUR = 0.8  # the share of an hour that its records must cover
FURTHEST_CLOCK = 14  # hours
MONTH = 730  # hours


def hourly(climate: ObservedClimate) -> pd.DataFrame:
    """The `speed` and `direction` of each full hour, indexed by the hours since 1970."""
    angle = np.radians(climate.direction)
    records = pd.DataFrame({"speed": climate.speed, "east": np.sin(angle), "north": np.cos(angle)})
    hours = records.groupby(climate.hours)
    measured = pd.Series(climate.record_seconds).groupby(climate.hours).sum()
    means = hours.mean()[measured >= FULL_HOUR * HOUR * 0.999]
    direction = np.degrees(np.arctan2(means["east"], means["north"])).round(6) % 360
    return means[["speed"]].assign(direction=direction)


def paired(mast: pd.DataFrame, reference: pd.DataFrame, clock_offset: int) -> pd.DataFrame:
    """The hours that they share, by the mast's clock, which is so many hours ahead. The reference is x."""
    on_its_clock = reference.set_axis(reference.index + clock_offset)
    return mast.add_suffix("_y").join(on_its_clock.add_suffix("_x"), how="inner")


def coefficient(pairs: pd.DataFrame) -> float:
    """Pearson's r of the speeds, or 0 where there is none."""
    does_vary = len(pairs) > 2 and pairs[["speed_x", "speed_y"]].std().min() > 1e-9
    return float(pairs["speed_x"].corr(pairs["speed_y"])) if does_vary else 0.0


def best_clock_offset(mast: pd.DataFrame, reference: pd.DataFrame) -> int:
    """A reanalysis gives the instant at which a mast's hour begins, so on one clock the best lag is half an hour."""
    nearest_first = sorted(range(-FURTHEST_CLOCK, FURTHEST_CLOCK + 1), key=abs)
    fit = {offset: coefficient(paired(mast, reference, offset)) for offset in nearest_first}
    best = max(fit, key=fit.__getitem__)
    is_half_way = abs(best) == 1 and fit[best] - fit[0] < 0.5 * (fit[best] - fit[2 * best])
    return 0 if is_half_way else best


class Moments(NamedTuple):
    """The count, mean and deviation of the speeds in each sector."""

    records: Array
    mean: Array
    deviation: Array

    @staticmethod
    def of(speed: Array, sector: Array, weight: Array | float = 1.0) -> "Moments":
        count = np.bincount(sector, weight * np.ones(len(speed)), SECTORS)
        mean = np.bincount(sector, weight * speed, SECTORS) / np.maximum(count, 1e-9)
        variance = np.bincount(sector, weight * (speed - mean[sector]) ** 2, SECTORS) / np.maximum(count, 1e-9)
        return Moments(count, mean, np.sqrt(variance) + 1e-9)


@dataclass(frozen=True, eq=False)
class Correlation:
    """A sector with too few shared hours is joined to the nearest that has enough."""

    pairs: pd.DataFrame
    joined_to: Array  # [sector]
    x: Moments
    y: Moments
    veer: Array  # degrees from the reference's direction to the mast's

    @staticmethod
    def of(pairs: pd.DataFrame) -> "Correlation":
        own_sector = _sector(pairs["direction_x"].to_numpy())
        counts = np.bincount(own_sector, minlength=SECTORS)
        filled = np.flatnonzero(counts >= min(FEWEST_HOURS, counts.max()))
        apart = abs(shorter_turn(360 / SECTORS * (np.arange(SECTORS)[:, None] - filled)))
        joined_to = filled[apart.argmin(axis=1)]
        sector = joined_to[own_sector]

        x, y = (Moments.of(pairs[name].to_numpy(), sector) for name in ("speed_x", "speed_y"))
        turn = np.radians(pairs["direction_y"] - pairs["direction_x"])
        sine, cosine = (np.bincount(sector, pairs["speed_y"] * part(turn), SECTORS) for part in (np.sin, np.cos))
        return Correlation(pairs, joined_to, x, y, np.degrees(np.arctan2(sine, cosine)))

    @property
    def coefficient(self) -> float:
        return coefficient(self.pairs)

    def sector(self, reference_direction: pd.Series) -> Array:
        return self.joined_to[_sector(reference_direction.to_numpy())]

    def predict(self, speed: pd.Series, direction: pd.Series) -> tuple[Array, Array]:
        """The mast's speed and direction, from the reference's. The speed may fall below zero."""
        sector = self.sector(direction)
        slope = self.y.deviation / self.x.deviation
        predicted = self.y.mean[sector] + slope[sector] * (speed.to_numpy() - self.x.mean[sector])
        return predicted, (direction.to_numpy() + self.veer[sector]) % 360

    def borrowed_share(self, reference_direction: pd.Series) -> float:
        """Return the share of those hours that lie in sectors with no fit of their own."""
        return float(np.mean(self.sector(reference_direction) != _sector(reference_direction.to_numpy())))

    @property
    def standard_error(self) -> float:
        """The standard error of the mean speed, as a share of it.

        The months count as independent. It is NaN with fewer than three.
        """
        pairs = self.pairs
        predicted, _ = self.predict(pairs["speed_x"], pairs["direction_x"])
        months = (pairs["speed_y"] - predicted).groupby((pairs.index - pairs.index[0]) // MONTH)
        misses = months.mean()[months.size() >= months.size().max() / 3]
        return float(misses.sem() / pairs["speed_y"].mean()) if len(misses) >= 3 else np.nan


def _sector(direction: Array) -> Array:
    return np.floor(direction * SECTORS / 360 + 0.5).astype(int) % SECTORS
