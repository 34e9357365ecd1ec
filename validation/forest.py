"""The wind far into a forest on flat ground: within seven canopies (Katul et al. 2004), and over Ryningsnas
(Arnqvist et al. 2015)."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..api.run import Result
from ..arrays import Array
from ..cases.schema import Case
from .harness import Harness, case, rms
from .scores import Row, Score, Tables, across

STANDS = "canopies/stands.csv"
CANOPY_PROFILES = "canopies/profiles.csv"
LEAVES = "canopies/leaf_area.csv"
RYNINGSNAS = "ryningsnas/profiles.csv"
FAULTY_STANDS = ["rice"]  # its stress is negative under 0.8 of its height
RYNINGSNAS_STAND = 20.0, 0.2, 2.8  # as modellers have taken it: height, drag coefficient, leaf area index
LAYERS = 50  # of a leaf profile
FETCH = 500  # tree heights from the inlet to the profile, which is the area's length


def validate(harness: Harness) -> Tables:
    stands = pd.read_csv(harness.file(STANDS), index_col="canopy").drop(FAULTY_STANDS)
    profiles = pd.read_csv(harness.file(CANOPY_PROFILES)).set_index("canopy")
    mast = pd.read_csv(harness.file(RYNINGSNAS)).query("stability == 'neutral'")
    leaves = pd.read_csv(harness.file(LEAVES)).set_index("canopy")
    results = harness.solve(
        {name: forest_case(*stand, leaf_profile=leaf_profile(leaves.loc[name])) for name, stand in stands.iterrows()}
    )
    even_cases = {name: forest_case(*stand) for name, stand in stands.iterrows()}
    even = harness.solve(even_cases | {"Ryningsnas": forest_case(*RYNINGSNAS_STAND)})
    over_ryningsnas = even.pop("Ryningsnas")
    harness.save(_figure(results, even, profiles, over_ryningsnas, mast), "forest")

    errors = {name: speed_error(result, profiles.loc[name]) for name, result in results.items()}
    even_errors = [speed_error(result, profiles.loc[name]) for name, result in even.items()]
    mean_error = float(np.mean([*errors.values()]))
    rows: dict[str, Row] = {}
    for name, result in results.items():
        measured = profiles.loc[name]
        stress = _stress(result, measured["z_over_h"]) / _stress(result, 1)
        rows[name.replace("_", " ")] = {
            "rms error of speed": f"{errors[name]:.3f}",
            "Of stress": f"{rms(stress - measured['stress_over_top']):.2f}",
            "u*/U at the top": f"{np.sqrt(_stress(result, 1)) / _wind(result, 1)['speed'][0]:.2f}",
        }
    rows["The mean"] = {"rms error of speed": Score.at_most(mean_error, 0.08, ".3f")}
    rows["The mean, with evenly spread leaves"] = {"rms error of speed": f"{np.mean(even_errors):.3f}"}

    solved, measured = _over_lowest(over_ryningsnas, mast)
    lowest_speed = over_ryningsnas.sample(0, 0, mast["height"].min())["speed"][0]
    headings = [*(f"{height:g} m" for height in mast["height"][1:]), "U/u* at 40 m"]
    return {
        "Canopy": rows,
        "Ryningsnäs: speed over that at 40 m": {
            "Measured": across(headings, [*measured[1:], mast["speed_over_ustar"].min()], ".2f"),
            "Solved": across(headings, [*solved[1:], lowest_speed / np.sqrt(_stress(over_ryningsnas, 2))], ".2f"),
        },
    }


def forest_case(height: float, drag_coefficient: float, leaf_area_index: float, **more_keys: Any) -> Case:
    """A section that is long enough for the wind to forget the inlet."""
    forest = forest_keys(height, drag_coefficient, leaf_area_index)
    return case(
        {
            "terrain": {"shape": "flat", "roughness": height / 700, "forest": forest | more_keys},
            "area": {"centre": [0, 0], "size": [FETCH * height, 10 * height]},
            "grid": {"section": True, "spacing": 5 * height, "first_cell": height / 40, "vertical_growth": 1.06},
            "wind": {"direction": 270, "speed": 10, "height": 5 * height},
        }
    )


def forest_keys(height: float, drag_coefficient: float, leaf_area_index: float) -> dict[str, float]:
    return {"height": height, "drag_coefficient": drag_coefficient, "leaf_area_density": leaf_area_index / height}


def leaf_profile(layers: pd.DataFrame) -> list[float]:
    """Convert from the measured layers to equal ones."""
    leaves_below = np.cumsum(layers["leaf_area_density"] * (layers["top_over_h"] - layers["bottom_over_h"]))
    return np.diff(np.interp(np.linspace(0, 1, LAYERS + 1), [0, *layers["top_over_h"]], [0, *leaves_below])).tolist()


def speed_error(result: Result, measured: pd.DataFrame) -> float:
    return rms(_speed_over_top(result, measured["z_over_h"]) - measured["speed_over_top"].to_numpy())


def _tree_height(result: Result) -> float:
    return result.summary["case"]["terrain"]["forest"]["height"]


def _wind(result: Result, z_over_h: ArrayLike) -> pd.DataFrame:
    """Sample the wind at the area's centre."""
    return result.sample(0, 0, np.multiply(z_over_h, _tree_height(result)))


def _speed_over_top(result: Result, z_over_h: ArrayLike) -> Array:
    return _wind(result, z_over_h)["speed"].to_numpy() / _wind(result, 1)["speed"][0]


def _stress(result: Result, z_over_h: ArrayLike) -> Array:
    middle = result.setting.grid.shape[0] // 2
    heights = result.setting.grid.cell_heights()[middle, 0] / _tree_height(result)
    return np.interp(np.asarray(z_over_h), heights, -result.fields["uw"][middle : middle + 1][0, 0])


def _over_lowest(result: Result, mast: pd.DataFrame) -> tuple[Array, Array]:
    """The solved and the measured speeds, each over its own at the lowest sonic."""
    solved = result.sample(0, 0, mast["height"])["speed"].to_numpy()
    measured = mast["speed_over_ustar"].to_numpy()
    return solved / solved[0], measured / measured[0]


def _figure(
    results: dict[str, Result],
    even: dict[str, Result],
    profiles: pd.DataFrame,
    over_ryningsnas: Result,
    mast: pd.DataFrame,
) -> Figure:
    figure = Figure((12, 6), layout="constrained")
    *canopies, last = figure.subplots(2, 4).flat
    for axes, (name, result) in zip(canopies, results.items(), strict=True):
        _draw_canopy(axes, name, {"measured leaves": result, "even leaves": even[name]}, profiles.loc[name])
    canopies[0].legend()
    solved, measured = _over_lowest(over_ryningsnas, mast)
    last.plot(solved, mast["height"], "C1")
    last.plot(measured, mast["height"], "ko", ms=4)
    last.set(title="Ryningsnas, neutral", xlabel="U / U at 40 m", ylabel="Height (m)")
    return figure


def _draw_canopy(axes: Axes, name: str, results: dict[str, Result], measured: pd.DataFrame) -> None:
    z_over_h = np.linspace(0.02, 1.1, 55)
    for label, result in results.items():
        axes.plot(_speed_over_top(result, z_over_h), z_over_h, label=label)
    axes.plot(measured["speed_over_top"], measured["z_over_h"], "ko", ms=4, label="measured")
    axes.set(title=name.replace("_", " "), xlabel="U / U at the top", ylabel="z / h", xlim=(0, 1.2), ylim=(0, 1.1))
