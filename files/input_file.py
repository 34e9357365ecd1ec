"""A user's file whose format is not yet known, and the choice of its reader."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias

import chardet
import pandas as pd

from ..discovery import modules
from ..errors import InputError
from .sheets import CellSheet, Sheet, TextSheet, unpacked_size, workbook_sheets

OPENING_BYTES = 16_384
COMPRESSIONS: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}

TableSource: TypeAlias = pd.DataFrame | str | PathLike[str]


@dataclass(frozen=True)
class InputFile:
    path: Path
    key: str  # where the user named it, such as terrain.dem
    _: KW_ONLY
    most_bytes: int = 300_000_000  # that are read whole
    name: str = ""  # for messages, if not its path

    @property
    def source(self) -> str:
        """The key and the file, with which every message about it begins."""
        return f"{self.key}: {self.name or self.path}"

    @property
    def suffix(self) -> str:
        """That of the file within, if it is compressed."""
        suffix = self.path.suffix.lower()
        return Path(self.path.stem).suffix.lower() if suffix in COMPRESSIONS else suffix

    @cached_property
    def opening_bytes(self) -> bytes:
        return self._read(OPENING_BYTES)

    @cached_property
    def opening(self) -> str:
        """How the file begins. This is empty if it is not text."""
        text = decoded(self.opening_bytes)
        return "" if re.search("[\0-\x08]", text) else text

    def read_bytes(self) -> bytes:
        self.require_readable()
        self.require_within_limit(self.path.stat().st_size)
        content = self._read(self.most_bytes + 1)
        self.require_within_limit(len(content))
        return content

    def read_text(self) -> str:
        text = decoded(self.read_bytes())
        if "\0" in text:
            raise InputError(f"{self.source} is not a text file, or is damaged. Save it as plain text in UTF-8.")
        return text

    @cached_property
    def sheets(self) -> list[Sheet]:
        """A workbook's visible sheets. A text file is one sheet."""
        size = unpacked_size(self.path, self.opening_bytes)
        if size is None:
            return [TextSheet(self.source, self.read_text())]
        self.require_within_limit(size)
        return workbook_sheets(self.read_bytes(), self.source)

    @property
    def text(self) -> str:
        """The text of a file that may be a table. A workbook has none."""
        sheet = self.sheets[0]
        return sheet.text if isinstance(sheet, TextSheet) else ""

    def require_readable(self) -> None:
        self._read(0)

    def require_within_limit(self, size: float) -> None:
        if size > self.most_bytes:
            limit = f"{self.most_bytes / 10**6:g} MB"
            raise InputError(f"{self.source} is larger than the limit of {limit}. Split it, if it is the right file.")

    def _read(self, count: int) -> bytes:
        try:
            if self.path.is_dir():
                raise InputError(f"{self.source} is a folder. Name a file.")
            with COMPRESSIONS.get(self.path.suffix.lower(), open)(self.path, "rb") as file:
                return file.read(count)
        except FileNotFoundError:
            raise InputError(
                f"{self.key}: there is no file {self.path}. Check the name; paths in a case file are relative to that "
                "file."
            ) from None
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            if reason := getattr(error, "strerror", None):
                raise InputError(f"{self.source} cannot be read ({reason}). Check its permissions.") from None
            raise InputError(f"{self.source} cannot be unpacked ({error}). Fetch it again.") from None


def decoded(raw: bytes) -> str:
    """Return bytes in any common encoding as text, with newlines for its line ends."""
    telling = raw if 0 in raw else b"".join(line for line in io.BytesIO(raw) if not line.isascii())  # digits mislead
    encoding = chardet.detect(telling, encoding_era=chardet.EncodingEra.MODERN_WEB)["encoding"]
    text = raw.decode(encoding or "utf-8", "replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def sheets_of(table: TableSource, key: str) -> list[Sheet]:
    """Return the sheets of a file, or the one sheet that a program's DataFrame is."""
    if isinstance(table, pd.DataFrame):
        return [CellSheet.of(table, f"{key}: the DataFrame")]
    return InputFile(Path(table), key).sheets


def choose_reader(package: str, file: InputFile, *last_resorts: ModuleType) -> ModuleType:
    """Return the first of a package's modules that `recognises` the file. The last of `last_resorts` takes any."""
    readers = [reader for reader in modules(package) if reader not in last_resorts] + list(last_resorts)
    return next((reader for reader in readers[:-1] if reader.recognises(file)), readers[-1])
