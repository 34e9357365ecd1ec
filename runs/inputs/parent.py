"""`wind.parent`: the finished run that a nest takes its boundaries and its first guess from."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Array
from ...cases.schema import Case
from ...errors import InputError
from ...mesh.design import Domain, GridAxes, half_sizes
from ...mesh.grid import Frame, Grid
from ...results.folder import BASELINE
from ...results.sampling import Sampler
from ...results.stored import holds_flow, open_field
from ...results.wind_field import WindField
from ...solver.boundaries.inlet import Inflow
from ...solver.column import TOP, Target
from ...solver.equations.temperature import Temperature
from ...terrain.area import Area
from ...terrain.crs import limits
from .atmosphere import air_of, column_for
from .ground import Ground
from .roughness import trees_at_inlet

MARGIN_CELLS = 8  # of the parent's, round the area, at least
MARGIN_RELIEFS = 8  # and so many of its reliefs; nearer sides would hem in a wake that the parent has not resolved
BLEND_START = 0.7  # of the margin; from there outward, the ground goes over into the parent's
OUTWARD_GROWTH = 1.1  # slow, since the wind brings its errors in from the margin
TAIL_GROWTH = 1.25


def open_parent(folder: Path) -> WindField:
    """Open a parent, whose fields are read as they are used. Of a run with turbines, it is the flow without them."""
    source = f"wind.parent: {folder}"
    if not holds_flow(folder):
        raise InputError(f"{source} holds no result. Name the folder that `oroshi run` wrote for the coarser case.")
    parent = open_field(folder, streamed=True)
    if parent.meta.case.resolves_eddies:
        raise InputError(
            f"{source} has turbulence: {parent.meta.case.turbulence}. Give a parent with a steady closure; the nest "
            "itself may resolve the eddies."
        )
    if parent.meta.turbines:
        return open_parent(folder / BASELINE)
    if not parent.converged:
        raise InputError(f"{source} did not converge, and a nest would take on its error. Finish it with --resume.")
    if parent.setting.grid.is_section or parent.meta.spread:
        raise InputError(
            f"{source} is a section, or a mean over wind.spread. Run it again, as one wind in three dimensions."
        )
    return parent


def parent_keys(case: Case) -> dict[str, Any]:
    """Give a nest its parent's wind and air, and by default its closure."""
    if not case.wind.parent:
        return {}
    parent = open_parent(case.wind.parent).meta.case
    wind = parent.wind.undisturbed.with_keys({"parent": case.wind.parent, "table": None, "at": None, "inflow": None})
    atmosphere = parent.atmosphere
    for key in sorted(case.wind.model_fields_set):
        if getattr(case.wind, key) != getattr(wind, key):
            raise InputError(
                f"wind.{key} cannot go with wind.parent, which sets the wind. Give it in the parent's case."
            )
    given = case.atmosphere.model_dump(exclude_unset=True) if case.atmosphere else {}
    has_same_air = case.leaves_air_open or bool(case.atmosphere) == bool(atmosphere)
    if not (has_same_air and all(value == getattr(atmosphere, key) for key, value in given.items())):
        raise InputError("atmosphere cannot go with wind.parent, which sets the air. Give it in the parent's case.")
    if case.resolves_eddies and atmosphere:  # they carry no temperature
        atmosphere = atmosphere.with_keys({"buoyancy_frequency": 0.0})
    closure = case.turbulence if "turbulence" in case.model_fields_set else parent.turbulence
    return {"wind": wind, "atmosphere": atmosphere, "turbulence": closure}


@dataclass(frozen=True)
class Nest:
    """A parent, as seen from the grid that lies in it. The two are turned alike."""

    parent: WindField
    frame: Frame
    c_mu: float  # of the nest's closure

    @staticmethod
    def about(folder: Path, ground: Ground, c_mu: float) -> "Nest":
        parent = open_parent(folder)
        setting = parent.setting
        if setting.crs != ground.coordinates.solved:
            raise InputError(
                f"wind.parent: {folder} is in another CRS than this terrain. Give both cases the same DEM."
            )
        if not setting.area.grown(setting.spacing).contains(*ground.area.points(2)).all():
            where = limits(*setting.coordinates.to_own(*setting.area.points(2)))
            raise InputError(
                f"The area is not within that of wind.parent, which has {where}. Change area.centre or area.size."
            )
        return Nest(parent, Frame(ground.area.x, ground.area.y, setting.grid.frame.wind_from), c_mu)

    def domain(self, ground: Ground, surroundings: float | None) -> Domain:
        """The parent stands for all beyond it. It has the parent's top, since a lower one would press on the flow."""
        area = ground.area
        setting = self.parent.setting
        margin = surroundings or self._margin(area)
        terrain = ground.terrain.near(area, area.span + 2 * margin)
        elevations = terrain(*area.grown(area.span / 2 + 1.5 * margin).points(200))
        height = setting.grid.top - setting.displacement - elevations.max()
        return Domain(terrain, float(np.ptp(elevations)), margin, float(height), outward_growth=OUTWARD_GROWTH)

    def lengthened(self, axes: GridAxes) -> GridAxes:
        """Downwind, to the parent's own outlet. An outlet in a wake would let that grow as it liked."""
        grid = self.parent.setting.grid
        offset, _ = grid.frame.from_map(self.frame.x, self.frame.y)
        nodes = list(axes.along)
        while (node := nodes[-1] + TAIL_GROWTH * (nodes[-1] - nodes[-2])) < grid.along[-1] - offset:
            nodes.append(node)
        return replace(axes, along=np.array(nodes))

    def blended(self, grid: Grid, ground: Ground) -> Grid:
        """Return the grid with the parent's ground at its sides, so that the parent's wind fits them."""
        from scipy.interpolate import interpn

        setting = self.parent.setting
        x, y = grid.node_positions()
        if not setting.covers(x, y).all() or grid.top > setting.grid.top + grid.levels[1]:
            raise InputError("The nest reaches beyond the domain of wind.parent. Lessen grid.surroundings or grid.top.")
        outward = [
            (abs(nodes) - half) / (-nodes[1] - half)
            for nodes, half in zip((grid.along, grid.across), half_sizes(ground.area, grid.frame), strict=True)
        ]
        depth = np.clip((np.maximum.outer(*outward) - BLEND_START) / (1 - BLEND_START), 0, 1)
        share = np.sin(np.pi / 2 * depth) ** 2
        nodes = setting.grid.along, setting.grid.across
        parents_ground = interpn(nodes, setting.grid.ground, np.dstack(setting.grid.frame.from_map(x, y)))
        return replace(grid, ground=(1 - share) * grid.ground + share * parents_ground)

    def inflow(self, case: Case, grid: Grid) -> Inflow:
        """The parent's undisturbed wind, which speed-ups are against."""
        setting = self.parent.setting
        if not case.has_column:
            return replace(setting.inflow_table, tkes=self._tke_ratio * setting.inflow_table.tkes)
        assert case.atmosphere
        layer = self.parent.meta.atmosphere
        assert layer
        assert case.wind.direction is not None
        air = replace(air_of(case.atmosphere), inverse_obukhov_length=1 / (layer.obukhov_length or np.inf))
        angle = np.radians(case.wind.direction - layer.geostrophic_direction)
        aloft = Target(np.array([TOP]), np.array([layer.geostrophic_speed]), np.array([angle]))
        trees = trees_at_inlet(setting.canopy)
        column = column_for(case, setting.grid.levels, setting.inflow.roughness, trees, air, aloft)
        if not air.inversion_height:
            return column
        inversion_height = air.inversion_height + setting.grid.inlet_ground - grid.inlet_ground
        return replace(column, air=replace(air, inversion_height=inversion_height))

    def state(self, along: Array, across: Array, heights: Array) -> dict[str, Array]:
        setting = self.parent.setting
        fields = self.parent.fields
        x, y = self.frame.to_map(along, across)
        sample = Sampler(setting, x, y, heights, on_the_grid=True)
        east, north, w = sample.velocity(fields)
        u, v = self.frame.turn_from_map(east, north)
        tke = sample(fields["tke"])
        state = {"u": u, "v": v, "w": w, "p": sample(fields["p"]) + 2 / 3 * tke}
        state |= {"k": self._tke_ratio * tke, "epsilon": sample(fields["epsilon"])}
        return state | {name: sample(fields[name]) for name in fields.keys() & {Temperature.name}}

    def _margin(self, area: Area) -> float:
        setting = self.parent.setting
        grid = setting.grid
        wanted = max(MARGIN_CELLS * setting.spacing, MARGIN_RELIEFS * np.ptp(grid.ground), area.span / 2)
        offsets = np.abs(grid.frame.from_map(area.x, area.y))
        room = np.array([grid.along[-1], grid.across[-1]]) - offsets - half_sizes(area, self.frame)
        return float(min(wanted, room.min() - 2 * setting.spacing))

    @property
    def _tke_ratio(self) -> float:
        """Each closure has its own k for the same stress."""
        return float(np.sqrt(self.parent.setting.c_mu / self.c_mu))
