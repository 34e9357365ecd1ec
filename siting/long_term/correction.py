"""A mast's climate in the long term.

With a reference, the mast's own records are kept. Those of each sector are weighted, shifted and stretched to the
frequency, the mean and the variance that the correlation gives in the long term. So each keeps its direction, its
turbulence and its stability, which a reanalysis does not know.
"""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError
from ...files.timestamps import as_date
from ..climate.observed import HOUR, ObservedClimate
from .agreement import agreeing
from .correlation import Correlation, Moments, best_clock_offset, coefficient, hourly, paired
from .reference import LONGEST_STEP
from .seasons import seasons_of

FEWEST_SHARED = 30 * 24  # hours
SHARED_YEAR = 0.8 * 8760  # hours
LEAST_CORRELATION = 0.5
GOOD_CORRELATION = 0.7
LONG_ENOUGH = 10  # years
MOST_BORROWED = 0.1  # of the time


@dataclass(frozen=True, eq=False)
class LongTerm:
    measured: ObservedClimate
    climate: ObservedClimate  # that is assessed
    basis: str = "as given"  # or "seasons", or "reference"
    remarks: list[str] = field(default_factory=list)  # each completes a sentence about the mast

    # With a reference:
    predicted: ObservedClimate | None = None  # at the mast, in each of its hours
    correlation: Correlation | None = None
    shared_records: ObservedClimate | None = None  # as they were measured, in the hours of the correlation
    clock_offset: int | None = None  # hours by which the mast's clock is ahead of the reference's


def long_term_of(
    name: str,
    measured: ObservedClimate,
    reference: ObservedClimate | None,
    clock_offset: int | None = None,
    *,
    is_needed: bool = True,
    is_aligned: bool = False,
) -> LongTerm:
    """Find a mast's long term. Without a `clock_offset`, the one that correlates best is taken.

    A mast that `is_needed` for no energy may fail to follow the reference. It is then left uncorrected. One whose
    vane `is_aligned` by its user is not turned to the reference.
    """
    if measured.times is None:
        remarks = ["has no dated records, so it is taken to be of the long term already"] if reference else []
        return LongTerm(measured, measured, remarks=remarks)
    if not reference:
        return _by_seasons(measured)
    if measured.step > LONGEST_STEP:
        return _by_seasons(measured, "has records too far apart to compare with the reference")
    if measured.years > 1.2 * reference.years and measured.years > 1:
        return _by_seasons(measured, "has more years than the reference, and so is not corrected by it")
    try:
        return _by_reference(name, measured, reference, clock_offset, is_aligned)
    except InputError:
        if is_needed:
            raise
        return _by_seasons(measured, "shares too little with the reference, or follows it too badly, to be corrected")


def _by_reference(
    name: str, measured: ObservedClimate, reference: ObservedClimate, clock_offset: int | None, is_aligned: bool
) -> LongTerm:
    mast_hours = hourly(measured)
    reference_hours = hourly(reference)
    offset = best_clock_offset(mast_hours, reference_hours) if clock_offset is None else clock_offset
    pairs = paired(mast_hours, reference_hours, offset)
    _require_correlation(name, pairs, measured, reference)
    measured, faults = agreeing(measured, pairs, is_aligned=is_aligned)
    pairs = paired(hourly(measured), reference_hours, offset) if faults else pairs
    correlation = Correlation.of(pairs)
    shared = measured.only(np.isin(measured.hours, pairs.index))
    climate = corrected(shared, correlation, reference_hours["speed"], reference_hours["direction"])

    speed, direction = correlation.predict(reference_hours["speed"], reference_hours["direction"])
    times = HOUR * (reference_hours.index.to_numpy() + offset)
    predicted = ObservedClimate(direction, np.maximum(speed, 0), np.ones(len(speed)), times=times)
    remarks = faults + _doubts(correlation, reference_hours)
    if offset and clock_offset is None:
        remarks.append(
            f"follows the reference best if its clock is {abs(offset)} h {'ahead' if offset > 0 else 'behind'}, "
            "and was compared so (see site.long_term.clock_offset)"
        )
    return LongTerm(measured, climate, "reference", remarks, predicted, correlation, shared, offset)


def reference_warnings(reference: ObservedClimate) -> list[str]:
    warnings = [f"The reference {remark}." for remark in reference.remarks]
    if reference.years < LONG_ENOUGH - 0.1:
        warnings.append(f"The reference has only {reference.years:.2g} years. The long term needs ten or more.")
    return warnings


def _by_seasons(measured: ObservedClimate, *remarks: str) -> LongTerm:
    seasons = seasons_of(measured)
    if seasons.are_even or seasons.lacking == 12:  # a few days have no seasons to weigh
        return LongTerm(measured, measured, remarks=list(remarks))
    climate = replace(measured, weight=seasons.weight)
    change = climate.mean_speed / measured.mean_speed - 1
    fault = f"lacks {seasons.lacking} of the twelve months"
    remark = (
        f"{fault if seasons.lacking else 'covers some months more than others'}. Its records were weighted by season, "
        f"which changes the mean speed by {change:+.1%}. A reference in site.long_term would do better"
    )
    return LongTerm(measured, climate, "seasons", [*remarks, remark])


def corrected(
    shared: ObservedClimate, correlation: Correlation, reference_speed: pd.Series, reference_direction: pd.Series
) -> ObservedClimate:
    """The records of the `shared` hours, made to stand for a period in which the reference has those winds."""
    pairs = correlation.pairs
    sector = correlation.sector(pairs["direction_x"])[pairs.index.searchsorted(shared.hours)]
    now = Moments.of(shared.speed, sector, shared.weight)
    predicted, _ = correlation.predict(reference_speed, reference_direction)
    wanted = Moments.of(predicted, correlation.sector(reference_direction))

    stretch = wanted.deviation / correlation.y.deviation  # both of hours; the records keep what varies within one
    speed = np.maximum(wanted.mean[sector] + stretch[sector] * (shared.speed - now.mean[sector]), 0)
    weight = shared.weight * wanted.records[sector] / now.records[sector]
    return replace(shared, speed=speed, weight=weight, sigma=_at_the_same_intensity(shared, speed))


def _at_the_same_intensity(records: ObservedClimate, new_speed: Array) -> Array | None:
    if records.sigma is None or not np.isfinite(records.sigma).any():
        return None
    calm = 1.0  # m/s, in which an intensity means little
    return records.sigma * np.maximum(new_speed, calm) / np.maximum(records.speed, calm)


def _require_correlation(name: str, pairs: pd.DataFrame, measured: ObservedClimate, reference: ObservedClimate) -> None:
    def period(climate: ObservedClimate) -> str:
        assert climate.times is not None
        return f"from {as_date(climate.times.min())} to {as_date(climate.times.max())}"

    if len(pairs) * max(reference.step / HOUR, measured.step / HOUR, 1) < FEWEST_SHARED:
        raise InputError(
            f"site.long_term runs {period(reference)} and mast '{name}' {period(measured)}. They share "
            f"{len(pairs)} full hours, and 30 days are needed. Give a reference and a mast that overlap for longer."
        )
    if (r := coefficient(pairs)) < LEAST_CORRELATION:
        raise InputError(
            f"site.long_term does not correlate with mast '{name}': r is {r:.2f} over {len(pairs):,} hours, and "
            f"{LEAST_CORRELATION} is needed. Check its place, its columns and both files' dates, or leave it out."
        )


def _doubts(correlation: Correlation, reference_hours: pd.DataFrame) -> list[str]:
    doubts = []
    if correlation.coefficient < GOOD_CORRELATION:
        doubts.append(f"correlates weakly with the reference, with an r of {correlation.coefficient:.2f}")
    shared = correlation.pairs.index
    if shared[-1] - shared[0] < SHARED_YEAR:
        days = (shared[-1] - shared[0]) / 24
        doubts.append(f"shares only {days:.0f} days with the reference, so its correction leans to their season")
    if (borrowed := correlation.borrowed_share(reference_hours["direction"])) > MOST_BORROWED:
        doubts.append(f"has too few records from directions that blow for {borrowed:.0%} of the long term")
    return doubts
