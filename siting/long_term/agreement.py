"""Checking a mast's cup and vane against the reference, which shows a fault that the mast's own sensors cannot."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Array
from ..climate.observed import HOUR, YEAR, ObservedClimate
from ..masts.shifts import CALMEST, Least, speed_shift, vane_shift

# A reanalysis can miss a week of weather.
LEAST_SHIFT = Least(0.12, days=14)
SEASONAL = 0.16  # by so much the seasons alone may change the ratio of the speeds
LEAST_TURN = Least(15.0, days=14)
# The usual angle from the reference's wind to the mast's. Terrain turns the two sides of a valley opposite ways.
ODD_ANGLE = 30.0
WRONG_ANGLE = 70.0
STEADY_ANGLE = 0.6  # the length of the mean unit vector
LEAST_DRIFT = 0.08  # of the speed, from first to last, once the seasons are allowed for
LEAST_YEARS = 1.3  # to tell a drift from the seasons


def agreeing(measured: ObservedClimate, pairs: pd.DataFrame, *, is_aligned: bool) -> tuple[ObservedClimate, list[str]]:
    """Return the records with any shift taken out, and remarks. A vane that the user has aligned keeps its north."""
    hours = _Hours(pairs)
    measured, turn_remarks = _with_one_north(measured, hours, is_aligned)
    measured, speed_remarks = _with_one_scale(measured, hours)
    return measured, turn_remarks + speed_remarks


class _Hours:
    def __init__(self, pairs: pd.DataFrame) -> None:
        self.index = pairs.index.to_numpy()
        self.seconds = HOUR * self.index
        self.speed = pairs["speed_y"].to_numpy()
        self.direction = pairs["direction_y"].to_numpy()
        self.reference_speed = pairs["speed_x"].to_numpy()
        self.reference_direction = pairs["direction_x"].to_numpy()

    def records(self, rows: Array, climate: ObservedClimate) -> Array:
        """Return the records that lie in or next to those of the shared hours."""
        return rows[np.minimum(self.index.searchsorted(climate.hours), len(rows) - 1)]


def _with_one_north(measured: ObservedClimate, hours: _Hours, is_aligned: bool) -> tuple[ObservedClimate, list[str]]:
    remarks = []
    direction = hours.direction
    if shift := vane_shift(direction, hours.reference_direction, hours.speed, hours.seconds, LEAST_TURN):
        is_inside_sound = abs(np.angle(shift.inside)) < abs(np.angle(shift.outside))
        rows = shift.rows != is_inside_sound
        angle = float(np.angle(shift.inside / shift.outside, deg=True)) * (-1 if is_inside_sound else 1)
        direction = direction - angle * rows
        measured = _turned(measured, -angle, hours.records(rows, measured))
        remarks.append(
            f"has a vane that reads {angle:+.0f}° off {shift.in_words(hours.seconds, rows)}, by the reference. "
            "Those directions are turned back"
        )

    weights = hours.speed * (hours.speed > CALMEST) + 1e-9
    usual = np.average(np.exp(1j * np.radians(direction - hours.reference_direction)), weights=weights)
    angle = float(np.angle(usual, deg=True))
    if abs(usual) > STEADY_ANGLE and abs(angle) > ODD_ANGLE:
        fault = (
            f"has a vane that reads {abs(angle):.0f}° {'clockwise' if angle > 0 else 'anticlockwise'} of the reference"
        )
        if is_aligned or abs(angle) < WRONG_ANGLE:
            return measured, [*remarks, f"{fault}. If the terrain does not turn the wind so, set direction_offset"]
        measured = _turned(measured, -angle, np.ones(len(measured.speed), bool))
        remarks.append(f"{fault}, and its directions are turned back. To keep them, set direction_offset to 0")
    return measured, remarks


def _turned(measured: ObservedClimate, angle: float, records: Array) -> ObservedClimate:
    turned = replace(measured, direction=(measured.direction + angle * records) % 360)
    return turned.noting(f"turned by {angle:.0f}°, to agree with the reference", records)


def _with_one_scale(measured: ObservedClimate, hours: _Hours) -> tuple[ObservedClimate, list[str]]:
    """Cups fail slow, so the faster side is taken as sound. A mast whose other cups show no shift is left alone."""
    shift = speed_shift(hours.speed, hours.reference_speed, hours.reference_direction, hours.seconds, LEAST_SHIFT)
    if not shift or not (shift.is_abrupt or abs(shift.inside - shift.outside) > SEASONAL):
        return measured, _drift_remarks(hours)
    rows = shift.rows == (shift.inside.real < shift.outside.real)
    factor = float(np.exp(abs(shift.inside - shift.outside)))
    fault = (
        f"reads {1 - 1 / factor:.0%} less {shift.in_words(hours.seconds, rows)} than at other times, by the reference"
    )
    if not shift.is_abrupt:
        return measured, [f"{fault}. That may be the season's doing, or a failing cup"]
    if len(measured.soundings.cups) > 1:
        return measured, [
            f"{fault}. Its cups agree with each other, so look to the logger, new obstacles or the reference"
        ]
    records = hours.records(rows, measured)
    factors = np.where(records, factor, 1)
    sigma = None if measured.sigma is None else factors * measured.sigma
    scaled = replace(measured, speed=factors * measured.speed, sigma=sigma)
    remark = f"{fault}. Those speeds are scaled up to match; if the other times are the unsound ones, remove them"
    return scaled.noting(f"scaled by {factor:.2f}, to agree with the reference", records), [remark]


def _drift_remarks(hours: _Hours) -> list[str]:
    """A drift cannot be told surely from the weather, so it is not taken out."""
    years = (hours.seconds - hours.seconds[0]) / YEAR
    if years[-1] < LEAST_YEARS:
        return []
    curves = np.array([np.ones(len(years)), years / years[-1], np.sin(2 * np.pi * years), np.cos(2 * np.pi * years)])
    first, change, *_ = np.linalg.lstsq(np.transpose(curves * hours.reference_speed), hours.speed)[0]
    if abs(change) < LEAST_DRIFT * abs(first):
        return []
    return [f"drifts by {change / first:+.0%} against the reference, from its first hours to its last; check the cup"]
