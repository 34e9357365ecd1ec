"""The System Advisor Model's .srw: a line on the place, a title, rows of names, units and heights, and then hours."""

from dataclasses import replace

from ....files.cells import EITHER_MARK
from ...climate.observed import Position
from ..meanings import meaning_of
from ..recording import Recording
from ._mast_file import MastFile, recording_of


def recognises(file: MastFile) -> bool:
    return bool(file.find(r"\A.*\n.*\n.*speed.*\n.*m/s.*\n\W*\d")) and file.suffix == ".srw"


def read(file: MastFile) -> Recording:
    table = file.table_under("speed")
    cells = table.read()
    heights = table.numbers(cells.iloc[0])
    meanings = [
        replace(meaning_of(heading, unit), height=float(height) if height > 0 else None)
        for heading, unit, height in zip(table.header, table.notes, heights, strict=True)
    ]
    named = replace(table, header=[f"{name} {height:g} m" for name, height in zip(table.header, heights, strict=True)])
    _, first_line = next(table.sheet.rows(table.delimiter, 1))
    place = Position.stated(*map(EITHER_MARK.number, [*first_line, *[""] * 7][5:7]))
    return replace(recording_of(named, meanings, cells.iloc[1:]), place=place)
