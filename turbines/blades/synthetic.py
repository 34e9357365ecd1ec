"""The SYNTHETIC blade of `builtin:generic`. It is designed by momentum theory, and is no maker's."""

import numpy as np

from .blade import Blade
from .polar import CYLINDER, Polar

TIP_SPEED_RATIO = 6.0
INDUCTION = 0.3
BLADES = 3

# In radii.
HUB = 0.04
FIRST_AIRFOIL = 0.2
ROOT_CHORD = 0.05
TIP_CHORD = 0.015

# The airfoil. Angles are in degrees.
LIFT_SLOPE = 0.11
ZERO_LIFT = -4.0
DESIGN_ATTACK = 6.0
STALLS = -10.0, 10.0
LEAST_DRAG = 0.007
DRAG_DUE_TO_LIFT = 0.004


def generic_blade(diameter: float) -> Blade:
    """Each airfoil meets the wind at its design angle, and its chord gives the design's induction."""
    radii = FIRST_AIRFOIL + (1 - FIRST_AIRFOIL) * np.sin(np.linspace(0, np.pi / 2, 30))
    speed_ratios = TIP_SPEED_RATIO * radii
    swirl = (np.sqrt(1 + 4 * INDUCTION * (1 - INDUCTION) / speed_ratios**2) - 1) / 2
    inflow_angles = np.arctan2(1 - INDUCTION, speed_ratios * (1 + swirl))
    tip_loss = 2 / np.pi * np.arccos(np.exp(-BLADES * (1 - radii) / (2 * radii * np.sin(inflow_angles))))
    lift = LIFT_SLOPE * (DESIGN_ATTACK - ZERO_LIFT)
    solidities = 4 * tip_loss * INDUCTION / (1 - INDUCTION) * np.sin(inflow_angles) * np.tan(inflow_angles) / lift
    chords = np.maximum(2 * np.pi * radii * solidities / BLADES, TIP_CHORD)
    twists = inflow_angles - np.radians(DESIGN_ATTACK)
    return Blade(
        radii=np.append(HUB, radii) * diameter / 2,
        chords=np.append(ROOT_CHORD, chords) * diameter / 2,
        twists=np.append(twists[0], twists),
        polars=np.array([CYLINDER, *[_airfoil()] * len(radii)]),
        count=BLADES,
    )


def _airfoil() -> Polar:
    degrees = np.linspace(*STALLS, 21)
    lift = LIFT_SLOPE * (degrees - ZERO_LIFT)
    return Polar.tabulated(degrees, lift, LEAST_DRAG + DRAG_DUE_TO_LIFT * lift**2, "The generic airfoil")
