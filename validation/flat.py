"""Five kilometres of flat ground must leave the log law as it came."""

from itertools import product

import numpy as np

from ..solver.constants import KAPPA
from .harness import CLOSURES, Harness, case
from .scores import Score, Tables, listing

SPEED = 10  # m/s
REFERENCE_HEIGHT = 50  # m
CASE = {
    "terrain": {"shape": "flat"},
    "area": {"size": [5000, 200]},
    "grid": {"spacing": 50},
    "wind": {"direction": 270, "speed": SPEED, "height": REFERENCE_HEIGHT},
    "solver": {"tolerance": 1e-5},  # so that a slow drift has time to show
}
ROUGHNESSES = 0.0002, 0.003, 0.03, 0.3, 1.0
DISTANCES = np.linspace(-2500, 2500, 11)
HEIGHTS = np.geomspace(10, 200, 20)


def validate(harness: Harness) -> Tables:
    cases = {
        (closure, z0): case(CASE, turbulence=closure, terrain__roughness=z0)
        for closure, z0 in product(CLOSURES, ROUGHNESSES)
    }
    speed_drifts = []
    tke_drifts = []
    for (_, z0), result in harness.solve(cases).items():
        wind = result.sample(DISTANCES[:, None], 0, HEIGHTS)
        friction_velocity = KAPPA * SPEED / np.log1p(REFERENCE_HEIGHT / z0)
        exact_speed = friction_velocity / KAPPA * np.log1p(wind["height"] / z0)
        exact_tke = friction_velocity**2 / np.sqrt(result.setting.c_mu)
        speed_drifts.append(abs(wind["speed"] / exact_speed - 1).max())
        tke_drifts.append(abs(wind["tke"] / exact_tke - 1).max())
    drifts = {
        "Of speed": Score.at_most(max(speed_drifts), 0.01, ".4%"),
        "Of k": Score.at_most(max(tke_drifts), 0.03, ".4%"),
    }
    return {"Largest drift, 10 to 200 m up": listing(drifts)}
