"""The induction that a blurred blade misses: the tip correction.

A blade whose force is spread by a Gaussian trails vortices with cores of that width, which induce too little near
themselves. A real blade acts as if the width were a quarter of its chord. The flow has the first, so the blade is given
the difference. This is the filtered lifting line of Martinez-Tossas and Meneveau (2019), but with helices in place of
their straight vortices: on the usual grids a core is as wide as the gap to the next turn, and that turn counts too.
"""

from math import cos, erf, exp, log, pi, sin, sqrt

import numpy as np

from ...arrays import Array
from ...mesh.grid import midpoints
from .blade import Elements

TRUE_WIDTH = 0.25  # chords
FLATTEST_HELIX = 0.04  # radians, at the tip
HELIX_STEP = 0.1  # in the logarithm of that angle, from one that is worked out to the next

# The share of a Gaussian that lies within so many widths of its centre.
WIDTHS = np.linspace(0, 3.5, 351)
ENCLOSED = np.array([erf(radius) - 2 * radius * exp(-(radius**2)) / sqrt(pi) for radius in WIDTHS])


class TipCorrection:
    def __init__(self, elements: Elements, width: float) -> None:
        self.elements = elements
        self.width = width
        self._influences: dict[int, Array] = {}

    def missing_wind(self, circulation: Array, helix_angle: float) -> Array:
        """[along the axis or along the motion, blade, element]. The tip's helix has that angle to the rotor's plane."""
        steps = round(log(pi / 2 / min(max(helix_angle, FLATTEST_HELIX), pi / 2)) / HELIX_STEP)
        if steps not in self._influences:
            trailing = self._trailing_vortices(pi / 2 * exp(-steps * HELIX_STEP))
            self._influences[steps] = np.diff(trailing, axis=1)  # an element trails one from each of its edges
        return circulation @ self._influences[steps]

    def _trailing_vortices(self, helix_angle: float) -> Array:
        """[component, edge, element]: what is missed of a unit vortex from that edge of every blade."""
        elements = self.elements
        blade = elements.blade
        true_widths = TRUE_WIDTH * np.interp(elements.edges, blade.radii, blade.chords)[:, None, None] + 1e-9
        edges = elements.edges[:, None, None]
        radii = elements.radii[:, None]
        arcs = self._arcs(helix_angle)
        advance = sin(helix_angle)  # downwind, in a metre of the tip's helix
        turning = cos(helix_angle) / blade.radius
        downwind = advance * midpoints(arcs)

        missed = np.zeros((2, len(edges), len(radii)))
        for azimuth in 2 * pi * np.arange(blade.count) / blade.count:
            angle = azimuth - turning * midpoints(arcs)
            inward = radii - edges * np.cos(angle)
            distance = np.sqrt(downwind**2 + inward**2 + (edges * np.sin(angle)) ** 2)
            strength = (_enclosed(distance / true_widths) - _enclosed(distance / self.width)) / (4 * pi * distance**3)
            axial = turning * edges * (radii * np.cos(angle) - edges)
            forward = advance * inward + turning * edges * np.sin(angle) * downwind
            missed += np.array([strength * axial, strength * forward]) @ np.diff(arcs)
        return missed

    def _arcs(self, helix_angle: float) -> Array:
        """Return distances along the tip's helix.

        They go in growing steps from the blade, and then in even ones until it is out of reach.
        """
        shortest = self.elements.spans.min() / 10
        near = np.geomspace(min(shortest, self.width / 10), self.width, 60)
        far = self.width * np.arange(1.25, WIDTHS[-1] / sin(helix_angle), 0.25)
        return np.concatenate([[0], near, far])


def _enclosed(widths: Array) -> Array:
    return np.interp(widths, WIDTHS, ENCLOSED)
