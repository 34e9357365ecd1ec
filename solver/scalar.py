"""What a scalar must say of itself. equations/scalar.py transports it."""

from typing import Any

import numpy as np

from ..arrays import Array


class Scalar:
    """A quantity that the wind carries. Inlets hold it, and it does not pass through the other sides by diffusion."""

    name: str  # in checkpoints and result files
    description: str
    units: str
    prandtl = 1.0  # the turbulent Prandtl or Schmidt number
    is_passive = True  # the settling of one that drives the wind shows in the wind, and needs no test of its own
    is_second_order = False  # QUICK blurs less than upwind, but may overshoot

    def inflow(self, z: Array) -> Array:
        """Return its value in the undisturbed wind, at those heights."""
        return np.zeros_like(z)

    def source(self, flow: Any) -> Array | float:
        """What it gains in a second: one number, or a field like those of the `Flow`."""
        return 0.0
