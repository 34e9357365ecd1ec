"""The march in time of an unsteady case, with its checkpoints."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import Unstable
from ..results.checkpoint import MARCH_CHECKPOINT, read_fields, read_header
from ..results.distributed import on_root
from ..solver.kernels.threads import using_threads
from ..solver.sources.inflow_eddies import InflowEddies
from ..solver.steady.solve import Solution
from ..solver.transient.eddy_march import EddyMarch
from ..solver.transient.march import March
from ..turbines.farm import Farm
from .checkpoints import Checkpointer
from .execution import Execution, Progress
from .fingerprint import Fingerprint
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
        march = _begin(prepared, execution, steady, farm)
        checkpointer = None
        if execution.folder:
            path = execution.folder / MARCH_CHECKPOINT
            if execution.resume and execution.comm.from_root(path.exists):
                _resume(march, recorder, path, prepared)
            checkpointer = Checkpointer(path, prepared, execution, march.steps_done, "Time step")
        start = f", from step {march.steps_done}" if march.steps_done else ""
        progress.stage(f"Marching through {steps.total} time steps{start}")

        while march.steps_done < steps.total:
            try:
                _advance(march, progress)
            except Unstable as error:
                raise Unstable(f"{error} {_way_on(checkpointer)}") from None
            recorder.record(march)
            if checkpointer:
                checkpointer.after(march.steps_done, march.fields(), partial(recorder.tables, march))
        return march.solution(), recorder.records(march)


def _begin(prepared: Prepared, execution: Execution, steady: Solution, farm: Farm | None) -> March | EddyMarch:
    steps = prepared.time_steps
    assert steps
    controls = solver_controls(prepared, execution)
    plan = prepared.eddies
    if not plan:
        return March(prepared.problem.with_sources(*farm.sources if farm else ()), controls, steady, steps)
    execution.progress.stage("Generating the inflow's turbulence")
    eddies = execution.comm.from_root(lambda: inflow_eddies(plan, prepared.setting, steps.total * steps.length))
    turbines = farm.sources_among_eddies if farm else ()
    problem = prepared.problem.with_sources(*turbines, partial(InflowEddies, eddies, steady.state))
    return EddyMarch(problem, controls, steady, steps, plan.zone)


def _advance(march: March | EddyMarch, progress: Progress) -> None:
    if isinstance(march, March):
        residuals = march.advance()
        progress.iteration(march.steps_done, residuals, march.flow)
    else:
        march.advance()
        progress.time_step(march.steps_done, march.steps)


def _way_on(checkpointer: Checkpointer | None) -> str:
    kept = ""
    if checkpointer and checkpointer.saved:
        kept = f"The checkpoint of time step {checkpointer.saved} is whole, in {checkpointer.path}. "
    return f"{kept}Give a smaller unsteady.time_step, and run again without --resume."


def _resume(march: March | EddyMarch, recorder: Recorder, path: Path, prepared: Prepared) -> None:
    def load(fields: dict[str, Any]) -> dict[str, Array]:
        header = read_header(path)
        source = f"the checkpoint {path}"
        prepared.fingerprint.require_same(Fingerprint(header.case, header.tables), source)
        recorder.require_same_march(header.tables, source)
        read_fields(path, fields)
        return recorder.take_snapshots(header.tables)

    tables = on_root(march.controls.comm, prepared.cuts, march.fields(), load)
    march.go_on_after(tables["log"])
    recorder.go_on_after(tables)
    for source in march.sources:
        source.resume(tables)
