"""The march in time of an unsteady case, with its checkpoints."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, Unstable
from ..parallel.communicator import Communicator
from ..results.checkpoint import MARCH_CHECKPOINT, read_checkpoint, read_fields
from ..results.distributed import on_root
from ..results.fingerprint import BESIDE_A_MARCH, Fingerprint
from ..solver.flow import State
from ..solver.kernels.threads import using_threads
from ..solver.solution import MOST_SAMPLING_ERROR, Solution
from ..solver.sources.inflow_eddies import InflowEddies
from ..solver.sources.wall_layer import WallLayer
from ..solver.transient.eddy_stepper import EddyStepper
from ..solver.transient.implicit_stepper import ImplicitStepper
from ..solver.transient.march import March, Stepper
from ..turbines.farm import Farm
from .checkpoints import Checkpointer
from .execution import Execution, Progress
from .inputs.eddies import inflow_eddies
from .prepare import Prepared
from .recorder import Recorder, Records
from .steady import solver_controls


def march_in_time(
    prepared: Prepared, execution: Execution, steady: Solution, farm: Farm | None
) -> tuple[Solution, Records]:
    """Returns the mean flow, and the records of the steps after the spin-up. `prepared` has no turbines in its flow."""
    steps = prepared.time_steps
    assert steps
    controls = solver_controls(prepared, execution)
    progress = execution.progress
    recorder = Recorder(prepared, farm.rotors if farm else [])
    with execution.stops_deferred(), using_threads(controls.threads), np.errstate(all="ignore"):
        march = March(_stepper(prepared, execution, steady.state, farm), steady, steps)
        checkpointer = None
        if execution.folder:
            path = execution.folder / MARCH_CHECKPOINT
            prepared = replace(prepared, fingerprint=_of_the_march(prepared, recorder))
            if execution.resume and execution.comm.from_root(path.exists):
                _resume(march, recorder, path, prepared, execution.comm)
            checkpointer = Checkpointer(path, prepared, execution, march.steps_done, "Time step")
        start = f", from step {march.steps_done}" if march.steps_done else ""
        progress.stage(f"Marching through {march.steps.total} time steps{start}")

        while march.steps_done < march.steps.total:
            try:
                march.advance()
            except Unstable as error:
                raise Unstable(f"{error} {_way_on(checkpointer)}") from None
            progress.time_step(march.steps_done, march.steps)
            recorder.record(march)
            is_too_short = _lengthen_if_unsettled(march, prepared, progress)
            if checkpointer:
                checkpointer.after(march.steps_done, march.fields(), partial(recorder.tables, march), now=is_too_short)
        return march.solution(), recorder.records(march)


def _lengthen_if_unsettled(march: March, prepared: Prepared, progress: Progress) -> bool:
    """At its end, a record of eddies gets another batch if it may. Returns whether it has ended too short."""
    stepper = march.stepper
    if not (prepared.eddies and isinstance(stepper, EddyStepper) and march.steps_done == march.steps.total):
        return False
    error, _ = stepper.sampling_errors()
    if error <= MOST_SAMPLING_ERROR:
        return False
    recorded = march.steps.recorded + stepper.errors.ends[1]
    if recorded > prepared.eddies.most_recorded:
        return True
    progress.stage(f"The mean's sampling error is still {error:.1%}: recording for longer")
    march.steps = march.steps._replace(recorded=recorded)
    stepper.errors.plan_for(recorded)
    return False


def _stepper(prepared: Prepared, execution: Execution, start: State, farm: Farm | None) -> Stepper:
    steps = prepared.time_steps
    assert steps
    controls = solver_controls(prepared, execution)
    plan = prepared.eddies
    if not plan:
        return ImplicitStepper(prepared.problem.with_sources(*farm.sources if farm else ()), controls, start, steps)
    eddies = inflow_eddies(plan, prepared.setting)
    turbines = farm.sources_among_eddies if farm else ()
    wall_layer = partial(WallLayer, eddies.spacing, eddies.first_plane)
    problem = prepared.problem.with_sources(*turbines, partial(InflowEddies, eddies, start), wall_layer)
    return EddyStepper(problem, controls, start, steps, plan.zone)


def _of_the_march(prepared: Prepared, recorder: Recorder) -> Fingerprint:
    """The rotors are calibrated anew in each run, and so differ a little. The layout that they come from does not."""
    layout = prepared.layout
    turbines = layout.table, layout.curves, layout.machines
    return prepared.fingerprint.with_parts(turbines=turbines, probes=recorder.probe_places)


def _way_on(checkpointer: Checkpointer | None) -> str:
    kept = ""
    if checkpointer and checkpointer.saved:
        kept = f"The checkpoint of time step {checkpointer.saved} is whole, in {checkpointer.path}. "
    return f"{kept}Give a smaller unsteady.time_step, and run again without --resume."


def _resume(march: March, recorder: Recorder, path: Path, prepared: Prepared, comm: Communicator) -> None:
    def load(fields: dict[str, Any]) -> dict[str, Array]:
        checkpoint = read_checkpoint(path)
        beside = (*BESIDE_A_MARCH, "unsteady.duration") if prepared.eddies else BESIDE_A_MARCH
        prepared.fingerprint.require_same(checkpoint.fingerprint, f"the checkpoint {path}", beside)
        read_fields(path, fields)
        recorder.plan_snapshots(*checkpoint.tables["snapshot_plan"].tolist())
        return recorder.take_snapshots(checkpoint.tables)

    tables = on_root(comm, prepared.cuts, march.fields(), load)
    if not comm.is_root:
        recorder.plan_snapshots(*tables["snapshot_plan"].tolist())
    march.go_on_after(tables["log"])
    recorder.go_on_after(tables)
    for source in march.stepper.sources:
        source.resume(tables)
    if prepared.eddies and isinstance(march.stepper, EddyStepper):
        errors = march.stepper.errors
        errors.ends = tables["batch_ends"].tolist()
        recorded = max(march.steps.recorded, min(errors.ends[-1], prepared.eddies.most_recorded))
        if recorded != errors.ends[-1] and recorded <= errors.means.count:
            raise InputError(
                f"The checkpoint {path} has recorded {errors.means.count * march.steps.length:.6g} s already. Give a "
                "longer unsteady.duration, or run without --resume."
            )
        march.steps = march.steps._replace(recorded=recorded)
        errors.plan_for(recorded)
