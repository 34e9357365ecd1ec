"""A result in the forms that other Python libraries take: xarray and pyvista."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from pyproj import CRS

from ..arrays import Array
from ..errors import InputError
from .maps import map_pixels, wind_map
from .sampling import COLUMNS
from .wind_field import WindField

if TYPE_CHECKING:
    from pyvista import StructuredGrid
    from xarray import Dataset


def on_the_map(
    variables: Mapping[str, Any], axes: Mapping[str, Array], crs: CRS | None, **attributes: Any
) -> "Dataset":
    """Return a dataset with its CRS where the CF conventions, GDAL and rioxarray look for it."""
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


def maps(result: WindField, heights: Sequence[float] | float | None) -> "Dataset":
    setting = result.setting
    levels = checked_heights(result, result.meta.case.heights if heights is None else heights)
    _, x, y = map_pixels(setting)
    winds = [wind_map(setting, result.fields, height) for height in levels]
    variables: dict[str, Any] = {"ground": (("y", "x"), setting.ground_at(x, y), {"long_name": "Ground", "units": "m"})}
    for name, (label, units) in COLUMNS.items():
        values = np.array([wind.values[name] for wind in winds])
        variables[name] = ("height", "y", "x"), values, {"long_name": label} | ({"units": units} if units else {})
    axes = {"height": levels, "y": y[:, 0], "x": x[0]}
    return on_the_map(variables, axes, setting.crs, converged=int(result.converged), credits=" ".join(result.credits))


def to_pyvista(result: WindField) -> "StructuredGrid":
    import pyvista

    grid = pyvista.StructuredGrid(*(np.array(corner[:]) for corner in result.corners()))
    fields = {name: field[:].ravel("F") for name, field in result.fields.items()}
    grid.cell_data["velocity"] = np.column_stack([fields.pop(name) for name in "uvw"])
    grid.cell_data.update(fields)
    grid.field_data["converged"] = [int(result.converged)]
    return grid


def checked_heights(result: WindField, heights: Any) -> Array:
    low, high = result.setting.height_range
    try:
        levels = np.array(heights, float).ravel()
    except (TypeError, ValueError):
        levels = np.empty(0)
    if not (levels.size and np.all((levels > low) & (levels <= high))):
        raise InputError(f"A map's height is {heights}. Give metres above the ground, from {low:g} to {high:.4g}.")
    return levels
