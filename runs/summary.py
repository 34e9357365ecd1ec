"""From the solver's solution to a result with its summary."""

from dataclasses import asdict

import numpy as np

from ..mesh.grid import midpoints
from ..results.fields import FIELDS, Description
from ..results.folder import summary_heading
from ..results.setting import Setting
from ..results.summary import GridFacts, LargestSwing, Summary
from ..results.volumes import Volume, slabs
from ..results.wind_field import WindField
from ..solver.column import Column
from ..solver.simple import Residuals
from ..solver.solution import MOST_DRIFT, MOST_SAMPLING_ERROR, DriftVerdict, SamplingVerdict, Solution
from .execution import Execution
from .layer_summary import layer_summary
from .prepare import Prepared


def make_result(prepared: Prepared, execution: Execution, solution: Solution, fields: dict[str, Volume]) -> WindField:
    """Place a solution on the map. The `fields` are its whole ones, in the map's frame."""
    setting = prepared.setting
    case = prepared.case
    swing = None
    if solution.swing:
        swing = _largest_swing(setting, fields["swing"], solution.swing.scale, case.solver.tolerance)
    layer = None
    if isinstance(column := prepared.problem.inflow, Column):
        layer = layer_summary(column, case.wind.undisturbed, setting.inflow_tree_displacement)
    summary = Summary(
        **summary_heading("run", []),
        model=prepared.fingerprint.model,
        problem=prepared.fingerprint.parts,
        converged=solution.converged,
        converged_up_to=prepared.depth,
        converged_beyond_area=prepared.samples_surroundings,
        iterations=len(solution.history),
        earlier_iterations=solution.earlier_iterations,
        cells=setting.grid.cells,
        solve_seconds=round(solution.seconds, 3),
        ranks=execution.comm.size,
        threads=execution.threads,
        warnings=prepared.warnings + _convergence_warnings(solution, swing),
        solver_notes=solution.notes,
        swing=swing,
        residuals={name: _finite(value) for name, value in solution.history[-1]._asdict().items()},
        mass_imbalance=solution.mass_imbalance,
        grid=GridFacts(**asdict(prepared.quality), shape=setting.grid.shape),
        crs=setting.crs.to_string() if setting.crs else None,
        case=case,
        atmosphere=layer,
        march=solution.march,
        credits=case.terrain.credits,
    )
    history = dict(zip(Residuals._fields, np.array(solution.history).T, strict=True))
    scalars = {scalar.name: Description(scalar.description, scalar.units) for scalar in prepared.problem.scalars}
    return WindField(setting, fields, history, summary, FIELDS | scalars, prepared.probes)


def _convergence_warnings(solution: Solution, swing: LargestSwing | None) -> list[str]:
    if swing:
        return [
            "Not converged: the solver found no steady state, so the fields are a mean. The flow swings "
            f"most at x = {swing.x:.0f}, y = {swing.y:.0f}, {swing.height:.3g} m above the ground, by "
            f"{swing.rms:.2g} m/s rms ({swing.relative_rms:.2%} of the inflow), and by over the tolerance in "
            f"{swing.share_of_cells:.2%} of the cells."
        ]
    if solution.march:
        return _march_warnings(solution.march)
    if not solution.converged:
        return [
            f"Not converged: the flow was still changing after {len(solution.history)} iterations. "
            "Raise solver.max_iterations and run again with --resume."
        ]
    return []


def _march_warnings(march: DriftVerdict | SamplingVerdict) -> list[str]:
    warnings = []
    if march.start_swung:
        warnings.append("The steady solve found no steady state, so the march in time began from its mean.")
    if march.start_was_cut_short:
        warnings.append("Not converged: the steady flow from which the march began. Raise solver.max_iterations.")
    return warnings + (_sampling_warnings(march) if isinstance(march, SamplingVerdict) else _settling_warnings(march))


def _sampling_warnings(march: SamplingVerdict) -> list[str]:
    excess = march.sampling_error / MOST_SAMPLING_ERROR
    if excess <= 1:
        return []
    return [
        f"Not converged: the record is too short for its mean, whose sampling error is {march.sampling_error:.1%} of "
        f"the inflow; {MOST_SAMPLING_ERROR:.0%} is allowed. Make unsteady.duration {1.5 * excess**2:.1f} times as "
        "long, and go on with --resume."
    ]


def _settling_warnings(march: DriftVerdict) -> list[str]:
    warnings = []
    if march.unsettled_steps:
        warnings.append(
            f"Not converged: {march.unsettled_steps} of the recorded time steps did not settle. "
            "Give a smaller unsteady.time_step."
        )
    if not march.drift <= MOST_DRIFT:
        warnings.append(
            f"Not converged: the mean over time has not settled. It drifts by {march.drift:.1%} of the inflow, and "
            f"{MOST_DRIFT:.0%} is allowed. Give a longer unsteady.spin_up, and a longer unsteady.duration "
            "of whole periods."
        )
    return warnings


def _largest_swing(setting: Setting, rms: Volume, inflow_speed: float, tolerance: float) -> LargestSwing:
    grid = setting.grid
    largest_in_planes = np.concatenate([rms[planes].max(axis=(1, 2)) for planes in slabs(rms)])
    i = int(largest_in_planes.argmax())
    plane = rms[i : i + 1][0]
    j, k = np.unravel_index(plane.argmax(), plane.shape)
    swinging_cells = sum(np.count_nonzero(rms[planes] > tolerance * inflow_speed) for planes in slabs(rms))
    x, y = grid.column_positions()
    height = grid.stretch(grid.column_ground()[i, j]) * midpoints(grid.levels)[k]
    return LargestSwing(
        x=x[i, j],
        y=y[i, j],
        height=height + setting.displacement,
        rms=plane[j, k],
        relative_rms=plane[j, k] / inflow_speed,
        share_of_cells=swinging_cells / grid.cells,
    )


def _finite(value: float) -> float | None:
    """JSON has no NaN."""
    return value if np.isfinite(value) else None
