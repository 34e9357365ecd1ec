"""`wind.parent`: the finished run that a nest takes its boundaries and its first guess from."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Array
from ...cases.schema import EDDY_MODELS, AtmosphereKeys, Case, WindKeys
from ...errors import InputError
from ...mesh.design import Domain, GridAxes, half_sizes
from ...mesh.grid import Frame, Grid
from ...results.folder import BASELINE, holds_flow
from ...results.result import Result
from ...results.sampling import Sampler
from ...solver.boundaries.inlet import Inflow, Measured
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


def open_parent(folder: Path) -> Result:
    """Its fields are read as they are used. Of a run with turbines, it is the flow without them."""
    from ...results.netcdf import read_netcdf

    source = f"wind.parent: {folder}"
    if not holds_flow(folder):
        raise InputError(f"{source} holds no result. Name the folder that `oroshi run` wrote for the coarser case.")
    parent = read_netcdf(folder / "flow.nc", streamed=True)
    if (closure := parent.summary["case"]["turbulence"]) in EDDY_MODELS:
        raise InputError(
            f"{source} has turbulence: {closure}. Give a parent with a steady closure; the nest itself may resolve "
            "the eddies."
        )
    if "turbines" in parent.summary:
        return open_parent(folder / BASELINE)
    if not parent.converged:
        raise InputError(f"{source} did not converge, and a nest would take on its error. Finish it with --resume.")
    if parent.setting.grid.is_section or "spread" in parent.summary or parent.setting.inflow_tkes is None:
        raise InputError(
            f"{source} is a section, a mean over wind.spread, or from the first release. Run it again, as one wind "
            "in three dimensions."
        )
    return parent


def with_keys_of_parent(case: Case) -> Case:
    """A nest has its parent's wind and air, and by default its closure."""
    if not case.wind.parent:
        return case
    stored = open_parent(case.wind.parent).summary["case"]
    own = {"parent": case.wind.parent, "table": None, "at": None, "inflow": None}
    wind = WindKeys.model_construct(**stored["wind"] | (stored["wind"].get("inflow") or {}) | own)
    atmosphere = AtmosphereKeys.of_stored(stored)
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
        atmosphere = atmosphere.model_copy(update={"buoyancy_frequency": 0.0})
    closure = case.turbulence if "turbulence" in case.model_fields_set else stored["turbulence"]
    return case.model_copy(update={"wind": wind, "atmosphere": atmosphere, "turbulence": closure})


@dataclass(frozen=True)
class Nest:
    """A parent, as seen from the grid that lies in it. The two are turned alike."""

    parent: Result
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
        """With the parent's ground at its sides, so that the parent's wind fits them."""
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

    def inflow(self, case: Case, grid: Grid, dtype: Any) -> Inflow:
        """The parent's undisturbed wind, which speed-ups are against."""
        setting = self.parent.setting
        if not case.has_column:
            assert setting.inflow_tkes is not None
            tkes = self._tke_ratio * setting.inflow_tkes
            return Measured(setting.inflow_heights, setting.inflow_speeds, tkes, setting.inflow_roughness)
        assert case.atmosphere
        layer = self.parent.summary["atmosphere"]
        air = replace(air_of(case.atmosphere), inverse_obukhov_length=1 / (layer["obukhov_length"] or np.inf))
        angle = np.radians(case.wind.direction - layer["geostrophic_direction"])
        aloft = Target(np.array([TOP]), np.array([layer["geostrophic_speed"]]), np.array([angle]))
        trees = trees_at_inlet(setting.canopy)
        column = column_for(case, setting.grid.levels, setting.inflow_roughness, trees, dtype, air, aloft)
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
