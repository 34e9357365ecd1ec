"""`assess_site`, `open_site`, and the assessment that they return."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from numpy.typing import ArrayLike

from ..cases.load import load_rules
from ..cases.schema import Case
from ..discovery import modules
from ..errors import InputError
from ..files.input_file import TableSource
from ..files.own_csv import read_own_csv
from ..reports import site as report
from ..reports.page import card
from ..results.folder import read_summary
from ..results.wind_field import as_points
from ..runs.execution import Callback, Update
from ..siting import writers
from ..siting.assessment import SiteProgress, assess
from ..siting.findings import Findings
from ..siting.resource_maps import resource_from_weibulls
from ..siting.solved_site import SolvedSite
from ..siting.stored import FILE, Stored
from .run import require_case

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from xarray import Dataset

TABLES = "turbines", "masts", "cross_prediction", "stability", "suitability", "turbulence", "directions", "calibration"


@dataclass(frozen=True, eq=False)
class Assessment:
    """A site's findings. The summary and the tables hold what the files of the same names do.

    `resource` is the resource grid, as an xarray dataset by height, y and x, and for some quantities by sector.
    """

    converged: bool
    warnings: list[str]
    summary: dict[str, Any] = field(repr=False)
    resource: "Dataset" = field(repr=False)
    turbines: pd.DataFrame = field(repr=False)
    masts: pd.DataFrame = field(repr=False)
    cross_prediction: pd.DataFrame = field(repr=False)
    stability: pd.DataFrame = field(repr=False)  # empty unless the masts set it
    suitability: pd.DataFrame = field(repr=False)
    turbulence: pd.DataFrame = field(repr=False)
    directions: pd.DataFrame = field(repr=False)
    calibration: pd.DataFrame = field(repr=False)
    _solved: SolvedSite | None = field(repr=False)

    def sample(self, x: ArrayLike, y: ArrayLike, height: ArrayLike) -> pd.DataFrame:
        """The long-term climate at points of the area, a row each. The arguments broadcast together."""
        points = as_points(x, y, height)
        if points.empty:
            raise InputError("sample has no points. Give x, y and height for one or more.")
        return self._marked(self._site.climate(points))

    def series(self, x: float, y: float, height: float) -> pd.DataFrame:
        """The free wind at one point of the area: its `time`, `speed`, `direction` and `air_density`."""
        point = as_points(x, y, height)
        if len(point) != 1:
            raise InputError(f"series takes one point, not {len(point)}. Call it for each.")
        return self._marked(self._site.series(point))

    def energy(self, layout: TableSource, *, curtailment: Sequence[Mapping[str, Any]] | None = None) -> pd.DataFrame:
        """The energy columns of turbines.csv for any layout in the area. Nothing is solved or written.

        A turbine with no size or curve takes those of the assessed one of its name, or of all if they are alike.
        `curtailment` takes the place of the case's rules.
        """
        if not isinstance(layout, pd.DataFrame | str | PathLike):
            raise InputError(f"layout is a {type(layout).__name__}. Give a DataFrame with x and y, or a file's name.")
        rules = None if curtailment is None else load_rules(curtailment)
        return self._marked(self._site.energy(layout if isinstance(layout, pd.DataFrame) else Path(layout), rules))

    def plot(
        self, quantity: str = "mean_speed", height: float | None = None, *, ax: "Axes | None" = None, **style: Any
    ) -> "Axes":
        """Draw the resource, the masts and the turbines with matplotlib. `style` goes to `imshow`.

        The height is one of the maps', and by default the nearest to the hubs.
        """
        from ..reports.pictures import plot_resource

        heights = self.resource["height"].to_numpy()
        hubs = self.turbines["hub_height"].median() if len(self.turbines) else heights[-1]
        height = heights[abs(heights - hubs).argmin()] if height is None else height
        return plot_resource(self.resource, {"^": self.masts, "o": self.turbines}, quantity, height, ax, **style)

    @property
    def _site(self) -> SolvedSite:
        if not self._solved:
            raise InputError(
                "The site's folder is from an earlier release, which did not keep the masts' records. Run "
                "`oroshi site` on its case once more, into the same folder; it goes on from the stored flows."
            )
        return self._solved

    def _marked(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(converged=self.converged)

    def _repr_html_(self) -> str:
        headline = "Every sector converged" if self.converged else "NOT every sector converged"
        if self.summary.get("net_energy_mwh") is not None:
            headline += ". Net energy: {net_energy_mwh:,.0f} MWh a year; P90: {p90_mwh:,.0f}".format(**self.summary)
        turbines = self.turbines.filter(["name", "mean_speed", "wake_loss_percent", "net_energy_mwh", "needed_class"])
        tables = [self.masts.filter(["name", "height", "mean_speed"]), turbines]
        return card(self.summary["case"]["title"], headline, tables, self, self.summary.get("credits", []))


class _SiteCallback(Callback, SiteProgress):
    pass


def assess_site(
    case: Case,
    output: str | PathLike[str],
    *,
    threads: int | None = None,
    progress: SiteProgress | Callable[[Update], object] | None = None,
) -> Assessment:
    """Solve those of the site's directions that the `output` folder lacks, and write the results. Check `converged`.

    `progress` is called with an update at each stage. Under an MPI launcher every rank must call this.
    """
    require_case(case, threads, "assess_site")
    listener = _SiteCallback(progress) if callable(progress) else progress or SiteProgress()
    return assess(case, Path(output), [*modules(writers), report], threads, listener, _assessment)


def open_site(folder: str | PathLike[str]) -> Assessment:
    """Read back what `assess_site` or `oroshi site` wrote into `folder`. The case's own files are not needed."""
    path = Path(folder).absolute()
    summary = read_summary(path, "site")
    tables = {
        name: read_own_csv(path / f"{name}.csv") if f"{name}.csv" in summary["files"] else pd.DataFrame()
        for name in TABLES
    }
    solved = SolvedSite(path, summary, Stored.read(path)) if FILE in summary["files"] else None
    resource = solved.stored.resource if solved else resource_from_weibulls(path / "site.nc", summary)
    return Assessment(summary["converged"], summary["warnings"], summary, resource, **tables, _solved=solved)


def _assessment(findings: Findings, summary: dict[str, Any]) -> Assessment:
    solved = SolvedSite(findings.folder.absolute(), summary, Stored.of(findings))
    resource = solved.stored.resource
    return Assessment(findings.converged, findings.warnings, summary, resource, **findings.tables, _solved=solved)
