"""Starting from what an earlier run left: its checkpoint, or else its result."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..cases.schema import InflowKeys
from ..errors import InputError
from ..mesh.decomposition import Cuts
from ..results.checkpoint import CHECKPOINT, read_checkpoint, read_fields
from ..results.distributed import on_root
from ..results.fields import state_in_the_grid
from ..results.fingerprint import Fingerprint
from ..results.folder import BASELINE
from ..results.stored import FLOW, NEXT_BASELINE, holds_flow, open_field
from ..results.summary import Summary
from ..results.volumes import slabs
from ..results.wind_field import WindField
from ..solver.flow import State, unknown_names
from ..solver.problem import Problem
from ..solver.solution import Controls
from .prepare import Prepared


def found_inflow(folder: Path) -> InflowKeys | None:
    """Return the inflow that the run in the folder found for `wind.at`. A new search would end a little elsewhere."""
    for place in folder / NEXT_BASELINE, folder, folder / BASELINE:
        with suppress(InputError):
            return read_checkpoint(place / CHECKPOINT).fingerprint.case.wind.inflow
    for place in folder / NEXT_BASELINE, folder:
        with suppress(InputError):
            return open_field(place, streamed=True).meta.case.wind.inflow
    return None


def earlier_state(
    folder: Path, fingerprint: Fingerprint, problem: Problem, cuts: Cuts, controls: Controls
) -> tuple[State | None, int]:
    """Return this rank's block of what the folder holds, and the iterations that it took. Another case's is refused."""

    def load(fields: dict[str, Any]) -> int:
        if (folder / CHECKPOINT).exists():
            iterations = _checkpoint_iterations(folder, fingerprint)
            read_fields(folder / CHECKPOINT, fields)
            return iterations
        result = _result_in(folder, fingerprint)
        if result is None or result.meta.case.resolves_eddies:  # whose k is no steady flow's
            return 0
        _copy_state(result, fields)
        return result.meta.iterations + result.meta.earlier_iterations

    state = _blank_state(problem, cuts, controls)
    iterations = on_root(controls.comm, cuts, state, load)
    return state if iterations else None, iterations


def state_of(result: WindField, problem: Problem, cuts: Cuts, controls: Controls) -> State:
    """Return this rank's block of a result on the same grid."""
    state = _blank_state(problem, cuts, controls)
    on_root(controls.comm, cuts, state, lambda fields: _copy_state(result, fields))
    return state


def saved_iterations(folder: Path, fingerprint: Fingerprint) -> int:
    """Return the iterations of the folder's checkpoint, if this case could resume from it; otherwise 0."""
    try:
        return _checkpoint_iterations(folder, fingerprint)
    except InputError:
        return 0


def stored_result(folder: Path, fingerprint: Fingerprint) -> WindField | None:
    """Return the folder's result, if that is whole and of this case. Its fields are read as they are used."""
    try:
        return _result_in(folder, fingerprint)
    except InputError:
        return None


def holds_the_answer(folder: Path, prepared: Prepared) -> bool:
    from ..results.netcdf import stored_summary

    stored = stored_summary(folder / FLOW) if holds_flow(folder) else None
    return bool(stored and not prepared.fingerprint.differences(stored.fingerprint) and is_the_answer(stored, prepared))


def is_the_answer(stored: Summary, prepared: Prepared) -> bool:
    """Tell whether more solving would be no use to a stored flow of this case. Another model's is only a start.

    Either it converged as closely, as widely and as high up as is now asked, or it failed with these same settings.
    """
    then = stored.case.solver
    now = prepared.case.solver
    if stored.model != prepared.fingerprint.model or stored.converged_up_to < prepared.depth:
        return False
    if prepared.samples_surroundings and not stored.converged_beyond_area:
        return False
    if stored.converged:
        return then.tolerance <= now.tolerance and then.precision == now.precision
    return then.as_json() == now.with_keys({"checkpoint_seconds": then.checkpoint_seconds}).as_json()


def _checkpoint_iterations(folder: Path, fingerprint: Fingerprint) -> int:
    checkpoint = read_checkpoint(folder / CHECKPOINT)
    fingerprint.require_same(checkpoint.fingerprint, f"the checkpoint in {folder}")
    return checkpoint.iterations


def _result_in(folder: Path, fingerprint: Fingerprint) -> WindField | None:
    if not holds_flow(folder):
        return None
    result = open_field(folder / FLOW, streamed=True)
    fingerprint.require_same(result.meta.fingerprint, f"the result in {folder}")
    return result


def _blank_state(problem: Problem, cuts: Cuts, controls: Controls) -> State:
    part = cuts.part(controls.comm.rank)
    shape = len(part.along), len(part.across), problem.grid.shape[2]
    return {name: np.empty(shape, controls.dtype) for name in unknown_names(problem)}


def _copy_state(result: WindField, fields: dict[str, Any]) -> None:
    for planes in slabs(fields["u"]):
        state = state_in_the_grid(result.fields, fields, planes, result.setting.grid.frame)
        for name, values in state.items():
            fields[name][planes] = values
