"""A rotating disk: the blades' loads, as their mean round each annulus, on spokes that stand still.

The flow lacks part of the induction. It has no separate blades, and so no tip loss; and the grid blurs the load, so
that a coarse disk slows the wind too little. So at each point momentum theory first takes out the induction that the
blurred load has caused, and then puts in that of sharp blades. What remains of the flow, such as shear, a wake or a
tunnel's walls, reaches the blades as it is, and the answer hardly depends on the grid.
"""

from math import ceil, pi

import numpy as np

from ...arrays import Array
from ...solver.flow import Flow
from ...solver.sources.source import MomentumSystem, Response, Source, TurbulenceSystem
from ..actuator_disk import shed_epsilon
from ..rotor import Rotor
from .blade import Elements, Loads
from .machine import Machine
from .momentum import MomentumTheory, free_speed, swirl
from .readings import Log, Reading
from .spokes import Spokes
from .stencils import INTERPOLATION_BLUR, Probes, Spread

WIDTH = 1.25  # cells, of the Gaussian that spreads each point's force
FEWEST_ELEMENTS = 20
FEWEST_SPOKES = 24
SLOWEST = 0.1  # of the strongest wind on the disk: a bound on the axial speed where it divides
PASSES = 3  # towards loads that agree with their own induction, each time that the wind is sampled


class DiskLoads:
    """The loads on a rotating disk, from the winds at its spokes."""

    def __init__(self, machine: Machine, rotor: Rotor) -> None:
        self.machine = machine
        self.rotor = rotor
        cells = rotor.diameter / rotor.cell
        self.elements = elements = machine.blade.elements(max(FEWEST_ELEMENTS, ceil(0.75 * cells)))
        self.spoke_count = max(FEWEST_SPOKES, 4 * ceil(pi * cells / 6))
        self._blurs = _blurs(elements, rotor.cell * np.sqrt(WIDTH**2 + INTERPOLATION_BLUR))
        self.loads = Loads(*np.zeros((2, self.spoke_count, len(elements))))
        self.operation = machine.control.settled(0.0)
        self._theory = MomentumTheory(elements, self.operation.pitch)
        self.disk_speed = 0.0
        self.effective_speed = 0.0

    def spokes(self, heading: float) -> Spokes:
        return Spokes(self.rotor, self.elements.radii, self.spoke_count, heading)

    def respond(self, axial: Array, forward: Array, passes: int = PASSES) -> None:
        """Find the loads that answer to those parts of the wind. The rotor's speed and pitch settle at once."""
        elements = self.elements
        through = np.maximum(axial, SLOWEST * np.hypot(axial, forward).max() + 1e-9)
        for _ in range(passes):
            blurred = Loads(*(load @ blur for load, blur in zip(self.loads, self._blurs, strict=True)))
            free_axial = free_speed(through, blurred.axial) + axial - through
            free_forward = forward + swirl(through, blurred.driving)
            self.effective_speed = elements.mean(free_axial)
            self.operation = self.machine.control.settled(self.effective_speed)
            if self.operation.pitch != self._theory.pitch:
                self._theory = MomentumTheory(elements, self.operation.pitch)
            at_the_blades, self.loads = self._theory(free_axial, self.operation.speed * elements.radii - free_forward)
        self.disk_speed = elements.mean(at_the_blades)

    def reading(self, time: float, azimuth: float) -> Reading:
        thrust = self.elements.thrust(self.loads).mean()
        torque = self.elements.torque(self.loads).mean()
        return Reading(time, azimuth, *self.operation, self.disk_speed, self.effective_speed, thrust, torque)

    def root_moments(self, azimuth: float) -> Array:
        """[out of the plane or in it, blade], as the blades pass the spokes."""
        count = self.machine.blade.count
        blades = azimuth + 2 * pi * np.arange(count) / count
        spokes = 2 * pi * np.arange(self.spoke_count) / self.spoke_count
        moments = self.elements.root_moments(self.loads)
        return np.array([np.interp(blades, spokes, moment, period=2 * pi) for moment in moments])


class RotatingDisk(Source):
    def __init__(self, machine: Machine, rotor: Rotor, name: str, flow: Flow) -> None:
        super().__init__(flow)
        self.rotor = rotor
        self.disk = DiskLoads(machine, rotor)
        self.spans = self.disk.elements.spans * machine.blade.count / self.disk.spoke_count
        self.shed_epsilon = shed_epsilon(rotor, flow)
        self.log = Log(machine, name)
        self.time: float | None = None  # in a march
        self.azimuth = 0.0
        self._turn_to(rotor.heading)
        self.forces = np.zeros_like(self.spokes.points)

    @property
    def power(self) -> float:
        """The power over the air's density, as the loads were last found."""
        reading = self.disk.reading(0.0, 0.0)
        return float(reading.speed * reading.torque)

    def begin_step(self, time: float) -> None:
        self.time = time
        if self.log.rows:
            last = self.log.last
            self.azimuth = last.azimuth + last.speed * (time - last.time)
        if self.rotor.sway:
            self._turn_to(self.rotor.heading_at(time))

    def add_force(self, system: MomentumSystem) -> None:
        disk = self.disk
        disk.respond(*self.spokes.parts(self.probes.winds(self.flow)))
        self.forces = self.spokes.forces(disk.loads, self.spans)
        self.spread.add_force(system, self.forces)
        # Thrust goes about as the speed squared, so it answers a correction twice over.
        self.spread.add(system.own, 2 * self._drag())
        if self.time is not None:
            self.log.write(disk.reading(self.time, self.azimuth), disk.root_moments(self.azimuth))

    def add_turbulence(self, system: TurbulenceSystem) -> None:
        self.spread.add(system.epsilon_residual, self.shed_epsilon * self._drag())

    def adjust_fluxes(self, response: Response) -> None:
        self.spread.adjust_fluxes(response, self.forces)

    def records(self) -> dict[str, Array]:
        return self.log.records(loads=np.array(self.disk.loads))

    def resume(self, records: dict[str, Array]) -> None:
        self.disk.loads = Loads(*self.log.resume(records)["loads"])

    def _drag(self) -> Array:
        """Each point's thrust, over the speed through the disk."""
        disk = self.disk
        return (abs(disk.loads.axial) * self.spans).ravel() / max(disk.disk_speed, SLOWEST * self.flow.speed)

    def _turn_to(self, heading: float) -> None:
        self.spokes = self.disk.spokes(heading)
        self.probes = Probes(self.flow.grid, self.spokes.points)
        self.spread = Spread(self.flow, self.spokes.points, WIDTH * self.rotor.cell)


def _blurs(elements: Elements, width: float) -> tuple[Array, Array]:
    """[element, element]: from loads on the blades to those on a square metre, once a Gaussian has blurred their rings.

    The first is for the axial load. The second is for the driving one, which turns round the ring.
    """
    ring = elements.radii[:, None, None]
    point = elements.radii[:, None]
    cosines = np.cos(pi * (np.arange(256) + 0.5) / 256)
    gaussian = np.exp(-(ring**2 + point**2 - 2 * ring * point * cosines) / width**2) / (pi * width**2)
    metres_of_blade = elements.blade.count * elements.spans[:, None]
    return metres_of_blade * gaussian.mean(axis=2), metres_of_blade * (gaussian * cosines).mean(axis=2)
