"""One sensor's records in order of time, and the faults that they show by themselves."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ...arrays import Array, shorter_turn
from .flags import verdicts
from .quality import STUCK, is_still
from .recording import LARGEST_SPEED, Channel, Recording

AT_REST = 1.0  # m/s; a cup that does not turn reads its calibration's offset
USUAL_OFFSET = 0.6
WINDY = 3.0  # m/s, in which any sound cup or vane moves
STUCK_VANE = 18  # records
FLICKER = 0.15  # degrees, by which a frozen vane's reading may still change
FINE_VANE = 100  # different readings; one that is rounded more coarsely may rightly keep its value
SHORTEST_ICE = 6  # records
LONGEST_CALM = 48 * 3600.0  # seconds; in the cold, half of it
# Changes that no wind makes, as multiples of the record's usual change from one speed to the next.
SUDDEN = 8
SUDDEN_IN_THE_COLD = 3
SPIKE = 12
LEAST_SPIKE = 15.0  # m/s
SPIKE_OVER_NEIGHBOURS = 2.5
ICED = "iced"
SEIZED = "at rest in a wind"


@dataclass(eq=False)
class Readings:
    channel: Channel
    values: Array  # NaN where there is a fault
    faults: Array  # the first that each record was found to have, in words
    remarks: list[str]

    @classmethod
    def of(cls, channel: Channel, recording: Recording) -> Self:
        """Return what the file itself calls sound, within the range that a cup or a vane can have."""
        readings = cls(channel, channel.values.copy(), np.full(len(channel.values), "", object), [])
        for verdict in verdicts(recording, channel):
            readings.condemn(verdict.reason, verdict.is_unsound)
            readings.remarks += filter(None, [verdict.remark])
        quantity = channel.meaning.quantity
        readings.condemn(f"no {quantity}", np.isnan(channel.values))
        if quantity == "speed":
            is_outside = (channel.values < 0) | (channel.values > LARGEST_SPEED)
            readings.condemn(f"speed outside 0 to {LARGEST_SPEED:g} m/s", is_outside)
        return readings

    @property
    def is_sound(self) -> Array:
        return self.faults == ""

    def condemn(self, fault: str | Array, rows: Array) -> None:
        self.faults = np.where(rows & self.is_sound, fault, self.faults)
        self.values[rows] = np.nan


def is_stuck_cup(speed: Array) -> Array:
    """A logger repeats a value that it has lost. A series that is nothing but such runs was made so."""
    is_stuck = is_still(speed) & (speed > AT_REST)
    return is_stuck & (is_stuck.mean() < 0.9)


def is_stuck_vane(direction: Array, speed: Array) -> Array:
    """It must hold its reading through a wind."""
    return _fastest_while_still(direction, speed) > WINDY


def are_both_frozen(direction: Array, speed: Array, is_cold: Array) -> Array:
    """Return the hours of frost in which neither the cup nor the vane moves."""
    return is_cold & (_fastest_while_still(direction, speed) < USUAL_OFFSET)


def _fastest_while_still(direction: Array, speed: Array) -> Array:
    """Return the greatest speed of each long spell in which the vane holds its reading, and NaN elsewhere."""
    if len(np.unique(direction)) < FINE_VANE:
        return np.full(len(direction), np.nan)
    has_moved = ~(abs(shorter_turn(np.diff(direction, prepend=np.nan))) < FLICKER)
    spells = pd.Series(speed).groupby(np.cumsum(has_moved))
    return spells.transform("max").where(spells.transform("size") >= STUCK_VANE).to_numpy()


def is_spike(speed: Array) -> Array:
    """Return the records, up to three in a row, that stand far above those on both sides."""
    excess = over_neighbours(speed)
    return (excess > max(LEAST_SPIKE, SPIKE * _usual_change(speed))) & (
        speed > SPIKE_OVER_NEIGHBOURS * (speed - excess)
    )


def over_neighbours(speed: Array) -> Array:
    return speed - pd.Series(speed).rolling(7, center=True, min_periods=3).median().to_numpy()


def is_seized(speed: Array, is_cold: Array, seconds: Array) -> Array:
    """Return the spells of rest that are no calms. A calm comes and goes gently, and does not last for days."""
    sound = np.flatnonzero(np.isfinite(speed))
    speeds = np.pad(speed[sound], 1)
    starts, stops = np.flatnonzero(np.diff(np.pad(speed[sound] < AT_REST, 1))).reshape(-1, 2).T
    gentler, sharper = np.sort([speeds[starts], speeds[stops + 1]], axis=0)
    records = stops - starts

    def totals(values: Array) -> Array:
        so_far = np.cumsum(np.append(0, values[sound]))
        return so_far[stops] - so_far[starts]

    was_cold = totals(is_cold) > records / 2
    lasted = totals(seconds)

    change = _usual_change(speed)
    is_faulty = gentler > np.maximum(np.where(records >= SHORTEST_ICE, WINDY, 2 * WINDY), SUDDEN * change)
    is_faulty |= was_cold & (records >= SHORTEST_ICE) & (sharper > max(WINDY, SUDDEN_IN_THE_COLD * change))
    is_too_long = (records >= STUCK) & (lasted > np.where(was_cold, LONGEST_CALM / 2, LONGEST_CALM))
    is_faulty |= is_too_long & (totals(speed) < USUAL_OFFSET * records)
    seized = np.zeros(len(speed), bool)
    for start, stop in zip(starts[is_faulty], stops[is_faulty], strict=True):
        seized[sound[start:stop]] = True
    return seized


def _usual_change(speed: Array) -> float:
    turning = speed[speed > AT_REST]
    return float(np.median(abs(np.diff(turning)))) if len(turning) > 1 else np.inf
