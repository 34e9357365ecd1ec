"""The size of a site's blockage, against Oroshi's own disks: twelve close turbines on level ground, in neutral air."""

from itertools import product

import numpy as np

from ..arrays import Array
from ..cases.schema import Case
from ..cases.site_keys import WakeKeys
from ..siting.energy.blockage import with_blockage
from ..siting.energy.thrust import Thrust
from ..siting.energy.wakes import FreeWind, Rotors, wake_table
from .harness import Harness
from .scores import Row, Score, Tables
from .wakes import on_level_ground

DIAMETER = 80.0  # m, and the hubs' height
SPEED = 8.0  # m/s
INTENSITY = 0.12
THRUST = 0.8
ACROSS = 3  # diameters between the turbines of a row
FARMS = {"Three rows of four, 4 D apart": (3, 4, 4), "Four rows of three, 3 D apart": (4, 3, 3)}


def validate(harness: Harness) -> Tables:
    layouts = {name: _layout(*shape) for name, shape in FARMS.items()}
    # The front row alone is solved on the same grid, with the others idle.
    setups = product(layouts, [THRUST, 0])
    results = harness.solve({(name, behind): _case(layouts[name], behind) for name, behind in setups})
    rows: dict[str, Row] = {}
    for name, places in layouts.items():
        leads = places[:, 0] == 0
        in_farm, alone = (results[name, behind].turbines["disk_speed"][leads].mean() for behind in (THRUST, 0))
        by_disks = 1 - in_farm / alone
        modelled = _modelled(places)
        rows[name] = {
            "By a site's model": Score.near(modelled, by_disks, by_disks / 3, ".2%"),
            "By disks": f"{by_disks:.2%}",
        }
    return {"The front row's loss of speed": rows}


def _layout(rows: int, columns: int, apart: float) -> Array:
    """Return the places in diameters: [turbine, x or y]."""
    return np.array(list(product(apart * np.arange(rows), ACROSS * (np.arange(columns) - (columns - 1) / 2))))


def _case(places: Array, thrust_behind: float) -> Case:
    return on_level_ground(
        [{"x": x, "y": y, "thrust_coefficient": thrust_behind if x else THRUST} for x, y in places],
        diameter=DIAMETER,
        hub_height=DIAMETER,
        speed=SPEED,
        intensity=INTENSITY,
        thrust_coefficient=THRUST,
        area__size=list(DIAMETER * (np.ptp(places, axis=0) + np.array([10, 3]))),
        grid__surroundings=40 * DIAMETER,
        grid__top=40 * DIAMETER,
        solver__tolerance=1e-4,
    )


def _modelled(places: Array) -> float:
    sizes = np.full(len(places), DIAMETER)
    thrusts = [Thrust(np.array([0, 50]), np.full(2, THRUST), False)] * len(places)
    x, y = DIAMETER * places.T
    rotors = Rotors(x, y, sizes, sizes, thrusts)
    bearings = np.array([90.0, 270])
    even = np.ones((len(places), len(bearings)))
    wakes = wake_table(WakeKeys(), rotors, FreeWind(bearings, even, 0 * even, INTENSITY * even), np.array([SPEED, 10]))
    return float(1 - (with_blockage(wakes, rotors).kept / wakes.kept)[0, -1, 0])
