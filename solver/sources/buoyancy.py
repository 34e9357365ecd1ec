"""Buoyancy in air of frequency N, which is 0 below the inversion. With theta the excess of potential temperature,
and b = g theta / theta_0,

    Dw/Dt = ... + b - damping w
    Db/Dt = ... - N^2 w - damping b

The damping takes up gravity waves under the top, which would reflect them. Before the outlet it acts on b alone, so
that the pressure can be even there.

b acts as the vertical gradient of its hydrostatic pressure, which Rhie and Chow's term sees as it does p. So the two
balance exactly in a long wave.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...mesh.coarsening import Axes
from ...mesh.decomposition import GHOST
from ...mesh.grid import Side, midpoints
from ...mesh.metrics import FACE_DIFF, STRETCH, Metrics, Z
from ..air import Air
from ..constants import BUOYANCY_PER_KELVIN
from ..equations.pressure import dissipation
from ..equations.temperature import Temperature
from ..flow import Flow
from ..kernels.jit import cellwise
from ..kernels.stencils import Cell, at_face, axis, behind, gradient, plan, volume
from .source import MomentumSystem, Response, ScalarSystem, Source

DAMPING = 0.5  # its greatest rate, over N
INERTIA = 0.7  # the least rate of the pseudo-time step, over N; w and b take turns, which is stable only in short steps


class Sponge(NamedTuple):
    """Where the damping begins. It grows as a squared sine from there to the boundary."""

    level: float
    along: float


def stratification(air: Air, flow: Flow) -> Array:
    """The undisturbed air's N^2 in each cell."""
    grid = flow.grid
    block = flow.block
    ground = grid.column_ground()[block.part.along.cells, block.part.across.cells]
    field = block.field()
    block.interior(field)[:] = air.frequency_squared(grid.elevations(ground, grid.levels) - grid.inlet_ground)
    return field


class Buoyancy(Source):
    def __init__(self, air: Air, sponge: Sponge, flow: Flow) -> None:
        super().__init__(flow)
        block = flow.block
        grid = flow.grid
        self.theta = flow.scalars[Temperature.name]
        self.hydrostatic_pressure = block.field()
        self.air = air
        self.stratification = stratification(air, flow)
        frequency = air.buoyancy_frequency
        self.sponge = sponge
        self.inertia = block.real(INERTIA * frequency)

        def damping(nodes: Array, start: float) -> Array:
            depth = np.maximum((midpoints(nodes) - start) / (nodes[-1] - start), 0)
            return np.pad(DAMPING * frequency * np.sin(np.pi / 2 * depth) ** 2, GHOST).astype(block.dtype)

        self.damping_aloft = damping(grid.levels, sponge.level)
        self.drag = self.damping_aloft.copy()
        self.damping_downwind = damping(grid.along, sponge.along)[block.part.along.padded]

    def coarsened(self, flow: Flow, kept: Axes) -> "Buoyancy":
        """Waves are out of phase on a coarse grid, so a correction must not carry them far."""
        coarse = Buoyancy(self.air, self.sponge, flow)
        coarse.drag += self.air.buoyancy_frequency
        return coarse

    def add_force(self, system: MomentumSystem) -> None:
        flow = self.flow
        block = flow.block
        m = flow.geometry.pressure
        _integrate(block.cells._replace(k0=GHOST + 1), m, self.theta, self.hydrostatic_pressure)
        block.refresh(self.hydrostatic_pressure, free=Side.TOP)
        _lift(block.cells, m, self.hydrostatic_pressure, flow.u[2], self.drag, self.inertia, system)

    def add_scalar(self, name: str, system: ScalarSystem) -> None:
        if name == Temperature.name:
            flow = self.flow
            damping = self.damping_aloft, self.damping_downwind
            m = flow.geometry.pressure
            _displace(flow.block.cells, m, self.theta, flow.u[2], self.stratification, damping, self.inertia, system)

    def adjust_fluxes(self, response: Response) -> None:
        flow = self.flow
        inner_faces = flow.block.cells._replace(k0=GHOST + 1)
        _balance_fluxes(inner_faces, flow.geometry.pressure, self.hydrostatic_pressure, response.local, flow.flux[2])


@cellwise
def _integrate(c: Cell, m: Metrics, theta: Array, pressure: Array) -> None:
    """Integrate the pressure from the ground up."""
    rise = plan(m, STRETCH, c) / axis(m, FACE_DIFF, c, Z)
    pressure[c] = pressure[behind(c, Z)] + rise * BUOYANCY_PER_KELVIN * at_face(m, theta, c, Z)


@cellwise
def _lift(c: Cell, m: Metrics, pressure: Array, w: Array, drag: Array, inertia: float, system: MomentumSystem) -> None:
    residual, own, response, share = system
    size = volume(m, c)
    rate = inertia + drag[c[1]]
    residual[2][c] += size * (gradient(m, pressure, c)[2] - drag[c[1]] * w[c])
    own[c] += size * rate
    response.local[c] = local = 1.0 / (1.0 / response.local[c] + rate)
    response.smooth[c] = max(1.0 / (1.0 / response.smooth[c] + rate / share), local)


@cellwise
def _displace(
    c: Cell,
    m: Metrics,
    theta: Array,
    w: Array,
    frequency_squared: Array,
    damping: tuple[Array, Array],
    inertia: float,
    system: ScalarSystem,
) -> None:
    size = volume(m, c)
    rate = damping[0][c[1]] + damping[1][c[0]]
    system.residual[c] -= size * (frequency_squared[c] / BUOYANCY_PER_KELVIN * w[c] + rate * theta[c])
    system.own[c] += size * (inertia + rate)


@cellwise
def _balance_fluxes(c: Cell, m: Metrics, pressure: Array, response: Array, upward_flux: Array) -> None:
    upward_flux[c] += dissipation(m, pressure, response, c, Z)
