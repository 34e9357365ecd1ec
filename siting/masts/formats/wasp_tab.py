"""WAsP's observed wind climate, a .tab file."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....arrays import Array
from ....errors import InputError
from ....files.cells import number_in
from ...climate.observed import ObservedClimate, Position, from_histogram
from ._frequencies import with_height_checked
from ._mast_file import MastFile

MOST_BYTES = 2_000_000
FASTEST = 150.0  # m/s
LAYOUT = (
    "A .tab has a title; the position and height; the sectors, speed factor and direction offset; the sectors' "
    "frequencies; then a row for each speed bin."
)


class _Row(NamedTuple):
    line: int  # its number in the file
    words: list[str]

    def numbers(self, source: str, count: int, *, or_count: int | None = None) -> Array:
        where = f"{source}, line {self.line}"
        if len(self.words) not in (count, or_count):
            raise InputError(f"{where} has {len(self.words)} values, not {count}. {LAYOUT}")
        return np.array([number_in(word, where) for word in self.words])


def recognises(file: MastFile) -> bool:
    return file.suffix == ".tab"


def read(file: MastFile) -> ObservedClimate:
    source = file.source
    rows = _rows_below_title(replace(file, most_bytes=MOST_BYTES).read_text())
    if len(rows) < 5:
        raise InputError(f"{source} is too short. {LAYOUT}")
    position_row, sectors_row, frequency_row, *speed_rows = rows

    latitude, longitude, stated_height = position_row.numbers(source, 3)
    sectors, speed_factor, direction_offset = _sectors_and_corrections(sectors_row, source)
    frequencies = frequency_row.numbers(source, sectors)
    table = np.array([row.numbers(source, sectors + 1) for row in speed_rows])
    edges = np.append(0, speed_factor * table[:, 0])
    histograms = table[:, 1:]  # [speed bin, sector]
    _check_histograms(edges, histograms, frequencies, source)

    totals = histograms.sum(axis=0)
    shares = histograms * frequencies / np.where(totals > 0, totals, 1)
    speeds = edges[1:] - np.diff(edges) / 2
    climate = from_histogram(speeds, shares, f"{file.path.name}, a table of {sectors} sectors")
    climate = replace(climate.turned(direction_offset), place=Position.stated(latitude, longitude))
    return with_height_checked(climate, stated_height, file)


def _rows_below_title(text: str) -> list[_Row]:
    """The title may be blank. Numbers may have decimal commas, if blanks or semicolons stand between them."""
    lines = {}
    for number, raw_line in enumerate(text.split("\n"), 1):
        line = raw_line.strip(" \t,;")
        is_comment = number > 1 and line.startswith("#")
        if line and not is_comment:
            lines[number] = line
    if lines:
        first = min(lines)
        is_title = first == 1 or not re.fullmatch(r"[-+\d.,;eE\s]+", lines[first])
        if is_title:
            del lines[first]

    has_decimal_points = any("." in line for line in lines.values())
    rows = []
    for number, line in lines.items():
        commas_separate = has_decimal_points or not re.search(r"[\s;]", line)
        separator = r"[\s;,]+" if commas_separate else r",?[\s;]+"
        rows.append(_Row(number, re.split(separator, line)))
    return rows


def _sectors_and_corrections(row: _Row, source: str) -> tuple[int, float, float]:
    """Returns the count of sectors, the factor on the speeds, and the offset of the directions in degrees."""
    sectors, speed_factor, direction_offset, *file_type = row.numbers(source, 3, or_count=4)
    if not (sectors.is_integer() and 1 <= sectors <= 360 and speed_factor > 0):
        raise InputError(f"{source} states {sectors:g} sectors and a speed factor of {speed_factor:g}. {LAYOUT}")
    if any(file_type):
        raise InputError(f"{source} is of type {file_type[0]:g}, not a histogram. Export it as one, with no type or 0.")
    return int(sectors), speed_factor, direction_offset


def _check_histograms(edges: Array, histograms: Array, frequencies: Array, source: str) -> None:
    widths = np.diff(edges)
    totals = histograms.sum(axis=0)
    faults = {
        "its speed bins do not rise from row to row": widths[0] < 0 or not (widths[1:] > 0).all(),
        f"its bins hold speeds over {FASTEST:g} m/s": histograms[edges[:-1] > FASTEST].any(),
        "it has a negative frequency": min(frequencies.min(), histograms.min()) < 0,
        "it holds no wind": not (frequencies * histograms)[edges[1:] > 0].any(),
        "a sector has a frequency but no speeds": frequencies[totals == 0].any(),
    }
    for fault, is_present in faults.items():
        if is_present:
            raise InputError(f"{source} cannot be right: {fault}. Export it again.")
    if _is_cut_short(histograms):
        raise InputError(f"{source} seems cut short: its sectors sum to {totals.min():g} per mille. Export it again.")


def _is_cut_short(histograms: Array) -> bool:
    """It is if its sectors are in per mille but their sums differ, and the last bin is still well filled."""
    totals = histograms.sum(axis=0)
    is_per_mille = 500 < totals.max() <= 1010
    sums_differ = totals[totals > 0].min() < 0.95 * totals.max()
    last_bin_is_filled = histograms[-1].sum() > 0.01 * totals.sum()
    return bool(is_per_mille and sums_differ and last_bin_is_filled)
