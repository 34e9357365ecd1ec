"""A mast's time series as its file has it: every channel, with what it means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.site_keys import MastKeys
from ...errors import InputError
from ...files.cells import EITHER_MARK, Marks, as_numbers
from ...files.time_columns import Times, read_times
from ...files.units import SPEEDS
from ...solver.constants import ZERO_CELSIUS
from ..climate.observed import Position
from .compass import as_bearings
from .meanings import Meaning

LARGEST_SPEED = 75.0  # m/s; a logger's sentinel for a missing value lies above it, or below zero
NINES = 99, 99.9, 99.99, 999, 999.9, 9999  # what loggers write for a missing value


@dataclass(frozen=True, eq=False)
class Channel:
    name: str  # as the file has it
    meaning: Meaning
    cells: pd.Series  # [record]: texts, numbers or times
    marks: Marks = EITHER_MARK  # of the file's numbers
    parts: tuple["Channel", ...] = ()  # the components that it was worked out from

    @property
    def height(self) -> float | None:
        return self.meaning.height

    @property
    def numbers(self) -> Array:
        return as_numbers(self.cells, self.marks)

    @cached_property
    def values(self) -> Array:
        """Speeds are in m/s, directions in degrees and temperatures in °C. What is not a number is NaN."""
        meaning = self.meaning
        numbers = self.numbers
        if meaning.quantity == "direction":
            return (as_bearings(self.cells, numbers * meaning.scale, meaning.unit) + meaning.turn) % 360
        numbers = _without_nines(numbers) * meaning.scale
        if meaning.unit == "K":
            return numbers - ZERO_CELSIUS
        if meaning.unit == "°F":
            return (numbers - 32) / 1.8
        return numbers * SPEEDS.get(meaning.unit, 1)

    def only(self, rows: Array) -> "Channel":
        parts = tuple(part.only(rows) for part in self.parts)
        return replace(self, cells=self.cells.iloc[rows].reset_index(drop=True), parts=parts)

    def taken_as(self, **meaning: object) -> "Channel":
        return replace(self, meaning=replace(self.meaning, **meaning))  # type: ignore[arg-type]


@dataclass(frozen=True, eq=False)
class Recording:
    source: str  # the key and the file, for messages
    channels: list[Channel]
    day_first: bool | None = None  # of the dates, if the file says
    remarks: list[str] = field(default_factory=list)  # each completes a sentence about the mast
    place: Position | None = None  # if the file says
    zone: float = 0.0  # seconds by which its own clock was ahead, if its times have been put in UTC
    is_lidar: bool = False  # likewise

    def only(self, rows: Array) -> "Recording":
        """Return those rows, by their numbers."""
        if np.array_equal(rows, np.arange(len(self.channels[0].cells))):
            return self
        return replace(self, channels=[channel.only(rows) for channel in self.channels])

    def named(self, key: str, name: str, height: float | None = None) -> Channel:
        """Return the channel that the mast's `columns.key` names. Of several, it is the mean nearest to the height."""
        spellings = name.lower(), f"{name} {height or 0:g} m".lower()
        matches = [channel for channel in self.channels if channel.name.lower() in spellings]
        if not matches:
            raise self.no_column(key, f"named '{name}'")
        return min(matches, key=lambda each: (not each.meaning.is_mean(key), abs((each.height or 0) - (height or 0))))

    def no_column(self, key: str, wanted: str) -> InputError:
        return InputError(
            f"{self.source} has no column {wanted}. Set the mast's columns.{key} to one of: {listed(self.channels)}."
        )

    def means(self, quantity: str) -> list[Channel]:
        """Return the channels of that quantity's mean, at every height."""
        return [channel for channel in self.channels if channel.meaning.is_mean(quantity)]

    def with_components_resolved(self) -> "Recording":
        """A u and a v at one height also give a speed and a direction. Either letter alone stands for a speed."""
        has_vane = bool(self.means("direction"))
        pairs = [
            (east, north)
            for east in self.means("east")
            for north in self.means("north")
            if (east.height, east.meaning.label) == (north.height, north.meaning.label)
            and (not has_vane or is_signed(east) or is_signed(north))
        ]
        components = [channel for pair in pairs for channel in pair]
        channels = [each if each in components else _letter_as_speed(each) for each in self.channels]
        derived = [channel for east, north in pairs for channel in _speed_and_direction(east, north)]
        return replace(self, channels=channels + derived)


def record_times(recording: Recording, mast: MastKeys) -> Times | None:
    """Return each row's time, if the file has any."""
    day_first = recording.day_first if mast.dates is None else mast.dates == "day_first"
    stamps = [recording.named("time", mast.columns.time)] if mast.columns.time else recording.means("time")
    first = recording.channels[0]
    if not stamps and first.cells.iloc[:1000].astype(str).str.contains(r"\d:\d\d").any():
        stamps = [first]
    sensors = {(name or "").lower() for name in (mast.columns.speed, mast.columns.direction, mast.columns.sigma)}
    columns = [(channel.name, channel.cells) for channel in recording.channels if channel.name.lower() not in sensors]
    return read_times([channel.cells for channel in stamps], columns, day_first)


def is_signed(channel: Channel) -> bool:
    """Tell a component from a speed, whose only negative values are sentinels."""
    values = channel.values
    return len(np.unique(values[values < 0])) > min(3, len(values) // 10)


def listed(channels: Sequence[Channel], most: int = 40) -> str:
    """Return the channels' names for a message, with any height that a name does not show."""
    names = []
    for channel in channels[:most]:
        is_shown = channel.height is None or re.search(rf"(?<!\d){channel.height:g}(?!\d)", channel.name)
        names.append(channel.name if is_shown else f"{channel.name} (at {channel.height:g} m)")
    return ", ".join(names) + (" and more" if len(channels) > most else "")


def _without_nines(numbers: Array) -> Array:
    """Blank the sentinels of nines.

    In knots or km/h a sentinel is a possible speed, but far commoner than the speeds just below it.
    """
    for nines in NINES:
        is_nines = numbers == nines
        just_below = (numbers > 0.9 * nines) & (numbers < nines)
        if is_nines.sum() > just_below.sum():
            numbers = np.where(is_nines, np.nan, numbers)
    return numbers


def _letter_as_speed(channel: Channel) -> Channel:
    if channel.meaning.quantity not in ("east", "north"):
        return channel
    is_bare_letter = channel.height is None and not channel.meaning.label
    return channel.taken_as(quantity="speed", is_inferred=is_bare_letter)


def _speed_and_direction(east: Channel, north: Channel) -> list[Channel]:
    name = f"{east.name} and {north.name}"
    speed = np.hypot(east.values, north.values)
    direction = np.degrees(np.arctan2(-east.values, -north.values)) % 360
    meaning = Meaning(height=east.height, label=east.meaning.label, is_inferred=True)
    return [
        Channel(name, replace(meaning, quantity="speed", unit="m/s"), pd.Series(speed), parts=(east, north)),
        Channel(name, replace(meaning, quantity="direction", unit="°"), pd.Series(direction), parts=(east, north)),
    ]
