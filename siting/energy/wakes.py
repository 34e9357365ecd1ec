"""A farm's wakes in every wind, by PyWake's engineering models on the solved speed-up, turning and turbulence.

PyWake is asked only by how much each hub is slowed. The climate and the power curves stay Oroshi's, so that with no
wakes the energy is the gross energy.
"""

from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...cases.site_keys import WakeKeys
from .curtailment import Orders, obeyed
from .thrust import Thrust

NAMES: dict[Any, str] = {
    "park2": "PARK2",
    "park": "PARK",
    "gaussian": "The Gaussian model of Niayifar and Porté-Agel",
    "turbopark": "TurbOPark",
}
EXPANSIONS = {"park2": 0.09, "park": 0.075}  # on land
INSTALL = 'Wakes need PyWake. Install it from the folder of Oroshi with: pip install ".[wakes]"'
SPEEDS = np.concatenate([np.arange(1, 14, 0.5), np.arange(14, 24), np.arange(24, 28, 0.5), [28, 30, 33, 40]])
MOST_FINELY_SOLVED = 150  # turbines
THRUST_ONLY = 1  # how PyWake asks for the thrust, and not the power
MOST_PAIRS = 40_000_000  # of turbines, in all the winds that PyWake is given at once


class FreeWind(NamedTuple):
    """The wind at the hubs with no turbines, in each wind. All but the bearings are [turbine, bearing]."""

    bearings: Array  # of the inflow, in even steps from grid north
    speed_up: Array  # over a reference speed
    turning: Array  # degrees clockwise
    intensity: Array


class Rotors(NamedTuple):
    x: Array
    y: Array
    hub_height: Array  # above the ground, which the wakes follow
    diameter: Array
    thrusts: list[Thrust]

    def first(self, count: int) -> "Rotors":
        return Rotors._make(each[:count] for each in self)


@dataclass(frozen=True, eq=False)
class WakeTable:
    free: FreeWind
    speeds: Array  # the reference's, in m/s
    kept: Array  # the share of its free speed that each hub keeps: [turbine, bearing, reference speed]

    def waked_speed(self, turbine: int, bearing: Array, free_speed: Array) -> Array:
        count = len(self.free.bearings)
        row = np.rint((bearing - self.free.bearings[0]) * count / 360).astype(int) % count
        place = np.interp(free_speed / self.free.speed_up[turbine, row], self.speeds, np.arange(len(self.speeds)))
        slower = np.minimum(place.astype(int), len(self.speeds) - 2)
        low = self.kept[turbine, row, slower]
        high = self.kept[turbine, row, slower + 1]
        return free_speed * (low + (place - slower) * (high - low))


def has_pywake() -> bool:
    return find_spec("py_wake") is not None


def described(keys: WakeKeys) -> str:
    words = f"{NAMES[keys.model]}, by PyWake"
    if keys.model in EXPANSIONS:
        words += f", with {'an' if keys.expansion else 'an assumed'} expansion of {_expansion(keys):g}"
    return words


def bearings_for(turbines: int) -> Array:
    """A large farm has many pairs, so it gets wider steps."""
    step = 2.5 if turbines > MOST_FINELY_SOLVED else 1.0
    return np.arange(step / 2, 360, step)


def wake_table(
    keys: WakeKeys, rotors: Rotors, free: FreeWind, speeds: Array = SPEEDS, orders: Orders | None = None
) -> WakeTable:
    """The `free` wind may be that of more rotors, of which these are the first."""
    free = FreeWind(free.bearings, *(by_hub[: len(rotors.x)] for by_hub in free[1:]))
    free_speeds = free.speed_up[..., None] * speeds
    if len(rotors.x) == 1 or keys.model == "none":
        return WakeTable(free, speeds, np.ones(free_speeds.shape))

    thrusts = _ThrustCurves()
    followed = np.array([thrusts.number_of(thrust) for thrust in rotors.thrusts])[:, None, None]
    followed = np.broadcast_to(followed, free_speeds.shape).copy()
    for turbine, its_orders in (orders or {}).items():
        bearings = free.bearings + free.turning[turbine]
        for order, holds in obeyed(its_orders, bearings[:, None], free_speeds[turbine]):
            followed[turbine, holds] = thrusts.number_of(order.thrust)

    diameters, kinds = np.unique(rotors.diameter, return_inverse=True)
    model = _model(keys, _site(free), thrusts.turbines(diameters))
    places = rotors.x, rotors.y, rotors.hub_height, kinds
    parts = min(1 + len(kinds) * followed.size // MOST_PAIRS, len(free.bearings))
    waked = [
        model(*places, wd=free.bearings[rows], ws=speeds, curve=followed[:, rows], return_simulationResult=False)[0]
        for rows in np.array_split(np.arange(len(free.bearings)), parts)
    ]
    return WakeTable(free, speeds, np.maximum(np.concatenate(waked, axis=1) / free_speeds, 0))


class _ThrustCurves(dict[bytes, tuple[int, Thrust]]):
    """The different ones. PyWake is told by its number which one each rotor follows in each wind."""

    def number_of(self, thrust: Thrust) -> int:
        return self.setdefault(thrust.speeds.tobytes() + thrust.coefficients.tobytes(), (len(self), thrust))[0]

    def turbines(self, diameters: Array) -> Any:
        """They have thrust, and need no power."""
        from py_wake.wind_turbines import WindTurbines
        from py_wake.wind_turbines.power_ct_functions import PowerCtFunction

        def power_or_thrust(speed: Array, run_only: int, curve: Array) -> Array:
            coefficients = np.zeros(speed.shape)
            curve = np.broadcast_to(curve, speed.shape)
            for number, thrust in self.values() if run_only == THRUST_ONLY else ():
                coefficients[curve == number] = thrust.at(speed[curve == number])
            return coefficients

        function = PowerCtFunction(["ws", "curve"], power_or_thrust, "W", additional_models=[])
        return WindTurbines(list(map(str, diameters)), diameters, diameters, [function] * len(diameters))


def _expansion(keys: WakeKeys) -> float:
    return keys.expansion or EXPANSIONS[keys.model]


def _site(free: FreeWind) -> Any:
    """Each wake leaves in the wind's direction at its own rotor."""
    import xarray as xr
    from py_wake.site import XRSite
    from py_wake.site.distance import StraightDistance

    by_hub = {"Speedup": free.speed_up, "Turning": free.turning, "TI": free.intensity}
    variables = {name: (("i", "wd"), values) for name, values in by_hub.items()}
    data = xr.Dataset({**variables, "P": 1.0}, {"i": np.arange(len(free.speed_up)), "wd": free.bearings})
    return XRSite(data, interp_method="nearest", distance=StraightDistance(wind_direction="WD_i"))


def _model(keys: WakeKeys, *farm: Any) -> Any:
    from py_wake.deficit_models import NOJDeficit, NOJLocalDeficit
    from py_wake.deficit_models.utils import ct2a_mom1d
    from py_wake.literature import Niayifar_PorteAgel_2016, Nygaard_2022
    from py_wake.superposition_models import LinearSum, SquaredSum
    from py_wake.wind_farm_models import PropagateDownwind

    if keys.model == "park2":
        deficit = NOJLocalDeficit(ct2a_mom1d, a=[0, _expansion(keys)], use_effective_ti=False)
        return PropagateDownwind(*farm, deficit, LinearSum())
    if keys.model == "park":
        return PropagateDownwind(*farm, NOJDeficit(ct2a_mom1d, k=_expansion(keys)), SquaredSum())
    return {"gaussian": Niayifar_PorteAgel_2016, "turbopark": Nygaard_2022}[keys.model](*farm)
