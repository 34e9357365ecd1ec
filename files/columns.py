"""Named columns of a short table, such as a layout or a power curve, in which every cell must be sound."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from .cells import as_text, number_in, plain
from .headings import Heading, best_columns, names_in
from .input_file import InputFile
from .own_csv import without_apostrophe
from .sheets import Sheet
from .table import MissingColumn, Table, find_table
from .units import LENGTHS, SPEEDS

MOST_BYTES = 100_000_000
HEADER_WITHIN = 40  # lines
SPARE_COLUMNS = 8  # beyond the header's, that are looked at for cells out of place
TOTAL = re.compile(r"\W*((grand )?total|sum|合計)", re.IGNORECASE)
_OTHER_UNITS = re.compile(r"-?|°|deg\w*|m\^?2/s\^?2|m2 ?s-2|m ?s-1|met(re|er)s?|m ?ag?l|[km]?[wn]|%|p\.?u\.?|kg/m\^?3")

Matcher = Callable[[list[str]], dict[str, list[int]]]  # from a row's headings, the columns that could be each name


class Columns(NamedTuple):
    values: pd.DataFrame  # indexed by line number
    places: dict[str, int]  # where each name was found
    headings: list[str]  # of all the file's columns, with the units of a row of units in brackets
    preamble: list[str]  # the lines above the header

    def heading(self, name: str) -> str:
        return self.headings[self.places[name]] if name in self.places else ""


def read_columns(
    path: Path,
    key: str,
    numbers: Sequence[str],
    texts: Sequence[str] = (),
    *,
    other_names: Mapping[str, Sequence[str]] | None = None,
    metres: Mapping[str, float] | None = None,
    optional: Sequence[str] = (),
) -> pd.DataFrame:
    """Read the columns named in `texts` and `numbers`, indexed by line number.

    The file is a workbook, or text with commas, semicolons, tabs, bars or blanks between the columns. Titles above the
    header, blank rows, comment lines, other columns and letter case are passed over. A length or speed whose unit is
    stated, in the header or in a row under it, is converted to SI, or to a unit of so many `metres`. An `optional`
    column may be absent, or have blank cells; those are NaN, or empty text.
    """
    spellings = {name: names_in([name, *(other_names or {}).get(name, ())]) for name in (*texts, *numbers)}

    def match(header: list[str]) -> dict[str, list[int]]:
        found = {name: best_columns(names_in(header), map(re.escape, spellings[name])) for name in spellings}
        return {name: columns for name, columns in found.items() if columns}

    sheets = InputFile(path, key, most_bytes=MOST_BYTES).sheets
    return find_columns(sheets, numbers, texts, match, metres=metres, optional=optional).values


def find_columns(
    sheets: Sequence[Sheet],
    numbers: Sequence[str],
    texts: Sequence[str],
    match: Matcher,
    *,
    metres: Mapping[str, float] | None = None,
    optional: Sequence[str] = (),
    unconverted: Sequence[str] = (),
    respellings: Mapping[str, Callable[[object], object]] | None = None,
) -> Columns:
    """Do as `read_columns` does, for a caller that knows the headings by more than their spelling.

    `respellings` turn a column's cells into plain numbers, where it has a notation of its own.
    """
    needed = [name for name in (*texts, *numbers) if name not in optional]
    table = _table_with(needed, sheets, match)
    candidates = match(table.header)
    _refuse_rivals(candidates, table.header, table.source)
    places = {name: columns[0] for name, columns in candidates.items()}
    cells = _cells(table, len(needed)).reindex(
        columns=[places.get(name, -1) for name in (*texts, *numbers)], fill_value=""
    )
    cells = cells.set_axis([*texts, *numbers], axis=1)

    headings = list(table.header)
    while len(cells) and (noted := _units_in(cells[list(numbers)].iloc[0])):
        cells = cells.iloc[1:]
        for name, unit in noted.items():
            headings[places[name]] += f" [{unit}]"
    if cells.empty:
        raise InputError(f"{table.source} has a header but no rows. Add at least one.")

    values = cells[list(texts)].map(as_text).map(without_apostrophe)
    for name in numbers:
        if respellings and name in respellings:
            cells[name] = cells[name].map(respellings[name])
        values[name] = [
            np.nan
            if name in optional and not as_text(cell)
            else number_in(cell, f"{table.source}, line {line}, column {name}", table.marks)
            for line, cell in cells[name].items()
        ]
    if texts and _ends_with_total(values, texts[0], numbers):
        values = values.iloc[:-1]
    converted = [name for name in numbers if name in places and name not in unconverted]
    _convert_units(values, {name: Heading.parse(headings[places[name]]).unit for name in converted}, metres or {})
    return Columns(values, places, headings, table.preamble)


def _table_with(needed: Sequence[str], sheets: Sequence[Sheet], match: Matcher) -> Table:
    """The header is the first row that has the needed names, and every row under it counts."""
    missing = list(needed)

    def is_header(row: list[str]) -> bool:
        nonlocal missing
        found = match(row)
        lacking = [name for name in needed if name not in found]
        missing = min(missing, lacking, key=len)
        return not lacking

    source = sheets[0].source
    if table := find_table(sheets, is_header, lambda header, _: bool(header), HEADER_WITHIN):
        return table
    if not missing:
        raise InputError(f"{source} has a header but no rows. Add at least one.")
    raise MissingColumn(
        f"{source} has no column named {', '.join(missing)}. Give it a header row with: {', '.join(needed)}."
    )


def _cells(table: Table, needed_cells: int) -> pd.DataFrame:
    width = len(table.header)
    cells = table.read(range(width + SPARE_COLUMNS), named_cells=needed_cells)
    beyond = (cells.iloc[:, width:] != "").sum(axis=1)
    if beyond.any():
        line = beyond.gt(0).idxmax()
        raise InputError(
            f"{table.source}, line {line} has {width + beyond[line]} values, but the header has {width}. "
            "Write decimals with a point, and put quotes round text that holds the separator."
        )
    return cells


def _units_in(row: pd.Series) -> dict[str, str]:
    """Return the units that a row states, by column. There are none unless it holds nothing else."""
    units = {str(name): plain(as_text(cell)).strip("()[] ").lower() for name, cell in row.items()}
    if all(unit in LENGTHS or unit in SPEEDS or _OTHER_UNITS.fullmatch(unit) for unit in units.values()):
        return {name: unit for name, unit in units.items() if unit}
    return {}


def require_rows(table: pd.DataFrame, rules: Mapping[str, pd.Series], source: str) -> None:
    """Refuse the first row that breaks a rule. `rules` maps each rule, in words, to whether each row keeps it."""
    for rule, is_kept in rules.items():
        if not is_kept.all():
            line = is_kept.idxmin()
            values = ", ".join(f"{value:g}" if isinstance(value, float) else str(value) for value in table.loc[line])
            raise InputError(f"{source}, line {line} ({values}): {rule}. Correct or remove it.")


def _refuse_rivals(columns: Mapping[str, list[int]], headings: list[str], source: str) -> None:
    for name, found in columns.items():
        if len(found) > 1:
            rivals = " and ".join(f"'{headings[column]}'" for column in found)
            raise InputError(f"{source} has {rivals}, which could each be {name}. Rename or remove all but one.")


def _ends_with_total(table: pd.DataFrame, label: str, numbers: Sequence[str]) -> bool:
    if len(table) <= 2 or not TOTAL.match(table[label].iloc[-1]):
        return False
    values = table[list(numbers)]
    return np.allclose(values.iloc[-1].fillna(0), values.iloc[:-1].sum())


def _convert_units(table: pd.DataFrame, units: Mapping[str, str], metres: Mapping[str, float]) -> None:
    for name, unit in units.items():
        factor = LENGTHS[unit] / metres.get(name, 1) if unit in LENGTHS else SPEEDS.get(unit, 1)
        if abs(factor - 1) > 1e-5:  # "ft" is the DEM's own foot, of either kind
            table[name] *= factor
