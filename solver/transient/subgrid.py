"""The viscosity of the eddies that the grid is too coarse for."""

from math import sqrt

import numpy as np

from ...arrays import Array
from ...mesh.decomposition import GHOST
from ...mesh.grid import Side
from ...mesh.metrics import FACE_FOLLOW, Metrics
from ..constants import KAPPA
from ..flow import Flow
from ..kernels.jit import cellwise
from ..kernels.stencils import Cell, Vector, upward, vector_at, velocity_gradient
from ..kernels.tensors import dot, squared, strain

SMAGORINSKY = 0.10  # on a cell's longest side; it is what k-epsilon DES comes to, with its usual constant of 0.61
LEAST = 1e-12  # of a viscosity, k or epsilon


class Subgrid:
    """nu_t = l^2 sqrt(2 S:S), where l is the steady flow's mixing length or Smagorinsky's, whichever is the shorter.

    So it is a RANS model near the ground, in a canopy and in coarse cells, and a subgrid model everywhere else. It acts
    from the `first_plane` on. Upwind of that, the viscosity stays as it was at the start.
    """

    def __init__(self, flow: Flow, roughness: Array, first_plane: int) -> None:
        block = flow.block
        self.flow = flow
        self.roughness = roughness[block.part.along.cells, block.part.across.cells]
        self.cells = block.cells_from(first_plane)

    def start(self) -> None:
        """Start from a steady flow. Its quadratic stress goes: with a frozen coefficient, nothing would limit that."""
        flow = self.flow
        flow.closure.respond(flow, relaxation=1.0)
        flow.block.assign([flow.viscosity], [flow.c_mu * flow.k**2 / flow.epsilon])
        flow.quadratic.fill(0)
        flow.stiffness.fill(0)
        # The plain log law holds at the ground: the bend of a resolved eddy is no sign of a pressure gradient.
        flow.c_mu.fill(flow.closure.c_mu)
        flow.wall = flow.wall.unbent()
        self._set_length()

    def respond(self) -> None:
        """Set the viscosity and 2 S:S from the velocity, and at the ground the k that gives the wall law's stress."""
        flow = self.flow
        self._set_viscosity()
        root_c_mu = flow.block.real(sqrt(flow.closure.c_mu))
        wall_cells = self.cells._replace(k1=GHOST + 1)
        _wall_tke(wall_cells, flow.geometry.velocity, flow.wall.drag, root_c_mu, flow.u, flow.k)
        flow.block.refresh(flow.viscosity, free=Side.UPRIGHT | Side.TOP)

    def estimate_turbulence(self) -> None:
        """Set k and epsilon to those of eddies that dissipate what they are given."""
        flow = self.flow
        self._set_viscosity()
        per_root_c_mu = flow.block.real(1 / sqrt(flow.closure.c_mu))
        _in_equilibrium(self.cells, flow.viscosity, flow.shear, per_root_c_mu, flow.k, flow.epsilon)

    def _set_length(self) -> None:
        flow = self.flow
        grid = flow.grid
        part = flow.block.part
        box = grid.cropped(part.along.cells, part.across.cells)
        state = flow.state()
        steady_length = flow.closure.c_mu**0.75 * state["k"] ** 1.5 / state["epsilon"]
        secant = np.sqrt(1 + np.hypot(*box.slopes()) ** 2)[..., None]
        wall_length = KAPPA * (box.cell_heights() / secant + self.roughness[..., None])
        thickness = box.stretch(box.column_ground())[..., None] * np.diff(box.levels)
        longest_side = np.maximum(np.maximum.outer(np.diff(box.along), np.diff(box.across))[..., None], thickness)
        length = np.minimum(np.minimum(steady_length, wall_length), SMAGORINSKY * longest_side)
        self.length_squared = flow.block.field()
        flow.block.interior(self.length_squared)[:] = length**2

    def _set_viscosity(self) -> None:
        flow = self.flow
        _mixing_length(self.cells, flow.geometry.velocity, flow.u, self.length_squared, flow.viscosity, flow.shear)


@cellwise
def _mixing_length(c: Cell, m: Metrics, u: Vector, length_squared: Array, viscosity: Array, shear: Array) -> None:
    shear[c] = square = 2.0 * squared(strain(velocity_gradient(m, u, c)))
    viscosity[c] = LEAST + length_squared[c] * sqrt(square)


@cellwise
def _wall_tke(c: Cell, m: Metrics, drag: Array, root_c_mu: float, u: Vector, k: Array) -> None:
    """With it, the wall function's stress is (kappa U / L)^2."""
    velocity = vector_at(u, c)
    normal = upward(m, FACE_FOLLOW, c)
    k[c] = LEAST + (drag[c[0], c[2]] * root_c_mu) ** 2 * dot(velocity, velocity) / dot(normal, normal)


@cellwise
def _in_equilibrium(c: Cell, viscosity: Array, shear: Array, per_root_c_mu: float, k: Array, epsilon: Array) -> None:
    k[c] = LEAST + per_root_c_mu * viscosity[c] * sqrt(shear[c])
    epsilon[c] = LEAST + viscosity[c] * shear[c]
