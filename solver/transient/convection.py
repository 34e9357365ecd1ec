"""Convection that leaves the eddies their energy: central differences, with a little of QUICK against wiggles."""

import numpy as np

from ...arrays import Array
from ...mesh.decomposition import GHOST, Part
from ...mesh.grid import Grid
from ...mesh.metrics import FORWARD_FAR, FORWARD_NEAR, REVERSE_FAR, REVERSE_NEAR, Geometry

LEAST_QUICK = 0.05
STRONG_GROWTH = 1.25  # from cell to cell on the plan, where all is QUICK: waves too short to go on would be reflected


def with_little_dissipation(geometry: Geometry, grid: Grid, part: Part, first_plane: int) -> Geometry:
    """The central weights are one half even between unequal cells, which is what conserves energy.

    The domain's own faces, and those upwind of the `first_plane`, keep QUICK.
    """
    along = _quick_shares(grid.along)
    along[:first_plane] = 1
    up = np.full(len(grid.levels) - 2, LEAST_QUICK)
    shares = _padded(along)[part.along.padded], _padded(_quick_shares(grid.across))[part.across.padded], _padded(up)

    axes = geometry.velocity.axes.copy()
    for table, share in zip(axes, shares, strict=True):
        faces = table[:, : len(share)]
        faces[[FORWARD_NEAR, REVERSE_NEAR]] = share * faces[[FORWARD_NEAR, REVERSE_NEAR]] + (1 - share) / 2
        faces[[FORWARD_FAR, REVERSE_FAR]] *= share
    return geometry._replace(velocity=geometry.velocity._replace(axes=axes))


def _quick_shares(nodes: Array) -> Array:
    """Return QUICK's share on the faces between cells."""
    growth = abs(np.diff(np.log(np.diff(nodes))))
    return np.clip((growth / np.log(STRONG_GROWTH)) ** 2, LEAST_QUICK, 1)


def _padded(inner_faces: Array) -> Array:
    return np.pad(inner_faces, (GHOST + 1, GHOST), constant_values=1)
