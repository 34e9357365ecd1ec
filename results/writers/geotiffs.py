"""A GeoTIFF of each quantity at each height, such as speed_up_80m.tif."""

from collections.abc import Sequence
from pathlib import Path

from ..maps import geotiff_name, write_geotiff
from ..sampling import QUANTITIES
from . import Output


def file_names(heights: Sequence[float]) -> list[str]:
    return [geotiff_name(quantity, height) for height in heights for quantity in QUANTITIES]


def write(output: Output, folder: Path) -> None:
    result = output.result
    crs = result.setting.crs
    for wind in output.maps:
        for quantity, (label, units) in QUANTITIES.items():
            title = f"{label} ({units})" if units else label
            description = f"{title} at {wind.height:g} m above the ground"
            path = folder / geotiff_name(quantity, wind.height)
            write_geotiff(
                path,
                wind.area,
                crs,
                wind.values[quantity],
                description,
                converged=result.converged,
                credits=result.credits,
            )
