"""What a march in time records on its way."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..mesh.decomposition import Part
from ..results.sampling import Sampler
from ..results.series import MOST_PROBES, ProbeSeries
from ..results.snapshots import PlaneSnapshots
from ..solver.flow import VELOCITY, Flow
from ..solver.transient.eddy_stepper import EddyStepper
from ..solver.transient.march import March
from ..turbines.actuator_disk import ActuatorDisks
from ..turbines.farm import DiskHistory
from ..turbines.rotor import Rotor
from .prepare import Prepared
from .snapshot_planes import place_planes


class Records(NamedTuple):
    disks: DiskHistory
    snapshots: PlaneSnapshots
    series: ProbeSeries | None  # if the eddies were resolved


class Recorder:
    """Keeps, after the spin-up, the wind at the disks and the probes at every step, and snapshots at some.

    The root alone keeps the snapshots. They cover the record as it was first planned.
    """

    def __init__(self, prepared: Prepared, rotors: Sequence[Rotor]) -> None:
        steps = prepared.time_steps
        assert steps
        assert prepared.case.unsteady
        self._place_planes = partial(place_planes, prepared.setting, rotors, prepared.case.heights[-1])
        self._setting = prepared.setting
        every = ceil(steps.recorded / prepared.case.unsteady.snapshots)
        self.plan_snapshots(every, steps.recorded // every)
        self.probes = prepared.probes.head(MOST_PROBES if prepared.eddies else 0)
        x, y = prepared.setting.to_metres(self.probes["x"].to_numpy(), self.probes["y"].to_numpy())
        self.probe_places = np.array([x, y, self.probes["height"]], float)
        self.at_probes = Sampler(prepared.setting, *self.probe_places)
        self.probe_velocities: list[Array] = []
        self.disk_speeds: list[Array] = []

    def plan_snapshots(self, every: int, count: int) -> None:
        self.snapshot_every = every
        self.most_snapshots = count
        self.snapshots = self._place_planes(count)
        self.samplers = {name: Sampler(self._setting, *plane.points) for name, plane in self.snapshots.planes.items()}

    def record(self, march: March) -> None:
        flow = march.stepper.flow
        recorded = march.steps_done - march.steps.spin_up
        if recorded <= 0:
            return
        self.disk_speeds += [source.speeds() for source in march.stepper.sources if isinstance(source, ActuatorDisks)]
        self.probe_velocities.append(_velocity(flow, self.at_probes).astype(np.float32))
        if recorded % self.snapshot_every == 0 and recorded <= self.most_snapshots * self.snapshot_every:
            velocities = {name: _velocity(flow, sampler) for name, sampler in self.samplers.items()}
            if flow.block.comm.is_root:
                self.snapshots.add(march.steps_done * march.steps.length, velocities)

    def tables(self, march: March) -> dict[str, Array]:
        """Return what a checkpoint must hold of the records."""
        planes = {name: [snapshot[name] for snapshot in self.snapshots.velocities] for name in self.samplers}
        tables = {"log": march.log, "disk_speeds": self.disk_speeds, "snapshot_times": self.snapshots.times, **planes}
        tables |= {"probe_velocities": self.probe_velocities}
        tables |= {"snapshot_plan": [self.snapshot_every, self.most_snapshots]}
        if isinstance(march.stepper, EddyStepper):
            tables |= {"batch_ends": march.stepper.errors.ends}
        return {name: np.array(rows) for name, rows in tables.items()} | _of_sources(march)

    def records(self, march: March) -> Records:
        steps = march.steps
        times = steps.length * np.arange(steps.spin_up + 1, steps.total + 1)
        series = None
        if len(self.probes):
            along, across, up = np.array(self.probe_velocities).swapaxes(0, 1)
            velocity = np.stack([*march.stepper.flow.grid.frame.turn_to_map(along, across), up], axis=1)
            series = ProbeSeries(list(self.probes["name"]), times, velocity)
        return Records(DiskHistory(times, np.array(self.disk_speeds), _of_sources(march)), self.snapshots, series)

    def take_snapshots(self, tables: dict[str, Array]) -> dict[str, Array]:
        """Take the snapshots from a checkpoint's tables, and return the others."""
        for number, time in enumerate(tables["snapshot_times"]):
            self.snapshots.add(float(time), {name: tables[name][number] for name in self.samplers})
        return {name: table for name, table in tables.items() if name not in self.samplers}

    def go_on_after(self, tables: dict[str, Array]) -> None:
        self.disk_speeds = list(tables["disk_speeds"])
        self.probe_velocities = list(tables["probe_velocities"])


def _of_sources(march: March) -> dict[str, Array]:
    return {name: table for source in march.stepper.sources for name, table in source.records().items()}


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
