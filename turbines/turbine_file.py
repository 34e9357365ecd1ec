"""A file that describes a turbine: its text, and the entries of its YAML."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..files.workbooks import table_texts

MOST_BYTES = 10_000_000
MOST_YAML_CHARACTERS = 1_000_000


@dataclass(frozen=True)
class TurbineFile:
    path: Path
    key: str  # where the user named it
    diameter: float  # the layout's

    @property
    def source(self) -> str:
        return f"{self.key}: {self.path}"

    @cached_property
    def sheets(self) -> dict[str, str]:
        return table_texts(self.path, self.key, MOST_BYTES)

    @property
    def text(self) -> str:
        """Blank for a workbook."""
        return self.sheets.get("", "")

    def has_key(self, name: str) -> bool:
        """Whether it seems to be YAML or JSON with that key."""
        return bool(re.search(rf"""(?<!\w){name}["']? *:""", self.text))

    @cached_property
    def document(self) -> Any:
        from ruamel.yaml import YAML, YAMLError

        if len(self.text) > MOST_YAML_CHARACTERS:
            raise InputError(f"{self.source} is larger than the limit of 1 MB for YAML. Is it the right file?")
        try:
            return YAML(typ="safe", pure=True).load(self.text.expandtabs(2).replace("\xa0", " "))
        except (YAMLError, RecursionError, ValueError, TypeError) as error:
            mark = getattr(error, "problem_mark", None)
            where = f"{self.source}, line {mark.line + 1}" if mark else self.source
            problem = str(getattr(error, "problem", None) or error).partition("\n")[0][:200]
            raise InputError(f"{where}: this is not plain YAML ({problem}). Correct it, or give a table.") from None

    def entry(self, dotted_key: str) -> Any:
        """Of the document; None if it has none. A list's entries are named by their numbers, from 0."""
        entry = self.document
        for name in dotted_key.split("."):
            if isinstance(entry, list) and name.isdigit():
                entry = entry[int(name)] if int(name) < len(entry) else None
            else:
                entry = entry.get(name) if isinstance(entry, dict) else None
        return entry

    def listed(self, dotted_key: str) -> list[str]:
        """The dotted keys of a list's entries."""
        entries = self.entry(dotted_key)
        if not (isinstance(entries, list) and entries):
            raise InputError(f"{self.source}: {dotted_key} is missing, or is not a list. Correct it.")
        return [f"{dotted_key}.{number}" for number in range(len(entries))]

    def number(self, dotted_key: str, default: float | None = None) -> float:
        entry = self.entry(dotted_key)
        if entry is None and default is not None:
            return default
        return float(self._finite([entry], dotted_key, "a number")[0])

    def columns(self, *dotted_keys: str) -> list[Array]:
        """Lists of numbers, which must be of one length."""
        columns = [self._finite(self.entry(key), key, "a list of numbers") for key in dotted_keys]
        if len({len(column) for column in columns}) > 1:
            lengths = ", ".join(f"{len(column)} in {key}" for key, column in zip(dotted_keys, columns, strict=True))
            raise InputError(f"{self.source} has lists of different lengths: {lengths}. Make them the same.")
        return columns

    def _finite(self, entries: Any, dotted_key: str, kind: str) -> Array:
        try:
            numbers = np.array([float(entry) for entry in entries] if isinstance(entries, list) else [])
        except (TypeError, ValueError, OverflowError):
            numbers = np.array([])
        if not (len(numbers) and np.isfinite(numbers).all()):
            raise InputError(f"{self.source}: {dotted_key} is missing, or is not {kind}. Correct it.")
        return numbers
