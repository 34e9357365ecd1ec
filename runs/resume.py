"""Starting from what an earlier run left: its checkpoint, or else its result."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..cases.schema import AtmosphereKeys, Case, InflowKeys
from ..cases.section import Section
from ..errors import InputError
from ..mesh.decomposition import Cuts
from ..results.checkpoint import CHECKPOINT, read_fields, read_header
from ..results.distributed import on_root
from ..results.fields import state_in_the_grid
from ..results.folder import case_in, holds_flow
from ..results.result import Result
from ..results.volumes import slabs
from ..solver.closures import closure_names
from ..solver.flow import State, unknown_names
from ..solver.problem import Problem
from ..solver.steady.solve import Controls
from .fingerprint import Fingerprint, is_of_this_model

Keys = TypeVar("Keys", bound=Section)


def as_stored(case: Case, folders: Sequence[Path]) -> Case:
    """The case, with what it leaves to Oroshi as it was in the run that the folders hold.

    So a run goes on with its own closure, grid, air and inflow, although today's defaults or a new search would differ.
    """
    stored = _stored_case(folders)
    if not stored:
        return case
    grid = {key: stored["grid"][key] for key in ("spacing", "vertical_growth")}
    grid["edge_spacing"] = stored["grid"].get("edge_spacing") or grid["spacing"]
    keys: dict[str, Any] = {"grid": _with_defaults(case.grid, grid)}
    if case.terrain.forest and (forest := stored["terrain"].get("forest")):
        leaves = _with_defaults(case.terrain.forest, {"leaf_area_density": forest["leaf_area_density"]})
        keys["terrain"] = case.terrain.model_copy(update={"forest": leaves})
    air = AtmosphereKeys.of_stored(stored)
    if case.atmosphere and air:
        stratification = air.model_dump(include={"buoyancy_frequency", "inversion_height"})
        keys["atmosphere"] = _with_defaults(case.atmosphere, stratification)
    elif case.leaves_air_open and not air:
        keys["atmosphere"] = None
    if case.wind.at and not case.wind.inflow and (inflow := stored["wind"].get("inflow")):
        keys["wind"] = case.wind.model_copy(update={"inflow": InflowKeys(**inflow)})
    return with_stored_closure(case, folders).model_copy(update=keys)


def with_stored_closure(case: Case, folders: Sequence[Path]) -> Case:
    """Unless the case names its own."""
    stored = _stored_case(folders)
    if not stored or "turbulence" in case.model_fields_set or stored["turbulence"] not in closure_names():
        return case
    return case.model_copy(update={"turbulence": stored["turbulence"]})


def earlier_state(
    folder: Path, fingerprint: Fingerprint, problem: Problem, cuts: Cuts, controls: Controls
) -> tuple[State | None, int]:
    """This rank's block of what the folder holds, and the iterations that it took. Another case's is refused."""

    def load(fields: dict[str, Any]) -> int:
        if (folder / CHECKPOINT).exists():
            iterations = _checkpoint_iterations(folder, fingerprint)
            read_fields(folder / CHECKPOINT, fields)
            return iterations
        result = _result_in(folder, fingerprint)
        if result is None:
            return 0
        _copy_state(result, fields)
        return result.summary["iterations"] + result.summary["earlier_iterations"]

    state = _blank_state(problem, cuts, controls)
    iterations = on_root(controls.comm, cuts, state, load)
    return state if iterations else None, iterations


def state_of(result: Result, problem: Problem, cuts: Cuts, controls: Controls) -> State:
    """This rank's block of a result on the same grid."""
    state = _blank_state(problem, cuts, controls)
    on_root(controls.comm, cuts, state, lambda fields: _copy_state(result, fields))
    return state


def saved_iterations(folder: Path, fingerprint: Fingerprint) -> int:
    """Of the folder's checkpoint, if this case could resume from it; otherwise 0."""
    try:
        return _checkpoint_iterations(folder, fingerprint)
    except InputError:
        return 0


def stored_result(folder: Path, fingerprint: Fingerprint) -> Result | None:
    """The folder's, if that is whole and of this case. Its fields are read as they are used."""
    try:
        return _result_in(folder, fingerprint)
    except InputError:
        return None


def _with_defaults(section: Keys, defaults: dict[str, Any]) -> Keys:
    given = section.model_dump(exclude_unset=True, exclude_none=True)
    return section.model_copy(update={key: value for key, value in defaults.items() if key not in given})


def _stored_case(folders: Sequence[Path]) -> dict[str, Any] | None:
    """A checkpoint is newer than any result beside it."""
    return next(filter(None, chain(map(_case_of_checkpoint, folders), map(case_in, folders))), None)


def _case_of_checkpoint(folder: Path) -> dict[str, Any] | None:
    with suppress(InputError):
        return read_header(folder / CHECKPOINT).case
    return None


def _checkpoint_iterations(folder: Path, fingerprint: Fingerprint) -> int:
    header = read_header(folder / CHECKPOINT)
    fingerprint.require_same(Fingerprint(header.case, header.tables), f"the checkpoint in {folder}")
    return header.iterations


def _result_in(folder: Path, fingerprint: Fingerprint) -> Result | None:
    from ..results.netcdf import read_netcdf

    if not holds_flow(folder):
        return None
    result = read_netcdf(folder / "flow.nc", streamed=True)
    stored = Fingerprint.of(result.summary["case"], result.setting)
    if not is_of_this_model(result.summary):  # it is only a start, and that version may have had another inflow
        stored = stored.without_inflow()
    fingerprint.require_same(stored, f"the result in {folder}")
    return result


def _blank_state(problem: Problem, cuts: Cuts, controls: Controls) -> State:
    part = cuts.part(controls.comm.rank)
    shape = len(part.along), len(part.across), problem.grid.shape[2]
    return {name: np.empty(shape, controls.dtype) for name in unknown_names(problem)}


def _copy_state(result: Result, fields: dict[str, Any]) -> None:
    for planes in slabs(fields["u"]):
        state = state_in_the_grid(result.fields, fields, planes, result.setting.grid.frame)
        for name, values in state.items():
            fields[name][planes] = values
