"""How far the solved ratio of the speeds at two places may be out.

The flow model's error in ln U is taken for a random field. What counts is its variogram: the variance of its
difference between two places. That grows with their distance and with the difference in their speed-ups, as Clerc et
al. (2012) found of built masts. A lee and the grid each add an error of the place itself, which only near places
share. The variogram weights the masts, gives each point's uncertainty, and correlates those of neighbouring turbines.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ...arrays import Array, shorter_turn
from ...terrain.surface import Elevation
from .sector_winds import Points, SectorWinds

# Standard deviations of ln U, in one wind.
OVER_A_KILOMETRE = 0.06  # it grows as the root of the distance. These two are the likeliest on the towers at Perdigao
OF_SPEED_UP = 0.3  # times the difference in the logarithms of the speed-ups
IN_LEE = 0.1  # assumed, since those towers cannot tell it from the speed-up's
OF_GRID = 0.2  # times the slope, and the spacing over the height; from pairs of grids at Perdigao and on the Butte
OF_ROCKS_AND_SHRUBS = 0.7  # metres, over the height; from the scatter of the low cups on the plain round the Butte
PER_METRE_UP = 0.001  # the customary figure

SHARED_WITHIN = 250.0  # metres, over which the errors of a lee and of the grid lose their correlation by e
SHARED_ANGLE = 90.0  # degrees, over which the errors of two directions lose all of theirs
SCALES = np.exp(np.linspace(-2.5, 2.5, 201))  # of the errors at a site, over the usual ones
SCALE_SPREAD = 0.4  # the standard deviation of their logarithm, before any mast has tested the flow


class Spots(NamedTuple):
    """A row of points, with the solved winds at them."""

    points: Points
    winds: SectorWinds  # [solved direction, point]

    def at(self, index: Array) -> "Spots":
        x, y, height = self.points
        return Spots((x[index], y[index], height[index]), self.winds.at(index))

    def distances_to(self, other: "Spots") -> Array:
        x, y, _ = self.points
        other_x, other_y, _ = other.points
        return np.hypot(x[:, None] - other_x, y[:, None] - other_y)


class ErrorParts(NamedTuple):
    """The fields are lines of the uncertainty."""

    horizontal: Array
    separation: Array
    grid: Array


def unlikeness(masts: Spots, targets: Spots) -> Array:
    """Return the variance of the error from each mast to each point, in each wind: [mast, direction, point]."""
    distance = masts.distances_to(targets)[:, None]
    rise = (masts.points[2][:, None] - targets.points[2])[:, None]
    speed_ups = np.log(masts.winds.speed_up.T[..., None] / targets.winds.speed_up)
    mast_in_lee = masts.winds.in_lee.T[..., None].astype(float)
    in_lee = targets.winds.in_lee
    lees = mast_in_lee + in_lee - 2 * mast_in_lee * in_lee * np.exp(-distance / SHARED_WITHIN)
    of_place = OVER_A_KILOMETRE**2 * distance / 1000 + (PER_METRE_UP * rise) ** 2
    return of_place + (OF_SPEED_UP * speed_ups) ** 2 + IN_LEE**2 * lees


@dataclass(frozen=True, eq=False)
class FlowError:
    """That of the mean speed over all directions."""

    directions: Array  # of the solved flows
    frequency: Array  # the share of the time that each stands for
    ground: Elevation
    spacing: float  # of the grid
    scale: float = 1.0  # of the horizontal errors here, over the usual ones

    def variogram(self, first: Spots, second: Spots) -> Array:
        """Return [part, first, second]."""
        correlation = np.maximum(1 - abs(shorter_turn(self.directions[:, None] - self.directions)) / SHARED_ANGLE, 0)
        weights = np.outer(self.frequency, self.frequency) * correlation
        distance = first.distances_to(second)
        shared = np.exp(-distance / SHARED_WITHIN)

        def of(one: Array, other: Array, shared: Array | float) -> Array:
            """The two sizes of error are [direction, point]."""
            own, others = (np.sum(each * (weights @ each), axis=0) for each in (one, other))
            return np.maximum(own[:, None] + others - 2 * shared * (one.T @ weights @ other), 0)

        speed_ups = of(np.log(first.winds.speed_up, dtype=float), np.log(second.winds.speed_up, dtype=float), 1)
        kilometres = weights.sum() * distance / 1000
        parts = ErrorParts(
            horizontal=self.scale**2 * (OVER_A_KILOMETRE**2 * kilometres + OF_SPEED_UP**2 * speed_ups),
            separation=of(IN_LEE * first.winds.in_lee, IN_LEE * second.winds.in_lee, shared),
            grid=of(self._of_the_grid(first), self._of_the_grid(second), shared),
        )
        return np.array(parts)

    def variance(self, masts: Spots, shares: Array, targets: Spots) -> Array:
        """Return that of the masts' joint prediction: [part, point]. Their `shares` are [mast, point]."""
        to_masts = self.variogram(masts, targets) - self.variogram(masts, masts) @ shares / 2
        return np.maximum(np.sum(shares * to_masts, axis=1), 0)

    def covariance(self, masts: Spots, shares: Array, targets: Spots) -> Array:
        """Return that of the same predictions: [part, point, point]."""
        to_masts = shares.T @ self.variogram(masts, targets)
        among_masts = shares.T @ self.variogram(masts, masts) @ shares
        return (to_masts + to_masts.swapaxes(1, 2) - self.variogram(targets, targets) - among_masts) / 2

    def tested_by(self, masts: Spots, misses: Array, cup_error: float) -> Self:
        """Return it scaled by Bayes' rule, given the `misses` in ln U of each mast by each other one: [from, to].

        Masts that stand close and alike would agree whatever the flow's error, so they move the scale little.
        """
        count = len(misses)
        if count < 2:
            return self
        contrasts = np.eye(count)[1:] - np.eye(count)[0]
        errors = contrasts @ (misses - misses.T).mean(axis=0) / 2
        heights = contrasts @ masts.points[2]
        horizontal, *others = -contrasts @ self.variogram(masts, masts) @ contrasts.T / 2
        of_cups = cup_error**2 * contrasts @ contrasts.T + PER_METRE_UP**2 * np.outer(heights, heights)
        covariances = SCALES[:, None, None] ** 2 * horizontal + np.sum(others, axis=0) + of_cups
        log_likelihood = -(np.linalg.slogdet(covariances)[1] + np.linalg.inv(covariances) @ errors @ errors) / 2
        log_prior = -((np.log(SCALES) / SCALE_SPREAD) ** 2) / 2
        before, after = (
            np.average(SCALES**2, weights=np.exp(odds - odds.max())) for odds in (log_prior, log_prior + log_likelihood)
        )
        return replace(self, scale=self.scale * float(np.sqrt(after / before)))

    def _of_the_grid(self, spots: Spots) -> Array:
        """That of the ground which it does not resolve, large on a slope and at a low height: [direction, point]."""
        x, y, height = spots.points
        radius = 2 * self.spacing
        ring = radius * np.exp(2j * np.pi * np.arange(8) / 8)[:, None]
        rises = self.ground(x + ring.real, y + ring.imag) - self.ground(x, y)
        slope = np.sqrt(2 * np.mean(rises**2, axis=0)) / radius
        of_slope = OF_GRID * slope * self.spacing / (height + self.spacing / 4)
        return np.broadcast_to(np.hypot(of_slope, OF_ROCKS_AND_SHRUBS / height), spots.winds.height.shape)
