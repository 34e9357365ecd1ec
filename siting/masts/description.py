"""A mast's file, read by its Task 43 description in place of its headings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ...arrays import Array, shorter_turn
from ...errors import InputError
from ...files.cells import as_texts
from ...files.task43 import LoggerColumn, Period, Station
from ...files.time_columns import Times
from ...files.units import SPEEDS
from ...terrain.crs import WGS84, Coordinates, moved, true_north
from ..climate.observed import Position
from .formats import MastFile
from .meanings import Meaning
from .recording import Channel, Recording, listed, record_times
from .series_files import read_files
from .statements import declination

QUANTITIES = {
    "wind_speed": "speed",
    "wind_direction": "direction",
    "air_temperature": "temperature",
    "air_pressure": "pressure",
}
ZONE = r":\d\d(?:\.\d+)? ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)$"
STATISTICS = {"avg": "mean", "sd": "deviation"}
UNITS = {"deg": "°", "deg_C": "°C", "deg_F": "°F"}  # the others are spelt as ours are


def described_recording(file: MastFile, station: Station) -> Recording:
    """Each measurement point becomes one channel, pieced together from the columns that held it in turn."""
    recording = read_files([file.path], replace(file, headings=[column.name for column in station.columns]))
    times = record_times(recording, file.mast) if isinstance(recording, Recording) else None
    if not (times and isinstance(recording, Recording)):
        raise InputError(f"{file.source} has no times, which its description needs. Set the mast's columns.time.")

    in_file = {channel.name.lower(): channel for channel in recording.channels}
    pieces: dict[tuple[str, str], list[LoggerColumn]] = {}
    for column in station.columns:
        if column.name.lower() in in_file and column.quantity in QUANTITIES and column.statistic in STATISTICS:
            pieces.setdefault((column.point, column.statistic), []).append(column)
    by_logger, start = _on_both_clocks(times, station)
    norths = None if file.mast.is_aligned else partial(_bearing_of_north, station, float(np.nanmedian(start)))
    remarks = list(recording.remarks)
    described = [_pieced(columns, in_file, by_logger, norths, remarks) for columns in pieces.values()]
    if not any(channel.meaning.is_mean("speed") for channel in described):
        raise InputError(
            f"{file.source} has none of the wind speeds that {file.mast.description} names. "
            f"Is it that mast's file? Its columns are: {listed(recording.channels)}."
        )

    named = {column.name.lower() for column in station.columns}
    others = [each for each in recording.channels if each.name.lower() not in named or each.meaning.flag]
    zone = min((clock.zone for clock in station.clocks), default=times.zone)
    stamps = pd.Series(pd.to_datetime(start, unit="s"))
    in_utc = Channel(file.mast.columns.time or "time", Meaning("time"), stamps)
    return replace(recording, channels=[in_utc, *map(_as_no_sensor, others), *described], remarks=remarks, zone=zone)


def _on_both_clocks(times: Times, station: Station) -> tuple[Array, Array]:
    """Each record's stamp by the logger's clock, and its start in UTC. A stamp that names its zone was read as UTC."""
    has_zone = as_texts(times.cells.iloc[:100]).str.contains(ZONE).any()
    by_logger = times.seconds.copy()
    start = times.seconds.copy()
    for clock in station.clocks:
        stamp = times.seconds + (clock.zone if has_zone else 0)
        during = _is_in(clock.period, stamp)
        by_logger[during] = stamp[during]
        start[during] = stamp[during] - clock.zone - clock.lag
    return by_logger, start


def _as_no_sensor(channel: Channel) -> Channel:
    """Flags still count."""
    return channel if channel.meaning.flag else channel.taken_as(quantity="other")


def _pieced(
    columns: list[LoggerColumn],
    in_file: dict[str, Channel],
    seconds: Array,
    norths: Callable[[str], float] | None,
    remarks: list[str],
) -> Channel:
    """`norths` gives the true bearing of each kind of north, unless the vanes are to be left as they were logged."""
    first = columns[0]
    logged = np.full(len(seconds), np.nan)
    values = logged.copy()
    for column in columns:
        piece = replace(in_file[column.name.lower()], meaning=_meaning(column))
        rows = _is_in(column.period, seconds)
        logged[rows] = piece.values[rows]
        if column.quantity == "wind_speed":
            piece = replace(piece, cells=pd.Series(_calibrated(piece.numbers, column, seconds)))
        values[rows] = piece.values[rows]
        if norths and piece.meaning.is_mean("direction"):
            values[rows] = (values + _turns(column, seconds, norths))[rows] % 360
    name = " then ".join(dict.fromkeys(column.name for column in columns))
    if first.statistic == "avg":
        remarks += _change_in_words(name, first.quantity, logged, values)
    strange_unit = max(_meaning(column).strange_unit for column in columns)
    return Channel(name, replace(_meaning(first), unit="", strange_unit=strange_unit), pd.Series(values))


def _calibrated(numbers: Array, column: LoggerColumn, seconds: Array) -> Array:
    """Undo the logger's slope and offset, and apply the sensor's own. A calibration is in m/s."""
    unit = SPEEDS.get(column.unit, 1)
    for period, slope, offset in column.calibrations:
        if slope and column.slope:
            rows = _is_in(period, seconds) & (numbers >= 0)
            if column.statistic == "sd":
                calibrated = numbers * slope / column.slope
            else:
                own_offset = unit * (column.offset or 0) if offset is None else offset
                calibrated = (numbers - (column.offset or 0)) * slope / column.slope + own_offset
            numbers = np.where(rows, np.maximum(calibrated, 0) / unit, numbers)
    return numbers


def _turns(column: LoggerColumn, seconds: Array, norths: Callable[[str], float]) -> Array:
    """A vane reads from its dead band, whose bearing the logger's offset ought to have added."""
    turns = np.zeros(len(seconds))
    for period, dead_band, north in column.mountings:
        is_known = dead_band is not None and column.offset is not None
        missed = (dead_band or 0) - (column.offset or 0) if is_known else 0.0
        turns[_is_in(period, seconds)] = missed + norths(north)
    return turns


def _bearing_of_north(station: Station, seconds: float, north: str) -> float:
    if north == "magnetic_north":
        return declination(Position(station.latitude, station.longitude), seconds)
    if north != "grid_north":
        return 0.0
    utm = Coordinates.about(WGS84, station.longitude, station.latitude).solved
    return -true_north(utm, *map(float, moved(station.longitude, station.latitude, WGS84, utm)))


def _change_in_words(name: str, quantity: str, logged: Array, values: Array) -> list[str]:
    is_vane = quantity == "wind_direction"
    changes = shorter_turn(values - logged) if is_vane else values - logged
    is_changed = abs(changes) > (0.05 if is_vane else 0.005)
    if not is_changed.any():
        return []
    mean = changes[is_changed].mean()
    change = f"{mean:+.1f}°, for its dead band and its north" if is_vane else f"{mean:+.2f} m/s, for its calibration"
    return [f"has {is_changed.sum():,} records of {name} changed by {change}, as its description gives them"]


def _meaning(column: LoggerColumn) -> Meaning:
    unit = UNITS.get(column.unit, column.unit)
    is_known = unit in ("", "°", *SPEEDS) or not column.quantity.startswith("wind")
    return Meaning(
        quantity=QUANTITIES[column.quantity],
        statistic=STATISTICS[column.statistic],
        height=column.height,
        unit=unit,
        label=frozenset([column.point]),
        strange_unit="" if is_known else unit,
    )


def _is_in(period: Period, seconds: Array) -> Array:
    return (period.start <= seconds) & (seconds < period.end)
