"""The points at which a site is mapped."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..terrain.area import Area
from .climate.sector_winds import Points
from .site import Site

MOST_VALUES = 10_000_000  # of a quantity over points and sectors, for the hubs to be added to the axes


@dataclass(frozen=True)
class MapGrid:
    """The grid of a resource map. Its nodes are evenly spaced in whole metres, as a WRG needs.

    Its axes also pass through the hubs, so that whoever interpolates in site.nc finds each turbine's own climate.
    """

    x: Array
    y: Array
    heights: Array
    spacing: int  # of the nodes
    columns: Array  # the nodes' indices in x
    rows: Array  # the nodes' indices in y

    @staticmethod
    def over(site: Site) -> "MapGrid":
        area = site.ground.area
        spacing = max(round(site.ground.spacing), 1)
        node_x = _even_axis(area.x, area.width, spacing)
        node_y = _even_axis(area.y, area.length, spacing)
        hub_x, hub_y, hub_heights = site.hubs
        x = np.union1d(node_x, hub_x)
        y = np.union1d(node_y, hub_y)
        heights = np.union1d(site.heights, hub_heights)
        if len(x) * len(y) * len(heights) * len(site.sectors) > MOST_VALUES:
            x = node_x
            y = node_y
            heights = np.array(site.heights)
        if len(heights) == 1:  # PyWake cannot interpolate on one level
            lower = (3 * heights + site.setting.displacement) / 4
            heights = np.append(lower, heights)
        return MapGrid(x, y, heights, spacing, columns=np.searchsorted(x, node_x), rows=np.searchsorted(y, node_y))

    @property
    def points(self) -> Points:
        """Every point of the axes: [x, y, height]."""
        return self.x[:, None, None], self.y[:, None], self.heights

    @property
    def nodes(self) -> tuple[Array, Array]:
        """The nodes' x and y. Each is [row from the south, column]."""
        x, y = np.meshgrid(self.x[self.columns], self.y[self.rows])
        return x, y

    @property
    def raster_area(self) -> Area:
        """The area of a raster that has a pixel centred on each node."""
        x, y = self.nodes
        rows, columns = x.shape
        return Area(float(x.mean()), float(y.mean()), self.spacing * columns, self.spacing * rows)

    def nodes_at(self, height: float) -> tuple[Array, Array, int]:
        """Returns the index that picks the nodes at that height from the points."""
        return self.columns[None, :], self.rows[:, None], int(np.searchsorted(self.heights, height))


def _even_axis(centre: float, size: float, spacing: int) -> Array:
    steps = max(int(size / spacing + 1e-9), 1)
    start = round(centre - steps * spacing / 2)
    return start + spacing * np.arange(steps + 1.0)
