"""The mean flow over a spread of the inflow's direction, `wind.spread`.

The direction scatters normally. Gauss and Hermite's rule with three points takes the mean, on the middle one's grid.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..cases.schema import InflowKeys
from ..results.distributed import on_root
from ..results.fields import fields_on_the_map
from ..results.maps import map_pixels
from ..results.regridding import regridded
from ..results.sampling import Sampler, cup_speed, sigma_v
from ..results.setting import Setting
from ..results.summary import SpreadChange, SpreadMean
from ..results.volumes import Volume
from ..results.wind_field import WindField
from .execution import Execution
from .prepare import Prepared, Preparer
from .steady import solve_in_passing

OFFSETS = -sqrt(3), sqrt(3)  # of the outer directions, in standard deviations
OUTER_WEIGHT = 1 / 6
MARKED_CHANGE = 0.05  # of the inflow's speed


class DirectionMean(NamedTuple):
    """What taking the mean found."""

    directions: list[float]
    unconverged: list[float]  # of the outer directions
    changes: list[SpreadChange]  # from the middle direction's cup speed, at each height of the maps

    def summarised(self, result: WindField) -> WindField:
        warnings = [
            f"Not converged: the wind from {direction:g} degrees, a part of wind.spread. Solve it alone to see why."
            for direction in self.unconverged
        ]
        spread = SpreadMean(directions=self.directions, changes=self.changes)
        return result.with_findings(warnings, converged=not self.unconverged, spread=spread)


def mean_over_directions(
    middle: dict[str, Array], preparer: Preparer, prepared: Prepared, execution: Execution
) -> tuple[dict[str, Array], DirectionMean]:
    """`middle` is this rank's blocks of the middle direction's fields. Returns those of the mean."""
    wind = prepared.case.wind.undisturbed
    assert wind.direction is not None
    outer_directions = [round((wind.direction + offset * wind.spread) % 360, 2) for offset in OFFSETS]
    middle_weight = 1 - len(OFFSETS) * OUTER_WEIGHT
    mean = _with_cup_speed(middle, prepared.setting)
    middle_cup_speed = mean["cup_speed"]
    mean = {name: middle_weight * block for name, block in mean.items()}
    unconverged = []
    for direction in outer_directions:
        execution.progress.stage(f"Spreading the direction: an inflow from {direction:g}")
        outer = preparer(InflowKeys(direction=direction, speed=wind.speed))
        solution = solve_in_passing(outer, execution)
        if not solution.converged:
            unconverged.append(direction)
        blocks = _with_cup_speed(fields_on_the_map(solution, outer.problem.grid.frame), outer.setting)
        for name, block in regridded(blocks, outer.shared_grid, prepared.shared_grid, execution.comm).items():
            mean[name] += OUTER_WEIGHT * block

    mean_cup_speed = mean.pop("cup_speed")
    mean["cup_excess"] = np.maximum(mean_cup_speed - np.hypot(mean["u"], mean["v"]), 0)
    if "swing" in middle:
        mean["swing"] = middle["swing"]
    change = {"change": mean_cup_speed - middle_cup_speed}
    changes = on_root(execution.comm, prepared.cuts, change, lambda fields: _on_the_maps(fields["change"], prepared))
    return mean, DirectionMean([outer_directions[0], wind.direction, outer_directions[1]], unconverged, changes)


def _with_cup_speed(fields: dict[str, Array], setting: Setting) -> dict[str, Array]:
    """The fields that are averaged. The size of the mean vector would not give the mean that a cup reads."""
    averaged = {name: field for name, field in fields.items() if name != "swing"}
    speed = np.hypot(fields["u"], fields["v"])
    return averaged | {"cup_speed": cup_speed(speed, sigma_v(setting, fields["tke"]) ** 2)}


def _on_the_maps(change: Volume, prepared: Prepared) -> list[SpreadChange]:
    """Return the change on each map, over the inflow's speed at the same height."""
    setting = prepared.setting
    _, x, y = map_pixels(setting)
    rows = []
    for height in prepared.case.heights:
        size = abs(Sampler(setting, x, y, np.array(height))(change)) / setting.inflow_speed(np.array(height))
        marked_share = float(np.mean(size > MARKED_CHANGE))
        rows.append(
            SpreadChange(height=height, largest=round(float(size.max()), 4), marked_share=round(marked_share, 4))
        )
    return rows
