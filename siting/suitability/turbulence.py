"""The wind at a point by sector and by the speed bins of IEC 61400-1: how often it blows, and how turbulent it is.

A bin with few records would be noise. The fewer it has, the more it follows a straight line through the others.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..climate.flow_error import Spots
from ..climate.network import MastNetwork
from ..climate.resource import Resource
from ..climate.transfer import ClimateTransfer, ReferenceMast

BINS = np.arange(41.0)  # m/s: their centres. The last also holds all that is faster
EDGES = np.concatenate([[0], BINS[1:] - 0.5, [np.inf]])
NINETIETH = 1.28  # standard deviations above the mean
SCATTER = 1.4  # m/s: the normal turbulence model's standard deviation of sigma, over the intensity
FEWEST_RECORDS = 20  # for a bin to be used at all
HALF_TRUSTED = 200  # records, with which a bin's own turbulence counts as much as the fit
FITTED_FROM = 8.0  # m/s; in lighter winds, the sun and not the ground sets the turbulence
FEWEST_FITTED = 4  # bins
PRIOR_RECORDS = 10  # a sector with so many is taken to be halfway between itself and the rest


class Sums(NamedTuple):
    """Each is [sector, bin]. All but the first are over the records that have a sigma, as in TurbulenceSums."""

    frequency: Array
    records: Array
    time: Array
    speed: Array
    sigma: Array
    sigma_squared: Array


class Sigma(NamedTuple):
    """The mean of the speed's standard deviation, and its own standard deviation, in m/s. Each is [..., bin]."""

    mean: Array
    scatter: Array

    @property
    def representative(self) -> Array:
        """The ninetieth percentile."""
        return self.mean + NINETIETH * self.scatter


@dataclass(frozen=True, eq=False)
class BinnedWind:
    frequency: Array  # the share of all the time: [sector, bin]
    records: Array  # behind the turbulence, or none if it is the flow model's: [sector, bin]
    is_fitted: Array  # for the most part: [bin]
    overall: Sigma
    by_sector: Sigma


def binned_winds(network: MastNetwork, spots: Spots, resource: Resource) -> Iterator[BinnedWind]:
    """Yields one for each point, at which the `resource` is.

    If no mast measures turbulence, its scatter is that of the IEC's normal model.
    """
    transfers = [mast.transfer(spots.winds) for mast in network.masts]
    by_mast = list(
        zip(network.masts, transfers, network.route_shares(spots), network.turbulence_shares(spots), strict=True)
    )
    are_series = all(mast.climate.coverage is not None for mast in network.masts)
    for point in range(len(spots.points[0])):
        sums = Sums(*np.sum([_carried(*each, point) for each in by_mast], axis=0))
        if not are_series:  # a table's own bins, once stretched, would fill these unevenly
            sums = sums._replace(frequency=-np.diff(resource.at(point).exceedance_by_sector(EDGES)))
        yield _binned_wind(sums, is_measured=network.measures_turbulence)


def _carried(mast: ReferenceMast, transfer: ClimateTransfer, share: Array, turbulence_share: Array, point: int) -> Sums:
    """Carries a mast's records to a point, and bins them by the direction and the speed there."""
    route, speed_bin = np.nonzero(mast.speed_sums.time)
    _, speed, frequency = mast.filled_bins
    frequency = frequency * share[route, point]
    at_mast = [turbulence_share[route, point] * values[route, speed_bin] for values in mast.turbulence_sums]
    records, time, speed_sum, sigma, sigma_squared = at_mast
    speed_ratio = transfer.speed_ratio[route, point]
    sigma_ratio = transfer.sigma_ratio[route, point]
    rows = frequency, records, time, speed_ratio * speed_sum, sigma_ratio * sigma, sigma_ratio**2 * sigma_squared

    totals = np.zeros((len(rows), mast.compass.sectors * len(BINS)))
    bin_there = np.minimum(np.rint(speed_ratio * speed), BINS[-1]).astype(int)
    for sector, overlap in mast.turned_sectors(transfer.turning[:, [point]]):
        for total, row in zip(totals, rows, strict=True):
            total += np.bincount(sector[route, 0] * len(BINS) + bin_there, overlap[route, 0] * row, len(total))
    return Sums(*totals.reshape(len(rows), -1, len(BINS)))


def _binned_wind(sums: Sums, *, is_measured: bool) -> BinnedWind:
    """A thin bin of a sector has the curve of all the sectors, times that sector's ratio to it in brisk winds."""
    weights = sums.records if is_measured else 1e9 * sums.time  # the flow model's figures have no noise
    own = _moments(sums)
    is_filled = (weights.sum(axis=0) >= min(FEWEST_RECORDS, weights.sum(axis=0).max())) & (sums.speed.sum(axis=0) > 0)
    all_sectors = Sums(*np.sum(sums, axis=1))
    overall = Sigma(*(_fitted(sigma, is_filled, weights.sum(axis=0)) for sigma in _moments(all_sectors)))

    brisk = weights * (min(FITTED_FROM, BINS[is_filled].max()) <= BINS)
    ratios = own.mean / np.maximum(overall.mean, 1e-9)
    ratio = ((brisk * ratios).sum(axis=1) + PRIOR_RECORDS) / (brisk.sum(axis=1) + PRIOR_RECORDS)
    # The scatter has a ratio of its own. That of all the sectors also holds the differences between them.
    variances = brisk * (own.scatter / np.maximum(overall.scatter, 1e-9)) ** 2
    freedom = np.maximum(brisk - 1, 0).sum(axis=1)
    scatter_ratio = np.sqrt((variances.sum(axis=1) + PRIOR_RECORDS * ratio**2) / (freedom + PRIOR_RECORDS))
    fitted = np.array([ratio, scatter_ratio])[..., None] * np.array(overall)[:, None]
    by_sector = Sigma(*_blended(np.array(own), fitted, weights))
    if not is_measured:
        overall, by_sector = map(_with_normal_scatter, (overall, by_sector))
    return BinnedWind(sums.frequency, sums.records, weights.sum(axis=0) < HALF_TRUSTED, overall, by_sector)


def _moments(sums: Sums) -> Sigma:
    """Return sigma's mean and scatter at the bins' centres, with the intensity of the records in each.

    An empty bin has zeros.
    """
    time = np.maximum(sums.time, 1e-300)
    mean = sums.sigma / time
    scatter = np.sqrt(np.maximum(sums.sigma_squared / time - mean**2, 0))
    to_centre = np.where(BINS > 0, BINS / np.maximum(sums.speed / time, 1e-9), 1)
    return Sigma(mean * to_centre, scatter * to_centre)


def _fitted(sigma: Array, is_filled: Array, weights: Array) -> Array:
    """The line serves from FITTED_FROM up, and is not allowed to fall. With too few bins, intensities are held."""
    speeds = np.maximum(BINS, 0.25)
    curve = np.interp(speeds, speeds[is_filled], (sigma / speeds)[is_filled]) * speeds
    in_line = is_filled & (BINS >= FITTED_FROM)
    if in_line.sum() < FEWEST_FITTED:
        return curve
    x = BINS[in_line]
    y = sigma[in_line]
    weight = np.minimum(weights[in_line], 2 * HALF_TRUSTED)  # or the commonest speeds alone would set the line
    slope, _ = np.polyfit(x, y, 1, w=np.sqrt(weight))
    mean_x, mean_y = np.average([x, y], axis=1, weights=weight)
    line = mean_y + max(slope, 0) * (BINS - mean_x)
    return np.where(BINS >= FITTED_FROM, _blended(curve, line, weights * is_filled), curve)


def _blended(own: Array, fitted: Array, records: Array) -> Array:
    trust = records**2 / (records**2 + HALF_TRUSTED**2)
    return fitted + trust * (own - fitted)


def _with_normal_scatter(sigma: Sigma) -> Sigma:
    return Sigma(sigma.mean, np.hypot(sigma.scatter, SCATTER * sigma.mean / np.maximum(BINS, 1)))
