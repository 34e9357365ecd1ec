"""From terrain and an area to a grid: the size of the domain, and the spacing of its nodes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..terrain.area import Area
from ..terrain.surface import Surface, Terrain
from .grid import Frame, Grid, midpoints

# The default spacing. Slopes are in degrees, and lengths in metres.
CELLS_ACROSS_AREA = 80
SEPARATING_SLOPE = 15.0
SEPARATING_SPACING = 50.0  # the widest on which the flow separates
SPECK = 50_000.0  # square metres

OUTWARD_GROWTH = 1.2  # from cell to cell, outside the area
GROWTH_ALOFT = 1.3  # from level to level, far above the terrain
LANES = 16  # the count of cells across the wind is a multiple of this, so that rows fill vector registers
MOST_SAMPLES = 8  # each way, in the average of a raster over one cell


class Layering(NamedTuple):
    """What the air asks of the grid, in metres, whatever the terrain."""

    thin_depth: float = 0.0  # through which cells must grow no faster than they do at the ground
    thickest: float = np.inf
    least_top: float = 0.0
    least_surroundings: float = 0.0


@dataclass(frozen=True)
class Domain:
    """How far the grid reaches, in metres."""

    terrain: Terrain  # levelled out well inside the boundary
    relief: float
    surroundings: float  # beyond the area
    height: float  # above the inlet's ground
    layering: Layering = field(default_factory=Layering)
    outward_growth: float = OUTWARD_GROWTH


@dataclass(frozen=True)
class GridAxes:
    """A grid's three axes. They are small, so a grid can be sized before it is built."""

    frame: Frame
    along: Array
    across: Array
    levels: Array

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.along) - 1, len(self.across) - 1, len(self.levels) - 1


def default_spacing(terrain: Terrain, area: Area) -> float:
    """A share of the area, or what its slopes need if that is less."""
    spacing = round_length(area.span / CELLS_ACROSS_AREA)
    return SEPARATING_SPACING if misses_separation(terrain, area, spacing) else spacing


def misses_separation(terrain: Terrain, area: Area, spacing: float) -> bool:
    return spacing > SEPARATING_SPACING and steepest_slope(terrain, area) > SEPARATING_SLOPE


@lru_cache(maxsize=1)  # every direction of a site asks
def steepest_slope(terrain: Terrain, area: Area) -> float:
    """Return the steepest slope, in degrees, of the terrain itself, since a coarse grid flattens it.

    A speck, such as a bank or a building, does not count.
    """
    x, y = area.points(500)
    step = SEPARATING_SPACING / 2
    rise = np.hypot(terrain(x + step, y) - terrain(x - step, y), terrain(x, y + step) - terrain(x, y - step))
    specks = min(SPECK / (area.width * area.length), 0.01)
    return float(np.degrees(np.arctan(np.quantile(rise, 1 - specks) / (2 * step))))


def round_length(length: float) -> float:
    """Return the nearest round figure."""
    figures = 10.0 ** np.floor(np.log10(length)) * np.array([1, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10])
    nearest = figures[abs(np.log(figures / length)).argmin()]
    return float(f"{nearest:.2g}")


def relief_about(terrain: Terrain, area: Area) -> float:
    """Return the range of elevation in the area and close round it."""
    x, y = area.grown(area.span / 2).points(200)
    return float(np.ptp(terrain(x, y)))


def real_terrain_reach(area: Area, relief: float, surroundings: float | None) -> float:
    """Return how far beyond the area real terrain is kept, if it is known."""
    return 0.6 * surroundings if surroundings else max(3 * area.span, 20 * relief)


def size_domain(terrain: Terrain, area: Area, frame: Frame, *, section: bool, surroundings: float | None) -> Domain:
    """Put the boundaries far enough away that the area does not feel them.

    A lone hill's disturbance dies out within a few of its heights. What does not die out is blockage: the mean
    height by which the terrain narrows the domain, which for a ridge or a coast is its full height.
    """
    relief = relief_about(terrain, area)
    reach = real_terrain_reach(area, relief, surroundings)
    if not surroundings:
        reach = min(reach, _known_beyond(terrain, area))
    terrain = terrain.near(area, reach)
    margin = surroundings or max(1.5 * reach, 8 * relief, area.span / 2)

    half_along, half_across = half_sizes(area, frame)
    along = np.linspace(-half_along - margin, half_along + margin, 400)
    across = np.zeros(1) if section else np.linspace(-half_across - margin, half_across + margin, 400)
    x, y = frame.to_map(along[:, None], across[None, :])
    ground = terrain(x, y)
    relief = max(relief, float(np.ptp(ground)))
    blockage = float(np.ptp(ground, axis=0).mean())
    return Domain(
        terrain=terrain,
        relief=relief,
        surroundings=surroundings or max(margin, 30 * blockage),
        height=max(8 * relief, 50 * blockage, area.span / 2, min(600, 3 * area.span)),
    )


def lay_out(
    domain: Domain, area: Area, frame: Frame, *, section: bool, spacing: float, first_cell: float, growth: float
) -> GridAxes:
    """Place the nodes along each axis. A `section` is one cell wide, and `growth` is that from level to level."""
    half_along, half_across = half_sizes(area, frame)
    along = _horizontal_nodes(half_along, spacing, domain, multiple=2)
    if section:
        across = np.array([-spacing, spacing]) / 2
    else:
        across = _horizontal_nodes(half_across, spacing, domain, multiple=LANES)
    stirred_depth = max(1.5 * domain.relief, 6 * spacing, domain.layering.thin_depth)
    levels = _levels(first_cell, growth, stirred_depth, domain.height, max(domain.layering.thickest, first_cell))
    return GridAxes(frame, along, across, levels)


def slab_nodes(area: Area, frame: Frame, spacing: float) -> Array:
    """Even cells across the area, with no surroundings: the room that the eddies over a section need."""
    _, half_across = half_sizes(area, frame)
    cells = LANES * ceil(2 * half_across / spacing / LANES)
    return spacing * (np.arange(cells + 1) - cells / 2)


def build_grid(axes: GridAxes, terrain: Surface, lift: float = 0.0) -> Grid:
    """Stand the axes on the terrain. `lift` raises the ground by so many metres, to the wind's zero plane."""
    along = _Intervals.round_nodes(axes.along)
    is_section = len(axes.across) == 2
    if is_section:
        centre_line = _Intervals(centres=np.zeros(1), sizes=np.zeros(1))
        ground = _rectangle_means(terrain, axes.frame, along, centre_line).repeat(2, axis=1)
    else:
        ground = _rectangle_means(terrain, axes.frame, along, _Intervals.round_nodes(axes.across))
    # The wind enters and leaves over level ground.
    ground[0] = ground[1]
    ground[-1] = ground[-2]
    ground += lift
    inlet_ground = np.average(midpoints(ground[0]), weights=np.diff(axes.across))
    top = float(inlet_ground + axes.levels[-1])
    return Grid(axes.frame, axes.along, axes.across, axes.levels, ground, top)


def column_means(surface: Surface, grid: Grid) -> Array:
    """Return the surface's mean under each column, (ni, nj)."""
    along = _Intervals.between_nodes(grid.along)
    across = _Intervals.between_nodes(grid.across)
    return _rectangle_means(surface, grid.frame, along, across)


def _known_beyond(terrain: Terrain, area: Area) -> float:
    """Return how far the known terrain goes on beyond the area, on the side where it goes farthest."""
    beyond = np.subtract(terrain.extent.bounds, area.bounds) * [-1, -1, 1, 1]
    return max(float(beyond.max()), 0.0)


def half_sizes(area: Area, frame: Frame) -> tuple[float, float]:
    """Return half the length and half the width of the wind-aligned rectangle that holds the area."""
    east, north = np.abs(frame.downwind)
    return (east * area.width + north * area.length) / 2, (north * area.width + east * area.length) / 2


def _horizontal_nodes(half_size: float, spacing: float, domain: Domain, multiple: int) -> Array:
    """Lay even cells over +-half_size, then growing ones over the margin. `multiple` divides their count."""
    margin = domain.surroundings
    most_growth = domain.outward_growth
    even_cells = int(np.ceil(half_size / spacing - 1e-9))
    cells_to_fill_margin = np.log1p(margin / spacing * (1 - 1 / most_growth)) / np.log(most_growth)
    growing_cells = max(int(np.ceil(cells_to_fill_margin)), 3)
    growing_cells += -(even_cells + growing_cells) % (multiple // 2)
    powers = np.arange(1, growing_cells + 1)
    growth = 1.0
    if growing_cells * spacing < margin:
        growth = _root(lambda growth: spacing * (growth**powers).sum() - margin, 1, 2 * most_growth)
    side = spacing * np.append(np.arange(1, even_cells + 1), even_cells + np.cumsum(growth**powers))
    return np.concatenate([-side[::-1], [0], side])


def _levels(first_cell: float, growth: float, stirred_depth: float, top: float, thickest: float) -> Array:
    """Cells grow by `growth` through the depth that the terrain stirs, and faster from there to the top."""
    extra_growth_aloft = max(min(GROWTH_ALOFT, growth**2.5) - growth, 0)

    def stack(count: int, exponent: float) -> Array:
        """Return the levels of so many cells, with each one's growth raised to the exponent."""
        levels = [0.0]
        thickness = first_cell
        for _ in range(count):
            levels.append(levels[-1] + thickness)
            aloft = min(max(levels[-1] / stirred_depth - 1, 0), 1)
            thickness = min(thickness * (growth + aloft * extra_growth_aloft) ** exponent, thickest)
        return np.array(levels)

    more_than_enough = int(np.log(top / first_cell) / np.log(growth) + top / thickest) + 2
    count = max(int(np.searchsorted(stack(more_than_enough, 1), top)), 4)
    exponent = _root(lambda exponent: stack(count, exponent)[-1] - top, 0, 10)
    levels = stack(count, exponent)
    levels[-1] = top
    return levels


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """Find the zero of a rising function by bisection. scipy.optimize would add to every rank's memory."""
    for _ in range(50):
        middle = (low + high) / 2
        if rising(middle) < 0:
            low = middle
        else:
            high = middle
    return middle


class _Intervals(NamedTuple):
    """Stretches of one axis, over each of which a surface is averaged."""

    centres: Array
    sizes: Array

    @staticmethod
    def round_nodes(nodes: Array) -> "_Intervals":
        return _Intervals(nodes, np.gradient(nodes))

    @staticmethod
    def between_nodes(nodes: Array) -> "_Intervals":
        return _Intervals(midpoints(nodes), np.diff(nodes))

    def samples(self, resolution: float) -> list[Array]:
        """Return evenly spread positions in each interval, about one for each pixel."""
        samples = []
        for centre, size in zip(self.centres, self.sizes, strict=True):
            count = int(np.clip(size / resolution, 1, MOST_SAMPLES))
            samples.append(centre + size * ((np.arange(count) + 0.5) / count - 0.5))
        return samples


def _rectangle_means(surface: Surface, frame: Frame, along: _Intervals, across: _Intervals) -> Array:
    """Return the surface's mean over each rectangle, [along, across], so that a fine raster is not aliased."""
    samples_across = across.samples(surface.resolution)
    counts = np.array([len(samples) for samples in samples_across])
    starts = np.cumsum(counts) - counts
    all_across = np.concatenate(samples_across)
    rows = []
    for samples_along in along.samples(surface.resolution):
        x, y = frame.to_map(samples_along[:, None], all_across)
        rows.append(np.add.reduceat(surface(x, y).mean(axis=0), starts) / counts)
    return np.array(rows)
