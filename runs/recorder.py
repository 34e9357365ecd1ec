"""What a march in time records on its way."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..mesh.decomposition import Part
from ..results.sampling import Sampler
from ..results.series import MOST_PROBES, ProbeSeries
from ..results.snapshots import PlaneSnapshots
from ..solver.flow import VELOCITY, Flow
from ..solver.transient.eddy_march import EddyMarch
from ..solver.transient.march import March
from ..turbines.actuator_disk import ActuatorDisks
from ..turbines.farm import DiskHistory
from ..turbines.rotor import Rotor
from .fingerprint import REMEDY
from .prepare import Prepared
from .snapshot_planes import place_planes


class Records(NamedTuple):
    disks: DiskHistory
    snapshots: PlaneSnapshots
    series: ProbeSeries | None  # if the eddies were resolved


class Recorder:
    """After the spin-up: the wind at the disks and the probes at every step, and snapshots at some.

    The root alone keeps the snapshots.
    """

    def __init__(self, prepared: Prepared, rotors: Sequence[Rotor]) -> None:
        steps = prepared.time_steps
        assert steps
        assert prepared.case.unsteady
        self.snapshot_every = ceil(steps.recorded / prepared.case.unsteady.snapshots)
        count = steps.recorded // self.snapshot_every
        self.snapshots = place_planes(prepared.setting, rotors, prepared.heights[-1], count)
        self.samplers = {
            name: Sampler(prepared.setting, *plane.points) for name, plane in self.snapshots.planes.items()
        }
        self.probes = prepared.probes.head(MOST_PROBES if prepared.eddies else 0)
        x, y = prepared.setting.to_metres(self.probes["x"].to_numpy(), self.probes["y"].to_numpy())
        self.probe_places = np.array([x, y, self.probes["height"]], float)
        self.at_probes = Sampler(prepared.setting, *self.probe_places)
        self.probe_velocities: list[Array] = []
        self.disk_speeds: list[Array] = []
        self.schedule = np.array([*steps, self.snapshot_every])
        self.rotors = np.array([_described(rotor) for rotor in rotors])

    def record(self, march: March | EddyMarch) -> None:
        flow = march.flow
        recorded = march.steps_done - march.steps.spin_up
        if recorded <= 0:
            return
        self.disk_speeds += [source.speeds() for source in march.sources if isinstance(source, ActuatorDisks)]
        self.probe_velocities.append(_velocity(flow, self.at_probes).astype(np.float32))
        if recorded % self.snapshot_every == 0:
            velocities = {name: _velocity(flow, sampler) for name, sampler in self.samplers.items()}
            if flow.block.comm.is_root:
                self.snapshots.add(march.steps_done * march.steps.length, velocities)

    def tables(self, march: March | EddyMarch) -> dict[str, Array]:
        """For a checkpoint."""
        planes = {name: [snapshot[name] for snapshot in self.snapshots.velocities] for name in self.samplers}
        tables = {"log": march.log, "disk_speeds": self.disk_speeds, "snapshot_times": self.snapshots.times, **planes}
        tables |= {"schedule": self.schedule, "rotors": self.rotors}
        tables |= {"probe_places": self.probe_places, "probe_velocities": self.probe_velocities}
        return {name: np.array(rows) for name, rows in tables.items()} | _of_sources(march)

    def records(self, march: March | EddyMarch) -> Records:
        steps = march.steps
        times = steps.length * np.arange(steps.spin_up + 1, steps.total + 1)
        series = None
        if len(self.probes):
            along, across, up = np.array(self.probe_velocities).swapaxes(0, 1)
            velocity = np.stack([*march.flow.grid.frame.turn_to_map(along, across), up], axis=1)
            series = ProbeSeries(list(self.probes["name"]), times, velocity)
        return Records(DiskHistory(times, np.array(self.disk_speeds), _of_sources(march)), self.snapshots, series)

    def require_same_march(self, tables: dict[str, Array], source: str) -> None:
        """The rotors are calibrated anew in each run, and so differ a little."""
        if not np.allclose(tables["schedule"], self.schedule):
            raise InputError(f"Cannot resume from {source}, whose keys under unsteady differ. {REMEDY}")
        if tables["rotors"].shape != self.rotors.shape or abs(tables["rotors"] - self.rotors).max(initial=0) > 0.01:
            raise InputError(f"Cannot resume from {source}, whose turbines differ. {REMEDY}")
        places = tables.get("probe_places", self.probe_places)  # an earlier release recorded none
        if places.shape != self.probe_places.shape or not np.allclose(places, self.probe_places, rtol=0, atol=1e-3):
            raise InputError(f"Cannot resume from {source}, whose probes differ. {REMEDY}")

    def take_snapshots(self, tables: dict[str, Array]) -> dict[str, Array]:
        """Returns the other tables."""
        for number, time in enumerate(tables["snapshot_times"]):
            self.snapshots.add(float(time), {name: tables[name][number] for name in self.samplers})
        return {name: table for name, table in tables.items() if name not in self.samplers}

    def go_on_after(self, tables: dict[str, Array]) -> None:
        self.disk_speeds = list(tables["disk_speeds"])
        self.probe_velocities = list(tables.get("probe_velocities", []))


def _of_sources(march: March | EddyMarch) -> dict[str, Array]:
    return {name: table for source in march.sources for name, table in source.records().items()}


def _described(rotor: Rotor) -> list[float]:
    """In numbers of which a hundredth is small."""
    hub = np.array([rotor.along, rotor.across, rotor.elevation]) / rotor.diameter
    sizes = np.array([rotor.diameter, rotor.thrusts.max(), rotor.frequency])
    return [*hub, *np.log(sizes + 1e-9), rotor.heading, rotor.sway]


def _velocity(flow: Flow, sampler: Sampler) -> Array:
    """Each rank samples its own cells, and the sum is the whole."""
    state = flow.state()
    blocks: list[Any] = [_BlockInGrid(state[name], flow.block.part) for name in VELOCITY]
    return flow.block.comm.sum(np.array([sampler(block, no_slip=True) for block in blocks]))


@dataclass(frozen=True)
class _BlockInGrid:
    """A block's cells under the whole grid's indices. Other ranks' cells read as zero."""

    values: Array
    part: Part

    def __getitem__(self, cells: tuple[Array, Array, Array]) -> Array:
        i = cells[0] - self.part.along.start
        j = cells[1] - self.part.across.start
        length, width, _ = self.values.shape
        is_mine = (i >= 0) & (i < length) & (j >= 0) & (j < width)
        return self.values[i % length, j % width, cells[2]] * is_mine
