"""One steady solve of a prepared case, with its resuming and its checkpoints."""

from dataclasses import replace
from pathlib import Path

from ..results.checkpoint import CHECKPOINT
from ..results.distributed import on_root
from ..results.fields import fields_on_the_map
from ..results.folder import BASELINE, NEXT_BASELINE, holds_flow, with_files_in, write_flow_alone
from ..results.result import Result
from ..results.volumes import Volume
from ..solver.flow import Flow, State
from ..solver.simple import Residuals
from ..solver.steady.loading import are_compiled, load_kernels
from ..solver.steady.solve import Controls, Solution, solve
from .checkpoints import Checkpointer
from .execution import Execution
from .fingerprint import is_of_this_model
from .prepare import PRECISIONS, Prepared
from .resume import earlier_state, saved_iterations, stored_result
from .summary import make_result


def load_solver(prepared: Prepared, execution: Execution) -> None:
    if not are_compiled():
        execution.progress.stage("Compiling the solver, which only the first run does")
    execution.comm.in_turn(lambda: load_kernels(prepared.problem, solver_controls(prepared, execution)))


def solve_steady(prepared: Prepared, execution: Execution, guess: State | None = None) -> Solution:
    """`guess` is the start, if there is nothing to resume."""
    comm = execution.comm
    progress = execution.progress
    folder = execution.folder
    controls = solver_controls(prepared, execution)
    start = None
    checkpointer = None
    stage = "Solving"

    if folder:
        fingerprint = prepared.fingerprint
        saved = comm.from_root(lambda: saved_iterations(folder, fingerprint))
        if execution.resume:
            start, earlier = earlier_state(folder, fingerprint, prepared.problem, prepared.cuts, controls)
            controls = replace(controls, earlier_iterations=earlier)
            stage += f", from iteration {earlier}" if start else ", with nothing to resume"
        elif saved:
            progress.stage(f"Starting afresh. To go on from iteration {saved} instead, stop this run and add --resume")
        checkpointer = Checkpointer(folder / CHECKPOINT, prepared, execution, saved, "Iteration")

    def observe(number: int, residuals: Residuals, flow: Flow) -> None:
        progress.iteration(number, residuals, flow)
        if checkpointer:
            checkpointer.after(controls.earlier_iterations + number, flow.state())

    load_solver(prepared, execution)
    with execution.stops_deferred():
        progress.stage(stage)
        return solve(prepared.problem, controls, observe, start or guess)


def solve_in_passing(
    prepared: Prepared, execution: Execution, guess: State | None = None, tolerance: float = 0.0
) -> Solution:
    """A solve that leaves nothing in the folder. `tolerance` may loosen the case's."""
    controls = solver_controls(prepared, execution)
    controls = replace(controls, tolerance=max(tolerance, controls.tolerance))
    load_solver(prepared, execution)
    return solve(prepared.problem, controls, execution.progress.iteration, guess)


def solve_flow_alone(
    prepared: Prepared, execution: Execution, destination: Path | None, guess: State | None = None
) -> Result:
    """A steady solve whose `destination` gets only flow.nc and the summary."""
    solution = solve_steady(prepared, execution, guess)

    def finish(fields: dict[str, Volume]) -> Result:
        result = make_result(prepared, execution, solution, fields)
        if destination:
            execution.progress.stage("Writing the results")
            write_flow_alone(result, destination)
        return result if execution.comm.size == 1 else shareable(result, destination)

    blocks = fields_on_the_map(solution, prepared.problem.grid.frame)
    with execution.stops_deferred():
        return on_root(execution.comm, prepared.cuts, blocks, finish)


def solve_without_turbines(prepared: Prepared, execution: Execution, guess: State | None = None) -> Result:
    """The steady flow on the same grid, with no disks. A resumed run takes it from the folder, if it is there."""
    case = prepared.case.model_copy(update={"turbines": [], "unsteady": None})
    prepared = replace(prepared, case=case)
    folder = execution.folder
    if folder and execution.resume:
        stored = execution.comm.from_root(lambda: _stored_baseline(folder, prepared))
        if stored:
            return stored
    execution.progress.stage("Without the turbines")
    in_its_folder = replace(execution, folder=folder and folder / BASELINE)
    return solve_flow_alone(prepared, in_its_folder, folder and folder / NEXT_BASELINE, guess)


def _stored_baseline(folder: Path, prepared: Prepared) -> Result | None:
    """One that needs no more solving: that of a run that did not finish, or else that of the folder's result."""
    is_waiting = holds_flow(folder / NEXT_BASELINE)
    stored = stored_result(folder / (NEXT_BASELINE if is_waiting else BASELINE), prepared.fingerprint)
    if not (stored and stored.converged and is_of_this_model(stored.summary)):
        return None
    is_close_enough = stored.summary["case"]["solver"]["tolerance"] <= prepared.case.solver.tolerance
    return stored if is_close_enough else None


def shareable(result: Result, folder: Path | None) -> Result:
    """For every rank to have: it reads its fields from the folder when they are wanted."""
    from ..results.netcdf import stored_fields

    assert folder
    return with_files_in(folder.absolute(), replace(result, fields=stored_fields(folder / "flow.nc")))


def solver_controls(prepared: Prepared, execution: Execution) -> Controls:
    keys = prepared.case.solver
    blade_tips = prepared.layout.points(1)["height"]
    return Controls(
        tolerance=keys.tolerance,
        depth=max(Controls.depth, *prepared.heights, *prepared.probes["height"], *blade_tips),
        max_iterations=keys.max_iterations,
        courant=keys.courant,
        threads=execution.threads,
        comm=execution.comm,
        dtype=PRECISIONS[keys.precision],
    )
