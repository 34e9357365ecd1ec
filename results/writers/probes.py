"""probes.csv: the wind at each probe."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ...files.tables import table_as_csv
from ..sampling import COLUMNS
from . import Output


def file_names(heights: Sequence[float]) -> list[str]:
    return ["probes.csv"]


def write(output: Output, folder: Path) -> None:
    (folder / "probes.csv").write_text(probes_csv(output.probes), encoding="utf-8")


def probes_csv(table: pd.DataFrame) -> str:
    return table_as_csv(table.round(dict.fromkeys(COLUMNS, 6)))
