"""The report's figures of wakes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...arrays import Array
from ...results.report.figures import LABEL_BOX, MOST_LABELS, WIDTH
from .analysis import Wakes
from .momentum_budget import TERMS

MOST_CURVES = 10
MOST_LETTERS = 18  # of a turbine's name
# quantity: label, colour map
PLAN_PANELS = {"normalised_speed": ("Speed", "viridis"), "turbulence_ratio": ("Turbulence intensity", "magma")}


def draw_plan(wakes: Wakes) -> Figure:
    """The wakes at the median hub height, with the wind from the left."""
    result = wakes.result
    setting = result.setting
    grid = setting.grid
    turbines = result.turbines
    hub_x, hub_y = setting.to_metres(turbines["x"].to_numpy(), turbines["y"].to_numpy())
    hub_along, hub_across = grid.frame.from_map(hub_x, hub_y)
    diameter = turbines["diameter"].max()
    height = float(turbines["hub_height"].median())

    along = _span(hub_along.min() - 3 * diameter, hub_along.max() + 12 * diameter, grid.along, 600)
    across = _span(hub_across.min() - 2 * diameter, hub_across.max() + 2 * diameter, grid.across, 250)
    x, y = grid.frame.to_map(*np.meshgrid(along, across))
    maps = wakes.ratios(x, y, height)

    aspect = np.ptp(across) / np.ptp(along)
    rows, columns = (2, 1) if aspect < 0.5 else (1, 2)
    panel_height = 1 + np.clip(9.5 * aspect / columns, 1.2, 6)
    figure = Figure((WIDTH, rows * panel_height), layout="constrained")
    for axes, quantity in zip(figure.subplots(rows, columns), PLAN_PANELS, strict=True):
        label, colours = PLAN_PANELS[quantity]
        image = axes.imshow(
            maps[quantity],
            colours,
            vmax=np.percentile(maps[quantity], 99.9),
            origin="lower",
            extent=(along[0], along[-1], across[0], across[-1]),
            aspect="equal" if aspect > 0.12 else "auto",
        )
        figure.colorbar(image, shrink=0.9, pad=0.02)
        _draw_rotors(axes, turbines, hub_along, hub_across)
        axes.set(
            title=f"{label} at {height:g} m, over that without turbines",
            ylabel="To the left (m)",
            xlabel="Downwind of the area's centre (m)",
        )
    return figure


def draw_recovery(table: pd.DataFrame) -> Figure:
    labels = {
        "normalised_speed": "Speed on the path",
        "rotor_equivalent_speed": "Rotor-equivalent speed",
        "turbulence_ratio": "Turbulence ratio",
    }
    return _curves_by_turbine(table, "distance", "Diameters downwind", labels)


def draw_series(table: pd.DataFrame) -> Figure:
    in_kilowatts = table.assign(power=table["power"] / 1000)
    return _curves_by_turbine(in_kilowatts, "time", "Time (s)", {"yaw": "Yaw (°)", "power": "Power (kW)"})


def draw_root_moments(series: pd.DataFrame) -> Figure:
    """Of one turbine's blades: through the record, and against where each blade is."""
    moments = series.filter(like="flap_moment").dropna(axis=1)
    unit, newton_metres = ("kN m", 1e3) if moments.abs().max(axis=None) > 1e3 else ("N m", 1)
    figure = Figure((WIDTH, 3.2), layout="constrained")
    in_time, in_a_turn = figure.subplots(1, 2, sharey=True, width_ratios=[2, 1])
    for blade, column in enumerate(moments):
        values = moments[column] / newton_metres
        in_time.plot(series["time"], values, lw=0.8, label=f"Blade {blade + 1}")
        in_a_turn.plot((series["azimuth"] + 360 * blade / moments.shape[1]) % 360, values, ".", ms=1.5, alpha=0.5)
    in_time.set(xlabel="Time (s)", ylabel=f"Flapwise root moment ({unit})")
    in_a_turn.set(xlabel="Azimuth (°); 0 is up", xticks=range(0, 361, 90))
    for axes in in_time, in_a_turn:
        axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", fontsize=9)
    return figure


def draw_budget(table: pd.DataFrame) -> Figure:
    figure = Figure((WIDTH, 3.2), layout="constrained")
    axes = figure.subplots()
    axes.plot(table["distance"], table["gain"], "k", lw=2, label="gain of flux")
    for name in TERMS:
        if table[name].any():
            axes.plot(table["distance"], table[name], label=name.replace("_", " "))
    axes.plot(table["distance"], table["residual"], "k:", label="residual")
    axes.set(xlabel="Diameters downwind", ylabel="Over the thrust")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", fontsize=9)
    return figure


def _span(start: float, end: float, nodes: Array, count: int) -> Array:
    """Even steps from start to end, as far as the grid's nodes reach."""
    return np.linspace(max(start, nodes[0]), min(end, nodes[-1]), count)


def _draw_rotors(axes: Axes, turbines: pd.DataFrame, along: Array, across: Array) -> None:
    for turbine, x, y in zip(turbines.itertuples(), along, across, strict=True):
        radius = turbine.diameter / 2
        angle = np.radians(turbine.yaw + 90)
        tips = np.array([-radius, radius])
        axes.plot(x + tips * np.cos(angle), y + tips * np.sin(angle), "w", lw=2)
        if len(turbines) <= MOST_LABELS:
            axes.annotate(
                turbine.name[:MOST_LETTERS],
                xy=(x, y + radius),
                xytext=(0, 4),
                textcoords="offset points",
                ha="center",
                size=8,
                parse_math=False,
                bbox=LABEL_BOX,
            )


def _curves_by_turbine(table: pd.DataFrame, x_column: str, x_label: str, y_labels: Mapping[str, str]) -> Figure:
    """A panel for each column in `y_labels`, with a curve for each of the first turbines."""
    figure = Figure((WIDTH, 3.2), layout="constrained")
    names = table["name"].unique()[:MOST_CURVES]
    for axes, y_column in zip(figure.subplots(1, len(y_labels)), y_labels, strict=True):
        for name in names:
            axes.plot(x_column, y_column, data=table[table["name"] == name])
        axes.set(xlabel=x_label, ylabel=y_labels[y_column])
        axes.grid(alpha=0.3)
    short_names = [name[:MOST_LETTERS] for name in names]
    legend = figure.legend(axes.lines, short_names, loc="outside right upper", fontsize=9)
    for text in legend.texts:
        text.set_parse_math(False)
    return figure
