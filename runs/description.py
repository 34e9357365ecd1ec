"""A prepared case in a few lines, as `oroshi check` and a run print it."""

from collections.abc import Iterator
from math import prod

from ..arrays import Array
from ..solver.column import Column
from ..solver.sources.forest import Canopy
from .layer_summary import layer_summary
from .prepare import Prepared


def describe(prepared: Prepared) -> list[str]:
    case = prepared.case
    grid = prepared.problem.grid
    quality = prepared.quality
    crs = prepared.setting.crs
    area = prepared.setting.area
    rows, columns = prepared.cuts.counts
    inside = grid.columns_in(area)
    ground = prepared.setting.column_ground[inside]
    return [
        f"Area      {area.width:.6g} x {area.length:.6g} m about ({area.x:.0f}, {area.y:.0f})"
        + (f" in {crs.name}" if crs else ""),
        f"Terrain   {ground.min():.4g} to {ground.max():.4g} m, steepest slope {quality.steepest_slope:.0f} degrees",
        f"Ground    z0 {span(prepared.setting.roughness[inside])} m" + _trees(prepared.setting.canopy, inside),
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
        if not wind.parent:
            yield f"Air       neutral and without the Coriolis force, over a z0 of {wind.roughness:.3g} m upwind"
        return
    layer = layer_summary(column, wind, prepared.setting.inflow_tree_displacement)
    yield (
        f"Air       a layer {layer.depth} m deep, with mixing lengths up to {layer.mixing_length:.3g} m, under "
        f"{layer.geostrophic_speed:.1f} m/s from {layer.geostrophic_direction:.0f} degrees"
    )
    air = column.air
    mixed = f"above {air.inversion_height:.0f} m" if air.inversion_height else "throughout"
    stratified = f"; stratified {mixed}, with N = {air.buoyancy_frequency:g} 1/s" if air.buoyancy_frequency else ""
    yield f"          It has grown over a z0 of {column.roughness:.3g} m upwind{stratified}"
    if table := layer.table:
        turn = f" and {table.direction_error:.1f} degrees" if table.direction else ""
        yield f"          It misses wind.table by {table.speed_error:.2f} m/s{turn} rms"


def _turbines_and_time(prepared: Prepared) -> Iterator[str]:
    if count := len(prepared.layout):
        yield f"Turbines  {count}, with at least {prepared.case.grid.rotor_cells:g} cells across each"
        yield from (f"          {line}" for line in prepared.layout.taken)
    if not (steps := prepared.time_steps):
        return
    yield f"Time      {steps.total} steps of {steps.length:.3g} s; the last {steps.recorded} are recorded"
    if plan := prepared.eddies:
        if plan.most_recorded > steps.recorded:
            yield f"          the record goes on until its mean is settled, to {plan.most_recorded} steps at most"
        ranks = prod(prepared.cuts.counts)
        on_ranks = f", or at best {in_words(plan.core_seconds / ranks)} on {ranks} ranks" if ranks > 1 else ""
        yield (
            f"Cost      resolving the eddies splits those into about {plan.expected_steps:,}, which take about "
            f"{in_words(plan.core_seconds)} on one core{on_ranks}"
        )


def in_words(seconds: float) -> str:
    for unit, length in ("days", 86400), ("h", 3600), ("min", 60):
        if seconds >= 2 * length:
            return f"{seconds / length:.{1 if seconds < 10 * length else 0}f} {unit}"
    return f"{seconds:.0f} s"


def span(values: Array, layout: str = ".3g") -> str:
    """Write the least and the greatest, or just one if they read alike."""
    return " to ".join(dict.fromkeys(format(value, layout) for value in (values.min(), values.max())))


def _trees(canopy: Canopy | None, inside: Array) -> str:
    if not canopy or not (wooded := canopy.drag[inside] > 0).any():
        return ""
    return f"; trees of {span(canopy.height[inside][wooded])} m in {wooded.mean():.0%} of the area's columns"
