"""A site assessment from top to bottom: prepare the site, solve its directions, gather the findings and write them."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..arrays import Array
from ..cases.schema import Case
from ..files.writing import held
from ..parallel.communicator import Communicator
from ..parallel.machine import threads_for
from ..parallel.mpi import world
from ..results.views import card
from ..runs.execution import Callback, Progress, Update
from ..runs.resume import with_stored_closure
from ..runs.run import require_case
from .findings import gather_findings
from .grid_study import grid_change
from .map_grid import MapGrid
from .resource_maps import resource_dataset
from .site import Site, prepare_site
from .stability.fit import fitted_to_masts
from .survey import Survey
from .writers.folder import check_folder, write_findings

if TYPE_CHECKING:
    from xarray import Dataset


class SiteProgress(Progress):
    """Hears of the site once it is prepared, and then of each stage."""

    def site(self, site: Site) -> None: ...


class _SiteCallback(Callback, SiteProgress):
    pass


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
    suitability: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)
    turbulence: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)
    directions: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)

    def _repr_html_(self) -> str:
        headline = "Every sector converged" if self.converged else "NOT every sector converged"
        if self.summary["net_energy_mwh"] is not None:
            headline += ". Net energy: {net_energy_mwh:,.0f} MWh a year; P90: {p90_mwh:,.0f}".format(**self.summary)
        turbines = self.turbines.filter(["name", "mean_speed", "wake_loss_percent", "net_energy_mwh", "needed_class"])
        return card(self.summary, headline, [self.masts.filter(["name", "height", "mean_speed"]), turbines])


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
    comm = world()
    with comm.failing_together(), ExitStack() as stack:
        require_case(case, threads, "assess_site")
        folder = Path(output)
        listener = _listener(progress if comm.is_root else None)
        site = comm.from_root(lambda: _prepare_for(folder, case, comm))
        comm.from_root(lambda: _claim_folder(site, folder, stack))
        listener.site(site)
        threads = threads_for(comm, threads)
        site = fitted_to_masts(site, folder, comm, threads, listener)
        survey = Survey(site, folder, MapGrid.over(site).points)
        survey.solve(comm, threads, listener)
        change = grid_change(survey, comm, threads, listener)
        listener.stage("Carrying the masts' climates over the site")
        return comm.from_root(lambda: _assess_and_write(survey, change))


def _listener(progress: SiteProgress | Callable[[Update], object] | None) -> SiteProgress:
    return _SiteCallback(progress) if callable(progress) else progress or SiteProgress()


def _prepare_for(folder: Path, case: Case, comm: Communicator) -> Site:
    """A folder goes on with the closure of its sectors."""
    kept = with_stored_closure(case, sorted(folder.glob("sectors/*")))
    site = prepare_site(kept, comm.size, comm.on_this_machine)
    if kept.turbulence == case.turbulence:
        return site
    warning = (
        f"The sectors in {folder} were solved with the closure {kept.turbulence}, which is kept. "
        f"For the default, set turbulence to {case.turbulence}."
    )
    return replace(site, warnings=[*site.warnings, warning])


def _claim_folder(site: Site, folder: Path, stack: ExitStack) -> None:
    """Keeps other runs out of the folder until the stack closes."""
    stack.enter_context(held(folder))
    check_folder(site, folder)


def _assess_and_write(survey: Survey, grid_change: Array | None) -> Assessment:
    findings = gather_findings(survey, grid_change)
    summary = write_findings(findings, survey.folder)
    return Assessment(findings.converged, findings.warnings, summary, resource_dataset(findings), **findings.tables)
