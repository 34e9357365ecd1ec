"""Tables that a program hands over as DataFrames. Each is saved as CSV, and is then a file like any other."""

import hashlib
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..files.cache import scratch_folder

if TYPE_CHECKING:
    from pandas import DataFrame

_folder = cache(scratch_folder)


def is_table(value: Any) -> bool:
    """Tell a DataFrame without importing pandas, which is slow to load."""
    return hasattr(value, "to_csv") and getattr(value, "ndim", 0) == 2


def saved_table(table: "DataFrame") -> Path:
    """An index of times, or one that has a name, is the first column."""
    has_index = table.index.dtype.kind == "M" or table.index.name is not None
    text = with_files_named(table).to_csv(index=has_index, index_label=table.index.name or "time", lineterminator="\n")
    path = _folder() / f"DataFrame-{hashlib.sha256(text.encode()).hexdigest()[:12]}.csv"
    path.write_text(text, "utf-8")
    return path


def with_files_named(table: "DataFrame") -> "DataFrame":
    """In a layout, a curve may be a DataFrame too. It becomes the name of its file."""
    inner = {id(cell): cell for cell in table.select_dtypes(object).to_numpy().flat if is_table(cell)}
    files = {key: str(saved_table(cell)) for key, cell in inner.items()}
    return table.map(lambda cell: files.get(id(cell), cell)) if files else table


def folder_of(table: Path) -> Path:
    """Return where the files that a table names are looked for. For a DataFrame, that is the current folder."""
    return Path.cwd() if table.name.startswith("DataFrame-") and table.parent == _folder() else table.parent
