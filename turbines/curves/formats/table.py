"""A table of speed, power and thrust, as text or in a workbook.

Several modes or air densities may stand side by side, each in a column, or one under another.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from ....errors import InputError
from ....files.cells import number_in
from ....files.columns import Columns, find_columns
from ..curve import STANDARD_DENSITY, Curve, tabulated
from ._curve_file import CurveFile
from ._headings import CurveColumn, meaning

# What each column may hold, the best first.
QUANTITIES = {
    "speed": ["speed"],
    "power": ["power", "power_coefficient"],
    "thrust": ["thrust_coefficient", "thrust"],
    "density": ["density"],
    "mode": ["mode"],
}
NUMBERS = ["speed", "power", "thrust"]
LEADING = ["first column", "second column", "third column"]  # if they stand before the speed
FEWEST_ROWS = 3  # of a curve among others
MOST_CURVES = 100
_DENSITY_IN_TITLE = re.compile(r"(?:density|rho|密度)\D{0,20}?([01][.,]\d+)|\b([01][.,]\d+) ?kg/m", re.IGNORECASE)


def read(file: CurveFile) -> list[Curve]:
    if file.suffix in (".yaml", ".yml", ".json"):
        raise InputError(
            f"{file.source} has no power curve as FLORIS or windIO's plant files have it. Give one, or a table."
        )
    headings = _columns(file, {}).headings
    candidates = _candidates(headings)
    _require_few(len(candidates["power"]), file)
    curves = []
    for power in candidates["power"]:
        thrusts = _thrusts_beside(meaning(headings[power]), candidates.get("thrust", []), headings)
        table = _columns(file, {"power": [power], "thrust": thrusts})
        curves += [_curve(rows, table, mode, file) for mode, rows in _stacked_curves(table, file)]
    return _without_repeats(curves)


def _candidates(headings: list[str]) -> dict[str, list[int]]:
    """The columns that could be each of the QUANTITIES. A plain `power` goes before a `power deviation`."""
    meanings = [meaning(heading[:200]) for heading in headings]
    candidates = {}
    for name, quantities in QUANTITIES.items():
        for is_plain, quantity in product([True, False], quantities):
            found = [n for n, each in enumerate(meanings) if (each.quantity, each.is_plain) == (quantity, is_plain)]
            if found and (is_plain or name in NUMBERS):
                candidates[name] = found
                break
    return candidates


def _columns(file: CurveFile, chosen: dict[str, list[int]]) -> Columns:
    """Read the chosen columns of power and thrust, or else just find the header."""

    def match(headings: list[str]) -> dict[str, list[int]]:
        columns = _candidates(headings)
        if "power" not in columns or "speed" not in columns:
            return columns
        columns |= chosen or {"power": columns["power"][:1], "thrust": columns.get("thrust", [])[:1]}
        columns |= {name: [n] for n, name in enumerate(LEADING[: columns["speed"][0]])}
        return {name: found for name, found in columns.items() if found}

    texts = [*LEADING, "mode", "density"]
    optional = [*texts, "thrust"]
    return find_columns(file.sheets, NUMBERS, texts, match, optional=optional, unconverted=NUMBERS[1:])


def _thrusts_beside(power: CurveColumn, thrusts: list[int], headings: list[str]) -> list[int]:
    """Those for the same mode and density, or else all."""
    meanings = {column: meaning(headings[column]) for column in thrusts}
    same_mode = [column for column in thrusts if meanings[column].qualifier == power.qualifier] or thrusts
    return [column for column in same_mode if meanings[column].density == power.density] or same_mode


def _stacked_curves(table: Columns, file: CurveFile) -> Iterator[tuple[str, pd.DataFrame]]:
    """Where the speeds repeat, the rows are parted by mode and density, or else by the columns before the speed."""
    values = table.values
    conditions: list[str] = [name for name in ("mode", "density") if name in table.places]
    conditions = conditions or [name for name in LEADING if name in table.places]
    groups = []
    if conditions and values["speed"].duplicated().any():
        groups = [rows for _, rows in values.groupby(conditions, sort=False)]
    if not groups or min(map(len, groups)) < FEWEST_ROWS:
        yield "", values
        return
    _require_few(len(groups), file)
    for rows in groups:
        named = [name for name in conditions if name != "density"]
        labels = [
            rows[name].iloc[0] if name == "mode" else f"{table.heading(name)} {rows[name].iloc[0]}" for name in named
        ]
        yield ", ".join(labels), rows


def _curve(rows: pd.DataFrame, table: Columns, mode: str, file: CurveFile) -> Curve:
    power = meaning(table.heading("power"))
    thrust = meaning(table.heading("thrust"))
    density = power.density or _density(rows, table.preamble, file)
    curve = tabulated(rows["speed"], rows["power"], rows["thrust"], density, file.source, rows.index)
    columns = ", ".join(f"'{table.heading(name)}'" for name in NUMBERS if name in table.places)
    curve = replace(curve, mode=f"{mode} {power.qualifier}".strip()).noting(f"columns {columns}")
    return file.in_si_units(curve, power.unit, thrust.unit)


def _density(rows: pd.DataFrame, titles: list[str], file: CurveFile) -> float:
    """Return the air's density from a column that holds one value, or else from the titles above the header."""
    stated = set(rows["density"]) - {""}
    if len(stated) == 1:
        return number_in(stated.pop(), f"{file.source}, column density")
    found = _DENSITY_IN_TITLE.findall("\n".join(titles))
    densities = {float("".join(groups).replace(",", ".")) for groups in found}
    return densities.pop() if len(densities) == 1 else STANDARD_DENSITY


def _without_repeats(curves: list[Curve]) -> list[Curve]:
    """A table may give one power in two units."""
    distinct: list[Curve] = []
    for curve in curves:
        twins = [other for other in distinct if (other.mode, other.density) == (curve.mode, curve.density)]
        if not any(np.isclose(twin.powers.sum(), curve.powers.sum(), rtol=1e-3) for twin in twins):
            distinct.append(curve)
    return distinct


def _require_few(count: int, file: CurveFile) -> None:
    if count > MOST_CURVES:
        raise InputError(
            f"{file.source} has {count} curves, over the limit of {MOST_CURVES}. Keep those that you need."
        )
