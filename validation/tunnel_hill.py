"""The cosine-squared hill of Ishihara, Hibi and Oikawa (1999), with the tunnel's millimetres solved as metres."""

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..api.run import Result
from ..arrays import Array
from ..errors import InputError
from ..files.columns import read_columns
from ..runs.grid_error import coarsened, grid_error
from .harness import Harness, case, rms
from .linear import LINEAR, Linear, Model
from .scores import Row, Score, Table, Tables, across
from .streamlines import draw_centre_plane, end_of_reversed_flow, escapes_bubble, ground_at, trace

CLOSURES = "standard", "shih"  # those of the published comparison
INFLOW = "ishihara/approach_flow_rough.csv"
H = 40.0  # the hill's height
RADIUS = 2.5 * H
DISPLACEMENT = 3
FREE_STREAM = 5.9  # m/s
PROBE_HEIGHT = 7.0  # the lowest that the tunnel's probes reached
STATIONS = H * np.array([-2.5, -1.25, 0, 1.25, 2.5, 3.75, 6.25])
COLUMNS = {"U": "u", "W": "w", "k": "tke"}  # the measurements' names, and ours
COARSENINGS = 0, 1, 2
GRIDS = "Fine", "Middle", "Coarse"
OF_YOUR_PROFILES = "rms error against your profiles, over the free stream"


def tunnel_case(harness: Harness, kind: str) -> dict[str, Any]:
    """The keys of a case in the tunnel, whose terrain is a shape of this kind."""
    inflow = read_columns(harness.file(INFLOW), "data", ["z_mm", "U_m_s", "k_m2_s2"], metres={"z_mm": 0.001})
    table = harness.scratch / "tunnel.csv"
    inflow.set_axis(["height", "speed", "tke"], axis=1).to_csv(table, index=False)
    return {
        "terrain": {"shape": {"kind": kind, "height": H, "radius": RADIUS}, "roughness": 0.3},
        "area": {"centre": [80, 0], "size": [400, 200]},
        "grid": {"spacing": 5, "first_cell": 1, "vertical_growth": 1.1, "top": 22.5 * H, "surroundings": 12 * H},
        "wind": {"direction": 270, "table": table, "displacement": DISPLACEMENT},
    }


def read_profiles(path: Path) -> pd.DataFrame:
    """A user's measurements: x behind the crest and z above the floor in mm, U and W in m/s, and k in m2/s2."""
    table = read_columns(path, "--profiles", ["x", "z", "U", "W", "k"], metres={"x": 0.001, "z": 0.001})
    distance = abs(table["x"])
    ground = H * np.cos(np.pi / 2 * np.minimum(distance / RADIUS, 1)) ** 2
    outside = (table["z"] <= ground + DISPLACEMENT) | (table["z"] > 20 * H) | (distance > 14 * H)
    if outside.any():
        raise InputError(
            f"--profiles: {path}, line {outside.idxmax()} is not in the air of the tunnel. Give x behind the crest "
            "and z above the floor in millimetres, at least 3 mm clear of the hill."
        )
    return table


def validate(harness: Harness) -> Tables:
    measured = read_profiles(harness.profiles) if harness.profiles else None
    base = tunnel_case(harness, "cosine_hill")
    cases = {
        (closure, times): coarsened(case(base, turbulence=closure), times)
        for times, closure in product(COARSENINGS, CLOSURES)
    }
    results = harness.solve(cases)
    finest = {closure: results[closure, 0] for closure in CLOSURES}
    harness.save(_draw_profiles(results, measured), "hill_profiles")
    harness.save(_draw_streamlines(finest), "hill_streamlines")

    by_grid = {closure: [results[closure, times] for times in COARSENINGS] for closure in CLOSURES}
    models: dict[str, Model] = {**finest, LINEAR: Linear(finest["shih"])}
    places = "At the crest", "2.5 H behind it", "3.75 H behind it"
    tables: Tables = {
        "End of reversed flow (H)": {closure: _bubble_scores(its) for closure, its in by_grid.items()},
        "Speed-up 10 mm above the crest": {closure: _crest_scores(its) for closure, its in by_grid.items()},
        "Published: Shih's closure has": _shih_against_standard(finest["shih"], finest["standard"]),
        "Speed-up": {
            name: across(places, model.sample([0, 2.5 * H, 3.75 * H], 0, [10, H / 2, H / 2])["speed_up"], ".2f")
            for name, model in models.items()
        },
    }
    if measured is not None:
        tables[OF_YOUR_PROFILES] = {closure: _profile_scores(result, measured) for closure, result in finest.items()}
    return tables


def _bubble_scores(fine_to_coarse: list[Result]) -> Row:
    ends = [end_of_reversed_flow(result, PROBE_HEIGHT) for result in fine_to_coarse]
    return across(GRIDS, ("none" if end is None else f"{end / H:.2f}" for end in ends), "s") | {
        "Separates": Score.expected(ends[0] is not None),
        "Open streamlines, as published": Score.finding(escapes_bubble(fine_to_coarse[0], PROBE_HEIGHT)),
    }


def _crest_scores(fine_to_coarse: list[Result]) -> Row:
    speed_ups = [result.sample(0, 0, 10)["speed_up"][0] for result in fine_to_coarse]
    error, monotone = grid_error(*speed_ups)
    return across(GRIDS, speed_ups, ".3f") | {"GCI": f"{error:.3f}" + ("" if monotone else ", not monotone")}


def _shih_against_standard(shih: Result, standard: Result) -> Table:
    """The published differences between the closures, as means over regions of the centre plane."""

    def finding(column: str, region: tuple[Array, Array], *, is_greater: bool) -> Row:
        x, heights = region
        with_shih = shih.sample(x[:, None], 0, heights)[column].mean()
        with_standard = standard.sample(x[:, None], 0, heights)[column].mean()
        holds = with_shih > with_standard if is_greater else with_shih < with_standard
        return across(["shih", "standard"], [with_shih, with_standard], ".3f") | {"Holds": Score.finding(holds)}

    near_ground = np.linspace(PROBE_HEIGHT, H / 2, 8)
    lee = H * np.linspace(1.25, 3.75, 11), near_ground
    windward = H * np.linspace(-2.5, 0, 11), near_ground
    wake = H * np.linspace(1.25, 6.25, 11), np.linspace(PROBE_HEIGHT, 1.5 * H, 20)
    return {
        "Lower U in the lee (m/s)": finding("u", lee, is_greater=False),
        "Stronger upflow in the lee (m/s)": finding("w", lee, is_greater=True),
        "Less k on the windward slope and crest (m²/s²)": finding("tke", windward, is_greater=False),
        "Less k in the wake (m²/s²)": finding("tke", wake, is_greater=False),
    }


def _profile_scores(result: Result, measured: pd.DataFrame) -> Row:
    x = measured["x"].to_numpy()
    height = measured["z"].to_numpy() - ground_at(result, x, np.zeros_like(x))
    wind = result.sample(x, 0, np.maximum(height, DISPLACEMENT + 0.01))
    errors = [rms(wind[column] - measured[name].to_numpy()) for name, column in COLUMNS.items()]
    return across(COLUMNS, errors / FREE_STREAM ** np.array([1, 1, 2]), ".4f")


def _draw_profiles(results: dict[tuple[str, int], Result], measured: pd.DataFrame | None) -> Figure:
    stations = STATIONS if measured is None else np.unique(measured["x"].round())[:12]
    figure = Figure((12, 7.5), layout="constrained")
    panels = figure.subplots(len(COLUMNS), len(stations), sharey=True, sharex="row", squeeze=False)
    heights = np.geomspace(3.5, 3 * H, 60)
    for x, station_panels in zip(stations, panels.T, strict=True):
        for (closure, times), result in results.items():
            wind = result.sample(x, 0, heights)
            z = heights + ground_at(result, np.array([x]), np.zeros(1))
            label = f"{closure}, {result.setting.spacing:.3g} mm"
            colour = f"C{CLOSURES.index(closure)}"
            dashes = ("-", "--", ":")[times]
            for axes, column in zip(station_panels, COLUMNS.values(), strict=True):
                axes.plot(wind[column], z / H, label=label, color=colour, ls=dashes, lw=1)
        for axes, name in zip(station_panels, COLUMNS, strict=True):
            if measured is not None:
                rows = measured[measured["x"].round() == x]
                axes.plot(rows[name], rows["z"] / H, "ko", ms=3, label="measured")
            units = "m2/s2" if name == "k" else "m/s"
            axes.set(xlabel=f"{name} ({units})", ylim=(0, 3))
        station_panels[0].set_title(f"x = {x / H:g} H")
    for axes in panels[:, 0]:
        axes.set_ylabel("z / H")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=7, fontsize=9)
    return figure


def _draw_streamlines(results: dict[str, Result]) -> Figure:
    figure = Figure((12, 7.5), layout="constrained")
    layout = figure.add_gridspec(3, 2, height_ratios=(1, 1, 2.4))
    x = np.linspace(-2.5 * H, 6.5 * H, 180)
    z = np.linspace(0, 2 * H, 60)
    for column, (closure, result) in enumerate(results.items()):
        for row, kind in enumerate(["vectors", "streamlines"]):
            axes = figure.add_subplot(layout[row, column])
            draw_centre_plane(axes, result, x, z, arrows=kind == "vectors")
            axes.set_title(f"{closure}: {kind} in the centre plane (mm); reversed flow is red", size=10)
        axes_3d = figure.add_subplot(layout[2, column], projection="3d", computed_zorder=False)
        _draw_in_perspective(axes_3d, result, x)
    return figure


def _draw_in_perspective(axes: Any, result: Result, x: Array) -> None:
    """The hill, and streamlines that start near the floor at its foot."""
    plan_x, plan_y = np.meshgrid(x, np.linspace(-3 * H, 3 * H, 60))
    axes.plot_surface(plan_x, plan_y, ground_at(result, plan_x, plan_y), color="0.85", linewidth=0)
    y = H * np.array([-1.5, -1.1, -0.8, -0.5, -0.25, 0.25, 0.5, 0.8, 1.1, 1.5])
    seeds = np.array([np.full_like(y, -RADIUS), y, np.full_like(y, 4.5)])
    for streamline in trace(result, seeds, step=1.0, count=700).T:
        in_view = streamline[0] < x[-1]
        axes.plot(*streamline[:, in_view], lw=0.9)
    axes.set_box_aspect((9, 6, 2), zoom=1.45)
    axes.set(zlim=(0, 2 * H))
    axes.view_init(35, -50)
    axes.set_axis_off()
