"""What a rotor's instruments would read, and the log of that through a march."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from .machine import Machine


class Reading(NamedTuple):
    """Loads are over the air's density. In a row of the log, each blade's root moments follow these."""

    time: float
    azimuth: float  # of the first blade; radians, through all the turns so far
    speed: float
    pitch: float
    disk_speed: float  # along the axis, at the blades
    effective_speed: float  # the free wind that momentum theory finds from that
    thrust: float
    torque: float


class Log:
    """A row for each step. `name` tells it from the other turbines' in a checkpoint."""

    def __init__(self, machine: Machine, name: str) -> None:
        self.name = name
        self.rows: list[Array] = []
        self._fingerprint = machine.fingerprint()

    @property
    def last(self) -> Reading:
        return Reading(*self.rows[-1][: len(Reading._fields)])

    def write(self, reading: Reading, root_moments: Array) -> None:
        """It replaces a row of the same time, since an implicit step finds its loads many times."""
        if self.rows and self.last.time == reading.time:
            self.rows.pop()
        self.rows.append(np.append(reading, root_moments))

    def records(self, **memory: Array) -> dict[str, Array]:
        tables = {"log": np.array(self.rows), "machine": self._fingerprint, **memory}
        return {f"{self.name}_{key}": table for key, table in tables.items()}

    def resume(self, records: Mapping[str, Array]) -> dict[str, Array]:
        """Returns all of this turbine's records, by their own names."""
        prefix = f"{self.name}_"
        own = {key.removeprefix(prefix): table for key, table in records.items() if key.startswith(prefix)}
        stored = own.get("machine", np.zeros(0))
        if stored.shape != self._fingerprint.shape or not np.allclose(stored, self._fingerprint, rtol=1e-6):
            raise InputError(
                "Cannot resume from the checkpoint: a turbine's model, blade, polars or control differ; has an input "
                "file changed? Run without --resume, or write to another folder."
            )
        self.rows = list(own["log"])
        return own


def logged(records: Mapping[str, Array], name: str) -> Array:
    """[column, step], from a march's records."""
    return records[f"{name}_log"].T
