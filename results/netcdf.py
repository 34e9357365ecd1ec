"""flow.nc: a whole result as CF-style NetCDF."""

import json
from dataclasses import astuple
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from pyproj import CRS

from ..common.errors import InputError
from ..mesh.grid import Frame, Grid, midpoints
from ..terrain.base import Area
from .fields import FIELDS
from .result import Result
from .setting import Setting

FORMAT_VERSION = 1
CELLS = "along", "across", "level"
NODES = "along_node", "across_node", "level_node"


def to_dataset(result: Result) -> xr.Dataset:
    setting, grid = result.setting, result.setting.grid
    z_node = grid.elevations(grid.ground, grid.levels)
    x_node, y_node = (np.broadcast_to(plan[..., None], z_node.shape) for plan in grid.node_positions())
    x, y = grid.column_positions()
    z = grid.elevations(grid.column_ground(), midpoints(grid.levels)).astype(result.fields["u"].dtype)

    def metres(dimensions: Any, values: Any, description: str, **more: str) -> tuple[Any, Any, dict[str, str]]:
        return dimensions, values, {"long_name": description, "units": "m", **more}

    variables: dict[str, Any] = {}
    for name, values in result.fields.items():
        description, units, standard = FIELDS[name]
        attributes = {"long_name": description, "units": units, "standard_name": standard}
        attributes["grid_mapping"] = "crs" if setting.crs else None
        variables[name] = CELLS, values, {key: value for key, value in attributes.items() if value}
    variables |= {
        "x_node": metres(NODES, x_node, "easting of the cells' corners"),
        "y_node": metres(NODES, y_node, "northing of the cells' corners"),
        "z_node": metres(NODES, z_node, "elevation of the cells' corners"),
        "ground": metres(CELLS[:2], grid.column_ground() - setting.displacement, "elevation of the ground"),
        "roughness": metres(CELLS[:2], setting.roughness, "z0", standard_name="surface_roughness_length"),
        "inflow_speed": ("inflow_height", setting.inflow_speeds, {"long_name": "undisturbed speed", "units": "m s-1"}),
        **{f"residual_{name}": ("iteration", values) for name, values in result.history.items()},
    }
    if setting.crs:
        variables["crs"] = (), np.int32(0), setting.crs.to_cf()

    coordinates = {
        "along": metres("along", midpoints(grid.along), "distance downwind of the area's centre"),
        "across": metres("across", midpoints(grid.across), "distance to the left of the area's centre"),
        "level": metres("level", midpoints(grid.levels), "height above the grid's ground at the inlet"),
        "along_node": metres("along_node", grid.along, "along, at the corners"),
        "across_node": metres("across_node", grid.across, "across, at the corners"),
        "level_node": metres("level_node", grid.levels, "level, at the corners"),
        "x": metres(CELLS[:2], x, "easting", standard_name="projection_x_coordinate"),
        "y": metres(CELLS[:2], y, "northing", standard_name="projection_y_coordinate"),
        "z": metres(CELLS, z, "elevation", standard_name="altitude"),
        "inflow_height": metres("inflow_height", setting.inflow_heights, "height above the displacement"),
    }
    return xr.Dataset(
        variables,
        coordinates,
        {
            "Conventions": "CF-1.10",
            "title": result.summary["case"]["title"],
            "source": f"Oroshi {result.summary['version']}",
            "format_version": FORMAT_VERSION,
            "converged": int(result.converged),
            "crs_wkt": setting.crs.to_wkt() if setting.crs else "",
            "geographic_crs_wkt": setting.geographic_crs.to_wkt() if setting.geographic_crs else "",
            "area": list(astuple(setting.area)),
            "wind_from_grid_north": grid.frame.wind_from,
            "top": grid.top,
            **{name: getattr(setting, name) for name in _SCALARS},
            "summary": json.dumps(result.summary),
        },
    )


_SCALARS = "spacing", "true_north", "displacement", "c_mu", "inflow_roughness"


def write_netcdf(result: Result, path: Path) -> None:
    dataset = to_dataset(result)
    encoding: dict[Any, dict[str, Any]] = {name: {"_FillValue": None} for name in dataset.variables}
    for name in "x_node", "y_node":  # the same at every level
        encoding[name] |= {"zlib": True, "complevel": 1, "shuffle": False}
    dataset.to_netcdf(path, engine="netcdf4", encoding=encoding)


def read_netcdf(path: Path) -> Result:
    try:
        with xr.open_dataset(path, engine="netcdf4") as data:
            if data.attrs["format_version"] > FORMAT_VERSION:
                raise InputError(
                    f"{path} has format version {data.attrs['format_version']}, and this Oroshi reads up to "
                    f"{FORMAT_VERSION}. Install a newer Oroshi."
                )
            return _from_dataset(data)
    except InputError:
        raise
    except (OSError, KeyError, ValueError, RuntimeError) as error:
        raise InputError(f"{path} is damaged or is not Oroshi's ({error}). Run the case again.") from None


def _from_dataset(data: xr.Dataset) -> Result:
    attributes = data.attrs
    area = Area(*map(float, attributes["area"]))
    frame = Frame(area.x, area.y, float(attributes["wind_from_grid_north"]))
    along, across, levels = (data[name].to_numpy() for name in NODES)
    crs, geographic_crs = (attributes[name] for name in ("crs_wkt", "geographic_crs_wkt"))
    setting = Setting(
        grid=Grid(frame, along, across, levels, data["z_node"].to_numpy()[..., 0].copy(), float(attributes["top"])),
        roughness=data["roughness"].to_numpy(),
        area=area,
        crs=CRS.from_wkt(crs) if crs else None,
        geographic_crs=CRS.from_wkt(geographic_crs) if geographic_crs else None,
        inflow_heights=data["inflow_height"].to_numpy(),
        inflow_speeds=data["inflow_speed"].to_numpy(),
        **{name: float(attributes[name]) for name in _SCALARS},
    )
    names = list(map(str, data.data_vars))
    return Result(
        setting,
        {name: data[name].to_numpy() for name in FIELDS if name in names},
        {name.removeprefix("residual_"): data[name].to_numpy() for name in names if name.startswith("residual_")},
        json.loads(attributes["summary"]),
    )
