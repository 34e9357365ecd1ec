"""What a run prints: a live line on a terminal, plain lines in a log."""

from collections.abc import Iterator
from math import prod
from pathlib import Path
from time import perf_counter
from typing import Any, Self

import click
from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner

from ..arrays import Array
from ..results.result import Result
from ..runs.execution import Progress
from ..runs.layer_summary import layer_summary
from ..runs.prepare import Prepared
from ..solver.column import Column
from ..solver.flow import Flow
from ..solver.simple import Residuals
from ..solver.sources.forest import Canopy
from ..solver.transient.march import TimeSteps

LOG_EVERY = 10  # iterations
LOG_SECONDS = 10.0  # between the lines of a march


def describe(prepared: Prepared) -> list[str]:
    case = prepared.case
    grid = prepared.problem.grid
    quality = prepared.quality
    crs = prepared.setting.crs
    area = prepared.setting.area
    rows, columns = prepared.cuts.counts
    inside = grid.columns_in(area)
    ground = grid.column_ground()[inside] - case.wind.displacement
    return [
        f"Area      {area.width:.6g} x {area.length:.6g} m about ({area.x:.0f}, {area.y:.0f})"
        + (f" in {crs.name}" if crs else ""),
        f"Terrain   {ground.min():.4g} to {ground.max():.4g} m, steepest slope {quality.steepest_slope:.0f} degrees",
        f"Ground    z0 {_range(prepared.setting.roughness[inside])} m" + _trees(prepared.setting.canopy, inside),
        f"Domain    {case.grid.surroundings:.5g} m of surroundings, {case.grid.top:.5g} m high",
        f"Grid      {' x '.join(map(str, grid.shape))} = {grid.cells:,} cells; spacing {case.grid.spacing:g} m, "
        + (f"{case.grid.edge_spacing:g} m at edges, " if case.grid.edge_spacing != case.grid.spacing else "")
        + f"first cell {case.grid.first_cell:g} m",
        *_air(prepared),
        *_turbines_and_time(prepared),
        f"Quality   non-orthogonality up to {quality.largest_non_orthogonality:.0f} degrees, "
        f"aspect ratio in the area up to {quality.largest_aspect_ratio:.0f}",
        f"Memory    about {prepared.memory / 1e9:.2f} GB"
        + (f" a rank, on {rows * columns} ranks ({rows} along by {columns} across)" if rows * columns > 1 else ""),
        *(f"Warning: {warning}" for warning in prepared.warnings),
    ]


def _air(prepared: Prepared) -> Iterator[str]:
    wind = prepared.case.wind.undisturbed
    if wind.parent:
        yield f"Nested    in {wind.parent}, whose wind is from {wind.direction:g} degrees"
    if not isinstance(column := prepared.problem.inflow, Column):
        return
    layer = layer_summary(column, wind)
    yield (
        f"Air       a layer {layer['depth']} m deep, with mixing lengths up to {layer['mixing_length']:.3g} m, under "
        f"{layer['geostrophic_speed']:.1f} m/s from {layer['geostrophic_direction']:.0f} degrees"
    )
    if table := layer.get("table"):
        turn = f" and {table['direction_error']:.1f} degrees" if table["direction"] else ""
        yield f"          It misses wind.table by {table['speed_error']:.2f} m/s{turn} rms"


def _turbines_and_time(prepared: Prepared) -> Iterator[str]:
    if count := len(prepared.layout):
        yield f"Turbines  {count}, with at least {prepared.case.grid.rotor_cells:g} cells across each"
    if not (steps := prepared.time_steps):
        return
    yield f"Time      {steps.total} steps of {steps.length:.3g} s; the last {steps.recorded} are recorded"
    if plan := prepared.eddies:
        ranks = prod(prepared.cuts.counts)
        on_ranks = f", or at best {_span(plan.core_seconds / ranks)} on {ranks} ranks" if ranks > 1 else ""
        yield (
            f"Cost      resolving the eddies splits those into about {plan.expected_steps:,}, which take about "
            f"{_span(plan.core_seconds)} on one core{on_ranks}"
        )


def _span(seconds: float) -> str:
    for unit, length in ("days", 86400), ("h", 3600), ("min", 60):
        if seconds >= 2 * length:
            return f"{seconds / length:.{1 if seconds < 10 * length else 0}f} {unit}"
    return f"{seconds:.0f} s"


def _range(values: Array) -> str:
    return " to ".join(dict.fromkeys(f"{value:.3g}" for value in (values.min(), values.max())))


def _trees(canopy: Canopy | None, inside: Array) -> str:
    if not canopy or not (wooded := canopy.drag[inside] > 0).any():
        return ""
    return f"; trees of {_range(canopy.height[inside][wooded])} m in {wooded.mean():.0%} of the area's columns"


class Display(Progress):
    def __init__(self) -> None:
        self._console = Console()
        self._spinner = Spinner("line" if self._console.options.ascii_only or self._console.legacy_windows else "dots")
        self._live = Live(self._spinner, console=self._console, transient=True, refresh_per_second=4)
        self._began = perf_counter()
        self.warnings: list[str] = []  # that have been shown

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def prepared(self, prepared: Prepared) -> None:
        click.echo("\n".join(describe(prepared)))
        self.warnings = prepared.warnings
        if self._console.is_terminal:
            self._live.start()

    def stage(self, name: str) -> None:
        self._began = perf_counter()
        self._step_ends = [self._began]
        self._logged = -LOG_SECONDS
        self._say(name, log=True)

    def iteration(self, number: int, residuals: Residuals, flow: Flow) -> None:
        values = "  ".join(f"{name} {value:.1e}" for name, value in residuals._asdict().items())
        self._say(f"{number:5d} {perf_counter() - self._began:5.0f} s  {values}", log=number % LOG_EVERY == 0)

    def time_step(self, number: int, steps: TimeSteps) -> None:
        """The time left goes by the later half of the steps so far, since the first ones are quicker."""
        now = perf_counter()
        self._step_ends.append(now)
        middle = (len(self._step_ends) - 1) // 2
        pace = (now - self._step_ends[middle]) / (len(self._step_ends) - 1 - middle)
        phase = "recording" if number > steps.spin_up else "spinning up"
        line = f"{number:5d} of {steps.total} {now - self._began:5.0f} s  {phase} at {number * steps.length:.5g} s"
        is_due = number % LOG_EVERY == 0 and now - self._logged >= LOG_SECONDS
        self._logged = now if is_due else self._logged
        self._say(f"{line}, with {_span(pace * (steps.total - number))} left", log=is_due)

    def _say(self, line: str, *, log: bool) -> None:
        if self._live.is_started:
            self._spinner.update(text=line)
        elif log:
            click.echo(line)


def show_verdict(result: Result, folder: Path, shown_warnings: list[str]) -> None:
    summary = result.summary
    for note in summary["solver_notes"]:
        click.echo(note)
    for line in _mast_and_spread(summary):
        click.echo(line)
    for warning in result.warnings:
        if warning.startswith("Not converged"):
            click.secho(warning, fg="red", err=True)
        elif warning not in shown_warnings:
            click.echo(f"Warning: {warning}")
    if result.converged and "sampling_error" in summary.get("march", {}):
        error = f"{summary['march']['sampling_error']:.1%} of the inflow"
        click.secho(f"Converged in {summary['solve_seconds']:.1f} s. The mean's sampling error is {error}.", fg="green")
    elif result.converged:
        click.secho(f"Converged in {summary['iterations']} iterations, {summary['solve_seconds']:.1f} s.", fg="green")
    click.echo(f"Results are in {folder}; open {folder / 'report.html'}")


def _mast_and_spread(summary: dict[str, Any]) -> Iterator[str]:
    if "at_mast" in summary:
        inflow = summary["case"]["wind"]["inflow"]
        yield f"For the mast, the inflow is {inflow['speed']:.2f} m/s from {inflow['direction']:.1f} degrees."
    for row in summary.get("spread", {}).get("changes", []):
        yield f"At {row['height']:g} m, the spread changes the cup speed by up to {row['largest']:.0%} of the inflow's."
