"""A result in the forms that other Python libraries take: xarray, matplotlib, pyvista and a notebook's HTML."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from pyproj import CRS

from ..arrays import Array
from ..errors import InputError, suggestion
from .maps import map_pixels, wind_map
from .result import Result
from .sampling import COLUMNS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pyvista import StructuredGrid
    from xarray import Dataset

CONTOURS = 10
MOST_ROWS = 12


def on_the_map(
    variables: Mapping[str, Any], axes: Mapping[str, Array], crs: CRS | None, **attributes: Any
) -> "Dataset":
    """With its CRS where the CF conventions, GDAL and rioxarray look for it."""
    import xarray as xr

    dataset = xr.Dataset(variables, axes, attributes)
    dataset["height"].attrs = {"long_name": "height above the ground", "units": "m"}
    for name in "xy":
        dataset[name].attrs = {"standard_name": f"projection_{name}_coordinate", "axis": name.upper(), "units": "m"}
    if crs:
        dataset.coords["spatial_ref"] = (), 0, crs.to_cf()
        for variable in dataset.data_vars.values():
            variable.attrs["grid_mapping"] = "spatial_ref"
    return dataset


def maps(result: Result, heights: Sequence[float] | float | None) -> "Dataset":
    setting = result.setting
    levels = _checked_heights(result, result.summary["case"]["output"]["heights"] if heights is None else heights)
    _, x, y = map_pixels(setting)
    winds = [wind_map(result, height) for height in levels]
    variables: dict[str, Any] = {"ground": (("y", "x"), setting.ground_at(x, y), {"long_name": "Ground", "units": "m"})}
    for name, (label, units) in COLUMNS.items():
        values = np.array([wind.values[name] for wind in winds])
        variables[name] = ("height", "y", "x"), values, {"long_name": label} | ({"units": units} if units else {})
    axes = {"height": levels, "y": y[:, 0], "x": x[0]}
    return on_the_map(variables, axes, setting.crs, converged=int(result.converged), credits=" ".join(result.credits))


def plot(result: Result, quantity: str, height: float | None, axes: "Axes | None", **style: Any) -> "Axes":
    if quantity not in COLUMNS:
        raise InputError(f"quantity is '{quantity}'. {suggestion(str(quantity), COLUMNS)}")
    height, *_ = _checked_heights(result, result.summary["case"]["output"]["heights"][-1] if height is None else height)
    if axes is None:
        from matplotlib import pyplot

        _, axes = pyplot.subplots(layout="constrained")
    wind = wind_map(result, height)
    west, south, east, north = wind.area.bounds
    label, units = COLUMNS[quantity]
    image = axes.imshow(wind.values[quantity], **{"extent": (west, east, south, north), **style})
    axes.figure.colorbar(image, ax=axes, shrink=0.8, label=units)
    _, x, y = map_pixels(result.setting)
    ground = result.setting.ground_at(x, y)
    if np.ptp(ground) > 1e-6 and min(ground.shape) > 1:
        axes.contour(x, y, ground, CONTOURS, colors="k", linewidths=0.4, alpha=0.5, linestyles="-")
    verdict = "" if result.converged else " (NOT CONVERGED)"
    axes.set(title=f"{label} at {height:g} m{verdict}", xlabel="x (m)", ylabel="y (m)")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=5)
    return axes


def to_pyvista(result: Result) -> "StructuredGrid":
    import pyvista

    grid = pyvista.StructuredGrid(*(np.array(corner[:]) for corner in result.corners()))
    fields = {name: field[:].ravel("F") for name, field in result.fields.items()}
    grid.cell_data["velocity"] = np.column_stack([fields.pop(name) for name in "uvw"])
    grid.cell_data.update(fields)
    grid.field_data["converged"] = [int(result.converged)]
    return grid


def in_a_notebook(result: Result) -> str:
    from matplotlib.figure import Figure

    from .report.figures import embedded

    figure = Figure((6, 4.5), layout="constrained")
    plot(result, "speed_up", None, figure.subplots())
    probes = result.probes.filter(["name", "height", "speed", "direction", "speed_up", "turbulence_intensity"])
    turbines = result.turbines.filter(["name", "free_speed", "thrust", "power", "wake_loss"])
    return card(result.summary, repr(result).strip("<>"), [probes, turbines], embedded(figure))


def card(summary: Mapping[str, Any], headline: str, tables: Sequence[Any], picture: str = "") -> str:
    """A summary's title, warnings and credits, in HTML."""
    from .report.page import rendered

    shown = [
        table.to_html(index=False, max_rows=MOST_ROWS, float_format="{:.4g}".format) for table in tables if len(table)
    ]
    template = Path(__file__).parent / "report" / "card.html"
    return rendered(template, summary=summary, headline=headline, tables=shown, picture=picture)


def _checked_heights(result: Result, heights: Any) -> Array:
    low, high = result.setting.height_range
    try:
        levels = np.array(heights, float).ravel()
    except (TypeError, ValueError):
        levels = np.empty(0)
    if not (levels.size and np.all((levels > low) & (levels <= high))):
        raise InputError(f"A map's height is {heights}. Give metres above the ground, from {low:g} to {high:.4g}.")
    return levels
