"""Three-dimensional fields that need not be in this process's memory, and so are handled a slab at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from math import prod
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from ..arrays import Array
from ..errors import InputError

SLAB = 250_000  # cells


@dataclass(frozen=True)
class Streamed:
    """A field that is read on demand. It takes a slice of planes along the wind, or three arrays of indices."""

    shape: tuple[int, ...]
    dtype: np.dtype
    read: Callable[[slice], Array]

    def __getitem__(self, key: Any) -> Array:
        if isinstance(key, slice):
            start, stop, _ = key.indices(self.shape[0])
            return self.read(slice(start, stop))
        i, j, k = np.broadcast_arrays(*key)
        values = np.empty(i.shape, self.dtype)
        for planes in slabs(self):
            inside = (i >= planes.start) & (i < planes.stop)
            if inside.any():
                first = int(i[inside].min())
                last = int(i[inside].max())
                slab = self.read(slice(first, last + 1))
                values[inside] = slab[i[inside] - first, j[inside], k[inside]]
        return values


@dataclass(frozen=True)
class Layered(Streamed):
    """A field that is sampled again and again at a few heights. It keeps the levels that have been asked for."""

    held: dict[str, Any] = field(default_factory=lambda: {"levels": range(0)})

    def __getitem__(self, key: Any) -> Array:
        if isinstance(key, slice):
            return super().__getitem__(key)
        i, j, k = key
        levels = self.held["levels"]
        if k.min() < levels.start or k.max() >= levels.stop:
            wanted = [k.min() - 1, k.max() + 1, *levels]  # a place nearby may need one more
            levels = range(max(min(wanted), 0), max(wanted) + 1)
            self.held.update(levels=levels, values=self.read(slice(None))[..., levels.start : levels.stop].copy())
        return np.asarray(self.held["values"][i, j, k - levels.start])


Volume: TypeAlias = Array | Streamed


def slabs(volume: Volume) -> Iterator[slice]:
    """Slices of planes along the wind that together cover the volume, each of about SLAB cells."""
    planes = volume.shape[0]
    step = max(SLAB // max(prod(volume.shape[1:]), 1), 1)
    return (slice(first, min(first + step, planes)) for first in range(0, planes, step))


class Unchanged(NamedTuple):
    """A stored file that is read later, by when another run may have replaced it."""

    file: Path
    stamp: int

    @classmethod
    def since_now(cls, file: Path) -> Self:
        return cls(file.absolute(), file.stat().st_mtime_ns)

    def path(self) -> Path:
        if not self.file.exists() or self.file.stat().st_mtime_ns != self.stamp:
            raise InputError(f"The result in {self.file.parent} has changed since it was opened. Open it again.")
        return self.file
