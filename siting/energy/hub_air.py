"""The air at a site's hubs: its density, how that varies, and whether it ever freezes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.site_keys import SiteKeys
from ...solver.constants import ZERO_CELSIUS
from ..climate.observed import HOUR, ObservedClimate, Sensor
from ..long_term.seasons import seasons_of

SEA_LEVEL_TEMPERATURE = 288.15  # K
SEA_LEVEL_PRESSURE = 101_325  # Pa
LAPSE_RATE = 0.0065  # K/m
PRESSURE_EXPONENT = 5.2559
GAS_CONSTANT = 287.05  # J/(kg K), of dry air
USUAL_PRESSURES = 0.02  # the share by which a mean pressure may differ from the standard atmosphere's
MOST_MONTHS_LACKING = 3  # of a mast's temperatures, before the reference's are preferred
COLDEST_SHARE = 0.001  # of the records; colder ones may be spikes
# Assumed, where no whole year of temperatures was measured.
FROSTLESS_MEAN = 22.0  # degrees C
FROSTLESS_LATITUDES = 15, 25  # from the first to the second, the ground that has no frost falls to the sea
FROSTLESS_ELEVATION = 3000.0  # metres, in the tropics


@dataclass(frozen=True)
class HubAir:
    """Temperatures are in K. Those that were measured are brought to sea level by the standard lapse rate."""

    given_celsius: float | None
    given_density: float | None
    latitude: float | None
    temperature: float | None = None  # the mean, if it was measured
    coldest: float | None = None
    is_of_a_year: bool = False
    pressure_ratio: float | None = None  # the measured mean, over the standard atmosphere's

    def temperature_at(self, elevation: Array) -> Array:
        if self.given_celsius is not None:
            return np.full(np.shape(elevation), ZERO_CELSIUS + self.given_celsius)
        return (self.temperature or SEA_LEVEL_TEMPERATURE) - LAPSE_RATE * elevation

    def density(self, elevation: Array) -> Array:
        """Return the density in kg/m3, of dry air."""
        pressure = (self.pressure_ratio or 1) * _standard_pressure(elevation)
        density = pressure / (GAS_CONSTANT * self.temperature_at(elevation))
        return np.full_like(density, self.given_density) if self.given_density else density

    @property
    def has_temperature(self) -> bool:
        return self.given_celsius is not None or self.temperature is not None

    @property
    def basis(self) -> str:
        """Where the density came from, in words. There are none if it is the standard atmosphere's."""
        if self.given_density:
            return "a stated value"
        period = "" if self.is_of_a_year else " (of less than a year)"
        sources = {
            "a stated temperature": self.given_celsius is not None,
            f"the measured temperature{period}": self.given_celsius is None and self.temperature,
            "the measured pressure": self.pressure_ratio,
        }
        return " and ".join(words for words, is_used in sources.items() if is_used)

    def freezes(self, elevation: float) -> bool:
        """It may, unless there is evidence that it does not."""
        if self.coldest and self.coldest - LAPSE_RATE * elevation <= ZERO_CELSIUS:
            return True
        if self.is_of_a_year or self.temperature_at(np.array(elevation)) >= ZERO_CELSIUS + FROSTLESS_MEAN:
            return False
        latitude = 90 if self.latitude is None else abs(self.latitude)
        return bool(elevation >= np.interp(latitude, FROSTLESS_LATITUDES, [FROSTLESS_ELEVATION, -500]))


def hub_air(
    keys: SiteKeys,
    climates: Sequence[ObservedClimate],
    grounds: Array,
    reference: ObservedClimate | None,
    latitude: float | None,
) -> HubAir:
    """`grounds` are the elevations of the masts' feet. The reference's is found from its pressure."""
    given = keys.temperature, keys.air_density, latitude
    masts = list(zip(climates, grounds, strict=True))
    ratios = [_pressure_ratio(climate, ground) for climate, ground in masts if climate.soundings.barometer]
    pressure_ratio = float(np.mean(ratios)) if ratios else None

    sources = [(climate, ground) for climate, ground in masts if climate.soundings.thermometer]
    whole_years = [(climate, ground) for climate, ground in sources if _months_lacking(climate) <= MOST_MONTHS_LACKING]
    if not whole_years and reference and reference.soundings.thermometer and reference.soundings.barometer:
        share = _mean(reference, reference.soundings.barometer) / SEA_LEVEL_PRESSURE
        whole_years = [(reference, (1 - share ** (1 / PRESSURE_EXPONENT)) * SEA_LEVEL_TEMPERATURE / LAPSE_RATE)]
    if not (sources := whole_years or sources):
        return HubAir(*given, pressure_ratio=pressure_ratio)
    means, coldest = np.transpose([_at_sea_level(*source) for source in sources])
    is_of_a_year = any(not _months_lacking(climate) for climate, _ in sources)
    return HubAir(*given, float(means.mean()), float(coldest.min()), is_of_a_year, pressure_ratio)


def density_in_time(sources: Sequence[tuple[ObservedClimate, float]], times: Array) -> Array:
    """Return the air's density at those times, over its mean.

    Each source comes with the seconds by which the times are ahead of its clock. That which has most of them is taken.
    A time that it lacks has its mean for that month and hour.
    """
    wanted = (times // HOUR).astype(int)
    known = [pd.Series(1.0, wanted[:0])]
    for climate, shift in sources:
        if climate.times is not None and (density := _densities(climate)) is not None:
            known.append(pd.Series(density).groupby(((climate.times + shift) // HOUR).astype(int)).mean().dropna())
    ratios = max((each.reindex(wanted) for each in known), key=pd.Series.count)
    dates = pd.to_datetime(times, unit="s")
    ratios = ratios.fillna(ratios.groupby([dates.month, dates.hour]).transform("mean"))
    return np.nan_to_num((ratios / ratios.groupby(dates.month).mean().mean()).to_numpy(), nan=1)


def _densities(climate: ObservedClimate) -> Array | None:
    """Only their ratios count, so with no barometer any pressure will do."""
    soundings = climate.soundings
    if soundings.density is not None or not soundings.thermometer:
        return soundings.density
    pressure = soundings.barometer.values if soundings.barometer else SEA_LEVEL_PRESSURE
    return pressure / (GAS_CONSTANT * (ZERO_CELSIUS + soundings.thermometer.values))


def _standard_pressure(elevation: Array | float) -> Array:
    return SEA_LEVEL_PRESSURE * np.power(1 - LAPSE_RATE * elevation / SEA_LEVEL_TEMPERATURE, PRESSURE_EXPONENT)


def _pressure_ratio(climate: ObservedClimate, ground: float) -> float:
    """A mean that suits the sea's level and not the mast's has been reduced to the sea's, as weather stations do."""
    assert climate.soundings.barometer
    mean = _mean(climate, climate.soundings.barometer)
    here = mean / float(_standard_pressure(ground + climate.soundings.barometer.height))
    reduced = mean / SEA_LEVEL_PRESSURE
    return reduced if here > 1 + USUAL_PRESSURES >= reduced else here


def _at_sea_level(climate: ObservedClimate, ground: float) -> tuple[float, float]:
    """Return the mean temperature and the coldest."""
    thermometer = climate.soundings.thermometer
    assert thermometer
    offset = ZERO_CELSIUS + LAPSE_RATE * (ground + thermometer.height)
    return offset + _mean(climate, thermometer), offset + float(np.nanquantile(thermometer.values, COLDEST_SHARE))


def _mean(climate: ObservedClimate, sensor: Sensor) -> float:
    """Each season counts alike."""
    is_known = np.isfinite(sensor.values)
    weight = None if climate.times is None else seasons_of(climate.only(is_known)).weight
    return float(np.average(sensor.values[is_known], weights=weight))


def _months_lacking(climate: ObservedClimate) -> int:
    assert climate.soundings.thermometer
    is_known = np.isfinite(climate.soundings.thermometer.values)
    return 12 if climate.times is None else seasons_of(climate.only(is_known)).lacking
