"""What turbines add to a run's folder: tables, maps and a section of the report."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ...files.tables import table_as_csv
from ...results.maps import geotiff_name, map_pixels, write_geotiff
from .analysis import Wakes

MAPS = {
    "normalised_speed": "Speed over that without turbines",
    "deficit": "Speed lost to the turbines, over that without them",
    "turbulence_ratio": "Turbulence intensity over that without turbines",
}
MOST_ROOT_MOMENTS = 3  # charts


def wake_file_names(heights: Sequence[float], *, in_time: bool) -> list[str]:
    names = ["turbines.csv", "wakes.csv", "budget.csv"]
    if in_time:
        names.append("turbine_series.csv")
    return names + [geotiff_name(name, height) for height in heights for name in MAPS]


def wake_tables(wakes: Wakes) -> dict[str, pd.DataFrame]:
    """By their files' names."""
    tables = {"turbines.csv": wakes.result.turbines, "wakes.csv": wakes.recovery, "budget.csv": wakes.budget}
    if wakes.series is not None:
        tables["turbine_series.csv"] = wakes.series
    converged = wakes.result.converged
    return {name: table.assign(converged=converged).reset_index(drop=True) for name, table in tables.items()}


def write_wakes(wakes: Wakes, heights: Sequence[float], folder: Path) -> None:
    result = wakes.result
    for name, table in wake_tables(wakes).items():
        rounded = table.round(dict.fromkeys(table.columns.difference(["x", "y"]), 5))
        (folder / name).write_text(table_as_csv(rounded), "utf-8")

    area, x, y = map_pixels(result.setting)
    for height in heights:
        for name, values in wakes.ratios(x, y, height).items():
            path = folder / geotiff_name(name, height)
            description = f"{MAPS[name]}, at {height:g} m"
            write_geotiff(
                path, area, result.setting.crs, values, description, converged=result.converged, credits=result.credits
            )


def wake_report_section(wakes: Wakes) -> str:
    """In HTML. Only the first turbine's budget is drawn, and the first few turbines' root moments."""
    from ...results.report.figures import embedded
    from ...results.report.page import rendered
    from . import figures

    turbines = wakes.result.turbines
    budgets = []
    for name in wakes.budget["name"].head(1):
        figure = figures.draw_budget(wakes.budget[wakes.budget["name"] == name])
        budgets.append((name, embedded(figure)))
    bladed = turbines[turbines["model"].notna()] if "model" in turbines else turbines.head(0)
    root_moments = []
    if wakes.series is not None:
        for name in bladed["name"].head(MOST_ROOT_MOMENTS):
            figure = figures.draw_root_moments(wakes.series[wakes.series["name"] == name])
            root_moments.append((name, embedded(figure)))
    return rendered(
        Path(__file__).with_name("section.html"),
        turbines=turbines.to_dict("records"),
        power=turbines["power"].sum(),
        free_power=turbines["free_power"].sum(),
        plan=embedded(figures.draw_plan(wakes)),
        recovery=embedded(figures.draw_recovery(wakes.recovery)),
        budgets=budgets,
        bladed=bladed.to_dict("records"),
        root_moments=root_moments,
        series=None if wakes.series is None else embedded(figures.draw_series(wakes.series)),
    )
