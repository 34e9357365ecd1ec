"""A run, from top to bottom: prepare the case, solve it, and write the results."""

from contextlib import ExitStack
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from ..cases.schema import Case
from ..errors import InputError
from ..files.writing import clear_partial, held
from ..parallel.machine import threads_for
from ..parallel.mpi import world
from ..results import snapshots
from ..results.distributed import on_root
from ..results.fields import fields_on_the_map
from ..results.folder import BASELINE, NEXT_BASELINE, check_folder, replacing_result
from ..results.result import Result
from ..results.series import series_file_names
from ..results.snapshots import PlaneSnapshots
from ..results.volumes import Volume
from ..results.writers import write_all
from ..turbines.wakes.analysis import Wakes
from ..turbines.wakes.files import wake_file_names
from .attachments import OfARun
from .execution import Execution, Listener, Progress, as_progress
from .farm import calibrated_farm
from .march import march_in_time
from .mast import find_inflow, scaled_to_the_mast, with_the_match
from .prepare import Prepared, Preparer
from .resume import as_stored
from .spread import mean_over_directions
from .steady import shareable, solve_steady, solve_without_turbines
from .summary import make_result


class Outcome(NamedTuple):
    """All that a run finds. Among several ranks, all but the result is only in the folder."""

    result: Result
    wakes: Wakes | None = None
    snapshots: PlaneSnapshots | None = None


def run(
    case: Case,
    output: str | PathLike[str] | None = None,
    *,
    threads: int | None = None,
    resume: bool = False,
    progress: Listener | None = None,
) -> Result:
    """Solve a case, and write the result files if an `output` folder is given. Check `result.converged`.

    With a folder, checkpoints are written too, and `resume` starts from the checkpoint or the result that is there.
    `progress` is called with an update at each stage and step: try `progress=print`. Under an MPI launcher every
    rank must call this; they solve the root's case together.
    """
    return run_in_full(case, output, threads=threads, resume=resume, progress=progress).result


def run_in_full(
    case: Case,
    output: str | PathLike[str] | None = None,
    *,
    threads: int | None = None,
    resume: bool = False,
    progress: Listener | None = None,
) -> Outcome:
    comm = world()
    with comm.failing_together(), ExitStack() as locks:
        require_case(case, threads, "run")
        if output is None and comm.size > 1:
            raise InputError("Under MPI no rank holds the whole result. Give run an output folder.")
        folder = None if output is None else Path(output)
        listener = as_progress(progress) if comm.is_root else Progress()

        if folder and resume:
            case = comm.from_root(lambda: as_stored(case, [folder / NEXT_BASELINE, folder, folder / BASELINE]))
        preparer = Preparer(case, comm)
        prepared = preparer()
        if folder:
            comm.from_root(lambda: _claim(folder, prepared, locks))
        listener.prepared(prepared)

        threads = threads_for(comm, threads)
        return _solve_and_write(preparer, prepared, Execution(comm, threads, listener, folder, resume))


def require_case(case: object, threads: int | None, caller: str) -> None:
    if not isinstance(case, Case):
        raise InputError(
            f"{caller} takes a case, not {type(case).__name__}. Use oroshi.{caller}(oroshi.load_case(...))."
        )
    if threads is not None and threads < 1:
        raise InputError(f"threads is {threads}. Give 1 or more, or leave it out to use every core.")


def _solve_and_write(preparer: Preparer, prepared: Prepared, execution: Execution) -> Outcome:
    """To match a mast, without the turbines, with them, in time, and from more directions: as far as the case asks."""
    comm = execution.comm
    wind = prepared.case.wind
    guess = None
    if wind.at and not wind.inflow:
        prepared, guess = find_inflow(preparer, prepared, execution)

    farm = None
    with_turbines = prepared
    if len(prepared.layout):
        baseline = solve_without_turbines(prepared, execution, guess)
        farm, guess = calibrated_farm(prepared, baseline, execution)
        with_turbines = replace(prepared, problem=prepared.problem.with_sources(*farm.sources))
        execution.progress.stage("With the turbines")

    solution = solve_steady(with_turbines, execution, guess)

    disk_history = planes = series = None
    if prepared.time_steps:
        solution, (disk_history, planes, series) = march_in_time(prepared, execution, solution, farm)

    blocks = fields_on_the_map(solution, prepared.problem.grid.frame)
    spread = None
    if wind.spread:
        blocks, spread = mean_over_directions(blocks, preparer, prepared, execution)
    if wind.at and prepared.is_scalable:
        blocks, prepared = scaled_to_the_mast(blocks, preparer, prepared, execution)

    def finish(fields: dict[str, Volume]) -> Outcome:
        """On the root alone, which sees the whole fields."""
        result = make_result(prepared, execution, solution, fields, _more_files(prepared))
        if spread:
            result = spread.summarised(result)
        if wind.at:
            result = with_the_match(result, baseline if farm else result, prepared)
        wakes = None
        if farm:
            result = farm.summarised(result, disk_history)
            wakes = Wakes.behind(result, baseline, farm.time_series(disk_history) if disk_history else None)
        attachments = OfARun(prepared.probes, prepared.heights, result.converged, wakes, planes, series)
        result = replace(result, attachments=attachments)
        if execution.folder:
            execution.progress.stage("Writing the results")
            with replacing_result(execution.folder, result.summary) as scratch:
                write_all(result, scratch)
        return Outcome(result, wakes, planes) if comm.size == 1 else Outcome(shareable(result, execution.folder))

    with execution.stops_deferred():
        return on_root(comm, prepared.cuts, blocks, finish)


def _claim(folder: Path, prepared: Prepared, locks: ExitStack) -> None:
    """Check that the run will replace nothing but an earlier result, and keep other runs out until it ends."""
    inputs = [*prepared.case.inputs, *prepared.layout.files]
    locks.enter_context(held(folder))
    check_folder(folder, prepared.heights, inputs, _more_files(prepared))
    clear_partial(folder / BASELINE)
    clear_partial(folder / NEXT_BASELINE)


def _more_files(prepared: Prepared) -> list[str]:
    """Beyond those that every run writes."""
    names = []
    if len(prepared.layout):
        names += wake_file_names(prepared.heights, in_time=bool(prepared.time_steps))
    if prepared.time_steps:
        names.append(snapshots.FILE)
    if prepared.eddies:
        names += series_file_names(list(prepared.probes["name"]))
    return names
