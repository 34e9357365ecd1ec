"""One rotor with blades in a uniform wind, in a box with slippery walls: as a rotating disk, and then as lines.

A case cannot ask for such walls, or for a grid that is fine only at the rotor, so the problem is built here.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..mesh.design import LANES, GridAxes, build_grid
from ..mesh.grid import Frame
from ..mesh.refinement import Zone, refined
from ..solver.boundaries.inlet import PowerLaw, ScaledTurbulence
from ..solver.boundaries.sides import Boundaries, Kind
from ..solver.closures import closure_named
from ..solver.problem import Problem
from ..solver.solution import Controls, Solution
from ..solver.steady.solve import solve
from ..solver.transient.fractional_step import FractionalStep
from ..terrain.shapes import Flat
from ..turbines.blades.machine import Machine
from ..turbines.blades.turbine import BladedTurbine
from ..turbines.curves import STANDARD_DENSITY
from ..turbines.rotor import Rotor
from .harness import Harness

MODELS = "rotating_disk", "lines"
ROUGHNESS = 1e-6  # diameters
TURBULENCE = 0.05  # of that over such ground, which leaves an intensity of 0.3 %

# In diameters from the hub.
AHEAD = 0.2
NEAR_WAKE = 2.0

# In diameters that the wind travels.
SPIN_UP = 3.0
DURATION = 1.0


class BoxSize(NamedTuple):
    """Distances in diameters from the hub."""

    upwind: float
    downwind: float
    aside: float
    below: float
    above: float


OPEN_AIR = BoxSize(12, 16, 15, 15, 15)  # the rotor blocks under 0.1 % of it


class Performance(NamedTuple):
    power: float
    thrust: float


@dataclass(frozen=True)
class RotorInABox:
    machine: Machine
    wind: float
    cells: int  # across the rotor
    box: BoxSize = OPEN_AIR
    fine_wake: float = 0.4  # diameters behind the rotor, to which the cells keep their size
    fine_aside: float = 0.6  # and from its axis

    @property
    def diameter(self) -> float:
        return 2 * self.machine.blade.radius

    @cached_property
    def turbine(self) -> BladedTurbine:
        rotor = Rotor(0, 0, self.box.below * self.diameter, self.diameter, self.diameter / self.cells)
        return BladedTurbine(rotor, self.machine, 0, self.wind)

    @cached_property
    def as_a_disk(self) -> Solution:
        return solve(self._problem(among_eddies=False), Controls(depth=np.inf))

    def as_each_model(self, harness: Harness, label: str, models: Sequence[str] = MODELS) -> dict[str, Performance]:
        found = {"rotating_disk": self.disk_coefficients()}
        if not self.as_a_disk.converged:
            harness.unconverged.append(label)
        if "lines" in models:
            found["lines"] = self.line_coefficients(self.as_lines())
        for model in models:
            harness.say(f"  {label}, {model}: Cp {found[model].power:.4f}, Ct {found[model].thrust:.4f}")
        return found

    def disk_coefficients(self) -> Performance:
        state = self.as_a_disk.state
        return self._coefficients(self.turbine.through_a_turn(self.empty.grid, state["u"], state["v"], state["w"]))

    def as_lines(self, spin_up: float = SPIN_UP) -> FractionalStep:
        """The march, so far from the disk's flow."""
        march = FractionalStep(self._problem(among_eddies=True), np.float32)
        march.start_from(self.as_a_disk.state)
        march.advance(spin_up * self.diameter / self.wind)
        return march

    def line_coefficients(self, march: FractionalStep) -> Performance:
        """Return their means as the march goes on."""
        start = march.time
        march.advance(DURATION * self.diameter / self.wind)
        records = {name: table for source in march.sources for name, table in source.records().items()}
        return self._coefficients(self.turbine.in_time(records, np.linspace(start, march.time, 200)))

    def _coefficients(self, operation: pd.DataFrame) -> Performance:
        dynamic_force = STANDARD_DENSITY / 2 * self.turbine.rotor.area * self.wind**2
        power = operation["power"].mean() / (dynamic_force * self.wind)
        return Performance(power, operation["thrust"].mean() / dynamic_force)

    def _problem(self, *, among_eddies: bool) -> Problem:
        return replace(self.empty, sources=tuple(self.turbine.sources(among_eddies=among_eddies)))

    @cached_property
    def empty(self) -> Problem:
        box = self.box
        cell = 1 / self.cells
        wake = [Zone(-AHEAD, self.fine_wake, cell), Zone(0, NEAR_WAKE, 2 * cell)]
        along = refined(np.linspace(-box.upwind, box.downwind, 21), wake, 2)
        section = [Zone(-self.fine_aside, self.fine_aside, cell)]
        across = refined(np.array([-box.aside, box.aside]), section, LANES)
        up = refined(np.array([-box.below, box.above]), section)
        axes = GridAxes(Frame(0, 0, 270), *(self.diameter * nodes for nodes in (along, across, up - up[0])))
        grid = build_grid(axes, Flat())
        roughness = ROUGHNESS * self.diameter
        inflow = ScaledTurbulence(PowerLaw(self.wind, self.diameter, roughness, exponent=0), TURBULENCE)
        walls = Boundaries(ground=Kind.SLIP, top=Kind.SLIP)
        return Problem(grid, np.full(grid.shape[:2], roughness), inflow, closure_named("fp"), walls)
