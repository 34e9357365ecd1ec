"""The cores and memory that this process may use."""

import os
import socket
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import psutil

from .communicator import Communicator

LINUX_PROCESSORS = Path("/sys/devices/system/cpu")
OWN_GROUPS = Path("/proc/self/cgroup")
GROUPS = Path("/sys/fs/cgroup")
MEMORY_LIMITS = {"": "memory.max", "memory": "memory.limit_in_bytes"}  # the file, by the controller's name


def usable_cores() -> int:
    """Count the physical cores, or those that the process is confined or entitled to."""
    import loky

    return min(len(_allowed_cores()), _slurm_allowance(), loky.cpu_count())  # which knows a container's quota


def threads_for(comm: Communicator, asked: int | None) -> int:
    """Return this rank's number of threads: as many as were `asked` for, or else its share of the cores.

    A launcher may bind each rank to cores of its own, or several to one socket, or leave them free. A core is shared
    evenly among the ranks that may run on it. Whatever was asked, a bound rank has no more threads than cores.
    """
    if comm.size == 1:
        return asked or usable_cores()
    cores = [(socket.gethostname(), core) for core in _allowed_cores()]
    sharers = Counter(core for cores_of_rank in comm.allgather(cores) for core in cores_of_rank)
    if asked:
        is_bound = len(_allowed_processors()) < _processor_count()
        return min(asked, len(cores)) if is_bound else asked
    share = sum(Fraction(1, sharers[core]) for core in cores)
    return max(min(int(share), _slurm_allowance()), 1)


def _processor_count() -> int:
    return os.cpu_count() or 1


def _allowed_processors() -> list[int]:
    """Return the numbers of the logical processors that this process may run on. macOS has no binding."""
    process = psutil.Process()
    return process.cpu_affinity() if hasattr(process, "cpu_affinity") else list(range(_processor_count()))


def _allowed_cores() -> set[str]:
    """Return a name for each physical core among the allowed processors. A core may have two of those, or more."""
    processors = _allowed_processors()
    try:
        return {(LINUX_PROCESSORS / f"cpu{n}/topology/thread_siblings_list").read_text("ascii") for n in processors}
    except OSError:
        physical = psutil.cpu_count(logical=False) or _processor_count()
        return {str(n * physical // _processor_count()) for n in processors}  # Windows numbers them core by core


def _slurm_allowance() -> int:
    """Return the processors that Slurm gave each task, which not every cluster enforces by binding."""
    given = os.environ.get("SLURM_CPUS_PER_TASK", "")
    return max(int(given), 1) if given.isdecimal() else _processor_count()


def usable_memory(processes: int = 1) -> int:
    """Return the bytes that are free, within any limit set by Slurm, a container or ulimit.

    A job's limit is shared by so many `processes` like this one.
    """
    process = psutil.Process()
    taken = process.memory_info()
    free = [psutil.virtual_memory().available]
    free += [limit - processes * taken.rss for limit in (*_slurm_memory(), *_control_group_memory())]
    if hasattr(psutil, "RLIMIT_AS"):
        address_space, _ = process.rlimit(psutil.RLIMIT_AS)
        if address_space > 0:
            free.append(address_space - taken.vms)
    return max(min(free), 1)


def _slurm_memory() -> list[int]:
    """Return the job's limit on this node, if it has one. Not every cluster enforces that by a control group."""
    per_node, per_processor, processors = (
        int(os.environ.get(f"SLURM_{name}") or 0) for name in ("MEM_PER_NODE", "MEM_PER_CPU", "CPUS_ON_NODE")
    )
    megabytes = per_node or per_processor * processors
    return [megabytes * 2**20] if megabytes else []


def _control_group_memory() -> list[int]:
    """Return the limits of this process's control group and of all those above it, in either version of Linux's."""
    limits = []
    for line in OWN_GROUPS.read_text("utf-8").splitlines() if OWN_GROUPS.exists() else []:
        _, controller, name = line.split(":", 2)
        if controller not in MEMORY_LIMITS:
            continue
        group = Path(name.lstrip("/"))
        for each in group, *group.parents:
            with suppress(OSError, ValueError):  # it is hidden in a container, or is "max"
                limits.append(int((GROUPS / controller / each / MEMORY_LIMITS[controller]).read_text("ascii")))
    return limits
