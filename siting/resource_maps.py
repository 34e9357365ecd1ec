"""The resource at the map's nodes, by name: for the report, and for Python."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from pyproj import CRS

from ..arrays import Array
from ..results.upgrade import upgrade_site_maps
from ..results.views import on_the_map
from .climate.resource import BRISK_SPEED, Resource, power_density
from .climate.weibull import Weibull
from .findings import Findings
from .map_grid import MapGrid

if TYPE_CHECKING:
    from xarray import Dataset


class Mapped(NamedTuple):
    label: str
    units: str
    overall: Array  # [height, y from the south, x]
    by_sector: Array | None  # [sector, height, y, x]; NaN where a sector has no wind


def mapped_resource(grid: MapGrid, everywhere: Resource, uncertainty: Array, heights: Array) -> dict[str, Mapped]:
    """The resource and its `uncertainty` are those at the grid's points. `heights` are among the grid's."""
    levels = np.searchsorted(grid.heights, heights)[:, None, None]
    nodes = grid.columns, grid.rows[:, None], levels
    resource = everywhere.at(*nodes)
    whole = resource.weibull
    means = resource.mean_speed_by_sector, power_density(resource.mean_cube_by_sector), *resource.weibull_by_sector
    speed, density, scale, shape = map(resource.in_its_winds, means)
    intensity = resource.in_its_winds(resource.intensity_by_sector, BRISK_SPEED)
    return {
        "mean_speed": Mapped("Mean speed", "m/s", resource.mean_speed, speed),
        "power_density": Mapped("Power density", "W/m2", resource.power_density, density),
        "weibull_a": Mapped("Weibull A", "m/s", whole.a, scale),
        "weibull_k": Mapped("Weibull k", "", whole.k, shape),
        "turbulence_intensity": Mapped("Turbulence intensity", "", resource.intensity, intensity),
        "uncertainty": Mapped("Uncertainty, over all sectors", "%", uncertainty[nodes], None),
        "frequency": Mapped("Share of the time", "", resource.frequency.sum(axis=0), resource.frequency),
    }


def resource_dataset(findings: Findings) -> "Dataset":
    site = findings.site
    grid = findings.map_grid
    heights = np.array(site.heights)
    mapped = mapped_resource(grid, findings.resource, findings.uncertainty, heights)
    ground = site.bare_ground(*grid.nodes)
    return _dataset(mapped, grid, heights, ground, site.setting.crs, findings.converged, site.case.terrain.credits)


def resource_from_weibulls(path: Path, summary: dict[str, Any]) -> "Dataset":
    """Read it from a site.nc, which has no uncertainty. Its Weibull distributions keep the mean and the energy."""
    from ..files.netcdf import load_dataset

    data = upgrade_site_maps(load_dataset(path)).transpose("wd", "x", "y", "h", ...)
    time, scale, shape, intensity = (
        data[name].to_numpy() for name in ("Sector_frequency", "Weibull_A", "Weibull_k", "TI")
    )
    speed, cube = (time * Weibull(scale, shape).moment(power) for power in (1, 3))
    brisk_speed = speed * np.isfinite(intensity)
    resource = Resource(np.nan_to_num([time, speed, cube, brisk_speed, intensity * speed]))
    x, y, heights, node_x, node_y = (data[name].to_numpy() for name in ("x", "y", "h", "easting", "northing"))
    grid = MapGrid(x, y, heights, round(node_x[1] - node_x[0]), x.searchsorted(node_x), y.searchsorted(node_y))
    own_heights = np.array(summary["case"]["output"]["heights"], float)
    mapped = mapped_resource(grid, resource, np.full(resource.mean_speed.shape, np.nan), own_heights)
    ground = data["ground"].to_numpy()[grid.columns, grid.rows[:, None]]
    crs = CRS(summary["crs"]) if summary["crs"] else None
    return _dataset(mapped, grid, own_heights, ground, crs, summary["converged"], summary.get("credits", []))


def _dataset(
    mapped: dict[str, Mapped],
    grid: MapGrid,
    heights: Array,
    ground: Array,
    crs: CRS | None,
    converged: bool,
    credits: list[str],
) -> "Dataset":
    """It is north-up, like the GeoTIFFs. The first sector is centred on grid north."""
    variables: dict[str, Any] = {}
    for name, each in mapped.items():
        notes = {"long_name": each.label} | ({"units": each.units} if each.units else {})
        if name != "frequency":
            variables[name] = ("height", "y", "x"), each.overall[..., ::-1, :].astype(np.float32), notes
        if each.by_sector is not None:
            by_sector = ("sector", "height", "y", "x"), each.by_sector[..., ::-1, :].astype(np.float32), notes
            variables[name if name == "frequency" else f"{name}_by_sector"] = by_sector
    variables["ground"] = ("y", "x"), ground[::-1], {"long_name": "Ground", "units": "m"}
    x, y = grid.nodes
    sectors = len(variables["frequency"][1])
    axes = {"sector": np.arange(sectors) * 360 / sectors, "height": heights, "y": y[::-1, 0], "x": x[0]}
    return on_the_map(variables, axes, crs, converged=int(converged), credits=" ".join(credits))
