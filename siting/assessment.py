"""A site assessment from top to bottom: prepare the site, solve its directions, gather the findings and write them."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from ..cases.schema import Case
from ..files.writing import lock_folder
from ..parallel.machine import threads_for
from ..parallel.mpi import world
from ..results.folder import files_of, listed_files, require_room, summary_heading, write_folder
from ..runs.execution import Execution, Progress
from ..runs.steady import begin_compiling
from .findings import Findings, gather_findings
from .map_grid import MapGrid
from .site import Site, prepare_site
from .solving.grid_study import grid_change
from .solving.inflow_fit import fitted_to_masts
from .solving.survey import survey_site
from .summary import site_summary


class SiteProgress(Progress):
    """Hears of the site once it is prepared, and then of each stage."""

    def site(self, site: Site) -> None: ...


Answer = TypeVar("Answer")


def assess(
    case: Case,
    folder: Path,
    writers: Sequence[ModuleType],
    threads: int | None,
    progress: SiteProgress,
    answer: Callable[[Findings, dict[str, Any]], Answer],
) -> Answer:
    """Assess the root's case on every rank. The `writers` fill the folder, and every rank gets the `answer`."""
    comm = world()
    with comm.failing_together(), ExitStack() as locks:
        listener = progress if comm.is_root else SiteProgress()
        execution = Execution(comm, threads_for(comm, threads), listener)
        begin_compiling(case, execution)
        site = comm.from_root(lambda: prepare_site(case, comm.size, comm.on_this_machine))
        files = files_of(writers, site.case.output.formats, site)

        def claim() -> None:
            locks.enter_context(lock_folder(folder))
            require_room(
                folder,
                files,
                listed_files(folder, "site"),
                [*site.case.inputs, *site.layout.files, *site.neighbours.files],
            )

        comm.from_root(claim)
        listener.site(site)
        survey = survey_site(fitted_to_masts(site, folder, execution), folder, MapGrid.over(site).points, execution)
        change = grid_change(survey, execution)
        listener.stage("Carrying the masts' climates over the site")

        def conclude() -> Answer:
            findings = gather_findings(survey, change)
            summary = summary_heading("site", files) | site_summary(findings)
            write_folder(folder, findings, files, summary, listed_files(folder, "site"))
            return answer(findings, summary)

        return comm.from_root(conclude)
