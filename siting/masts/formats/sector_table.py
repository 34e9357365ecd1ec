"""A rose as a spreadsheet has it: Weibull A and k for each sector, or frequencies by speed and sector."""

import numpy as np
import pandas as pd

from ....arrays import Array
from ....errors import InputError
from ....files.cells import as_numbers, as_text
from ....files.headings import Heading, best_columns, names_in
from ....files.sheets import CellSheet
from ....files.table import Table, find_table
from ....files.units import SPEEDS
from ...climate.observed import WEIBULL_SPEEDS, ObservedClimate, weibull_shares
from ..compass import as_bearings
from ..meanings import meaning_of
from ..rose import FREQUENCY, class_centres, from_classes
from ._mast_file import MastFile

HEADER_WITHIN = 40  # lines
WEIBULL_COLUMNS = {
    "A": [r"(\w+_)?(a|c|scale|lambda)(_(param\w*|factor|weibull))?", r"weibulla"],
    "k": [r"(\w+_)?(k|shape)(_(param\w*|factor|weibull))?", r"weibullk"],
    "frequency": [FREQUENCY.pattern],
}
TOTAL = r"(?i)all|total|omni|mean|sum"  # of a row for all the sectors
DIRECTIONS = [r"\w*(dir\w*|wd|angle|bearing|azimuth|cent(re|er)\w*)", r"sector\w*"]


def recognises(file: MastFile) -> bool:
    return not file.is_netcdf and file.suffix not in (".tab", ".lib", ".gwc", ".wws") and bool(_table(file))


def read(file: MastFile) -> ObservedClimate:
    table = _table(file)
    assert table
    if _is_weibull_header(table.header):
        return _weibulls(table, file)
    cells = table.read().map(as_text)
    if not _is_weibull_header(list(cells[0])):
        return _frequencies(table, file)
    turned = pd.DataFrame(cells.iloc[:, 1:].to_numpy().T, pd.Index(table.header[1:], name="direction"), list(cells[0]))
    by_rows = find_table([CellSheet.of(turned, table.source)], _is_weibull_header, lambda header, _: bool(header), 2)
    assert by_rows
    return _weibulls(by_rows, file)


def _table(file: MastFile) -> Table | None:
    def is_header(cells: list[str]) -> bool:
        return _is_weibull_header(cells) or _is_row_of_sectors(cells)

    return find_table(file.sheets, is_header, lambda header, row: len(header) > 2 and any(row), HEADER_WITHIN)


def _is_weibull_header(cells: list[str]) -> bool:
    names = names_in(cells[:20])
    return all(best_columns(names, patterns) for patterns in WEIBULL_COLUMNS.values()) and "time" not in names


def _is_row_of_sectors(cells: list[str]) -> bool:
    bearings = _bearings(pd.Series(cells[1:])) if 8 < len(cells) < 400 else np.array([])
    centres = np.sort(bearings[np.isfinite(bearings)])
    return len(centres) >= 8 and np.allclose(np.diff(centres), 360 / len(centres), atol=0.51)


def _bearings(cells: pd.Series) -> Array:
    """A sector may be named by its centre, its point of the compass or its range, such as 345-15."""
    texts = cells.astype(str).str.replace(r"°|(?i:deg\w*)", "", regex=True).str.strip()
    low, high = texts.str.extract(r"^(\d+\.?\d*) ?- ?(\d+\.?\d*)$").astype(float).to_numpy().T
    return np.where(np.isnan(low), as_bearings(texts, as_numbers(texts), "°"), (low + (high - low) % 360 / 2) % 360)


def _weibulls(table: Table, file: MastFile) -> ObservedClimate:
    names = names_in(table.header)
    columns = [best_columns(names, patterns) for patterns in WEIBULL_COLUMNS.values()]
    if rivals := next((each for each in columns if len(each) > 1), None):
        listed = " and ".join(table.header[column] for column in rivals)
        raise InputError(
            f"{table.source} has {listed}, which could be the same thing. Keep the one at the mast's height."
        )
    (scale,), (shape,), (frequency,) = columns
    cells = table.read()
    directions = best_columns(names, DIRECTIONS)
    direction = _bearings(cells[directions[0]]) if directions else np.arange(len(cells), dtype=float)
    weibull_a = table.speeds(cells, scale)
    weibull_k = table.numbers(cells[shape])
    share = table.numbers(cells[frequency])
    is_sector = np.isfinite(direction + weibull_a + weibull_k + share)
    is_total = np.isclose(share, share[is_sector].sum(), rtol=0.02) | cells[0].map(as_text).str.match(TOTAL).to_numpy()
    if (is_broken := ~is_sector & ~is_total & (np.isfinite(weibull_a) | (share > 0))).any():
        raise InputError(
            f"{table.source}, line {cells.index[is_broken][0]} lacks a direction, a frequency, A or k. "
            "Write each as a number."
        )
    direction, weibull_a, weibull_k, share = (each[is_sector] for each in (direction, weibull_a, weibull_k, share))
    if len(share) and np.all(np.diff(direction) == 1):  # the sectors are only numbered
        direction = np.arange(len(share)) * 360 / len(share)
    if not (0 < len(share) <= 360 and weibull_a.max() <= 40 and 0.5 <= weibull_k[share > 0].min(initial=1) <= 20):
        raise InputError(f"{table.source} needs a row for each sector, with A up to 40 m/s and k from 0.5 to 20.")
    speed, direction = np.meshgrid(WEIBULL_SPEEDS, direction, indexing="ij")
    shares = weibull_shares(share, weibull_a, weibull_k)
    origin = f"{file.path.name}, Weibull distributions in {len(share)} sectors"
    return from_classes(direction.ravel(), speed.ravel(), shares.ravel(), origin, table.source)


def _frequencies(table: Table, file: MastFile) -> ObservedClimate:
    cells = table.read()
    direction = _bearings(pd.Series(table.header[1:]))
    speeds = class_centres(cells[0], table.numbers(cells[0])).to_numpy()
    if unit := meaning_of(f"speed {table.header[0]}").strange_unit:
        raise InputError(f"{table.source} has its speeds in '{unit}'. Give them in m/s, km/h, mph or knots.")
    speeds = speeds * SPEEDS.get(Heading.parse(table.header[0]).unit, 1)
    columns = 1 + np.flatnonzero(np.isfinite(direction))
    shares = np.nan_to_num([table.numbers(cells[column]) for column in columns]).T[np.isfinite(speeds)]
    totals = shares.sum(axis=0)
    if np.allclose(totals, totals[0], rtol=0.01) and any(np.isclose(totals[0], each, 0.01) for each in (1, 100, 1000)):
        raise InputError(
            f"{table.source} has frequencies that sum to {totals[0]:.0f} in every sector, so the sectors' own are "
            "lost. Give shares of the whole time."
        )
    direction, speed = np.meshgrid(direction[columns - 1], speeds[np.isfinite(speeds)])
    origin = f"{file.path.name}, a table of {len(columns)} sectors"
    return from_classes(direction.ravel(), speed.ravel(), shares.ravel(), origin, table.source)
