"""The wall function: the log law over rough ground, bent by a pressure gradient.

With n the distance normal to the ground and L = ln((n + z0)/z0), the velocity along the slope is taken to be

    U_t = a L + b n

through the two lowest cells. In a log layer b is zero. On a hill the stress changes with height, and without b a thick
wall cell would let the flow separate too soon. The eddy viscosity grows as n + z0 up to the closure's own value in the
wall cell. With u_k = C_mu^(1/4) sqrt(k), and C_mu that of a log layer,

    epsilon = u_k^3 / (kappa (n + z0)),    stress = (C_mu,cell / C_mu) kappa u_k (a + b z0)
"""

from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ...arrays import Array
from ...mesh.decomposition import Part
from ...mesh.grid import Grid, midpoints
from ...mesh.metrics import FACE_FOLLOW, Metrics, Z
from ..constants import KAPPA
from ..kernels.block import Block
from ..kernels.jit import cellwise, inline
from ..kernels.stencils import Cell, Vector, ahead, behind, upward, vector_at
from ..kernels.tensors import Vec, dot
from ..kernels.threads import Box


class WallFunction(NamedTuple):
    """The law's factors for each column [i, j]. The bend is the second cell's velocity, less the plain log law's."""

    rise: Array  # bend = U_second - rise U_t
    drag: Array  # force per footprint = drag C_mu,cell sqrt(k) (U_t - relief bend)
    relief: Array
    slip: Array  # the profile's tangent at the wall cell meets the ground at slip U_t - tilt bend
    tilt: Array
    dissipation: Array  # epsilon = dissipation k^(3/2)

    @staticmethod
    def build(grid: Grid, part: Part, roughness: Array, c_mu: float, dtype: DTypeLike) -> "WallFunction":
        grid = grid.cropped(*part.with_halo)
        roughness = roughness[part.with_halo]
        secant = np.sqrt(1 + np.hypot(*grid.slopes()) ** 2)
        stretch = grid.stretch(grid.column_ground())
        distance, second_distance = (level * stretch / secant for level in midpoints(grid.levels[:3]))
        logarithm = np.log1p(distance / roughness)
        rise = np.log1p(second_distance / roughness) / logarithm
        b_per_bend = 1 / (second_distance - rise * distance)
        slip = 1 - distance / ((distance + roughness) * logarithm)
        law = WallFunction(
            rise=rise,
            drag=KAPPA * secant / (c_mu**0.75 * logarithm),
            relief=b_per_bend * (distance - roughness * logarithm),
            slip=slip,
            tilt=b_per_bend * distance * slip,
            dissipation=c_mu**0.75 / (KAPPA * (distance + roughness)),
        )
        return WallFunction(*(part.pad(factor).astype(dtype) for factor in law))

    def unbent(self) -> "WallFunction":
        """The plain log law."""
        return self._replace(relief=np.zeros_like(self.relief), tilt=np.zeros_like(self.tilt))

    def slipping(self) -> "WallFunction":
        return self.unbent()._replace(drag=np.zeros_like(self.drag), slip=np.ones_like(self.slip))

    def extend_velocity(self, block: Block, m: Metrics, u: Vector) -> None:
        """Extend it into the ghosts below the ground, and under an open side too, since that has a stress."""
        i0, i1, k0, k1, _, _ = block.wall_cells
        cells = Box(i0 - 1, i1 + 1, k0, k1, *block.reach)
        _extend_velocity(cells, m, self, u)

    def fix_epsilon(self, block: Block, k: Array, epsilon: Array) -> None:
        _fix_epsilon(block.wall_cells, self.dissipation, k, epsilon)


@inline
def _bend(law: WallFunction, u: Vector, c: Cell) -> Vec:
    rise = law.rise[c[0], c[2]]
    second = ahead(c, Z)
    return u[0][second] - rise * u[0][c], u[1][second] - rise * u[1][c], u[2][second] - rise * u[2][c]


@cellwise
def _extend_velocity(c: Cell, m: Metrics, law: WallFunction, u: Vector) -> None:
    """Set the ghost so that the velocity along the slope has the law's gradient, and that normal to it none."""
    normal = upward(m, FACE_FOLLOW, c)
    velocity = vector_at(u, c)
    bend = _bend(law, u, c)
    slip = law.slip[c[0], c[2]]
    tilt = law.tilt[c[0], c[2]]
    through = ((1.0 - slip) * dot(velocity, normal) + tilt * dot(bend, normal)) / dot(normal, normal)
    wall = behind(c, Z)
    u[0][wall] = slip * velocity[0] - tilt * bend[0] + through * normal[0]
    u[1][wall] = slip * velocity[1] - tilt * bend[1] + through * normal[1]
    u[2][wall] = slip * velocity[2] - tilt * bend[2] + through * normal[2]


@cellwise
def _fix_epsilon(c: Cell, dissipation: Array, k: Array, epsilon: Array) -> None:
    epsilon[c] = dissipation[c[0], c[2]] * k[c] * sqrt(k[c])


@inline
def dragged_velocity(law: WallFunction, u: Vector, c: Cell) -> Vec:
    """That on which the wall's friction acts."""
    bend = _bend(law, u, c)
    relief = law.relief[c[0], c[2]]
    return u[0][c] - relief * bend[0], u[1][c] - relief * bend[1], u[2][c] - relief * bend[2]


@inline
def wall_friction(drag: Array, c_mu: Array, k: Array, c: Cell) -> float:
    """The shear force on a wall cell, for each unit of its footprint and of the dragged velocity along the slope."""
    return drag[c[0], c[2]] * c_mu[c] * sqrt(k[c])
