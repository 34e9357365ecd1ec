"""The boundary layer over level ground: that flat ground keeps it, and its profile at Leipzig (Lettau 1950), over
Ryningsnas (Arnqvist et al. 2015) and in an LES (Kuhn et al. 2025)."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..api.run import Result
from ..runs.prepare import prepare
from ..solver.column import Column
from ..solver.constants import BUOYANCY_PER_KELVIN, HEAT_CAPACITY, KAPPA
from .forest import RYNINGSNAS, RYNINGSNAS_STAND, forest_keys
from .harness import DEFAULT_CLOSURE, Harness, case, rms
from .scores import Row, Score, Table, Tables, across, listing

LEIPZIG = "leipzig/profile.csv"
LES = "cnbl_les/amr_wind.csv"
CLOSURES = DEFAULT_CLOSURE, "standard"
FLAT = {
    "terrain": {"shape": "flat"},
    "area": {"size": [10_000, 1000]},
    "grid": {"spacing": 200},
    "wind": {"direction": 270, "speed": 10, "height": 100},
    "solver": {"tolerance": 1e-4},  # so that a slow drift has time to show
}
HEIGHTS = np.geomspace(10, 200, 20)
ALOFT = 5000  # m; the wind there is geostrophic
LEIPZIG_WIND = 17.5  # m/s, geostrophic
LEIPZIG_LATITUDE = 50.8  # at which f is the benchmark's 1.13e-4
LEIPZIG_OBUKHOV_LENGTH = 500  # m, as fitted to that day by others; the benchmark takes it as neutral
# Their longest mixing lengths in metres, and Leipzig's wind, are as in OpenFOAM's atmForestStability case.
RYNINGSNAS_CLASSES = {
    "very_stable": 5,
    "stable": 13,
    "slightly_stable": 25.5,
    "neutral": 41,
    "slightly_unstable": 80.75,
    "unstable": 200,
}
RYNINGSNAS_HEAT = {"slightly_unstable": 15, "unstable": 60}  # W/m2, from the same case
LES_HEIGHTS = 20, 250  # m, from where its eddies are resolved to under its inversion
LES_AIRS: dict[str, dict[str, float]] = {"the default air": {}, "with no inversion": {"buoyancy_frequency": 0}}


def validate(harness: Harness) -> Tables:
    leipzig = pd.read_csv(harness.file(LEIPZIG))
    mast = pd.read_csv(harness.file(RYNINGSNAS))
    les = pd.read_csv(harness.file(LES))
    over_leipzig = {closure: leipzig_column(closure) for closure in CLOSURES}
    over_forest = {name: ryningsnas_column(name) for name in RYNINGSNAS_CLASSES}
    like_les = {name: _column(5, 43.3, 0.05, atmosphere=air) for name, air in LES_AIRS.items()}
    harness.save(_figure(leipzig, over_leipzig, mast, over_forest, les, like_les), "layer")

    that_day = _column(LEIPZIG_WIND, LEIPZIG_LATITUDE, 0.3, atmosphere={"obukhov_length": LEIPZIG_OBUKHOV_LENGTH})
    at_leipzig: dict[str, Row] = {}
    for name, column in (over_leipzig | {f"With an Obukhov length of {LEIPZIG_OBUKHOV_LENGTH} m": that_day}).items():
        speed, vector = leipzig_errors(column, leipzig)
        at_leipzig[name] = {
            "rms error in speed (m/s)": Score.at_most(speed, 0.6, ".2f", is_scored=name in CLOSURES),
            "As a vector": f"{vector:.2f}",
            "u* (m/s)": f"{column.friction_velocity:.2f}",
            "Turn at the ground (°)": f"{np.angle(column.layer.winds[0] / column.geostrophic_wind, deg=True):.0f}",
        }
    at_ryningsnas = {}
    for name, column in over_forest.items():
        solved, measured = ryningsnas_ratios(column, mast, name)
        ratios = across(["Solved", "Measured"], [solved, measured], ".2f")
        at_ryningsnas[name.replace("_", " ")] = ratios | {"Error": Score.within(solved / measured - 1, 0.08)}
    scored = les[les["height"].between(*LES_HEIGHTS)]
    against_les = {}
    for name, column in like_les.items():
        wind = _to_geostrophic(column, scored["height"])
        against_les[name] = {
            "rms error in speed": f"{rms(abs(wind) / scored['speed'] - 1):.1%}",
            "In direction (°)": f"{rms(270 - np.angle(wind, deg=True) - scored['direction']):.1f}",
            "u*, for 0.204 m/s": f"{column.friction_velocity:.3f}",
        }
    return {
        "Largest drift over 10 km, 10 to 200 m up": _flat_scores(harness),
        "Leipzig": at_leipzig,
        "Ryningsnäs: speed at 138 over 40 m": at_ryningsnas,
        "Against the LES": against_les,
    }


def drifts(result: Result, column: Column) -> tuple[float, float, float]:
    """The largest over the area: in speed and k as shares, and in degrees."""
    west, south, east, north = result.setting.area.bounds
    x, y = np.meshgrid(np.linspace(west, east, 11), [south, north])
    wind = result.sample(x[..., None], y[..., None], HEIGHTS)
    heights = wind["height"].to_numpy()
    change = (wind["u"] + 1j * wind["v"]) / column.wind(heights)
    tke_change = wind["tke"] / column.tke(heights, result.setting.c_mu)
    return abs(abs(change) - 1).max(), abs(np.angle(change, deg=True)).max(), abs(tke_change - 1).max()


def leipzig_column(closure: str) -> Column:
    return _column(LEIPZIG_WIND, LEIPZIG_LATITUDE, 0.3, turbulence=closure)


def leipzig_errors(column: Column, measured: pd.DataFrame) -> tuple[float, float]:
    """Return the errors in speed and as a vector. The two components were digitised at different heights."""
    along, across = (measured[measured["component"] == name] for name in "uv")
    winds = along["velocity"] + 1j * np.interp(along["height"], across["height"], across["velocity"])
    solved = _to_geostrophic(column, along["height"])
    return rms(abs(solved) - abs(winds)), rms(abs(solved - winds))


def ryningsnas_column(name: str) -> Column:
    """Where the crowns give off heat, that and the friction velocity give an Obukhov length."""
    solve = partial(_column, LEIPZIG_WIND, 57.3, 0.028, terrain__forest=forest_keys(*RYNINGSNAS_STAND))
    air = {"mixing_length": RYNINGSNAS_CLASSES[name]}
    column = solve(atmosphere=air)
    if name not in RYNINGSNAS_HEAT:
        return column
    buoyancy_flux = BUOYANCY_PER_KELVIN * RYNINGSNAS_HEAT[name] / HEAT_CAPACITY
    return solve(atmosphere=air | {"obukhov_length": -(column.friction_velocity**3) / (KAPPA * buoyancy_flux)})


def ryningsnas_ratios(column: Column, mast: pd.DataFrame, name: str) -> tuple[float, float]:
    """The highest speed over the lowest: solved, and measured."""
    ends = mast[mast["stability"] == name].iloc[[0, -1]]
    lowest, highest = column.speed(ends["height"].to_numpy())
    return highest / lowest, ends["speed_over_ustar"].iloc[1] / ends["speed_over_ustar"].iloc[0]


def _flat_scores(harness: Harness) -> Table:
    setups = product(CLOSURES, ("stable", "neutral", "unstable"), (50, -35))
    cases = {
        (closure, stability, latitude): case(
            FLAT, turbulence=closure, atmosphere={"stability": stability, "latitude": latitude}
        )
        for closure, stability, latitude in setups
    }
    found = [drifts(result, _inflow(cases[key])) for key, result in harness.solve(cases).items()]
    speed, degrees, tke = np.max(found, axis=0)
    return listing(
        {
            "Of speed": Score.at_most(speed, 0.005, ".3%"),
            "Of direction (°)": Score.at_most(degrees, 0.3, ".3f"),
            "Of k": Score.at_most(tke, 0.02, ".3%"),
        }
    )


def _column(geostrophic_speed: float, latitude: float, roughness: float, **keys: Any) -> Column:
    keys["atmosphere"] = keys.get("atmosphere", {}) | {"latitude": latitude}
    wind = {"direction": 270, "speed": geostrophic_speed, "height": ALOFT}
    return _inflow(case(FLAT, wind=wind, terrain__roughness=roughness, **keys))


def _inflow(flat_case: Any) -> Column:
    inflow = prepare(flat_case).problem.inflow
    assert isinstance(inflow, Column)
    return inflow


def _to_geostrophic(column: Column, heights: pd.Series) -> Any:
    """The wind along the geostrophic one, plus i times that to its left."""
    return column.wind(heights.to_numpy()) * np.exp(-1j * np.angle(column.geostrophic_wind))


def _figure(
    leipzig: pd.DataFrame,
    over_leipzig: dict[str, Column],
    mast: pd.DataFrame,
    over_forest: dict[str, Column],
    les: pd.DataFrame,
    like_les: dict[str, Column],
) -> Figure:
    figure = Figure((12, 4), layout="constrained")
    spiral, forest, simulated = figure.subplots(1, 3)

    heights = pd.Series(np.linspace(5, 1000, 200))
    for number, (closure, column) in enumerate(over_leipzig.items()):
        wind = _to_geostrophic(column, heights)
        spiral.plot(wind.real, heights, f"C{number}", label=closure)
        spiral.plot(wind.imag, heights, f"C{number}")
    spiral.plot(leipzig["velocity"], leipzig["height"], "ko", ms=3, label="measured")
    spiral.set(title="Leipzig", xlabel="Across and along the geostrophic wind (m/s)", ylabel="Height (m)")

    for number, (name, column) in enumerate(over_forest.items()):
        measured = mast[mast["stability"] == name]
        speeds = column.speed(measured["height"].to_numpy())
        forest.plot(speeds / speeds[0], measured["height"], f"C{number}", label=name.replace("_", " "))
        ratios = measured["speed_over_ustar"] / measured["speed_over_ustar"].iloc[0]
        forest.plot(ratios, measured["height"], f"C{number}o", ms=4)
    forest.set(title="Ryningsnas; dots are measured", xlabel="Speed over that at 40 m")

    for name, column in like_les.items():
        simulated.plot(column.speed(les["height"].to_numpy()), les["height"], label=name)
    simulated.plot(les["speed"], les["height"], "k--", label="LES")
    simulated.set(title="A neutral layer under an inversion", xlabel="Speed (m/s)", ylim=(0, 600))
    for axes in spiral, forest, simulated:
        axes.legend(fontsize=9)
    return figure
