"""The power along the rows of Horns Rev and Wieringermeer, by the engineering model of a site and by actuator disks."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..arrays import Array
from ..cases.schema import Case
from ..cases.site_keys import WakeKeys
from ..errors import InputError
from ..results.sampling import SIGMA_U
from ..siting.energy.thrust import thrusts_of
from ..siting.energy.wakes import INSTALL, NAMES, FreeWind, Rotors, bearings_for, has_pywake, wake_table
from ..solver.closures import closure_named
from ..turbines.curves import STANDARD_DENSITY
from ..turbines.layout import OPTIONAL, checked_layout
from .harness import DEFAULT_CLOSURE, Harness
from .scores import Score, Tables, across
from .wakes import on_level_ground

DIAMETER = 80.0  # m, at both farms
OFF_THE_ROW = np.array([0, 2.5, 5, 8, 12])  # degrees at which the disks are solved; both sides are alike
LIMIT = 0.06
OTHER_MODELS: tuple[Any, ...] = "park2", "park", "turbopark"


class MeasuredFarm(NamedTuple):
    stem: str  # of its files' names
    hub_height: float
    speed: float
    intensity: float  # sqrt(2k/3) / U
    direction: float  # the middle of the measured bin
    half_bin: float
    lines: range  # that were averaged

    def file(self, kind: str) -> str:
        return f"farm_rows/{self.stem}_{kind}.csv"


FARMS = {
    "Horns Rev": MeasuredFarm("hornsrev", 70, 8.0, 0.056, 270, 2.5, range(2, 8)),
    "Wieringermeer": MeasuredFarm("wieringermeer", 80, 8.35, 0.096, 275, 3.0, range(1, 2)),
}
FILES = [farm.file(kind) for farm in FARMS.values() for kind in ("layout", "turbine", "power")]


def validate(harness: Harness) -> Tables:
    if not has_pywake():
        raise InputError(f"{INSTALL}.")
    tables: Tables = {}
    curves = {}
    for name, farm in FARMS.items():
        measured = pd.read_csv(harness.file(farm.file("power")))["power"].to_numpy()
        shares = {
            "Gaussian": by_pywake(harness, farm, WakeKeys()),
            "disks": _by_disks(harness, name, farm),
            **{NAMES[model]: by_pywake(harness, farm, WakeKeys(model=model)) for model in OTHER_MODELS},
        }
        curves[name] = {"Measured": measured / measured[0], **shares}
        rows = {
            model: across(["The second's power", "The last one's"], share[[1, -1]], ".2f")
            for model, share in curves[name].items()
        }
        for model, share in shares.items():
            error = float(np.mean(abs(share - measured / measured[0])[1:]))
            rows[model]["Mean error"] = Score.at_most(error, LIMIT, is_scored=model in ("Gaussian", "disks"))
        tables[name] = rows
    harness.save(_draw_rows(curves), "farms")
    return tables


def by_pywake(harness: Harness, farm: MeasuredFarm, keys: WakeKeys) -> Array:
    """The power at each position in the row over that at the first, with the whole farm's wakes."""
    places = _places(harness, farm)
    table = places[["x", "y"]].assign(
        name=places["turbine"].astype(str), hub_height=farm.hub_height, diameter=DIAMETER, mode="", rated_power=""
    )
    table[OPTIONAL] = np.nan
    layout = checked_layout(table, [harness.file(farm.file("turbine"))] * len(table), farm.stem)
    thrusts = thrusts_of(layout, np.full(len(table), STANDARD_DENSITY))
    x, y, hub_height, diameter = table[["x", "y", "hub_height", "diameter"]].to_numpy(float).T
    rotors = Rotors(x, y, hub_height, diameter, thrusts)

    bearings = bearings_for(len(table))
    even = np.ones((len(table), len(bearings)))
    wakes = wake_table(keys, rotors, FreeWind(bearings, even, 0 * even, _sigma_u(farm, "fp") * even))
    speeds = [wakes.waked_speed(turbine, bearings, np.array(farm.speed)) for turbine in range(len(table))]
    return _row_shares(places, farm, bearings, layout.curves[0][0].power(np.array(speeds), STANDARD_DENSITY))


def _by_disks(harness: Harness, name: str, farm: MeasuredFarm) -> Array:
    """One line stands for them all, so the wakes of the lines beside it are left out."""
    places = _places(harness, farm)
    line = places[places["line"] == farm.lines[0]].sort_values("position")
    along = np.hypot(line["x"] - line["x"].iloc[0], line["y"] - line["y"].iloc[0]).to_numpy()
    east, north = line[["x", "y"]].iloc[-1] - line[["x", "y"]].iloc[0]
    row_direction = np.degrees(np.arctan2(-east, -north)) % 360

    results = harness.solve(
        {f"{name}, {angle:g} degrees": _row_case(harness, farm, along, angle) for angle in OFF_THE_ROW}
    )
    solved = np.transpose([result.turbines["power"] for result in results.values()])
    bearings = row_direction + np.arange(-30, 30.1, 0.25)
    power = np.array([np.interp(abs(bearings - row_direction), OFF_THE_ROW, each) for each in solved])
    return _row_shares(places, farm, bearings, power[places["position"] - 1])


def _row_case(harness: Harness, farm: MeasuredFarm, along: Array, angle: float) -> Case:
    turn = np.radians(angle)
    curve = {"curve": harness.file(farm.file("turbine")), "thrust_coefficient": None}
    downwind = along * np.cos(turn) / DIAMETER
    aside = (along - along[-1] / 2) * np.sin(turn) / DIAMETER
    rotors = [{"x": x, "y": y} | curve for x, y in zip(downwind, aside, strict=True)]
    return on_level_ground(
        rotors,
        diameter=DIAMETER,
        hub_height=farm.hub_height,
        speed=farm.speed,
        intensity=_sigma_u(farm, DEFAULT_CLOSURE),
        thrust_coefficient=0.8,
        area__size=[along[-1] + 10 * DIAMETER, along[-1] * np.sin(turn) + 3 * DIAMETER],
    )


def _places(harness: Harness, farm: MeasuredFarm) -> pd.DataFrame:
    return pd.read_csv(harness.file(farm.file("layout")))


def _sigma_u(farm: MeasuredFarm, closure: str) -> float:
    """Return it as an intensity, with the same k in that closure. That of fp has the real air's ratio of the two."""
    return float(farm.intensity * np.sqrt(1.5) * SIGMA_U * closure_named(closure).c_mu ** 0.25)


def _row_shares(places: pd.DataFrame, farm: MeasuredFarm, bearings: Array, power: Array) -> Array:
    """`power` is [turbine, bearing]. It is averaged over the bin, and over the error of the measured direction.

    At Horns Rev that error grows with the distance from turbine 7, whose yaw gave the direction.
    """
    from scipy.special import ndtr

    sigma = np.full(len(places), 2.5)
    if farm.stem == "hornsrev":
        vane = places[places["turbine"] == 7].iloc[0]
        sigma = np.hypot(2.5, 2.1 + 0.00035 * np.hypot(places["x"] - vane["x"], places["y"] - vane["y"])).to_numpy()
    offset = bearings - farm.direction
    weights = ndtr((offset + farm.half_bin) / sigma[:, None]) - ndtr((offset - farm.half_bin) / sigma[:, None])
    means = places.assign(power=np.average(power, axis=1, weights=weights))
    by_position = means[means["line"].isin(farm.lines)].groupby("position")["power"].mean().to_numpy()
    return by_position / by_position[0]


def _draw_rows(curves: dict[str, dict[str, Array]]) -> Figure:
    figure = Figure((10, 3.6), layout="constrained")
    panels = figure.subplots(1, len(curves), sharey=True, width_ratios=(3, 2))
    for axes, (name, shares) in zip(panels, curves.items(), strict=True):
        for model, share in shares.items():
            axes.plot(range(1, len(share) + 1), share, "ko" if model == "Measured" else "-", label=model)
        axes.set(title=name, xlabel="Place in the row", xticks=range(1, len(share) + 1), ylim=(0, 1.05))
    panels[0].set_ylabel("Power over the first turbine's")
    panels[0].legend()
    return figure
