"""The 2-D cosine-squared ridge: the smooth floor of Cao and Tamura (2006), and the rough one of the tunnel hill.

The tunnel's millimetres are solved as metres, and H is the ridge's height.
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..cases.schema import Case
from ..files.tables import read_table
from ..results.result import Result
from .harness import CLOSURES, DEFAULT_CLOSURE, Harness, Score, case, rms
from .streamlines import draw_centre_plane, end_of_reversed_flow, escapes_bubble, ground_at
from .tunnel_hill import PROBE_HEIGHT, H, tunnel_case

PROFILES = "ridge/profiles.csv"
APPROACH = "ridge/approach_flow.csv"
FREE_STREAM = 10.0  # any speed serves
FRICTION_VELOCITY = 0.038 * FREE_STREAM  # over the smooth floor
SMOOTH_Z0 = 0.007
LOWEST_HEIGHT = 0.5  # at which the solution is sampled; some digitised points lie lower
REATTACHMENT = {"rough": (6.25, 7.5), "smooth": (3.75, 5)}  # the published range for each floor, in H behind the crest


class Profiles(NamedTuple):
    """The measured points over the smooth floor, below 3 H."""

    x: np.ndarray  # behind the crest
    z: np.ndarray  # above the floor
    u: np.ndarray  # over the free stream


def validate(harness: Harness) -> list[Score]:
    cases = {
        (floor, closure): ridge_case(harness, floor, closure) for floor in ("smooth", "rough") for closure in CLOSURES
    }
    results = harness.solve(cases)
    measured = read_profiles(harness)
    harness.save(_figure(results, measured), "ridge")

    errors = {closure: rms(errors_of(results["smooth", closure], measured)) for closure in CLOSURES}
    scores = [Score.at_most("rms of U, default closure", errors[DEFAULT_CLOSURE], 0.07)]
    for floor, (nearest, furthest) in REATTACHMENT.items():
        found = reattachment(results[floor, DEFAULT_CLOSURE])
        what = f"Its reattachment on the {floor} floor lies outside {nearest} to {furthest} H by"
        scores.append(Score.at_most(what, max(nearest - found, found - furthest, 0), 0.75))
    for closure in CLOSURES:
        scores.append(Score(f"{closure}: rms of U below 3 H, over the free stream", f"{errors[closure]:.3f}"))
        for floor, (nearest, furthest) in REATTACHMENT.items():
            found = reattachment(results[floor, closure])
            finding = f"{closure}: {floor} ridge reattaches at {nearest} to {furthest} H"
            scores.append(Score.finding(finding, f"{found:.2f} H", nearest <= found <= furthest))
        closed = not escapes_bubble(results["rough", closure], PROBE_HEIGHT)
        scores.append(Score.finding(f"{closure}: streamlines behind the rough ridge are closed", "", closed))
    return scores


def ridge_case(harness: Harness, floor: str, closure: str) -> Case:
    return case(ridge_keys(harness, floor), turbulence=closure)


def ridge_keys(harness: Harness, floor: str) -> dict[str, Any]:
    """`floor` is rough or smooth."""
    keys = tunnel_case(harness, "cosine_ridge")
    keys["area"] = {"centre": [150, 0], "size": [700, 40]}
    keys["grid"] |= {"section": True, "spacing": 4}
    if floor == "smooth":
        keys["terrain"]["roughness"] = SMOOTH_Z0
        keys["wind"] = {"direction": 270, "table": _write_smooth_inflow(harness)}
    return keys


def _write_smooth_inflow(harness: Harness) -> Path:
    """U is measured. k was not: it is assumed to be the log layer's, falling as (1 - z/depth)^2 to 1 % of that."""
    approach = read_table(harness.file(APPROACH), "data", ["z_mm", "u_over_u_inf"], metres={"z_mm": 0.001})
    height = approach["z_mm"]
    speed = FREE_STREAM * approach["u_over_u_inf"]
    log_layer_tke = FRICTION_VELOCITY**2 / 0.3  # u*^2 / sqrt(C_mu)
    decay = np.maximum((1 - height / height.max()) ** 2, 0.01)
    inflow = pd.DataFrame({"height": height, "speed": speed, "tke": log_layer_tke * decay})
    path = harness.scratch / "smooth.csv"
    inflow.to_csv(path, index=False)
    return path


def read_profiles(harness: Harness) -> Profiles:
    table = read_table(harness.file(PROFILES), "data", ["x_over_h", "z_over_h", "value_over_u_inf"], ["quantity"])
    table = table[(table["quantity"] == "U") & (table["z_over_h"] < 3)]
    return Profiles(
        x=H * table["x_over_h"].to_numpy(),
        z=H * table["z_over_h"].to_numpy(),
        u=table["value_over_u_inf"].to_numpy(),
    )


def errors_of(result: Result, measured: Profiles) -> np.ndarray:
    """Of U, over the free stream."""
    heights = np.maximum(measured.z - _ground(result, measured.x), LOWEST_HEIGHT)
    solved = result.sample(measured.x, 0, heights)["u"] / FREE_STREAM
    return solved.to_numpy() - measured.u


def reattachment(result: Result) -> float:
    """In H behind the crest, or 0 if the flow does not separate."""
    end = end_of_reversed_flow(result, PROBE_HEIGHT)
    return 0.0 if end is None else end / H


def _ground(result: Result, x: np.ndarray) -> np.ndarray:
    return ground_at(result, x, np.zeros_like(x))


def _figure(results: dict[tuple[str, str], Result], measured: Profiles) -> Figure:
    """The profiles over the smooth floor, and below them each closure's streamlines over the rough one."""
    figure = Figure((12, 4.8), layout="constrained")
    panels = figure.subplot_mosaic([["profiles"] * len(CLOSURES), list(CLOSURES)], height_ratios=(3, 1))
    draw_profiles(panels["profiles"], {closure: results["smooth", closure] for closure in CLOSURES}, measured)
    x = np.linspace(-3 * H, 11 * H, 200)
    z = np.linspace(0, 2.5 * H, 60)
    for closure in CLOSURES:
        draw_centre_plane(panels[closure], results["rough", closure], x, z)
        panels[closure].set_title(f"{closure}, rough floor (mm)", size=10)
    return figure


def draw_profiles(axes: Axes, results: dict[str, Result], measured: Profiles) -> None:
    """Each profile of U is drawn from its own station."""
    axes.plot(measured.x / H + measured.u, measured.z / H, "ko", ms=3, label="measured")
    stations = np.unique(measured.x)
    heights = np.geomspace(LOWEST_HEIGHT, 3 * H, 60)
    for number, (closure, result) in enumerate(results.items()):
        for station, ground in zip(stations, _ground(result, stations), strict=True):
            u = result.sample(station, 0, heights)["u"] / FREE_STREAM
            label = closure if station == stations[0] else None
            axes.plot(station / H + u, (ground + heights) / H, f"C{number}", lw=1, label=label)

    x = np.linspace(-3 * H, 3 * H, 100)
    axes.fill_between(x / H, _ground(results[DEFAULT_CLOSURE], x) / H, color="0.7")
    axes.set(xlabel="x / H + U / free stream, smooth floor", ylabel="z / H", ylim=(0, 3))
    axes.legend(loc="upper left")
