"""The kinds of value that a case's keys take, and the spellings of each."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter, ValidationInfo, ValidatorFunctionWrapHandler

from ..terrain.remote.sources import MapSource
from .frames import is_table, saved_table

BUILT_IN_DEM = "builtin:jacksboro"
BUILT_IN_CLIMATE = "builtin:synthetic"
BUILT_IN_CURVE = "builtin:generic"
LAND_COVERS = "worldcover", "corine", "nlcd", "landfire"
SLOWEST_WIND = 0.1  # m/s
FASTEST_WIND = 150.0
UNIT_SPELLINGS = {"m": "metres", "meters": "metres", "ft": "feet", "dm": "decimetres", "cm": "centimetres"}
COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number")
    return value


def beside_the_case(value: Any, info: ValidationInfo) -> Path:
    """Resolve a file's name from the case file's folder."""
    if is_table(value):
        return saved_table(value)
    if not isinstance(value, str | Path) or not str(value).strip() or "\0" in str(value):
        raise ValueError("give a file's name")
    if str(value) in (BUILT_IN_DEM, BUILT_IN_CLIMATE, BUILT_IN_CURVE):
        return Path(value)
    folder = (info.context or {}).get("folder", Path())
    try:
        return Path(folder / Path(value).expanduser()).resolve()
    except (RuntimeError, OSError) as error:
        raise ValueError(f"give a path that exists ({error})") from None


def source_or_file(source: MapSource, value: Any, info: ValidationInfo) -> Path:
    """A world-wide source is kept as its bare name. A file or a folder of that name beside the case comes first."""
    path = beside_the_case(value, info)
    if str(value).lower() != source.name:
        return path
    is_a_map = path.exists() and not (path / "summary.json").exists()  # a result may well be given that name
    return path if is_a_map else Path(source.name)


def list_or_file(value: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    return beside_the_case(value, info) if isinstance(value, str | Path) or is_table(value) else handler(value)


def listed(value: Any) -> Any:
    """Let one value stand for a list of one."""
    if isinstance(value, range) or getattr(value, "ndim", 0) == 1:  # as an array or a column has
        return value.tolist() if hasattr(value, "tolist") else list(value)
    return value if isinstance(value, list | tuple) or value is None else [value]


def square(value: Any) -> Any:
    """Let one length stand for both sides."""
    return value if isinstance(value, list | tuple) else (value, value)


def far_from_zero(metres: float) -> float:
    if abs(metres) < 10:
        raise ValueError("give metres, at least 10 from zero: positive in stable air, and negative in unstable")
    return metres


def compass_point_in_degrees(value: Any) -> Any:
    if isinstance(value, str) and value.upper() in COMPASS:
        return 22.5 * COMPASS.index(value.upper())
    return value


def _looks_like_a_number(text: str) -> bool:
    """Such text as `0,03` or `20 m` was meant as a number, and not as a file's name."""
    without_marks = text.strip().lstrip("+-").replace(",", "").replace(".", "")
    return without_marks.removesuffix("m").strip().isdigit()


def number_or_maps(source: MapSource, value: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    """Accept a number of metres, the files of a map, or the name of the source."""
    if isinstance(value, str) and _looks_like_a_number(value):
        try:
            return handler(float(value))
        except ValueError:
            raise ValueError("give metres as a plain number within its limits, such as 0.03 or 20") from None
    if not isinstance(value, str | Path | list | tuple):
        return handler(value)
    paths = [source_or_file(source, name, info) for name in listed(value)]
    return paths or handler(None)


def table_or_file(value: Any, info: ValidationInfo) -> Any:
    """Accept the name of a built-in land-cover table, or the file of another."""
    if isinstance(value, str) and value.lower() in LAND_COVERS:
        return value.lower()
    if not Path(str(value)).suffix:
        raise ValueError(f"give {' or '.join(LAND_COVERS)}, or a table's file")
    return beside_the_case(value, info)


def level_or_smooth(value: Any) -> Any:
    """Accept how gaps in a DEM are filled: up to an elevation, or smoothly."""
    if value == "smooth":
        return value
    if type(value) not in (int, float) or not -11_000 < value < 9_000:
        raise ValueError("give smooth, or an elevation in metres, such as 0 for the sea")
    return float(value)


def known_crs(name: str) -> str:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    if name.lower() == "local":
        return "local"
    if name.isdigit():
        name = f"EPSG:{name}"
    try:
        crs = CRS(name)
    except CRSError:
        crs = None
    if not (crs and (crs.is_geographic or crs.is_projected)):
        raise ValueError("give a map's CRS as a code such as EPSG:32612, as WKT or as a PROJ string; or give local")
    return name


def _unit_in_full(unit: Any) -> Any:
    if not isinstance(unit, str):
        return unit
    return UNIT_SPELLINGS.get(unit.lower(), unit.lower())


Numeric = BeforeValidator(_not_boolean)
Coordinate = Annotated[float, Field(ge=-1e8, le=1e8), Numeric]
Length = Annotated[float, Field(ge=1e-6, le=1e6), Numeric]
Seconds = Annotated[float, Field(gt=0, le=1e7), Numeric]
Speed = Annotated[float, Field(ge=SLOWEST_WIND, le=FASTEST_WIND), Numeric]
RoughnessLength = Annotated[float, Field(ge=1e-7, le=5), Numeric]
File = Annotated[Path, BeforeValidator(beside_the_case)]
Latitude = Annotated[float, Field(ge=-90, le=90), Numeric]
Longitude = Annotated[float, Field(ge=-360, le=360), Numeric]
Unit = Annotated[Literal["metres", "feet", "us_feet", "decimetres", "centimetres"], BeforeValidator(_unit_in_full)]
Bearing = Annotated[
    float,
    Field(ge=-360, le=360),
    Numeric,
    BeforeValidator(compass_point_in_degrees),
    AfterValidator(lambda angle: angle % 360),
]
PAIR = TypeAdapter(tuple[Coordinate, Coordinate])
