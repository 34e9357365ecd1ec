"""Maps by matplotlib, for what is not a page: the `plot` of a result and of a site, and the PNG of a grid study."""

import base64
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..arrays import Array
from ..errors import InputError, suggestion
from ..files.pictures import as_png
from ..results.maps import WindMap, map_pixels, wind_map
from ..results.sampling import COLUMNS
from ..results.views import checked_heights
from ..results.wind_field import WindField
from ..terrain.area import Area

if TYPE_CHECKING:
    from xarray import Dataset

CONTOURS = 10
MOST_NAMES = 50  # of each kind, on a map


def plot_map(result: WindField, quantity: str, height: float | None, axes: Axes | None, **style: Any) -> Axes:
    if quantity not in COLUMNS:
        raise InputError(f"quantity is '{quantity}'. {suggestion(str(quantity), COLUMNS)}")
    height, *_ = checked_heights(result, result.meta.case.heights[-1] if height is None else height)
    wind = wind_map(result.setting, result.fields, height)
    label, units = COLUMNS[quantity]
    _, x, y = map_pixels(result.setting)
    title = f"{label} at {height:g} m" + " (NOT CONVERGED)" * (not result.converged)
    return _plot(wind.values[quantity], wind.area, (x, y, result.setting.ground_at(x, y)), title, units, axes, style)


def plot_resource(
    resource: "Dataset", marks: dict[str, pd.DataFrame], quantity: str, height: float, axes: Axes | None, **style: Any
) -> Axes:
    """`marks` has the table of the places that each marker stands for."""
    quantities = [str(name) for name, values in resource.items() if values.dims == ("height", "y", "x")]
    if quantity not in quantities:
        raise InputError(f"quantity is '{quantity}'. {suggestion(str(quantity), quantities)}")
    if height not in (heights := resource["height"].to_numpy().tolist()):
        listed = ", ".join(f"{each:g}" for each in heights)
        raise InputError(
            f"height is {height!r}, but the site has maps at {listed} m. Take one, or add it to output.heights."
        )
    values = resource[quantity].sel(height=height)
    x, y = np.meshgrid(resource["x"], resource["y"])
    spacing = x[0, 1] - x[0, 0]
    area = Area(x.mean(), y.mean(), np.ptp(x) + spacing, np.ptp(y) + spacing)
    title = f"{values.long_name} at {height:g} m" + " (NOT CONVERGED)" * (not resource.converged)
    ground = x, y, resource["ground"].to_numpy()
    axes = _plot(values.to_numpy(), area, ground, title, values.attrs.get("units", ""), axes, style)
    for marker, places in marks.items():
        axes.plot(places["easting"], places["northing"], marker, color="white", markeredgecolor="black")
        for place in places[:MOST_NAMES].itertuples():
            axes.annotate(
                place.name,
                (place.easting, place.northing),
                (5, 4),
                textcoords="offset points",
                parse_math=False,
                size=8,
            )
    return axes


def _plot(
    values: Array,
    area: Area,
    terrain: tuple[Array, Array, Array],
    title: str,
    units: str,
    axes: Axes | None,
    style: dict[str, Any],
) -> Axes:
    """`values` are north-up. The `terrain` is x, y and the ground's elevation."""
    if axes is None:
        from matplotlib import pyplot

        _, axes = pyplot.subplots(layout="constrained")
    west, south, east, north = area.bounds
    image = axes.imshow(values, **{"extent": (west, east, south, north), **style})
    axes.figure.colorbar(image, ax=axes, shrink=0.8, label=units)
    x, y, ground = terrain
    if np.ptp(ground) > 1e-6 and min(ground.shape) > 1:
        axes.contour(x, y, ground, CONTOURS, colors="k", linewidths=0.4, alpha=0.5, linestyles="-")
    axes.set(title=title, xlabel="x (m)", ylabel="y (m)")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=5)
    return axes


def draw_grid_error(result: WindField, wind: WindMap, error: Array, monotone: Array, *, converged: bool) -> Figure:
    """A map of a grid study's error. `error` and `monotone` have the pixels of `wind`."""
    west, south, east, north = wind.area.bounds
    figure = Figure((8, 1.4 + 6 * np.clip(wind.area.length / wind.area.width, 0.3, 1.3)), layout="constrained")
    axes = figure.subplots()
    extent = west, east, south, north
    image = axes.imshow(error, "YlOrRd", vmin=0, vmax=0.2, extent=extent)
    figure.colorbar(image, shrink=0.8, extend="max", label="Grid convergence index of speed-up")
    rows, columns = np.nonzero(~monotone & ~np.isnan(error))
    spacing = result.setting.spacing
    axes.plot(west + (columns + 0.5) * spacing, north - (rows + 0.5) * spacing, "k.", ms=1.5)
    grid = result.setting.grid
    ground = grid.column_ground()[grid.columns_in(result.setting.area)]
    if np.ptp(ground) > 1e-6:
        levels = np.linspace(ground.min(), ground.max(), 12)[1:-1]
        axes.contour(*grid.node_positions(), grid.ground, levels, colors="k", linewidths=0.4, alpha=0.5, linestyles="-")
    verdict = "" if converged else "\nNOT ALL THREE RUNS CONVERGED"
    axes.set_title(f"Grid error at {wind.height:g} m; dots mark where convergence is not monotone{verdict}")
    axes.set(xlim=(west, east), ylim=(south, north), xlabel="x (m)", ylabel="y (m)")
    axes.ticklabel_format(useOffset=False, style="plain")
    return figure


def embedded_map(result: WindField) -> str:
    """Return a map of the speed-up as a data URL, for the `src` of an image."""
    figure = Figure((6, 4.5), layout="constrained")
    plot_map(result, "speed_up", None, figure.subplots())
    return "data:image/png;base64," + base64.b64encode(as_png(figure)).decode()
