"""Turbulence for a march that resolves it. A thin sheet of force, U u', leaves the air that passes it with u'.

The sheet stands within the domain, where the fine cells begin: eddies would not outlive the coarse ones at the inlet.
The pressure takes out of them whatever does not conserve mass.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...mesh.decomposition import GHOST
from ...mesh.grid import midpoints
from ..flow import Flow, State
from .source import MomentumSystem, Source

SHARES = 0.25, 0.5, 0.25  # of the force, on three planes of cells; so spread, it makes no wiggle
REEL = 2048  # samples
SPLICE = 64
FADING = 2.0, 4.0  # a cell's size over the spacing, from where the eddies weaken to where there are none


class Eddies(NamedTuple):
    """Velocities on a plane across the wind, for a k of 1. They come in reels, so that they never repeat."""

    reel: Callable[[int], Array]  # of each number: [time, component, across, level]. Its end runs on into its start
    rate: float  # Hz
    across: Array
    levels: Array
    first_plane: int  # of the grid's cells, where the sheet begins
    spacing: float  # of the cells that they are made for


class InflowEddies(Source):
    def __init__(self, eddies: Eddies, steady: State, flow: Flow) -> None:
        """They are scaled to the k of the `steady` flow, cell by cell."""
        super().__init__(flow)
        grid = flow.grid
        part = flow.block.part
        self.eddies = eddies
        self._reel = lru_cache(maxsize=2)(eddies.reel)
        self.to_columns = interpolation(eddies.across, midpoints(grid.across)[part.across.cells])
        self.to_levels = interpolation(eddies.levels, midpoints(grid.levels))

        sizes = np.maximum.outer(np.diff(grid.across)[part.across.cells], np.diff(grid.levels))
        strength = np.interp(sizes / eddies.spacing, FADING, [1, 0])
        volumes = flow.cell_volumes()
        self.gains = {}  # for each of the block's planes in the sheet, the force for a unit of the eddies' velocity
        for plane, share in enumerate(SHARES, eddies.first_plane):
            i = plane - part.along.start
            if 0 <= i < len(part.along):
                flux = np.maximum(steady["u"][i], 0) * volumes[i] / np.diff(grid.along)[plane]
                self.gains[GHOST + i] = (share * strength * flux * np.sqrt(steady["k"][i])).T

    def begin_step(self, time: float) -> None:
        number, fraction = divmod(time * self.eddies.rate, 1)
        before = self._sample(int(number))
        after = self._sample(int(number) + 1)
        now = before + fraction * (after - before)
        self.velocity = self.to_levels @ now.swapaxes(1, 2) @ self.to_columns.T

    def add_force(self, system: MomentumSystem) -> None:
        for i, gain in self.gains.items():
            for residual, component in zip(system.residual, self.velocity, strict=True):
                residual[i, GHOST:-GHOST, GHOST:-GHOST] += gain * component

    def _sample(self, number: int) -> Array:
        """A reel fades in as the last one fades out, in shares that keep the variance."""
        reel, place = divmod(number, REEL)
        if not reel or place >= SPLICE:
            return np.asarray(self._reel(reel)[place])
        angle = np.pi / 2 * place / SPLICE
        return np.asarray(np.cos(angle) * self._reel(reel - 1)[place] + np.sin(angle) * self._reel(reel)[place])


def interpolation(known: Array, wanted: Array) -> Array:
    """The matrix [wanted, known] that interpolates linearly."""
    return np.array([np.interp(wanted, known, unit) for unit in np.eye(len(known))]).T
