"""Where a flow field lies on the map, and which points are in it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from pyproj import CRS

from ..arrays import Array
from ..errors import InputError
from ..mesh.grid import Grid, midpoints
from ..solver.boundaries.inlet import Inflow, Measured
from ..solver.sources.forest import Canopy
from ..terrain.area import Area
from ..terrain.crs import Coordinates, limits
from ..terrain.roughness import DISPLACEMENT_OVER_HEIGHT

INFLOW_ROWS = 1000
MOST_NAMES = 5  # in a warning
AMONG_TREES = 1 - DISPLACEMENT_OVER_HEIGHT  # the share of their height that lies above the zero plane


@dataclass(frozen=True)
class Setting:
    """All that is needed to sample a flow, apart from its fields. Lengths are in metres."""

    grid: Grid
    roughness: Array  # (ni, nj), z0 under each column
    canopy: Canopy | None
    area: Area
    spacing: float  # of the grid in the area
    coordinates: Coordinates
    true_north: float  # degrees clockwise from grid north
    displacement: float  # the grid's ground lies this far above the real one
    c_mu: float  # the closure's, in a log layer
    inflow: Inflow  # its heights are above the grid's ground
    tree_displacement: Array | None = None  # (ni, nj): as `displacement`, in woods that are only a roughness
    inflow_tree_displacement: float = 0.0

    @property
    def crs(self) -> CRS | None:
        return self.coordinates.solved

    @cached_property
    def inflow_table(self) -> Measured:
        """The inflow as it is stored, so that a result gives the same figures once it is read back."""
        levels = self.grid.levels
        inflow = self.inflow
        heights = np.geomspace(min(inflow.roughness, levels[1]) / 10, 2 * levels[-1], INFLOW_ROWS)
        return Measured(heights, inflow.speed(heights), inflow.tke(heights, self.c_mu), inflow.roughness)

    @cached_property
    def stretch(self) -> Array:
        """Return the stretch of the levels, in each column."""
        return self.grid.stretch(self.grid.column_ground())

    @property
    def height_range(self) -> tuple[float, float]:
        """The least and greatest heights above the real ground that every column holds."""
        return self.displacement, self.displacement + float(self.grid.top - self.grid.ground.max())

    @property
    def column_ground(self) -> Array:
        """The real ground's elevation under each column."""
        trees = 0.0 if self.tree_displacement is None else self.tree_displacement
        return self.grid.column_ground() - self.displacement - trees

    def in_the_inflow(self, height: Array) -> Array:
        """Convert heights above the real ground to those above the inflow's zero plane."""
        return over_zero_plane(height - self.displacement, self.inflow_tree_displacement)

    def inflow_speed(self, height: Array) -> Array:
        """The undisturbed speed at heights above the real ground."""
        return self.inflow_table.speed(self.in_the_inflow(height))

    def inflow_tke(self, height: Array) -> Array:
        return self.inflow_table.tke(self.in_the_inflow(height), self.c_mu)

    def ground_at(self, x: Array, y: Array) -> Array:
        """The real ground's elevation, as the columns have it."""
        from scipy.ndimage import map_coordinates

        grid = self.grid
        along, across = grid.frame.from_map(x, y)
        indices = np.array([cell_index(grid.along, along), cell_index(grid.across, across)])
        elevations = map_coordinates(self.column_ground, indices.reshape(2, -1), order=1, mode="nearest")
        return elevations.reshape(indices.shape[1:])

    def to_metres(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Convert positions from the DEM's own coordinates, which may be degrees or feet."""
        return self.coordinates.to_metres(x, y, near=(self.area.x, self.area.y))

    def covers(self, x: Array, y: Array) -> Array:
        """Whether each position, in metres, is in the domain. A section counts as two cells wide."""
        grid = self.grid
        along, across = grid.frame.from_map(x, y)
        return (
            (along >= grid.along[0]) & (along <= grid.along[-1]) & (abs(across) <= max(grid.across[-1], self.spacing))
        )

    def is_outside(self, points: pd.DataFrame) -> Array:
        """Whether each lies more than a cell beyond the area."""
        return ~self.area.grown(self.spacing).contains(*self.to_metres(points["x"].to_numpy(), points["y"].to_numpy()))

    def check_points(self, points: pd.DataFrame, source: str, what: str = "probes") -> list[str]:
        """Refuse points outside the domain, and return a warning for those outside the area."""
        if points.empty:
            return []
        x, y = self.to_metres(points["x"].to_numpy(), points["y"].to_numpy())
        where = f"the area has {limits(*self.coordinates.to_own(*self.area.points(2)))}"
        if self.grid.is_section:
            where += ", and a section holds only the line through its centre along the wind"
        _require(points, self.covers(x, y), source, f"is outside the domain; {where}. Move the point or the area.")

        low, high = self.height_range
        in_the_air = points["height"].between(low, high, inclusive="right").to_numpy()
        fault = f"is not between {low:g} and {high:.4g} m, as the domain is. Give its height above the ground."
        _require(points, in_the_air, source, fault)

        outside = self.is_outside(points)
        if not outside.any() or "name" not in points:
            return []
        names = ", ".join(points["name"][outside].iloc[:MOST_NAMES])
        if outside.sum() > MOST_NAMES:
            names += " and more"
        return [
            f"These {what} are outside the area, where the grid is coarse and the terrain may be levelled: {names}."
        ]


def over_zero_plane(height: Array, tree_displacement: Array | float) -> Array:
    """Above the treetops that is the height less the displacement. Among the trees, it falls evenly to the ground."""
    return np.maximum(height - tree_displacement, AMONG_TREES * height)


def over_the_ground(height: Array, tree_displacement: float) -> Array:
    """Invert `over_zero_plane`."""
    return np.minimum(height + tree_displacement, height / AMONG_TREES)


def cell_index(nodes: Array, position: Array) -> Array:
    """The fractional index of each position along one axis. It is whole at the cells' centres."""
    return np.interp(position, midpoints(nodes), np.arange(len(nodes) - 1))


def _require(points: pd.DataFrame, valid: Array, source: str, fault: str) -> None:
    """Refuse the first point that is not valid."""
    if valid.all():
        return
    point = points.iloc[int(valid.argmin())]
    name = f"'{point['name']}'" if "name" in point else "the point"
    raise InputError(f"{source}: {name} at ({point['x']:.9g}, {point['y']:.9g}, {point['height']:g} m) {fault}")
