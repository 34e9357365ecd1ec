"""Text with a point on each line, on a lattice in any order or scattered."""

import io
import re
from itertools import islice
from pathlib import Path

import numpy as np

from ...common.arrays import Array
from ...common.errors import InputError
from ...common.tables import HEADER_WITHIN
from ..crs import height_unit_of
from ..lattice import from_centres
from ..tile import Tile
from .gdal import sidecar_crs
from .grids import text_tile
from .scattered import Points, lattice_round
from .text import is_number, map_text

_NAMES = (
    r"x|e|east(ing)?|lo?ng?|longitude|経度",
    r"y|n|north(ing)?|lat|latitude|緯度",
    r"z0?|h|elev\w*|height|alt\w*|標高",
)


def read(path: Path, key: str, source: str) -> Tile:
    header, table = _table(map_text(path, key), source)
    x, y, z = table[:, _columns(header, table, source)].T
    if not np.all(np.abs([x, y]) < 1e9):
        raise InputError(f"{source} has a position that is missing or beyond 1e9. Correct or remove that line.")
    with np.errstate(over="ignore"):
        z = z.astype(np.float32)
    steps = _step(x), _step(y)
    if steps[0] and steps[1] and np.ptp(x) / steps[0] * np.ptp(y) / steps[1] < 3 * len(z):
        column, row = (
            np.rint((values - values.min()) / step).astype(int) for values, step in zip((x, y), steps, strict=True)
        )
        values = np.full((row.max() + 1, column.max() + 1), np.nan, np.float32)
        values[row, column] = z
        _require_whole(row, column, source)
        return text_tile(path, source, values, from_centres(x.min(), y.min(), *steps))

    crs, known = sidecar_crs(path, source), (z > -999) & (z < 30_000)
    points = np.column_stack([x, y])[known]
    lattice = lattice_round(points, crs.to_2d() if crs else None, source)
    return Points(
        source=source, lattice=lattice, unit=height_unit_of(crs), points=points, values=z[known].astype(float)
    )


def _table(text: str, source: str) -> tuple[list[str], Array]:
    """The cells of the line above the numbers, and the numbers."""
    text, above = text.replace('"', ""), ""
    for skipped, line in enumerate(islice(io.StringIO(text), HEADER_WITHIN)):
        for separator in ";|, ":
            cells = line.replace(separator, " ").replace(",", ".").split()
            if len(cells) >= 3 and all(map(is_number, cells)) and (separator != "," or _commas_part(line)):
                header = re.sub(r"[(\[].*?[)\]]", "", above).lstrip("#/ ").lower()
                names = header.split(separator) if separator != " " else header.split("\t" if "\t" in header else None)
                body = text.split("\n", skipped)[-1].replace(separator, " ").replace(",", ".")
                return [name.strip() for name in names], _numbers(body, skipped, len(cells), source)
        above = line if re.search(r"\w", re.sub(r"[(\[].*?[)\]]|\b(m|deg)\b", "", line)) else above
    raise InputError(
        f"{source} has no line of x, y and z in its first {HEADER_WITHIN}. Give three numbers on each line."
    )


def _commas_part(line: str) -> bool:
    """Or else they are decimal marks, between numbers that blanks part."""
    return all(len(cell.split()) <= 1 for cell in line.split(","))


def _numbers(body: str, skipped: int, width: int, source: str) -> Array:
    try:
        return np.loadtxt(io.StringIO(body), ndmin=2)
    except ValueError:
        lines = enumerate((line.partition("#")[0].split() for line in io.StringIO(body)), skipped + 1)
        wrong = ((n, cells) for n, cells in lines if cells and (len(cells) != width or not all(map(is_number, cells))))
        number, cells = next(wrong, ("unknown", []))
        raise InputError(
            f"{source}, line {number}: '{' '.join(cells)[:60]}' is not {width} numbers. Correct it; if it is the last "
            "line, the file may be cut short."
        ) from None


def _columns(header: list[str], table: Array, source: str) -> list[int]:
    named = [next((n for n, name in enumerate(header) if re.fullmatch(names, name)), -1) for names in _NAMES]
    if len(header) == table.shape[1] and min(named[:2]) >= 0:
        return [*named[:2], named[2] if named[2] >= 0 else min(set(range(3)) - set(named[:2]))]
    if table.shape[1] > 3 and np.all(np.diff(table[:, 0]) == 1):
        raise InputError(
            f"{source} seems to number its points in its first column. Add a header that names x, y and z."
        )
    return [0, 1, 2]


def _step(values: Array) -> float | None:
    """Of the lattice that the values lie on, though they were rounded."""
    levels = np.unique(values)
    if len(levels) < 2 or (gaps := np.diff(levels)).min() < 1e-9:
        return None
    step = float(np.ptp(levels) / np.rint(gaps / np.median(gaps)).sum())
    places = (levels - levels[0]) / step
    return step if abs(places - np.rint(places)).max() < 0.1 else None


def _require_whole(row: Array, column: Array, source: str) -> None:
    """A lattice that lacks only the end of its last line has been cut short."""
    for slow, fast in (row, column), (column, row):
        width = fast.max() + 1
        last = len(slow) % width
        if (
            last
            and len(slow) // width == slow.max()
            and (slow[-last:] == slow[-1]).all()
            and (slow[:width] == slow[0]).all()
        ):
            raise InputError(f"{source} ends {last} points into a row of {width}. It may be cut short; save it again.")
