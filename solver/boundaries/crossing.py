"""Sides that the wind crosses, in at some faces and out at others."""

import numpy as np

from ...arrays import Array
from ...mesh.grid import Side
from ...mesh.metrics import Metrics, X, Y, Z
from ..kernels.block import Block
from ..kernels.jit import cellwise
from ..kernels.stencils import Cell, Vector, area, at_face

NORMALS = {Side.UPWIND: (0, -1), Side.RIGHT: (1, -1), Side.LEFT: (1, 1), Side.TOP: (2, 1)}  # axis, outward sign


class Crossings:
    """Each face passes the outer wind's flux. Where that leaves, all that it carries has no gradient."""

    def __init__(self, block: Block, sides: Side, m: Metrics, u: Vector, flux: Vector) -> None:
        """The ghosts of `u` hold the outer wind, which settles once and for all where the air leaves."""
        self._held_fluxes = []
        self._exits = []
        if sides:
            _fluxes(block.faces, m, u, flux)
        for side, (axis, outward) in NORMALS.items():
            for ghosts, cells in block.boundary_layers(side & sides):
                faces = flux[axis][ghosts if outward > 0 else cells]
                self._held_fluxes.append((faces, faces.copy()))
                self._exits.append((ghosts, cells, outward * u[axis][ghosts] > 0))

    def hold_fluxes(self) -> None:
        for faces, held in self._held_fluxes:
            faces[:] = held

    def take_fluxes(self) -> None:
        """Take the fluxes and, from now on, hold them as they are."""
        for faces, held in self._held_fluxes:
            held[:] = faces

    def let_out(self, *fields: Array) -> None:
        for ghosts, cells, leaves in self._exits:
            for field in fields:
                np.copyto(field[ghosts], field[cells], where=leaves)


@cellwise
def _fluxes(c: Cell, m: Metrics, u: Vector, flux: Vector) -> None:
    """The top is level, so only w passes it."""
    flux[0][c] = area(m, c, X) * at_face(m, u[0], c, X)
    flux[1][c] = area(m, c, Y) * at_face(m, u[1], c, Y)
    flux[2][c] = area(m, c, Z) * at_face(m, u[2], c, Z)
