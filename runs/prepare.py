"""From a resolved case to the problem of one wind. All that can be wrong is found by now, before any long work."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..cases.schema import Case, InflowKeys
from ..errors import InputError
from ..mesh.decomposition import Cuts
from ..mesh.design import half_sizes, round_length
from ..mesh.grid import Frame, Grid
from ..mesh.quality import Quality, measure_quality, spacing_warnings
from ..parallel.communicator import Communicator
from ..results.fingerprint import Fingerprint
from ..results.points import read_points
from ..results.regridding import SharedGrid
from ..results.setting import Setting
from ..solver.boundaries.sides import NESTED, Boundaries
from ..solver.closures import closure_named
from ..solver.column import Column
from ..solver.problem import Problem
from ..solver.solution import Controls
from ..solver.transient.march import TimeSteps
from ..terrain.crs import Coordinates, true_north
from ..turbines.layout import Layout
from .inputs.atmosphere import column_of, stratification_keys, with_buoyancy
from .inputs.eddies import EddyPlan, eddy_warnings, plan_eddies
from .inputs.grid import make_grid
from .inputs.ground import Ground
from .inputs.parent import Nest
from .inputs.places import listed_places, matched_mast
from .inputs.roughness import RoughnessAndTrees, forest_sources, trees_at_inlet
from .inputs.time_steps import choose_time_steps, time_step_keys
from .inputs.turbines import check_turbine_places
from .inputs.wind import above_the_canopy, inflow_of, intensity_warnings, treetop_warnings
from .inputs.wind_table import unused_direction_warnings
from .resolve import Resolved, resolve

DEFAULT_HEIGHTS = 10.0, 80.0


@dataclass(frozen=True)
class Prepared:
    """A case that is ready to run. Only the steps of a run take it whole; they hand its parts on."""

    case: Case  # with every default filled in
    problem: Problem  # it has no disks yet: they are set once the flow without them is known
    fingerprint: Fingerprint
    setting: Setting
    probes: pd.DataFrame
    mast: tuple[float, float, float] | None  # x, y and the height of wind.at, in metres
    layout: Layout
    time_steps: TimeSteps | None
    eddies: EddyPlan | None  # if they are resolved
    depth: float  # the height above the ground up to which the flow must converge
    samples_surroundings: bool  # if so it must converge there too, and not over the area alone
    quality: Quality
    cuts: Cuts
    memory: int  # bytes, of the busiest rank
    warnings: list[str]

    @property
    def is_scalable(self) -> bool:
        """Whether the flow is proportional to the inflow. A thrust curve, a time step or the air sets its own speed."""
        return not (len(self.layout) or self.time_steps or self.case.atmosphere)

    @property
    def shared_grid(self) -> SharedGrid:
        return SharedGrid(self.problem.grid, self.cuts)


class Preparer:
    """Prepares the root's case for one inflow after another, and for every rank. The terrain is read once."""

    def __init__(self, case: Case, comm: Communicator) -> None:
        self._case = case
        self._comm = comm

    def __call__(self, inflow: InflowKeys | None = None, *, coarse: bool = False) -> Prepared:
        def prepare_for_all() -> Prepared:
            prepared = prepare_wind(self._resolved.with_keys({"wind.inflow": inflow} if inflow else {}), coarse=coarse)
            _ = prepared.setting.inflow_table  # so that one rank solves the column, and all have the same
            return prepared

        return self._comm.from_root(prepare_for_all)

    @cached_property
    def _resolved(self) -> Resolved:
        return resolve(self._case, self._comm.size, self._comm.on_this_machine)


def prepare(case: Case, ranks: int = 1) -> Prepared:
    return prepare_wind(resolve(case, ranks))


def prepare_wind(resolved: Resolved, *, coarse: bool = False) -> Prepared:
    """Turn the grid to the wind, and make the problem on it. A `coarse` grid is for a trial."""
    if coarse:
        with suppress(InputError):  # it may have too few cells for the ranks
            return prepare_wind(resolved.coarse())
    ground = resolved.ground
    layout = resolved.layout
    area = ground.area
    case = resolved.case.with_keys(stratification_keys(resolved.case, ground.relief))
    wind = case.wind.undisturbed
    assert wind.direction is not None
    probes = _probes(case, ground.coordinates)

    north = true_north(ground.coordinates.solved, area.x, area.y)
    nest = Nest.about(wind.parent, ground, closure_named(case.closure).c_mu) if wind.parent else None
    frame = nest.frame if nest else Frame(area.x, area.y, (wind.direction + north) % 360)
    grid, sizes, grid_warnings = make_grid(case, resolved.maps, ground, frame, layout, nest, resolved.resources)
    quality = measure_quality(grid, area)
    land = resolved.maps.under(grid, sets_inflow=not nest)
    woods = _inflow_tree_displacement(case, land, nest)
    problem = with_buoyancy(_problem(case, grid, land, woods, nest), case, area_end=half_sizes(area, frame)[0])

    setting = _setting(problem, ground, land, north, wind.displacement, woods)
    heights = map_heights(case.output.heights, setting)
    sampled = np.append(heights, probes["height"])
    mast, mast_warnings = matched_mast(wind, setting)
    warnings = [
        *ground.warnings,
        *land.warnings,
        *spacing_warnings(ground.terrain, area, ground.spacing),
        *grid_warnings,
        *setting.check_points(probes, f"probes: {case.probes}" if isinstance(case.probes, Path) else "probes"),
        *mast_warnings,
        *check_turbine_places(layout, setting),
        *intensity_warnings(wind, land.inlet_roughness),
        *treetop_warnings(wind, 0 if nest else land.inlet_tree_height),
        *unused_direction_warnings(case),
        *_first_cell_warnings(sizes["grid.first_cell"], quality, setting),
        *eddy_warnings(case, ground.spacing, sampled, len(probes)),
    ]
    eddies = None
    time_steps: TimeSteps | None
    if case.resolves_eddies:
        eddies, time_steps = plan_eddies(case, layout, setting)
    else:
        time_steps = choose_time_steps(case.unsteady, layout, setting, wind.height)

    found: dict[str, Any] = sizes | {"wind.roughness": problem.inflow.roughness, "output.heights": heights}
    if case.atmosphere and case.atmosphere.inversion_height is None and isinstance(problem.inflow, Column):
        found["atmosphere.inversion_height"] = problem.inflow.air.inversion_height
    as_solved = case.with_keys(found | (time_step_keys(case.unsteady, time_steps) if time_steps else {}))
    cuts = resolved.resources.cuts(grid.shape)
    has_wakes = len(layout) > 0  # which leave the area
    samples_surroundings = bool(has_wakes or mast_warnings or setting.is_outside(probes).any())
    return Prepared(
        case=as_solved,
        problem=problem,
        fingerprint=Fingerprint.of(as_solved, problem),
        setting=setting,
        probes=probes,
        mast=mast,
        layout=layout,
        time_steps=time_steps,
        eddies=eddies,
        depth=float(max(Controls.depth, *sampled, *layout.points(1)["height"])),
        samples_surroundings=samples_surroundings,
        quality=quality,
        cuts=cuts,
        memory=resolved.resources.memory(grid.shape, cuts),
        warnings=warnings,
    )


def _setting(
    problem: Problem, ground: Ground, land: RoughnessAndTrees, north: float, displacement: float, woods: float
) -> Setting:
    return Setting(
        grid=problem.grid,
        roughness=land.roughness,
        area=ground.area,
        canopy=land.canopy,
        spacing=ground.spacing,
        coordinates=ground.coordinates,
        true_north=north,
        displacement=displacement,
        tree_displacement=land.tree_displacement,
        inflow_tree_displacement=woods,
        c_mu=problem.closure.c_mu,
        inflow=problem.inflow,
    )


def _problem(case: Case, grid: Grid, land: RoughnessAndTrees, woods: float, nest: Nest | None) -> Problem:
    wind = case.wind.undisturbed
    closure = closure_named(case.closure)
    if nest:
        inflow = nest.inflow(case, grid)
    elif case.has_column:
        roughness = wind.roughness or land.inlet_floor_roughness
        if trees := trees_at_inlet(land.canopy):
            wind = above_the_canopy(wind, trees.height.item())
        inflow = column_of(case, wind, woods, grid.levels, roughness, trees)
    else:
        inflow = inflow_of(wind, woods, wind.roughness or land.inlet_roughness, closure.c_mu)
    boundaries = NESTED if nest else Boundaries.for_inflow(veers=inflow.veers, is_section=grid.is_section)
    sources = forest_sources(case.terrain.forest, land.canopy)
    return Problem(grid, land.roughness, inflow, closure, boundaries, sources, parent=nest)


def _inflow_tree_displacement(case: Case, land: RoughnessAndTrees, nest: Nest | None) -> float:
    """Return how far the woods raise the inflow's zero plane. A profile that reaches down into a canopy needs none."""
    if nest:
        return nest.parent.setting.inflow_tree_displacement
    has_its_own = (case.wind.table and land.canopy) or (case.has_column and trees_at_inlet(land.canopy))
    return 0.0 if has_its_own else land.inlet_tree_displacement


def map_heights(wanted: list[float] | None, setting: Setting) -> list[float]:
    low, high = setting.height_range
    if wanted is None:
        defaults = [height for height in DEFAULT_HEIGHTS if low < height <= high]
        return defaults or [round_length(low + (high - low) / 20)]
    for height in wanted:
        if not low < height <= high:
            raise InputError(
                f"output.heights has {height:g} m, but the domain holds heights above {low:g} and up to {high:.4g} m. "
                "Change it, or raise grid.top."
            )
    return sorted(set(wanted))


def _probes(case: Case, coordinates: Coordinates) -> pd.DataFrame:
    if isinstance(case.probes, Path):
        return read_points(case.probes, "probes", coordinates)
    return listed_places(case.probes, "probes", coordinates, ["height"])


def _first_cell_warnings(first_cell: float, quality: Quality, setting: Setting) -> list[str]:
    roughest = setting.roughness[setting.grid.columns_in(setting.area)].max()
    if quality.thinnest_first_cell >= roughest:
        return []
    return [
        f"grid.first_cell ({first_cell:g} m) is under the roughness length ({roughest:.3g} m). "
        "Speeds within a few roughness lengths of the ground have no physical meaning."
    ]
