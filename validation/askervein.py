"""Askervein's runs of 1983 (Taylor and Teunissen 1987). Their speeds are scalar means, as cups give them.

Positions are in metres east and north of the hilltop.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .harness import CLOSURES, DEFAULT_CLOSURE, Harness, case
from .linear import LINEAR, Linear, Model
from .scores import Row, Score, Tables, across

DEM = "askervein/elevation.tif"
RUNS = "askervein_runs/runs.csv"
MASTS = "askervein_runs/masts.csv"
FILES = DEM, RUNS, MASTS
LATITUDE = 57.2
MAIN_RUN = "TU03B"
MAIN_WIND = 210, 8.9  # as it is published: the direction, and the speed at mast RS
REFERENCE_MAST = -1083, -2757, 10  # x, y and height
LINES = {"A": r"ASW|ANE|HT", "AA": r"AASW|CP"}  # how the names of each line's masts begin


class MeasuredRun(NamedTuple):
    """The wind at the reference mast, and tables of mast, x, y, height, speed and tke."""

    direction: float
    speed: float
    masts: pd.DataFrame  # at 10 m, without the reference mast
    hilltop: pd.DataFrame  # at every height


class AskerveinErrors(NamedTuple):
    """Mean absolute errors. Those of speed are over the reference speed."""

    speed_at_masts: float
    speed_on_hilltop: float
    tke_at_masts: float  # m2/s2


def validate(harness: Harness) -> Tables:
    runs = read_runs(harness)
    main = runs[MAIN_RUN]
    setups = [(name, DEFAULT_CLOSURE) for name in runs] + [(MAIN_RUN, closure) for closure in CLOSURES]
    results = harness.solve({key: case(askervein_case(harness, runs[key[0]]), turbulence=key[1]) for key in setups})
    models: dict[str, Model] = {closure: results[MAIN_RUN, closure] for closure in CLOSURES}
    models[LINEAR] = Linear(results[MAIN_RUN, DEFAULT_CLOSURE])
    harness.save(_figure(models, main), "askervein")

    by_run = {}
    for name, run in runs.items():
        result = results[name, DEFAULT_CLOSURE]
        errors = errors_of(result, run).speed_at_masts, errors_of(Linear(result), run).speed_at_masts
        by_run[f"{name}, from {run.direction:.0f}°"] = errors
    mean, linear_mean = np.mean(list(by_run.values()), axis=0)
    at_masts = {name: across(["Oroshi", "Linear model"], errors, ".1%") for name, errors in by_run.items()}
    at_masts["The mean"] = {"Oroshi": Score.at_most(mean, 0.06), "Linear model": f"{linear_mean:.1%}"}
    by_model: dict[str, Row] = {}
    for name, model in models.items():
        error = errors_of(model, main)
        by_model[name] = {
            "Error at the masts": Score.at_most(error.speed_at_masts, 0.045, is_scored=name == DEFAULT_CLOSURE),
            "In the hilltop's profile": Score.at_most(error.speed_on_hilltop, 0.1, is_scored=name == DEFAULT_CLOSURE),
            "In k (m²/s²)": "" if name == LINEAR else f"{error.tke_at_masts:.2f}",
        }
    return {"Error at the masts": at_masts, f"Run {MAIN_RUN}": by_model}


def askervein_case(harness: Harness, run: MeasuredRun | None = None) -> dict[str, Any]:
    """The DEM has no CRS, so the latitude is given."""
    direction, speed = run[:2] if run else MAIN_WIND
    return {
        "terrain": {"dem": harness.file(DEM), "roughness": 0.03},
        "area": {"centre": [50, -120], "size": [760, 760]},
        "grid": {"spacing": 15, "first_cell": 0.25, "vertical_growth": 1.16},  # the hilltop mast has a cup at 1 m
        "wind": {"direction": direction, "speed": speed, "height": 10},
        "atmosphere": {"latitude": LATITUDE},
    }


def read_runs(harness: Harness) -> dict[str, MeasuredRun]:
    readings = pd.read_csv(harness.file(MASTS)).rename(columns={"k": "tke"})
    runs = {}
    for row in pd.read_csv(harness.file(RUNS)).itertuples():
        table = readings[readings["run"] == row.run]
        masts = table[(table["height"] == 10) & (table["mast"] != "RS")]
        direction, speed = MAIN_WIND if row.run == MAIN_RUN else (row.direction, row.speed)
        runs[row.run] = MeasuredRun(direction, speed, masts, table[table["mast"] == "HT"])
    return runs


def errors_of(model: Model, run: MeasuredRun) -> AskerveinErrors:
    def mean_error(measured: pd.DataFrame, quantity: str) -> float:
        """Return the mean error over the anemometers that measured the quantity."""
        solved = _scaled_wind(model, run, measured["x"], measured["y"], measured["height"])
        return float(abs(measured[quantity] - solved[quantity].to_numpy()).mean())

    return AskerveinErrors(
        speed_at_masts=mean_error(run.masts, "speed") / run.speed,
        speed_on_hilltop=mean_error(run.hilltop, "speed") / run.speed,
        tke_at_masts=mean_error(run.masts, "tke"),
    )


def _scaled_wind(model: Model, run: MeasuredRun, x: ArrayLike, y: ArrayLike, height: ArrayLike) -> pd.DataFrame:
    """Scaled so that the reference mast reads what it did in the field."""
    wind = model.sample(x, y, height)
    scale = run.speed / model.sample(*REFERENCE_MAST)["cup_speed"][0]
    return wind.assign(speed=scale * wind["cup_speed"], tke=scale**2 * wind["tke"])


def _figure(models: dict[str, Model], run: MeasuredRun) -> Figure:
    """A row for speed and one for k; a column for each line of masts, and one for the hilltop."""
    figure = Figure((12, 6), layout="constrained")
    panels = figure.subplots(2, 3)
    labels = {"speed": "Speed (m/s)", "tke": "k (m2/s2)"}
    for (line_a, line_aa, hilltop), (quantity, label) in zip(panels, labels.items(), strict=True):
        _draw_line(line_a, "A", quantity, models, run)
        _draw_line(line_aa, "AA", quantity, models, run)
        _draw_hilltop(hilltop, quantity, models, run)
        line_a.set_ylabel(label)
        hilltop.set_xlabel(label)
    panels[0, 0].legend()
    return figure


def _draw_line(axes: Axes, line: str, quantity: str, models: dict[str, Model], run: MeasuredRun) -> None:
    on_line = run.masts[run.masts["mast"].str.match(LINES[line])]
    easting_at = np.polynomial.Polynomial.fit(on_line["y"], on_line["x"], 1)
    northing = np.linspace(on_line["y"].min() - 50, on_line["y"].max() + 50, 200)
    for name, model in models.items():
        wind = _scaled_wind(model, run, easting_at(northing), northing, 10)
        axes.plot(northing, wind[quantity], label=name)
    axes.plot(on_line["y"], on_line[quantity], "ko", ms=4, label="measured")
    axes.set(xlabel="Northing from the hilltop (m)", title=f"Line {line}, 10 m")


def _draw_hilltop(axes: Axes, quantity: str, models: dict[str, Model], run: MeasuredRun) -> None:
    hilltop = run.hilltop
    heights = np.geomspace(1, 60, 25)
    for model in models.values():
        wind = _scaled_wind(model, run, hilltop["x"].mean(), hilltop["y"].mean(), heights)
        axes.semilogy(wind[quantity], heights)
    axes.plot(hilltop[quantity], hilltop["height"], "ko", ms=4)
    axes.set(title="Hilltop", ylabel="Height (m)")
