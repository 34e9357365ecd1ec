"""The turbulence that tires a turbine among others: Frandsen's effective turbulence, as IEC 61400-1 has it.

sigma_c   = C_CT (mean sigma + 1.28 scatter)                        in the free wind
sigma_T^2 = sigma_c^2 + (V / (1.5 + 0.8 d / sqrt(C_T)))^2           behind the nearest neighbour, d diameters away
sigma_eff = (sum of p(direction | V) sigma^m)^(1/m)                 with Woehler's exponent m
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from ...arrays import Array, shorter_turn
from ..energy.curtailment import UNCURTAILED, Curtailment, Orders, obeyed
from ..energy.wakes import Rotors
from .turbulence import BINS, Sigma

PERIODS_IN_50_YEARS = 50 * 8766 * 6  # of ten minutes
BEARINGS = np.arange(0.1, 360, 0.2)  # degrees from grid north
WAKE_ANGLE = 21.6  # degrees
FURTHEST_WAKE = 10.0  # diameters
DEEP = 5  # turbines upwind, beyond which the farm itself stirs the air
CLOSE = 3.0  # diameters to a neighbour, under which any turbine upwind counts as deep
STRONG = 0.05  # of the time; the rose of the strongest winds is taken over so much
RARE = 0.003  # of the time; a speed that is so rare has that rose by half
IN_LINE = 30.0  # degrees, within which two neighbours are in one row


class Neighbours(NamedTuple):
    """The other turbines, as one of them sees them, the nearest first."""

    number: Array
    bearing: Array
    metres: Array
    diameters: Array  # the distance, in each one's own

    @staticmethod
    def of(turbine: int, rotors: Rotors) -> "Neighbours":
        east = rotors.x - rotors.x[turbine]
        north = rotors.y - rotors.y[turbine]
        metres = np.hypot(east, north)
        others = np.flatnonzero(metres > 0)  # one in the very same place is an alternative, and no neighbour
        others = others[np.argsort(metres[others])]
        bearing = np.degrees(np.arctan2(east, north))
        return Neighbours(others, bearing[others], metres[others], (metres / rotors.diameter)[others])


class RunningTurbulence(NamedTuple):
    """What one turbine meets while it runs. Each array is [bearing, bin], or [arc, bin] once the bearings are gathered.

    A stopped turbine is not tired, and the time that it runs does not count for more because of that.
    """

    damage: Array  # the odds of that bearing, times sigma^m
    wake_centre: Array  # sigma_T if the wake is met in 50 years, or else 0
    odds: Array  # of running with the wind from there
    sigma_sum: Array  # those odds times the mean of the ambient sigma
    square_sum: Array  # and times the mean of its square

    def in_arcs(self, arcs: Array) -> "RunningTurbulence":
        """`arcs` numbers the arc of each of the BEARINGS, and has as many of each."""
        shape = arcs.max() + 1, -1, len(BINS)
        by_arc = RunningTurbulence(*(each[np.argsort(arcs)].reshape(shape) for each in self))
        return RunningTurbulence(*np.sum(by_arc, axis=2))._replace(wake_centre=by_arc.wake_centre.max(axis=1))

    def ambient(self, runs: Array) -> Sigma:
        """Return the ambient sigma over the bearings in which it `runs`, which may have more axes before that one."""
        odds = np.maximum(runs @ self.odds, 1e-12)
        mean = runs @ self.sigma_sum / odds
        return Sigma(mean, np.sqrt(np.maximum(runs @ self.square_sum / odds - mean**2, 0)))


def running_turbulence(
    turbine: int,
    rotors: Rotors,
    frequency: Array,
    exceedance: Array,
    ambient: Sigma,
    correction: float,
    woehler_exponent: float,
    curtailment: Curtailment = UNCURTAILED,
) -> RunningTurbulence:
    """The `frequency`, the share of all the time above each speed, and the `ambient` turbulence are [sector, bin]."""
    sector = _sectors(len(frequency))
    neighbours = Neighbours.of(turbine, rotors)
    mean = ambient.mean[sector]
    scatter = ambient.scatter[sector]
    free = correction * Sigma(mean, scatter).representative
    stirring = _stirring(neighbours, rotors.thrusts[turbine].at(BINS))
    in_the_farm = correction * Sigma((mean + np.hypot(mean, stirring)) / 2, scatter).representative
    odds = _steadied(frequency)[sector]
    odds /= odds.sum(axis=0)
    is_met = PERIODS_IN_50_YEARS * exceedance[sector] >= 1

    damage, wake_centre, running = np.zeros((3, *odds.shape))
    halves = (-0.25, 0.25) if curtailment else (0.0,)  # of a bin, since a rule's limit may lie in its middle
    for (orders, share), half in product(zip(curtailment.periods, curtailment.shares, strict=True), halves):
        _, runs = _state(turbine, rotors, orders, BINS + half)
        added = _added_by_wakes(neighbours, rotors, orders, BINS + half)
        in_wakes = np.hypot(free, added)
        its_odds = share / len(halves) * runs * odds
        running += its_odds
        damage += its_odds * np.maximum(in_wakes, in_the_farm) ** woehler_exponent
        wake_centre = np.maximum(wake_centre, in_wakes * (runs & is_met & (added > 0)))
    return RunningTurbulence(damage, wake_centre, running, running * mean, running * (mean**2 + scatter**2))


def ambient_of(frequency: Array, ambient: Sigma) -> Sigma:
    """Mix the sectors as `RunningTurbulence` does, for a turbine that never stops."""
    odds = _steadied(frequency)
    mean, square = (np.average(each, 0, odds) for each in (ambient.mean, ambient.mean**2 + ambient.scatter**2))
    return Sigma(mean, np.sqrt(np.maximum(square - mean**2, 0)))


def extreme_sigma(frequency: Array, ambient: Sigma, correction: float) -> Array:
    """The sigma that comes once in 50 years in each of the BINS, if it is normal. NaN if the speed itself is rarer."""
    from scipy.special import ndtri

    periods = PERIODS_IN_50_YEARS * frequency.sum(axis=0)
    deviations = -ndtri(1 / np.where(periods > 2, periods, np.nan))
    return correction * (ambient.mean + deviations * ambient.scatter)


def _sectors(count: int) -> Array:
    """Returns the sector of each of the BEARINGS."""
    return np.rint(BEARINGS * count / 360).astype(int) % count


def _steadied(frequency: Array) -> Array:
    """The rose of a rare speed is noise, so each gets a little of the rose of the winds that are at least as strong."""
    at_least = frequency[:, ::-1].cumsum(axis=1)[:, ::-1]
    is_common = at_least.sum(axis=0) >= STRONG * frequency.sum()
    rose = at_least[:, np.minimum(np.arange(len(BINS)), np.flatnonzero(is_common)[-1])]
    return frequency + RARE * rose / rose.sum(axis=0)


def _state(
    turbine: int, rotors: Rotors, orders: Orders, speeds: Array, bearings: Array = BEARINGS
) -> tuple[Array, Array]:
    """Return a turbine's thrust coefficient, and whether it runs: [bearing, bin]."""
    thrust = np.tile(rotors.thrusts[turbine].at(BINS), (len(bearings), 1))
    runs = np.ones(thrust.shape, bool)
    for order, holds in obeyed(orders.get(turbine, []), bearings[:, None], speeds):
        thrust = np.where(holds, order.thrust.at(BINS), thrust)
        runs &= ~holds | bool(order.curve)
    return thrust, runs


def _added_by_wakes(neighbours: Neighbours, rotors: Rotors, orders: Orders, speeds: Array) -> Array:
    """[bearing, bin]. A nearer turbine hides those behind it, unless it is stopped."""
    added = np.zeros((len(BEARINGS), len(BINS)))
    for near in np.flatnonzero(neighbours.diameters < FURTHEST_WAKE)[::-1]:
        is_upwind = abs(shorter_turn(BEARINGS - neighbours.bearing[near])) < WAKE_ANGLE / 2
        thrust, runs = _state(neighbours.number[near], rotors, orders, speeds, BEARINGS[is_upwind])
        its_own = BINS * np.sqrt(thrust) / (1.5 * np.sqrt(thrust) + 0.8 * neighbours.diameters[near])
        added[is_upwind] = np.maximum(its_own, added[is_upwind] * ~runs)
    return added


def _stirring(neighbours: Neighbours, thrust: Array) -> Array:
    """The sigma that a large farm adds above itself, in the winds that have crossed it: [bearing, bin]."""
    if not len(neighbours.number):
        return np.zeros((len(BEARINGS), len(BINS)))
    in_row = neighbours.diameters[0]
    off_line = abs(np.sin(np.radians(neighbours.bearing - neighbours.bearing[0]))) > np.sin(np.radians(IN_LINE))
    between_rows = neighbours.diameters[off_line][0] if off_line.any() else max(FURTHEST_WAKE, in_row)

    every = 10  # of the bearings
    angle = np.radians(BEARINGS[every // 2 :: every, None] - neighbours.bearing)
    is_upwind = (np.cos(angle) > 0) & (abs(np.sin(angle)) * neighbours.metres <= neighbours.metres[0] / 2)
    is_deep = is_upwind.sum(axis=1).repeat(every) > (0 if in_row < CLOSE else DEEP)
    root_thrust = np.sqrt(thrust)
    return is_deep[:, None] * 0.36 * BINS * root_thrust / (root_thrust + 0.2 * np.sqrt(in_row * between_rows))
