"""What a run has found beside its fields, while that is still in memory."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ..results.attachments import Attachments
from ..results.result import Result
from ..results.series import ProbeSeries, series_file_names
from ..results.snapshots import PlaneSnapshots
from ..turbines.wakes.analysis import Wakes
from ..turbines.wakes.files import wake_report_section, wake_tables, write_wakes


@dataclass(frozen=True, eq=False)
class OfARun(Attachments):
    probes: pd.DataFrame
    heights: list[float]  # of the maps
    converged: bool
    wakes: Wakes | None
    snapshots: PlaneSnapshots | None
    series: ProbeSeries | None

    def probe_places(self) -> pd.DataFrame:
        return self.probes

    def table(self, file: str) -> pd.DataFrame:
        if self.series and file in (files := series_file_names(self.series.names)):
            return self.series.table(files.index(file))
        return (wake_tables(self.wakes) if self.wakes else {}).get(file, pd.DataFrame())

    def without_turbines(self) -> Result | None:
        return self.wakes.baseline if self.wakes else None

    def report_sections(self) -> list[str]:
        of_wakes = [wake_report_section(self.wakes)] if self.wakes else []
        return of_wakes + ([self.snapshots.report_section()] if self.snapshots else [])

    def write(self, folder: Path) -> None:
        if self.wakes:
            write_wakes(self.wakes, self.heights, folder)
        if self.snapshots:
            self.snapshots.write(folder, self.converged)
        if self.series:
            self.series.write(folder)
