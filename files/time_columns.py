"""The time of each row of a table, whether it stands in one column or is spread over several."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from .cells import as_numbers, as_text, as_texts
from .headings import Heading, names_in
from .timestamps import DAY, as_seconds, joined, since_1970

# The headings of each part, the likeliest first. MM is the month, and then the minute.
PARTS = {
    "year": "year yyyy yy yr jahr año ano année 年 년",
    "month": "month mo mon mnth mm monat mes mês mois 月 월",
    "day": "day dy date dd tag día dia jour 日 일",
    "day_of_year": "doy jday julian_day day_of_year dayofyear",
    "hour": "hour hr hh hhmm hrmn hour_minute stunde hora heure 時 时 시 time",
    "minute": "minute min mn mi mm minuto 分 분",
    "second": "second sec ss 秒 초",
}
USUAL_STEPS = np.array([60, 120, 300, 600, 900, 1200, 1800, 3600, 10_800, 21_600])  # seconds
_WHOLE_DATES = {"yyyymmdd", "yyyymmddhh", "yyyymmddhhmm"}
_STATED_ZONE = r"(?i):\d\d(?:\.\d+)? ?(?:utc|gmt)?([+-])(\d\d?):?(\d\d|)$"


class Times(NamedTuple):
    seconds: Array  # since 1970, or NaN
    cells: pd.Series  # as they were written
    guess: str = ""  # in words, if one was made

    @property
    def zone(self) -> float:
        """The seconds by which the stamps say that their clock is ahead of UTC, without any summer time."""
        stamps = self.cells.iloc[:: max(len(self.cells) // 50, 1)].astype(str)
        sign, hours, minutes = stamps.str.extract(_STATED_ZONE).dropna().to_numpy().T
        offsets = [
            int(f"{a}1") * (3600 * int(b) + 60 * int(c or 0)) for a, b, c in zip(sign, hours, minutes, strict=True)
        ]
        return min(offsets, default=0)

    @property
    def remarks(self) -> list[str]:
        return [f"{self.guess} (see dates)"] if self.guess else []

    def example(self, rows: Array) -> str:
        return as_text(self.cells[rows].iloc[0])[:40]


def date_parts(headings: Sequence[str]) -> dict[str, int]:
    """Return the column of each part of a date, if there is a year with a month and a day, or a day of the year."""
    parts = _find_parts(headings, list(PARTS))
    is_date = "year" in parts and ({"month", "day"} <= set(parts) or "day_of_year" in parts)
    return parts if is_date else {}


def read_times(
    stamps: Sequence[pd.Series], columns: Sequence[tuple[str, pd.Series]], day_first: bool | None = None
) -> Times | None:
    """`stamps` are the columns that are named as dates or times, and `columns` all that there are, with headings."""
    headings = [heading for heading, _ in columns]
    stamps = [*stamps, *(cells for heading, cells in columns if Heading.parse(heading).name in _WHOLE_DATES)]
    whole = None
    if stamps:
        texts = joined(stamps[0], stamps[1]) if len(stamps) > 1 else stamps[0]
        seconds, guess = as_seconds(texts, day_first)
        whole = Times(_without_rounding(seconds), texts, guess)
        if _has_date_and_clock(whole.seconds):
            return whole

    if parts := date_parts(headings):
        cells = {part: columns[index][1] for part, index in parts.items()}
        return Times(_midnights(cells) + _time_of_day(cells), _side_by_side(list(cells.values())))

    clock = {part: columns[index][1] for part, index in _find_parts(headings, ["hour", "minute"]).items()}
    dates = [cells for cells in stamps if cells is not clock.get("hour")]
    if "hour" in clock and dates:
        midnights, guess = as_seconds(dates[0], day_first)
        if not (midnights % DAY > 0).any():
            return Times(midnights + _time_of_day(clock), _side_by_side([dates[0], *clock.values()]), guess)
    return whole


def _find_parts(headings: Sequence[str], wanted: Sequence[str]) -> dict[str, int]:
    unused = dict(enumerate(names_in(headings)))
    parts: dict[str, int] = {}
    for part in wanted:
        matches = [index for spelling in PARTS[part].split() for index, name in unused.items() if name == spelling]
        if part in ("minute", "second"):  # a column of minima is not beside the hour
            before = parts.get("hour" if part == "minute" else "minute", -9)
            matches = [index for index in matches if abs(index - before) == 1]
        if matches:
            parts[part] = matches[0]
            del unused[matches[0]]
    return parts


def _has_date_and_clock(seconds: Array) -> bool:
    known = seconds[np.isfinite(seconds)]
    return len(known) > len(seconds) / 2 and np.median(known) > 1e8 and bool((known % DAY).any())


def _midnights(cells: dict[str, pd.Series]) -> Array:
    year = as_numbers(cells["year"])
    year = np.select([year < 50, year < 100], [year + 2000, year + 1900], year)
    has_month = "month" in cells and "day" in cells
    month = as_numbers(cells["month"]) if has_month else np.ones(len(year))
    day = as_numbers(cells["day"]) if has_month else np.ones(len(year))
    dates = pd.to_datetime(pd.DataFrame({"year": year, "month": month, "day": day}), errors="coerce")
    days_later = 0 if has_month else np.floor(as_numbers(cells["day_of_year"])) - 1
    return since_1970(dates) + DAY * days_later


def _time_of_day(cells: dict[str, pd.Series]) -> Array | float:
    """The hour's column may hold a clock's 13:50, its digits 1350, or hours."""
    if "hour" not in cells:
        return 0.0
    texts = as_texts(cells["hour"])
    if texts.iloc[:1000].str.contains(":").any():
        clocks, _ = as_seconds("1970-01-01 " + texts)
        return clocks
    hours = as_numbers(texts.str.replace("(?i)utc|z|[時时시]", "", regex=True))
    if np.mean(hours > 24) > 0.5:
        return 3600 * (hours // 100) + 60 * (hours % 100)
    minutes = as_numbers(cells["minute"]) if "minute" in cells else 0
    seconds = as_numbers(cells["second"]) if "second" in cells else 0
    return np.round(3600 * hours + 60 * minutes + seconds)


def _side_by_side(columns: list[pd.Series]) -> pd.Series:
    return as_texts(columns[0]).str.cat([as_texts(cells) for cells in columns[1:]], sep=" ")


def _without_rounding(seconds: Array) -> Array:
    """A spreadsheet leaves 00:09:59 or day 45364.007 for 00:10. Put such times back on the step that they jitter on."""
    known = np.unique(seconds[np.isfinite(seconds)])
    if len(known) < 3:
        return seconds
    step = USUAL_STEPS[np.argmin(abs(np.log(USUAL_STEPS / np.median(np.diff(known)))))]
    errors = known - step * np.round(known / step)
    is_jitter = abs(errors).max() < 0.15 * step and abs(errors).min() < 0.5
    stay_apart = len(np.unique(np.round(known / step))) == len(known)
    return step * np.round(seconds / step) if is_jitter and stay_apart else seconds
