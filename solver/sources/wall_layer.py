"""The stress of the eddies near the ground that are too small for the grid, and too large for the subgrid model.

Within a spacing or two of the ground, a grid carries few of the eddies that bring momentum down. The shear would grow
until the subgrid model carried their stress, and the wind beneath would be too slow. So a share of the wall's own
stress is handed up through those levels (compare Brown et al. 2001). It moves momentum and makes none, and it vanishes
where the flow leaves the ground.
"""

import numpy as np

from ...arrays import Array
from ...mesh.decomposition import GHOST
from ...mesh.metrics import Metrics
from ..boundaries.wall_function import wall_friction
from ..constants import KAPPA
from ..flow import Flow
from ..kernels.jit import cellwise
from ..kernels.stencils import Cell, Vector, footprint
from ..transient.subgrid import SMAGORINSKY
from .source import MomentumSystem, Source

DECAY = 1.2  # spacings, over which the resolved eddies take on the stress
DEPTH = 4  # of those lengths


class WallLayer(Source):
    def __init__(self, spacing: float, first_plane: int, flow: Flow) -> None:
        """It acts from the grid's `first_plane` on."""
        super().__init__(flow)
        heights = flow.grid.levels[1:-1]
        heights = heights[heights < DEPTH * DECAY * spacing]
        beyond_the_model = np.maximum(1 - (SMAGORINSKY * spacing / (KAPPA * heights)) ** 2, 0)
        shares = beyond_the_model * np.exp(-heights / (DECAY * spacing))  # of the wall's stress, on each face
        self.gains = np.pad(np.diff(shares, prepend=0, append=0), (GHOST, 0)).astype(flow.block.dtype)
        self.cells = flow.block.cells_from(first_plane)._replace(k1=len(self.gains))

    def add_force(self, system: MomentumSystem) -> None:
        flow = self.flow
        _hand_up(
            self.cells, flow.geometry.velocity, flow.wall.drag, flow.c_mu, flow.k, flow.u, self.gains, system.residual
        )


@cellwise
def _hand_up(
    c: Cell, m: Metrics, drag: Array, c_mu: Array, k: Array, u: Vector, gains: Array, residual: Vector
) -> None:
    wall = c[0], np.uintp(GHOST), c[2]
    force = gains[c[1]] * footprint(m, c) * wall_friction(drag, c_mu, k, wall)
    for n in range(3):
        residual[n][c] += force * u[n][wall]
