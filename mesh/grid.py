"""The grid: vertical columns over a stretched rectangular plan, turned to the wind."""

from dataclasses import dataclass, replace
from enum import Flag, auto

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..terrain.area import Area


class Side(Flag):
    """Any of the domain's six sides. Right and left are as seen looking downwind."""

    NONE = 0
    UPWIND = auto()
    DOWNWIND = auto()
    RIGHT = auto()
    LEFT = auto()
    GROUND = auto()
    TOP = auto()
    UPRIGHT = UPWIND | DOWNWIND | RIGHT | LEFT


@dataclass(frozen=True)
class Frame:
    """Wind-aligned axes on the map: `along` runs downwind and `across` to its left."""

    x: float
    y: float
    wind_from: float  # degrees clockwise from grid north

    @property
    def downwind(self) -> tuple[float, float]:
        angle = np.radians(self.wind_from)
        return round(-float(np.sin(angle)), 15), round(-float(np.cos(angle)), 15)

    def turn_to_map(self, along: ArrayLike, across: ArrayLike) -> tuple[Array, Array]:
        """The east and north components of a vector."""
        east, north = self.downwind
        along = np.asarray(along)
        across = np.asarray(across)
        return east * along - north * across, north * along + east * across

    def to_map(self, along: ArrayLike, across: ArrayLike) -> tuple[Array, Array]:
        east, north = self.turn_to_map(along, across)
        return self.x + east, self.y + north

    def turn_from_map(self, u: Array, v: Array) -> tuple[Array, Array]:
        """The components of a vector along and across the wind."""
        east, north = self.downwind
        return east * u + north * v, east * v - north * u

    def from_map(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
        return self.turn_from_map(np.asarray(x, float) - self.x, np.asarray(y, float) - self.y)


@dataclass(frozen=True)
class Grid:
    """Nodes at z = ground + stretch * level, where stretch = (top - ground) / levels[-1].

    The top is flat, and every metric is a product of a plan factor and a level factor. So nothing here is
    three-dimensional, however large the grid.
    """

    frame: Frame
    along: Array  # (ni + 1,)
    across: Array  # (nj + 1,)
    levels: Array  # (nk + 1,), from 0
    ground: Array  # (ni + 1, nj + 1), elevation
    top: float  # elevation

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.along) - 1, len(self.across) - 1, len(self.levels) - 1

    @property
    def cells(self) -> int:
        ni, nj, nk = self.shape
        return ni * nj * nk

    @property
    def is_section(self) -> bool:
        return self.shape[1] == 1

    @property
    def inlet_ground(self) -> float:
        """Its mean elevation."""
        return self.top - float(self.levels[-1])

    def cropped(self, along: slice, across: slice) -> "Grid":
        """To those cells."""
        i, j = (slice(cells.start, cells.stop + 1) for cells in (along, across))
        return replace(self, along=self.along[i], across=self.across[j], ground=self.ground[i, j])

    def stretch(self, ground: Array) -> Array:
        """dz/dlevel in columns that stand on `ground`."""
        return (self.top - ground) / self.levels[-1]

    def column_ground(self) -> Array:
        return midpoints(midpoints(self.ground, 0), 1)

    def slopes(self) -> tuple[Array, Array]:
        """The ground's gradient under each column, along and across."""
        return (
            np.diff(midpoints(self.ground, 1), axis=0) / np.diff(self.along)[:, None],
            np.diff(midpoints(self.ground, 0), axis=1) / np.diff(self.across)[None, :],
        )

    def node_positions(self) -> tuple[Array, Array]:
        return self.frame.to_map(self.along[:, None], self.across[None, :])

    def column_positions(self) -> tuple[Array, Array]:
        return self.frame.to_map(midpoints(self.along)[:, None], midpoints(self.across)[None, :])

    def columns_in(self, area: Area) -> Array:
        """Which columns stand in the area or on its edge."""
        return area.grown(np.diff(self.along).min() / 2).contains(*self.column_positions())

    def columns_about(self, area: Area) -> Array:
        """Which columns a value in the area may be interpolated from, or one that lies a cell beyond it."""
        spacing = max(np.diff(self.along).min(), np.diff(self.across).min())  # edges have shorter cells along the wind
        return area.grown(3 * spacing).contains(*self.column_positions())

    def elevations(self, ground: Array, levels: Array) -> Array:
        """z at `levels` (a new last axis) in columns that stand on `ground`."""
        return ground[..., None] + self.stretch(ground)[..., None] * levels

    def levels_below(self, height: float) -> int:
        """How many levels it takes to reach `height` above the ground in every column."""
        return int(np.sum(self.levels[:-1] * self.stretch(self.ground).min() < height))

    def cell_heights(self) -> Array:
        """Height of each cell's centre above the ground."""
        return self.stretch(self.column_ground())[..., None] * midpoints(self.levels)


def midpoints(nodes: Array, axis: int = 0) -> Array:
    nodes = np.moveaxis(nodes, axis, 0)
    return np.moveaxis(0.5 * (nodes[:-1] + nodes[1:]), 0, axis)
