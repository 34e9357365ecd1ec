"""Where an unsteady run takes its snapshots: on a level plane and an upright one, through the rotors or the area."""

from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..results.setting import Setting
from ..results.snapshots import PlaneSnapshots, SnapshotPlane
from ..turbines.rotor import Rotor

MOST_VALUES = 20_000_000  # of a component on a plane, over all times; the spacing grows to keep to it
# In diameters.
BEFORE = 1.0
BEHIND = 10.0
AROUND = 1.5


class _Region(NamedTuple):
    origin: tuple[float, float]  # along and across, where the planes cross
    height: float  # of the level plane
    low: Array  # the corners of the plan
    high: Array
    bottom: float  # of the upright plane
    top: float
    spacing: float
    scales: dict[str, float]


def place_planes(setting: Setting, rotors: Sequence[Rotor], height: float, count: int) -> PlaneSnapshots:
    """Place the planes for that many snapshots. With no rotors, the level plane is at `height`."""
    region = _about_rotors(setting, rotors) if rotors else _over_area(setting, height)
    grid = setting.grid
    points = np.prod(region.high - region.low) / region.spacing**2
    spacing = region.spacing * max(sqrt(count * points / MOST_VALUES), 1)
    low = np.maximum(region.low, [grid.along[0], grid.across[0]]) - region.origin
    high = np.minimum(region.high, [grid.along[-1], grid.across[-1]]) - region.origin
    along = _even_steps(low[0], high[0], spacing)
    across = _even_steps(low[1], high[1], spacing)

    rise = min(spacing, (region.top - region.bottom) / 12)
    floor, ceiling = setting.height_range
    bottom = max(region.bottom, floor + rise / 4)
    top = min(region.top, ceiling)
    heights = region.height + _even_steps(bottom - region.height, top - region.height, rise)

    downwind = region.origin[0] + along[:, None]
    level_points = *grid.frame.to_map(downwind, region.origin[1] + across), np.array(region.height)
    upright_points = *grid.frame.to_map(downwind, region.origin[1]), heights
    planes = {
        "horizontal": SnapshotPlane(along, across, level_points),
        "vertical": SnapshotPlane(along, heights, upright_points),
    }
    speed = float(setting.inflow_speed(np.array(region.height)))
    return PlaneSnapshots(planes, region.scales | {"hub_height": region.height, "speed": speed})


def _about_rotors(setting: Setting, rotors: Sequence[Rotor]) -> _Region:
    """The planes cross at the first rotor that sways, or else at the first."""
    lead = next((rotor for rotor in rotors if rotor.sway), rotors[0])
    hub_height = lead.elevation - float(setting.ground_at(*setting.grid.frame.to_map(lead.along, lead.across)))
    hubs = np.array([(rotor.along, rotor.across) for rotor in rotors])
    return _Region(
        origin=(lead.along, lead.across),
        height=hub_height,
        low=hubs.min(axis=0) - lead.diameter * np.array([BEFORE, AROUND]),
        high=hubs.max(axis=0) + lead.diameter * np.array([BEHIND, AROUND]),
        bottom=hub_height - AROUND * lead.diameter,
        top=hub_height + AROUND * lead.diameter,
        spacing=lead.cell,
        scales={"diameter": lead.diameter, "yaw_hertz": lead.frequency},
    )


def _over_area(setting: Setting, height: float) -> _Region:
    corners = setting.grid.frame.from_map(*setting.area.points(2))
    reach = np.max(corners, axis=(1, 2))
    return _Region((0.0, 0.0), height, -reach, reach, bottom=0.0, top=3 * height, spacing=setting.spacing, scales={})


def _even_steps(start: float, end: float, step: float) -> Array:
    """They would pass through zero."""
    return step * np.arange(np.ceil(start / step - 1e-6), np.floor(end / step + 1e-6) + 1)
