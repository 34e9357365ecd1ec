"""The answers must not depend on the domain's size: they are solved again with twice the surroundings, or the top."""

import numpy as np

from ..api.run import Result
from ..arrays import Array
from ..results.maps import wind_map
from ..runs.prepare import prepare
from .askervein import askervein_case
from .harness import Harness, case
from .scores import Score, Tables
from .sweep import butte_case

DOUBLED_KEYS = "surroundings", "top"


def validate(harness: Harness) -> Tables:
    sites = {
        "Butte": case(butte_case(harness)),
        "Askervein": case(askervein_case(harness), grid={"spacing": 40, "first_cell": 1, "vertical_growth": 1.2}),
        "Hill": case("hill", grid__spacing=12.5),
        "Cliff": case("cliff"),
    }
    cases = {}
    for name, site in sites.items():
        cases[name, "default"] = site
        defaults = prepare(site).case.grid
        for key in DOUBLED_KEYS:
            doubled = site.grid.model_copy(update={key: 2 * getattr(defaults, key)})
            cases[name, key] = site.model_copy(update={"grid": doubled})
    results = harness.solve(cases)

    def change(name: str, key: str) -> Score:
        changes = _speed_up_maps(results[name, key]) - _speed_up_maps(results[name, "default"])
        return Score.at_most(np.nanmax(abs(changes)), 0.02, ".3f")

    rows = {name: {f"With twice the {key}": change(name, key) for key in DOUBLED_KEYS} for name in sites}
    return {"Largest change of speed-up at 10 and 80 m": rows}


def _speed_up_maps(result: Result) -> Array:
    return np.array([wind_map(result.setting, result.fields, height).values["speed_up"] for height in (10, 80)])
