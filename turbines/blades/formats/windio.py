"""A turbine of windIO, in YAML. Version 2 is in degrees. Version 1 is in radians, and has other names."""

from math import degrees, pi
from typing import NamedTuple

import numpy as np

from ....arrays import Array
from ....errors import InputError
from ..blade import blended
from ..polar import Polar
from ._blade_file import MOST_STATIONS, BladeFile, Design

REYNOLDS_PER_METRE = 3e6  # of chord, in a relative wind of 45 m/s
ROTOR_HEIGHTS = 0.6  # of the tower, at which its diameter is taken


class Version(NamedTuple):
    name: str
    angle: float  # its unit, in degrees
    shape: str
    span: str
    tower: str
    polars: str  # under an airfoil
    coefficients: tuple[str, str]
    numbers: dict[str, tuple[str, float]]  # where each of a turbine's keys is, and the factor to that key's unit


_COMMON = {
    "blade_count": ("assembly.number_of_blades", 1.0),
    "rated_power": ("assembly.rated_power", 1e-3),
    "hub_radius": ("components.hub.diameter", 0.5),
}
VERSION_1 = Version(
    name="windIO 1",
    angle=degrees(1),
    shape="components.blade.outer_shape_bem",
    span="components.blade.outer_shape_bem.reference_axis.z",
    tower="components.tower.outer_shape_bem.outer_diameter",
    polars="polars",
    coefficients=("c_l", "c_d"),
    numbers=_COMMON
    | {
        "overhang": ("components.nacelle.drivetrain.overhang", 1.0),
        "max_rotor_speed": ("control.torque.VS_maxspd", 30 / pi),
        "pitch": ("control.pitch.min_pitch", degrees(1)),
    },
)
VERSION_2 = Version(
    name="windIO 2",
    angle=1.0,
    shape="components.blade.outer_shape",
    span="components.blade.reference_axis.z",
    tower="components.tower.outer_shape.outer_diameter",
    polars="polars.0.re_sets",
    coefficients=("cl", "cd"),
    numbers=_COMMON
    | {
        "overhang": ("components.drivetrain.outer_shape.overhang", 1.0),
        "max_rotor_speed": ("control.rated_rotor_speed", 1.0),
        "pitch": ("control.fine_pitch", 1.0),
    },
)
IN_VERSION_2_0 = {"max_rotor_speed": ("control.torque.VS_maxspd", 1.0), "pitch": ("control.pitch.min_pitch", 1.0)}


def recognises(file: BladeFile) -> bool:
    return file.has_key("components") or file.has_key("performance")


def read(file: BladeFile) -> Design:
    version = VERSION_1 if file.entry(VERSION_1.shape) else VERSION_2
    if not file.entry(version.shape):
        raise InputError(f"{file.source} has no {version.shape}. Give a windIO turbine with its blade, not a plant's.")
    file.refuse_polars()

    # Each curve has places of its own, from 0 at the root to 1 at the tip.
    curves = [_curve(file, key) for key in (version.span, f"{version.shape}.chord", f"{version.shape}.twist")]
    airfoil_places, names = _airfoils(file, version)
    places = np.unique(np.concatenate([airfoil_places, *(grid for grid, _ in curves)]).clip(0, 1).round(5))
    places = places if len(places) <= MOST_STATIONS else np.linspace(0, 1, MOST_STATIONS)
    spans, chords, twists = (np.interp(places, *curve) for curve in curves)
    airfoil_chords = np.interp(airfoil_places, places, chords)
    polars = [_polar(file, version, name, chord) for name, chord in zip(names, airfoil_chords, strict=True)]
    blade = file.blade(spans, chords, version.angle * twists, blended(places, airfoil_places, np.array(polars)))
    return Design(blade, _numbers(file, version), [], f"{version.name}, {len(set(names))} airfoils")


def _numbers(file: BladeFile, version: Version) -> dict[str, float]:
    places = [*IN_VERSION_2_0.items(), *version.numbers.items()]  # the last that the file has counts
    numbers = {key: factor * file.number(where) for key, (where, factor) in places if file.entry(where)}
    if "rated_power" not in numbers:
        numbers.pop("max_rotor_speed", None)
    if "overhang" in numbers:
        is_downwind = str(file.entry("assembly.rotor_orientation")).lower() == "downwind"
        numbers["overhang"] = abs(numbers["overhang"]) * (-1 if is_downwind else 1)
    if file.entry(version.tower):
        numbers["tower_diameter"] = float(np.interp(ROTOR_HEIGHTS, *_curve(file, version.tower)))
    return numbers


def _curve(file: BladeFile, key: str) -> tuple[Array, Array]:
    grid, values = file.columns(f"{key}.grid", f"{key}.values")
    _require_rising(grid, file, f"{key}.grid")
    return grid, values


def _require_rising(places: Array, file: BladeFile, key: str) -> None:
    if (np.diff(places) < 0).any():
        raise InputError(f"{file.source}: {key} falls after {places[np.diff(places).argmin()]:g}. Put it in order.")


def _airfoils(file: BladeFile, version: Version) -> tuple[Array, list[str]]:
    """Return the airfoils' places along the blade, and their names."""
    if version is VERSION_1:
        key = f"{version.shape}.airfoil_position"
        names = [str(file.entry(label)) for label in file.listed(f"{key}.labels")]
        places = np.array([file.number(f"{key}.grid.{number}") for number in range(len(names))])
    else:
        key = f"{version.shape}.airfoils"
        names = [str(file.entry(f"{airfoil}.name")) for airfoil in file.listed(key)]
        places = np.array([file.number(f"{airfoil}.spanwise_position") for airfoil in file.listed(key)])
    _require_rising(places, file, key)
    return places, names


def _polar(file: BladeFile, version: Version, name: str, chord: float) -> Polar:
    """Return the polar of the airfoil's first configuration, at the nearest Reynolds number."""
    airfoils = {str(file.entry(f"{airfoil}.name")): airfoil for airfoil in file.listed("airfoils")}
    if name not in airfoils:
        raise InputError(f"{file.source}: the blade has the airfoil '{name[:40]}', which airfoils lacks. Add it there.")
    tables = file.listed(f"{airfoils[name]}.{version.polars}")
    table = min(tables, key=lambda table: abs(file.number(f"{table}.re", 0) - REYNOLDS_PER_METRE * chord))
    curves = [_curve(file, f"{table}.{coefficient}") for coefficient in version.coefficients]
    angles = np.union1d(*(grid for grid, _ in curves))
    lift, drag = (np.interp(angles, *curve) for curve in curves)
    return Polar.tabulated(version.angle * angles, lift, drag, f"{file.source}, in the airfoil '{name[:40]}',")
