"""A file that describes a turbine: its text, and the entries of its YAML."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array
from ..cases.yaml_text import parse_yaml
from ..errors import InputError
from ..files.input_file import InputFile

MOST_BYTES = 10_000_000
MOST_YAML_CHARACTERS = 1_000_000
MOST_ALIASES = 10_000  # windIO's blades share their grids so


@dataclass(frozen=True)
class TurbineFile(InputFile):
    diameter: float  # the layout's
    most_bytes: int = field(default=MOST_BYTES, kw_only=True)

    def has_key(self, name: str) -> bool:
        """Whether it seems to be YAML or JSON with that key."""
        return bool(re.search(rf"""(?<!\w){name}["']? *:""", self.text))

    @cached_property
    def document(self) -> Any:
        if len(self.text) > MOST_YAML_CHARACTERS:
            raise InputError(f"{self.source} is larger than the limit of 1 MB for YAML. Is it the right file?")
        return parse_yaml(self.text, self.source, most_aliases=MOST_ALIASES)

    def entry(self, dotted_key: str) -> Any:
        """Return an entry of the document, or None if it has none.

        A list's entries are named by their numbers, from 0.
        """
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
