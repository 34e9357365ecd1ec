"""What looks wrong in a mast's time series. Each remark completes a sentence that begins with the mast's name."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...files.timestamps import DAY, as_date

STUCK = 36  # records in a row with one value
LIKELY_MEAN = 15.0  # m/s, at most
LIKELY_INTENSITY = (0.02, 0.5)
FULL_YEAR = 360 * DAY
GOOD_COVERAGE = 0.9
DATED = 10 * 365 * DAY  # smaller times count from some other start than 1970


class Coverage(NamedTuple):
    share: float  # of the period, or else of the rows, that has valid records
    period: str  # in words; empty if the records have no dates
    remarks: list[str]


def is_still(values: Array) -> Array:
    """Return the records that lie in a long run of one value."""
    changes = np.flatnonzero(np.diff(values, prepend=np.nan, append=np.nan) != 0)
    run_lengths = np.diff(changes)
    return np.repeat(run_lengths >= STUCK, run_lengths)


def stuck_sensors(speed: Array, direction: Array) -> list[str]:
    remarks = []
    for sensor, values in ("anemometer", speed), ("vane", direction):
        share = is_still(values).mean()
        if share > 0.01:
            remarks.append(
                f"has its {sensor} standing still for {STUCK} records or more in {share:.0%} of them; "
                "if that is ice or a fault, remove those rows"
            )
    return remarks


def unlikely_values(speed: Array, sigma: Array) -> list[str]:
    """`sigma` is NaN where it was not measured."""
    remarks = []
    if speed.mean() > LIKELY_MEAN:
        remarks.append(f"has a mean of {speed.mean():.3g} m/s; state any other unit in the header, as in speed (km/h)")
    known = np.isfinite(sigma)
    if speed[known].any():
        intensity = sigma[known].sum() / speed[known].sum()
        lowest, highest = LIKELY_INTENSITY
        if not lowest < intensity < highest:
            remarks.append(f"has an unlikely turbulence intensity of {intensity:.2g} (see columns.sigma)")
    return remarks


def unlikely_directions(direction: Array) -> list[str]:
    """A vane that varies, but never reads over 36, counts in radians, points of the compass or tens of degrees."""
    distinct = np.unique(direction[np.isfinite(direction)])
    if len(distinct) > 2 and distinct.max() <= 36:
        return [
            f"has no direction over {distinct.max():.3g}; state any other unit than degrees in the header, "
            "as in dir (rad), dir (16 points) or dir (10s deg)"
        ]
    return []


def coverage_of(times: Array | None, durations: Array, rows: int) -> Coverage:
    """`times` and `durations` are those of the valid records, in seconds. `rows` counts the invalid ones too."""
    share = len(durations) / rows
    period = ""
    remarks = []
    if times is not None and len(times) > 1:
        span = float(np.ptp(times))
        share = min(float(durations.sum() / (span + durations[-1])), 1)
        if times.min() > DATED:
            period = f" from {as_date(times.min())} to {as_date(times.max())}"
            if span < FULL_YEAR:
                remarks.append(f"has only {span / DAY:.3g} days of records, so its climate leans to their season")
    if share < GOOD_COVERAGE:
        remarks.append(f"has sound records for only {share:.1%} of its period")
    return Coverage(share, period, remarks)
