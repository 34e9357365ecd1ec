"""The long-term correction: a year is fitted, and other months are predicted.

The first pair is a mast and MERRA-2. The second is La Haute Borne's nacelles (ENGIE, Etalab Open Licence) and ERA5.
"""

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases.site_keys import LongTermKeys, MastKeys
from ..files.timestamps import DAY, as_date
from ..siting.climate.observed import ObservedClimate
from ..siting.long_term.correction import corrected, long_term_of
from ..siting.long_term.correlation import hourly, paired
from ..siting.long_term.reference import read_reference
from ..siting.masts.read import read_mast
from .harness import Harness
from .scores import Row, Score, Table, Tables, across, listing

MAST = "long_term/mast_hourly.csv"
REFERENCE = "long_term/merra2_hourly.csv"
SCADA = "la_haute_borne/scada_hourly.csv"
ERA5 = "la_haute_borne/era5_hourly.csv"
FILES = MAST, REFERENCE, SCADA, ERA5
ERRORS = "Error in mean speed", "In the mean cube"
HEIGHT = 80.0
LATER_STARTS = 60, 120, 170  # days, of the other years that are fitted


def validate(harness: Harness) -> Tables:
    mast = read_mast(MastKeys(name="M", x=0, y=0, height=HEIGHT, climate=harness.file(MAST)))
    reference = read_reference(LongTermKeys(file=[harness.file(REFERENCE)]), HEIGHT, place=None)
    assert mast.times is not None
    whole = long_term_of("M", mast, reference)
    assert whole.correlation
    speed, cube = _hold_out_errors(mast, reference, mast.times.min())
    rows: dict[str, Row] = {
        as_date(mast.times.min()): {ERRORS[0]: Score.within(speed, 0.01), ERRORS[1]: Score.within(cube, 0.03)}
    }
    for start in mast.times.min() + DAY * np.array(LATER_STARTS):
        rows[as_date(start)] = across(ERRORS, _hold_out_errors(mast, reference, start), "+.1%")
    fit = {
        "The clock's offset (h)": f"{whole.clock_offset}",
        "r": f"{whole.correlation.coefficient:.3f}",
        "Long-term mean (m/s)": f"{whole.climate.mean_speed:.3f}",
    }
    return {
        "Fitted to the year from": rows,
        "Fitted to all of it": listing(fit),
        "La Haute Borne, fitted to": _la_haute_borne(harness),
    }


def _la_haute_borne(harness: Harness) -> Table:
    """The mast is the mean of the four nacelles' speeds, with the vane of one."""
    scada = pd.read_csv(harness.file(SCADA), index_col="time")
    speed = scada.filter(like="_speed").mean(axis=1, skipna=False)
    path = harness.scratch / "nacelles.csv"
    pd.DataFrame({"speed": speed, "direction": scada["R80721_direction"]}).to_csv(path)
    mast = read_mast(MastKeys(name="M", x=0, y=0, height=HEIGHT, climate=path))
    reference = read_reference(LongTermKeys(file=[harness.file(ERA5)]), HEIGHT, place=None)
    assert mast.times is not None
    rows = {}
    for year in 2014, 2015:
        start = pd.Timestamp(year, 1, 1).timestamp()
        is_fitted = (start <= mast.times) & (mast.times < start + 365 * DAY)
        uncorrected = mast.speed[is_fitted].mean() / mast.speed[~is_fitted].mean() - 1
        fit = long_term_of("M", mast.only(is_fitted), reference)
        assert fit.correlation
        rows[str(year)] = across(ERRORS, _hold_out_errors(mast, reference, start), "+.1%") | {
            "In speed, uncorrected": f"{uncorrected:+.1%}",
            "Stated error": f"{fit.correlation.standard_error:.1%}",
            "Long-term mean (m/s)": f"{fit.climate.mean_speed:.2f}",
        }
    return rows


def _hold_out_errors(mast: ObservedClimate, reference: ObservedClimate, start: float) -> Array:
    """The months that are held out stand in for the long term."""
    assert mast.times is not None
    is_fitted = (start <= mast.times) & (mast.times < start + 365 * DAY)
    fit = long_term_of("M", mast.only(is_fitted), reference)
    assert fit.correlation
    assert fit.shared_records
    assert fit.clock_offset is not None
    held_out = paired(hourly(mast.only(~is_fitted)), hourly(reference), fit.clock_offset)
    predicted = corrected(fit.shared_records, fit.correlation, held_out["speed_x"], held_out["direction_x"])
    return np.array([predicted.moment(power) / np.mean(held_out["speed_y"] ** power) - 1 for power in (1, 3)])
