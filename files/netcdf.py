"""The one way to open a NetCDF file, whatever letters its path has.

On Windows, netCDF's C library misreads a path that is not ASCII (netcdf4-python's reports 941 and 1482). It is then
given a plain name from within the file's folder. xarray would make that absolute again, so it gets the open file.

Import this module where it is used: its libraries are slow to load.
"""

import secrets
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import xarray as xr

ASCII_PATHS_ONLY = sys.platform == "win32"


@contextmanager
def open_netcdf(path: Path) -> Iterator[netCDF4.Dataset]:
    """Yield the file for reading. It is closed afterwards, since Windows cannot replace an open file."""
    if ASCII_PATHS_ONLY and not path.name.isascii():
        file = netCDF4.Dataset("in-memory.nc", memory=path.read_bytes())
    else:
        file = _opened(path, "r")
    with file:
        yield file


@contextmanager
def create_netcdf(path: Path) -> Iterator[netCDF4.Dataset]:
    """Yield a new, empty file for writing."""
    plain = path if path.name.isascii() else path.with_name(f"{secrets.token_hex(4)}.nc")
    try:
        with _opened(plain, "w") as file:
            yield file
    except RuntimeError as error:
        raise OSError(f"{path.name} was cut short ({error}); the disk may be full") from None
    if plain != path:
        plain.replace(path)


@contextmanager
def open_dataset(path: Path, **options: Any) -> Iterator[xr.Dataset]:
    """Yield a dataset whose values are read as they are used, within the block. The options are xarray's."""
    with open_netcdf(path) as file:
        yield as_dataset(file, **options)


def as_dataset(file: netCDF4.Dataset, **options: Any) -> xr.Dataset:
    """Return xarray's view of an open file."""
    return xr.open_dataset(xr.backends.NetCDF4DataStore(file), **{"decode_timedelta": False, **options})


def load_dataset(path: Path, **options: Any) -> xr.Dataset:
    """Read a whole file into memory. The options are xarray's."""
    with open_dataset(path, **options) as data:
        data.set_close(None)
        return data.load()


def write_dataset(data: xr.Dataset, path: Path, encoding: dict[Any, Any] | None = None) -> None:
    with create_netcdf(path) as file:
        add_dataset(data, file, encoding)


def add_dataset(data: xr.Dataset, file: netCDF4.Dataset, encoding: dict[Any, Any] | None = None) -> None:
    """Write a dataset into an open file."""
    data.dump_to_store(xr.backends.NetCDF4DataStore(file), encoding=encoding)


def _opened(path: Path, mode: Any) -> netCDF4.Dataset:
    if ASCII_PATHS_ONLY and not str(path.absolute()).isascii():
        with chdir(path.parent):
            return netCDF4.Dataset(path.name, mode)
    return netCDF4.Dataset(path, mode)
