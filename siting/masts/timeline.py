"""A recording's rows in time: their order, how long each lasts, and those whose time is no use."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.site_keys import MastKeys
from ...errors import InputError
from ...files.time_columns import Times
from ..climate.observed import TEN_MINUTES
from .choice import choose, is_level
from .recording import Recording, record_times

MOST_REPEATS = 0.6  # of the rows; two copies of a file are a half
STEP_WINDOW = 25  # records, over which the logger's step is judged


def in_order(recording: Recording, mast: MastKeys) -> tuple[Recording, Times | None]:
    """Return this mast's records in order of time. A footer is none, nor is a row for another height."""
    times = record_times(recording, mast)
    if not times:
        return recording, None
    is_record = np.isfinite(times.seconds)
    if not is_record.all():
        choice = choose(recording, mast.columns, mast.height)
        is_record |= np.isfinite(choice.speed.values) | np.isfinite(choice.direction.values)
    if pd.Series(times.seconds[is_record]).duplicated().mean() > 0.3:
        is_record &= _is_at_height(recording, mast.height)
    order = np.argsort(times.seconds, kind="stable")
    rows = order[is_record[order]]
    if not len(rows):
        raise InputError(f"{recording.source} has no rows with a time or a wind. Check the mast's columns.")
    return recording.only(rows), times._replace(seconds=times.seconds[rows], cells=times.cells.iloc[rows])


def _is_at_height(recording: Recording, height: float) -> Array | bool:
    for channel in recording.means("height"):
        levels = np.unique(channel.values[np.isfinite(channel.values)])
        if len(levels) > 1:
            nearest = levels[np.argmin(abs(levels - height))]
            if not is_level(nearest, height):
                raise InputError(
                    f"{recording.source} has no rows at the mast's height of {height:g} m. Set the height to one of "
                    f"those in {channel.name}: {', '.join(f'{level:g}' for level in levels[:40])}."
                )
            return channel.values == nearest
    return True


def durations_of(seconds: Array) -> Array:
    """Return the time that each record stands for: until the next, but no more than the logger's step at that date."""
    distinct = np.unique(seconds[np.isfinite(seconds)])
    if len(distinct) < 2:
        return np.full(len(seconds), TEN_MINUTES)
    gaps = pd.Series(np.diff(distinct))
    steps = gaps.rolling(STEP_WINDOW, center=True, min_periods=1).quantile(0.5, interpolation="lower")
    return np.interp(np.nan_to_num(seconds), distinct[:-1], np.minimum(gaps, steps))


def drop_untimely(faults: Array, times: Times, speed: Array, source: str) -> list[str]:
    """Give a fault to the rows whose time is unreadable, or repeats an earlier one. Returns remarks."""
    unreadable = (faults == "") & np.isnan(times.seconds)
    if unreadable.sum() > 0.5 * np.sum(faults == ""):
        raise InputError(
            f"{source} has times that cannot be read, such as '{times.example(unreadable)}'. "
            "Write them as 2024-01-31 23:50, or correct the mast's dates or columns.time."
        )
    faults[unreadable] = "unreadable time"
    remarks = times.remarks

    kept = faults == ""
    rows = pd.DataFrame({"time": times.seconds, "speed": speed})[kept]
    repeated = np.zeros(len(speed), bool)
    repeated[kept] = rows.duplicated("time")
    share = repeated.sum() / max(len(rows), 1)
    if share > MOST_REPEATS:
        raise InputError(
            f"{source} repeats an earlier time in {share:.0%} of its rows, such as "
            f"'{times.example(repeated)}'. Give each its own, as in 2024-01-31 23:50."
        )
    differing = repeated.sum() - rows.duplicated().sum()
    if differing > 0.01 * len(rows):
        remarks.append(
            f"has {differing:,} records that repeat an earlier time with another speed, and are dropped; "
            "the file may hold several stations, or times that have lost their last digits"
        )
    faults[repeated] = "repeated time"
    return remarks
