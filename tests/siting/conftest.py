"""A small solved site, on a SYNTHETIC hill with SYNTHETIC winds. All its inputs are DataFrames."""

import shutil

import numpy as np
import oroshi
import pandas as pd
import pytest
from wind_series import YEAR, weather


@pytest.fixture(scope="session")
def curve():
    powers = [0, 150, 700, 1700, 2000, 2000]
    return pd.DataFrame({"speed": [3, 5, 8, 11, 13, 25], "power (kW)": powers, "ct": [0.8, 0.8, 0.8, 0.7, 0.4, 0.05]})


@pytest.fixture(scope="session")
def reference():
    """Four years, whose nights and winters are windier."""
    wind = weather(4 * YEAR, scale=5.5)
    dates = wind.time.dt
    cycles = 0.15 * np.cos(2 * np.pi * dates.hour / 24) + 0.15 * np.cos(2 * np.pi * dates.dayofyear / 365)
    return wind.assign(speed=wind.speed * (1 + cycles))


@pytest.fixture(scope="session")
def records(reference):
    """The mast's year follows the reference's first, with noise and a veer."""
    random = np.random.default_rng(1)
    year = reference[:YEAR]
    speed = year.speed * np.exp(random.normal(0, 0.15, YEAR))
    return year.assign(speed=speed, direction=(year.direction + random.normal(10, 15, YEAR)) % 360, sigma=0.1 * speed)


@pytest.fixture(scope="session")
def layout(curve):
    places = {"name": ["A", "B", "007", "=D"], "x": [-300, 0, 330, 100], "y": [0, 20, -10, 400]}
    return pd.DataFrame(places).assign(hub_height=80, diameter=80, curve=[curve] * 4)


@pytest.fixture(scope="session")
def hill_keys(records, layout):
    x, y = np.meshgrid(np.arange(-3000, 3001, 50), np.arange(3000, -3001, -50))
    return {
        "terrain": {"dem": 90 * np.exp(-((x / 500) ** 2 + (y / 800) ** 2)), "pixel_size": 50, "roughness": 0.03},
        "area": {"size": 1400},
        "grid": {"spacing": 100, "vertical_growth": 1.3, "surroundings": 2000},
        "atmosphere": "none",
        "site": {
            "sectors": 8,
            "extra_directions": 0,
            "masts": [{"name": "M", "x": -500, "y": -500, "height": 80, "climate": records}],
        },
        "turbines": layout,
    }


@pytest.fixture(scope="session")
def hill_site(hill_keys, reference, tmp_path_factory):
    folder = tmp_path_factory.mktemp("hill-site")
    return oroshi.assess_site(oroshi.load_case(hill_keys, {"site.long_term": reference}), folder, threads=1), folder


@pytest.fixture
def reassess(hill_keys, hill_site, tmp_path):
    """Assesses a changed case, with no reference, in a copy of the folder."""
    shutil.copytree(hill_site[1], tmp_path / "site")
    return lambda changes: oroshi.assess_site(
        oroshi.load_case(hill_keys, {"output.formats": []} | changes), tmp_path / "site", threads=1
    )
