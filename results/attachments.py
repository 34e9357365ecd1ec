"""What goes with a result's fields: its probes and, with turbines or in time, more tables and files."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ..files.tables import read_own_csv

if TYPE_CHECKING:
    from .result import Result

PLACE_COLUMNS = ["name", "x", "y", "height"]


class Attachments:
    """Fields that stand alone have none."""

    def probe_places(self) -> pd.DataFrame:
        return pd.DataFrame(columns=PLACE_COLUMNS).astype(dict.fromkeys(PLACE_COLUMNS[1:], float))

    def table(self, file: str) -> pd.DataFrame:
        """What the result's file of that name holds. It is empty if there is no such file."""
        return pd.DataFrame()

    def without_turbines(self) -> "Result | None":
        return None

    def report_sections(self) -> list[str]:
        """In HTML."""
        return []

    def write(self, folder: Path) -> None:
        """The files that the summary lists as `more_files`."""


@dataclass(frozen=True)
class InFolder(Attachments):
    """Those of a stored result. They are read when they are wanted."""

    folder: Path
    more_files: list[str]
    baseline: Path

    def probe_places(self) -> pd.DataFrame:
        table = self.table("probes.csv")
        return table[PLACE_COLUMNS] if len(table) else super().probe_places()

    def table(self, file: str) -> pd.DataFrame:
        is_there = file in ("probes.csv", *self.more_files) and (self.folder / file).is_file()
        return read_own_csv(self.folder / file) if is_there else pd.DataFrame()

    def without_turbines(self) -> "Result | None":
        from .folder import open_result

        return open_result(self.baseline) if self.baseline.is_dir() else None

    def write(self, folder: Path) -> None:
        """The stored report is kept too, since only it has their sections."""
        for name in [*self.more_files, "report.html"] if self.more_files else []:
            if (self.folder / name).is_file():
                shutil.copyfile(self.folder / name, folder / name)
