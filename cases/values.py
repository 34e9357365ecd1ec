"""The kinds of value that a case's keys take, and the spellings of each."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter, ValidationInfo, ValidatorFunctionWrapHandler

BUILT_IN_DEM = "builtin:jacksboro"
BUILT_IN_CLIMATE = "builtin:synthetic"
BUILT_IN_CURVE = "builtin:generic"
LAND_COVERS = "worldcover", "corine"
COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number")
    return value


def beside_the_case(value: Any, info: ValidationInfo) -> Path:
    if not isinstance(value, str | Path) or not str(value).strip() or "\0" in str(value):
        raise ValueError("give a file's name")
    if str(value) in (BUILT_IN_DEM, BUILT_IN_CLIMATE, BUILT_IN_CURVE):
        return Path(value)
    folder = (info.context or {}).get("folder", Path())
    try:
        return Path(folder / Path(value).expanduser()).resolve()
    except (RuntimeError, OSError) as error:
        raise ValueError(f"give a path that exists ({error})") from None


def listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) or value is None else [value]


def square(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


def bearing(value: Any) -> Any:
    return 22.5 * COMPASS.index(value.upper()) if isinstance(value, str) and value.upper() in COMPASS else value


def _looks_like_a_number(text: str) -> bool:
    return text.strip().lstrip("+-").replace(",", "").replace(".", "").removesuffix("m").strip().isdigit()


def number_or_maps(value: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    if isinstance(value, str) and _looks_like_a_number(value):
        try:
            return handler(float(value))
        except ValueError:
            raise ValueError("give metres as a plain number within its limits, such as 0.03 or 20") from None
    if isinstance(value, str | Path) or (isinstance(value, list | tuple) and value):
        return [beside_the_case(each, info) for each in listed(value)]
    return handler(value or None if isinstance(value, list | tuple) else value)


def table_or_file(value: Any, info: ValidationInfo) -> Any:
    if isinstance(value, str) and value.lower() in LAND_COVERS:
        return value.lower()
    if not Path(str(value)).suffix:
        raise ValueError(f"give {' or '.join(LAND_COVERS)}, or a table's file")
    return beside_the_case(value, info)


def level_or_smooth(value: Any) -> Any:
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
    try:
        crs = CRS(name := f"EPSG:{name}" if name.isdigit() else name)
    except CRSError:
        crs = None
    if not (crs and (crs.is_geographic or crs.is_projected)):
        raise ValueError("give a map's CRS as a code such as EPSG:32612, as WKT or as a PROJ string; or give local")
    return name


def _spelt(unit: Any) -> Any:
    return (
        {"m": "metres", "meters": "metres", "ft": "feet"}.get(unit.lower(), unit.lower())
        if isinstance(unit, str)
        else unit
    )


Numeric = BeforeValidator(_not_boolean)
Coordinate = Annotated[float, Field(ge=-1e8, le=1e8), Numeric]
Length = Annotated[float, Field(ge=1e-6, le=1e6), Numeric]
Seconds = Annotated[float, Field(gt=0, le=1e7), Numeric]
RoughnessLength = Annotated[float, Field(ge=1e-7, le=5), Numeric]
File = Annotated[Path, BeforeValidator(beside_the_case)]
Latitude = Annotated[float, Field(ge=-90, le=90), Numeric]
Longitude = Annotated[float, Field(ge=-360, le=360), Numeric]
Unit = Annotated[Literal["metres", "feet", "us_feet"], BeforeValidator(_spelt)]
Bearing = Annotated[
    float, Field(ge=-360, le=360), Numeric, BeforeValidator(bearing), AfterValidator(lambda angle: angle % 360)
]
PAIR = TypeAdapter(tuple[Coordinate, Coordinate])
