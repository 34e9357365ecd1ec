"""The 50-year wind at each hub: the ten-minute mean speed that is exceeded once in 50 years, on average.

Each record of the longest series at a mast is carried to the hub by the speed-up in its own direction, and only then
are the maxima taken. None of this foresees a typhoon that the series lacks.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from ...arrays import Array
from ...files.timestamps import DAY
from ..climate.hubs import HubClimate
from ..climate.network import Distribution, MastNetwork
from ..climate.observed import TEN_MINUTES, YEAR, ObservedClimate
from ..long_term.correction import LongTerm
from ..long_term.reference import LONGEST_STEP

RETURN_PERIOD = 50  # years
QUANTILES = np.array([0.025, 0.975])  # of the interval
FEWEST_MAXIMA = 10
FULL_YEAR = 0.8  # the share of its days that a year needs
STORMS_IN_A_YEAR = 10
STORMS_APART = 3  # days
WEEK = 168  # hours
STORMY_WEEKS = 0.2  # of them all
SHORTER_MEANS = 0.03  # assumed: the maxima go as the averaging time to minus this power, so an hour's gain 5.5 %
INDEPENDENT_WINDS = 23_000  # assumed: ten-minute means in a year
OVER_THE_MEAN = 5.0  # V50 over the mean speed, as in the classes of IEC 61400-1
RAREST = 1e-5  # of the time; a wind that is so common has been measured, and is no remnant of a fitted tail

# The methods, the best first.
BY_YEARS = "annual maxima"
BY_STORMS = "storms"
BY_WEIBULL = "Weibull tail (assumed)"
METHODS = BY_YEARS, BY_STORMS, BY_WEIBULL


class Estimate(NamedTuple):
    """A 50-year wind with its 95 % confidence interval, which covers the chance of the sample and no other error."""

    v50: Array
    v50_low: Array
    v50_high: Array
    v50_cov: Array  # the standard deviation of the annual maxima, over their mean


class ExtremeWind(NamedTuple):
    estimate: Estimate  # by turbine
    method: str
    peak_factors: dict[int, float]  # by which each mast's series was raised, to stand for ten-minute means


def extreme_wind(network: MastNetwork, long_term: list[LongTerm], hubs: HubClimate) -> ExtremeWind:
    """Only the masts that allow the best method count."""
    series = {number: _ten_minute_peaks(mast) for number, mast in enumerate(long_term) if network.weights[number]}
    methods = {number: _method(its_series) for number, its_series in series.items()}
    method = min(methods.values(), key=METHODS.index)
    if method == BY_WEIBULL or not hubs.distributions:
        unknown = np.full(len(hubs.distributions), np.nan)
        return ExtremeWind(Estimate(from_everyday_winds(hubs), unknown, unknown, unknown), method, {})

    factors = {number: peak_factor(long_term[number]) for number in methods if methods[number] == method}
    estimates = []
    for number in factors:
        records = series[number]
        assert records
        mast = network.masts[number]
        ratios = mast.by_direction_bin(mast.transfer(hubs.winds).speed_ratio)
        daily = _daily_maxima(records, mast.direction_bins(records.direction), ratios)
        estimates.append(from_annual_maxima(_annual(daily)) if method == BY_YEARS else from_storms(daily))
    shares = network.shares(hubs.spots)[list(factors), None]
    return ExtremeWind(Estimate(*np.sum(shares * np.array(estimates), axis=0) / shares.sum(axis=0)), method, factors)


def from_annual_maxima(maxima: Array) -> Estimate:
    """Gumbel's distribution, by probability-weighted moments. `maxima` are [year, ...].

    The estimate's error over the fitted scale depends on the count of years alone, so the interval is exact.
    """
    v50, scale = _gumbel(maxima)
    too_low, too_high = _scaled_errors(len(maxima))
    return Estimate(v50, v50 - too_high * scale, v50 - too_low * scale, _variation(v50, scale))


def from_storms(daily_maxima: Array) -> Estimate:
    """The squares of the highest peaks exceed the next one's by an exponential amount, as in a Rayleigh wind.

    `daily_maxima` are [day, turbine], and NaN on days with no record.
    """
    from scipy.signal import find_peaks

    years = np.isfinite(daily_maxima[:, 0]).sum() * DAY / YEAR
    estimates = []
    for speeds in np.nan_to_num(daily_maxima).T:
        days, _ = find_peaks(np.pad(speeds, 1), distance=STORMS_APART)
        threshold, *peaks = np.sort(speeds[days - 1] ** 2)[-round(STORMS_IN_A_YEAR * years) - 1 :]
        count = max(len(peaks), 1)
        excess = np.sum(np.subtract(peaks, threshold))
        scales = excess / np.array([count, *gammaincinv(count, QUANTILES[::-1])])
        v50, low, high = np.sqrt(threshold + scales * np.log(RETURN_PERIOD * count / years))
        estimates.append((v50, low, high, _variation(v50, scale=scales[0] / (2 * v50))))
    return Estimate(*np.transpose(estimates))


def from_everyday_winds(hubs: HubClimate) -> Array:
    """The highest of three rough rules, since everyday winds say little of storms.

    They are the tail of the Weibull fit (as in EWTS II), five times the mean, and the fastest wind that was measured.
    """

    def fastest(wind: Distribution) -> float:
        order = np.argsort(-wind.speed)
        return float(wind.speed[order][np.cumsum(wind.time[order]).searchsorted(RAREST)])

    weibull = hubs.resource.weibull
    tail = weibull.a * np.log(RETURN_PERIOD * INDEPENDENT_WINDS) ** (1 / weibull.k)
    return np.max(
        [tail, OVER_THE_MEAN * hubs.resource.mean_speed, np.array([*map(fastest, hubs.distributions)])], axis=0
    )


def peak_factor(mast: LongTerm) -> float:
    """What turns the maxima of its long series into those of ten-minute means.

    A reanalysis is smoother than the wind. So it is raised by as much as the mast's storms exceed its own, over the
    hours that they share. It is never lowered.
    """
    factor = _to_ten_minutes(mast.measured)
    if mast.predicted and mast.shared_records:
        predicted = mast.predicted.only(np.isin(mast.predicted.hours, mast.shared_records.hours))
        factor *= max(_stormy_weeks(mast.shared_records) / _stormy_weeks(predicted), 1)
    return float(factor)


def _to_ten_minutes(records: ObservedClimate) -> float:
    return float(max(records.step / TEN_MINUTES, 1) ** SHORTER_MEANS)


def _ten_minute_peaks(mast: LongTerm) -> ObservedClimate | None:
    """Records whose maxima are those of ten-minute means. The measured join the predicted, which may miss a storm."""
    measured = mast.measured
    if measured.times is None or measured.step > LONGEST_STEP or np.ptp(measured.speed) == 0:
        return None
    parts = [(measured, _to_ten_minutes(measured))]
    if mast.predicted:
        parts.append((mast.predicted, peak_factor(mast)))
    columns = [(part.direction, factor * part.speed, part.weight, part.times) for part, factor in parts]
    direction, speed, weight, times = map(np.concatenate, zip(*columns, strict=True))
    return ObservedClimate(direction, speed, weight, times=times)


def _stormy_weeks(series: ObservedClimate) -> float:
    """The mean of the highest weekly maxima."""
    maxima = pd.Series(series.speed).groupby(series.hours // WEEK).max()
    return float(maxima.nlargest(max(round(STORMY_WEEKS * len(maxima)), 3)).mean())


def _method(series: ObservedClimate | None) -> str:
    if not series:
        return BY_WEIBULL
    daily = _daily_maxima(series, np.zeros(len(series.speed), int), np.ones((1, 1)))
    if len(_annual(daily)) >= FEWEST_MAXIMA:
        return BY_YEARS
    return BY_STORMS if np.isfinite(daily).sum() * DAY > FULL_YEAR * YEAR else BY_WEIBULL


def _daily_maxima(series: ObservedClimate, direction_bins: Array, ratios: Array) -> Array:
    """[day, turbine], with NaN on days that have no record. `ratios` are [direction bin, turbine]."""
    assert series.times is not None
    day = ((series.times - series.times.min()) // DAY).astype(int)
    at_mast = np.full((day.max() + 1, len(ratios)), np.nan)
    np.fmax.at(at_mast, (day, direction_bins), series.speed)
    return np.transpose([np.fmax.reduce(at_mast * its_ratios, axis=1) for its_ratios in ratios.T])


def _annual(daily_maxima: Array) -> Array:
    """[year, turbine], of the years that are nearly whole. The stub of one would pass for a calm year."""
    year = np.arange(len(daily_maxima)) * DAY // YEAR
    years = [daily_maxima[year == number] for number in np.unique(year)]
    whole = [days for days in years if np.isfinite(days[:, 0]).sum() * DAY > FULL_YEAR * YEAR]
    return np.array([np.nanmax(days, axis=0) for days in whole])


def _gumbel(maxima: Array) -> tuple[Array, Array]:
    """Returns the 50-year value and the scale."""
    count = len(maxima)
    mean = maxima.mean(axis=0)
    weighted_mean = np.tensordot(np.arange(count) / (count - 1), np.sort(maxima, axis=0), axes=1) / count
    scale = (2 * weighted_mean - mean) / np.log(2)
    return mean + scale * (_reduced_variate() - np.euler_gamma), scale


def _variation(v50: Array, scale: Array) -> Array:
    """That of the Gumbel distribution which has this 50-year value and scale."""
    return np.pi / np.sqrt(6) * scale / (v50 - scale * (_reduced_variate() - np.euler_gamma))


def _reduced_variate() -> float:
    return float(-np.log(-np.log(1 - 1 / RETURN_PERIOD)))


@cache
def _scaled_errors(years: int) -> Array:
    v50, scale = _gumbel(np.random.default_rng(0).gumbel(size=(years, 20_000)))
    return np.quantile((v50 - _reduced_variate()) / scale, QUANTILES)
