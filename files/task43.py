"""A mast's description in the JSON of IEA Wind Task 43's data model: where it stands, and what its columns hold."""

import json
from datetime import UTC, datetime
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError
from .input_file import InputFile

MOST_BYTES = 20_000_000
FILE = "description"


class Period(NamedTuple):
    """A span of time, in seconds since 1970, by the logger's clock."""

    start: float
    end: float


class Calibration(NamedTuple):
    """That of the sensor which stood at a point for a period: its last before it went up, or else its first."""

    period: Period
    slope: float | None
    offset: float | None


class Mounting(NamedTuple):
    period: Period
    dead_band: float | None  # the bearing of a vane's zero, in degrees
    north: str  # from which that is counted


class LoggerColumn(NamedTuple):
    """What one of the logger's columns held for a period. The words are the data model's."""

    name: str
    period: Period
    point: str  # the name of the measurement point
    quantity: str
    statistic: str
    height: float | None
    unit: str
    slope: float | None  # that the logger applied
    offset: float | None
    calibrations: list[Calibration]
    mountings: list[Mounting]


class LoggerClock(NamedTuple):
    period: Period
    zone: float  # seconds by which it is ahead of UTC
    lag: float  # seconds from a record's start to its stamp


class Station(NamedTuple):
    name: str
    latitude: float
    longitude: float
    columns: list[LoggerColumn]
    clocks: list[LoggerClock]
    is_lidar: bool

    @property
    def top_height(self) -> float:
        return max(self.speed_heights)

    @property
    def speed_heights(self) -> list[float]:
        speeds = [column for column in self.columns if (column.quantity, column.statistic) == ("wind_speed", "avg")]
        return [column.height for column in speeds if column.height]


def read_station(path: Path, name: object = None) -> Station:
    """The file's only measurement location, or else the one of that name."""
    text = InputFile(path, FILE, most_bytes=MOST_BYTES).read_text()
    try:
        station = _station(_chosen(json.loads(text)["measurement_location"], name, path))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"{path} is not JSON ({error.msg}, on line {error.lineno}). Export it again") from None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise InputError(f"{path} does not follow the data model of IEA Wind Task 43: {fault}. Correct it") from None
    if not station.speed_heights:
        raise InputError(f"{path} gives '{station.name}' no mean wind_speed with a height_m. Add the anemometers")
    return station


def _chosen(locations: list[Any], name: object, path: Path) -> Any:
    names = [str(location["name"]) for location in locations]
    if len(names) == 1:
        return locations[0]
    if str(name) not in names:
        raise InputError(f"{path} describes {len(names)} locations. Give the mast the name of one: {', '.join(names)}")
    return locations[names.index(str(name))]


def _station(location: dict[str, Any]) -> Station:
    return Station(
        is_lidar=location.get("measurement_station_type_id") == "lidar",
        name=str(location["name"]),
        latitude=float(location["latitude_ddeg"]),
        longitude=float(location["longitude_ddeg"]),
        columns=[column for point in location["measurement_point"] for column in _columns(point)],
        clocks=[
            _clock(logger) for kind in ("logger_main_config", "model_config") for logger in location.get(kind) or []
        ],
    )


def _columns(point: dict[str, Any]) -> list[LoggerColumn]:
    calibrations = [_calibration(sensor, point) for sensor in point.get("sensor") or []]
    mountings = [
        Mounting(
            _period(each),
            _number(each, "vane_dead_band_orientation_deg"),
            _keyword(each.get("orientation_reference_id")),
        )
        for each in point.get("mounting_arrangement") or []
    ]
    return [
        LoggerColumn(
            name=str(column["column_name"]),
            period=_period(setting),
            point=str(point["name"]),
            quantity=_keyword(point["measurement_type_id"]),
            statistic="ignored" if column.get("is_ignored") else _keyword(column["statistic_type_id"]),
            height=_number(point, "height_m"),
            unit=str(setting.get("measurement_units_id") or ""),
            slope=_number(setting, "slope"),
            offset=_number(setting, "offset"),
            calibrations=calibrations,
            mountings=mountings,
        )
        for setting in point["logger_measurement_config"]
        for column in setting["column_name"]
    ]


def _calibration(sensor: dict[str, Any], point: dict[str, Any]) -> Calibration:
    kinds = None, point["measurement_type_id"]
    own = [each for each in sensor.get("calibration") or [] if each.get("measurement_type_id") in kinds]
    own.sort(key=lambda each: each.get("date_of_calibration") or "")
    period = _period(sensor)
    in_force = [each for each in own if _seconds(each.get("date_of_calibration"), -inf) <= period.start]
    chosen = in_force[-1] if in_force else own[0] if own else {}
    return Calibration(period, _number(chosen, "slope"), _number(chosen, "offset"))


def _number(entry: dict[str, Any], key: str) -> float | None:
    return None if entry.get(key) is None else float(entry[key])


def _clock(logger: dict[str, Any]) -> LoggerClock:
    zone = 3600 * float(logger.get("offset_from_utc_hrs") or 0)
    record = 60 * float(logger.get("averaging_period_minutes") or 10)
    return LoggerClock(_period(logger), zone, lag=record if logger.get("timestamp_is_end_of_period") else 0.0)


def _period(setting: dict[str, Any]) -> Period:
    return Period(_seconds(setting.get("date_from"), -inf), _seconds(setting.get("date_to"), inf))


def _seconds(stamp: str | None, default: float) -> float:
    """A zone in the stamp must be the logger's own, and so is dropped."""
    return datetime.fromisoformat(stamp).replace(tzinfo=UTC).timestamp() if stamp else default


def _keyword(word: object) -> str:
    return str(word).strip().lower()
