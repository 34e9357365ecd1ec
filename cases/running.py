"""From a case to a result."""

from collections.abc import Callable
from contextlib import ExitStack, nullcontext
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ..common.errors import InputError
from ..common.files import held
from ..common.machine import usable_cores
from ..common.mpi import world
from ..common.stopping import Stop
from ..common.team import Team
from ..results.fields import fields_on_the_map
from ..results.folder import check_folder, write_result
from ..results.result import Result
from ..results.scattered import on_root
from ..solver.flow import Flow
from ..solver.simple import Residuals
from ..solver.steady import Controls, Solution, load_kernels, solve
from .checkpointing import Checkpointer
from .preparing import PRECISIONS, Prepared, prepare
from .resuming import earlier_state, saved_iterations
from .schema import Case
from .summary import summarised

LOADING = "Loading the solver (the first run compiles it, in under a minute)"


class Place(NamedTuple):
    """Where a solve keeps its checkpoints and its result."""

    folder: Path
    resume: bool
    write: Callable[[Result, Path], None]
    stop: Stop


class Progress:
    """Hears how a run is going. This one says nothing."""

    def prepared(self, prepared: Prepared) -> None: ...

    def stage(self, name: str) -> None: ...

    def iteration(self, number: int, residuals: Residuals, flow: Flow) -> None: ...


def run(
    case: Case,
    output: str | PathLike[str] | None = None,
    *,
    threads: int | None = None,
    resume: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Solve a case, and write the result files if an `output` folder is given. Check `result.converged`.

    With a folder, checkpoints are written too, and `resume` starts from the checkpoint or the result that is there.
    Under an MPI launcher every rank must call this; they solve the root's case together.
    """
    team = world()
    with team.failing_together(), ExitStack() as stack:
        require_case(case, threads, "run")
        if output is None and team.size > 1:
            raise InputError("Under MPI no rank holds the whole result. Give run an output folder.")
        progress = progress if progress and team.is_root else Progress()
        folder = None if output is None else Path(output)

        prepared = team.from_root(lambda: prepare(case, team.size, team.on_this_machine))
        if folder:
            team.from_root(lambda: _claim(folder, prepared, stack))
        progress.prepared(prepared)
        write = partial(write_result, probes=prepared.probes, heights=prepared.heights)
        place = Place(folder, resume, write, Stop()) if folder else None
        return solve_prepared(prepared, place, team, threads or usable_cores(team.on_this_machine), progress)


def solve_prepared(prepared: Prepared, place: Place | None, team: Team, threads: int, progress: Progress) -> Result:
    resume = bool(place and place.resume)
    start, earlier = earlier_state(place.folder, prepared, team) if place and resume else (None, 0)
    saved = team.from_root(lambda: saved_iterations(place.folder, prepared)) if place else 0
    if saved and not resume:
        progress.stage(f"Starting afresh. To go on from iteration {saved} instead, stop this run and add --resume")

    controls = replace(solver_controls(prepared, threads), team=team, earlier_iterations=earlier)
    progress.stage(LOADING)
    team.in_turn(lambda: load_kernels(prepared.problem, controls))
    checkpointer = place and Checkpointer(place.folder, prepared, team, place.stop, earlier, saved)

    def observe(number: int, residuals: Residuals, flow: Flow) -> None:
        progress.iteration(number, residuals, flow)
        if checkpointer:
            checkpointer.iteration(number, flow)

    with place.stop if place else nullcontext():
        progress.stage("Solving" + (f", from iteration {earlier}" if start else ", with nothing to resume" * resume))
        solution = solve(prepared.problem, controls, observe, start)
        if place:
            progress.stage("Writing the results")
        return _deliver(prepared, controls, solution, place)


def require_case(case: object, threads: int | None, caller: str) -> None:
    if not isinstance(case, Case):
        raise InputError(
            f"{caller} takes a case, not {type(case).__name__}. Use oroshi.{caller}(oroshi.load_case(...))."
        )
    if threads is not None and threads < 1:
        raise InputError(f"threads is {threads}. Give 1 or more, or leave it out to use every core.")


def solver_controls(prepared: Prepared, threads: int) -> Controls:
    keys = prepared.case.solver
    return Controls(
        tolerance=keys.tolerance,
        depth=max(Controls.depth, *prepared.heights, *prepared.probes["height"]),
        max_iterations=keys.max_iterations,
        courant=keys.courant,
        threads=threads,
        dtype=PRECISIONS[keys.precision],
    )


def _claim(folder: Path, prepared: Prepared, stack: ExitStack) -> None:
    check_folder(folder, prepared.heights, prepared.case.inputs)
    stack.enter_context(held(folder))


def _deliver(prepared: Prepared, controls: Controls, solution: Solution, place: Place | None) -> Result:
    """Among several ranks, each gets a result that reads its fields from the folder when they are wanted."""
    from ..results.netcdf import stored_fields

    team, blocks = controls.team, fields_on_the_map(solution, prepared.problem.grid.frame)

    def finish(fields: dict[str, Any]) -> Result:
        result = summarised(prepared, controls, solution, fields)
        if place:
            place.write(result, place.folder)
        return replace(result, fields=stored_fields(place.folder / "flow.nc")) if place and team.size > 1 else result

    return on_root(team, prepared.cuts, blocks, finish)
