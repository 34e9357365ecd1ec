"""Where the vortices are."""

from ...arrays import Array
from ...mesh.metrics import Metrics
from ..flow import Flow
from ..kernels.jit import cellwise
from ..kernels.stencils import Cell, Vector, velocity_gradient
from ..kernels.tensors import dot, rotation, squared, strain


def q_criterion(flow: Flow) -> Array:
    """Q = (W:W - S:S) / 2 on the block's cells (along, across, level). It is positive where rotation beats strain."""
    q = flow.block.field()
    _q_criterion(flow.block.cells, flow.geometry.velocity, flow.u, q)
    return flow.block.interior(q)


@cellwise
def _q_criterion(c: Cell, m: Metrics, u: Vector, q: Array) -> None:
    g = velocity_gradient(m, u, c)
    w = rotation(g)
    q[c] = dot(w, w) - 0.5 * squared(strain(g))
