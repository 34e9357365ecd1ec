"""OpenFOAM on an exported case: how many iterations it needs, and how long they take."""

import os
import re
import shutil
import tempfile
from collections.abc import Generator
from contextlib import closing
from itertools import islice
from pathlib import Path
from subprocess import PIPE, STDOUT, Popen
from time import perf_counter

import numpy as np
from measure import TOLERANCE, Settling, distance, settled_at
from oroshi.arrays import Array
from oroshi.runs.openfoam import Settings, write_case
from oroshi.solver.problem import Problem

MOST_ITERATIONS = 400
SNAPSHOT_EVERY = 5
STALL = 20  # snapshots in which the movement must shrink

Relaxation = tuple[float, float]  # of the velocity, and of k and epsilon


def survey(problem: Problem, low: Array, relaxation: Relaxation, to_beat: float) -> Settling:
    """Run until the field has converged, has stalled, or is still moving after `to_beat` iterations.

    One that ends short of full convergence, but kept within the tolerance for its last fifth, counts as converged.
    `low` marks the cells that are measured.
    """
    snapshots: list[Array] = []
    moves: list[float] = []

    def is_still(tolerance: float) -> bool:
        if len(snapshots) <= 3:
            return False
        *earlier, latest = snapshots
        fifth = max(len(snapshots) // 5, 3)
        return all(distance(past, latest) < tolerance for past in earlier[-fifth:])

    def has_stalled() -> bool:
        return len(moves) > 2 * STALL and max(moves[-STALL:]) > 0.8 * max(moves[-2 * STALL : -STALL])

    settings = Settings(*relaxation, iterations=MOST_ITERATIONS + 1, write_every=SNAPSHOT_EVERY)
    with closing(_iterations(problem, settings)) as run:
        for done, folder in run:
            if done == 0 or done % SNAPSHOT_EVERY:
                continue
            velocity = _velocity(folder / str(done) / "U").reshape(*low.shape, 3)
            snapshots.append(velocity[low].astype(np.float32))
            shutil.rmtree(folder / str(done))
            moves.append(distance(snapshots[-2], snapshots[-1]) if len(snapshots) > 1 else np.inf)
            if done - SNAPSHOT_EVERY >= to_beat and moves[-1] > 2 * TOLERANCE:
                return Settling("beaten", done, snapshots[-1])
            if has_stalled() or done == MOST_ITERATIONS or is_still(TOLERANCE / 10):
                break
        else:
            return Settling("diverged", done, np.zeros((0, 3)))
    if not is_still(TOLERANCE):
        return Settling("unsettled", done, snapshots[-1])
    errors = [distance(past, snapshots[-1]) for past in snapshots]
    return Settling("converged", settled_at(errors, SNAPSHOT_EVERY), snapshots[-1])


def seconds(problem: Problem, relaxation: Relaxation, iterations: int) -> float:
    """The time of the iterations alone: reading the mesh is left out, and nothing is written."""
    settings = Settings(*relaxation, iterations=iterations + 1, write_every=iterations + 2)
    with tempfile.TemporaryDirectory() as name:
        write_case(problem, Path(name), settings)
        return seconds_of_steps("simpleFoam", Path(name), 0, iterations)


def seconds_of_steps(program: str, folder: Path, first: int, count: int) -> float:
    """The time that a solver takes for so many iterations or time steps, after the first few."""
    with closing(_steps(program, folder)) as run:
        times = [perf_counter() for _ in islice(run, first + count + 1)]
    if len(times) <= first + count:
        raise SystemExit(f"{program} stopped after {len(times)} steps.")
    return times[-1] - times[first]


def replace_velocity(path: Path, velocity: Array) -> None:
    """Overwrite the velocity in the cells of a field's file."""
    content = path.read_bytes()
    start = _list_of_vectors(content, path).end()
    values = velocity.astype("<f8").tobytes()
    path.write_bytes(content[:start] + values + content[start + len(values) :])


def _iterations(problem: Problem, settings: Settings) -> Generator[tuple[int, Path], None, None]:
    """As each iteration begins, yield how many are done and the case's folder."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_case(problem, folder, settings)
        with closing(_steps("simpleFoam", folder)) as run:
            for done in run:
                yield done, folder


def _steps(program: str, folder: Path) -> Generator[int, None, None]:
    """As each iteration or time step begins, yield how many are done."""
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam"} | dict(os.environ)
    with Popen([program], cwd=folder, env=environment, text=True, stdout=PIPE, stderr=STDOUT) as process:
        assert process.stdout
        try:
            log = []
            done = 0
            for line in process.stdout:
                log.append(line)
                if line.startswith("Time = "):
                    yield done
                    done += 1
            if not done:
                raise SystemExit(f"{program} did not start:\n{''.join(log[-20:])}")
        finally:
            process.kill()


def _velocity(path: Path) -> Array:
    content = path.read_bytes()
    header = _list_of_vectors(content, path)
    return np.frombuffer(content, "<f8", count=3 * int(header[1]), offset=header.end())


def _list_of_vectors(content: bytes, path: Path) -> re.Match[bytes]:
    header = re.search(rb"internalField\s+nonuniform\s+List<vector>\s+(\d+)\s*\(", content)
    assert header, f"{path} holds no list of vectors"
    return header
