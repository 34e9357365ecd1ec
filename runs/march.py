"""The march in time of an unsteady case, and what is recorded on the way."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..mesh.decomposition import Part
from ..results.checkpoint import MARCH_CHECKPOINT, read_fields, read_header
from ..results.distributed import on_root
from ..results.sampling import Sampler
from ..results.snapshots import PlaneSnapshots
from ..solver.flow import VELOCITY, Flow
from ..solver.kernels.threads import using_threads
from ..solver.steady.solve import Solution
from ..solver.transient.march import March
from ..turbines.actuator_disk import ActuatorDisks
from ..turbines.farm import DiskHistory
from ..turbines.rotor import Rotor
from .checkpoints import Checkpointer
from .execution import Execution
from .fingerprint import REMEDY, Fingerprint
from .prepare import Prepared
from .snapshot_planes import place_planes
from .steady import solver_controls


def march_in_time(
    prepared: Prepared, execution: Execution, steady: Solution, rotors: Sequence[Rotor]
) -> tuple[Solution, DiskHistory, PlaneSnapshots]:
    """Returns the mean flow, and the records of the steps after the spin-up."""
    steps = prepared.time_steps
    assert steps
    controls = solver_controls(prepared, execution)
    recorder = Recorder(prepared, rotors)
    with execution.stops_deferred(), using_threads(controls.threads), np.errstate(all="ignore"):
        march = March(prepared.problem, controls, steady, steps)
        checkpointer = None
        if execution.folder:
            path = execution.folder / MARCH_CHECKPOINT
            if execution.resume and execution.comm.from_root(path.exists):
                _resume(march, recorder, path, prepared)
            checkpointer = Checkpointer(path, prepared, execution, march.steps_done, "Time step")
        start = f", from step {march.steps_done}" if march.steps_done else ""
        execution.progress.stage(f"Marching through {steps.total} time steps{start}")

        while march.steps_done < steps.total:
            residuals = march.advance()
            execution.progress.iteration(march.steps_done, residuals, march.simple.flow)
            recorder.record(march)
            if checkpointer:
                checkpointer.after(march.steps_done, march.fields(), partial(recorder.tables, march))
        solution = march.solution()
    times = steps.length * np.arange(steps.spin_up + 1, steps.total + 1)
    return solution, DiskHistory(times, np.array(recorder.disk_speeds), {}), recorder.snapshots


class Recorder:
    """After the spin-up: the disks' speeds at every step, and snapshots at some. The root alone keeps those."""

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
        self.disk_speeds: list[Array] = []
        self.schedule = np.array([*steps, self.snapshot_every])
        self.rotors = np.array([_described(rotor) for rotor in rotors])

    def record(self, march: March) -> None:
        flow = march.simple.flow
        recorded = march.steps_done - march.steps.spin_up
        if recorded <= 0:
            return
        self.disk_speeds += [source.speeds() for source in march.simple.sources if isinstance(source, ActuatorDisks)]
        if recorded % self.snapshot_every == 0:
            velocities = {name: _velocity(flow, sampler) for name, sampler in self.samplers.items()}
            if flow.block.comm.is_root:
                self.snapshots.add(march.steps_done * march.steps.length, velocities)

    def tables(self, march: March) -> dict[str, Array]:
        """For a checkpoint."""
        planes = {name: [snapshot[name] for snapshot in self.snapshots.velocities] for name in self.samplers}
        tables = {"log": march.log, "disk_speeds": self.disk_speeds, "snapshot_times": self.snapshots.times, **planes}
        tables |= {"schedule": self.schedule, "rotors": self.rotors}
        return {name: np.array(rows) for name, rows in tables.items()}

    def require_same_march(self, tables: dict[str, Array], source: str) -> None:
        """The rotors are calibrated anew in each run, and so differ a little."""
        if not np.allclose(tables["schedule"], self.schedule):
            raise InputError(f"Cannot resume from {source}, whose keys under unsteady differ. {REMEDY}")
        if tables["rotors"].shape != self.rotors.shape or abs(tables["rotors"] - self.rotors).max(initial=0) > 0.01:
            raise InputError(f"Cannot resume from {source}, whose turbines differ. {REMEDY}")

    def take_snapshots(self, tables: dict[str, Array]) -> None:
        for number, time in enumerate(tables["snapshot_times"]):
            self.snapshots.add(float(time), {name: tables[name][number] for name in self.samplers})


def _described(rotor: Rotor) -> list[float]:
    """In numbers of which a hundredth is small."""
    hub = np.array([rotor.along, rotor.across, rotor.elevation]) / rotor.diameter
    sizes = np.array([rotor.diameter, rotor.thrusts.max(), rotor.frequency])
    return [*hub, *np.log(sizes + 1e-9), rotor.heading, rotor.sway]


def _resume(march: March, recorder: Recorder, path: Path, prepared: Prepared) -> None:
    def load(fields: dict[str, Any]) -> tuple[Array, Array]:
        header = read_header(path)
        source = f"the checkpoint {path}"
        prepared.fingerprint.require_same(Fingerprint(header.case, header.tables), source)
        recorder.require_same_march(header.tables, source)
        read_fields(path, fields)
        recorder.take_snapshots(header.tables)
        return header.tables["log"], header.tables["disk_speeds"]

    log, disk_speeds = on_root(march.controls.comm, prepared.cuts, march.fields(), load)
    march.go_on_after(log)
    recorder.disk_speeds = list(disk_speeds)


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
