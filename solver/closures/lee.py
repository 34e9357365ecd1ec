"""Shih's stresses, with a non-equilibrium source of epsilon that lets a separated shear layer spread.

Such a layer makes more turbulence than it dissipates, in large eddies whose energy is slow to reach the small ones.
A k-epsilon model raises epsilon at once, and so the layer mixes too little and the wake is too long. After Rumsey's
(2009) remedy for k-omega models, epsilon is held back where production P exceeds it:

    Depsilon/Dt = ... - f_d max(P - epsilon, 0) epsilon/k
    f_d = 1 / (1 + (r_d / R)^4),    r_d = nu_t / (kappa^2 z^2 sqrt(2 S:S))

r_d is the measure of Spalart et al. (2006). It is 1 in a log layer, and small where the eddies are too small to feel
the ground. So f_d leaves attached flow as Shih's model has it. R, and the source's factor of 1, were chosen on the
two tunnel ridges of docs/validation/terrain.md. Stable air has small eddies too, so the production of its own shear
is never held back.
"""

from math import sqrt

from ...arrays import Array
from ...mesh.decomposition import GHOST
from ...mesh.metrics import NEARNESS, Metrics, Z
from ..constants import KAPPA
from ..kernels.jit import cellwise
from ..kernels.stencils import Cell, axis, positive, volume
from ..sources.source import Source, TurbulenceSystem
from .shih import Shih

FREE_LAYER = 1 / 40  # R


class SeparatedLayers(Source):
    def add_turbulence(self, system: TurbulenceSystem) -> None:
        flow = self.flow
        above_the_wall = flow.block.cells._replace(k0=GHOST + 1)
        m = flow.geometry.velocity
        _hold_back(above_the_wall, m, flow.k, flow.epsilon, flow.c_mu, flow.shear, flow.layer_shear, system)


class Lee(Shih):
    sources = (SeparatedLayers,)
    c_forest = 15.0  # chosen for U/u* over Ryningsnas; with the published 12, a canopy mixes too much
    c_rotor = 7.0  # chosen on the wake of Nibe B; without it, a near wake mixes too much


CLOSURE = Lee()


@cellwise
def _hold_back(
    c: Cell,
    m: Metrics,
    k: Array,
    epsilon: Array,
    c_mu: Array,
    shear: Array,
    layer_shear: Array,
    system: TurbulenceSystem,
) -> None:
    time = k[c] / epsilon[c]
    viscosity = c_mu[c] * k[c] * time
    nearness = axis(m, NEARNESS, c, Z)
    r_d = viscosity * nearness * nearness / (KAPPA * KAPPA * sqrt(shear[c]) + 1e-12)
    square = min(r_d / FREE_LAYER, 1e6) ** 2
    is_free = 1.0 / (1.0 + square * square)
    excess = viscosity * shear[c] - max(epsilon[c], viscosity * layer_shear[c[1]])
    rate = volume(m, c) * is_free * positive(excess) / k[c]
    system.epsilon_residual[c] -= rate * epsilon[c]
    system.own[c] += rate
