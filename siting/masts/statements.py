"""What a file states of its wind outside the headings: in columns of units, heights and positions, or by its north."""

from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pandas as pd

from ...arrays import shorter_turn
from ...errors import InputError
from ...files.cells import as_texts
from ...files.headings import Heading
from ...files.units import LENGTHS, SPEEDS
from ..climate.observed import Position
from .meanings import meaning_of
from .recording import Channel, Recording

SENSOR_HEIGHTS = "height", "sensor_height", "measurement_height", "anemometer_height", "height_agl"
FIELD_MODEL_ENDS = datetime(2029, 12, 31)
SAME_NODE = 0.01  # degrees; a buoy drifts less


def at_one_place(recording: Recording, place: Position | None) -> Recording:
    """Of a table with rows for several nodes or stations, keep those nearest to the place."""
    columns = [recording.means(name) for name in ("latitude", "longitude")]
    if not all(columns):
        return recording
    latitude, longitude = (channels[0].numbers for channels in columns)
    is_placed = (abs(latitude) <= 90) & (abs(longitude) <= 360)
    if not is_placed.any():
        return recording
    near = place or Position(latitude[is_placed][0], longitude[is_placed][0])
    east = shorter_turn(longitude - near.longitude) * np.cos(np.radians(near.latitude))
    nearest = np.where(is_placed, np.hypot(latitude - near.latitude, east), np.inf).argmin()
    is_elsewhere = np.hypot(latitude - latitude[nearest], longitude - longitude[nearest]) > SAME_NODE
    recording = replace(recording, place=Position(float(latitude[nearest]), float(longitude[nearest])))
    times_repeat = any(clock.cells.duplicated().mean() > 0.3 for clock in recording.means("time"))
    if not (is_elsewhere.any() and times_repeat):
        return recording
    if not place:
        raise InputError(
            f"{recording.source} has rows for several places, and the terrain has no CRS by which to find the nearest. "
            "Keep the rows of one place, or give terrain.crs."
        )
    return recording.only(np.flatnonzero(~is_elsewhere))


def with_stated_units(recording: Recording) -> Recording:
    """A column such as Speed_Units gives each row's unit, and one of a single height gives the sensors'."""
    height = _stated_height(recording)
    channels = []
    for channel in recording.channels:
        meaning = channel.meaning
        units = _units_of(meaning.quantity, recording)
        if units is not None and meaning.statistic != "unit" and not (meaning.unit or meaning.flag):
            channel = _converted(channel, units)
        if height and meaning.quantity in ("speed", "direction") and not meaning.height:
            channel = channel.taken_as(height=height)
        channels.append(channel)
    return replace(recording, channels=channels)


def from_true_north(recording: Recording, place: Position | None, seconds: float) -> Recording:
    """Add the declination to each magnetic vane. With no place to find it for, they stay as they are."""
    place = place or recording.place
    if not (place and any(channel.meaning.is_magnetic for channel in recording.channels)):
        return recording
    angle = declination(place, seconds)
    channels = [
        channel.taken_as(turn=channel.meaning.turn + angle, is_magnetic=False)
        if channel.meaning.is_magnetic
        else channel
        for channel in recording.channels
    ]
    return replace(recording, channels=channels)


def declination(place: Position, seconds: float) -> float:
    """Return the bearing of magnetic north by the IGRF, at so many seconds since 1970, or else today."""
    from ppigrf import igrf

    date = datetime.fromtimestamp(seconds, UTC) if 0 < seconds < 1e10 else datetime.now(UTC)
    east, north, _ = igrf(place.longitude, place.latitude, 0, min(date.replace(tzinfo=None), FIELD_MODEL_ENDS))
    return float(np.degrees(np.arctan2(east, north)).item())


def _units_of(quantity: str, recording: Recording) -> pd.Series | None:
    """A column that is named only Units is the speed's."""
    kinds = (quantity, "") if quantity == "speed" else (quantity,) if quantity else ()
    columns = [each for each in recording.channels if each.meaning.statistic == "unit"]
    return next((as_texts(each.cells).str.strip() for each in columns if each.meaning.quantity in kinds), None)


def _converted(channel: Channel, units: pd.Series) -> Channel:
    quantity = channel.meaning.quantity
    names = units[np.isfinite(channel.numbers) & (units != "")].value_counts().index[:20]
    meanings = {name: meaning_of(f"{quantity} ({name})") for name in names}
    if quantity != "speed" or len(names) < 2:
        meaning = next(iter(meanings.values()), channel.meaning)
        return channel.taken_as(unit=meaning.unit, strange_unit=meaning.strange_unit)
    if strange := [name for name, meaning in meanings.items() if not meaning.unit]:
        return channel.taken_as(strange_unit=strange[0])
    factors = units.map({name: SPEEDS[meaning.unit] for name, meaning in meanings.items()}).to_numpy(float)
    return replace(channel, cells=pd.Series(channel.values * factors)).taken_as(unit="m/s", scale=1.0)


def _stated_height(recording: Recording) -> float | None:
    for channel in recording.means("height"):
        heading = Heading.parse(channel.name)
        heights = np.unique(channel.numbers[channel.numbers > 0])
        if heading.name in SENSOR_HEIGHTS and len(heights) == 1:
            units = _units_of("height", recording)
            unit = heading.unit if units is None else units.iloc[0].lower()
            return float(heights[0]) * LENGTHS.get(unit, 1)
    return None
