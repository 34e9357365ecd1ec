"""Solving a site's directions side by side, and only those that its folder lacks."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...errors import Interrupted, OroshiError
from ...files.writing import clear_partial
from ...parallel.communicator import SERIAL, Communicator
from ...parallel.machine import usable_memory
from ...parallel.stop_signal import StopSignal
from ...parallel.workers import best_count, parallel_map
from ...results.checkpoint import CHECKPOINT
from ...results.folder import require_room
from ...results.stored import FLOW, files_of_earlier_run
from ...runs.execution import Execution
from ...runs.prepare import Prepared
from ...runs.resources import WITH_BUOYANCY, Resources
from ...runs.resume import holds_the_answer, saved_iterations, stored_result
from ...runs.steady import load_solver, solve_flow_alone
from ..site import Site
from ..stability.classes import AirClass


class Job(NamedTuple):
    prepared: Prepared
    folder: Path
    resume: bool
    threads: int = 1


def direction_folder(site: Site, folder: Path, air_class: AirClass, direction: float) -> Path:
    kind = "sectors" if direction in site.directions else "extra_directions"
    name = f"{direction:05.1f}".removesuffix(".0")
    return folder / kind / (name if air_class.name in ("", "neutral") else f"{name}-{air_class.name}")


def solve_directions(site: Site, wanted: list[Prepared], folder: Path, execution: Execution) -> None:
    """Solve those that the folder lacks. `wanted` are the sectors, or extra directions, for each class in turn."""
    comm = execution.comm
    threads = execution.threads
    progress = execution.progress
    noun = "sector" if wanted is site.sectors else "extra direction"
    jobs = comm.from_root(lambda: _unsolved(site, wanted, folder))
    if len(jobs) < len(wanted):
        progress.stage(f"{len(wanted) - len(jobs)} of the {len(wanted)} {noun}s are solved already")
    if not jobs:
        return
    load_solver(jobs[0].prepared, execution)
    free = comm.from_root(lambda: usable_memory(comm.on_this_machine) * comm.size // comm.on_this_machine)
    room = free // max(map(_memory, jobs))
    count = best_count(len(jobs), comm.size if comm.size > 1 else threads, room)
    progress.stage(f"Solving {len(jobs)} {noun}{'s' * (len(jobs) > 1)}, {count} at a time")

    failure: BaseException | None = None
    with StopSignal() as stop:
        try:
            if comm.size > 1:
                number, group = comm.split(count)
                for job in jobs[number::count]:
                    progress.stage(_solve(job._replace(threads=threads), stop, group))
            else:
                shared = [job._replace(threads=threads // count) for job in jobs]
                for done, (_, outcome) in enumerate(parallel_map(_solve, shared, count, stop), 1):
                    progress.stage(f"{outcome} ({done} of {len(jobs)})")
        except (OroshiError, Interrupted) as error:
            failure = error
        if stop.is_asked or isinstance(failure, Interrupted):
            failure = Interrupted(f"Stopped. What is solved is saved in {folder}. Run the same command again to go on.")
    for each in filter(None, comm.allgather(failure)):
        raise each


def _unsolved(site: Site, wanted: list[Prepared], folder: Path) -> list[Job]:
    """Return the jobs that are left, the largest first, so that the last to end is a short one."""
    jobs = []
    for number, prepared in enumerate(wanted):
        air_class = site.classes[number * len(site.classes) // len(wanted)]
        assert prepared.case.wind.direction is not None
        place = direction_folder(site, folder, air_class, prepared.case.wind.direction)
        if holds_the_answer(place, prepared):
            continue
        stored = stored_result(place, prepared.fingerprint)
        saved = saved_iterations(place, prepared.fingerprint)
        require_room(place, [FLOW, CHECKPOINT], files_of_earlier_run(place))
        if not saved:
            (place / CHECKPOINT).unlink(missing_ok=True)  # of another case
        jobs.append(Job(prepared, place, resume=bool(saved or stored)))
    return sorted(jobs, key=_memory, reverse=True)


def _resources(job: Job, ranks: int) -> Resources:
    return Resources(job.prepared.case.solver.dtype, ranks, 1, WITH_BUOYANCY if job.prepared.problem.scalars else 1)


def _memory(job: Job) -> int:
    resources = _resources(job, 1)
    shape = job.prepared.problem.grid.shape
    return resources.memory(shape, resources.cuts(shape))


def _solve(job: Job, stop: StopSignal, comm: Communicator = SERIAL) -> str:
    """Solve one, and return how it went, in words."""
    prepared = replace(job.prepared, cuts=_resources(job, comm.size).cuts(job.prepared.problem.grid.shape))
    comm.from_root(lambda: clear_partial(job.folder))
    execution = Execution(comm, job.threads, folder=job.folder, resume=job.resume, stop=stop)
    summary = solve_flow_alone(prepared, execution, job.folder).meta
    _, _, air_class = job.folder.name.partition("-")
    wind = f"Wind from {prepared.case.wind.direction:5.4g}" + (f", {air_class}" if air_class else "")
    return (
        f"{wind}: {'converged' if summary.converged else 'NOT converged'} "
        f"after {summary.iterations} iterations, {summary.solve_seconds:.0f} s"
    )
