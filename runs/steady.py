"""One steady solve of a prepared case, with its resuming and its checkpoints."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..cases.schema import Case
from ..parallel.communicator import Communicator
from ..results.checkpoint import CHECKPOINT
from ..results.distributed import on_root
from ..results.fields import fields_on_the_map
from ..results.folder import BASELINE
from ..results.stored import NEXT_BASELINE, holds_flow, open_field, write_flow_alone
from ..results.volumes import Volume
from ..results.wind_field import WindField
from ..solver.flow import Flow, State
from ..solver.simple import Residuals
from ..solver.solution import Controls, Solution
from ..solver.steady.solve import solve
from ..solver.steady.warm_up import are_compiled, compile_ahead, has_real_air, load_kernels
from .checkpoints import Checkpointer
from .execution import Execution
from .prepare import Prepared
from .resume import earlier_state, is_the_answer, saved_iterations, stored_result
from .summary import make_result


def begin_compiling(case: Case, execution: Execution) -> None:
    """On a first run, a second core compiles the solver while this one reads the maps. The air is still a guess."""
    if execution.threads > 1 and execution.comm.size == 1:
        is_real_air = bool(case.atmosphere or (case.leaves_air_open and case.terrain.dem))
        compile_ahead(np.dtype(case.solver.dtype).name, is_real_air)


def load_solver(prepared: Prepared, execution: Execution) -> None:
    if not are_compiled(has_real_air(prepared.problem)):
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
) -> WindField:
    """A steady solve whose `destination` gets only flow.nc and the summary."""
    solution = solve_steady(prepared, execution, guess)

    def finish(fields: dict[str, Volume]) -> WindField:
        result = make_result(prepared, execution, solution, fields)
        if destination:
            execution.progress.stage("Writing the results")
            result = write_flow_alone(result, destination)
        return for_every_rank(result, execution.comm, destination)

    blocks = fields_on_the_map(solution, prepared.problem.grid.frame)
    with execution.stops_deferred():
        return on_root(execution.comm, prepared.cuts, blocks, finish)


def solve_without_turbines(prepared: Prepared, execution: Execution, guess: State | None = None) -> WindField:
    """The steady flow on the same grid, with no disks. A resumed run takes it from the folder, if it is there."""
    prepared = replace(prepared, case=prepared.case.with_keys({"turbines": [], "unsteady": None}))
    folder = execution.folder
    if folder and execution.resume:
        stored = execution.comm.from_root(lambda: _stored_baseline(folder, prepared, execution.comm))
        if stored:
            return stored
    execution.progress.stage("Without the turbines")
    in_its_folder = replace(execution, folder=folder and folder / BASELINE)
    return solve_flow_alone(prepared, in_its_folder, folder and folder / NEXT_BASELINE, guess)


def _stored_baseline(folder: Path, prepared: Prepared, comm: Communicator) -> WindField | None:
    """Return one that needs no more solving: that of a run that did not finish, or else that of the folder's result."""
    place = folder / (NEXT_BASELINE if holds_flow(folder / NEXT_BASELINE) else BASELINE)
    stored = stored_result(place, prepared.fingerprint)
    if not (stored and stored.converged and is_the_answer(stored.meta, prepared)):
        return None
    return for_every_rank(open_field(place), comm, place)


def for_every_rank(result: WindField, comm: Communicator, folder: Path | None) -> WindField:
    """Among several ranks none holds the whole result, so each reads from the folder what it wants."""
    return open_field(folder, streamed=True) if folder and comm.size > 1 else result


def solver_controls(prepared: Prepared, execution: Execution) -> Controls:
    keys = prepared.case.solver
    return Controls(
        tolerance=keys.tolerance,
        area=None if prepared.samples_surroundings else prepared.setting.area,
        depth=prepared.depth,
        max_iterations=keys.max_iterations,
        courant=keys.courant,
        threads=execution.threads,
        comm=execution.comm,
        dtype=keys.dtype,
    )
