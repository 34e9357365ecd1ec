"""How much a lone disk slows the wind through itself, as this solver finds it.

A curve is against the free wind, which a waked turbine does not have; the speed through its disk stands in for that.
Momentum theory links the two only roughly, since turbulent mixing and the grid both lessen the induction. So the link
is measured, on a lone disk over level ground (after van der Laan et al. 2015).
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..mesh.design import Domain, build_grid, lay_out
from ..mesh.grid import Frame, Grid
from ..parallel.communicator import SERIAL
from ..solver.boundaries.inlet import Inflow
from ..solver.boundaries.sides import Boundaries
from ..solver.closures import Closure
from ..solver.problem import Problem
from ..solver.solution import Controls, Solution
from ..solver.steady.solve import solve
from ..terrain.area import Area
from ..terrain.shapes import Flat
from .actuator_disk import ActuatorDisks
from .rotor import Footprint, Rotor
from .rotor_grid import Hub, refined_at_rotors, with_room

MOST_SOLVES = 3  # with a disk, for one rotor
HIGHEST_THRUST_COEFFICIENT = 0.95
LOWEST_THRUST_COEFFICIENT = 0.05


class Induction(NamedTuple):
    """The share of the free wind that a disk loses, against its thrust coefficient."""

    thrust_coefficients: Array
    factors: Array  # the induction at each, over that of momentum theory
    converged: bool

    def __call__(self, thrust_coefficient: Array) -> Array:
        factor = np.interp(thrust_coefficient, self.thrust_coefficients, self.factors)
        return factor * _momentum_theory(thrust_coefficient)


@dataclass(frozen=True)
class Calibrator:
    """It solves lone disks in the same air as a run, and on cells of the same sizes."""

    inflow: Inflow
    closure: Closure
    first_cell: float
    vertical_growth: float
    controls: Controls

    def induction(self, hub: Hub, thrust_coefficients: Array) -> Induction:
        """Calibrate the induction for a rotor that meets those thrust coefficients."""
        grid = self._grid(hub._replace(along=0, across=0))
        roughness = np.full(grid.shape[:2], self.inflow.roughness)
        boundaries = Boundaries.for_inflow(veers=self.inflow.veers)
        level_ground = Problem(grid, roughness, self.inflow, self.closure, boundaries)
        controls = replace(self.controls, comm=SERIAL, max_iterations=Controls.max_iterations)
        idle = Rotor(0, 0, hub.level, hub.diameter, hub.cell)
        footprint = Footprint(grid, idle)

        def disk_speed(solution: Solution) -> float:
            return float(footprint.shares(0) @ solution.state["u"][footprint.cells])

        solution = solve(level_ground, controls)
        converged = solution.converged
        free_speed = disk_speed(solution)
        knots = _knots(thrust_coefficients)
        inductions = []
        for thrust_coefficient in knots:
            rotor = replace(idle, thrusts=np.array([thrust_coefficient * idle.area * free_speed**2 / 2]))
            with_disk = replace(level_ground, sources=(partial(ActuatorDisks, [rotor]),))
            solution = solve(with_disk, controls, start=solution.state)
            converged = converged and solution.converged
            inductions.append(1 - disk_speed(solution) / free_speed)
        return Induction(knots, np.array(inductions) / _momentum_theory(knots), converged)

    def _grid(self, hub: Hub) -> Grid:
        domain = with_room(Domain(Flat(), 0, 0, 0), [hub])
        axes = lay_out(
            domain,
            Area(0, 0, hub.diameter, hub.diameter),
            Frame(0, 0, 270),
            section=False,
            spacing=hub.diameter,
            first_cell=min(self.first_cell, hub.diameter / 4),
            growth=self.vertical_growth,
        )
        return build_grid(refined_at_rotors(axes, [hub]), Flat())


def _knots(thrust_coefficients: Array) -> Array:
    """The few that are solved."""
    knots = np.unique(np.clip(thrust_coefficients, LOWEST_THRUST_COEFFICIENT, HIGHEST_THRUST_COEFFICIENT))
    if len(knots) <= MOST_SOLVES:
        return knots
    return np.linspace(max(knots[0], knots[-1] / 2), knots[-1], MOST_SOLVES)


def _momentum_theory(thrust_coefficient: Array) -> Array:
    """Return the induction by momentum theory.

    This is its series to the third term, which goes on smoothly past a thrust coefficient of 1.
    """
    return thrust_coefficient / 4 + thrust_coefficient**2 / 16 + thrust_coefficient**3 / 32
