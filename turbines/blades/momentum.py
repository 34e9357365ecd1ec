"""Blade-element momentum theory, with Prandtl's tip and hub losses and Buhl's (2005) thrust of a heavy load.

Given the inflow angle at an element, the theory is explicit: it says from which angle the free wind must come. So
that is tabulated, and read backwards, with no iteration.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .blade import Elements, Loads

INFLOW_ANGLES = np.pi * ((np.arange(240) + 0.5) / 240) ** 2  # closest where a rotor works


class Induced(NamedTuple):
    """The wind that an element meets, and its loads."""

    axial_speed: Array
    loads: Loads


class MomentumTheory:
    def __init__(self, elements: Elements, pitch: float) -> None:
        self.elements = elements
        self.pitch = pitch

        # The free wind that gives each element a relative wind of 1 m/s, from each inflow angle.
        angles = INFLOW_ANGLES[:, None]
        loads = elements.loads(1.0, angles, pitch)
        loss = prandtl_loss(elements, angles)
        axial = free_speed(np.sin(angles), loads.axial * elements.blades_per_metre, loss)
        oncoming = np.cos(angles) - swirl(np.sin(angles), loads.driving * elements.blades_per_metre, loss)

        # Each element's table lies a turn beyond the last one's, so that one interpolation serves them all.
        self._turns = 2 * np.pi * np.arange(len(elements))
        free_angles = np.maximum.accumulate(np.arctan2(axial, oncoming))
        self._ends = free_angles[0], free_angles[-1]
        self._free_angles = (free_angles + self._turns).T.ravel()
        self._free_speeds = np.hypot(axial, oncoming).T.ravel()
        self._inflow_angles = np.tile(INFLOW_ANGLES, len(elements))

    def __call__(self, axial: Array | float, oncoming: Array) -> Induced:
        """Return the induced wind and the loads.

        The free wind is given in two parts: along the axis, and against each element's motion.
        """
        free_angle = np.clip(np.arctan2(np.maximum(axial, 0), oncoming), *self._ends) + self._turns
        angle = np.interp(free_angle, self._free_angles, self._inflow_angles)
        speed = np.hypot(axial, oncoming) / np.interp(free_angle, self._free_angles, self._free_speeds)
        return Induced(speed * np.sin(angle), self.elements.loads(speed, angle, self.pitch))

    def coefficients(self, tip_speed_ratio: Array | float) -> tuple[Array, Array]:
        """Return the coefficients of power and of thrust, in a uniform wind."""
        elements = self.elements
        radius = elements.blade.radius
        speed = np.asarray(tip_speed_ratio) / radius
        loads = self(1.0, speed[..., None] * elements.radii).loads
        dynamic_force = np.pi * radius**2 / 2
        return speed * elements.torque(loads) / dynamic_force, elements.thrust(loads) / dynamic_force


def free_speed(speed: Array, load: Array, loss: Array | float = 1.0) -> Array:
    """The wind that is slowed to `speed` by that load on a square metre of an annulus."""
    is_light = load <= 4 / 3 * loss * speed**2  # the induction is under 0.4
    by_momentum = speed + load / (2 * loss * speed)
    by_buhl = speed * (5 / 3 - loss) + np.sqrt(abs(load - loss * (4 / 3 - loss) * speed**2))
    return np.where(is_light, by_momentum, by_buhl)


def swirl(speed: Array, load: Array, loss: Array | float = 1.0) -> Array:
    """That a driving load on a square metre gives the air in the rotor's plane, against the blades' motion."""
    return load / (2 * loss * speed)


def prandtl_loss(elements: Elements, inflow_angle: Array) -> Array:
    """The mean induction round an annulus, over that at a blade."""
    blade = elements.blade
    sheets = blade.count / (2 * np.maximum(abs(np.sin(inflow_angle)), 1e-6))
    tip = np.arccos(np.exp(-sheets * (blade.radius / elements.radii - 1)))
    hub = np.arccos(np.exp(-sheets * (elements.radii / blade.hub_radius - 1)))
    return (2 / np.pi) ** 2 * tip * hub
