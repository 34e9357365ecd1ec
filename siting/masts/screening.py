"""From a recording to a climate: the sound records of the mast's sensors, and what became of the others."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.site_keys import MastKeys
from ...errors import InputError
from ...files.headings import Heading
from ..climate.observed import Logbook, ObservedClimate, Position, TakenChannel
from .choice import Choice, choose, sigma_of
from .cups import Weather, checked_cups, stand_in_speeds
from .flags import is_flagged
from .quality import coverage_of, stuck_sensors, unlikely_directions, unlikely_values
from .readings import Readings
from .recording import LARGEST_SPEED, Channel, Recording
from .soundings import is_cold, read_soundings
from .statements import from_true_north
from .timeline import drop_untimely, durations_of, in_order
from .vanes import checked_vanes, stand_in_directions

LARGEST_SIGMA = 20.0  # m/s
CALM = 0.5  # m/s; below this a record needs no direction
UNIT_NAMES = {"°": "degrees", "rad": "radians", "points": "points of the compass"}
STATED_FAULTS = "no ", "flagged", "speed outside"  # the file shows these itself, so they need no warning


class _Blend:
    """One sensor's readings, with those that others lend where it has none."""

    def __init__(self, own: Readings, stand_ins: Iterable[tuple[Readings, Array]]) -> None:
        self.own = own
        self.values = own.values.copy()
        self.lent: dict[Channel, Array] = {}  # the rows that each fills
        for sensor, values in stand_ins:
            if (rows := np.isnan(self.values) & np.isfinite(values)).any():
                self.values[rows] = values[rows]
                self.lent[sensor.channel] = rows

    @property
    def faults(self) -> Array:
        """The faults of the records that are still without a value."""
        return np.where(np.isnan(self.values), self.own.faults, "")

    @property
    def mendings(self) -> Array:
        """What was done to each record, in words."""
        words = np.full(len(self.values), "", object)
        for lender, rows in self.lent.items():
            words[rows] = f"{self.own.channel.meaning.quantity} from {lender.name}: " + self.own.faults[rows]
        return words


def observed_climate(recording: Recording, mast: MastKeys, place: Position | None = None) -> ObservedClimate:
    """`place` is where the mast stands, if the terrain has one."""
    recording, times = in_order(recording, mast)
    seconds = times.seconds if times else np.full(len(recording.channels[0].cells), np.nan)
    if not mast.is_aligned:
        recording = from_true_north(recording, place, float(pd.Series(seconds).median()))
    choice = choose(recording, mast.columns, mast.height)
    _require_true_north(choice.direction, mast, recording.source)
    durations = durations_of(seconds)

    vanes = checked_vanes(
        recording, choice.direction, choice.speed.values, seconds, is_named=bool(mast.columns.direction)
    )
    direction = _Blend(vanes[0], [] if mast.columns.direction else stand_in_directions(vanes, choice.speed.values))
    cups = checked_cups(recording, choice, Weather(seconds, durations, is_cold(recording), direction.values))
    speed = _Blend(cups[0], [] if mast.columns.speed else stand_in_speeds(cups, choice, direction.values))

    faults = np.where(speed.values >= CALM, direction.faults, speed.faults)
    remarks = [*recording.remarks, *choice.remarks, *cups[0].remarks, *vanes[0].remarks]
    if times:
        remarks += drop_untimely(faults, times, speed.values, recording.source)
    kept = faults == ""
    dropped = dict(Counter(faults[~kept]))
    _require_wind(kept & (speed.values > 0) & np.isfinite(direction.values), dropped, choice, recording.source)
    remarks += [*_mending_remarks(speed, kept), *_mending_remarks(direction, kept), *_fault_remarks(dropped)]
    mendings = np.where(speed.mendings == "", direction.mendings, speed.mendings)

    sigma = _sigmas(recording, choice.speed, choice.sigma)
    for lender, rows in speed.lent.items():
        sigma[rows] = (
            _sigmas(recording, lender, sigma_of(recording, lender))[rows] if lender in choice.twins else np.nan
        )
    sigma = sigma[kept]
    speeds = speed.values[kept]
    coverage = coverage_of(seconds[kept] if times else None, durations[kept], len(kept))
    columns = _taken_columns(choice)
    names = ", ".join(dict.fromkeys(column.name for column in columns))
    directions = direction.values[kept]
    doubts = stuck_sensors(speeds, directions) + unlikely_values(speeds, sigma) + unlikely_directions(directions)
    is_dated = bool(coverage.period)
    return ObservedClimate(
        direction=_with_calms_filled(directions),
        speed=speeds,
        weight=(durations * _stated_weights(recording))[kept] / np.median(durations[kept]),
        sigma=sigma if np.isfinite(sigma).any() else None,
        times=seconds[kept] if is_dated else None,
        durations=durations[kept] if is_dated else None,
        origin=f"{mast.climate.name} ({names}), {len(speeds):,} records{coverage.period}",
        place=recording.place,
        zone=recording.zone or (times.zone if times else 0),
        is_lidar=recording.is_lidar,
        coverage=coverage.share,
        remarks=[*dict.fromkeys(remarks), *doubts, *coverage.remarks],
        columns=columns,
        dropped=dropped,
        mended=dict(Counter(each for blend in (speed, direction) for each in blend.mendings[kept] if each)),
        logbook=Logbook(seconds, choice.speed.values, faults, np.where(kept, mendings, "")) if is_dated else None,
        soundings=read_soundings(recording, cups, mast, kept),
    )


def _stated_weights(recording: Recording) -> Array | float:
    for channel in recording.channels:
        if Heading.parse(channel.name).name in ("weight", "weights"):
            if not (channel.numbers > 0).all():
                raise InputError(f"{recording.source} has rows with no {channel.name} above 0. Remove those rows.")
            return channel.numbers
    return 1.0


def _require_true_north(vane: Channel, mast: MastKeys, source: str) -> None:
    if vane.meaning.is_magnetic and not mast.is_aligned:
        raise InputError(
            f"{source} has {vane.name} from magnetic north, and the terrain has no CRS by which to find the "
            "declination. Give it, east positive, as the mast's direction_offset."
        )


def _require_wind(has_wind: Array, dropped: dict[str, int], choice: Choice, source: str) -> None:
    if not has_wind.any():
        reasons = "".join(f" Dropped: {count:,} ({reason})." for reason, count in dropped.items())
        raise InputError(
            f"{source} has no record with both a speed ({choice.speed.name}, up to {LARGEST_SPEED:g} m/s) and a "
            f"direction ({choice.direction.name}, 0 to 360).{reasons} Check the mast's columns."
        )


def _mending_remarks(blend: _Blend, kept: Array) -> list[str]:
    own = blend.own
    return [
        f"takes its {own.channel.meaning.quantity} from {lender.name} in {np.sum(rows & kept):,} records that lack "
        f"a sound {own.channel.name} ({', '.join(dict.fromkeys(own.faults[rows & kept]))})"
        for lender, rows in blend.lent.items()
        if (rows & kept).any()
    ]


def _fault_remarks(dropped: dict[str, int]) -> list[str]:
    found = [
        f"{count:,} ({fault})"
        for fault, count in dropped.items()
        if not fault.startswith(STATED_FAULTS) and not fault.endswith(("time", "%"))
    ]
    return [f"has records that look like ice or a sensor's fault, and are dropped: {', '.join(found)}"] if found else []


def _sigmas(recording: Recording, speed: Channel, spread: Channel | None) -> Array:
    """Return m/s, or NaN. An intensity may be a fraction or in per cent."""
    if spread is None:
        return np.full(len(speed.values), np.nan)
    if _is_intensity(spread):
        intensity = spread.values
        is_per_cent = np.mean(intensity > 1) > np.mean((intensity > 0) & (intensity <= 1))
        sigma = intensity * speed.values / (100 if is_per_cent else 1)
    else:
        sigma = _in_unit_of(speed, spread).values
    is_sound = (sigma > 0) & (sigma <= LARGEST_SIGMA) & ~is_flagged(recording, spread)
    return np.where(is_sound, sigma, np.nan)


def _is_intensity(sigma: Channel) -> bool:
    return sigma.meaning.quantity == "intensity" and sigma.meaning.statistic != "deviation"


def _in_unit_of(speed: Channel, sigma: Channel) -> Channel:
    """A deviation that states no unit has its speed's."""
    return sigma if sigma.meaning.unit else sigma.taken_as(unit=speed.meaning.unit, scale=speed.meaning.scale)


def _taken_columns(choice: Choice) -> list[TakenChannel]:
    columns = [_taken("speed", choice.speed, "m/s"), _taken("direction", choice.direction, "°")]
    if choice.sigma and _is_intensity(choice.sigma):
        columns.append(_taken("turbulence intensity", choice.sigma, ""))
    elif choice.sigma:
        columns.append(_taken("standard deviation", _in_unit_of(choice.speed, choice.sigma), "m/s"))
    return columns


def _taken(use: str, channel: Channel, usual_unit: str) -> TakenChannel:
    meaning = channel.parts[0].meaning if channel.parts and use == "speed" else channel.meaning
    scale = {0.1: "tenths of ", 10: "tens of "}.get(meaning.scale, "")
    unit = meaning.unit or usual_unit
    turn = f", turned by {meaning.turn:.4g}" if round(meaning.turn, 1) else ""
    return TakenChannel(use, channel.name, meaning.height, scale + UNIT_NAMES.get(unit, unit) + turn)


def _with_calms_filled(direction: Array) -> Array:
    """Calms that have no direction take those of the other records, so that they follow the rose."""
    missing = np.isnan(direction)
    filled = direction.copy()
    filled[missing] = np.resize(direction[~missing], missing.sum())
    return filled
