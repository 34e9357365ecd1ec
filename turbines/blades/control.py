"""What sets a rotor's speed and pitch: the user, or the generator's torque and a pitch controller.

The controller is that of the NREL 5 MW turbine (Jonkman et al. 2009), scaled to the rotor.
"""

from dataclasses import dataclass
from math import inf, pi
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from ...arrays import Array
from .blade import Blade
from .momentum import MomentumTheory

ELEMENTS = 40
TIP_SPEED_RATIOS = np.linspace(0.5, 16, 311)
PITCH_RANGE = np.radians(60) * np.linspace(0, 1, 31) ** 2  # beyond the fine pitch
TORQUE_RAMP = 0.95  # of the rated speed; from there the torque rises straight to its rating

# The pitch controller. Rates are over the rated speed.
NATURAL_FREQUENCY = 0.474
DAMPING = 0.7
FASTEST_PITCHING = 0.11
SENSITIVITY = 4.8  # rated torques that a radian of pitch sheds, at the fine pitch
DOUBLING_PITCH = 0.11  # radians, beyond which that has doubled
FEATHERED = pi / 2


class Operation(NamedTuple):
    speed: float  # radians a second
    pitch: float  # radians, towards feather


@runtime_checkable  # for pydantic, which stores a layout
class Control(Protocol):
    def settled(self, wind: float) -> Operation:
        """Return the operation in a steady free wind along the axis."""

    def after(self, seconds: float, now: Operation, torque: float) -> Operation:
        """A short time later, under that torque from the air."""


@dataclass(frozen=True)
class Fixed:
    operation: Operation

    def settled(self, wind: float) -> Operation:
        return self.operation

    def after(self, seconds: float, now: Operation, torque: float) -> Operation:
        return self.operation


class TorqueControl:
    """The generator's torque goes as the speed squared, which holds the best tip-speed ratio in any wind. Once the
    power is rated, the blades pitch to hold the speed."""

    def __init__(
        self, blade: Blade, fine_pitch: float, inertia: float, rated_power: float = inf, fastest: float = inf
    ) -> None:
        self.fine_pitch = fine_pitch
        self.inertia = inertia
        self._elements = blade.elements(ELEMENTS)
        self._radius = blade.radius
        power_coefficients, _ = MomentumTheory(self._elements, fine_pitch).coefficients(TIP_SPEED_RATIOS)
        self.best_ratio = float(TIP_SPEED_RATIOS[power_coefficients.argmax()])
        self.best_coefficient = float(power_coefficients.max())
        self.gain = pi * blade.radius**5 * max(self.best_coefficient, 1e-9) / (2 * self.best_ratio**3)
        self.rated_speed = min((rated_power / self.gain) ** (1 / 3), fastest)
        self.is_limited = rated_power < inf
        if self.is_limited:
            self.rated_torque = rated_power / self.rated_speed
            self._schedule = self._steady_schedule()

    def settled(self, wind: float) -> Operation:
        best_speed = self.best_ratio * max(wind, 0) / self._radius
        if best_speed <= TORQUE_RAMP * self.rated_speed:
            return Operation(best_speed, self.fine_pitch)
        winds, speeds, pitches = self._schedule
        return Operation(float(np.interp(wind, winds, speeds)), float(np.interp(wind, winds, pitches)))

    def after(self, seconds: float, now: Operation, torque: float) -> Operation:
        acceleration = (torque - self.generator_torque(now)) / self.inertia
        speed = max(now.speed + seconds * acceleration, 0)
        if not self.is_limited:
            return Operation(speed, now.pitch)
        pitch = now.pitch + seconds * self._pitch_rate(now, acceleration)
        return Operation(speed, min(max(pitch, self.fine_pitch), FEATHERED))

    def generator_torque(self, now: Operation) -> float:
        ramp_start = TORQUE_RAMP * self.rated_speed
        if now.pitch > self.fine_pitch:
            return self.rated_torque
        if now.speed <= ramp_start:
            return self.gain * now.speed**2
        ramp = [self.gain * ramp_start**2, self.rated_torque]
        return float(np.interp(now.speed, [ramp_start, self.rated_speed], ramp))

    def pitch_gains(self, pitch: float) -> tuple[float, float]:
        """Proportional and integral, on the error of the rotor's speed."""
        frequency = NATURAL_FREQUENCY * self.rated_speed
        sensitivity = SENSITIVITY * self.rated_torque * (1 + (pitch - self.fine_pitch) / DOUBLING_PITCH)
        return 2 * DAMPING * frequency * self.inertia / sensitivity, frequency**2 * self.inertia / sensitivity

    def _pitch_rate(self, now: Operation, acceleration: float) -> float:
        """The controller's law is differentiated, so it has no integral to wind up."""
        if now.speed < self.rated_speed and now.pitch <= self.fine_pitch:
            return 0.0
        proportional, integral = self.pitch_gains(now.pitch)
        rate = proportional * acceleration + integral * (now.speed - self.rated_speed)
        fastest = FASTEST_PITCHING * self.rated_speed
        return min(max(rate, -fastest), fastest)

    def _steady_schedule(self) -> Array:
        """Winds, and the speed and pitch at which the torques balance in each: up the ramp, and then pitching."""
        ramp = [Operation(share * self.rated_speed, self.fine_pitch) for share in np.linspace(TORQUE_RAMP, 1, 6)]
        operations = ramp + [Operation(self.rated_speed, self.fine_pitch + more) for more in PITCH_RANGE[1:]]
        winds = np.maximum.accumulate([self._balancing_wind(operation) for operation in operations])
        return np.array([winds, *np.transpose(operations)])

    def _balancing_wind(self, operation: Operation) -> float:
        """The lowest in which the air's torque is the generator's."""
        power_coefficients, _ = MomentumTheory(self._elements, operation.pitch).coefficients(TIP_SPEED_RATIOS[::-1])
        winds = operation.speed * self._radius / TIP_SPEED_RATIOS[::-1]
        torques = power_coefficients * pi / 2 * self._radius**2 * winds**3 / operation.speed
        return float(np.interp(self.generator_torque(operation), np.maximum.accumulate(torques), winds))
