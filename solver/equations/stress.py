"""The Reynolds stress  2k/3 I - 2 nu_t S + quadratic (W S - S W),  and the tractions that it exerts."""

from typing import NamedTuple, TypeAlias

from ...arrays import Array
from ...mesh.metrics import FACE_FOLLOW, FOLLOW, NEARNESS, WIDTH, Metrics, X, Y, Z
from ..boundaries.sides import Kind
from ..boundaries.wall_function import WallFunction, dragged_velocity, wall_friction
from ..constants import AIR_VISCOSITY
from ..flow import Flow
from ..kernels.block import Block
from ..kernels.jit import cellwise, inline, stage
from ..kernels.stencils import (
    Cell,
    Fields,
    Reach,
    Vector,
    ahead,
    axis,
    behind,
    derivative,
    gradient,
    upward,
    velocity_gradient,
    widened,
)
from ..kernels.tensors import Vec, dot, quadratic_stress, strain, times
from ..kernels.threads import Box

COMPONENTS = "uu", "vv", "ww", "uv", "uw", "vw"


class SurfaceStress(NamedTuple):
    """On a face, the stress is `diffusivity` times the derivative across it, plus `traction`, both interpolated."""

    diffusivity: Array
    traction: Vector


class StressFields(NamedTuple):
    """What the stress depends on."""

    u: Vector
    k: Array
    c_mu: Array
    viscosity: Array
    quadratic: Array
    stiffness: Array
    wall: WallFunction
    top_slips: bool

    @staticmethod
    def of(flow: Flow) -> "StressFields":
        top_slips = flow.boundaries.top is Kind.SLIP
        closure = flow.c_mu, flow.viscosity, flow.quadratic, flow.stiffness
        return StressFields(flow.u, flow.k, *closure, flow.wall, top_slips)


Surfaces: TypeAlias = tuple[SurfaceStress, SurfaceStress, SurfaceStress]


def stress_scratch(block: Block) -> Surfaces:
    def surface(planes: int) -> SurfaceStress:
        return SurfaceStress(block.scratch_planes(planes), block.scratch_vector(planes))

    return surface(4), surface(1), surface(1)


@inline
def find_stress(cells: Box, reach: Reach, m: Metrics, f: StressFields, surfaces: Surfaces) -> None:
    """The stress on the three grid surfaces through each cell of a plane, and on its boundaries.

    The tractions hold the non-orthogonal diffusion, the transposed gradient and the quadratic stress; the isotropic
    part is in the pressure. The ghosts below the ground hold the wall's whole traction.

    The quadratic stress can outweigh the viscous one, and is not in the matrix. So a damping viscosity
    is added to the diffusivity and taken off the traction ("both-sides diffusion", as for viscoelastic flow). The two
    cancel to second order, and what is left damps wiggles at the scale of the grid, as Rhie and Chow's term does.
    """
    i0, i1, k0, k1, j0, j1 = cells
    _surface_stress(widened(cells, reach), m, f.u, f.viscosity, f.quadratic, f.stiffness, *surfaces)
    _wall_traction(Box(i0, i1, k0, k0 + 1, j0, j1), m, f, surfaces[2].traction)
    _top_stress(Box(i0, i1, k1, k1 + 1, j0, j1), f.viscosity, f.top_slips, surfaces[2])
    if reach[0] == j0:
        _slip_right(Box(i0, i1, k0, k1, j0, j0 + 1), surfaces[1].traction[1])
    if reach[1] == j1:
        _slip_left(Box(i0, i1, k0, k1, j1 - 1, j1), surfaces[1].traction[1])


def reynolds_stress(flow: Flow) -> dict[str, Array]:
    """The six components, in the grid's frame."""
    fields = {name: flow.block.field() for name in COMPONENTS}
    add_reynolds_stress(flow, tuple(fields.values()))
    return {name: flow.block.interior(field) for name, field in fields.items()}


def add_reynolds_stress(flow: Flow, sums: Fields) -> None:
    """Add the stress to six fields, in the order of the COMPONENTS."""
    _add_reynolds_stress(flow.block.cells, flow.geometry.velocity, flow.u, flow.k, flow.viscosity, flow.quadratic, sums)


@inline
def _traction(m: Metrics, phi: Array, nu: float, damping: Vec, transposed: Vec, quadratic: Vec, c: Cell) -> Vec:
    """One component's traction on the three surfaces, given its rows of the two tensors."""
    normal = upward(m, FOLLOW, c)
    along = derivative(m, phi, c, X)
    across = derivative(m, phi, c, Y)
    vertical = gradient(m, phi, c)[2]
    skew = normal[0] * along + normal[1] * across
    return (
        nu * (normal[0] * vertical + transposed[0]) - quadratic[0] - damping[0] * along,
        nu * (normal[1] * vertical + transposed[1]) - quadratic[1] - damping[1] * across,
        nu * (skew + dot(normal, transposed)) - dot(normal, quadratic) - damping[2] * dot(normal, normal) * vertical,
    )


@stage
def _surface_stress(
    c: Cell,
    m: Metrics,
    u: Vector,
    viscosity: Array,
    quadratic: Array,
    stiffness: Array,
    on_x: SurfaceStress,
    on_y: SurfaceStress,
    on_z: SurfaceStress,
) -> None:
    g = velocity_gradient(m, u, c)
    nu = viscosity[c] + AIR_VISCOSITY
    q = quadratic_stress(g, quadratic[c])

    # Near the ground the quadratic stress carries momentum sideways at about this speed, so the damping must also
    # grow with a cell's width, as an upwind scheme's does.
    drift = 0.6 * stiffness[c] * axis(m, NEARNESS, c, Z)
    damping = stiffness[c] + drift * axis(m, WIDTH, c, X), stiffness[c] + drift * axis(m, WIDTH, c, Y), stiffness[c]
    on_x.diffusivity[c] = nu + damping[0]
    on_y.diffusivity[c] = nu + damping[1]
    on_z.diffusivity[c] = nu + damping[2]

    # Zero in the limit. Without it, the transposed gradient would double the response to a slight compression.
    div = g[0][0] + g[1][1] + g[2][2]
    x = on_x.traction
    y = on_y.traction
    z = on_z.traction
    x[0][c], y[0][c], z[0][c] = _traction(
        m, u[0], nu, damping, (g[0][0] - div, g[1][0], g[2][0]), (q.xx, q.xy, q.xz), c
    )
    x[1][c], y[1][c], z[1][c] = _traction(
        m, u[1], nu, damping, (g[0][1], g[1][1] - div, g[2][1]), (q.xy, q.yy, q.yz), c
    )
    x[2][c], y[2][c], z[2][c] = _traction(
        m, u[2], nu, damping, (g[0][2], g[1][2], g[2][2] - div), (q.xz, q.yz, q.zz), c
    )


@stage
def _top_stress(c: Cell, viscosity: Array, slips: bool, on_z: SurfaceStress) -> None:
    below = behind(c, Z)
    on_z.diffusivity[c] = on_z.diffusivity[below] * viscosity[c] / viscosity[below]
    on_z.traction[0][c] = 0.0 if slips else on_z.traction[0][below]
    on_z.traction[1][c] = 0.0 if slips else on_z.traction[1][below]
    on_z.traction[2][c] = on_z.traction[2][below]


@stage
def _slip_right(c: Cell, normal_traction: Array) -> None:
    """A slip wall carries no other traction."""
    normal_traction[behind(c, Y)] = normal_traction[c]


@stage
def _slip_left(c: Cell, normal_traction: Array) -> None:
    normal_traction[ahead(c, Y)] = normal_traction[c]


@stage
def _wall_traction(c: Cell, m: Metrics, f: StressFields, out: Vector) -> None:
    """The wall law's shear along the slope, and the quadratic stress normal to it, which does not vanish there."""
    normal = upward(m, FACE_FOLLOW, c)
    velocity = dragged_velocity(f.wall, f.u, c)
    wall = behind(c, Z)
    friction = wall_friction(f.wall.drag, f.c_mu, f.k, c)
    q = quadratic_stress(velocity_gradient(m, f.u, c), f.quadratic[c])
    push = (friction * dot(velocity, normal) + dot(times(q, normal), normal)) / dot(normal, normal)
    out[0][wall] = friction * velocity[0] - push * normal[0]
    out[1][wall] = friction * velocity[1] - push * normal[1]
    out[2][wall] = friction * velocity[2] - push * normal[2]


@cellwise
def _add_reynolds_stress(
    c: Cell, m: Metrics, u: Vector, k: Array, viscosity: Array, quadratic: Array, out: Fields
) -> None:
    g = velocity_gradient(m, u, c)
    s = strain(g)
    q = quadratic_stress(g, quadratic[c])
    for n in range(6):
        out[n][c] += (2.0 / 3.0 * k[c] if n < 3 else 0.0) - 2.0 * viscosity[c] * s[n] + q[n]
