"""Reads named places, such as probes and turbines, from a table or a GIS file."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from pyproj import CRS
from pyproj.exceptions import CRSError

from ..errors import InputError
from ..files.cells import from_length, from_sexagesimal, plain
from ..files.columns import MOST_BYTES, Columns, find_columns, require_rows
from ..files.headings import best_columns, names_in
from ..files.input_file import InputFile, sheets_of
from ..files.table import MissingColumn
from ..terrain.crs import Coordinates, from_degrees, horizontal, is_on_earth, moved, unit_of
from . import point_layers

COLUMNS = ["name", "x", "y", "height"]

# The names of each column, without blanks, hyphens or underscores, in ranks: a column of one rank goes before those of
# the next, and two of one rank are refused. A shapefile cuts names to ten letters.
_HUB = "t?hh|heighthub|hub|hubht|hubhgt|hubh|zhub|hhub|nabenhöhe|nabenhoehe|ハブ高さ?|轮毂高度"
_HEIGHTS = "height|高さ", "placemarkaltitude"
NAMES = {
    "name": (
        "name",
        "id",
        "label",
        "mast",
        "turbine",
        "名前",
        "名称",
        "(turbine|wtg|mast|point)(id|name|no)",
        "caseid|ref",
    ),
    "x": ("x", "easting", "east", "(utm|point)(x|e|easting)|xcoord(inate)?"),
    "y": ("y", "northing", "north", "(utm|point)(y|n|northing)|ycoord(inate)?"),
    "longitude": ("longitude", "lon|x?long|lng|経度|经度"),
    "latitude": ("latitude", "y?lat|緯度|纬度"),
    "height": ("height", "hubheight", *_HEIGHTS, _HUB),
    "hub_height": ("hubheight", _HUB, *_HEIGHTS),
    "tip_height": ("(blade)?tipheight|totalheight|overallheight|tttlh|gesamth(ö|oe)he|全高",),
    "diameter": (
        "diameter",
        "rotordia(m|me|met|meter)?|rotordurchmesser|ロータ径|ローター径|叶轮直径",
        "d|t?rd|diam?|直径",
    ),
    "curve": ("curve", "powercurve?", "wtg"),
    "mode": ("mode|noisemode",),
    "rated_power": ("ratedpower?|ratedpow", "rating|capacity|tcap|generatoroutputelectricity|定格出力"),
    "yaw": ("yaw", "yawangle"),
    "yaw_amplitude": ("yawamplit(ude)?",),
    "yaw_frequency": ("yawfreque(ncy)?",),
    "thrust_coefficient": ("thrustcoe(f|fficient)?", "ct"),
    "model": ("rotormodel", "model"),
    "blade": ("blade|bladefile",),
    "polars": ("polars?",),
    "hub_radius": ("hubradius",),
    "blade_count": ("bladecount?", "blades"),
    "rotor_speed": ("rotorspeed?", "rpm"),
    "max_rotor_speed": ("maxrotor(speed)?",),
    "rotor_inertia": ("rotoriner(tia)?",),
    "pitch": ("pitch", "pitchangle?"),
    "nacelle_diameter": ("nacelledi(ameter)?",),
    "tower_diameter": ("towerdiam(eter)?",),
    "overhang": ("overhang",),
}
_ABOVE_SEA = re.compile(
    r"(?<![a-z])m?(a\.?m?\.?s\.?l|msl|aod|nh?n|ü\.? ?m|s\.?[nl]\.?m)(?![a-z])|sea|elevation|標高|海抜|海拔"
)
_OPENSTREETMAP = {"generatorsource", "generatormethod", "heighthub"}  # whose `height` is to the tip
RESPELLINGS = dict.fromkeys(["longitude", "latitude"], from_sexagesimal) | dict.fromkeys(
    ["hub_height", "tip_height", "diameter"], from_length
)
_SUFFIX = re.compile(r"(_(m|ft|feet))?_m?(a_?g_?l|above_ground)$|_[km]w$")


class Places(NamedTuple):
    table: pd.DataFrame
    taken: str  # which columns, in words


def read_points(path: Path, key: str, coordinates: Coordinates) -> pd.DataFrame:
    """A table with the COLUMNS, whose `attrs["taken"]` says which of the file's they are. `key` names the file."""
    table, taken = read_places(path, key, coordinates, ["height"])
    table = table.reset_index(drop=True)
    table.attrs["taken"] = taken
    return table


def read_places(
    places: Path | pd.DataFrame,
    key: str,
    coordinates: Coordinates,
    numbers: Sequence[str],
    texts: Sequence[str] = (),
    optional: Sequence[str] = (),
) -> Places:
    """A table of `name`, `x`, `y` and the given columns.

    x and y are in the DEM's coordinates, though the file may have latitude and longitude, or a CRS of its own.
    """
    crs = coordinates.own
    file = InputFile(places, key, most_bytes=MOST_BYTES) if isinstance(places, Path) else None
    is_gis = bool(file and file.suffix in point_layers.SUFFIXES)
    sheets = sheets_of(places, key) if not file else point_layers.layer_sheets(file, crs) if is_gis else file.sheets
    source = file.source if file else sheets[0].source
    unit = 1.0 if crs and crs.is_geographic else unit_of(crs)

    def read(*position: str) -> Columns:
        all_numbers = [*position, *numbers]
        all_texts = ["name", *texts]
        match = partial(_match, [*all_numbers, *texts, "name"])
        metres = dict.fromkeys(position, unit)
        return find_columns(
            sheets, all_numbers, all_texts, match, metres=metres, optional=optional, respellings=RESPELLINGS
        )

    try:
        found = read("x", "y")
        table = _from_stated_crs(found, crs, source)
    except MissingColumn as error:
        try:
            found = read("longitude", "latitude")
        except MissingColumn as other:
            nearest = other if "longitude" not in str(other).partition(" Give")[0].rpartition("named")[2] else error
            raise MissingColumn(_advice(nearest, is_gis)) from None
        table = _from_degrees(found.values, crs, source)
    named = [name for name in found.values if name in found.places and not (is_gis and name in ("x", "y"))]
    taken = ", ".join(name if found.heading(name) == name else f"{name} from '{found.heading(name)}'" for name in named)
    label = file.path.name if file else "the DataFrame"
    return Places(table[["name", *texts, "x", "y", *numbers]], f"{label}: {'its points, ' * is_gis}{taken}")


def _match(wanted: Sequence[str], headings: list[str]) -> dict[str, list[int]]:
    """The columns of the best rank for each name. A height above the sea is never taken for one above the ground."""
    bare_names = [_SUFFIX.sub("", name).replace("_", "") for name in names_in(headings)]
    is_above_sea = [bool(_ABOVE_SEA.search(plain(heading).lower())) for heading in headings]
    if "tip_height" in wanted and (_OPENSTREETMAP.intersection(bare_names) or "rotor:diameter" in headings):
        bare_names = ["tipheight" if name == "height" else name for name in bare_names]
    columns: dict[str, list[int]] = {}
    for name in wanted:
        used = [column for found in columns.values() for column in found]
        free = [n for n in range(len(headings)) if n not in used and not (name.endswith("height") and is_above_sea[n])]
        if found := best_columns(bare_names, NAMES[name], free):
            columns[name] = found
    return columns


def _advice(error: MissingColumn, is_gis: bool) -> str:
    if is_gis:
        lack = str(error).partition(" Give it a header")[0].replace("column named", "attribute named")
        return f"{lack} Add that to each point, or list the places in a table."
    return (
        f"{error} In place of x and y, it may have latitude and longitude. Heights are above the ground, not the sea."
    )


def _from_stated_crs(found: Columns, crs: CRS | None, source: str) -> pd.DataFrame:
    """A heading may state one, as in `Easting (EPSG:25832)`."""
    table = found.values
    code = re.search(r"epsg\W*(\d+)", found.heading("x"), re.IGNORECASE)
    if not code or not is_on_earth(crs):
        return table
    try:
        stated = horizontal(CRS.from_epsg(code[1]))
    except CRSError:
        raise InputError(f"{source} has '{found.heading('x')}', but there is no such CRS. Correct the code.") from None
    x, y = moved(table["x"], table["y"], stated, crs)
    return table.assign(x=x, y=y)


def _from_degrees(table: pd.DataFrame, crs: CRS | None, source: str) -> pd.DataFrame:
    on_earth = table["latitude"].between(-90, 90) & table["longitude"].between(-360, 360)
    require_rows(table, {"latitude must be within 90 degrees, and longitude within 360": on_earth}, source)
    x, y = from_degrees(table["longitude"], table["latitude"], crs, source)
    return table.assign(x=x, y=y)
