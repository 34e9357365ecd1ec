"""The flow that was solved at a mast, mended by the shear and the turbulence that the mast measured.

A solved lee is believed only as far as the records from that direction are as gusty and as sheared as it is. The
solved profile is then bent to pass through every cup.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array, shorter_turn
from ..stability.classing import TURNING, has_clear_shear
from .compass import Compass
from .observed import ObservedClimate, Pair
from .resource import BRISK
from .sector_winds import SectorWinds
from .transfer import Mending, ReferenceMast, at_heights

WINDOW = 15.0  # degrees to each side of an inflow, whose records judge its lee
FEWEST_RECORDS = 30  # in that window
LEE_SHEAR = 0.1  # the least excess of the exponent by which a lee can be told
PRIOR_RECORDS = 20  # a direction with so many has a shear halfway between its own and that of them all
FAINT_SHEAR = 0.01  # of the exponent
APART = 1.15  # the least ratio of heights at which another cup says more of the profile than of its calibration


class Comparison(NamedTuple):
    """What a mast measured beside what was solved there, by solved direction. What was not measured is NaN."""

    frequency: Array
    measured_shear: Array
    solved_shear: Array
    measured_intensity: Array
    solved_intensity: Array

    @staticmethod
    def of(climate: ObservedClimate, solved: SectorWinds, frequency: Array, compass: Compass) -> "Comparison":
        """`solved` is as for `mended`. The classes of stability count by their `frequency`."""
        weights = compass.by_class(frequency) + 1e-12
        shear = _solved_shear(climate, solved)
        return Comparison(
            frequency=weights.sum(axis=0),
            measured_shear=_measured_shear(climate, compass.solved),
            solved_shear=np.average(compass.by_class(shear), 0, weights),
            measured_intensity=_measured_intensity(climate, compass.solved),
            solved_intensity=np.average(compass.by_class(solved.intensity[:, 0]), 0, weights),
        )

    def mean(self, values: Array, measured: Array) -> float:
        """Average over the directions in which that was measured."""
        known = np.isfinite(measured)
        return float(np.average(values[known], weights=self.frequency[known])) if known.any() else np.nan


def mended(climate: ObservedClimate, solved: SectorWinds, compass: Compass) -> tuple[SectorWinds, Mending]:
    """Return the believed wind at the sensor, and the mending. `solved` is [direction, height].

    Its first height is the sensor's, and the others rise through the cups and beyond them.
    """
    free = _out_of_the_lee(solved, compass)
    is_slowed = solved.in_lee[:, 0] & (free.cup_speed[:, 0] > solved.cup_speed[:, 0])
    doubt = is_slowed * (1 - _lee_borne_out(climate, solved, free, compass))
    believed = solved.towards(free, doubt[:, None])
    column = believed.at(slice(1, None))
    profile = column.height[0], np.ones(column.height.shape)
    if pair := climate.soundings.speeds:
        profile = _profile_factors(ReferenceMast(climate, believed.at(0), compass), column, pair)
    return believed.at(0), Mending(solved.at(0), *profile)


def _exponent_between(pair: Pair, heights: Array, speeds: Array) -> Array:
    """Return the exponent of the power law through `speeds` at the pair's heights. They are [direction, height]."""
    lower, upper = np.exp(at_heights(np.log(speeds), heights, np.array([pair.low, pair.high]))).T
    return pair.exponent(lower, upper)


def _solved_shear(climate: ObservedClimate, winds: SectorWinds) -> Array:
    if not (pair := climate.soundings.speeds):
        return np.full(len(winds.height), np.nan)
    return _exponent_between(pair, winds.height[0, 1:], winds.cup_speed[:, 1:])


def _measured_intensity(climate: ObservedClimate, directions: Array) -> Array:
    """Return the turbulence intensity in the brisk winds from about those directions.

    It is NaN where there are too few.
    """
    if climate.sigma is None:
        return np.full(len(directions), np.nan)
    counted = np.isfinite(climate.sigma) & (climate.speed > BRISK)
    return _ratio_about(directions, climate, counted, climate.sigma, climate.speed)


def _measured_shear(climate: ObservedClimate, directions: Array) -> Array:
    """The exponent between the lowest cup and the highest, in the same winds."""
    if not (pair := climate.soundings.speeds):
        return np.full(len(directions), np.nan)
    counted = has_clear_shear(climate, pair) & (climate.speed > BRISK)
    return pair.exponent(np.array(1), _ratio_about(directions, climate, counted, pair.upper, pair.lower))


def _ratio_about(directions: Array, climate: ObservedClimate, counted: Array, above: Array, below: Array) -> Array:
    degree = climate.direction[counted].astype(int) % 360
    is_near = abs(shorter_turn(np.arange(0.5, 360) - directions[:, None])) < WINDOW
    records, numerator, denominator = (
        is_near @ np.bincount(degree, values, 360) for values in (None, above[counted], below[counted])
    )
    return numerator / np.where(records >= FEWEST_RECORDS, denominator, np.nan)


def _out_of_the_lee(solved: SectorWinds, compass: Compass) -> SectorWinds:
    """Return the winds that the mast would have with no lee: those of the nearest directions that have none."""
    from scipy.linalg import block_diag

    by_class = []
    for in_lee in compass.by_class(solved.in_lee[:, 0]):
        is_free = ~in_lee | in_lee.all()
        weights = np.zeros((len(in_lee), len(in_lee)))
        weights[:, is_free] = replace(compass, solved=compass.solved[is_free]).linear_weights(compass.solved)
        by_class.append(weights)
    return SectorWinds(*(block_diag(*by_class) @ array for array in solved))


def _lee_borne_out(climate: ObservedClimate, solved: SectorWinds, free: SectorWinds, compass: Compass) -> Array:
    """Return how far the records lie from the free wind towards the solved one, from 0 to 1. With none, it is 1."""
    directions = np.resize(compass.solved, len(solved.height))

    def share(measured: Array, without: Array, in_lee: Array, least_excess: float) -> Array:
        excess = np.where(in_lee - without > least_excess, in_lee - without, np.nan)
        return np.clip((measured - without) / excess, 0, 1)

    shears = _solved_shear(climate, free), _solved_shear(climate, solved)
    shares = [
        share(_measured_intensity(climate, directions), free.intensity[:, 0], solved.intensity[:, 0], 0),
        share(_measured_shear(climate, directions), *shears, LEE_SHEAR),
    ]
    return np.ma.masked_invalid(shares).mean(axis=0).filled(1)


def _profile_factors(mast: ReferenceMast, column: SectorWinds, pair: Pair) -> tuple[Array, Array]:
    """Return heights, and what turns the solved speeds at them into measured ones: [direction, height].

    A miss in the shear is first laid to the terrain's part in the solved profile, as far as that can explain it, and
    the rest to a power law. That matters only beyond the cups, and leaves out the winds that shade a cup.
    """
    climate = mast.climate
    heights = column.height[0]
    own_height = float(mast.winds.height[0])

    def miss(low: float, lower: Array, high: float, upper: Array, counted: Array) -> Array:
        solved_lower, solved_upper = at_heights(np.log(column.cup_speed), heights, np.array([low, high])).T
        return _log_miss(mast, counted, lower, upper, np.exp(solved_upper - solved_lower))

    is_clear = has_clear_shear(climate, pair)
    shear_miss = miss(pair.low, pair.lower, pair.high, pair.upper, is_clear) / np.log(pair.high / pair.low)
    terrains_shear = _exponent_between(pair, heights, column.speed_up)
    dropped = np.clip(-shear_miss * terrains_shear / (terrains_shear**2 + FAINT_SHEAR**2), 0, 1)
    logs = np.outer(shear_miss + dropped * terrains_shear, np.log(heights)) - dropped[:, None] * np.log(column.speed_up)
    logs -= at_heights(logs, heights, np.array([own_height]))

    cups = climate.soundings.cups
    own_speed = next((speed for height, speed in cups.items() if abs(height - own_height) < 0.5), climate.speed)
    others = [height for height in cups if abs(np.log(height / own_height)) > np.log(APART)]
    misses = {own_height: np.zeros(len(logs))}
    for height in others:
        both_turn = (own_speed > TURNING) & (cups[height] > TURNING)
        misses[height] = miss(own_height, own_speed, height, cups[height], both_turn)
    knots = np.array(sorted(misses))
    left = np.transpose([misses[height] for height in knots]) - at_heights(logs, heights, knots)
    with_knots = np.union1d(heights, knots)
    return with_knots, np.exp(at_heights(logs, heights, with_knots) + at_heights(left, knots, with_knots))


def _log_miss(mast: ReferenceMast, counted: Array, start: Array, end: Array, solved_ratio: Array) -> Array:
    """Return the logarithm of one cup's mean speed over that solved from another cup's, in each solved direction.

    A direction with few records leans on its class of stability, and a class with few on them all.
    """
    records, starts, ends = (
        mast.by_route(np.where(counted, values, 0)).sum(axis=1) for values in (np.ones(len(start)), start, end)
    )
    sums = np.array([records, starts * (mast.blend @ solved_ratio), ends]) @ mast.blend
    by_direction = np.moveaxis(mast.compass.by_class(sums.T), -1, 0)  # [sum, class, direction]
    miss = np.zeros((1, 1))
    for pooled in (1, 2), (2,), ():
        count, solved, measured = by_direction.sum(axis=pooled, keepdims=True)
        miss = miss + count / (count + PRIOR_RECORDS) * (np.log((measured + 1e-9) / (solved + 1e-9)) - miss)
    return miss.ravel()
