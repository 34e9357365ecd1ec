"""The part of a run's report on its turbines and their wakes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..results.wind_field import WindField
from ..terrain.area import Area
from ..turbines.wakes.analysis import wake_ratios
from .charts import BELOW, COLOURS, Chart, axis, broken, map_chart, plain
from .wording import short_names

MOST_LABELS = 12
MOST_ROOT_MOMENTS = 3  # turbines whose blades are drawn
PLANS = {"normalised_speed": ("Speed", "Viridis"), "turbulence_ratio": ("Turbulence intensity", "Hot")}
RECOVERY = {
    "normalised_speed": "Speed on the path",
    "rotor_equivalent_speed": "Rotor-equivalent speed",
    "turbulence_ratio": "Turbulence ratio",
}


def wake_section(result: WindField) -> dict[str, Any]:
    """Return what templates/wakes.html shows. Only the first turbine's budget is drawn."""
    turbines = result.turbines
    budget = result.budget
    series = result.turbine_series
    bladed = turbines[turbines["model"].notna()] if "model" in turbines else turbines.head(0)
    in_time = []
    root_moments = {}
    if len(series):
        in_kilowatts = series.assign(power=series["power"] / 1000)
        in_time = _by_turbine(in_kilowatts, "time", "Time (s)", {"yaw": "Yaw (°)", "power": "Power (kW)"})
        root_moments = {
            name: _root_moments(series[series["name"] == name]) for name in bladed["name"][:MOST_ROOT_MOMENTS]
        }
    return {
        "turbines": result.meta.turbines,
        "power": turbines["power"].sum(),
        "free_power": turbines["free_power"].sum(),
        "plans": _plans(result),
        "recovery": _by_turbine(result.wakes, "distance", "Diameters downwind", RECOVERY),
        "budgets": {name: _budget(budget[budget["name"] == name]) for name in budget["name"].head(1)},
        "bladed": bladed.to_dict("records"),
        "in_time": in_time,
        "root_moments": root_moments,
    }


def _plans(result: WindField) -> list[Chart]:
    """Map the wakes at the median hub height, with the wind from the left."""
    grid = result.setting.grid
    turbines = result.turbines
    hub_along, hub_across = grid.frame.from_map(*result.setting.to_metres(*turbines[["x", "y"]].to_numpy().T))
    diameter = turbines["diameter"].max()
    height = float(turbines["hub_height"].median())
    along = _span(hub_along.min() - 3 * diameter, hub_along.max() + 12 * diameter, grid.along, 300)
    across = _span(hub_across.min() - 2 * diameter, hub_across.max() + 2 * diameter, grid.across, 120)
    ratios = wake_ratios(result, *grid.frame.to_map(*np.meshgrid(along, across)), height)

    radii = turbines[["diameter"]].to_numpy() / 2
    tips = (hub_along + 1j * hub_across)[:, None] + 1j * np.exp(
        1j * np.radians(turbines[["yaw"]].to_numpy())
    ) * radii * [-1, 1]
    labels = [
        {"x": tip.real, "y": tip.imag, "text": plain(name), "showarrow": False, "yshift": 10, "bgcolor": "#ffffffb0"}
        for name, tip in zip(short_names(turbines["name"]), tips[:, 1], strict=True)
    ]
    area = Area(along.mean(), across.mean(), np.ptp(along), np.ptp(across))
    charts = []
    for quantity, (label, colours) in PLANS.items():
        title = f"{label} at {height:g} m, over that without turbines"
        chart = map_chart(title, area, ("Downwind of the area's centre (m)", "To the left (m)"))
        values = ratios[quantity]
        limits = {"zmin": values.min(), "zmax": np.percentile(values, 99.9)}
        chart.image(along, across, values, colorscale=colours, zsmooth="best", **limits)
        chart.line(broken(tips.real), broken(tips.imag), color="white", width=3)
        chart.layout = {"annotations": labels if len(labels) <= MOST_LABELS else []}
        charts.append(chart)
    return charts


def _by_turbine(table: pd.DataFrame, x_column: str, x_label: str, titles: Mapping[str, str]) -> list[Chart]:
    """Draw each column that has a title, with a curve for each of the first turbines."""
    charts = [Chart(title, axis(x_label), axis(""), layout=BELOW) for title in titles.values()]
    names = short_names(table["name"].unique())
    for name, (_, rows), colour in zip(names, table.groupby("name", sort=False), COLOURS, strict=False):
        for chart, column in zip(charts, titles, strict=True):
            chart.line(rows[x_column], rows[column], name, color=colour)
    return charts


def _root_moments(series: pd.DataFrame) -> list[Chart]:
    """Draw one turbine's blades through the record, and against where each blade is."""
    moments = series.filter(like="flap_moment").dropna(axis=1)
    unit, newton_metres = ("kN m", 1e3) if moments.abs().max(axis=None) > 1e3 else ("N m", 1)
    in_time = Chart("Flapwise root moment", axis("Time (s)"), axis(unit), layout=BELOW)
    in_a_turn = Chart("The same, through a turn", axis("Azimuth (°); 0 is up", 0, 360, dtick=90), axis(unit))
    for blade, (column, colour) in enumerate(zip(moments, COLOURS, strict=False)):
        values = moments[column] / newton_metres
        in_time.line(series["time"], values, f"Blade {blade + 1}", color=colour, width=1)
        in_a_turn.dots((series["azimuth"] + 360 * blade / moments.shape[1]) % 360, values, color=colour, size=3)
    return [in_time, in_a_turn]


def _budget(table: pd.DataFrame) -> Chart:
    from ..turbines.wakes.momentum_budget import TERMS  # it brings much of SciPy

    chart = Chart("The budget of momentum", axis("Diameters downwind"), axis("Over the thrust"), shape=0.35)
    chart.line(table["distance"], table["gain"], "gain of flux", color="black", width=3)
    for name, colour in zip(TERMS, COLOURS, strict=False):
        if table[name].any():
            chart.line(table["distance"], table[name], name.replace("_", " "), color=colour)
    chart.line(table["distance"], table["residual"], "residual", color="black", dash="dot")
    return chart


def _span(start: float, end: float, nodes: Array, count: int) -> Array:
    """Return even steps from start to end, as far as the grid's nodes reach."""
    return np.linspace(max(start, nodes[0]), min(end, nodes[-1]), count)
