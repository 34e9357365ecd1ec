"""The linear model that Oroshi is compared with, against what theory gives in closed form."""

from types import SimpleNamespace

import numpy as np
import oroshi
import pytest
from oroshi.runs.prepare import prepare
from oroshi.validation.linear import Linear


def test_aloft_it_is_potential_flow_over_a_wave(geotiff):
    wavenumber = 2 * np.pi / 2000
    x = np.arange(-19_990, 20_000, 20)
    dem = geotiff("waves.tif", np.tile(100 + 5 * np.cos(wavenumber * x), (20, 1)), -20_000, 200, 20, crs=None)
    keys = {
        "terrain": {"dem": dem, "roughness": 0.001},
        "area": {"centre": [0, 0], "size": [20_000, 100]},
        "grid": {"spacing": 25, "section": True, "surroundings": 2000},
        "wind": {"direction": 270, "speed": 10},
    }
    linear = Linear(SimpleNamespace(setting=prepare(oroshi.load_case(keys)).setting, summary={}))
    crest, trough = linear.sample([0, 1000], 0, 1 / wavenumber)["speed_up"]
    assert (crest - trough) / 2 == pytest.approx(5 * wavenumber / np.e, rel=0.02)


@pytest.mark.slow
def test_oroshi_agrees_with_it_on_a_gentle_hill(small_hill):
    keys = {"terrain__shape__height": 4, "terrain__roughness": 0.003, "grid": {"spacing": 10}}
    result = oroshi.run(small_hill(wind__direction=240, **keys))
    ours, theirs = (model.sample(0, 0, [3, 10, 20])["speed_up"].to_numpy() - 1 for model in (result, Linear(result)))
    assert ours == pytest.approx(theirs, rel=0.25)
