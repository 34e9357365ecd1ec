"""The fields of a result, and the turn between the solver's frame and the map's."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..mesh.grid import Frame
from ..solver.flow import State
from ..solver.solution import Solution
from .volumes import Volume

PAIRS = "uu", "vv", "ww", "uv", "uw", "vw"


class Description(NamedTuple):
    """A variable's description, under the names of NetCDF's attributes."""

    long_name: str
    units: str
    standard_name: str | None = None


FIELDS = {
    "u": Description("velocity towards grid east", "m s-1", "x_wind"),
    "v": Description("velocity towards grid north", "m s-1", "y_wind"),
    "w": Description("upward velocity", "m s-1", "upward_air_velocity"),
    "p": Description("pressure over density; p + 2 tke / 3 is zero at the outlet", "m2 s-2"),
    "tke": Description("turbulent kinetic energy", "m2 s-2", "specific_turbulent_kinetic_energy_of_air"),
    "epsilon": Description("dissipation rate of turbulent kinetic energy", "m2 s-3"),
    **{a + b: Description(f"Reynolds stress <{a}'{b}'>", "m2 s-2") for a, b in map(tuple, PAIRS)},
    **{
        f"{a}{b}_resolved": Description(f"resolved stress <{a}'{b}'>, of the motion in time", "m2 s-2")
        for a, b in map(tuple, PAIRS)
    },
    "cup_excess": Description("mean horizontal speed over a spread of directions, less the mean's size", "m s-1"),
    "sampling_error": Description("standard error of the mean velocity vector", "m s-1"),
    "tke_sampling_error": Description("standard error of the resolved turbulent kinetic energy", "m2 s-2"),
    "q_criterion": Description("Q criterion at the last instant: positive in a vortex", "s-2"),
    "swing": Description("rms of the velocity about its mean over the last iterations", "m s-1"),
}
POWERS_OF_SPEED = {"m s-1": 1, "m2 s-2": 2, "m2 s-3": 3, "s-2": 2}


def fields_on_the_map(solution: Solution, frame: Frame) -> dict[str, Array]:
    """Those of the FIELDS that the solution has, in their order, and then its other scalars."""
    fields = dict(solution.state)
    fields["u"], fields["v"] = frame.turn_to_map(fields["u"], fields["v"])
    fields["tke"] = fields.pop("k")
    fields["p"] = fields["p"] - 2 / 3 * fields["tke"]
    for suffix in "", "_resolved":
        if f"uu{suffix}" in solution.stresses:
            tensor = _tensor_on_the_map(frame, *(solution.stresses[pair + suffix] for pair in PAIRS))
            fields |= {pair + suffix: values for pair, values in zip(PAIRS, tensor, strict=True)}
    if solution.swing:
        fields["swing"] = solution.swing.rms
    return {name: np.ascontiguousarray(fields[name]) for name in FIELDS | fields if name in fields}


def state_in_the_grid(fields: Mapping[str, Volume], names: Iterable[str], planes: slice, frame: Frame) -> State:
    """The way back, for those unknowns on some planes."""
    state = {name: fields["tke" if name == "k" else name][planes] for name in names}
    state["u"], state["v"] = frame.turn_from_map(state["u"], state["v"])
    state["p"] = state["p"] + 2 / 3 * state["k"]
    return state


def scaled(fields: Mapping[str, Array], factor: float) -> dict[str, Array]:
    """The fields of a result or a state, with an inflow that is so many times as fast. Other scalars do not change."""
    powers = {name: POWERS_OF_SPEED[description.units] for name, description in FIELDS.items()} | {"k": 2}
    return {name: field * factor ** powers.get(name, 0) for name, field in fields.items()}


def _tensor_on_the_map(
    frame: Frame, uu: Array, vv: Array, ww: Array, uv: Array, uw: Array, vw: Array
) -> tuple[Array, ...]:
    """Each of its two indices is turned as a vector's is."""
    east_along, north_along = frame.turn_to_map(uu, uv)
    east_across, north_across = frame.turn_to_map(uv, vv)
    east_east, east_north = frame.turn_to_map(east_along, east_across)
    _, north_north = frame.turn_to_map(north_along, north_across)
    east_up, north_up = frame.turn_to_map(uw, vw)
    return east_east, north_north, ww, east_north, east_up, north_up
