"""A layout: where the turbines stand, their sizes and their curves, read and checked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases.frames import as_in_a_file, folder_of
from ..cases.values import BUILT_IN_CURVE
from ..errors import InputError
from ..results.points import read_places
from ..results.setting import Setting
from ..terrain.crs import Coordinates
from .blades.machine import Machine
from .curves import Curve, Modes, nearest_in_density, read_curves

MOST_TURBINES = 2000
YAWS = ["yaw", "yaw_amplitude", "yaw_frequency"]
OPTIONAL = ["thrust_coefficient", *YAWS]
NUMBERS = ["hub_height", "diameter", *OPTIONAL]
CURVE_CHOICES = ["mode", "rated_power"]  # texts, which only some curves need


@dataclass(frozen=True)
class Layout:
    table: pd.DataFrame  # name, x and y in the DEM's coordinates, the NUMBERS and the CURVE_CHOICES
    curves: list[list[Curve]]  # of each turbine; none, or one for each air density
    modes: list[Modes | None]  # of each turbine's file of curves
    source: str  # the key and the file, for messages
    files: list[Path]  # of the curves and the blades
    warnings: list[str]
    taken: list[str]  # what was read from the layout's file and from each curve's, in words
    machines: dict[int, Machine] = field(default_factory=dict)  # by number, of the turbines that have blades

    def __len__(self) -> int:
        return len(self.table)

    def curve(self, number: int, density: float) -> Curve | None:
        """That turbine's curve for the nearest air density."""
        return nearest_in_density(self.curves[number], density)

    def originals(self, names: Iterable[str]) -> list[int | None]:
        """Return the number of the turbine of each name. If all are alike, the first stands for any other name."""
        sizes = self.table[["hub_height", "diameter", "thrust_coefficient", "mode"]].drop_duplicates()
        are_alike = len(sizes) == 1 and all(modes == self.modes[0] for modes in self.modes)
        numbers = {name: number for number, name in enumerate(self.table["name"])}
        return [numbers.get(name, 0 if are_alike else None) for name in names]

    def points(self, radii: float = 0.0) -> pd.DataFrame:
        """The hubs, or so many radii above them."""
        height = self.table["hub_height"] + radii * self.table["diameter"] / 2
        return self.table[["name", "x", "y"]].assign(height=height)

    def in_metres(self, setting: Setting) -> tuple[Array, Array]:
        return setting.to_metres(self.table["x"].to_numpy(), self.table["y"].to_numpy())

    def yaw_hertz(self, setting: Setting) -> Array:
        """Return each yaw's frequency in Hz, or 0 where the yaw is still.

        It follows from f* = f D / U, with the inflow's speed at hub height.
        """
        table = self.table
        if not table["yaw_amplitude"].any():
            return np.zeros(len(table))
        hertz = table["yaw_frequency"] * setting.inflow_speed(table["hub_height"].to_numpy()) / table["diameter"]
        return np.where(table["yaw_amplitude"] != 0, hertz, 0)

    def tip_speed(self, setting: Setting) -> float:
        """Return the tip speed of the fastest actuator line, in the inflow's wind at its hub; 0 if there is none."""
        winds = setting.inflow_speed(self.table["hub_height"].to_numpy())
        lines = {number: machine for number, machine in self.machines.items() if machine.has_lines}
        return max((machine.tip_speed(float(winds[number])) for number, machine in lines.items()), default=0.0)


def read_layout(
    places: Path | pd.DataFrame, coordinates: Coordinates, key: str = "turbines", like: Layout | None = None
) -> Layout:
    """A turbine that has no size or curve is `like` its namesake in that layout, or like all if they are alike."""
    texts = ["curve", *CURVE_CHOICES]
    source = f"{key}: {places if isinstance(places, Path) else 'the DataFrame'}"
    folder = folder_of(places) if isinstance(places, Path) else Path.cwd()
    places = places if isinstance(places, Path) else as_in_a_file(places)
    read = partial(read_places, places, key, coordinates, [*NUMBERS, "tip_height"], texts)
    optional = [*texts, *OPTIONAL, "name", "tip_height"]
    table, taken = read(optional=[*optional, "hub_height", *(["diameter"] if like else [])])
    numbered = pd.Series([f"T{number}" for number in range(1, len(table) + 1)], table.index)
    table["name"] = table["name"].mask(table["name"] == "", numbered)
    originals = like.originals(table["name"]) if like else [None] * len(table)
    usual = (like.table if like else table[:0]).reindex(originals).set_axis(table.index)
    table["diameter"] = table["diameter"].fillna(usual["diameter"])
    by_tip = table.pop("tip_height") - table["diameter"] / 2
    table["hub_height"] = table["hub_height"].fillna(by_tip).fillna(usual["hub_height"])
    if table[["hub_height", "diameter"]].isna().any(axis=None):
        read(optional=optional)  # which names the column or the cell that is missing

    is_copy = (table[texts] == "").all(axis=1) & (table["diameter"] == usual["diameter"])
    table["thrust_coefficient"] = table["thrust_coefficient"].fillna(usual["thrust_coefficient"].where(is_copy))
    layout = checked_layout(table, [beside(folder, name) if name else None for name in table.pop("curve")], source)
    for number, original in enumerate(originals):
        if like and original is not None and is_copy.iloc[number]:
            layout.curves[number] = like.curves[original]
            layout.modes[number] = like.modes[original]
    return replace(layout, taken=[taken, *layout.taken])


def checked_layout(table: pd.DataFrame, curve_files: Sequence[Path | None], source: str) -> Layout:
    table = table.reset_index(drop=True).fillna(dict.fromkeys(YAWS, 0.0))
    _check(table, source)

    read_once = cache(read_curves)
    modes_once = cache(Modes)
    curves = []
    modes = [
        modes_once(file, turbine.diameter, turbine.rated_power) if file else None
        for turbine, file in zip(table.itertuples(), curve_files, strict=True)
    ]
    taken = []
    warnings: list[str] = []
    misfits = {}  # a warning for each file
    for turbine, file in zip(table.itertuples(), curve_files, strict=True):
        if file is None:
            curves.append(list[Curve]())
            continue
        own = read_once(file, f"{source}, curve", turbine.diameter, turbine.mode, turbine.rated_power)
        curves.append(own)
        taken.append(f"{file.name}: {_described(own)}")
        warnings += own[0].warnings
        stated = own[0].diameter
        if stated and abs(stated / turbine.diameter - 1) > 0.02:
            misfits[file] = (
                f"'{turbine.name}' has a diameter of {turbine.diameter:g} m, but {file.name} is for {stated:g} m."
            )
    distinct_files = list(dict.fromkeys(filter(None, curve_files)))
    distinct_warnings = list(dict.fromkeys([*warnings, *misfits.values()]))
    return Layout(table, curves, modes, source, distinct_files, distinct_warnings, list(dict.fromkeys(taken)))


def _described(curves: list[Curve]) -> str:
    first = curves[0]
    running = first.speeds[first.powers > 0]
    densities = sorted(curve.density for curve in curves)
    air = f"{densities[0]:g}" if len(curves) == 1 else f"{len(curves)} densities, {densities[0]:g} to {densities[-1]:g}"
    facts = [
        f"rated {first.rated_power / 1e3:,.5g} kW",
        f"{running[0]:.3g} to {running[-1]:.3g} m/s",
        f"air of {air} kg/m3",
    ]
    if first.mode:
        facts.append(f"mode '{first.mode}'")
    return "; ".join([*facts, *first.taken])


def beside(folder: Path, name: str) -> Path:
    return Path(name) if name == BUILT_IN_CURVE else folder / name.replace("\\", "/")


def _check(table: pd.DataFrame, source: str) -> None:
    if len(table) > MOST_TURBINES:
        raise InputError(f"{source} has {len(table):,} turbines, over the limit of {MOST_TURBINES:,}. Split the site.")
    clears_ground = table["hub_height"] > table["diameter"] / 2
    has_valid_thrust = table["thrust_coefficient"].fillna(0).between(0, 1)
    largest_yaw = table["yaw"].abs() + table["yaw_amplitude"].abs()
    has_valid_frequency = (table["yaw_amplitude"] == 0) | table["yaw_frequency"].between(0.01, 2)
    rules = [
        (table["name"] != "", "has no name. Give it one"),
        (~table["name"].duplicated(), "has the name of another. Give each its own"),
        (table["diameter"] > 0, "has a diameter of {diameter:g} m. Give one above 0"),
        (
            clears_ground,
            "would strike the ground, with a hub_height of {hub_height:g} m and a diameter of {diameter:g} m. "
            "Correct one of them",
        ),
        (has_valid_thrust, "has a thrust_coefficient of {thrust_coefficient:g}. Give one from 0 to 1"),
        (
            largest_yaw <= 60,
            "has a yaw of {yaw:g} and a yaw_amplitude of {yaw_amplitude:g}. Keep their sum within 60 degrees",
        ),
        (
            has_valid_frequency,
            "has a yaw_amplitude and a yaw_frequency of {yaw_frequency:g}. Give f D / U, from 0.01 to 2",
        ),
    ]
    for holds, complaint in rules:
        if not holds.all():
            number = holds.idxmin()
            turbine = table.loc[number]
            raise InputError(f"{source}: turbine {number + 1} ('{turbine['name']}') {complaint.format(**turbine)}.")
