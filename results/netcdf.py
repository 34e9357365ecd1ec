"""flow.nc: a whole result as CF-style NetCDF.

It is imported where it is used: its libraries would add to every rank's memory while it solves.
"""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import astuple
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import netCDF4
import numpy as np
import xarray as xr
from pyproj import CRS

from ..arrays import Array
from ..errors import InputError
from ..files.netcdf import add_dataset, as_dataset, create_netcdf, open_netcdf
from ..mesh.grid import Frame, Grid, midpoints
from ..solver.boundaries.inlet import Measured
from ..solver.sources.forest import Canopy
from ..terrain.area import Area
from ..terrain.crs import Coordinates
from .fields import Description
from .geolocation import geolocation, speed_at_heights
from .setting import Setting
from .summary import FORMAT_VERSION, Summary
from .upgrade import upgrade_flow
from .volumes import Streamed, Unchanged, Volume, slabs
from .wind_field import WindField

CELLS = "along", "across", "level"
NODES = "along_node", "across_node", "level_node"
SETTING_NUMBERS = "spacing", "true_north", "displacement", "c_mu"

Variable: TypeAlias = tuple[Any, Any, dict[str, str]]  # dimensions, values, attributes


def to_dataset(result: WindField) -> xr.Dataset:
    volumes = {name: (axes, volume[:], notes) for name, (axes, volume, notes) in _volumes(result).items()}
    return _all_but_volumes(result).assign(volumes).set_coords("z")


def _metres(dimensions: Any, values: Any, description: str, **more: str) -> Variable:
    return dimensions, values, {"long_name": description, "units": "m", **more}


def _volumes(result: WindField) -> dict[str, Variable]:
    """The three-dimensional variables, which may be too large to hold at once."""
    grid = result.setting.grid
    variables = {}
    for name, values in result.fields.items():
        attributes = result.descriptions[name]._asdict() | {"grid_mapping": "crs" if result.setting.crs else None}
        variables[name] = CELLS, values, {key: value for key, value in attributes.items() if value}

    dtype = result.fields["u"].dtype
    ground = grid.column_ground()
    levels = midpoints(grid.levels)
    z = Streamed(grid.shape, dtype, lambda planes: grid.elevations(ground[planes], levels).astype(dtype))
    x_node, y_node, z_node = result.corners()
    return variables | {
        "x_node": _metres(NODES, x_node, "easting of the cells' corners"),
        "y_node": _metres(NODES, y_node, "northing of the cells' corners"),
        "z_node": _metres(NODES, z_node, "elevation of the cells' corners"),
        "z": _metres(CELLS, z, "elevation", standard_name="altitude"),
    }


def _all_but_volumes(result: WindField) -> xr.Dataset:
    setting = result.setting
    grid = result.setting.grid
    inflow = setting.inflow_table
    x, y = grid.column_positions()
    variables: dict[str, Any] = {
        "ground": _metres(CELLS[:2], setting.column_ground, "elevation of the ground"),
        "roughness": _metres(CELLS[:2], setting.roughness, "z0", standard_name="surface_roughness_length"),
        "inflow_speed": ("inflow_height", inflow.speeds, {"long_name": "undisturbed speed", "units": "m s-1"}),
        "inflow_tke": ("inflow_height", inflow.tkes, {"long_name": "undisturbed k", "units": "m2 s-2"}),
        **{f"residual_{name}": ("iteration", values) for name, values in result.history.items()},
        **speed_at_heights(result),
    }
    if setting.canopy:
        variables["canopy_height"] = _metres(CELLS[:2], setting.canopy.height, "mean height of the trees")
        variables["canopy_drag"] = _metres(CELLS[:2], setting.canopy.drag, "C_d a, with gaps counted", units="m-1")
    if setting.tree_displacement is not None:
        description = "height of the zero plane, and so of the grid, in woods"
        variables["tree_displacement"] = _metres(CELLS[:2], setting.tree_displacement, description)
    if displacement := setting.inflow_tree_displacement:
        variables["inflow_tree_displacement"] = _metres((), displacement, "height of the inflow's zero plane in woods")
    if setting.crs:
        variables["crs"] = (), np.int32(0), setting.crs.to_cf()

    coordinates = {
        "along": _metres("along", midpoints(grid.along), "distance downwind of the area's centre"),
        "across": _metres("across", midpoints(grid.across), "distance to the left of the area's centre"),
        "level": _metres("level", midpoints(grid.levels), "height above the grid's ground at the inlet"),
        "along_node": _metres("along_node", grid.along, "along, at the corners"),
        "across_node": _metres("across_node", grid.across, "across, at the corners"),
        "level_node": _metres("level_node", grid.levels, "level, at the corners"),
        "x": _metres(CELLS[:2], x, "easting", standard_name="projection_x_coordinate"),
        "y": _metres(CELLS[:2], y, "northing", standard_name="projection_y_coordinate"),
        "inflow_height": _metres("inflow_height", inflow.heights, "height above the displacement"),
        **geolocation(result),
    }
    return xr.Dataset(
        variables,
        coordinates,
        {
            "Conventions": "CF-1.10",
            "title": result.meta.case.title,
            "source": f"Oroshi {result.meta.version}",
            "format_version": FORMAT_VERSION,
            "converged": int(result.converged),
            "crs_wkt": setting.crs.to_wkt() if setting.crs else "",
            "dem_crs_wkt": setting.coordinates.own.to_wkt() if setting.coordinates.own else "",
            "area": list(astuple(setting.area)),
            "wind_from_grid_north": grid.frame.wind_from,
            "top": grid.top,
            "inflow_roughness": inflow.roughness,
            **{name: getattr(setting, name) for name in SETTING_NUMBERS},
            "summary": json.dumps(result.meta.as_json()),
        },
    )


def write_netcdf(result: WindField, path: Path) -> None:
    rest = _all_but_volumes(result)
    with create_netcdf(path) as file:
        add_dataset(rest, file, encoding={name: {"_FillValue": None} for name in rest.variables})
        for name, (axes, volume, notes) in _volumes(result).items():
            packing: dict[str, Any] = {}
            if name in ("x_node", "y_node"):  # the same at every level
                packing = {"zlib": True, "complevel": 1, "shuffle": False, "chunksizes": (1, *volume.shape[1:])}
            variable = file.createVariable(name, volume.dtype, axes, fill_value=False, **packing)
            variable.setncatts(notes | ({"coordinates": "x y z"} if name in result.fields else {}))
            for planes in slabs(volume):
                variable[planes] = volume[planes]


def read_netcdf(path: Path, held: Callable[[str], bool]) -> WindField:
    """Read a flow.nc. The fields that are not to be `held` stay in the file until they are used."""
    try:
        with open_netcdf(path) as file:
            data = as_dataset(file)
            upgraded = upgrade_flow(data, path)
            fields = _streamed_fields(file, path)
            fields |= {name: data[name].to_numpy() for name in filter(held, fields)}
            return _from_dataset(upgraded, fields)
    except InputError:
        raise
    except (OSError, KeyError, ValueError, RuntimeError) as error:
        raise InputError(f"{path} is damaged or is not Oroshi's ({error}). Run the case again.") from None


def stored_summary(path: Path) -> Summary | None:
    """Return the summary alone, which is quick. A damaged file has none, nor has one of an earlier format."""
    with suppress(OSError, AttributeError, ValueError, RuntimeError), open_netcdf(path) as file:
        if file.format_version == FORMAT_VERSION:
            return Summary.model_validate(json.loads(file.summary))
    return None


def _streamed_fields(file: netCDF4.Dataset, path: Path) -> dict[str, Volume]:
    """Return the fields, which are read as they are used."""
    stored = Unchanged.since_now(path)
    return {
        name: Streamed(variable.shape, variable.dtype, partial(_read, stored, name))
        for name, variable in file.variables.items()
        if variable.dimensions == CELLS and "coordinates" in variable.ncattrs()
    }


def _read(stored: Unchanged, name: str, planes: slice) -> Array:
    with open_netcdf(stored.path()) as file:
        file.set_auto_mask(False)
        return file[name][planes]


def _from_dataset(data: xr.Dataset, fields: dict[str, Volume]) -> WindField:
    residuals = [str(name) for name in data.data_vars if str(name).startswith("residual_")]
    history = {name.removeprefix("residual_"): data[name].to_numpy() for name in residuals}
    descriptions = {name: _description(data[name].attrs) for name in fields}
    return WindField(
        _setting(data), fields, history, Summary.model_validate(json.loads(data.attrs["summary"])), descriptions
    )


def _description(attributes: dict[str, str]) -> Description:
    return Description(attributes["long_name"], attributes.get("units", ""), attributes.get("standard_name"))


def _setting(data: xr.Dataset) -> Setting:
    attributes = data.attrs
    area = Area(*map(float, attributes["area"]))
    frame = Frame(area.x, area.y, float(attributes["wind_from_grid_north"]))
    along, across, levels = (data[name].to_numpy() for name in NODES)
    ground = data["z_node"][..., 0].to_numpy()
    heights, speeds, tkes = (data[f"inflow_{name}"].to_numpy() for name in ("height", "speed", "tke"))
    canopy = None
    if "canopy_drag" in data:
        canopy = Canopy(data["canopy_height"].to_numpy(), data["canopy_drag"].to_numpy())
    return Setting(
        grid=Grid(frame, along, across, levels, ground, float(attributes["top"])),
        roughness=data["roughness"].to_numpy(),
        area=area,
        coordinates=Coordinates(_crs(attributes["dem_crs_wkt"]), _crs(attributes["crs_wkt"])),
        canopy=canopy,
        inflow=Measured(heights, speeds, tkes, float(attributes["inflow_roughness"])),
        tree_displacement=data["tree_displacement"].to_numpy() if "tree_displacement" in data else None,
        inflow_tree_displacement=float(data.get("inflow_tree_displacement", 0)),
        **{name: float(attributes[name]) for name in SETTING_NUMBERS},
    )


def _crs(wkt: str) -> CRS | None:
    return CRS.from_wkt(wkt) if wkt else None
