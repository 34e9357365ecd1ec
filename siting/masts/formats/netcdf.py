"""A time series at one place in NetCDF, such as ERA5's, MERRA-2's or the New European Wind Atlas's."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ....arrays import shorter_turn
from ....errors import InputError
from ...climate.observed import Position
from ..meanings import Meaning, meaning_of
from ..recording import Channel, Recording
from ._mast_file import MastFile

if TYPE_CHECKING:
    import xarray as xr

MOST_VALUES = 20_000_000  # of one variable
AXES = {"latitude", "lat"}, {"longitude", "lon"}
PRESSURE_UNITS = "hPa", "Pa", "mb", "millibar", "millibars"
FURTHEST_NODE = 2.0  # degrees


def recognises(file: MastFile) -> bool:
    return file.is_netcdf


def read(file: MastFile) -> Recording:
    from ....files.netcdf import open_dataset

    try:
        with open_dataset(file.path) as data:
            node = _nearest_node(data, file) if file.place else data
            return replace(_recording(node, file.source), place=_place_of(node))
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{file.source} cannot be read as NetCDF ({error}). Fetch or save it again.") from None


def _nearest_node(data: "xr.Dataset", file: MastFile) -> "xr.Dataset":
    assert file.place
    for names, degrees in zip(AXES, file.place, strict=True):
        for axis in names.intersection(map(str, data.sizes)) & set(map(str, data.coords)):
            apart = abs(shorter_turn(data[axis].to_numpy() - degrees))
            if apart.min() > FURTHEST_NODE:
                raise InputError(
                    f"{file.source} has no {axis} within {FURTHEST_NODE:g} degrees of the site's, {degrees:.2f}. "
                    "Download the nodes round the site."
                )
            data = data.isel({axis: apart.argmin()})
    return data


def _place_of(data: "xr.Dataset") -> Position | None:
    axes = [[data[name] for name in data.variables if str(name).lower() in names] for names in AXES]
    is_one_place = all(each and each[0].size == 1 for each in axes)
    return Position.stated(*(float(each[0].item()) for each in axes)) if is_one_place else None


def _clock(data: "xr.Dataset", source: str) -> tuple[str, pd.Series]:
    """Return the name of the axis of time, and its stamps. Some models write them as texts."""
    vectors = sorted((each for each in data.variables.values() if each.ndim == 1), key=len, reverse=True)
    for vector in vectors:
        if vector.dtype.kind == "M":
            return str(vector.dims[0]), pd.Series(vector.values).dt.round("s")
    for vector in vectors:
        if (
            vector.dtype.kind in "SUO"
            and len(vector)
            and re.match(r"\d{4}\D?\d\d\D?\d\d", vector.values[:1].astype(str)[0])
        ):
            return str(vector.dims[0]), pd.Series(vector.values.astype(str), dtype=object)
    raise InputError(f"{source} has no axis of times in the usual calendar. Give a time series of the wind.")


def _recording(data: "xr.Dataset", source: str) -> Recording:
    time, stamps = _clock(data, source)
    channels = [Channel(time, Meaning("time"), stamps)]
    for variable in data.data_vars.values():
        if time in variable.dims and variable.dtype.kind in "fiub":
            channels += _channels(variable.transpose(time, ...), source)
    return Recording(source, channels)


def _channels(variable: "xr.DataArray", source: str) -> list[Channel]:
    """Return a channel for each of the variable's heights. Time is its first axis."""
    name = str(variable.name)
    meaning = _meaning(variable)
    variable = variable.squeeze([axis for axis in variable.dims[1:] if variable.sizes[axis] == 1])
    if any(each.attrs.get("units") in PRESSURE_UNITS for each in variable.coords.values()) and not meaning.height:
        raise InputError(f"{source} has {name} on levels of pressure. Download it at a height above the ground.")
    heights = next((each for each in variable.coords.values() if _is_height(each, variable)), None)
    known_axes = {variable.dims[0], "expver", *(() if heights is None else heights.dims)}
    other_axes = [f"{size} values of {axis}" for axis, size in variable.sizes.items() if axis not in known_axes]
    if other_axes and meaning.quantity not in ("speed", "direction", "east", "north"):
        return []
    if other_axes or variable.size > MOST_VALUES:
        excess = " and ".join(other_axes) or f"over {MOST_VALUES:,} values"
        raise InputError(
            f"{source} has {excess} in {name}. Save the series of one place, as xarray's "
            "sel(latitude=..., longitude=..., method='nearest') gives it."
        )
    if "expver" in variable.dims:  # ERA5's final and early values, each missing where the other is not
        variable = variable.mean("expver")
    if heights is None:
        return [Channel(name, meaning, pd.Series(variable.values, dtype=float))]
    columns = variable.values.reshape(len(variable), -1).T
    return [
        Channel(f"{name} {height:g} m", replace(meaning, height=float(height)), pd.Series(column, dtype=float))
        for height, column in zip(np.atleast_1d(heights), columns, strict=True)
    ]


def _is_height(coordinate: "xr.DataArray", variable: "xr.DataArray") -> bool:
    """One with no axis is the whole file's, so it does not hold for a variable that names a height of its own."""
    is_named = str(coordinate.name).lower().startswith(("height", "z", "level"))
    in_metres = coordinate.attrs.get("units", "m" if "height" in str(coordinate.name) else "") in ("m", "meters")
    is_its_axis = coordinate.ndim == 1 and coordinate.dims != variable.dims[:1]
    is_default = coordinate.ndim == 0 and _meaning(variable).height is None
    return is_named and in_metres and (is_its_axis or is_default)


def _meaning(variable: "xr.DataArray") -> Meaning:
    """The long name says more than the short one, which gives what it leaves out."""
    attributes = variable.attrs
    unit = f"({attributes.get('units', '')})"
    short = meaning_of(f"{variable.name} {unit}")
    long = meaning_of(f"{attributes.get('long_name') or attributes.get('standard_name', '')} {unit}")
    meaning = long if long.quantity and not long.is_inferred else short
    statistic = short.statistic if meaning.statistic == "mean" else meaning.statistic
    label = short.label if short.quantity else long.label
    standard = meaning_of(str(attributes.get("standard_name", "")))
    turn = meaning.turn or standard.turn
    return replace(meaning, statistic=statistic, height=long.height or short.height, label=label, turn=turn)
