"""From a case to a problem for the solver. All that can be wrong with the input is found here, before any long work."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..common.errors import InputError
from ..common.tables import read_table, require_rows
from ..mesh.decomposition import Cuts
from ..mesh.design import build_grid, lay_out, round_length, size_domain
from ..mesh.grid import Frame, Grid
from ..mesh.quality import Quality, measure_quality, spacing_warnings
from ..results.points import read_points
from ..results.setting import Setting
from ..solver.closures import CLOSURES
from ..solver.flow import Problem
from ..solver.inflow import Inflow, LogLaw, Measured, PowerLaw
from ..terrain.crs import Coordinates, true_north
from .budget import Budget
from .cover import Maps
from .ground import Ground, read_ground
from .places import listed_places
from .schema import AreaKeys, Case, OutputKeys, WindKeys

DEFAULT_HEIGHTS = 10.0, 80.0
PROFILE_NAMES = {"height": ("z",), "speed": ("u", "wind speed", "wind_speed"), "tke": ("k",)}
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
    if case.wind.lack:
        raise InputError(f"{case.wind.lack}. Add it to solve one wind, or use `oroshi site` to solve every sector.")
    budget = Budget(PRECISIONS[case.solver.precision], ranks, on_this_machine)
    ground = read_ground(case, budget)
    return prepare_on(ground, Maps(case.terrain, ground), case, budget)


def prepare_on(ground: Ground, maps: Maps, case: Case, budget: Budget) -> Prepared:
    """The ground and its maps serve every direction of the wind."""
    area, wind, probes = ground.area, case.wind, _probes(case, ground.coordinates)
    assert wind.direction is not None
    north = true_north(ground.coordinates.solved, area.x, area.y)
    case, grid = _grid(case, ground, Frame(area.x, area.y, (wind.direction + north) % 360), budget)

    cover = maps.cover(grid)
    roughness, upwind = cover.roughness, wind.roughness or cover.upwind
    problem = Problem(grid, roughness, _inflow(wind, upwind), CLOSURES[case.turbulence], cover.canopy)
    inflow_heights = np.geomspace(min(upwind, grid.levels[1]) / 10, 2 * grid.levels[-1], 1000)
    setting = Setting(
        grid=grid,
        roughness=roughness,
        area=area,
        canopy=cover.canopy,
        spacing=ground.spacing,
        coordinates=ground.coordinates,
        true_north=north,
        displacement=wind.displacement,
        c_mu=problem.closure.c_mu,
        inflow_roughness=upwind,
        inflow_heights=inflow_heights,
        inflow_speeds=problem.inflow.speed(inflow_heights),
    )

    heights = map_heights(case, setting)
    warnings = [
        *ground.warnings,
        *cover.warnings,
        *spacing_warnings(ground.terrain, area, ground.spacing),
        *setting.check_points(probes, f"probes: {case.probes}" if isinstance(case.probes, Path) else "probes"),
    ]
    quality = measure_quality(grid, area)
    if quality.thinnest_first_cell < (roughest := roughness[grid.columns_in(area)].max()):
        warnings.append(
            f"grid.first_cell ({case.grid.first_cell:g} m) is under the roughness length ({roughest:.3g} m). "
            "Speeds within a few roughness lengths of the ground have no physical meaning."
        )
    x, y = ground.coordinates.to_own(area.x, area.y)
    resolved = {
        "area": AreaKeys(centre=case.area.centre or (float(x), float(y)), size=(area.width, area.length)),
        "wind": wind.model_copy(update={"roughness": upwind}),
        "output": OutputKeys(heights=heights),
    }
    case, cuts = case.model_copy(update=resolved), budget.cuts(grid.shape)
    return Prepared(case, problem, setting, probes, heights, quality, cuts, budget.memory(grid.shape, cuts), warnings)


def _grid(case: Case, ground: Ground, frame: Frame, budget: Budget) -> tuple[Case, Grid]:
    keys, area, spacing = case.grid, ground.area, ground.spacing
    first_cell = keys.first_cell or min(spacing / 25, 2.0)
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
    table = read_table(path, "wind.table", ["height", "speed", "tke"], other_names=PROFILE_NAMES).sort_values("height")
    rules = {
        f"the height must be above {displacement:g} m": table["height"] > displacement,
        "the height is given twice": ~table["height"].duplicated(),
        "the speed must be above 0 and at most 150 m/s": table["speed"].between(0, 150, inclusive="right"),
        "tke must be above 0 and at most 1000 m2/s2": table["tke"].between(0, 1000, inclusive="right"),
    }
    require_rows(table, rules, f"wind.table: {path}")
    heights, speeds, tkes = table.to_numpy().T
    return Measured(heights - displacement, speeds, tkes, roughness)


def _probes(case: Case, coordinates: Coordinates) -> pd.DataFrame:
    if isinstance(case.probes, Path):
        return read_points(case.probes, "probes", coordinates)
    return listed_places(case.probes, "probes", coordinates, ["height"])


def map_heights(case: Case, setting: Setting) -> list[float]:
    low, high = setting.height_range
    if case.output.heights is None:
        return [height for height in DEFAULT_HEIGHTS if low < height <= high] or [round_length(low + (high - low) / 20)]
    for height in case.output.heights:
        if not low < height <= high:
            raise InputError(
                f"output.heights has {height:g} m, but the domain holds heights above {low:g} and up to {high:.4g} m. "
                "Change it, or raise grid.top."
            )
    return sorted(set(case.output.heights))
