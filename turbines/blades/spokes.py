"""Where a rotor's blade elements are. It turns clockwise as seen from upwind, and the azimuth is 0 straight up."""

from math import cos, sin

import numpy as np

from ...arrays import Array
from ..rotor import Rotor
from .blade import Loads

UP = np.array([0.0, 0.0, 1.0])


class Spokes:
    """Evenly spread, from the first one's azimuth. Their values are [spoke, element]."""

    def __init__(self, rotor: Rotor, radii: Array, count: int, heading: float, azimuth: float = 0.0) -> None:
        self.azimuths = azimuth + 2 * np.pi * np.arange(count) / count
        self.axis = np.array([cos(heading), sin(heading), 0.0])
        right = np.array([sin(heading), -cos(heading), 0.0])
        cosines = np.cos(self.azimuths)[:, None, None]
        sines = np.sin(self.azimuths)[:, None, None]
        self.forward = cosines * right - sines * UP  # the way that each moves
        hub = np.array([rotor.along, rotor.across, rotor.elevation])
        self.points = (hub + radii[:, None] * (cosines * UP + sines * right)).reshape(-1, 3)

    def parts(self, winds: Array) -> tuple[Array, Array]:
        """Return two parts of the winds at the `points`: along the axis, and along the motion."""
        winds = winds.reshape(len(self.azimuths), -1, 3)
        return winds @ self.axis, np.sum(winds * self.forward, axis=2)

    def forces(self, loads: Loads, spans: Array) -> Array:
        """Return the forces on the air at the `points`, each of which stands for so many metres of blade."""
        on_the_blades = loads.axial[..., None] * self.axis + loads.driving[..., None] * self.forward
        return -(spans[:, None] * on_the_blades).reshape(-1, 3)
