"""The wind resource: the climate at points, sector by sector. The first sector is centred on grid north."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...turbines.curves import STANDARD_DENSITY
from .weibull import Weibull

NEGLIGIBLE = 1e-9  # share of the time
BRISK = 4.0  # m/s; lighter winds do not count towards a mean turbulence intensity

# The rows of Resource.sums. The first is the share of the time, and the others are that share times a quantity.
TIME = 0
SPEED = 1
CUBE = 2  # of the speed
BRISK_SPEED = 3
BRISK_SIGMA = 4
ROWS = 5


def power_density(mean_cube: Array | float) -> Array:
    """Returns W/m2 in standard air, given the mean cube of the speed."""
    return STANDARD_DENSITY / 2 * np.asarray(mean_cube)


@dataclass(frozen=True, eq=False)
class Resource:
    """It is held as sums, which can be added over sectors and averaged over masts.

    The frequency, the energy rose and whatever is by sector are [sector, ...points]. The rest are [...points].
    """

    sums: Array  # [row, sector, ...points]

    def at(self, *index: int | slice | Array) -> "Resource":
        """Indexes the points, and keeps every sector."""
        return Resource(self.sums[:, :, *index])

    @property
    def frequency(self) -> Array:
        return self.sums[TIME]

    @property
    def mean_speed(self) -> Array:
        return self._total(SPEED)

    @property
    def power_density(self) -> Array:
        return power_density(self._total(CUBE))

    @property
    def energy_rose(self) -> Array:
        """Each sector's share of the wind's energy."""
        return self.sums[CUBE] / self._total(CUBE)

    @cached_property
    def weibull(self) -> Weibull:
        return Weibull.fit(self.mean_speed, self._total(CUBE))

    @cached_property
    def weibull_by_sector(self) -> Weibull:
        return Weibull.fit(self.mean_speed_by_sector, self.mean_cube_by_sector)

    @property
    def mean_speed_by_sector(self) -> Array:
        return self._ratio_by_sector(SPEED, TIME)

    @property
    def mean_cube_by_sector(self) -> Array:
        return self._ratio_by_sector(CUBE, TIME)

    @property
    def intensity(self) -> Array:
        """The mean turbulence intensity in brisk wind."""
        return self._total(BRISK_SIGMA) / self._total(BRISK_SPEED)

    @property
    def intensity_by_sector(self) -> Array:
        return self._ratio_by_sector(BRISK_SIGMA, BRISK_SPEED)

    def exceedance(self, speeds: Array) -> Array:
        """Returns the share of the time above each speed, [...points, speed], by the sectors' Weibulls."""
        return self.exceedance_by_sector(speeds).sum(axis=0)

    def exceedance_by_sector(self, speeds: Array) -> Array:
        return self.frequency[..., None] * self.weibull_by_sector.exceedance(speeds)

    def in_its_winds(self, by_sector: Array, counted: int = TIME) -> Array:
        """Put NaN in the sectors that have none of the `counted` wind."""
        return np.where(self.sums[counted] > NEGLIGIBLE, by_sector, np.nan)

    def _total(self, row: int) -> Array:
        return self.sums[row].sum(axis=0)

    def _ratio_by_sector(self, numerator: int, denominator: int) -> Array:
        """A sector without wind gets that of all the sectors, so that sums stay finite. Show it `in_its_winds`."""
        by_sector = self.sums[numerator] / np.maximum(self.sums[denominator], NEGLIGIBLE)
        overall = self._total(numerator) / self._total(denominator)
        return np.where(self.sums[denominator] > NEGLIGIBLE, by_sector, overall)
