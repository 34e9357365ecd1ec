"""The 2-D cosine-squared ridge of Cao and Tamura (2006), on a smooth floor and a rough one.

The tunnel's millimetres are solved as metres, and H is the ridge's height.
"""

from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..arrays import Array
from ..cases.schema import Case
from ..solver.closures.standard import Standard
from .harness import CLOSURES, DEFAULT_CLOSURE, Harness, case, rms
from .linear import LINEAR, Linear, Model
from .scores import Score, Tables
from .streamlines import end_of_reversed_flow, escapes_bubble, ground_at
from .tunnel_hill import PROBE_HEIGHT, RADIUS, H

PROFILES = "ridge_cao_tamura/profiles.csv"
APPROACH = "ridge_cao_tamura/approach_flow.csv"
FILES = PROFILES, APPROACH
FREE_STREAM = 10.0  # any speed serves
LOWEST_HEIGHT = 0.5  # above the zero plane, at which the solution is sampled
MOST_RMS = 0.07
REATTACHMENT_SLACK = 0.75  # H


class Floor(NamedTuple):
    roughness: float
    displacement: float
    reattachment: float  # as measured, in H behind the crest


FLOORS = {"smooth": Floor(0.004, 0, 5.4), "rough": Floor(0.2, 3.5, 6.5)}


class Profiles(NamedTuple):
    """The measured points up to 3 H."""

    x: Array  # behind the crest
    z: Array  # above the floor
    u: Array  # over the free stream


def validate(harness: Harness) -> Tables:
    results = harness.solve({key: ridge_case(harness, *key) for key in product(FLOORS, CLOSURES)})
    figure = Figure((12, 7), layout="constrained")
    tables: Tables = {}
    for axes, (name, floor) in zip(figure.subplots(len(FLOORS)), FLOORS.items(), strict=True):
        measured = read_profiles(harness, name)
        default = results[name, DEFAULT_CLOSURE]
        models: dict[str, Model] = {closure: results[name, closure] for closure in CLOSURES}
        models[LINEAR] = Linear(default)
        draw_profiles(axes, models, measured, name)
        rows: dict[str, dict[str, Score | str]] = {}
        for label, model in models.items():
            length = Score.near(reattachment(model), floor.reattachment, REATTACHMENT_SLACK, ".2f")
            rows[label] = {
                "rms error of U": Score.at_most(rms(errors_of(model, measured)), MOST_RMS, is_scored=model is default),
                "Reattaches at (H)": length if model is default else length.found.replace("0.00", "stays attached"),
            }
        rows[DEFAULT_CLOSURE]["Closed streamlines"] = Score.finding(not escapes_bubble(default, PROBE_HEIGHT))
        tables[f"The {name} floor"] = rows | {"Measured": {"Reattaches at (H)": f"{floor.reattachment}"}}
    harness.save(figure, "ridge")
    return tables


def ridge_case(harness: Harness, floor: str, closure: str) -> Case:
    return case(ridge_keys(harness, floor), turbulence=closure)


def ridge_keys(harness: Harness, floor: str) -> dict[str, Any]:
    roughness, displacement, _ = FLOORS[floor]
    grid = {"section": True, "spacing": 4, "first_cell": 0.25, "vertical_growth": 1.1}
    return {
        "terrain": {"shape": {"kind": "cosine_ridge", "height": H, "radius": RADIUS}, "roughness": roughness},
        "area": {"centre": [150, 0], "size": [700, 40]},
        "grid": grid | {"top": 20 * H, "surroundings": 12 * H},
        "wind": {"direction": 270, "table": _write_inflow(harness, floor), "displacement": displacement},
    }


def _write_inflow(harness: Harness, floor: str) -> Path:
    """k was not measured whole. It is that which gives the measured shear stress in a layer that is in balance."""
    approach = pd.read_csv(harness.file(APPROACH)).query(f"surface == '{floor}'")
    columns = {
        "height": H * approach["z_over_h"],
        "speed": FREE_STREAM * approach["u_over_u_inf"],
        "tke": FREE_STREAM**2 * approach["minus_uw_over_u_inf2"] / Standard.c_mu**0.5,
    }
    path = harness.scratch / f"{floor}.csv"
    pd.DataFrame(columns).to_csv(path, index=False)
    return path


def read_profiles(harness: Harness, floor: str, quantity: str = "U") -> Profiles:
    table = pd.read_csv(harness.file(PROFILES))
    table = table.query(f"surface == '{floor}' and quantity == '{quantity}' and z_over_h <= 3")
    x, z, u = table[["x_over_h", "z_over_h", "value_over_u_inf"]].to_numpy().T
    return Profiles(H * x, H * z, u)


def errors_of(model: Model, measured: Profiles) -> Array:
    """Return the errors of U, over the free stream."""
    return model.sample(measured.x, 0, heights_of(model, measured))["u"].to_numpy() / FREE_STREAM - measured.u


def heights_of(model: Model, measured: Profiles) -> Array:
    return np.maximum(measured.z - _ground(model, measured.x), _lowest(model))


def reattachment(model: Model) -> float:
    """Return the place on the floor, in H behind the crest; or 0 if the flow does not separate."""
    return (end_of_reversed_flow(model, _lowest(model)) or 0.0) / H


def _lowest(model: Model) -> float:
    return model.setting.displacement + LOWEST_HEIGHT


def _ground(model: Model, x: Array) -> Array:
    return ground_at(model, x, np.zeros_like(x))


def draw_profiles(axes: Axes, models: dict[str, Model], measured: Profiles, floor: str) -> None:
    """Each profile of U is drawn from its own station."""
    axes.plot(measured.x / H + measured.u, measured.z / H, "ko", ms=3, label="measured")
    stations = np.unique(measured.x)[:, None]
    for number, (name, model) in enumerate(models.items()):
        heights = np.geomspace(_lowest(model), 3 * H, 40)
        u = model.sample(stations, 0, heights)["u"].to_numpy().reshape(len(stations), -1) / FREE_STREAM
        lines = axes.plot((stations / H + u).T, (_ground(model, stations) + heights).T / H, f"C{number}", lw=1)
        lines[0].set_label(name)

    x = np.linspace(-3 * H, 3 * H, 100)
    axes.fill_between(x / H, _ground(models[DEFAULT_CLOSURE], x) / H, color="0.7")
    axes.set(xlabel=f"x / H + U / free stream, {floor} floor", ylabel="z / H", ylim=(0, 3))
    axes.legend(loc="upper left")
