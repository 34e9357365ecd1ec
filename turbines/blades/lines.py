"""Actuator lines (Sorensen and Shen 2002): each blade is a row of points that moves through the grid."""

from math import atan2, ceil, inf, sqrt

import numpy as np

from ...arrays import Array
from ...solver.flow import Flow
from ...solver.sources.source import MomentumSystem, Response, Source
from ..rotor import Rotor
from .blade import Loads
from .control import Operation
from .lifting_line import TipCorrection
from .machine import Machine
from .momentum import free_speed, prandtl_loss
from .readings import Log, Reading
from .spokes import Spokes
from .stencils import INTERPOLATION_BLUR, Probes, Spread

WIDTH = 1.5  # cells, of the Gaussian that spreads each point's force
FEWEST_ELEMENTS = 32
TIP_TRAVEL = 0.9  # cells in a step, at the most
RELAXATION = 0.2  # of the tip correction, in a step
SLOWEST = 0.1  # of the inflow: a bound on the axial speed where it divides


class ActuatorLines(Source):
    """The wind is sampled where the blades are as a step begins. Each then lies in the middle of its own bound vortex,
    which induces nothing there. The force is put where they are halfway through the step."""

    def __init__(self, machine: Machine, rotor: Rotor, name: str, wind: float, flow: Flow) -> None:
        """The rotor starts as it would settle in that free `wind`."""
        super().__init__(flow)
        self.machine = machine
        self.rotor = rotor
        self.elements = machine.blade.elements(max(FEWEST_ELEMENTS, ceil(0.75 * rotor.diameter / rotor.cell)))
        self.tip_correction = TipCorrection(self.elements, rotor.cell * sqrt(WIDTH**2 + INTERPOLATION_BLUR))
        self.log = Log(machine, name)

        # As the next step begins.
        self.time = 0.0
        self.azimuth = 0.0
        self.operation = machine.control.settled(wind)
        self.missing_wind = np.zeros((2, machine.blade.count, len(self.elements)))

        self.loads = Loads(*np.zeros_like(self.missing_wind))
        self._place(self._blades(0.0))
        self._limit_the_step()

    def begin_step(self, time: float) -> None:
        """`time` is the middle of the step."""
        half_step = time - self.time
        elements = self.elements
        speed, pitch = self.operation

        # The loads.
        axial, oncoming = self._relative_wind()
        inflow_angle = np.arctan2(axial, oncoming)
        relative_speed = np.hypot(axial, oncoming)
        self.loads = elements.loads(relative_speed, inflow_angle, pitch)
        self._place(self._blades(half_step))
        reading = self._reading(time, self.azimuth + speed * half_step, axial, inflow_angle)
        self.log.write(reading, elements.root_moments(self.loads))

        # What they lead to.
        lift, _ = elements.coefficients(inflow_angle, pitch)
        circulation = relative_speed * elements.chords * lift / 2
        helix_angle = atan2(reading.disk_speed, speed * self.machine.blade.radius)
        missing_wind = self.tip_correction.missing_wind(circulation, helix_angle)
        self.missing_wind = self.missing_wind + RELAXATION * (missing_wind - self.missing_wind)
        self.time += 2 * half_step
        self.azimuth += 2 * half_step * speed
        self.operation = self.machine.control.after(2 * half_step, self.operation, reading.torque)
        self._limit_the_step()

    def add_force(self, system: MomentumSystem) -> None:
        self.spread.add_force(system, self.forces)

    def adjust_fluxes(self, response: Response) -> None:
        self.spread.adjust_fluxes(response, self.forces)

    def records(self) -> dict[str, Array]:
        motion = np.array([self.time, self.azimuth, *self.operation])
        return self.log.records(motion=motion, missing_wind=self.missing_wind)

    def resume(self, records: dict[str, Array]) -> None:
        own = self.log.resume(records)
        self.time, self.azimuth, speed, pitch = own["motion"].tolist()
        self.operation = Operation(speed, pitch)
        self.missing_wind = own["missing_wind"]
        self._limit_the_step()

    def _blades(self, later: float) -> Spokes:
        """Return where the blades are, so many seconds into the step."""
        heading = self.rotor.heading_at(self.time + later)
        azimuth = self.azimuth + self.operation.speed * later
        return Spokes(self.rotor, self.elements.radii, self.machine.blade.count, heading, azimuth)

    def _relative_wind(self) -> tuple[Array, Array]:
        """Return the wind at each element: along the axis, and against its motion."""
        blades = self._blades(0.0)
        winds = Probes(self.flow.grid, blades.points).winds(self.flow)
        winds -= self.rotor.swaying_velocity(blades.points, self.time)
        axial, forward = self.missing_wind + blades.parts(winds)
        return axial, self.operation.speed * self.elements.radii - forward

    def _place(self, blades: Spokes) -> None:
        self.forces = blades.forces(self.loads, self.elements.spans)
        self.spread = Spread(self.flow, blades.points, WIDTH * self.rotor.cell)

    def _reading(self, time: float, azimuth: float, axial: Array, inflow_angle: Array) -> Reading:
        elements = self.elements
        through = np.maximum(axial, SLOWEST * self.flow.speed)
        load = self.loads.axial * elements.blades_per_metre
        free_axial = free_speed(through, load, prandtl_loss(elements, inflow_angle))
        thrust = elements.thrust(self.loads).mean()
        torque = elements.torque(self.loads).mean()
        return Reading(time, azimuth, *self.operation, elements.mean(axial), elements.mean(free_axial), thrust, torque)

    def _limit_the_step(self) -> None:
        tip_speed = self.operation.speed * self.machine.blade.radius
        self.longest_step = TIP_TRAVEL * self.rotor.cell / tip_speed if tip_speed > 0 else inf
