"""Any table whose header says what its columns hold.

Such are Campbell's TOA5, Windographer's and Kintech's text, WindCube's .sta, NDBC's buoys, NASA POWER, Open-Meteo,
ERA5 and MERRA-2 as CSV, and most national services' downloads.
"""

import re
from dataclasses import replace
from functools import partial

from ....files.headings import stated_height
from ....files.table import Table
from ..meanings import Meaning, meaning_of
from ..recording import Recording
from ._mast_file import MastFile, recording_of

SHORT_PREAMBLE = 100  # lines
_UNIT_LINE = re.compile(r"(?i)(?:speeds?(?: units?\W|\s+(?:is |are )?in\b)|^\s*units?\s*[:=])[\s:=]*([a-z/ 1-]+?)\W*$")
_HEIGHT_LINE = re.compile(r"(?i)(?:measurement|measuring|sensor|anemometer) height[\s:=]+(\d[\d.]* ?\w*)")
_DIRECTION_LINE = re.compile(
    r"(?i)^\s*(?:wind )?directions?(?: convention| reference)?\s*(?:[:=]|is |are )(?!.*(?:decl|correct))(.*)"
)
_NAME = re.compile(r"\W*[^\W\d]|.*?\d.*[^\W\d]")  # has a letter, unlike a value


def read(file: MastFile) -> Recording:
    table = wind_table(file)
    return recording_of(table, stated_meanings(table))


def wind_table(file: MastFile) -> Table:
    keys = file.mast.columns
    known = {name.lower() for name in (keys.speed, keys.direction, *file.headings) if name}
    return file.table(partial(_is_header, known=known, is_part=file.is_part))


def stated_meanings(table: Table) -> list[Meaning]:
    """Read each heading with the rows under it, a height above it, and any line of a legend that begins with it."""
    meanings = []
    for heading, notes, height in zip(table.header, table.notes, _heights_above(table), strict=True):
        meaning = meaning_of(heading, notes)
        if not meaning.unit and (legend := _legend_line(heading, table.preamble)):
            explained = meaning_of(heading, legend)
            meaning = replace(meaning, unit=explained.unit, scale=explained.scale, turn=explained.turn)
        meanings.append(replace(meaning, height=meaning.height or height))
    return _with_preamble(meanings, table.preamble)


def _with_preamble(meanings: list[Meaning], preamble: list[str]) -> list[Meaning]:
    """Lines such as `Speed unit: knots` or `Sensor height: 50 m` hold for the columns that do not say."""
    lines = [re.sub(r"[\t,;\"#]+", " ", line) for line in preamble[:SHORT_PREAMBLE] if len(line) < 200]
    stated = {meaning_of(f"speed ({match[1]})") for line in lines if (match := _UNIT_LINE.search(line))}
    units = {(each.unit, each.strange_unit) for each in stated}
    heights = {
        stated_height(match[1]) or stated_height(f"{match[1]} m")
        for line in lines
        if (match := _HEIGHT_LINE.search(line))
    }
    conventions = [meaning_of("direction", match[1]) for line in lines if (match := _DIRECTION_LINE.search(line))]

    def completed(meaning: Meaning) -> Meaning:
        if meaning.quantity in ("speed", "direction") and not meaning.height and len(heights) == 1:
            meaning = replace(meaning, height=next(iter(heights)))
        if meaning.quantity == "speed" and not (meaning.unit or meaning.strange_unit) and len(units) == 1:
            ((unit, strange_unit),) = units
            meaning = replace(meaning, unit=unit, strange_unit=strange_unit)
        if meaning.quantity == "direction" and len(conventions) == 1:
            turn = meaning.turn or conventions[0].turn
            meaning = replace(meaning, turn=turn, is_magnetic=meaning.is_magnetic or conventions[0].is_magnetic)
        return meaning

    return list(map(completed, meanings))


def _is_header(cells: list[str], known: set[str], is_part: bool) -> bool:
    """It is if it has a `known` heading, a speed and a direction, or two components. A part may have only one."""
    if any(cell.lower() in known for cell in cells):
        return True
    quantities = {meaning_of(cell).quantity for cell in cells if _NAME.match(cell[:100])}
    has_speed = bool(quantities & {"speed", "east", "north"})
    if is_part and "time" in quantities:
        return has_speed or "direction" in quantities
    return (has_speed and "direction" in quantities) or {"east", "north"} <= quantities


def _legend_line(heading: str, preamble: list[str]) -> str:
    pattern = re.compile(rf"[#\s]*{re.escape(heading)}(?:\s*[=:]|\s\s|\t)(.*)")
    return next((match[1] for line in preamble if heading and (match := pattern.match(line))), "")


def _heights_above(table: Table) -> list[float | None]:
    """A row of heights may stand right above the header. Each holds until the next, as over merged cells."""
    columns = len(table.header)
    cells = table.row_above
    is_row_of_heights = all(re.fullmatch(r"\s*([\d.,]+ ?(m|ft|米))?\s*", cell) for cell in cells[1:])
    if len(cells) != columns or not is_row_of_heights:
        return [None] * columns
    heights: list[float | None] = [None]
    for cell in cells[1:]:
        heights.append(stated_height(cell) or heights[-1])
    return heights
