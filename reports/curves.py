"""The report's line charts: profiles, the undisturbed layer, and the residuals."""

import numpy as np
import pandas as pd

from ..arrays import Array, shorter_turn
from ..results.sampling import QUANTITIES, wind_at
from ..results.setting import Setting
from ..results.summary import BoundaryLayer
from ..results.wind_field import WindField
from .charts import COLOURS, Chart, axis
from .section import summit
from .wording import short_names, typeset

PROFILED = "speed", "tke", "inflow_angle"
MOST_PROFILES = 6
TOP_LEFT = {"x": 0.02, "y": 0.98}


def profile_depth(setting: Setting, highest: float) -> float:
    """Above the zero plane."""
    low, high = setting.height_range
    return min(max(2.5 * highest, 8 * setting.spacing), high - low)


def profiles(result: WindField, masts: pd.DataFrame, highest: float) -> list[Chart]:
    """They reach well above `highest`, the greatest height that is mapped."""
    setting = result.setting
    height = setting.displacement + np.geomspace(setting.grid.levels[1] / 2, profile_depth(setting, highest), 60)

    charts = {}
    for quantity in PROFILED:
        label, units = QUANTITIES[quantity]
        heights = axis("Height above the ground (m)", 0, height[-1])
        charts[quantity] = Chart(label, axis(typeset(units)), heights, shape=1.1, layout={"showlegend": False})
    charts["speed"].layout = {"legend": TOP_LEFT}
    charts["speed"].line(setting.inflow_speed(height), height, "Inflow", color="black", dash="dash")
    for (name, x, y), colour in zip(_places(result, masts), COLOURS[:MOST_PROFILES], strict=False):
        wind = wind_at(setting, result.fields, np.array(x), np.array(y), height)
        for quantity, chart in charts.items():
            chart.line(wind[quantity], height, name, color=colour)
    return list(charts.values())


def undisturbed_layer(layer: BoundaryLayer) -> list[Chart]:
    """Draw the layer's speed and direction, with the table that it was fitted to."""
    profile = layer.profile
    table = layer.table
    aloft = layer.geostrophic_direction
    top = 1.5 * (max(table.height) if table else layer.depth)

    def near_aloft(directions: list[float] | None) -> Array:
        return aloft + shorter_turn(np.array(directions or []) - aloft)

    speeds = Chart("Speed", axis("m/s", rangemode="tozero"), axis("Height (m)", 0, top), layout={"legend": TOP_LEFT})
    speeds.line(profile.speed, profile.height, "the inflow")
    speeds.line([layer.geostrophic_speed] * 2, [0, top], "geostrophic", color="grey", dash="dot")

    bearings = np.concatenate([near_aloft(profile.direction), near_aloft(table.direction if table else None)])
    least = min(bearings.min(), aloft - 4) - 1
    most = max(bearings.max(), aloft + 4) + 1
    step = 5 * np.ceil((most - least) / 40)
    ticks = np.arange(step * np.ceil(least / step), most, step)
    compass = axis("degrees", least, most, tickvals=ticks.tolist(), ticktext=[f"{tick % 360:g}" for tick in ticks])
    directions = Chart("Direction", compass, axis("Height (m)", 0, top))
    directions.line(near_aloft(profile.direction), profile.height)
    directions.line([aloft, aloft], [0, top], color="grey", dash="dot")

    if table:
        speeds.dots(table.speed, table.height, "the given profile", color="black")
        if table.direction:
            directions.dots(near_aloft(table.direction), table.height, color="black")
    return [speeds, directions]


def residuals(result: WindField) -> Chart:
    chart = Chart("Scaled residuals", axis("Iteration"), axis("", type="log"), shape=0.3)
    for name, values in result.history.items():
        chart.line(np.arange(1, len(values) + 1), np.maximum(values, 1e-16), name, width=1.5)
    return chart


def _places(result: WindField, masts: pd.DataFrame) -> list[tuple[str, float, float]]:
    """The name, x and y of the masts, or else of the summit and the slowest place downwind of it."""
    if not masts.empty:
        return list(zip(short_names(masts["name"]), masts["x"], masts["y"], strict=True))
    setting = result.setting
    grid = setting.grid
    i, j = summit(setting)
    forward = result.forward(np.arange(grid.shape[0]), j, 2)
    forward_in_area = np.where(grid.columns_in(setting.area)[:, j], forward, np.inf)
    lee = i + int(forward_in_area[i:].argmin())
    x, y = grid.column_positions()
    return [("Summit", x[i, j], y[i, j]), ("Slowest in its lee", x[lee, j], y[lee, j])]
