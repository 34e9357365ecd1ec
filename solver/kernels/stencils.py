"""Operators on the curvilinear grid. Each is written once and takes the direction d (X, Y or Z).

A cell is c = (i, k, j). "Face (c, d)" is its low face in direction d, so its high face is (ahead(c, d), d). With the
grid coordinates (x, y, level), the stretch J = dz/dlevel and the grid surfaces' slope s,

    d/dx = d/dx|level - (s_x / J) d/dlevel,    d/dz = (1 / J) d/dlevel
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...arrays import Array
from ...mesh.metrics import (
    FACE_DIFF,
    FACE_FOLLOW,
    FOLLOW,
    FORWARD_FAR,
    FORWARD_NEAR,
    HIGH_DIFF,
    LOW_DIFF,
    OPEN,
    REVERSE_FAR,
    REVERSE_NEAR,
    SLOPE_X,
    SLOPE_Y,
    STRETCH,
    STRETCH_X,
    STRETCH_Y,
    WEIGHT,
    WIDTH,
    Metrics,
    X,
    Y,
    Z,
)
from .jit import inline
from .tensors import Tensor, Vec
from .threads import Box

Cell: TypeAlias = tuple[np.uintp, np.uintp, np.uintp]  # unsigned, so that indexing needs no test for negative values
Index: TypeAlias = np.intp
Vector: TypeAlias = tuple[Array, Array, Array]
Fields: TypeAlias = tuple[Array, ...]
Reach: TypeAlias = tuple[int, int]  # see Block.reach


class Matrix(NamedTuple):
    """The seven-point system  own x + sum over neighbours of a (x - x_neighbour) = b.

    A neighbour's link a is the conductance of the face between them, plus the flux through it if that comes in.
    Keeping `own` apart from the neighbours' sum avoids cancellation, which single precision could not afford in
    cells a thousand times wider than they are thick.
    """

    own: Array
    conductance: Vector
    flux: Vector


def laplacian(conductance: Vector) -> Matrix:
    """Kernels are compiled afresh for it, without the terms that it lacks."""
    nothing: Any = None
    return Matrix(nothing, conductance, nothing)


@inline
def plane(box: Box, i: int) -> Box:
    return Box(i, i + 1, box.k0, box.k1, box.j0, box.j1)


@inline
def widened(box: Box, reach: Reach) -> Box:
    return Box(box.i0, box.i1, box.k0, box.k1, reach[0], reach[1])


@inline
def faces(box: Box, reach: Reach) -> Box:
    """The cells whose low faces include all those within the box's planes that carry anything."""
    return Box(box.i0, box.i1, box.k0, box.k1 + 1, box.j0, reach[1])


@inline
def ahead(c: Cell, d: Index) -> Cell:
    return c[0] + np.uintp(d == X), c[1] + np.uintp(d == Z), c[2] + np.uintp(d == Y)


@inline
def behind(c: Cell, d: Index) -> Cell:
    return c[0] - np.uintp(d == X), c[1] - np.uintp(d == Z), c[2] - np.uintp(d == Y)


@inline
def axis(m: Metrics, row: Index, c: Cell, d: Index) -> float:
    return m.axes[d, row, c[0] if d == X else c[2] if d == Y else c[1]]


@inline
def plan(m: Metrics, row: Index, c: Cell) -> float:
    return m.plan[row, c[0], c[2]]


@inline
def vector_at(u: Vector, c: Cell) -> Vec:
    return u[0][c], u[1][c], u[2][c]


@inline
def footprint(m: Metrics, c: Cell) -> float:
    return axis(m, WIDTH, c, X) * axis(m, WIDTH, c, Y)


@inline
def volume(m: Metrics, c: Cell) -> float:
    return footprint(m, c) * axis(m, WIDTH, c, Z) * plan(m, STRETCH, c)


@inline
def area(m: Metrics, c: Cell, d: Index) -> float:
    """Face (c, d) as seen along the Cartesian direction d."""
    if d == X:
        return axis(m, WIDTH, c, Y) * axis(m, WIDTH, c, Z) * plan(m, STRETCH_X, c)
    if d == Y:
        return axis(m, WIDTH, c, X) * axis(m, WIDTH, c, Z) * plan(m, STRETCH_Y, c)
    return footprint(m, c)


@inline
def upward(m: Metrics, row: Index, c: Cell) -> Vec:
    """The level surface's normal (-s_x, -s_y, 1), at the cell (row FOLLOW) or its low face (FACE_FOLLOW)."""
    follow = axis(m, row, c, Z)
    return -follow * plan(m, SLOPE_X, c), -follow * plan(m, SLOPE_Y, c), 1.0


@inline
def metric(m: Metrics, c: Cell, d: Index) -> float:
    """grad(phi) . S on face (c, d), per unit of phi's derivative along the grid line through it."""
    if d == Z:
        nx, ny, _ = upward(m, FACE_FOLLOW, c)
        return footprint(m, c) * (1.0 + nx * nx + ny * ny) / plan(m, STRETCH, c)
    return area(m, c, d)


@inline
def blend(m: Metrics, low: float, high: float, c: Cell, d: Index) -> float:
    return low + axis(m, WEIGHT, c, d) * (high - low)


@inline
def at_face(m: Metrics, phi: Array, c: Cell, d: Index) -> float:
    return blend(m, phi[behind(c, d)], phi[c], c, d)


@inline
def conductance(m: Metrics, diffusivity: float, c: Cell, d: Index) -> float:
    """Flux through face (c, d) per unit of difference between its two cells."""
    return diffusivity * metric(m, c, d) * axis(m, FACE_DIFF, c, d)


@inline
def derivative(m: Metrics, phi: Array, c: Cell, d: Index) -> float:
    """Central difference at the cell, along the grid line."""
    low = phi[c] - phi[behind(c, d)]
    high = phi[ahead(c, d)] - phi[c]
    return axis(m, LOW_DIFF, c, d) * low + axis(m, HIGH_DIFF, c, d) * high


@inline
def face_derivative(m: Metrics, phi: Array, c: Cell, d: Index, line: Index) -> float:
    """The cells' derivatives along `line`, interpolated to face (c, d)."""
    return blend(m, derivative(m, phi, behind(c, d), line), derivative(m, phi, c, line), c, d)


@inline
def gradient(m: Metrics, phi: Array, c: Cell) -> Vec:
    nx, ny, _ = upward(m, FOLLOW, c)
    vertical = derivative(m, phi, c, Z) / plan(m, STRETCH, c)
    return derivative(m, phi, c, X) + nx * vertical, derivative(m, phi, c, Y) + ny * vertical, vertical


@inline
def velocity_gradient(m: Metrics, u: Vector, c: Cell) -> Tensor:
    return gradient(m, u[0], c), gradient(m, u[1], c), gradient(m, u[2], c)


@inline
def skew_flux(m: Metrics, phi: Array, c: Cell, d: Index) -> float:
    """The non-orthogonal part of grad(phi) . S on face (c, d): all that `conductance` leaves out."""
    if d == Z:
        nx, ny, _ = upward(m, FACE_FOLLOW, c)
        cross = nx * face_derivative(m, phi, c, Z, X) + ny * face_derivative(m, phi, c, Z, Y)
    else:
        slope = SLOPE_X if d == X else SLOPE_Y
        low = behind(c, d)
        cross = -axis(m, FOLLOW, c, Z) * blend(
            m,
            plan(m, slope, low) / plan(m, STRETCH, low) * derivative(m, phi, low, Z),
            plan(m, slope, c) / plan(m, STRETCH, c) * derivative(m, phi, c, Z),
            c,
            d,
        )
    return axis(m, OPEN, c, d) * area(m, c, d) * cross


@inline
def divergence(flux: Vector, c: Cell) -> float:
    along = flux[0][ahead(c, X)] - flux[0][c]
    across = flux[1][ahead(c, Y)] - flux[1][c]
    return along + across + (flux[2][ahead(c, Z)] - flux[2][c])


@inline
def inflow(flux: Array, c: Cell, d: Index) -> float:
    return positive(flux[c]) + positive(-flux[ahead(c, d)])


@inline
def quick(m: Metrics, flux: Array, c: Cell, d: Index) -> Vec:
    """What QUICK carries through face (c, d) beyond upwind, per jump across the faces before it, at it and after it."""
    forward = positive(flux[c])
    reverse = positive(-flux[c])
    near = forward * axis(m, FORWARD_NEAR, c, d) + reverse * axis(m, REVERSE_NEAR, c, d)
    return forward * axis(m, FORWARD_FAR, c, d), near, reverse * axis(m, REVERSE_FAR, c, d)


@inline
def _upwind(flux: Vector | None, c: Cell, d: Index) -> tuple[float, float]:
    if flux is None:
        return 0.0, 0.0
    return positive(flux[d][c]), positive(-flux[d][ahead(c, d)])


@inline
def links(a: Matrix, c: Cell, d: Index) -> tuple[float, float]:
    """Return the links to the two neighbours in direction d."""
    low, high = _upwind(a.flux, c, d)
    return a.conductance[d][c] + low, a.conductance[d][ahead(c, d)] + high


@inline
def exchange(link: tuple[float, float], phi: Array, c: Cell, d: Index) -> float:
    """What the two neighbours in direction d give to the cell."""
    return link[0] * (phi[behind(c, d)] - phi[c]) + link[1] * (phi[ahead(c, d)] - phi[c])


@inline
def neighbour_exchange(a: Matrix, phi: Array, c: Cell) -> float:
    along = exchange(links(a, c, X), phi, c, X)
    across = exchange(links(a, c, Y), phi, c, Y)
    return along + across + exchange(links(a, c, Z), phi, c, Z)


@inline
def positive(value: float) -> float:
    return value if value > 0.0 else 0.0


@inline
def least(a: float, b: float) -> float:
    """Quicker than min, which minds NaN."""
    return a if a < b else b


@inline
def greatest(a: float, b: float) -> float:
    return a if a > b else b
