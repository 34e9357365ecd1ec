"""Which of a recording's channels are the mast's anemometer, its vane and its turbulence."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import Array, shorter_turn
from ...cases.site_keys import ColumnKeys
from ...errors import InputError
from .quality import is_still
from .recording import Channel, Recording, is_signed, listed
from .vocabulary import REMOTE_SENSORS

# Two sensors are twins, of which either will do, if their median difference is within these.
TWIN_CUPS = 0.1  # of the speed, where both state the mast's height
TWIN_CUPS_OF_NO_HEIGHT = 0.02
TWIN_VANES = 20.0  # degrees

TURNING = 1.0  # m/s; a cup that reads less may be at rest
SHEAR_EXPONENTS = -0.05, 0.5  # between which a speed of no stated height may be at the mast's
NEAR_VANE = 0.25  # of the height; a vane that near is preferred to one of no stated height


class Choice(NamedTuple):
    speed: Channel
    twins: list[Channel]  # other cups at its height
    direction: Channel
    sigma: Channel | None  # a standard deviation, or an intensity
    remarks: list[str]


def choose(recording: Recording, keys: ColumnKeys, height: float) -> Choice:
    """Take the channels that the keys name; otherwise the anemometer at that height, and the nearest vane."""
    remarks = []
    twins: list[Channel] = []
    if keys.speed:
        speed = recording.named("speed", keys.speed, height).taken_as(quantity="speed")
        if speed.height and not is_level(speed.height, height):
            remarks.append(f"has a height of {height:g} m, but its speed is {listed([speed])}")
    else:
        speed, *twins = _in_order(_anemometers(recording, height), "speed", recording.source, remarks)
        if speed.height is None and any(each.height for each in recording.means("speed")):
            remarks.append(f"has no speed that states its height of {height:g} m; {speed.name} is used")

    if keys.direction:
        vane = recording.named("direction", keys.direction, height).taken_as(quantity="direction")
    else:
        vane, *_ = _in_order(_vanes(recording, speed, height), "direction", recording.source, remarks)

    for sensor in (*(speed.parts or [speed]), vane):
        if unit := sensor.meaning.strange_unit:
            quantity, known = ("direction", "degrees") if sensor is vane else ("speed", "m/s, km/h, mph or knots")
            raise InputError(
                f"{recording.source} has {sensor.name} in '{unit}', which is no unit of {quantity} that Oroshi knows. "
                f"Convert it to {known}, and state that unit in its heading."
            )
    sigma = recording.named("sigma", keys.sigma, height) if keys.sigma else sigma_of(recording, speed)
    return Choice(speed, twins, vane, sigma, remarks)


def is_level(height: float, other: float) -> bool:
    return abs(height - other) <= max(0.02 * other, 0.5)


def belongs_to(companion: Channel, sensor: Channel, recording: Recording) -> bool:
    """Tell whether a deviation or a flag is that sensor's: it is level with it, and named like no other more."""
    sensors = recording.means(sensor.meaning.quantity)
    is_only_sensor = len(sensors) <= 1 and None in (companion.height, sensor.height)
    if companion.height != sensor.height and not is_only_sensor:
        return False
    if not companion.meaning.quantity:
        return companion.meaning.label <= sensor.meaning.label
    rivals = [other for other in sensors if other.height == sensor.height]
    return all(_likeness(companion, sensor) >= _likeness(companion, rival) for rival in rivals)


def _likeness(one: Channel, other: Channel) -> int:
    return -len(one.meaning.label ^ other.meaning.label)


def _anemometers(recording: Recording, height: float) -> list[Channel]:
    """Return those at the height, or else those of no stated height whose speed could be from there."""
    speeds = [channel for channel in recording.means("speed") if not _is_component(channel)]
    if not speeds:
        raise recording.no_column("speed", "for the mean speed")
    placed = [channel for channel in speeds if channel.height]
    at_height = [channel for channel in placed if is_level(channel.height or 0, height)]
    at_height.sort(key=lambda channel: round(abs((channel.height or 0) - height)))
    unplaced = [channel for channel in speeds if not channel.height]
    fitting = at_height or [channel for channel in unplaced if _fits_profile(channel, height, placed)]
    if not fitting:
        raise InputError(
            f"{recording.source} has no speed at the mast's height of {height:g} m. Correct the height, or set the "
            f"mast's columns.speed to one of: {listed(placed + unplaced)}."
        )
    return _likeliest(fitting)


def _is_component(channel: Channel) -> bool:
    often_negative = np.mean((channel.values < 0) & (channel.values > -50)) > 0.1
    return bool(often_negative) and is_signed(channel)


def _fits_profile(speed: Channel, height: float, placed: list[Channel]) -> bool:
    """A spare channel, or the weather station on a lidar's lid, does not fit the speeds whose heights are known."""
    known = [(channel.height, channel) for channel in placed if channel.height and _is_alive(channel)]
    if not known:
        return True
    its_height, nearest = min(known, key=lambda pair: abs(pair[0] - height))
    lowest, highest = sorted((height / its_height) ** exponent for exponent in SHEAR_EXPONENTS)
    return bool(lowest <= _speed_ratio(speed, nearest) <= highest)


def _vanes(recording: Recording, speed: Channel, height: float) -> list[Channel]:
    """Return those nearest to the anemometer."""
    vanes = recording.means("direction")
    if not vanes:
        raise recording.no_column("direction", "for the direction")
    if speed.parts:
        return [vane for vane in vanes if vane.parts and vane.name == speed.name]
    vanes = [vane for vane in vanes if _is_alive(vane)] or vanes

    def distance(vane: Channel) -> float:
        if vane.height is None:
            return NEAR_VANE * speed.height if speed.height else 0.0
        return abs(vane.height - (speed.height or height))

    nearest = min(vanes, key=distance)
    return _likeliest([vane for vane in vanes if vane.height == nearest.height])


def _is_alive(channel: Channel) -> bool:
    return len(np.unique(channel.values[np.isfinite(channel.values)])) > 1


def _likeliest(channels: list[Channel]) -> list[Channel]:
    """Return those that pass each of these tests in turn, as far as any does."""
    tests: list[Callable[[Channel], object]] = [
        _is_alive,
        lambda channel: not channel.meaning.strange_unit,
        lambda channel: not channel.meaning.is_inferred,
        lambda channel: not channel.meaning.label.intersection(REMOTE_SENSORS.split()),
        lambda channel: not (channel.meaning.is_magnetic or channel.meaning.turn),
    ]
    for test in tests:
        channels = list(filter(test, channels)) or channels
    return channels


def _in_order(channels: list[Channel], key: str, source: str, remarks: list[str]) -> list[Channel]:
    """Of several that fit, return the first and its twins, and add a remark. Any others must be variants of it."""
    first, *others = channels
    if not others:
        return channels
    are_variants = not first.meaning.label and all(other.meaning.label for other in others)
    twins = [other for other in others if _are_twins(first, other)]
    if not (twins == others or are_variants):
        raise InputError(
            f"{source} has several columns that could be the {key}, and they disagree: {listed(channels)}. "
            f"Set the mast's columns.{key} to one of them."
        )
    order = sorted([first, *twins], key=lambda channel: round(is_still(channel.values).mean() * 50))
    remarks.append(f"has the {key}s {listed(channels)}; {order[0].name} is used (see columns.{key})")
    return order


def _are_twins(one: Channel, other: Channel) -> bool:
    """Two that never work at the same time cannot disagree. Cups at one height need agree only while both are new."""
    if one.meaning.quantity == "direction":
        apart = abs(shorter_turn(one.values - other.values))
        return not np.isfinite(apart).any() or bool(np.nanmedian(apart) <= TWIN_VANES)
    if not one.height:
        return not abs(_speed_ratio(one, other) - 1) > TWIN_CUPS_OF_NO_HEIGHT
    ratios = _speed_ratios(one, other)
    parts = np.array_split(ratios, np.clip(len(ratios) // 50, 1, 10))
    return not len(ratios) or any(abs(np.median(part) - 1) <= TWIN_CUPS for part in parts)


def _speed_ratios(one: Channel, other: Channel) -> Array:
    both_turn = (one.values > TURNING) & (other.values > TURNING)
    return one.values[both_turn] / other.values[both_turn]


def _speed_ratio(one: Channel, other: Channel) -> float:
    """Return the median ratio while both turn, or NaN if they never do."""
    ratios = _speed_ratios(one, other)
    return float(np.median(ratios)) if len(ratios) else np.nan


def sigma_of(recording: Recording, speed: Channel) -> Channel | None:
    """A standard deviation is preferred to an intensity, then the likest name, and then the next column."""
    if speed.parts:
        return None
    deviations = [
        channel
        for channel in recording.channels
        if channel.meaning.statistic == "deviation"
        and channel.meaning.quantity in ("speed", "")
        and not channel.meaning.flag
    ]
    names = [channel.name for channel in recording.channels]

    def preference(channel: Channel) -> tuple[bool, bool, int, bool]:
        has_values = bool((channel.values > 0).any())
        follows = names.index(channel.name) > names.index(speed.name)
        return has_values, channel in deviations, _likeness(channel, speed), follows

    candidates = [each for each in deviations + recording.means("intensity") if belongs_to(each, speed, recording)]
    return max(candidates, key=preference, default=None)
