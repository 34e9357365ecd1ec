"""The maps of the resource as GeoTIFFs, one for each height and quantity."""

from collections.abc import Callable
from pathlib import Path

from ...arrays import Array
from ...results.maps import geotiff_name, write_geotiff
from ..climate.resource import Resource
from ..findings import Findings

QUANTITIES: dict[str, tuple[str, Callable[[Resource], Array]]] = {
    "mean_speed": ("Mean speed (m/s)", lambda resource: resource.mean_speed),
    "power_density": ("Power density in air of 1.225 kg/m3 (W/m2)", lambda resource: resource.power_density),
    "weibull_a": ("Weibull A (m/s)", lambda resource: resource.weibull.a),
    "weibull_k": ("Weibull k", lambda resource: resource.weibull.k),
    "turbulence_intensity": ("Mean turbulence intensity", lambda resource: resource.intensity),
}


def geotiff_names(height: float) -> list[str]:
    return [geotiff_name(quantity, height) for quantity in QUANTITIES]


def write_geotiffs(findings: Findings, height: float, folder: Path) -> None:
    resource = findings.map_at(height)
    area = findings.map_grid.raster_area
    crs = findings.site.setting.crs
    credits = findings.site.case.terrain.credits
    for quantity, (label, values_of) in QUANTITIES.items():
        path = folder / geotiff_name(quantity, height)
        north_up = values_of(resource)[::-1]
        description = f"{label} at {height:g} m above the ground"
        write_geotiff(path, area, crs, north_up, description, converged=findings.converged, credits=credits)
