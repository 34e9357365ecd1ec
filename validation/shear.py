"""Two masts with three heights: the top's mean speed, from the two below it, as a site finds it.

Their terrain is not known, so flat ground stands in for it, with the roughness of the lower cups' strong winds. They
are also stood on a hilltop with the default roughness, where the solved shear is nothing like theirs.
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases.site_keys import MastKeys
from ..siting.climate.observed import ObservedClimate, Pair
from ..siting.masts.read import read_mast
from ..siting.stability.classing import STRONG_SHARE, has_clear_shear
from .harness import Harness, case
from .scores import Score, Tables, across

LATITUDE = 50  # assumed
DAY = 8, 18  # hours
HILL = {
    "terrain": {"shape": {"kind": "cosine_hill", "height": 300, "radius": 700}},
    "area": {"size": 1400},
    "grid": {"spacing": 100, "vertical_growth": 1.25},
}


class Mast(NamedTuple):
    file: str
    low: float  # the heights of its cups, in metres
    middle: float
    top: float


MASTS = {
    "bReeze": Mast("wind_files/breeze_mast_10min.csv", 20, 30, 40),
    "brightwind": Mast("long_term/mast_hourly.csv", 40, 60, 80),
}


def validate(harness: Harness) -> Tables:
    tables: Tables = {}
    for name, mast in MASTS.items():
        lower = _records(harness, mast, mast.low, mast.middle)
        upper = _records(harness, mast, mast.middle, mast.top)
        periods = _periods(upper)
        tops = [_top_mast(upper, kept, harness.scratch / f"{period}.csv") for period, kept in periods.items()]
        keys = {
            "terrain": {"shape": "flat", "roughness": _roughness(lower)},
            "area": {"size": 400},
            "grid": {"spacing": 100, "first_cell": 2},
            "site": {
                "sectors": 1,
                "extra_directions": 0,
                "masts": [_keys(harness, mast, mast.low, mast.middle), *tops],
            },
        }
        classed = _errors(harness, keys | {"atmosphere": {"latitude": LATITUDE}}, f"{name}, classed")
        neutral = _errors(harness, keys, f"{name}, neutral")
        on_hill = _errors(harness, keys | HILL | {"atmosphere": {"latitude": LATITUDE}}, f"{name}, on a hill")
        on_hill_neutral = _errors(harness, keys | HILL, f"{name}, on a hill, neutral")
        power_law = [_power_law_error(lower, upper, kept) for kept in periods.values()]
        errors: dict[str, Any] = {
            "With classes of stability": classed,
            "In neutral air": neutral,
            "On a hilltop, with classes": on_hill,
            "On a hilltop, in neutral air": on_hill_neutral,
            "By a power law for each period": power_law,
        }
        rows = {words: across(["In all", "By day", "By night"], its, "+.1%") for words, its in errors.items()}
        for words in "With classes of stability", "On a hilltop, with classes":
            rows[words]["In all"] = Score.within(errors[words][0], 0.01)
        tables[f"{name}: error of the mean at {mast.top:g} m"] = rows
    return tables


def _keys(harness: Harness, mast: Mast, *shear_heights: float) -> dict[str, Any]:
    place = {"name": "middle", "x": 0, "y": 0, "height": mast.middle}
    return place | {"climate": harness.file(mast.file), "shear_heights": shear_heights}


def _records(harness: Harness, mast: Mast, *shear_heights: float) -> ObservedClimate:
    return read_mast(MastKeys(**_keys(harness, mast, *shear_heights)))


def _cups(records: ObservedClimate) -> Pair:
    assert records.soundings.speeds
    return records.soundings.speeds


def _periods(upper: ObservedClimate) -> dict[str, Array]:
    """Which records are scored: none in which the mast shades one of the two upper cups."""
    assert upper.times is not None
    is_clear = has_clear_shear(upper, _cups(upper))
    hour = upper.times / 3600 % 24
    is_day = (hour >= DAY[0]) & (hour < DAY[1])
    return {"all": is_clear, "day": is_clear & is_day, "night": is_clear & ~is_day}


def _top_mast(upper: ObservedClimate, kept: Array, path: Path) -> dict[str, Any]:
    """It has no weight, and so is only predicted."""
    cups = _cups(upper)
    columns = {"time": pd.to_datetime(upper.times, unit="s"), "speed": cups.upper, "direction": upper.direction}
    pd.DataFrame(columns)[kept].to_csv(path, index=False)
    return {"name": path.stem, "x": 0, "y": 0, "height": cups.high, "climate": path, "weight": 0}


def _roughness(lower: ObservedClimate) -> float:
    cups = _cups(lower)
    is_strong = has_clear_shear(lower, cups) & (lower.speed > np.quantile(lower.speed, 1 - STRONG_SHARE))
    exponent = cups.exponent(cups.lower[is_strong].sum(), cups.upper[is_strong].sum())
    return float(np.sqrt(cups.low * cups.high) * np.exp(-1 / exponent))


def _errors(harness: Harness, keys: dict[str, Any], name: str) -> Array:
    predictions = harness.assess(case(keys), name).cross_prediction.query("`from` == 'middle' and to != 'middle'")
    return predictions["speed_error_percent"].to_numpy() / 100


def _power_law_error(lower: ObservedClimate, upper: ObservedClimate, kept: Array) -> float:
    below = _cups(lower)
    above = _cups(upper)
    kept = kept & np.isfinite(below.lower)
    exponent = below.exponent(below.lower[kept].mean(), below.upper[kept].mean())
    return float(above.lower[kept].mean() * (above.high / above.low) ** exponent / above.upper[kept].mean() - 1)
