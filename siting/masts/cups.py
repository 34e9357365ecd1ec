"""A mast's speed from all of its anemometers. They check each other, and a sound one stands in for the chosen one."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from .choice import Choice, is_level
from .readings import ICED, SEIZED, WINDY, Readings, are_both_frozen, is_seized, is_spike, is_stuck_cup, over_neighbours
from .recording import Channel, Recording
from .shifts import Least, speed_shift

HEIGHT_RANGE = 2.5  # a cup within this factor of another's height can speak for it
FEWEST_SHARED = 100  # records, from which the ratio of two cups is found
LOOSEST = 0.15  # the usual scatter of that ratio, for one cup to follow another
HALF_SPEED = 0.5  # of a lower cup's; no profile is so far reversed
LEAST_SHIFT = Least(0.05, days=5)  # against a cup at another height
# A cup is slow if it reads this much under its twin, in most of so many records in a row.
SLOW = (0.02, 1001), (0.06, 13)
SLOWER = "slower than its twin"
TWIN_SPIKE = 5.0  # m/s over both its twin and its neighbours
SHADOW = 0.02
SHADOW_BINS = 72
RATIO_BINS = 24
FEWEST_IN_A_BIN = 10  # records


class Weather(NamedTuple):
    """What the cups are judged by. Each array is [record]."""

    seconds: Array  # NaN if there are no times
    durations: Array
    is_cold: Array
    direction: Array


def checked_cups(recording: Recording, choice: Choice, weather: Weather) -> list[Readings]:
    """Return the chosen cup, its twins and those at other heights, in that order, each without its faults."""
    own = [choice.speed, *choice.twins]
    others = [each for each in recording.means("speed") if each.height and all(each.cells is not o.cells for o in own)]
    cups = [
        Readings.of(channel, recording) for channel in own + others if channel is choice.speed or _is_usable(channel)
    ]
    stopped = np.where(weather.is_cold, ICED, SEIZED)
    for cup in cups:
        cup.condemn("stuck", is_stuck_cup(cup.values))
    for cup in cups:
        is_confirmed = np.any([other.values > cup.values / 2 for other in cups if other is not cup], axis=0)
        cup.condemn("a spike", is_spike(cup.values) & ~is_confirmed)
        cup.condemn(stopped, is_seized(cup.values, weather.is_cold, weather.durations))

        cup.condemn(ICED, are_both_frozen(weather.direction, cup.values, weather.is_cold))

    twins = [pair for pair in permutations(cups, 2) if _are_twins(*pair, choice)]
    above = [
        (cup, other) for cup, other in permutations(cups, 2) if _height(cup) > _height(other) and _is_near(cup, other)
    ]
    for cup, twin in twins:
        excess = np.minimum(over_neighbours(cup.values), cup.values - twin.values)
        cup.condemn("a spike", (excess > TWIN_SPIKE) & (over_neighbours(twin.values) > -TWIN_SPIKE / 2))
    for cup, other in twins + above:
        cup.condemn(stopped, _is_held_back(cup.values, other.values))
    _find_shift(cups, choice, weather)
    for cup, twin in twins:
        _compare_twins(cup, twin, weather.direction)
    for twin in (twin for cup, twin in twins if cup is cups[0]):
        if (is_slow := twin.faults == SLOWER).mean() > 0.05:
            cups[0].remarks.append(
                f"has {twin.channel.name} slower than {choice.speed.name} in {is_slow.sum():,} records. The faster is "
                "trusted; if it is the faulty one, name the other in columns.speed"
            )
    return cups


def stand_in_speeds(cups: list[Readings], choice: Choice, direction: Array) -> Iterator[tuple[Readings, Array]]:
    """Yield each cup that can speak for the first, the nearest first, with the speeds that it gives for it.

    A twin's own speeds count. One at another height is scaled by its usual ratio in that direction.
    """
    chosen, *others = cups
    for cup in sorted(others, key=lambda cup: abs(_height(cup) - _height(chosen))):
        if cup.channel in choice.twins:
            yield cup, cup.values
        elif _is_near(cup, chosen):
            yield cup, cup.values * _usual_ratios(chosen.values, cup.values, direction)


def _is_usable(channel: Channel) -> bool:
    return not channel.meaning.strange_unit


def _height(cup: Readings) -> float:
    return cup.channel.height or 0.0


def _are_twins(one: Readings, other: Readings, choice: Choice) -> bool:
    """Those of the chosen cup were found with it. A lidar is no twin of a cup."""
    own = [choice.speed, *choice.twins]
    if one.channel in own or other.channel in own:
        return one.channel in own and other.channel in own
    return is_level(_height(one), _height(other)) and _is_near(one, other)


def _is_near(one: Readings, other: Readings) -> bool:
    """Tell whether they are near in height, and follow each other."""
    low, high = sorted(map(_height, (one, other)))
    if not high < HEIGHT_RANGE * low:
        return False
    ratios = _log_ratios(one.values, other.values).dropna()
    usual = ratios.median()
    return len(ratios) >= FEWEST_SHARED and abs(usual) < 0.5 and (ratios - usual).abs().median() < LOOSEST


def _log_ratios(one: Array, other: Array) -> pd.Series:
    """They are NaN in light winds."""
    is_windy = np.maximum(one, other) > WINDY
    return pd.Series(np.log(np.where(is_windy, np.maximum(one, 0.1) / np.maximum(other, 0.1), np.nan)))


def _is_held_back(speed: Array, other: Array) -> Array:
    return (other > WINDY) & (speed < HALF_SPEED * other)


def _compare_twins(cup: Readings, twin: Readings, direction: Array) -> None:
    """Ice, wear and the mast's wake all slow a cup, so the slower is at fault. A steady gap is only calibration."""
    ratios = _log_ratios(cup.values, twin.values)
    if ratios.count() < FEWEST_IN_A_BIN:
        return
    _, longest = SLOW[0]
    weekly = _running_median(ratios, longest)
    ratios -= np.clip(0, weekly.min(), weekly.max())

    by_direction = ratios.groupby(direction * SHADOW_BINS // 360)
    is_shaded = (by_direction.transform("count") >= FEWEST_IN_A_BIN) & (by_direction.transform("median") < -SHADOW)
    is_shaded &= by_direction.transform("quantile", 0.75) < -SHADOW / 2
    if is_shaded.mean() < 0.4:  # or else it is slow in every wind
        cup.condemn("in the mast's shadow", is_shaded.to_numpy() & twin.is_sound)
    for least, records in SLOW:
        is_slow = _running_median(ratios, records) < -least
        cup.condemn(SLOWER, is_slow & twin.is_sound & (cup.values < twin.values))


def _running_median(ratios: pd.Series, records: int) -> Array:
    """Return the running median over the windy records. A calm one takes the nearest's."""
    medians = ratios.dropna().rolling(records, center=True, min_periods=1).median()
    return medians.reindex(ratios.index, method="nearest").to_numpy()


def _find_shift(cups: list[Readings], choice: Choice, weather: Weather) -> None:
    """The chosen cup is at fault if it shifts against each of the nearest two, or falls against the only one."""
    chosen, *others = cups
    near = [cup for cup in others if _is_near(cup, chosen)]
    witnesses = sorted(near, key=lambda cup: abs(_height(cup) - _height(chosen)))[:2]
    if all(witness.channel in choice.twins for witness in witnesses):
        return
    found = {
        cup: speed_shift(chosen.values, cup.values, weather.direction, weather.seconds, LEAST_SHIFT)
        for cup in witnesses
    }
    shifts = [(cup, shift) for cup, shift in found.items() if shift and shift.is_abrupt]
    if not shifts:
        return
    faulty, shift = shifts[0]
    rows = shift.rows
    if len(shifts) == 2:
        faulty = chosen
        rows = max(rows, ~rows, key=lambda side: _misfit_to_profile(chosen, witnesses, side))
    elif len(witnesses) == 1 and shift.inside.real < shift.outside.real:
        faulty = chosen
    faulty.condemn(f"shifted against the other cups {shift.in_words(weather.seconds, rows)}", rows)


def _misfit_to_profile(cup: Readings, witnesses: list[Readings], rows: Array) -> float:
    """Return how far its mean speed in those rows is from the power law through the two others'."""
    near, far = witnesses
    heights = np.log([_height(cup) / _height(near), _height(far) / _height(near)])
    own, others = (_log_ratios(each.values, near.values)[rows].mean() for each in (cup, far))
    return float(abs(own - (others * heights[0] / heights[1] if heights[1] else 0)))


def _usual_ratios(speed: Array, other: Array, direction: Array) -> Array:
    """Return for each record the ratio of the two cups' mean speeds in its direction."""
    is_shared = np.isfinite(speed + other)
    shared = pd.DataFrame({"speed": speed, "other": other}).where(pd.Series(is_shared), axis=0)
    by_direction = shared.groupby(direction * RATIO_BINS // 360)
    sums = by_direction.transform("sum")
    is_known = (by_direction["speed"].transform("count") >= FEWEST_IN_A_BIN) & (sums["other"] > 0)
    return np.where(is_known, sums["speed"] / sums["other"], speed[is_shared].sum() / other[is_shared].sum())
