"""Vertical line relaxation: Gauss-Seidel along the wind, Jacobi across it, exact in each column."""

import numpy as np

from ..common.arrays import Array
from ..mesh.metrics import X, Y, Z
from .block import Block
from .jit import boxwise
from .stencils import Matrix, ahead, behind
from .threads import Box, side_by_side, slabs


def sweep(
    block: Block, a: Matrix, b: tuple[Array, ...], x: tuple[Array, ...], *, downwind: bool, damping: float = 0.0
) -> None:
    """Improve each x towards a x = b.

    `damping` holds back the Jacobi part, as a multigrid smoother must. Each thread's slab leaves out its last plane,
    and those are relaxed afterwards, so that no plane is read while another thread writes it.
    """

    def relax(box: Box) -> None:
        leak, inverse_pivot, partial = (np.zeros(block.padded[1:], block.dtype) for _ in range(3))
        _relax_planes(box, leak, inverse_pivot, partial, a, b, x, downwind, block.real(damping))

    *parts, last = slabs(block.cells)
    side_by_side(relax, [*(part.planes(part.i0, part.i1 - 1) for part in parts), last])
    for part in parts:
        relax(part.planes(part.i1 - 1, part.i1))
    block.refresh(*x)


@boxwise
def _relax_planes(
    box: Box,
    leak: Array,
    inverse_pivot: Array,
    partial: Array,
    a: Matrix,
    b: tuple[Array, ...],
    x: tuple[Array, ...],
    downwind: bool,
    damping: float,
) -> None:
    """The Thomas algorithm on a plane's columns at once, in a form that adds only positive terms.

    `leak` is the share of a pivot that does not lead to the cell above.
    """
    leak[box.k0 - 1] = 1.0
    for n in range(box.i1 - box.i0):
        i = np.uintp(box.i0 + n if downwind else box.i1 - 1 - n)
        for k in range(box.k0, box.k1):
            for j in range(box.j0, box.j1):
                c = i, np.uintp(k), np.uintp(j)
                sideways = a.low[0][c] + a.high[0][c] + (1.0 + damping) * (a.low[1][c] + a.high[1][c])
                rest = a.own[c] + sideways + a.low[2][c] * leak[behind(c, Z)[1:]]
                inverse_pivot[c[1:]] = inverse = 1.0 / (rest + a.high[2][c])
                leak[c[1:]] = rest * inverse

        for component in range(len(x)):
            phi, source = x[component], b[component]
            for k in range(box.k0, box.k1):
                for j in range(box.j0, box.j1):
                    c = i, np.uintp(k), np.uintp(j)
                    held = damping * phi[c]
                    known = (
                        source[c]
                        + a.low[0][c] * phi[behind(c, X)]
                        + a.high[0][c] * phi[ahead(c, X)]
                        + a.low[1][c] * (phi[behind(c, Y)] + held)
                        + a.high[1][c] * (phi[ahead(c, Y)] + held)
                    )
                    partial[c[1:]] = (known + a.low[2][c] * partial[behind(c, Z)[1:]]) * inverse_pivot[c[1:]]
            for k in range(box.k1 - 1, box.k0 - 1, -1):
                for j in range(box.j0, box.j1):
                    c = i, np.uintp(k), np.uintp(j)
                    phi[c] = partial[c[1:]] + a.high[2][c] * inverse_pivot[c[1:]] * phi[ahead(c, Z)]
