"""A file that may hold a blade, and what its reader returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....arrays import Array
from ....errors import InputError
from ...turbine_file import TurbineFile
from ..blade import Blade
from ..polar import Polar

MOST_STATIONS = 1000
WIDEST_CHORD = 0.5  # of the rotor's diameter


class Design(NamedTuple):
    blade: Blade  # its radii may count from the root
    numbers: dict[str, float]  # the turbine's keys that the file has values for, in the keys' units
    polar_files: list[Path]
    taken: str  # in words


@dataclass(frozen=True)
class BladeFile(TurbineFile):
    polars: tuple[Path, ...]  # as the user listed them

    @property
    def polars_key(self) -> str:
        return f"{self.key.removesuffix('blade')}polars"

    def refuse_polars(self) -> None:
        if self.polars:
            raise InputError(f"{self.source} has its own polars. Leave out the turbine's polars.")

    def blade(self, radii: Array, chords: Array, degrees: Array, polars: Sequence[Polar] | Array) -> Blade:
        """Check the columns, and make a blade of them. `degrees` are of twist."""
        if not 2 <= len(radii) <= MOST_STATIONS:
            raise InputError(f"{self.source} has {len(radii)} stations. Give from 2 to {MOST_STATIONS}.")
        rules = {
            "Give them from the root to the tip, each further out": np.diff(radii, prepend=-1e-9) > 0,
            "Give chords in metres": (chords >= 0) & (chords < WIDEST_CHORD * self.diameter) & chords.any(),
            "Give twists in degrees": abs(degrees) <= 120,
        }
        for remedy, holds in rules.items():
            if not holds.all():
                n = holds.argmin()
                raise InputError(
                    f"{self.source}: station {n + 1} is at {radii[n]:g} m, with a chord of {chords[n]:g} and a twist "
                    f"of {degrees[n]:g}. {remedy}."
                )
        return Blade(radii, chords, np.radians(degrees), np.array(polars))
