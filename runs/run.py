"""A run, from top to bottom: prepare the case, solve it, and write the results."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from ..cases.schema import Case
from ..errors import InputError
from ..files.writing import clear_partial, lock_folder
from ..parallel.machine import threads_for
from ..parallel.mpi import world
from ..results.checkpoint import CHECKPOINT, MARCH_CHECKPOINT
from ..results.distributed import on_root
from ..results.fields import fields_on_the_map
from ..results.folder import BASELINE, Files, files_of, require_room
from ..results.snapshots import SNAPSHOTS
from ..results.stored import NEXT_BASELINE, files_of_earlier_run, write_run
from ..results.volumes import Volume
from ..results.wind_field import WindField
from ..solver.solution import SamplingVerdict
from ..turbines.farm import DiskHistory, Farm
from ..turbines.wakes.analysis import analyse_wakes
from .execution import Execution, Progress
from .farm import calibrated_farm
from .march import march_in_time
from .mast import find_inflow, scaled_to_the_mast, with_the_match
from .prepare import Prepared, Preparer
from .resume import found_inflow
from .spread import mean_over_directions
from .steady import begin_compiling, for_every_rank, solve_steady, solve_without_turbines
from .summary import make_result
from .writers import more


def run_case(
    case: Case,
    folder: Path | None,
    writers: Sequence[ModuleType],
    threads: int | None,
    resume: bool,
    progress: Progress,
) -> WindField:
    """Solve the root's case on every rank. If there is a folder, the `writers` fill it."""
    comm = world()
    with comm.failing_together(), ExitStack() as locks:
        if folder is None and comm.size > 1:
            raise InputError("Under MPI no rank holds the whole result. Give run an output folder.")
        listener = progress if comm.is_root else Progress()
        execution = Execution(comm, threads_for(comm, threads), listener, folder, resume)
        begin_compiling(case, execution)
        preparer = Preparer(case, comm)
        is_matched = folder and resume and case.wind.at and not case.wind.inflow
        prepared = preparer(comm.from_root(lambda: found_inflow(folder) if folder and is_matched else None))
        files = files_of(writers, case.output.formats, prepared.case, list(prepared.probes["name"]))
        if folder:
            comm.from_root(lambda: _claim(folder, files, prepared, locks))
        listener.prepared(prepared)
        return _solve_and_write(preparer, prepared, execution, files)


def _solve_and_write(
    preparer: Preparer, prepared: Prepared, execution: Execution, files: Files[WindField]
) -> WindField:
    """Solve as far as the case asks: to match a mast, without the turbines, with them, in time, and over a spread."""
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

    records = None
    if prepared.time_steps:
        solution, records = march_in_time(prepared, execution, solution, farm)
        duration = len(records.disks.times) * prepared.time_steps.length
        prepared = replace(prepared, case=prepared.case.with_keys({"unsteady.duration": duration}))
    can_be_lengthened = isinstance(solution.march, SamplingVerdict) and not solution.march.is_settled

    blocks = fields_on_the_map(solution, prepared.problem.grid.frame)
    spread = None
    if wind.spread:
        blocks, spread = mean_over_directions(blocks, preparer, prepared, execution)
    if wind.at and prepared.is_scalable:
        blocks, prepared = scaled_to_the_mast(blocks, preparer, prepared, execution)

    def finish(fields: dict[str, Volume]) -> WindField:
        """This runs on the root alone, which sees the whole fields."""
        result = make_result(prepared, execution, solution, fields)
        if spread:
            result = spread.summarised(result)
        if wind.at:
            result = with_the_match(result, baseline if farm else result, prepared)
        if farm:
            result = _with_wakes(result, baseline, farm, records.disks if records else None)
        if records:
            tables = {**result.tables, **(records.series.tables() if records.series else {})}
            result = replace(result, tables=tables, datasets={SNAPSHOTS: records.snapshots.to_xarray(result.converged)})
        if execution.folder:
            execution.progress.stage("Writing the results")
            result = write_result(result, files, execution.folder, [MARCH_CHECKPOINT] if can_be_lengthened else [])
        return for_every_rank(result, comm, execution.folder)

    with execution.stops_deferred():
        return on_root(comm, prepared.cuts, blocks, finish)


def write_result(result: WindField, files: Files[WindField], folder: Path, kept: Sequence[str] = ()) -> WindField:
    """Replace the run in the folder. Returns the result, whose summary now lists those files."""
    beyond_the_usual = more.files(result.meta.case, list(result.probe_places["name"]))
    result = result.with_findings(more_files=[name for name in beyond_the_usual if name in files])
    return write_run(result, files, folder, kept)


def _with_wakes(result: WindField, baseline: WindField, farm: Farm, history: DiskHistory | None) -> WindField:
    result = farm.summarised(result, history)
    recovery, budget = analyse_wakes(result, baseline)
    tables = {"turbines.csv": result.turbines, "wakes.csv": recovery, "budget.csv": budget}
    if history:
        tables["turbine_series.csv"] = farm.time_series(history)
    tables = {name: table.assign(converged=result.converged).reset_index(drop=True) for name, table in tables.items()}
    return replace(result, tables=tables, without_turbines=baseline)


def _claim(folder: Path, files: Files[WindField], prepared: Prepared, locks: ExitStack) -> None:
    """Check that the run will replace nothing but an earlier result, and keep other runs out until it ends."""
    locks.enter_context(lock_folder(folder))
    clear_partial(folder / BASELINE)
    clear_partial(folder / NEXT_BASELINE)
    checkpoints = [CHECKPOINT]
    checkpoints += [MARCH_CHECKPOINT] if prepared.time_steps else []
    checkpoints += [f"{BASELINE}/{CHECKPOINT}"] if len(prepared.layout) else []
    inputs = [*prepared.case.inputs, *prepared.layout.files]
    require_room(folder, [*files, *checkpoints], files_of_earlier_run(folder), inputs)
