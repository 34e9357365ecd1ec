"""Whether a grid fits the ranks and the memory at hand."""

from dataclasses import dataclass
from math import ceil, prod, sqrt

import numpy as np
from numpy.typing import DTypeLike

from ..errors import InputError
from ..mesh.decomposition import GHOST, Cuts, split
from ..parallel.machine import usable_memory
from ..solver.steady.solve import memory_needed

PROCESS = 300_000_000  # bytes: Python, the libraries and the kernels
LOADED_LATER = 250_000_000  # bytes, in one process: the compiler, and the writers' libraries
PER_COLUMN = 16  # bytes: every rank holds the whole plan's elevation and roughness
# Times the memory of a steady solve in neutral air.
WITH_EDDIES = 1.5
WITH_BUOYANCY = 1.2
MOST_COLUMNS = 100_000_000


@dataclass(frozen=True)
class Resources:
    dtype: DTypeLike
    ranks: int
    on_this_machine: int
    factor: float = 1.0  # on the memory, for what else is solved

    def require(self, spacing: float, shape: tuple[int, int, int], how: str, rotor_cells: float | None = None) -> None:
        """Refuse a grid that is too large, before it is built. `how` says whether that is its shape or a bound."""
        keys = f"grid.spacing of {spacing:g} m"
        if rotor_cells:
            keys += f", with grid.rotor_cells of {rotor_cells:g},"
        cells = f"{keys} makes {how} {prod(shape):,} cells"
        free = max(usable_memory(self.on_this_machine) - LOADED_LATER, 1)
        needed = self._for_fields(shape) * self.on_this_machine / self.ranks
        if needed > free:
            raise InputError(
                f"{cells}, which need {needed / 1e9:,.1f} GB of memory on this machine; {free / 1e9:.1f} GB is free. "
                f"It takes an area at most {sqrt(free / needed):.0%} as wide each way, or a spacing of at least "
                f"{ceil(spacing * sqrt(needed / free))} m; or use more machines (oroshi check --ranks N sizes that)."
            )
        if shape[0] * shape[1] > MOST_COLUMNS:
            raise InputError(f"{cells}, in over {MOST_COLUMNS:,} columns. Use a larger spacing or a smaller area.size.")

    def cuts(self, shape: tuple[int, int, int]) -> Cuts:
        ni, nj, _ = shape
        if cuts := split(ni, nj, self.ranks):
            return cuts
        fewer = next(count for count in range(min(self.ranks, ni * nj), 0, -1) if split(ni, nj, count))
        raise InputError(
            f"A plan of {ni} by {nj} columns cannot be cut into {self.ranks} parts of at least {GHOST} columns each "
            f"way. Use {fewer} ranks; far fewer would be as fast."
        )

    def memory(self, shape: tuple[int, int, int], cuts: Cuts) -> int:
        length, width = (int(np.diff(axis).max()) for axis in cuts)
        return PROCESS + LOADED_LATER + PER_COLUMN * shape[0] * shape[1] + self._for_fields((length, width, shape[2]))

    def _for_fields(self, shape: tuple[int, int, int]) -> int:
        return round(memory_needed(shape, self.dtype) * self.factor)
