"""An airfoil's lift and drag, against the angle of attack."""

from typing import NamedTuple, Self

import numpy as np

from ...arrays import Array
from ...errors import InputError

ANGLES = np.radians(np.linspace(-180, 180, 1441))  # at which every polar is tabulated
BROADSIDE_DRAG = 1.3  # of a flat plate ten chords long
TO_A_PLATE = np.radians(40)  # beyond the end of a table, over which its airfoil turns into that plate
NARROWEST_TABLE = 7.0  # degrees; a table of under a full circle in radians is narrower
MOST_LIFT = 5.0
MOST_DRAG = 3.0


class Polar(NamedTuple):
    """Coefficients, at the ANGLES."""

    lift: Array
    drag: Array

    @classmethod
    def tabulated(cls, degrees: Array, lift: Array, drag: Array, source: str) -> Self:
        """Check a table, and carry it round the circle. `source` names it in messages."""
        _check(degrees, lift, drag, source)
        degrees, rows = np.unique(degrees, return_index=True)
        angles = np.radians(degrees)
        nearest = np.clip(ANGLES, angles[0], angles[-1])
        likeness = np.cos(np.pi / 2 * np.minimum(abs(ANGLES - nearest) / TO_A_PLATE, 1)) ** 2
        given = np.array([np.interp(ANGLES, angles, column[rows]) for column in (lift, drag)])
        return cls(*(_plate(ANGLES, drag.min()) + likeness * (given - _plate(nearest, drag.min()))))


CYLINDER = Polar(np.zeros(len(ANGLES)), np.ones(len(ANGLES)))


def _plate(angles: Array, least_drag: float) -> Array:
    """Lift and drag."""
    normal = BROADSIDE_DRAG * np.sin(angles)
    return np.array([normal * np.cos(angles), least_drag + normal * np.sin(angles)])


def _check(degrees: Array, lift: Array, drag: Array, source: str) -> None:
    if abs(degrees).max() > 180.5 or np.ptp(degrees) < NARROWEST_TABLE:
        raise InputError(
            f"{source} has angles from {degrees.min():g} to {degrees.max():g}. Give degrees from -180 to 180, over "
            f"a range of at least {NARROWEST_TABLE:g}."
        )
    is_sound = (abs(lift) <= MOST_LIFT) & (drag >= 0) & (drag <= MOST_DRAG)
    if not is_sound.all():
        row = is_sound.argmin()
        raise InputError(
            f"{source} has a lift of {lift[row]:g} and a drag of {drag[row]:g} at {degrees[row]:g} degrees. Give "
            f"coefficients: the lift within {MOST_LIFT:g} of zero, and the drag from 0 to {MOST_DRAG:g}."
        )
    order = np.argsort(degrees)
    is_repeat = (np.diff(degrees[order]) == 0) & (np.diff(lift[order]) != 0)
    if is_repeat.any():
        angle = degrees[order][is_repeat.argmax()]
        raise InputError(f"{source} has two lifts at {angle:g} degrees. Keep one table, for one Reynolds number.")
