"""The boundary layer over level ground: one column of cells, solved by the kernels that solve the whole flow.

So it is a solution of the discrete equations, and flat ground keeps it. A wind here is complex, W = u + i v. Momentum
is linear in W and in the geostrophic wind G, so each iteration also moves G to where the column meets its target.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ..arrays import Array
from ..errors import OroshiError
from ..mesh.decomposition import GHOST
from ..mesh.grid import Frame, Grid, midpoints
from .air import Air
from .boundaries.inlet import Inflow, LogLaw
from .boundaries.sides import Boundaries, Kind
from .closures import Closure
from .equations.stress import reynolds_stress
from .flow import Flow
from .problem import Problem
from .relaxation import Relaxation
from .simple import Simple
from .sources.coriolis import Coriolis
from .sources.source import Source
from .sources.stability import Stability, ambient_turbulence

TOP = 8000.0  # m, at least
GROWTH = 1.2  # of the cells that are added to reach it
WIDTH = 100.0  # m; nothing depends on it
LEVEL_GROUND = Boundaries(upwind=Kind.FREE, downwind=Kind.FREE, right=Kind.FREE, left=Kind.FREE, top=Kind.SLIP)
RELAXATION = Relaxation(courant=15)
TOLERANCE = 2e-6  # of the change in an iteration, over the geostrophic speed
MOST_ITERATIONS = 5000
FIRST_DEPTH = 1000.0  # m
LAYER_TOP = 0.05  # of the greatest stress


class Target(NamedTuple):
    """The winds that a column must come nearest to. The first lies along the grid."""

    heights: Array
    speeds: Array
    angles: Array | None = None  # radians to the left of the grid's direction, if they are known


class SolvedLayer(NamedTuple):
    """What a column solves for. Each array is at the cells' centres."""

    geostrophic_wind: complex
    winds: Array
    tkes: Array
    epsilons: Array
    pressures: Array  # the quadratic stress needs them
    shears: Array  # 2 S:S
    stresses: Array  # the size of the shear stress


@dataclass(frozen=True, eq=False)
class Column(Inflow):
    """It is solved when its wind is first wanted, so that a stored flow can be known by its column at no cost."""

    levels: Array  # of the grid that it is for
    roughness: float
    closure: Closure
    air: Air
    target: Target
    trees: tuple[Callable[[Flow], Source], ...] = ()  # sources for a grid of one column
    dtype: DTypeLike = field(default=np.float32, compare=False)

    @cached_property
    def layer(self) -> SolvedLayer:
        return _solve(self)

    @cached_property
    def heights(self) -> Array:
        """Return the heights of the cells' centres."""
        return midpoints(_up_to_the_top(self.levels))

    @property
    def geostrophic_wind(self) -> complex:
        return self.layer.geostrophic_wind

    @property
    def mixing_length(self) -> float:
        return self.air.longest_mixing_length(abs(self.geostrophic_wind))

    @property
    def friction_velocity(self) -> float:
        """Return u* at the ground, or at the treetops."""
        return float(np.sqrt(self.layer.stresses.max()))

    @property
    def depth(self) -> float:
        """Up to where the stress has nearly gone."""
        stresses = self.layer.stresses
        falling = slice(None, int(stresses.argmax()), -1)
        return float(
            np.interp(LAYER_TOP * stresses.max(), np.maximum.accumulate(stresses[falling]), self.heights[falling])
        )

    @property
    def veers(self) -> bool:
        return self.air.coriolis_parameter is not None

    @property
    def sources(self) -> tuple[Callable[[Flow], Source], ...]:
        return partial(Coriolis, self.air.ekman_rate, self.geostrophic_wind), self._stability

    def wind(self, z: Array) -> Array:
        return _wind_at(z, self.heights, self.layer.winds, self.roughness)

    def speed(self, z: Array) -> Array:
        return abs(self.wind(z))

    def tke(self, z: Array, c_mu: float) -> Array:
        return self._at(z, self.layer.tkes)

    def epsilon(self, z: Array, c_mu: float) -> Array:
        return np.exp(self._at(z, np.log(self.layer.epsilons)))

    def state(self, z: Array, c_mu: float) -> dict[str, Array]:
        wind = self.wind(z)
        return super().state(z, c_mu) | {"u": wind.real, "v": wind.imag, "p": self._at(z, self.layer.pressures)}

    def _at(self, z: Array, values: Array) -> Array:
        return np.interp(np.log(z + self.roughness), np.log(self.heights + self.roughness), values)

    def _stability(self, flow: Flow) -> Stability:
        shear = self._at(midpoints(flow.grid.levels), self.layer.shears)
        return Stability(self.air, abs(self.geostrophic_wind), self.mixing_length, shear, flow)


def _solve(column: Column) -> SolvedLayer:
    air = column.air
    target = column.target
    roughness = column.roughness
    levels = _up_to_the_top(column.levels)
    edges = np.array([0, WIDTH])
    grid = Grid(Frame(0, 0, 270), edges, edges, levels, np.zeros((2, 2)), float(levels[-1]))
    guess = _FirstGuess(target.speeds[0], target.heights[0], roughness)
    geostrophic_wind = complex(guess.speed(np.array(FIRST_DEPTH)))
    problem = Problem(grid, np.full((1, 1), roughness), guess, column.closure, LEVEL_GROUND, column.trees)
    simple = Simple(problem, column.dtype)
    flow = simple.flow
    stability = Stability(air, abs(geostrophic_wind), np.inf, np.inf, flow)
    simple.sources.append(stability)
    flow.refresh()

    pull = air.ekman_rate * flow.cell_volumes()[0, 0]
    for _ in range(MOST_ITERATIONS):
        stability.set_scales(abs(geostrophic_wind), air.longest_mixing_length(abs(geostrophic_wind)))
        root_k = np.sqrt(_cells(flow.k))
        flow.closure.respond(flow, RELAXATION.closure)
        simple.turbulence.advance(RELAXATION)
        wind_change, geostrophic_wind = _advance_wind(simple, pull, geostrophic_wind, target, roughness)
        change = max(wind_change, abs(np.sqrt(_cells(flow.k)) - root_k).max())
        if change < TOLERANCE * abs(geostrophic_wind):
            return _layer_of(flow, geostrophic_wind)
        if not np.isfinite(change):
            break
    raise OroshiError(
        "The boundary layer over level ground has no steady state with these keys. Bring those of atmosphere nearer "
        "to neutral, or give the wind at a greater wind.height."
    )


class _FirstGuess(LogLaw):
    """The log law, with turbulence that fades upward."""

    def speed(self, z: Array) -> Array:
        return super().speed(np.minimum(z, FIRST_DEPTH))

    def tke(self, z: Array, c_mu: float) -> Array:
        ambient, _ = ambient_turbulence(self.reference_speed, c_mu)
        return super().tke(z, c_mu) * np.exp(-z / FIRST_DEPTH) + ambient


def _up_to_the_top(levels: Array) -> Array:
    nodes = list(levels)
    while nodes[-1] < TOP:
        nodes.append(nodes[-1] + GROWTH * (nodes[-1] - nodes[-2]))
    return np.array(nodes)


def _cells(values: Array) -> Array:
    return values[GHOST, GHOST:-GHOST, GHOST]


def _wind_at(z: Array, heights: Array, winds: Array, roughness: float) -> Array:
    """Linear in ln(z + z0), from rest at the ground."""
    return np.interp(np.log1p(z / roughness), np.log1p(np.append(0, heights) / roughness), np.append(0, winds))


def _advance_wind(
    simple: Simple, pull: Array, geostrophic_wind: complex, target: Target, roughness: float
) -> tuple[float, complex]:
    """One step of momentum, with the Coriolis force in the matrix. Returns the largest change, and the new G.

    `pull` is the Ekman rate times each cell's volume.
    """
    from scipy.linalg import solve_banded

    flow = simple.flow
    simple.momentum.assemble(RELAXATION)
    system = simple.multigrid.finest
    wind = _cells(flow.u[0]) + 1j * _cells(flow.u[1]).astype(float)
    residual = _cells(system.rhs[0]) + 1j * _cells(system.rhs[1]) + pull * (geostrophic_wind - wind)
    below = _cells(system.conductance[2]).astype(float)
    above = np.append(below[1:], 0)
    bands = np.array([-below, _cells(system.own) + below + above + pull, -above])
    correction, per_geostrophic = solve_banded((1, 1), bands, np.transpose([residual, pull]), check_finite=False).T

    at_target = partial(_wind_at, target.heights, midpoints(flow.grid.levels), roughness=roughness)
    reached = at_target(wind + correction)
    angles = np.angle(reached / reached[0]) if target.angles is None else target.angles
    lever = at_target(per_geostrophic)
    shift = np.vdot(lever, target.speeds * np.exp(1j * angles) - reached) / np.vdot(lever, lever)

    correction = RELAXATION.share * (correction + shift * per_geostrophic)
    _cells(flow.u[0])[:] += correction.real
    _cells(flow.u[1])[:] += correction.imag
    flow.refresh_velocity()
    return float(abs(correction).max()), geostrophic_wind + RELAXATION.share * complex(shift)


def _layer_of(flow: Flow, geostrophic_wind: complex) -> SolvedLayer:
    state = {name: values[0, 0].astype(float) for name, values in (flow.state() | reynolds_stress(flow)).items()}
    return SolvedLayer(
        geostrophic_wind=geostrophic_wind,
        winds=state["u"] + 1j * state["v"],
        tkes=state["k"],
        epsilons=state["epsilon"],
        pressures=2 / 3 * state["k"] - state["ww"],
        shears=_cells(flow.shear).astype(float),
        stresses=np.hypot(state["uw"], state["vw"]),
    )
