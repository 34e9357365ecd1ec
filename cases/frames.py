"""Tables that a program hands over as DataFrames. Each is saved as CSV, and is then a file like any other."""

import hashlib
import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..files.cache import scratch_folder

if TYPE_CHECKING:
    from pandas import DataFrame

_folder = cache(scratch_folder)


def is_table(value: Any) -> bool:
    """Tell a DataFrame without importing pandas, which is slow to load."""
    return hasattr(value, "to_csv") and getattr(value, "ndim", 0) == 2


def saved_table(table: "DataFrame") -> Path:
    text = as_in_a_file(table).to_csv(index=False, lineterminator="\n")
    path = _folder() / f"DataFrame-{hashlib.sha256(text.encode()).hexdigest()[:12]}.csv"
    path.write_text(text, "utf-8")
    return path


def as_in_a_file(table: "DataFrame") -> "DataFrame":
    """An index that is more than the rows' numbers becomes the first column, and a table in a cell becomes a file."""
    index = table.index
    if hasattr(index, "to_timestamp"):
        index = index.to_timestamp()
    if index.nlevels == 1 and (index.name is not None or index.dtype.kind not in "iuf") and len(index):
        heading = index.name or ("time" if re.match(r"\d+[-/.]\d+[-/.]\d+", str(index[0])) else "name")
        if heading not in table:
            table = table.set_axis(index).reset_index(names=heading)
    objects = table.loc[:, [dtype == "O" for dtype in table.dtypes]]
    cells = {id(cell): cell for cell in objects.to_numpy().flat if getattr(cell, "ndim", 0)}
    if not all(map(is_table, cells.values())):
        raise InputError("A DataFrame has an array or a Series in a cell. Give a curve as a DataFrame with its speeds.")
    files = {key: str(saved_table(cell)) for key, cell in cells.items()}
    table = table.reset_index(drop=True)
    return table.map(lambda cell: files.get(id(cell), cell)) if files else table


def folder_of(table: Path) -> Path:
    """Return where the files that a table names are looked for. For a DataFrame, that is the current folder."""
    return Path.cwd() if table.name.startswith("DataFrame-") and table.parent == _folder() else table.parent
