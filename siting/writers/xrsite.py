"""The resource as NetCDF.

site.nc has each point's own climate. pywake.nc is an XRSite, with which PyWake's wakes come out right.
"""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from pyproj import CRS, Transformer

from ...arrays import Array
from ...files.netcdf import write_dataset
from ...results.folder import Files
from ...results.summary import FORMAT_VERSION
from ...version import VERSION
from ..climate.resource import BRISK_SPEED, Resource
from ..findings import Findings
from ..site import Site

DIMENSIONS = ("x", "y", "h", "wd")
REFERENCE_SPEEDS = np.arange(0.5, 40.1, 0.5)  # m/s; PyWake's own 3 to 25 are too few where there is a speed-up
EASTWARD = {"standard_name": "projection_x_coordinate", "units": "m"}
NORTHWARD = {"standard_name": "projection_y_coordinate", "units": "m"}

Variable = tuple[Any, ...]  # dimensions, values and attributes


def files(site: Site) -> Files[Findings]:
    return {"site.nc": _write_climate, "pywake.nc": _write_xrsite}


def _write_climate(findings: Findings, path: Path) -> None:
    site = findings.site
    grid = findings.map_grid
    resource = findings.resource
    ground = site.bare_ground(*np.meshgrid(grid.x, grid.y, indexing="ij"))
    density = site.air.density(ground[..., None] + grid.heights)
    scale, shape = map(resource.in_its_winds, resource.weibull_by_sector)
    intensity = resource.in_its_winds(resource.intensity_by_sector, BRISK_SPEED)
    variables = {
        **_climate(resource.frequency, scale, shape, intensity),
        "Air_density": _variable(density, "air density", "kg m-3"),
        "mean_speed": _variable(resource.mean_speed, "mean speed", "m s-1"),
        "power_density": _variable(resource.power_density, "power density at 1.225 kg m-3", "W m-2"),
        "ground": _variable(ground, "elevation of the ground", "m"),
    }
    write_dataset(_dataset(findings, variables, grid.x, grid.y), path)


def _write_xrsite(findings: Findings, path: Path) -> None:
    """PyWake multiplies a reference speed by Speedup, and takes its odds from the Weibulls, which so omit Speedup.

    It would scale rated power by a variable named Air_density, so the density has another name.
    """
    site = findings.site
    x, y, resource = _even_resource(findings)
    reference = findings.conditions.hubs.resource if len(site.layout) else findings.resource
    reference_speed = reference.weibull_by_sector.moment(1).reshape(site.keys.sectors, -1).mean(axis=1)
    speed_up = resource.weibull_by_sector.moment(1) / reference_speed[:, None, None, None]
    ground = site.bare_ground(*np.meshgrid(x, y, indexing="ij"))
    density = site.air.density(ground[..., None] + findings.map_grid.heights)
    scale, shape = resource.weibull_by_sector
    variables = {
        **_climate(resource.frequency, scale, shape, resource.intensity_by_sector),
        "Weibull_A": _variable(scale / speed_up, "Weibull scale of ws", "m s-1"),
        "Speedup": _variable(speed_up, "speed over ws", "1"),
        "Elevation": _variable(ground, "elevation of the ground", "m"),
        "air_density": _variable(density, "air density", "kg m-3"),
    }
    dataset = _dataset(findings, variables, x, y)
    dataset["ws"] = ("ws", REFERENCE_SPEEDS, {"long_name": "reference speed", "units": "m s-1"})
    write_dataset(_with_closed_circle(dataset), path)


def _even_resource(findings: Findings) -> tuple[Array, Array, Resource]:
    """Returns even axes in x and y, which PyWake needs for an Elevation, and the resource on them.

    PyWake reads a turbine's climate from the nearest node, so that node is given the hub's own. Where the axes run
    past the map to reach a hub, the other nodes are NaN.
    """
    grid = findings.map_grid
    hub_x, hub_y, hub_heights = findings.site.hubs
    x, west, east = _reaching(grid.x[grid.columns], grid.spacing, hub_x)
    y, south, north = _reaching(grid.y[grid.rows], grid.spacing, hub_y)
    on_nodes = findings.resource.at(grid.columns[:, None], grid.rows).sums
    sums = np.pad(on_nodes, [(0, 0), (0, 0), (west, east), (south, north), (0, 0)], constant_values=np.nan)
    at_hubs = _nearest(x, hub_x), _nearest(y, hub_y), _nearest(grid.heights, hub_heights)
    sums[:, :, *at_hubs] = findings.conditions.hubs.resource.sums
    return x, y, Resource(sums)


def _reaching(axis: Array, spacing: int, places: Array) -> tuple[Array, int, int]:
    """Returns an even axis extended to the places, and how many nodes it gained at each end."""
    before = int(np.ceil(np.max(axis[0] - places, initial=0) / spacing))
    after = int(np.ceil(np.max(places - axis[-1], initial=0) / spacing))
    return axis[0] + spacing * np.arange(-before, len(axis) + after), before, after


def _nearest(axis: Array, places: Array) -> Array:
    """A place midway goes to the later node, as in PyWake."""
    return np.searchsorted((axis[:-1] + axis[1:]) / 2, places, side="right")


def _climate(frequency: Array, scale: Array, shape: Array, intensity: Array) -> dict[str, Variable]:
    return {
        "Weibull_A": _variable(scale, "Weibull scale", "m s-1"),
        "Weibull_k": _variable(shape, "Weibull shape", "1"),
        "Sector_frequency": _variable(frequency, "share of the time", "1"),
        "TI": _variable(intensity, "mean turbulence intensity", "1"),
    }


def _variable(values: Array | float, description: str, units: str) -> Variable:
    """`values` are [sector, x, y, height], [x, y, height], [x, y] or one number."""
    values = np.asarray(values)
    if values.ndim == len(DIMENSIONS):
        values = np.moveaxis(values, 0, -1)  # the sectors go last
    return DIMENSIONS[: values.ndim], values, {"long_name": description, "units": units}


def _dataset(findings: Findings, variables: dict[str, Variable], x: Array, y: Array) -> xr.Dataset:
    site = findings.site
    grid = findings.map_grid
    coordinates = {
        "x": ("x", x, EASTWARD),
        "y": ("y", y, NORTHWARD),
        "h": ("h", grid.heights, {"standard_name": "height", "units": "m"}),
        "wd": ("wd", site.directions, {"long_name": "where the wind comes from, from grid north", "units": "degree"}),
        "easting": ("easting", grid.x[grid.columns], EASTWARD),
        "northing": ("northing", grid.y[grid.rows], NORTHWARD),
    }
    attributes = {
        "title": site.case.title,
        "source": f"Oroshi {VERSION}",
        "format_version": FORMAT_VERSION,
        "converged": int(findings.converged),
        "unconverged_sectors": findings.unconverged_sectors,
        "climates": "; ".join(climate.origin for climate in site.climates),
        "true_north": site.setting.true_north,
    }
    dataset = xr.Dataset(variables | _rasters(findings), coordinates, attributes)
    if site.setting.crs:
        _add_crs(dataset, site.setting.crs)
    return dataset


def _rasters(findings: Findings) -> dict[str, Variable]:
    """GDAL takes a variable's last two axes for even rows and columns, which PyWake's order does not allow."""
    maps = [findings.map_at(height) for height in findings.map_grid.heights]
    dimensions = ("h", "northing", "easting")
    speeds = np.array([each.mean_speed for each in maps], np.float32)
    powers = np.array([each.power_density for each in maps], np.float32)
    return {
        "mean_speed_map": (dimensions, speeds, {"long_name": "mean speed", "units": "m s-1"}),
        "power_density_map": (dimensions, powers, {"long_name": "power density at 1.225 kg m-3", "units": "W m-2"}),
    }


def _add_crs(dataset: xr.Dataset, crs: CRS) -> None:
    """GDAL would swap the axes of a variable on x and y alone, so that is placed by longitude and latitude instead."""
    for variable in dataset.data_vars.values():
        if variable.ndim > 2:
            variable.attrs["grid_mapping"] = "crs"
        elif variable.ndim == 2:
            variable.attrs["coordinates"] = "longitude latitude"
    to_degrees = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    longitude, latitude = to_degrees.transform(*np.meshgrid(dataset["x"], dataset["y"], indexing="ij"))
    dataset["longitude"] = (("x", "y"), longitude, {"standard_name": "longitude", "units": "degrees_east"})
    dataset["latitude"] = (("x", "y"), latitude, {"standard_name": "latitude", "units": "degrees_north"})
    dataset["crs"] = ((), np.int32(0), crs.to_cf())


def _with_closed_circle(dataset: xr.Dataset) -> xr.Dataset:
    """Repeats north as 360 where round-off makes the last step differ, since PyWake then fails to do so itself."""
    directions = dataset["wd"].to_numpy()
    if len(directions) == 1 or 360 - directions[-1] == directions[1]:
        return dataset
    dataset = dataset.isel(wd=[*range(len(directions)), 0])
    dataset["wd"] = dataset["wd"].copy(data=np.append(directions, 360))
    return dataset
