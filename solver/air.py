"""What the air is like, beyond neutral and unbounded."""

from dataclasses import dataclass
from math import hypot, sqrt

import numpy as np

from ..arrays import Array
from .constants import KAPPA

BLACKADAR = 0.00027  # the longest mixing length in neutral air, over G / |f| (Blackadar 1962)
LEAST_RATE = 0.5e-4  # 1/s, the Coriolis parameter at 20 degrees
STABLE_SLOPE = 5.0  # of the log-linear law, phi_m = 1 + 5 z / L
# In metres. An Obukhov length of minus the first doubles the longest mixing length, as at Ryningsnas; of minus the
# second, the mixed depth.
MIXING_DOUBLES = 2500.0
DEPTH_DOUBLES = 400.0
LARGEST_EDDIES = 500.0  # m, the mixing length that no heating raises
FREE_FREQUENCY = 0.01  # 1/s, N in the standard atmosphere
MIXED_DEPTH = 1.7  # of neutral air, over u* / sqrt(N f)
LEAST_FROUDE = 2.5  # U / (N H), chosen on a dawn at Perdigao


@dataclass(frozen=True)
class Air:
    coriolis_parameter: float | None = None  # f, in 1/s; None for no Coriolis force
    inverse_obukhov_length: float = 0.0  # 1/m; positive in stable air
    mixing_length: float | None = None  # the longest, if it is not to follow from the two above
    buoyancy_frequency: float = 0.0  # N above the inversion, 1/s
    inversion_height: float = 0.0  # above the inlet's mean ground; the air below it is mixed

    @property
    def ekman_rate(self) -> complex:
        """With W = u + i v and the geostrophic wind G, the air gains this times G - W in a second.

        Without the Coriolis force the rate is real. The layer then has about the same depth, but does not veer. In the
        tropics, where that force alone would let the layer grow far too deep, a real part makes up for it.
        """
        f = self.coriolis_parameter or 0.0
        return complex(sqrt(max(LEAST_RATE**2 - f**2, 0)), f)

    def usual_inversion_height(self, friction_velocity: float) -> float:
        """Shear mixes neutral air until the stratification stops it (Pollard et al. 1973). Heat from the ground mixes
        it deeper, and cooling leaves it stratified throughout."""
        neutral = MIXED_DEPTH * friction_velocity / sqrt(FREE_FREQUENCY * self._rotation)
        return neutral * max(1 - DEPTH_DOUBLES * self.inverse_obukhov_length, 0)

    def frequency_squared(self, nodes: Array) -> Array:
        """The mean N^2 between neighbouring heights on the last axis, which are above the inlet's mean ground."""
        stratified_depth = np.maximum(nodes - self.inversion_height, 0) if self.inversion_height else nodes
        return self.buoyancy_frequency**2 * np.diff(stratified_depth) / np.diff(nodes)

    def longest_mixing_length(self, geostrophic_speed: float) -> float:
        if self.mixing_length:
            return self.mixing_length
        neutral = BLACKADAR * geostrophic_speed / self._rotation
        if self.inverse_obukhov_length > 0:
            return 1 / (1 / neutral + STABLE_SLOPE * self.inverse_obukhov_length / KAPPA)
        return min(neutral * (1 - MIXING_DOUBLES * self.inverse_obukhov_length), max(neutral, LARGEST_EDDIES))

    @property
    def _rotation(self) -> float:
        """The Coriolis parameter that would give a layer as deep."""
        return hypot(self.ekman_rate.imag, 2 * self.ekman_rate.real)


def usual_frequency(speed: float, relief: float) -> float:
    """That of the free atmosphere, or as much of it as a wind of that speed aloft can lift over the relief.

    In lighter winds the lowest air lies still, so that the terrain which the wind crosses is in effect lower.
    """
    return min(FREE_FREQUENCY, speed / (LEAST_FROUDE * max(relief, 1)))
