"""How many threads a rank starts: on simulated machines, and under real launchers that bind."""

import re
import sys

import psutil
import pytest
from launchers import MPICH, OPEN_MPI, WITH_OPEN_MPI, finished, needs_mpich, needs_open_mpi
from oroshi.parallel import machine
from oroshi.parallel.communicator import Communicator

CORES = 8  # in two sockets; processors n and n + 8 share core n


def both_processors(cores):
    return [*cores, *(core + CORES for core in cores)]


FREE = both_processors(range(CORES))
SOCKETS = [both_processors(range(4)), both_processors(range(4, 8))]


@pytest.fixture
def threads_of(monkeypatch, tmp_path):
    """Gives each rank's threads, from the processors that each may use and the machine that each is on."""
    for number in FREE:
        (tmp_path / f"cpu{number}/topology").mkdir(parents=True)
        (tmp_path / f"cpu{number}/topology/thread_siblings_list").write_text(f"{number % CORES},{number % CORES + 8}")
    monkeypatch.setattr(machine, "LINUX_PROCESSORS", tmp_path)
    monkeypatch.setattr(machine, "_processor_count", lambda: 2 * CORES)
    monkeypatch.setattr("loky.cpu_count", lambda: 2 * CORES)
    monkeypatch.delenv("SLURM_CPUS_PER_TASK", raising=False)

    def count(bindings, asked=None, hosts="aaaaaaaa"):
        gathered = {}

        class Rank(Communicator):
            size = len(bindings)

            def allgather(self, value):
                gathered[self.rank] = value
                return list(gathered.values())

        def on_rank(rank):
            monkeypatch.setattr(machine, "_allowed_processors", lambda: bindings[rank])
            monkeypatch.setattr(machine.socket, "gethostname", lambda: hosts[rank])
            comm = Rank()
            comm.rank = rank
            return machine.threads_for(comm, asked)

        for rank in range(len(bindings)):  # so that each has spoken before any answer counts
            on_rank(rank)
        return [on_rank(rank) for rank in range(len(bindings))]

    return count


@pytest.mark.parametrize(
    ("bindings", "options", "expected"),
    [
        ([FREE], {}, [8]),
        ([both_processors([3])], {}, [1]),
        ([both_processors([0]), both_processors([0])], {"hosts": "ab"}, [1, 1]),
        ([both_processors([0]), both_processors([1])], {"asked": 4}, [1, 1]),
        (SOCKETS, {}, [4, 4]),
        ([*SOCKETS, SOCKETS[0]], {}, [2, 4, 2]),
        ([FREE] * 3, {}, [2, 2, 2]),
        ([FREE] * 3, {"hosts": "aab"}, [4, 4, 8]),
        ([FREE] * 2, {"asked": 6}, [6, 6]),
        ([[0]] * 3, {}, [1, 1, 1]),
    ],
)
def test_a_rank_takes_its_share_of_the_cores_that_it_may_use(threads_of, bindings, options, expected):
    assert threads_of(bindings, **options) == expected


def test_slurms_allowance_holds_without_binding(threads_of, monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "2")
    assert threads_of([FREE] * 2) == [2, 2]
    assert threads_of([FREE]) == [2]


COUNT_THREADS = """
import pathlib, sys, numpy, oroshi, threadpoolctl
from oroshi.runs import run
def count(preparer, prepared, execution, *_):
    import scipy.linalg
    blas = max(library["num_threads"] for library in threadpoolctl.threadpool_info())
    sys.stdout.write(f"<{execution.threads} {blas}>")
run._solve_and_write = count
run.run_case(oroshi.load_case("hill"), pathlib.Path("out"), [], 2, False, run.Progress())
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux" or psutil.cpu_count(logical=False) < 2, reason="needs two cores to bind to")
@pytest.mark.parametrize(
    ("launcher", "library", "binding", "threads"),
    [
        pytest.param(MPICH, {}, "core", "1", marks=needs_mpich),
        pytest.param(MPICH, {}, "none", "2", marks=needs_mpich),
        pytest.param(OPEN_MPI, WITH_OPEN_MPI, "core", "1", marks=needs_open_mpi),
    ],
)
def test_under_a_real_launcher(tmp_path, launcher, library, binding, threads):
    command = "--bind-to", binding, sys.executable, "-c", COUNT_THREADS
    status, output = finished(tmp_path, 2, *command, launcher=launcher, OPENBLAS_NUM_THREADS="8", **library)
    assert status == 0, output
    assert re.findall(r"<(\d+) (\d+)>", output) == [(threads, "1")] * 2
