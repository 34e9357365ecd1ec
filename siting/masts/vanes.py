"""A mast's direction from all of its vanes. They check each other, and a sound one stands in for the chosen one."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Array, shorter_turn
from .choice import TURNING, TWIN_VANES
from .readings import Readings, is_stuck_vane
from .recording import Channel, Recording
from .shifts import Least, vane_shift

FEWEST_SHARED = 100  # records, from which the angle between two vanes is found
FEWEST_POINTS = 8  # of the compass, that a working vane reads
LEAST_TURN = Least(10.0, days=5)


def checked_vanes(
    recording: Recording, chosen: Channel, speed: Array, seconds: Array, *, is_named: bool
) -> list[Readings]:
    """Return the chosen vane and then the others, the nearest first, each without its faults. One that the user
    has named is never given up for another.
    """
    others = [vane for vane in recording.means("direction") if vane.cells is not chosen.cells]
    others.sort(key=lambda vane: abs((vane.height or 0) - (chosen.height or 0)))
    vanes = [Readings.of(channel, recording) for channel in (chosen, *others)]
    for vane in vanes:
        vane.condemn("a stuck vane", is_stuck_vane(vane.values, speed))

    first, *witnesses = vanes[:3]
    shifts = [vane_shift(first.values, each.values, speed, seconds, LEAST_TURN) for each in witnesses]
    for witness, shift in zip(witnesses, shifts, strict=True):
        if shift and len(witnesses) > 1 and not is_named:  # of three, the odd one has turned
            (first if all(shifts) else witness).condemn(f"turned {shift.in_words(seconds)}", shift.rows)
        elif shift:
            witness.condemn("turned", shift.rows)
            first.remarks.append(
                f"has {chosen.name} turned by {np.angle(shift.inside / shift.outside, deg=True):.0f}° against "
                f"{witness.channel.name} {shift.in_words(seconds)}. If the second is the sound one, name it in "
                "columns.direction"
            )
    return vanes


def stand_in_directions(vanes: list[Readings], speed: Array) -> Iterator[tuple[Readings, Array]]:
    """Yield each vane that follows the first, with its readings turned by its usual angle from that one."""
    chosen, *others = vanes
    for vane in others:
        angles = (chosen.values - vane.values)[speed > TURNING]
        angles = angles[np.isfinite(angles)]
        if len(angles) < FEWEST_SHARED:
            meaning = vane.channel.meaning
            if len(np.unique(vane.values)) > FEWEST_POINTS and not (meaning.is_magnetic or meaning.strange_unit):
                yield vane, vane.values  # on trust
            continue
        usual = np.angle(np.exp(1j * np.radians(angles)).mean(), deg=True)
        if np.median(abs(shorter_turn(angles - usual))) <= TWIN_VANES:
            yield vane, (vane.values + usual) % 360
