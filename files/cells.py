"""A table's cells as numbers, in any locale, and as text."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError
from .units import LENGTHS

MANY = 100  # numbers, all with a comma before three digits and none with another, are not in thousands
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<group>[ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)(?P<decimal>[.,])\d+)?", re.ASCII)
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)  # 1,013 may be a thousand and more, or about one
_SEXAGESIMAL = re.compile(
    r"(?P<before>[NSEW]?) *(?P<minus>-?)(?P<parts>(?:\d+ +){0,2}\d+(?:[.,]\d+)?) *(?P<after>[NSEW]?)"
)
_ACCOUNTANTS_NEGATIVE = re.compile(r"^\(([\d.,' ]+)\)$|^([\d.,' ]+)-$")  # (1.5) or 1.5-


class Marks(NamedTuple):
    """Which marks are decimal in a file, and which part thousands. Only a number such as 1,013 depends on this."""

    decimal: str = ".,"
    thousands: str = ""

    @classmethod
    def shown_by(cls, cells: Iterable[str], delimiter: str) -> Self:
        """A mark that the other numbers leave in doubt is neither."""
        decimal: Counter[str] = Counter()
        grouping: Counter[str] = Counter()
        doubtful: Counter[str] = Counter()
        for text in map(_signed, cells):
            if match := _DOUBTFUL.fullmatch(text):
                doubtful[match[1]] += 1
            elif match := _GROUPED.fullmatch(text):
                grouping[match["group"]] += 1
                decimal[match["decimal"]] += 1
            elif _PLAIN.fullmatch(text):
                decimal.update(re.findall("[.,]", text))
        points = decimal["."] + grouping[","]
        commas = decimal[","] + grouping["."]
        if points > commas:
            return cls(".", "," if grouping[","] and not commas else "")
        if commas:
            return cls(",", "." if grouping["."] and not points else "")
        return cls(".," if delimiter == ";" or doubtful[","] > MANY else ".")

    def number(self, cell: object) -> float:
        """Return the cell's number, or NaN if it holds none or a doubtful one."""
        if not isinstance(cell, str):
            return float(cell) if isinstance(cell, int | float | np.number) else math.nan
        text = _signed(cell)
        if doubtful := _DOUBTFUL.fullmatch(text):
            if doubtful[1] not in self.decimal + self.thousands:
                return math.nan
            text = text.replace(doubtful[1], "" if doubtful[1] in self.thousands else ".")
        elif grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped["group"], "")
        return float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else math.nan


EITHER_MARK = Marks()


def as_numbers(cells: pd.Series, marks: Marks = EITHER_MARK) -> Array:
    """Return the cells as numbers, with NaN for what is not one."""
    if cells.dtype.kind in "fiu":
        values = cells.to_numpy(float)
    else:
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        values = np.array([marks.number(cell) for cell in distinct.tolist()], float)[codes]
    return np.where(np.isfinite(values), values, np.nan)


def number_in(cell: object, where: str, marks: Marks = EITHER_MARK) -> float:
    """Return the cell's number, or refuse it."""
    number = marks.number(cell)
    if math.isfinite(number):
        return number
    text = as_text(cell)
    if doubtful := _DOUBTFUL.fullmatch(_signed(text)):
        mark = "comma" if doubtful[1] == "," else "point"
        raise InputError(
            f"{where}: in '{text}' the {mark} may mark decimals or thousands. "
            "Write every number with one decimal mark, and none between thousands."
        )
    raise InputError(f"{where}: '{text[:40]}' is not a number. Write one, with no unit.")


def from_sexagesimal(cell: object) -> object:
    """Return the degrees of a cell such as 45°09'15.8"N, W 8 59.9 or 8.5°E. Any other cell stays as it is."""
    text = plain(as_text(cell).replace("º", "°")).upper()
    match = _SEXAGESIMAL.fullmatch(re.sub(r"[^\w.,-]", " ", text).strip())
    if not match or not isinstance(cell, str) or _PLAIN.fullmatch(text):
        return cell
    parts = [float(part.replace(",", ".")) for part in match["parts"].split()]
    if max(parts[1:], default=0) >= 60:
        return cell
    is_negative = match["minus"] or {match["before"], match["after"]} & {"S", "W"}
    return (-1 if is_negative else 1) * sum(part / 60**place for place, part in enumerate(parts))


def from_length(cell: object) -> object:
    """Return the metres of a cell such as 80 m or 262 ft. Any other cell stays as it is."""
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?(m|ft)", as_text(cell))
    return float(match[1]) * LENGTHS[match[2]] if match else cell


def as_texts(cells: pd.Series) -> pd.Series:
    return cells if pd.api.types.infer_dtype(cells, skipna=False) == "string" else cells.map(as_text).astype(object)


def as_text(cell: object) -> str:
    """Return a cell as a spreadsheet would show it."""
    if pd.isna(cell) is True:
        return ""
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).splitlines()).strip()


def plain(cell: str) -> str:
    """Replace full-width digits, typographic minus signs and no-break spaces by their ASCII twins."""
    return unicodedata.normalize("NFKC", cell).replace("\u2212", "-").replace("\u2019", "'").strip()


def _signed(cell: str) -> str:
    text = plain(cell)
    return _ACCOUNTANTS_NEGATIVE.sub(r"-\1\2", text) if text.endswith((")", "-")) else text
