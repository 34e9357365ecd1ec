"""The standard closure against simpleFoam on a cosine hill: a cross-check of codes, not a measurement."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..api.run import Result
from ..files.columns import read_columns
from .harness import Harness, case, rms
from .scores import Score, Tables

DATA = "openfoam/cosine_hill_standard_k_epsilon.csv"
CASE = {
    "terrain": {"shape": {"kind": "cosine_hill", "height": 40, "radius": 100}, "roughness": 0.03},
    "area": {"centre": [50, 0], "size": [420, 160]},
    "grid": {"first_cell": 1},  # as in the reference
    "wind": {"direction": 270, "speed": 0.4 / 0.41 * float(np.log1p(10 / 0.03)), "height": 10},
    "turbulence": "standard",
}
SPACINGS = 4, 5, 8


def validate(harness: Harness) -> Tables:
    reference = read_columns(harness.file(DATA), "data", ["x", "y", "height", "u"])
    results = harness.solve({spacing: case(CASE, grid__spacing=spacing) for spacing in SPACINGS})
    harness.save(_draw_profiles(results, reference), "openfoam")

    rows = {}
    behind = reference["x"].to_numpy() > 0
    for spacing, result in results.items():
        wind = result.sample(reference["x"], reference["y"], reference["height"])
        error = wind["u"] - reference["u"].to_numpy()
        is_scored = spacing == min(SPACINGS)
        rows[f"{spacing} m"] = {
            "Largest difference in u up to the crest (m/s)": Score.at_most(
                abs(error[~behind]).max(), 0.2, ".2f", is_scored=is_scored
            ),
            "rms difference behind it (m/s)": Score.at_most(rms(error[behind]), 0.35, ".2f", is_scored=is_scored),
        }
    return {"Spacing": rows}


def _draw_profiles(results: dict[int, Result], reference: pd.DataFrame) -> Figure:
    figure = Figure((11, 3.4), layout="constrained")
    stations = reference.groupby("x")
    panels = figure.subplots(1, len(stations), sharey=True, sharex=True)
    heights = np.geomspace(1, 120, 60)
    for axes, (x, rows) in zip(panels, stations, strict=True):
        for spacing, result in results.items():
            axes.plot(result.sample(x, 0, heights)["u"], heights, label=f"{spacing} m")
        axes.plot(rows["u"], rows["height"], "ko", ms=3, label="simpleFoam")
        axes.set(title=f"x = {x:g} m", xlabel="u (m/s)")
    panels[0].set_ylabel("Height (m)")
    panels[0].legend(fontsize=8)
    return figure
