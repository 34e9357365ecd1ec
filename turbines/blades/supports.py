"""The nacelle and the tower, as points of drag."""

from math import ceil, cos, pi, sin, sqrt

import numpy as np

from ...arrays import Array
from ...mesh.grid import midpoints
from ...solver.flow import Flow
from ...solver.sources.source import MomentumSystem, Response, Source
from ..rotor import Rotor
from .machine import Machine
from .stencils import Probes, Spread, ground_under

DRAG_COEFFICIENT = 1.0  # of each, on the area that it shows to the wind
WIDTH = 1.5  # cells, over which the drag is spread at the least


class Supports(Source):
    """They stay where they are while the rotor sways."""

    def __init__(self, machine: Machine, rotor: Rotor, flow: Flow) -> None:
        super().__init__(flow)
        along = rotor.along + machine.overhang * cos(rotor.heading)
        across = rotor.across + machine.overhang * sin(rotor.heading)
        ground = ground_under(flow.grid, np.array([along]), np.array([across]))[0]
        count = max(ceil((rotor.elevation - ground) / rotor.cell), 1)
        joints = np.linspace(min(ground, rotor.elevation), rotor.elevation, count + 1)

        # A point stands in half of its own wake. Each is wide enough to keep that loss small, and known.
        nacelle_area = DRAG_COEFFICIENT * pi / 4 * machine.nacelle_diameter**2
        nacelle_width = max(sqrt(2 * nacelle_area / pi), WIDTH * rotor.cell)
        nacelle_loss = nacelle_area / (4 * pi * nacelle_width**2)
        tower_breadth = DRAG_COEFFICIENT * machine.tower_diameter
        tower_width = max(tower_breadth, WIDTH * rotor.cell)
        tower_loss = tower_breadth / (4 * sqrt(pi) * tower_width)

        tower_areas = tower_breadth * np.diff(joints)
        self.areas = np.append(nacelle_area / (1 - nacelle_loss) ** 2, tower_areas / (1 - tower_loss) ** 2)
        points = np.array([(along, across, elevation) for elevation in (rotor.elevation, *midpoints(joints))])
        self.probes = Probes(flow.grid, points)
        self.spread = Spread(flow, points, np.append(nacelle_width, np.full(count, tower_width)))
        self.forces: Array = np.zeros_like(points)

    def add_force(self, system: MomentumSystem) -> None:
        winds = self.probes.winds(self.flow)
        winds[1:, 2] = 0  # a tower has no drag along itself
        rates = self.areas * np.linalg.norm(winds, axis=1) / 2
        self.forces = -rates[:, None] * winds
        self.spread.add_force(system, self.forces)

    def adjust_fluxes(self, response: Response) -> None:
        self.spread.adjust_fluxes(response, self.forces)
