"""The default grid, against one twice as fine and against other first cells, where turbines would stand."""

from typing import Any

import numpy as np

from ..api.run import Result
from ..runs.prepare import prepare
from . import butte, perdigao
from .harness import Harness, case, rms
from .scores import Score, Tables, listing

HEIGHT = 100  # m
FIRST_CELLS = 1, 4  # m


def validate(harness: Harness) -> Tables:
    sites = {
        "Butte": _keys(harness, butte.DEM, 0.03, [335900, 4806900], direction=222),
        "Perdigão": _keys(harness, perdigao.DEM, 0.3, [608200, 4396400], direction=235),
    }
    cases = {}
    for name, keys in sites.items():
        cases[name, "fine"] = case(keys, grid__spacing=prepare(case(keys)).setting.spacing / 2)
    for name, keys in sites.items():
        cases[name, "default"] = case(keys)
    for cell in FIRST_CELLS:
        cases["Perdigão", f"{cell} m"] = case(sites["Perdigão"], grid__first_cell=cell, wind__direction=250)
    results = harness.solve(cases)

    thin, thick = (results["Perdigão", f"{cell} m"] for cell in FIRST_CELLS)
    changes = {"Perdigão: a first cell of 4 m against 1 m": Score.at_most(_difference(thick, thin), 1, ".2f")}
    for name in sites:
        default = results[name, "default"]
        what = f"{name}: the default {default.setting.spacing:g} m against half that"
        changes[what] = Score.at_most(_difference(default, results[name, "fine"]), 1.5, ".2f")
    return {"Difference in speed (% rms)": listing(changes)}


def _keys(harness: Harness, dem: str, roughness: float, centre: list[int], direction: float) -> dict[str, Any]:
    return {
        "terrain": {"dem": harness.file(dem), "roughness": roughness},
        "area": {"centre": centre, "size": 3000},
        "wind": {"direction": direction, "speed": 10, "height": HEIGHT},
        "solver": {"tolerance": 0.005},  # a site's
    }


def _difference(result: Result, reference: Result) -> float:
    """Return the rms in cup speed over the windiest quarter of the area.

    Each is scaled to its own mean there, as a mast would.
    """
    x, y = reference.setting.area.points(121)
    speeds, expected = (each.sample(x, y, HEIGHT)["cup_speed"].to_numpy() for each in (result, reference))
    is_windy = expected >= np.quantile(expected, 0.75)
    scale = expected[is_windy].mean() / speeds[is_windy].mean()
    return 100 * rms(scale * speeds[is_windy] / expected[is_windy] - 1)
