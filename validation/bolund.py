"""Bolund (Berg et al. 2011; Bechmann et al. 2011)."""

import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import rasterio
from matplotlib.figure import Figure

from ..api.run import Result
from ..solver.constants import KAPPA
from .harness import CLOSURES, DEFAULT_CLOSURE, Harness, case
from .linear import LINEAR, Linear, Model
from .scores import Row, Score, Tables

DEM = "bolund/Bolund_Orography.zip"
MASTS = {270: "bolund/Dir_270.dat", 239: "bolund/Dir_239.dat"}  # by the wind's direction
WATER_LEVEL = 0.75
WATER_Z0 = 0.0003
LAND_Z0 = 0.015
FRICTION_VELOCITY = 0.4  # u* of the inflow
INFLOW_TKE = 5.8 * FRICTION_VELOCITY**2
SPACINGS = 1.33, 2, 3
OTHER_CLOSURE_SPACING = 2  # the closures that are not the default are solved on one grid


class BolundErrors(NamedTuple):
    """Mean absolute errors at the sonics. Those of speed are over the inflow's speed at the same height."""

    speed: float
    speed_above_4_m: float
    tke: float  # over the measured k

    def row(self, limits: tuple[float | None, ...] = (None, None, None), *, has_tke: bool = True) -> Row:
        headings = ["Error in speed", "Above 4 m", "Error in k"][: 2 + has_tke]
        errors = zip(headings, self, limits, (".1%", ".1%", ".0%"), strict=False)
        return {
            name: Score.at_most(error, limit or 0, layout, is_scored=limit is not None)
            for name, error, limit, layout in errors
        }


def validate(harness: Harness) -> Tables:
    base = bolund_case(harness)
    setups = [(DEFAULT_CLOSURE, spacing) for spacing in SPACINGS]
    setups += [(closure, OTHER_CLOSURE_SPACING) for closure in CLOSURES if closure != DEFAULT_CLOSURE]
    cases = {
        (closure, spacing, direction): case(base, turbulence=closure, grid__spacing=spacing, wind__direction=direction)
        for closure, spacing in setups
        for direction in MASTS
    }
    results = harness.solve(cases)
    sonics = {direction: read_sonics(harness, direction) for direction in MASTS}
    harness.save(_figure(results, sonics), "bolund")

    models: dict[tuple[str, int], Model] = {
        (f"{closure}, {spacing:g} m", direction): result for (closure, spacing, direction), result in results.items()
    }
    models |= {(LINEAR, each): Linear(results[DEFAULT_CLOSURE, SPACINGS[0], each]) for each in MASTS}
    errors = {(name, direction): errors_of(model, sonics[direction]) for (name, direction), model in models.items()}
    rows = {f"{name}, from {direction}°": its.row(has_tke=name != LINEAR) for (name, direction), its in errors.items()}
    finest = f"{DEFAULT_CLOSURE}, {SPACINGS[0]:g} m"
    mean = BolundErrors(*np.mean([errors[finest, direction] for direction in MASTS], axis=0))
    rows[f"{finest}, the mean of both"] = mean.row(limits=(0.09, 0.06), has_tke=False)
    return {"Model and spacing": rows}


def bolund_case(harness: Harness) -> dict[str, Any]:
    """Return the keys, with the inflow and roughness that the blind comparison prescribed."""
    with zipfile.ZipFile(harness.file(DEM)) as archive:
        dem = archive.extract("Bolund.grd", harness.scratch)
    roughness = _write_roughness(dem, harness.scratch / "z0.tif")
    inflow = _write_inflow(harness.scratch / "bolund.csv")
    return {
        "terrain": {"dem": dem, "roughness": roughness},
        "area": {"centre": [10, -10], "size": [160, 70]},
        "wind": {"direction": 270, "table": inflow, "roughness": WATER_Z0},
        "output": {"heights": [5]},
    }


def _write_roughness(dem: str, path: Path) -> Path:
    with rasterio.open(dem) as source:
        is_land = source.read(1) > WATER_LEVEL + 0.01
        layout = {"height": source.height, "width": source.width, "transform": source.transform}
    with rasterio.open(path, "w", driver="GTiff", count=1, dtype="float64", **layout) as target:
        target.write(np.where(is_land, LAND_Z0, WATER_Z0), 1)
    return path


def _write_inflow(path: Path) -> Path:
    heights = np.geomspace(0.1, 100, 4)
    inflow = pd.DataFrame({"height": heights, "speed": _inflow_speed(heights), "tke": INFLOW_TKE})
    inflow.to_csv(path, index=False)
    return path


def _inflow_speed(height: np.ndarray) -> np.ndarray:
    """The log law over the water."""
    return FRICTION_VELOCITY / KAPPA * np.log1p(height / WATER_Z0)


def read_sonics(harness: Harness, direction: int) -> pd.DataFrame:
    """The sonics of masts M1 to M8 that have samples: name, x, y, height, speed_up, and k over u*^2 as tke."""
    table = pd.read_csv(harness.file(MASTS[direction]), sep=r"\s+")
    is_sonic = table["ID"].str.fullmatch(r"M[1-8]Z\d+S")
    table = table[is_sonic & (table["Samples"] > 0)].reset_index(drop=True)
    height = table["z[m]"] - table["gl[m]"]
    speed = FRICTION_VELOCITY * table["vel/u*"]
    columns = {
        "name": table["ID"].str.removesuffix("S"),
        "x": table["x[m]"],
        "y": table["y[m]"],
        "height": height,
        "speed_up": speed / _inflow_speed(height.to_numpy()),
        "tke": table["tke/u*^2"],
    }
    return pd.DataFrame(columns)


def errors_of(result: Model, sonics: pd.DataFrame) -> BolundErrors:
    solved = _solved_at(result, sonics)
    speed_error = abs(solved["speed_up"] - sonics["speed_up"]).to_numpy()
    tke_error = abs(solved["tke"] / sonics["tke"] - 1).to_numpy()
    return BolundErrors(
        speed=speed_error.mean(),
        speed_above_4_m=speed_error[sonics["height"] > 4].mean(),
        tke=tke_error.mean(),
    )


def _solved_at(result: Model, sonics: pd.DataFrame) -> pd.DataFrame:
    """speed_up and tke as `read_sonics` gives them. The measured speed includes the vertical component."""
    wind = result.sample(sonics["x"], sonics["y"], sonics["height"])
    speed = np.hypot(wind["speed"], wind["w"])
    inflow_speed = _inflow_speed(sonics["height"].to_numpy())
    return pd.DataFrame({"speed_up": speed / inflow_speed, "tke": wind["tke"] / FRICTION_VELOCITY**2})


def _figure(results: dict[tuple[str, float, int], Result], sonics: dict[int, pd.DataFrame]) -> Figure:
    """A row for speed and one for k; a column for each direction."""
    figure = Figure((12, 6), layout="constrained")
    panels = figure.subplots(2, 2, sharex="col", sharey="row")
    for column, (direction, measured) in zip(panels.T, sonics.items(), strict=True):
        solved = {
            f"{closure}, {spacing:g} m": _solved_at(result, measured)
            for (closure, spacing, run_direction), result in results.items()
            if run_direction == direction
        }
        for axes, quantity in zip(column, ("speed_up", "tke"), strict=True):
            for label, wind in solved.items():
                axes.plot(measured["name"], wind[quantity], "_", ms=10, mew=2, label=label)
            axes.plot(measured["name"], measured[quantity], "ko", ms=4, label="measured")
            axes.tick_params("x", rotation=90)
            axes.grid(alpha=0.3)
        column[0].set_title(f"From {direction} degrees")
    panels[0, 0].set_ylabel("Speed over the inflow's")
    panels[1, 0].set(ylabel="k / u*^2", yscale="log")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    return figure
