"""From a case to a result."""

from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..common.errors import InputError
from ..common.machine import usable_cores
from ..common.version import VERSION
from ..results.fields import fields_on_the_map, state_in_the_grid
from ..results.folder import FORMAT_VERSION, check_folder, open_result, write_result
from ..results.result import Result
from ..solver.averaging import Swing
from ..solver.flow import Flow, State
from ..solver.simple import Residuals
from ..solver.steady import Controls, Solution, load_kernels, solve
from .preparing import PRECISIONS, Prepared, prepare
from .schema import Case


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

    `resume` starts from the result that is already in that folder, if there is one.
    """
    if not isinstance(case, Case):
        raise InputError(f"run takes a case, not {type(case).__name__}. Use oroshi.run(oroshi.load_case(...)).")
    if threads is not None and threads < 1:
        raise InputError(f"threads is {threads}. Give 1 or more, or leave it out to use every core.")
    progress = progress or Progress()
    folder = None if output is None else Path(output)
    prepared = prepare(case)
    if folder:
        check_folder(folder, prepared.heights, case.inputs)
    start, iterations = _earlier_state(folder, prepared) if resume and folder else (None, 0)
    progress.prepared(prepared)

    controls = replace(solver_controls(prepared, threads or usable_cores()), earlier_iterations=iterations)
    progress.stage("Loading the solver (the first run compiles it, in under a minute)")
    load_kernels(prepared.problem.closure, controls.dtype, controls.threads)
    progress.stage("Solving" + (", from the earlier result" if start else ", with nothing to resume" if resume else ""))
    result = _result(prepared, controls, solve(prepared.problem, controls, progress.iteration, start))
    if folder:
        progress.stage("Writing the results")
        write_result(result, folder, prepared.probes, prepared.heights)
    return result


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


def _earlier_state(folder: Path, prepared: Prepared) -> tuple[State | None, int]:
    """And the iterations that it took."""
    if not (folder / "summary.json").exists():
        return None, 0
    earlier, case = open_result(folder), prepared.case.model_dump(mode="json")
    for section in "terrain", "area", "grid", "wind", "turbulence":
        was, now = earlier.summary["case"][section], case[section]
        pairs = {f"{section}.{key}": (was.get(key), now[key]) for key in now} if isinstance(now, dict) else {}
        for key, (old, new) in (pairs or {section: (was, now)}).items():
            if old != new:
                raise InputError(
                    f"Cannot resume: {key} is {new}, but the result in {folder} has {old}. "
                    "Run without --resume, or write to another folder."
                )
    if earlier.setting.grid.shape != prepared.problem.grid.shape:
        raise InputError(f"Cannot resume: the result in {folder} is on another grid. Run without --resume.")
    iterations = earlier.summary["iterations"] + earlier.summary.get("earlier_iterations", 0)
    return state_in_the_grid(earlier.fields, prepared.problem.grid.frame), iterations


def _result(prepared: Prepared, controls: Controls, solution: Solution) -> Result:
    grid, warnings = prepared.problem.grid, list(prepared.warnings)
    swing = _swing(prepared, solution.swing) if solution.swing else None
    if swing:
        warnings.append(
            "Not converged: the solver found no steady state, so the fields are a mean. The flow swings "
            f"most at x = {swing['x']:.0f}, y = {swing['y']:.0f}, {swing['height']:.3g} m above the ground, by "
            f"{swing['rms']:.2g} m/s rms ({swing['relative_rms']:.2%} of the inflow), and by over the tolerance in "
            f"{swing['share_of_cells']:.2%} of the cells."
        )
    elif not solution.converged:
        warnings.append(
            f"Not converged: the flow was still changing after {len(solution.history)} iterations. "
            "Raise solver.max_iterations and run again with --resume."
        )
    summary = {
        "format_version": FORMAT_VERSION,
        "version": VERSION,
        "converged": solution.converged,
        "iterations": len(solution.history),
        "earlier_iterations": controls.earlier_iterations,
        "cells": grid.cells,
        "solve_seconds": round(solution.seconds, 3),
        "threads": controls.threads,
        "warnings": warnings,
        "solver_notes": solution.notes,
        "swing": swing,
        "residuals": {name: _finite(value) for name, value in solution.history[-1]._asdict().items()},
        "mass_imbalance": solution.mass_imbalance,
        "grid": {"shape": list(grid.shape), **asdict(prepared.quality)},
        "crs": prepared.setting.crs.to_string() if prepared.setting.crs else None,
        "case": prepared.case.model_dump(mode="json"),
    }
    fields = fields_on_the_map(solution.state, solution.stresses, grid.frame)
    if solution.swing:
        fields["swing"] = solution.swing.rms
    history = dict(zip(Residuals._fields, np.array(solution.history).T, strict=True))
    return Result(prepared.setting, fields, history, summary)


def _swing(prepared: Prepared, swing: Swing) -> dict[str, Any]:
    grid = prepared.problem.grid
    i, j, k = np.unravel_index(swing.rms.argmax(), grid.shape)
    x, y = grid.column_positions()
    return {
        "x": float(x[i, j]),
        "y": float(y[i, j]),
        "height": float(grid.cell_heights()[i, j, k]) + prepared.setting.displacement,
        "rms": float(swing.rms[i, j, k]),
        "relative_rms": float(swing.rms[i, j, k] / swing.scale),
        "share_of_cells": float(np.mean(swing.rms > prepared.case.solver.tolerance * swing.scale)),
    }


def _finite(value: float) -> float | None:
    """JSON has no NaN."""
    return value if np.isfinite(value) else None
