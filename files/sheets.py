"""Rows of cells in which a table may stand: lines of text, or the typed cells of a workbook, a layer or a DataFrame."""

import csv
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TypeAlias

import pandas as pd

from ..errors import InputError
from .cells import as_text

MARKUP_PER_BYTE = 5  # a sheet's XML is about this much longer than its CSV
MOST_EMPTY_CELLS = 2_000_000
LONGEST_LINE = 100_000  # letters that are looked at, in the search for a header
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DATE_THEN_CLOCK = re.compile(r"(?m)^( *\d+[-/.]\w+[-/.]\d+|^ *\d{6,8})[ \t]+(?=\d\d?:\d\d)")

Rows: TypeAlias = Iterator[tuple[int, list[str]]]  # the number of the line on which each row ends, and its cells


@dataclass(frozen=True)
class TextSheet:
    source: str  # the key and the file, for messages
    text: str
    name = ""
    delimiters = ",;\t| "  # a blank stands for any run of white space

    def lines(self, count: int) -> list[str]:
        return [line[:LONGEST_LINE] for line in self.text[: count * 1000 + LONGEST_LINE].split("\n", count)[:count]]

    def rows(self, delimiter: str, count: int) -> Rows:
        """Yield the opening rows, for as long as they are valid CSV."""
        lines = [" ".join(line.split()) if delimiter == " " else line for line in self.lines(count)]
        reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
        with suppress(csv.Error):
            for row in reader:
                yield reader.line_num, [cell.strip() for cell in row]

    def below(self, line: int, columns: Sequence[int], delimiter: str, width: int, decimal: str = "") -> pd.DataFrame:
        """Return those columns' texts, indexed by line. With a `decimal` mark, a column of plain numbers is floats."""
        body = self.text.split("\n", line)[-1]
        if delimiter == " " and len(body.partition("\n")[0].split()) == width + 1:
            body = _DATE_THEN_CLOCK.sub(r"\1T", body)  # they are under one heading
        width = max(width, max(columns) + 1)
        full_row = delimiter.join("0" * width)  # goes first, so that short rows are taken as such
        try:
            with warnings.catch_warnings(action="ignore"):  # of rows that are longer, and of columns of mixed types
                cells = pd.read_csv(
                    io.StringIO(f"{full_row}\n{body}"),
                    sep=r"\s+" if delimiter == " " else delimiter,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    names=range(width),
                    usecols=columns,
                    index_col=False,
                    dtype=None if decimal else object,
                    decimal=decimal or ".",
                    na_filter=False,
                )
        except ValueError as error:
            raise InputError(f"{self.source} is not a table ({error}). Check its quotes, or save it as CSV.") from None
        return cells.set_axis(cells.index + line).iloc[1:]


@dataclass(frozen=True)
class CellSheet:
    source: str
    cells: pd.DataFrame  # indexed by row number, with columns from 0. An empty cell of text is ""
    name: str = ""
    header: Sequence[str] = ()  # row 1, if the cells begin at row 2
    delimiters = ","  # between its cells, in `lines`

    @classmethod
    def of(cls, frame: pd.DataFrame, source: str, name: str = "") -> Self:
        """An index of times, or one that has a name, is the first column."""
        if isinstance(frame.index, pd.DatetimeIndex) or frame.index.name is not None:
            frame = frame.reset_index(names=frame.index.name or "time", allow_duplicates=True)
        cells = frame.set_axis(range(frame.shape[1]), axis=1).set_axis(range(2, len(frame) + 2))
        texts = [column for column in cells if cells[column].dtype.kind not in "fiuM"]
        cells[texts] = cells[texts].astype(object).fillna("")
        return cls(source, cells, name, [str(heading) for heading in frame.columns])

    def lines(self, count: int) -> list[str]:
        return [",".join(row) for _, row in self.rows(",", count)]

    def rows(self, delimiter: str, count: int) -> Rows:
        if self.header:
            yield 1, list(self.header)
        for line, *row in self.cells.loc[:count].itertuples():
            yield line, [as_text(cell) for cell in row]

    def below(self, line: int, columns: Sequence[int], delimiter: str, width: int, decimal: str = "") -> pd.DataFrame:
        return self.cells.loc[line + 1 :].reindex(columns=columns, fill_value="")


Sheet: TypeAlias = TextSheet | CellSheet


def unpacked_size(path: Path, opening: bytes) -> float | None:
    """Return the size that a workbook would have as text, or None for another file. Loggers write text as .xls too."""
    if opening.startswith(_OLD_EXCEL):
        return path.stat().st_size
    if opening.startswith(b"PK"):
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
            if _WORKBOOK_PARTS & set(archive.namelist()):
                return sum(part.file_size for part in archive.infolist()) / MARKUP_PER_BYTE
    return None


def workbook_sheets(raw: bytes, source: str) -> list[Sheet]:
    """Return the visible sheets of Excel's or OpenDocument's workbook."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        _refuse_stray_cells(raw, source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        names = [sheet.name for sheet in workbook.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        sheets = {name: workbook.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except (CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(
            f"{source} cannot be read as a workbook ({error}). Save it with no password, or as CSV."
        ) from None
    frames = {name: pd.DataFrame(rows, range(1, len(rows) + 1), dtype=object) for name, rows in sheets.items()}
    return [CellSheet(source, frame, name) for name, frame in frames.items()] or [TextSheet(source, "")]


def _refuse_stray_cells(raw: bytes, source: str) -> None:
    """A sheet is read as a full rectangle, so one cell far away would fill the memory."""
    if not raw.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        for part in filter(lambda part: part.filename.startswith("xl/worksheets/"), archive.infolist()):
            with archive.open(part) as sheet:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', sheet.read(4096))
            if corner:
                columns = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(corner[1][::-1]))
                if columns * int(corner[2]) > MOST_EMPTY_CELLS + part.file_size:
                    raise InputError(
                        f"{source} has a stray cell as far out as {(corner[1] + corner[2]).decode()}. Delete the rows "
                        "and columns beyond the table, or save the table as CSV."
                    )
