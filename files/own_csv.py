"""The CSV files that Oroshi writes, in which a user's text stays text."""

import re
from pathlib import Path

import pandas as pd

from ..errors import InputError

_FORMULA_STARTS = "=", "+", "-", "@", "\t", "\r"
_TEXTS = "name|mast|from|to|climate|stability|unit|failed_checks|.*_sectors"  # the headings of such columns


def table_as_csv(table: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula is written behind an apostrophe, which `read_columns` drops."""
    return str(table.map(_with_apostrophe).to_csv(index=False, lineterminator="\n", float_format="%.10g"))


def write_csv(table: pd.DataFrame, path: Path) -> None:
    path.write_text(table_as_csv(table), encoding="utf-8")


def read_own_csv(path: Path) -> pd.DataFrame:
    """Read a table that `write_csv` wrote. A name stays text, even if it is NA or 007."""
    try:
        headings = pd.read_csv(path, nrows=0)
        texts = [heading for heading in headings if re.fullmatch(_TEXTS, heading)]
        table = pd.read_csv(path, converters=dict.fromkeys(texts, without_apostrophe))
        return table.astype({text: object for text in texts if table[text].isna().all()}).fillna(
            dict.fromkeys(texts, "")
        )
    except (OSError, ValueError) as error:
        raise InputError(f"{path} is missing or damaged ({error}). Run the case again.") from None


def _with_apostrophe(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def without_apostrophe(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS) else cell
