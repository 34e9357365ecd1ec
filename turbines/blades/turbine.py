"""A turbine with blades in a flow: its sources, and what it yields."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from math import ceil, pi
from typing import Any, Self

import numpy as np
import pandas as pd

from ...arrays import Array
from ...mesh.grid import Grid
from ...results.volumes import Volume
from ...solver.flow import Flow
from ...solver.sources.source import Source
from ..curves import STANDARD_DENSITY
from ..rotor import Rotor
from .lines import ActuatorLines
from .machine import RPM, Machine
from .readings import Reading, logged
from .rotating_disk import DiskLoads, RotatingDisk
from .stencils import Probes
from .supports import Supports

SAMPLES_IN_A_TURN = 36  # in a time series, at the least
PASSES_FROM_REST = 40


@dataclass(frozen=True, eq=False)
class BladedTurbine:
    rotor: Rotor
    machine: Machine
    number: int  # in the layout
    free_speed: float  # over the disk, with no turbines
    free_power: float = 0.0  # alone and facing the wind, as a rotating disk
    yaw_loss: float = 0.0  # the share of that which its fixed yaw costs

    @property
    def log_name(self) -> str:
        return f"blades_{self.number}"

    def loss(self, power: float) -> float:
        """The share by which that falls short of the free power."""
        return 1 - power / self.free_power if self.free_power > 0 else 0.0

    def held(self, *, yawed: bool) -> Self:
        """Return the turbine without its sway: at its fixed yaw, or facing the wind."""
        return replace(self, rotor=replace(self.rotor, sway=0.0) if yawed else self.rotor.facing_the_wind())

    def sources(self, *, among_eddies: bool) -> list[Callable[[Flow], Source]]:
        """Lines act as a rotating disk unless the eddies are resolved."""
        machine = self.machine
        sources: list[Callable[[Flow], Source]] = [partial(RotatingDisk, machine, self.rotor, self.log_name)]
        if among_eddies and machine.has_lines:
            wind = self.free_speed * np.cos(self.rotor.yaw)
            sources = [partial(ActuatorLines, machine, self.rotor, self.log_name, wind)]
        if machine.nacelle_diameter or machine.tower_diameter:
            sources.append(partial(Supports, machine, self.rotor))
        return sources

    def through_a_turn(self, grid: Grid, east: Volume, north: Volume, up: Volume) -> pd.DataFrame:
        """Return the turbine's operation while the blades go once round in a steady wind with those components."""
        disk = DiskLoads(self.machine, self.rotor)
        spokes = disk.spokes(self.rotor.heading)
        probes = Probes(grid, spokes.points)
        winds = np.column_stack([*grid.frame.turn_from_map(probes.of(east), probes.of(north)), probes.of(up)])
        disk.respond(*spokes.parts(winds), PASSES_FROM_REST)
        rows = [np.append(disk.reading(0.0, azimuth), disk.root_moments(azimuth)) for azimuth in spokes.azimuths]
        return _in_public_units(np.transpose(rows))

    def in_time(self, records: Mapping[str, Array], times: Array) -> pd.DataFrame:
        """Return the turbine's operation through a march.

        It has those even times, and as many between as it takes to follow a blade.
        """
        log = logged(records, self.log_name)
        turns = np.ptp(np.interp(times, log[0], log[1])) / (2 * pi)
        intervals = max(len(times) - 1, 1)
        between = max(ceil(SAMPLES_IN_A_TURN * turns / intervals), 1)
        times = np.linspace(times[0], times[-1], between * intervals + 1)
        times = times[
            : max(np.searchsorted(times, log[0, -1], "right"), 1)
        ]  # the log may end in the last step's middle
        resampled = np.array([np.interp(times, log[0], column) for column in log[1:]])
        return _in_public_units(np.vstack([times, resampled]))

    def means(self, operation: pd.DataFrame) -> dict[str, Any]:
        """Return the means for the columns that only a turbine with blades has."""
        moments = operation.filter(like="flap_moment").to_numpy()
        speed = operation["rotor_speed"].mean()
        return {
            "model": self.machine.model,
            "rotor_speed": float(speed),
            "pitch": float(operation["pitch"].mean()),
            "tip_speed_ratio": float(speed * RPM * self.machine.blade.radius / max(self.free_speed, 1e-9)),
            "flap_moment": float(moments.mean()),
            "flap_moment_std": float(moments.std()),
        }


def _in_public_units(log: Array) -> pd.DataFrame:
    """Make a table in the results' units from a log, [column, row]."""
    time, azimuth, speed, pitch, disk_speed, effective_speed, thrust, torque = log[: len(Reading._fields)]
    columns = {
        "time": time,
        "disk_speed": disk_speed,
        "effective_speed": effective_speed,
        "thrust": STANDARD_DENSITY * thrust,
        "power": STANDARD_DENSITY * torque * speed,
        "azimuth": np.degrees(azimuth) % 360,
        "rotor_speed": speed / RPM,
        "pitch": np.degrees(pitch),
    }
    for kind, moments in zip(("flap", "edge"), np.split(log[len(Reading._fields) :], 2), strict=True):
        columns |= {f"{kind}_moment_{blade}": STANDARD_DENSITY * moment for blade, moment in enumerate(moments, 1)}
    return pd.DataFrame(columns)
