"""What goes with a result's fields: its probes and, with turbines or in time, more tables and files."""

import shutil
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ..errors import InputError
from ..files.tables import read_own_csv

if TYPE_CHECKING:
    from .result import Result

PLACE_COLUMNS = ["name", "x", "y", "height"]
SMALL_TABLES = "probes.csv", "wakes.csv", "budget.csv"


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


class InFolder(Attachments):
    """Those of a stored result. The small tables are read at once, since another run may replace the folder."""

    def __init__(self, folder: Path, more_files: list[str], baseline: str | None) -> None:
        self._folder = folder
        self._more_files = [name for name in more_files if (folder / name).is_file()]
        self._baseline = baseline if baseline and (folder / baseline).is_dir() else None
        self._stamp = self._stamp_now()
        self._held = {name: (folder / name).read_bytes() for name in SMALL_TABLES if (folder / name).is_file()}

    def probe_places(self) -> pd.DataFrame:
        table = self.table("probes.csv")
        return table[PLACE_COLUMNS] if len(table) else super().probe_places()

    def table(self, file: str) -> pd.DataFrame:
        if file not in (*self._held, *self._more_files):
            return pd.DataFrame()
        return read_own_csv(self._held.get(file) or self._path(file).read_bytes(), self._folder / file)

    def without_turbines(self) -> "Result | None":
        from .folder import open_result

        return open_result(self._path(self._baseline)) if self._baseline else None

    def write(self, folder: Path) -> None:
        """The stored report is kept too, since only it has their sections."""
        for name in self._more_files:
            shutil.copyfile(self._path(name), folder / name)
        if self._more_files and self._path("report.html").is_file():
            shutil.copyfile(self._path("report.html"), folder / "report.html")

    def _path(self, name: str) -> Path:
        if self._stamp_now() != self._stamp:
            raise InputError(f"The result in {self._folder} has changed since it was opened. Open it again.")
        return self._folder / name

    def _stamp_now(self) -> int | None:
        flow = self._folder / "flow.nc"
        return flow.stat().st_mtime_ns if flow.exists() else None
