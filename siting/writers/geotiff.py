"""The maps of the resource as GeoTIFFs, one for each height and quantity."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from pathlib import Path

import numpy as np

from ...arrays import Array
from ...results.folder import Files
from ...results.maps import geotiff_name, write_geotiff
from ..findings import Findings
from ..site import Site

QUANTITIES: dict[str, tuple[str, Callable[[Findings], Array]]] = {
    "mean_speed": ("Mean speed (m/s)", attrgetter("resource.mean_speed")),
    "power_density": ("Power density in air of 1.225 kg/m3 (W/m2)", attrgetter("resource.power_density")),
    "weibull_a": ("Weibull A (m/s)", attrgetter("resource.weibull.a")),
    "weibull_k": ("Weibull k", attrgetter("resource.weibull.k")),
    "turbulence_intensity": ("Mean turbulence intensity", attrgetter("resource.intensity")),
    "uncertainty": ("The flow model's uncertainty of the mean speed (%)", attrgetter("uncertainty")),
}


def files(site: Site) -> Files[Findings]:
    maps: Files[Findings] = {
        geotiff_name(name, height): partial(_write, name, height) for height in site.heights for name in QUANTITIES
    }
    return maps | ({"next_mast.tif": _write_next_mast} if site.has_net_energy else {})


def _write(quantity: str, height: float, findings: Findings, path: Path) -> None:
    label, values_of = QUANTITIES[quantity]
    values = values_of(findings)[findings.map_grid.nodes_at(height)]
    _write_map(values, f"{label} at {height:g} m above the ground", findings, path)


def _write_next_mast(findings: Findings, path: Path) -> None:
    values = findings.next_mast.by_place if findings.next_mast else np.nan * findings.map_grid.nodes[0]
    _write_map(values, "The uncertainty of the farm's energy with one more mast here (%)", findings, path)


def _write_map(values: Array, description: str, findings: Findings, path: Path) -> None:
    site = findings.site
    write_geotiff(
        path,
        findings.map_grid.raster_area,
        site.setting.crs,
        values[::-1],
        description,
        converged=findings.converged,
        credits=site.case.terrain.credits,
    )
