"""Whether the air was stable, neutral or unstable in each of a mast's records, by the best evidence that it has."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...files.timestamps import DAY
from ...solver.constants import BUOYANCY_PER_KELVIN
from ..climate.observed import GOLDEN_RATIO, YEAR, ObservedClimate, Pair

UNSTABLE = -1
NEUTRAL = 0
STABLE = 1
NEUTRAL_ZETA = 0.02  # the largest size of z/L that counts as neutral
ADIABATIC_LAPSE = 0.0098  # K/m
STRONG_SHARE = 0.1  # of the records: the windiest, which are taken to be neutral
NEUTRAL_SHEAR = 0.05  # how far a neutral exponent may be from that of its sector's strong winds
TURNING = 0.5  # m/s; slower cups give no shear
SECTORS = 12
FEWEST_STRONG = 20  # records, for a sector to have strong winds of its own
HIGH_SUN = 10.0  # degrees; from the horizon up to here, the air is neutral
# A shadow is a narrow range of directions in which the two cups' ratio stands out from that beside it.
SHADOW_BINS = 36
SHADOW_REACH = 4  # bins to each side
SHADOW_DEPTH = 0.025  # of the ratio's logarithm
BRISK = 3.0  # m/s
USUAL_LATITUDE = 45.0
ASSUMED = "an assumed mix"


class Classing(NamedTuple):
    stability: Array  # of each record: UNSTABLE, NEUTRAL or STABLE
    evidence: dict[str, float]  # the share of the records that each kind has classed


def classify(climate: ObservedClimate, latitude: float | None) -> Classing:
    """A record that lacks one kind of evidence goes by the next."""
    verdicts = {
        "a sonic": _by_sonic(climate),
        "two thermometers": _by_thermometers(climate),
        "shear": _by_shear(climate),
        "the hour": _by_hour(climate, latitude),
        ASSUMED: _by_the_usual_mix(climate, latitude),
    }
    stability = np.full(len(climate.speed), np.nan)
    evidence = {}
    for kind, verdict in verdicts.items():
        if verdict is not None and (is_new := np.isnan(stability) & np.isfinite(verdict)).any():
            stability[is_new] = verdict[is_new]
            evidence[kind] = float(is_new.mean())
    return Classing(stability.astype(int), evidence)


def has_clear_shear(climate: ObservedClimate, speeds: Pair) -> Array:
    """Return in which records both cups turn, and neither is in the mast's shadow."""
    both_turn = (speeds.lower > TURNING) & (speeds.upper > TURNING)
    bins = _bins(climate.direction, SHADOW_BINS)
    counted = both_turn & (climate.speed > BRISK)
    lower, upper = (np.bincount(bins[counted], each[counted], SHADOW_BINS) for each in (speeds.lower, speeds.upper))
    is_known = np.bincount(bins[counted], minlength=SHADOW_BINS) >= FEWEST_STRONG
    is_shadowed = np.zeros(SHADOW_BINS, bool)
    for number in np.flatnonzero(is_known):
        near = np.arange(number - SHADOW_REACH, number + SHADOW_REACH + 1) % SHADOW_BINS
        near = near[is_known[near]]
        usual_ratio = np.median(upper[near] / lower[near])
        is_shadowed[number] = abs(np.log(upper[number] / lower[number] / usual_ratio)) > SHADOW_DEPTH
    return both_turn & ~is_shadowed[bins]


def _by_sonic(climate: ObservedClimate) -> Array | None:
    zeta = climate.soundings.zeta
    return None if zeta is None else _sign_beyond(zeta, NEUTRAL_ZETA)


def _by_thermometers(climate: ObservedClimate) -> Array | None:
    """Class the records by the Richardson number, which is z/L near neutral.

    The pair is zeroed on the strongest winds.
    """
    temperatures = climate.soundings.temperatures
    speeds = climate.soundings.speeds
    if not (temperatures and speeds):
        return None
    rise = temperatures.high - temperatures.low
    gradient = (temperatures.upper - temperatures.lower) / rise + ADIABATIC_LAPSE
    is_strong = _is_strong(climate.speed) & np.isfinite(gradient)
    if not is_strong.any():
        return None
    gradient -= np.median(gradient[is_strong])
    # The shear at the thermometers' mean height, if it goes as in the log law.
    log_slope = (speeds.upper - speeds.lower) / np.log(speeds.high / speeds.low)
    shear = log_slope * np.log(temperatures.high / temperatures.low) / rise
    return _sign_beyond(BUOYANCY_PER_KELVIN * gradient / np.maximum(shear**2, 1e-12), NEUTRAL_ZETA)


def _by_shear(climate: ObservedClimate) -> Array | None:
    """Against the sector's own strong winds, since the terrain makes shear too. Stable air is also smooth."""
    if not (speeds := climate.soundings.speeds):
        return None
    with np.errstate(divide="ignore", invalid="ignore"):
        exponent = np.where(has_clear_shear(climate, speeds), speeds.exponent(speeds.lower, speeds.upper), np.nan)
        verdict = _sign_beyond(exponent - _in_strong_wind(exponent, climate), NEUTRAL_SHEAR)
        if climate.sigma is not None:
            intensity = climate.sigma / climate.speed
            is_gusty = intensity > _in_strong_wind(intensity, climate)
            verdict[(verdict == STABLE) & is_gusty] = NEUTRAL
    return verdict


def _by_hour(climate: ObservedClimate, latitude: float | None) -> Array | None:
    """Class the records by the sun, as over land, and by a clock that keeps local time."""
    if climate.times is None or latitude is None:
        return None
    return _by_the_sun(climate, (climate.times + climate.zone) / DAY, latitude)


def _by_the_usual_mix(climate: ObservedClimate, latitude: float | None) -> Array:
    """Class by the sun, as for records that fall evenly through the day and the year."""
    number = np.arange(len(climate.speed))
    days = np.floor(YEAR / DAY * (number * np.sqrt(2) % 1)) + number * GOLDEN_RATIO % 1
    return _by_the_sun(climate, days, USUAL_LATITUDE if latitude is None else latitude)


def _by_the_sun(climate: ObservedClimate, days: Array, latitude: float) -> Array:
    declination = np.radians(-23.44) * np.cos(2 * np.pi * (days + 10) / 365.25)
    hour_angle = 2 * np.pi * (days % 1 - 0.5)
    north = np.radians(latitude)
    sine = np.sin(north) * np.sin(declination) + np.cos(north) * np.cos(declination) * np.cos(hour_angle)
    verdict = np.select([sine < 0, sine > np.sin(np.radians(HIGH_SUN))], [STABLE, UNSTABLE], NEUTRAL)
    return np.where(_is_strong(climate.speed, climate.weight), NEUTRAL, verdict).astype(float)


def _in_strong_wind(values: Array, climate: ObservedClimate) -> Array:
    """Return, for each record, the median value in the strong winds of its sector, or else of all."""
    is_known = np.isfinite(values)
    if not is_known.any():
        return values
    usual = np.full(len(values), np.median(values[is_known][_is_strong(climate.speed[is_known])]))
    sectors = _bins(climate.direction, SECTORS)
    for sector in range(SECTORS):
        known_here = is_known & (sectors == sector)
        if known_here.sum() * STRONG_SHARE >= FEWEST_STRONG:
            usual[sectors == sector] = np.median(values[known_here][_is_strong(climate.speed[known_here])])
    return usual


def _is_strong(speed: Array, weight: Array | None = None) -> Array:
    order = np.argsort(speed)
    slower = np.cumsum(np.ones(len(speed)) if weight is None else weight[order])
    return speed >= speed[order][slower.searchsorted((1 - STRONG_SHARE) * slower[-1])]


def _bins(direction: Array, count: int) -> Array:
    return np.rint(direction * count / 360).astype(int) % count


def _sign_beyond(values: Array, limit: float) -> Array:
    """NaN stays."""
    return np.sign(values) * (abs(values) > limit)
