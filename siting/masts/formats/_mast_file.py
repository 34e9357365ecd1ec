"""A mast's file, and the ways in which the readers look into it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from ....cases.site_keys import MastKeys
from ....files.cells import as_texts
from ....files.input_file import InputFile
from ....files.table import Table, loggers_table
from ....files.time_columns import date_parts
from ...climate.observed import Position
from ..meanings import Meaning, meaning_of
from ..recording import Channel, Recording

OPENING_LINES = 2000  # by which a format is recognised
OPENING_LETTERS = 50_000
STAMP = r"\d+[-/.]\w+[-/.]\d+[ T]\d+:\d\d"
NOTHING = Meaning("other")
WANTED = "a wind speed and a direction. If they have other names, give those as the mast's columns"


@dataclass(frozen=True)
class MastFile(InputFile):
    mast: MastKeys
    roughness: Callable[[], Sequence[float]] = list  # finds that of the inflow, in equal sectors from north
    headings: Sequence[str] = ()  # that the table may have, by the mast's description
    place: Position | None = None  # of the node to take, if it has several
    is_part: bool = False  # of a series, whose other variables may be in other files

    @property
    def is_netcdf(self) -> bool:
        return self.opening_bytes[:4] in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")

    @cached_property
    def _opening_lines(self) -> str:
        sheets = [] if self.is_netcdf else self.sheets
        return "\n".join("\n".join(sheet.lines(OPENING_LINES))[:OPENING_LETTERS] for sheet in sheets)

    def find(self, pattern: str) -> re.Match[str] | None:
        """Search the opening lines of the file or of its sheets, in any letter case."""
        return re.search(pattern, self._opening_lines, re.IGNORECASE | re.MULTILINE)

    def has_header(self, *headings: str) -> bool:
        """Tell whether one line has all of these words."""
        return bool(self.find("^" + "".join(rf"(?=.*\b{heading}\b)" for heading in headings)))

    def number_after(self, label: str) -> float | None:
        """Return the number of a line such as `height : 80.0`."""
        match = self.find(label + r'[ \t]*[:=][ \t",;]*(\d+(?:[.,]\d+)?)')
        return float(match[1].replace(",", ".")) if match else None

    @property
    def stated_place(self) -> Position | None:
        """That which stands above the table, as in `Lat=45.0 Lon=10.0`, `Latitude: N 45.0` or a small table."""
        if match := self.find(r"^latitude,longitude.*\n(-?\d+\.?\d*),(-?\d+\.?\d*)"):
            return Position.stated(float(match[1]), float(match[2]))
        degrees = []
        for name in "lat(?:itude)?", "lon(?:gitude)?":
            match = self.find(rf'\b{name}[ \t:=,;"]+([nsew]?) ?(-?\d+\.\d+) ?°? ?([nsew]\b)?')
            is_negative = match and (match[1] or match[3] or "n").lower() in "sw"
            degrees.append(0.0 if not match else -abs(float(match[2])) if is_negative else float(match[2]))
        return Position.stated(*degrees)

    def table(self, is_header: Callable[[list[str]], bool]) -> Table:
        return loggers_table(self.sheets, is_header, WANTED)

    def table_under(self, heading: str) -> Table:
        """Return the table whose header has a cell that matches the pattern."""
        return self.table(lambda cells: any(re.fullmatch(heading, cell, re.IGNORECASE) for cell in cells))


def recording_of(table: Table, meanings: Sequence[Meaning], cells: pd.DataFrame | None = None) -> Recording:
    """The columns that hold the parts of a date are nothing else, whatever their names suggest."""
    cells = (table.read() if cells is None else cells).reset_index(drop=True)
    parts = date_parts(table.header).values()
    channels = [
        Channel(name, _borne_out(meaning, cells[index], is_date_part=index in parts), cells[index], table.marks)
        for index, (name, meaning) in enumerate(zip(table.header, meanings, strict=True))
    ]
    return Recording(table.source, channels)


def _borne_out(meaning: Meaning, cells: pd.Series, *, is_date_part: bool) -> Meaning:
    """Stamps are times under any heading, such as `valid`. A column with no date in it is none, such as `Datum`."""
    texts = as_texts(cells.iloc[:200])
    texts = texts[texts != ""]
    if meaning.quantity == "time":
        return NOTHING if len(texts) and texts.str.fullmatch(r"[^\W\d]{3,}[ _]?\d*").all() else meaning
    if meaning.flag and len(texts) and texts.str.match(STAMP).mean() > 0.5:
        return Meaning("time")
    return NOTHING if is_date_part else meaning


def recording_by_legend(table: Table, legend: Mapping[str, str], height: float | None = None) -> Recording:
    """`legend` puts a format's headings, which are in lower case, into plain words. `height` is that of them all."""
    meanings = [meaning_of(legend.get(heading.lower(), "")) for heading in table.header]
    return recording_of(table, [replace(each, height=height) if each.quantity else NOTHING for each in meanings])
