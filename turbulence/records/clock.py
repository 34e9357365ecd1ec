"""From the time stamps of a sonic's file to even time steps."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError
from ...files.cells import as_numbers, as_text, as_texts, plain
from ...files.table import Table
from ...files.time_columns import PARTS, read_times
from ...files.timestamps import as_seconds, joined

MOST_SAMPLES = 20_000_000
LONG_INTERVAL = 1.75  # usual ones; a longer interval between stamps is a gap
ROUNDED_SHARE = 0.05  # of the rows, that share a stamp or skip one where the stamps are rounded
TIME_UNITS = {"us": 1e-6, "μs": 1e-6, "ms": 1e-3, "msec": 1e-3, "min": 60.0, "h": 3600.0}  # in seconds
HOUR = 3600.0  # seconds


class Clock(NamedTuple):
    steps: Array  # each row's time step, or -1 where its time cannot be read
    start: float  # seconds, at step 0
    rate: float  # Hz


def read_clock(table: Table, cells: pd.DataFrame, columns: Mapping[str, int], rate: float | None) -> Clock:
    """Read the samples' times. With a `rate`, the rows are taken in order and the stamps give only the start."""
    if "time" not in columns:
        if not rate:
            raise InputError(f"{table.source} has no column of times. Give the samples in a second with --rate.")
        return Clock(np.arange(len(cells)), 0.0, rate)
    times = _seconds(table, cells, columns)
    readable = np.isfinite(times)
    stamps = np.unique(times[readable])
    if rate:
        start = float(stamps[0]) if len(stamps) else 0.0
        return Clock(np.arange(len(cells)), start, rate)
    if readable.mean() < 0.5 or len(stamps) < 3:
        example = as_text(cells[columns["time"]][readable.argmin()])[:40]
        raise InputError(f"{table.source} has times that cannot be read, such as '{example}'. Give --rate.")
    if np.count_nonzero(np.diff(times[readable])) > 1.2 * len(stamps):
        raise InputError(
            f"{table.source} has a clock that starts again, so that many times come twice. "
            "Split the file there, or give --rate to take its rows in order."
        )
    if _lacks_a_unit(cells[columns["time"]], columns, rows_per_stamp=len(times) / len(stamps)):
        raise InputError(
            f"{table.source} has times such as '{cells[columns['time']][readable.argmax()]}', which may be hours "
            "and minutes, or minutes and seconds. Give --rate."
        )
    count_steps = _steps_of_shared_stamps if _share_stamps(times[readable]) else _steps_of_own_stamps
    counted, rate = count_steps(times[readable])
    if counted.max() > min(MOST_SAMPLES, 20 * len(times)):
        raise InputError(
            f"{table.source} spans {counted.max() / rate:.6g} s at {rate:g} Hz, but has only {len(times):,} rows. "
            "Split it at its long gaps, or correct its times."
        )
    steps = np.full(len(times), -1)
    steps[readable] = counted
    return Clock(steps, float(stamps[0]), rate)


def _seconds(table: Table, cells: pd.DataFrame, columns: Mapping[str, int]) -> Array:
    """Returns each row's time, or NaN."""
    column = columns["time"]
    stamps = cells[column]
    if "nanoseconds" in columns:
        return as_numbers(stamps) + 1e-9 * as_numbers(cells[columns["nanoseconds"]])
    parts = [(table.header[index], cells[index]) for kind, index in columns.items() if kind in PARTS]
    if parts and (minutes := read_times([], parts)):
        return minutes.seconds + as_numbers(stamps)
    if pd.api.types.infer_dtype(stamps) == "string":
        stamps = stamps.str.strip().str.replace(r"(\d\d:\d\d:\d\d):(?=\d{3}$)", r"\1.", regex=True)  # LI-COR's
    if _are_minutes_and_seconds(stamps):
        return _minutes_and_seconds(stamps)
    times, _ = as_seconds(joined(cells[columns["date"]], stamps) if "date" in columns else stamps)
    is_since_1970 = (times[np.isfinite(times)] >= 1e9).any()  # such times are in seconds already
    if is_since_1970 or as_texts(stamps.iloc[:100]).str.contains(":").any():
        return times
    words = re.findall(r"[^\W_]+", plain(f"{table.header[column]} {table.notes[column]}").lower())
    return times * next((TIME_UNITS[word] for word in words if word in TIME_UNITS), 1.0)


def _are_minutes_and_seconds(stamps: pd.Series) -> bool:
    """A spreadsheet saves a stamp that has a fraction of a second as 59:07.3, with no date and no hour."""
    if as_texts(stamps.iloc[:1000]).str.fullmatch(r"\d\d?:\d\d([.,]\d+)?").mean() < 0.5:
        return False
    return bool(stamps.str.match(r"\d\d?:\d\d[.,]|(2[5-9]|[3-5]\d):").any())


def _minutes_and_seconds(stamps: pd.Series) -> Array:
    parts = stamps.str.extract(r"^(\d\d?):(\d\d(?:[.,]\d+)?)$").fillna("")
    times = 60 * as_numbers(parts[0]) + as_numbers(parts[1])
    readable = np.isfinite(times)
    times[readable] = np.unwrap(times[readable], period=HOUR)
    return times


def _lacks_a_unit(stamps: pd.Series, columns: Mapping[str, int], rows_per_stamp: float) -> bool:
    """A stamp such as 12:07 is hours and minutes beside a date, or if it has a row for each of its seconds."""
    has_two_parts = as_texts(stamps.iloc[:1000]).str.fullmatch(r"\d\d?:\d\d").mean() > 0.5
    return has_two_parts and "date" not in columns and rows_per_stamp < 55 and not _are_minutes_and_seconds(stamps)


def _share_stamps(times: Array) -> bool:
    return bool(np.mean(np.diff(times) == 0) > ROUNDED_SHARE)


def _steps_of_own_stamps(times: Array) -> tuple[Array, float]:
    """Returns each row's step, and the rate. It counts from neighbour to neighbour, so a drift makes no gaps."""
    stamps, stamp_of_row = np.unique(times, return_inverse=True)
    intervals = np.diff(stamps)
    usual = np.median(intervals)
    is_rounded = _skip_stamps_evenly(intervals / usual)
    longest = (LONG_INTERVAL + 1 if is_rounded else LONG_INTERVAL) * usual
    regular = intervals[intervals < longest]
    stretches = 1 + len(intervals) - len(regular)
    rate = _round_rate(1 / regular.mean(), uncertainty=np.ptp(regular) * np.sqrt(stretches) / regular.sum())
    jumps = intervals * rate
    is_gap = (jumps > 1.6) & ~(is_rounded & (intervals < longest))
    whole_jumps = np.select([is_gap, jumps > 0.05], [np.rint(jumps), 1], default=0)
    return np.append(0, np.cumsum(whole_jumps))[stamp_of_row], rate


def _skip_stamps_evenly(intervals: Array) -> bool:
    """Whether the skips come from rounding.

    At 8 Hz, stamps that are rounded to tenths skip one in five. Unlike lost samples, they do so like clockwork.

    `intervals` are in units of the usual one.
    """
    is_double = abs(intervals - 2) < 0.01
    if is_double.mean() < ROUNDED_SHARE or is_double.sum() < 3:
        return False
    spacings = np.diff(np.flatnonzero(is_double))
    return bool(np.mean(abs(spacings - np.median(spacings)) <= 1) > 0.9)


def _steps_of_shared_stamps(times: Array) -> tuple[Array, float]:
    """Returns each row's step, and the rate, where several rows in a run have one stamp."""
    if times[-1] < times[0]:
        steps, rate = _steps_of_shared_stamps(times[::-1])
        return steps[::-1], rate
    stamps, first_rows, stamp_of_row = np.unique(times, return_index=True, return_inverse=True)
    runs = pd.Series(times).groupby(np.cumsum(np.diff(times, prepend=times[0]) != 0))
    counts = runs.transform("size").to_numpy()[first_rows]  # a stamp's later runs repeat its first
    place_in_stamp = np.minimum(runs.cumcount().to_numpy(), counts[stamp_of_row] - 1)

    intervals = np.diff(stamps)
    is_gap = intervals > LONG_INTERVAL * np.median(intervals)
    tick = intervals[~is_gap].mean()
    begins_stretch = np.append(True, is_gap)
    is_whole = ~begins_stretch & ~np.append(is_gap, True)  # a stretch may begin and end within a stamp
    rows_per_tick, is_steady = _rows_per_tick(counts[is_whole] if is_whole.any() else counts)
    rate = _round_rate(rows_per_tick / tick, uncertainty=0 if is_steady else 2 * begins_stretch.sum() / len(times))

    late_starts = np.where(begins_stretch, np.maximum(np.floor(rows_per_tick) - counts, 0), 0)
    shortfalls = intervals * rate + np.diff(late_starts) - counts[:-1]
    lost = np.where(shortfalls > (0.5 if is_steady else 1.5), np.rint(shortfalls), 0)
    first_steps = late_starts[0] + np.append(0, np.cumsum(counts[:-1] + lost))
    return first_steps[stamp_of_row] + place_in_stamp, rate


def _rows_per_tick(counts: Array) -> tuple[float, bool]:
    """Returns how many rows a stamp has if none is lost, and whether that is the same for every stamp."""
    usual = np.sort(counts)[len(counts) // 2]
    mean = counts[abs(counts - usual) <= 2].mean()
    is_steady = bool(abs(mean / usual - 1) < 0.015 and np.mean(counts > usual) < 0.01)
    return float(usual if is_steady else mean), is_steady


def _round_rate(rate: float, uncertainty: float) -> float:
    """Returns the nearest half of a hertz if the stamps cannot tell the rate from it, and otherwise four figures."""
    nearest = round(2 * rate) / 2
    return nearest if rate > 1 and abs(nearest / rate - 1) <= uncertainty else float(f"{rate:.4g}")
