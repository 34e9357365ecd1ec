"""Tables of named points."""

from pathlib import Path

import pandas as pd

from ..common.tables import MissingColumn, read_table, require_rows
from ..terrain.crs import Coordinates, from_degrees, unit_of

COLUMNS = ["name", "x", "y", "height"]
OTHER_NAMES = {
    "name": ("id", "label", "mast", "turbine", "名前", "名称"),
    "x": ("easting", "east"),
    "y": ("northing", "north"),
    "longitude": ("lon", "long", "lng", "経度"),
    "latitude": ("lat", "緯度"),
    "height": ("hub height", "hub_height", "height_agl", "高さ"),
}


def read_points(path: Path, key: str, coordinates: Coordinates) -> pd.DataFrame:
    """With x and y in the DEM's coordinates, though the table may give latitude and longitude."""
    own = coordinates.own
    metres = dict.fromkeys("xy", 1.0 if own and own.is_geographic else unit_of(own))
    try:
        return read_table(path, key, COLUMNS[1:], ["name"], other_names=OTHER_NAMES, metres=metres)
    except MissingColumn as error:
        try:
            table = read_table(path, key, ["longitude", "latitude", "height"], ["name"], other_names=OTHER_NAMES)
        except MissingColumn:
            raise MissingColumn(f"{error} In place of x and y, it may have latitude and longitude.") from None
    on_earth = table["latitude"].between(-90, 90) & table["longitude"].between(-360, 360)
    require_rows(table, {"latitude must be within 90 degrees, and longitude within 360": on_earth}, f"{key}: {path}")
    x, y = from_degrees(table["longitude"], table["latitude"], own, f"{key}: {path}")
    return table.assign(x=x, y=y)[COLUMNS]
