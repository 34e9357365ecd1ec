"""One turbine in a flow: its thrust and its power, against the speed through its disk."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ..arrays import Array
from ..results.wind_field import WindField
from .calibration import Induction
from .curves import STANDARD_DENSITY, Curve
from .rotor import Footprint, Rotor

IDLING = 0.85  # below its cut-in, a disk's thrust fades out at this share of its speed there
STALLED = 0.3  # of the free wind: a disk that passes less has reversed flow about it
LEAST_INDUCTION = 0.01
ALL_SPEEDS = np.append(0, np.geomspace(0.01, 500, 2000))


class ThrustCurve(NamedTuple):
    """The thrust coefficient against the free speed, from cut-in to cut-out."""

    free_speeds: Array
    coefficients: Array

    @classmethod
    def of(cls, curve: Curve | None, fixed_coefficient: float) -> Self:
        """A fixed coefficient overrides the curve's, unless it is NaN."""
        if curve is None:
            return cls(ALL_SPEEDS, np.full(len(ALL_SPEEDS), fixed_coefficient))
        running = np.flatnonzero(curve.powers > 0)
        speeds = np.linspace(curve.speeds[max(running[0] - 1, 0)], curve.speeds[running[-1]], 500)
        if np.isnan(fixed_coefficient):
            return cls(speeds, np.interp(speeds, curve.speeds, curve.thrusts))
        return cls(speeds, np.full(len(speeds), fixed_coefficient))


@dataclass(frozen=True, eq=False)
class Turbine:
    rotor: Rotor
    effective_speeds: Array  # the free wind that gives each of the rotor's `speeds`
    curve: Curve | None
    thrust_coefficient: float  # if it is fixed, or else NaN
    free_speed: float  # over the disk, with no turbines
    is_running: bool
    yaw_loss: float = 0.0  # the share of its power that its fixed yaw costs when it stands alone

    @classmethod
    def calibrated(
        cls, rotor: Rotor, curve: Curve | None, thrust_coefficient: float, induction: Induction, free_speed: float
    ) -> Self:
        """Give the rotor its thrust. It is parked if its curve does not run at `free_speed`."""
        winds, coefficients = ThrustCurve.of(curve, thrust_coefficient)
        is_running = bool(winds[0] <= free_speed <= winds[-1])
        stationary = curve.stationary_thrust if curve else 0.0
        if not is_running:
            winds, coefficients = ThrustCurve.of(None, stationary)
        elif curve:
            winds, coefficients = _idling_below(ThrustCurve(winds, coefficients), stationary, induction)
        disk_speeds = np.maximum.accumulate(winds * (1 - induction(coefficients)))
        rotor = replace(rotor, speeds=disk_speeds, thrusts=coefficients * rotor.area * winds**2 / 2)
        return cls(rotor, winds, curve, thrust_coefficient, free_speed, is_running)

    @property
    def free_power(self) -> float:
        return float(self.power(np.array(self.free_speed)))

    def with_free_thrust(self) -> Rotor:
        """Return the rotor, facing the wind.

        It has the thrust of `free_speed` at any speed through it, short of stalling.
        """
        thrust = np.interp(self.free_speed, self.effective_speeds, self.rotor.thrusts)
        speeds = np.array([0, STALLED * self.free_speed])
        thrusts = np.array([0, thrust])
        return replace(self.rotor.facing_the_wind(), speeds=speeds, thrusts=thrusts)

    def calibrated_in_place(self, disk_speed: float) -> Self:
        """Given the speed through the disk of `with_free_thrust`. The change goes as the induction."""
        winds = self.effective_speeds
        speeds = self.rotor.speeds
        slowing = np.maximum(winds - speeds, LEAST_INDUCTION * winds)
        change = disk_speed - np.interp(self.free_speed, winds, speeds)
        speeds = speeds + change * slowing / np.interp(self.free_speed, winds, slowing)
        return replace(self, rotor=replace(self.rotor, speeds=np.maximum.accumulate(speeds)))

    def effective_speed(self, disk_speed: Array) -> Array:
        """The free wind in which the turbine, alone and facing it, would have that speed through its disk."""
        return np.interp(disk_speed, self.rotor.speeds, self.effective_speeds)

    def loss(self, power: float) -> float:
        """The share by which that falls short of the free power."""
        return 1 - power / self.free_power if self.free_power > 0 else 0.0

    def thrust(self, disk_speed: Array) -> Array:
        """Return the thrust in newtons."""
        return STANDARD_DENSITY * np.interp(disk_speed, self.rotor.speeds, self.rotor.thrusts)

    def power(self, effective_speed: Array) -> Array:
        """Return the power in watts. With no curve, it is that of an ideal rotor."""
        if self.curve:
            return self.curve.power(effective_speed, STANDARD_DENSITY) * self.is_running
        power_coefficient = self.thrust_coefficient * (1 + np.sqrt(1 - self.thrust_coefficient)) / 2
        return power_coefficient * STANDARD_DENSITY / 2 * self.rotor.area * np.maximum(effective_speed, 0) ** 3


def _idling_below(running: ThrustCurve, stationary: float, induction: Induction) -> ThrustCurve:
    """Carry a curve down to a calm.

    At cut-in the thrust rises so fast that the speed through the disk falls, and so cannot tell the free wind. That
    stretch is replaced by a gentler one.
    """
    winds, coefficients = running
    disk_speeds = winds * (1 - induction(coefficients))
    falls = np.flatnonzero(np.diff(disk_speeds[: coefficients.argmax() + 1]) <= 0)
    first = falls[-1] + 1 if len(falls) else 0
    idling = np.linspace(0, IDLING * disk_speeds[first], 10)
    return ThrustCurve(np.append(idling, winds[first:]), np.append(np.full(10, stationary), coefficients[first:]))


def wind_over_disk(rotor: Rotor, result: WindField) -> complex:
    """The mean: along the grid, plus i times across it."""
    grid = result.setting.grid
    footprint = Footprint(grid, rotor)
    u = result.fields["u"][footprint.cells]
    v = result.fields["v"][footprint.cells]
    along, across = grid.frame.turn_from_map(u, v)
    return complex(footprint.shares(rotor.heading) @ (along + 1j * across))


def speed_through_disk(rotor: Rotor, result: WindField) -> float:
    return float((wind_over_disk(rotor, result) * np.exp(-1j * rotor.heading)).real)
