"""Maps that a program hands over as arrays. Each is saved as a GeoTIFF, and from there on is a file like any other."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..files.cache import scratch_folder

AXES = ("y", "x"), ("northing", "easting"), ("lat", "lon"), ("latitude", "longitude")
MOST_UNEVENNESS = 0.02  # of a pixel


def with_arrays_as_files(terrain: Mapping[str, Any]) -> dict[str, Any]:
    """A plain array has its first row in the north, its middle at (0, 0), and pixels of `terrain.pixel_size`."""
    keys = dict(terrain)
    pixel_size = keys.pop("pixel_size", None) if _is_array(keys.get("dem")) else None

    def saved(value: Any, key: str) -> Any:
        return _saved(value, f"terrain.{key}", pixel_size) if _is_array(value) else value

    keys |= {key: saved(keys[key], key) for key in ("dem", "roughness") if key in keys}
    if isinstance(forest := keys.get("forest"), Mapping) and "height" in forest:
        keys["forest"] = {**forest, "height": saved(forest["height"], "forest.height")}
    return keys


def _is_array(value: Any) -> bool:
    """Whether it is an array of any library. A numpy scalar is not one."""
    return bool(getattr(value, "ndim", 0))


def _saved(values: Any, key: str, pixel_size: Any) -> Path:
    import rasterio

    from ..terrain.pixel_grid import from_centres

    is_labelled = hasattr(values, "coords")
    values = (values if is_labelled else np.asanyarray(values)).squeeze()
    if values.ndim != 2 or min(values.shape) < 2 or values.dtype.kind not in "iuf":
        raise InputError(f"{key} is an array of {values.dtype} with the shape {values.shape}. Give numbers in 2-D.")
    pixels, x, y, crs = _labelled(values, key) if is_labelled else _plain(values, key, pixel_size)
    attributes = values.attrs if is_labelled else {}
    known = np.ma.masked_equal(pixels, attributes["_FillValue"]) if "_FillValue" in attributes else pixels

    path = scratch_folder() / "array.tif"
    rows, columns = pixels.shape
    transform = from_centres(x[0], y[0], _step(x, key), _step(y, key))
    layout = {"height": rows, "width": columns, "count": 1, "dtype": "float32", "transform": transform}
    try:
        with rasterio.open(path, "w", "GTiff", crs=crs, **layout) as file:
            file.write(np.ma.filled(known.astype(float), np.nan).astype(np.float32), 1)
            file.units = [str(attributes.get("units", ""))]
    except rasterio.errors.CRSError:
        raise InputError(f"{key} has the CRS '{crs}', which is not known. Give a code such as EPSG:32612.") from None
    return path


def _plain(values: Array, key: str, pixel_size: Any) -> tuple[Array, Array, Array, None]:
    if not (isinstance(pixel_size, int | float | np.number) and 0 < pixel_size < np.inf):
        raise InputError(
            f"{key} is a plain array, and terrain.pixel_size is {pixel_size}. Give that in metres, with a plain array "
            "as the dem; or give a DataArray with x and y."
        )
    y, x = (float(pixel_size) * (np.arange(count) - (count - 1) / 2) for count in values.shape)
    return values, x, -y, None


def _labelled(values: Any, key: str) -> tuple[Array, Array, Array, Any]:
    """The CRS is where rioxarray or the CF conventions put it, or else in the attribute `crs`."""
    axes = next((pair for pair in AXES if set(pair) == set(values.dims) & set(values.coords)), None)
    if axes is None:
        raise InputError(f"{key} has the dimensions {values.dims}. Give it the coordinates x and y, or lon and lat.")
    stated = [each.attrs["crs_wkt"] for each in values.coords.values() if "crs_wkt" in each.attrs]
    in_degrees = "EPSG:4326" if axes[0].startswith("lat") else None
    y, x = (values[name].to_numpy().astype(float) for name in axes)
    crs = next(iter(stated), values.attrs.get("crs", in_degrees))
    unit = str(values[axes[1]].attrs.get("units", "m")).lower()
    if unit.startswith("k") or (crs is None and not unit.startswith(("m", "deg"))):
        raise InputError(f"{key} has coordinates in {unit}. Give them in metres, or state its CRS.")
    return values.transpose(*axes).to_numpy(), x, y, crs


def _step(centres: Array, key: str) -> float:
    even, step = np.linspace(centres[0], centres[-1], len(centres), retstep=True)
    if not abs(centres - even).max() < MOST_UNEVENNESS * abs(step):
        raise InputError(f"{key} has coordinates that are not evenly spaced. Interpolate it on to an even grid.")
    return float(step)
