"""From a case to a problem for the solver. All that can be wrong with the input is found here, before any long work."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..common.errors import InputError
from ..common.tables import read_table
from ..mesh.decomposition import Cuts
from ..mesh.design import build_grid, column_means, lay_out, size_domain
from ..mesh.grid import Frame, Grid
from ..mesh.quality import Quality, measure_quality, spacing_warnings
from ..results.setting import Setting, read_points
from ..solver.closures import CLOSURES
from ..solver.flow import Problem
from ..solver.inflow import Inflow, LogLaw, Measured, PowerLaw
from ..terrain.crs import true_north
from .budget import Budget
from .ground import Ground, read_ground
from .schema import AreaKeys, Case, OutputKeys, WindKeys

DEFAULT_CELLS_ACROSS_AREA = 80
DEFAULT_HEIGHTS = 10.0, 80.0
PRECISIONS = {"single": np.float32, "double": np.float64}


@dataclass(frozen=True)
class Prepared:
    case: Case  # with every default filled in
    problem: Problem
    setting: Setting
    probes: pd.DataFrame
    heights: list[float]
    quality: Quality
    cuts: Cuts
    memory: int  # bytes, of the busiest rank
    warnings: list[str]


def prepare(case: Case, ranks: int = 1, on_this_machine: int = 1) -> Prepared:
    ground = read_ground(case)
    area, wind = ground.area, case.wind
    north = true_north(ground.crs, area.x, area.y)
    budget = Budget(PRECISIONS[case.solver.precision], ranks, on_this_machine)
    case, grid = _grid(case, ground, Frame(area.x, area.y, (wind.direction + north) % 360), budget)
    assert case.grid.spacing

    roughness = np.exp(column_means(ground.log_roughness, grid))
    upwind = wind.roughness or float(f"{np.exp(np.log(roughness[0]).mean()):.6g}")
    problem = Problem(grid, roughness, _inflow(wind, upwind), CLOSURES[case.turbulence])
    inflow_heights = np.geomspace(min(upwind, grid.levels[1]) / 10, 2 * grid.levels[-1], 1000)
    setting = Setting(
        grid=grid,
        roughness=roughness,
        area=area,
        spacing=case.grid.spacing,
        crs=ground.crs,
        geographic_crs=ground.geographic_crs,
        true_north=north,
        displacement=wind.displacement,
        c_mu=problem.closure.c_mu,
        inflow_roughness=upwind,
        inflow_heights=inflow_heights,
        inflow_speeds=problem.inflow.speed(inflow_heights),
    )

    probes, heights = _probes(case), _heights(case, setting)
    warnings = [
        *ground.warnings,
        *spacing_warnings(ground.terrain, area, case.grid.spacing),
        *setting.check_points(probes, f"probes: {case.probes}" if isinstance(case.probes, Path) else "probes"),
    ]
    quality = measure_quality(grid, area)
    if quality.thinnest_first_cell < (roughest := roughness[grid.columns_in(area)].max()):
        warnings.append(
            f"grid.first_cell ({case.grid.first_cell:g} m) is under the roughness length ({roughest:.3g} m). "
            "Speeds within a few roughness lengths of the ground have no physical meaning."
        )
    resolved = {
        "area": AreaKeys(centre=(area.x, area.y), size=(area.width, area.length)),
        "wind": wind.model_copy(update={"roughness": upwind}),
        "output": OutputKeys(heights=heights),
    }
    case, cuts = case.model_copy(update=resolved), budget.cuts(grid.shape)
    return Prepared(case, problem, setting, probes, heights, quality, cuts, budget.memory(grid.shape, cuts), warnings)


def _grid(case: Case, ground: Ground, frame: Frame, budget: Budget) -> tuple[Case, Grid]:
    keys, area = case.grid, ground.area
    spacing = keys.spacing or _round_length(area.span / DEFAULT_CELLS_ACROSS_AREA)
    first_cell = keys.first_cell or min(spacing / 25, 2.0)
    if spacing > area.span / 2:
        raise InputError(
            f"grid.spacing is {spacing:g} m, but the area is only {area.span:g} m wide. Use a smaller one."
        )
    least = (int(area.span / spacing), 1) if keys.section else (int(area.width / spacing), int(area.length / spacing))
    budget.require(spacing, (*least, 10), "at least")

    domain = size_domain(ground.terrain, area, frame, section=keys.section, surroundings=keys.surroundings)
    domain = replace(domain, height=keys.top or domain.height)
    if domain.height < 2 * domain.relief:
        raise InputError(
            f"grid.top is {domain.height:g} m, but the terrain's relief is {domain.relief:.4g} m. "
            "Give at least twice the relief, or leave the key out."
        )
    if first_cell > domain.height / 20:
        raise InputError(
            f"grid.first_cell is {first_cell:g} m, but the domain is only {domain.height:.4g} m high. "
            f"Give at most {domain.height / 20:.3g} m."
        )
    sizes = {"spacing": spacing, "first_cell": first_cell}
    layout = lay_out(domain, area, frame, section=keys.section, growth=keys.vertical_growth, **sizes)
    budget.require(spacing, layout.shape, "about")
    resolved = keys.model_copy(update=sizes | {"surroundings": domain.surroundings, "top": domain.height})
    return case.model_copy(update={"grid": resolved}), build_grid(layout, domain.terrain, case.wind.displacement)


def _round_length(length: float) -> float:
    """The nearest round figure."""
    steps = 10.0 ** np.floor(np.log10(length)) * np.array([1, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10])
    return float(f"{steps[abs(np.log(steps / length)).argmin()]:.2g}")


def _inflow(wind: WindKeys, roughness: float) -> Inflow:
    height = wind.height - wind.displacement
    if wind.table:
        table = _measured(wind.table, wind.displacement, roughness)
        scale = wind.speed / float(table.speed(np.array(height))) if wind.speed else 1.0
        return replace(table, speeds=scale * table.speeds, tkes=scale**2 * table.tkes)
    assert wind.speed
    if height < roughness:
        raise InputError(
            f"wind.height is {wind.height:g} m, which is within the roughness length ({roughness:g} m) of the ground. "
            "Give the speed at a greater height."
        )
    if wind.exponent is None:
        return LogLaw(wind.speed, height, roughness)
    return PowerLaw(wind.speed, height, roughness, wind.exponent)


def _measured(path: Path, displacement: float, roughness: float) -> Measured:
    table = read_table(path, "wind.table", ["height", "speed", "tke"]).sort_values("height")
    rules = {
        f"the height must be above {displacement:g} m": table["height"] > displacement,
        "the height is given twice": ~table["height"].duplicated(),
        "the speed must be above 0 and at most 150 m/s": table["speed"].between(0, 150, inclusive="right"),
        "tke must be above 0 and at most 1000 m2/s2": table["tke"].between(0, 1000, inclusive="right"),
    }
    for rule, holds in rules.items():
        if not holds.all():
            values = ", ".join(f"{value:g}" for value in table.loc[holds.idxmin()])
            raise InputError(f"wind.table: {path}, line {holds.idxmin()} ({values}): {rule}. Correct or remove it.")
    heights, speeds, tkes = table.to_numpy().T
    return Measured(heights - displacement, speeds, tkes, roughness)


def _probes(case: Case) -> pd.DataFrame:
    if isinstance(case.probes, Path):
        return read_points(case.probes, "probes")
    table = pd.DataFrame([probe.model_dump() for probe in case.probes], columns=["name", "x", "y", "height"])
    return table.astype({"x": float, "y": float, "height": float})


def _heights(case: Case, setting: Setting) -> list[float]:
    low, high = setting.height_range
    if case.output.heights is None:
        return [height for height in DEFAULT_HEIGHTS if low < height <= high] or [
            _round_length(low + (high - low) / 20)
        ]
    for height in case.output.heights:
        if not low < height <= high:
            raise InputError(
                f"output.heights has {height:g} m, but the domain holds heights above {low:g} and up to {high:.4g} m. "
                "Change it, or raise grid.top."
            )
    return sorted(set(case.output.heights))
