"""The Poisson equation for a correction p' that makes the fluxes conserve mass:  div(response grad p') = div(u)."""

import numpy as np

from ...arrays import Array
from ...mesh.metrics import Metrics, X, Y, Z
from ..flow import Flow
from ..kernels.jit import boxwise, cellwise, inline, stage
from ..kernels.scratch import PerThread
from ..kernels.stencils import (
    Cell,
    Index,
    Reach,
    Vector,
    at_face,
    behind,
    conductance,
    divergence,
    faces,
    plane,
    skew_flux,
)
from ..kernels.threads import Box, in_slabs
from ..linear.multigrid import Multigrid

# The share of the non-orthogonal terms in the correction. With all of them the operator would be close to singular
# on a cliff. It does not change the converged answer, where the correction is zero.
SKEW_SHARE = 0.9


class PressureCorrection:
    """Multigrid's levels must hold the orthogonal part of the operator."""

    def __init__(self, flow: Flow, multigrid: Multigrid, response: Array) -> None:
        self.flow = flow
        self.multigrid = multigrid
        self.response = response
        # These three are free while the pressure is being solved.
        self.direction = multigrid.finest.own  # of the conjugate gradients' search
        self.image = multigrid.finest.rhs[1]  # the operator times the direction
        self.values = multigrid.finest.rhs[2]
        self.face_corrections = PerThread(lambda: flow.block.scratch_vector(2))

    def solve(self, most_cycles: int, tolerance: float) -> float:
        """Solve by flexible conjugate gradients on the full non-orthogonal operator, preconditioned by multigrid.

        Returns the sum of the imbalances found. It stops early once only the share `tolerance` of that is left.
        """
        block = self.flow.block
        cells = block.cells
        free = self.flow.boundaries.pressure_free
        residual = self.multigrid.finest.rhs[0]
        imbalance = float(block.sum(_imbalance(cells, self.flow.flux, residual)))
        block.assign([self.values], [block.real(0)])
        curvature = 0.0
        for _ in range(most_cycles):
            (guess,) = self.multigrid.cycle_laplacian()
            conjugate = -block.sum(_dot(cells, guess, self.image)) / curvature if curvature else 0.0
            descent = block.sum(_turn(cells, block.real(conjugate), guess, residual, self.direction))
            block.refresh(self.direction, free=free)
            curvature = float(block.sum(sum(in_slabs(self._apply, cells))))
            if not curvature > 0:
                break
            step = block.real(descent / curvature)
            left = _descend(cells, step, self.direction, self.image, self.values, residual)
            if tolerance and block.sum(left) <= tolerance * imbalance:
                break
        block.refresh(self.values, free=free)
        return imbalance

    def correct_fluxes(self) -> None:
        flow = self.flow
        _correct_fluxes(flow.block.faces, flow.geometry.pressure, self.response, self.values, flow.flux)

    def _apply(self, slab: Box) -> float:
        reach = self.flow.block.reach
        m = self.flow.geometry.pressure
        return _apply(slab, reach, m, self.response, self.direction, self.face_corrections.mine, self.image)


@cellwise
def _imbalance(c: Cell, flux: Vector, inflow: Array) -> float:
    inflow[c] = net = -divergence(flux, c)
    return abs(net)


@cellwise
def _dot(c: Cell, a: Array, b: Array) -> float:
    return a[c] * b[c]


@cellwise
def _turn(c: Cell, conjugate: float, guess: Array, residual: Array, direction: Array) -> float:
    direction[c] = new = guess[c] + conjugate * direction[c]
    return new * residual[c]


@cellwise
def _descend(c: Cell, step: float, direction: Array, image: Array, solution: Array, residual: Array) -> float:
    solution[c] += step * direction[c]
    residual[c] = left = residual[c] - step * image[c]
    return abs(left)


@inline
def _flux_correction(m: Metrics, response: Array, p: Array, c: Cell, d: Index) -> float:
    orthogonal = conductance(m, 1.0, c, d) * (p[c] - p[behind(c, d)])
    return at_face(m, response, c, d) * (orthogonal + SKEW_SHARE * skew_flux(m, p, c, d))


@stage
def _face_corrections(c: Cell, m: Metrics, response: Array, p: Array, out: Vector) -> None:
    out[0][c] = _flux_correction(m, response, p, c, X)
    out[1][c] = _flux_correction(m, response, p, c, Y)
    out[2][c] = _flux_correction(m, response, p, c, Z)


@stage
def _outflow(c: Cell, corrections: Vector, p: Array, image: Array) -> float:
    image[c] = outflow = -divergence(corrections, c)
    return p[c] * outflow


@boxwise
def _apply(box: Box, reach: Reach, m: Metrics, response: Array, p: Array, corrections: Vector, image: Array) -> float:
    """The net outflow that the correction p causes; returns the sum of p times that."""
    total = np.float64(0)
    for i in range(box.i0, box.i1 + 1):
        _face_corrections(faces(plane(box, i), reach), m, response, p, corrections)
        if i > box.i0:
            total += _outflow(plane(box, i - 1), corrections, p, image)
    return total


@cellwise
def _correct_fluxes(c: Cell, m: Metrics, response: Array, correction: Array, flux: Vector) -> None:
    flux[0][c] -= _flux_correction(m, response, correction, c, X)
    flux[1][c] -= _flux_correction(m, response, correction, c, Y)
    flux[2][c] -= _flux_correction(m, response, correction, c, Z)
