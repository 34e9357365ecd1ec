"""The one reader and writer of tables."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from .errors import InputError
from .files import read_text

MOST_BYTES = 100_000_000
HEADER_WITHIN = 30  # lines
_FORMULA = "=", "+", "-", "@", "\t", "\r"
_FOREIGN_UNIT = re.compile(r"[(\[]\s*(ft|feet|foot|km|cm|mi|yd|kph|mph|kts?|kn|knots?|mm|km/h|ft/s)\s*[)\]]", re.I)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def read_table(
    path: Path, key: str, numbers: Sequence[str], texts: Sequence[str] = (), lengths: str = "m"
) -> pd.DataFrame:
    """The named columns, indexed by line number.

    Commas, semicolons, tabs, bars or blanks may part the columns. Titles above the header, blank rows, comment lines,
    other columns, letter case and SI units in brackets are passed over.
    """
    text, wanted = read_text(path, key, MOST_BYTES), [*texts, *numbers]
    try:
        rows, header, delimiter = _below_header(text, wanted, f"{key}: {path}", lengths)
        records = {}
        for line, row in rows:
            where = f"{key}: {path}, line {line}"
            if not any(row) or (row[0].startswith("#") and sum(map(bool, row)) < len(wanted)):
                continue
            if any(row[len(header) :]):
                raise InputError(
                    f"{where} has {len(row)} values, but the header has {len(header)}. "
                    "Write decimals with a point, and put quotes round text that holds the separator."
                )
            cells = dict(zip(header, row, strict=False))
            records[line] = [
                *(_unguarded(cells.get(name.lower(), "")) for name in texts),
                *(_number(cells.get(name.lower(), ""), delimiter, f"{where}, column {name}") for name in numbers),
            ]
    except csv.Error as error:
        raise InputError(f"{key}: {path} is not a table ({error}). Check its quotes, or save it as CSV.") from None
    if not records:
        raise InputError(f"{key}: {path} has a header but no rows. Add at least one.")
    return pd.DataFrame.from_dict(records, orient="index", columns=wanted)


def table_as_csv(table: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula is written behind an apostrophe, which `read_table` drops."""
    guarded = table.map(lambda cell: f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA) else cell)
    return str(guarded.to_csv(index=False, lineterminator="\n", float_format="%.10g"))


def _below_header(
    text: str, wanted: Sequence[str], source: str, lengths: str
) -> tuple[Iterator[tuple[int, list[str]]], list[str], str]:
    nearest: list[str] = []
    names = {name.lower() for name in wanted}
    for delimiter in ",;\t| ":
        rows = _rows(text, delimiter)
        for line, row in rows:
            header = [re.sub(r"\s*[(\[].*", "", _plain(cell)).lstrip("# ").lower() for cell in row]
            if names <= set(header):
                if twice := [name for name in names if header.count(name) > 1]:
                    raise InputError(f"{source} has two columns named {twice[0]}. Rename or remove one.")
                for name, cell in zip(header, row, strict=True):
                    if name in names and (unit := _FOREIGN_UNIT.search(_plain(cell))) and unit[1] != lengths:
                        raise InputError(
                            f"{source}: the column {name} is in {unit[1]}. Give lengths in {lengths} and speeds in m/s."
                        )
                return rows, header, delimiter
            if len(names & set(header)) > len(names & set(nearest)):
                nearest = header
            if line >= HEADER_WITHIN:
                break
    missing = ", ".join(name for name in wanted if name.lower() not in nearest)
    raise InputError(f"{source} has no column named {missing}. Give it a header row with: {', '.join(wanted)}.")


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text) if delimiter != " " else (" ".join(line.split()) for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        yield reader.line_num, [cell.strip() for cell in row]


def _plain(cell: str) -> str:
    """Full-width digits, typographic minus signs and no-break spaces as their ASCII twins."""
    return unicodedata.normalize("NFKC", cell).replace("\u2212", "-").strip()


def _number(cell: str, delimiter: str, where: str) -> float:
    digits = _plain(cell)
    ambiguous = delimiter != ";" and re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits)
    if ambiguous:
        raise InputError(f"{where}: in '{cell}' the comma may mark decimals or thousands. Use a decimal point alone.")
    digits = digits.replace(",", ".")
    if not (_NUMBER.fullmatch(digits) and math.isfinite(float(digits))):
        raise InputError(f"{where}: '{cell[:40]}' is not a number. Write one, with no unit or thousands separator.")
    return float(digits)


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA) else cell
