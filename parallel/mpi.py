"""The communicator of all the ranks that an MPI launcher started."""

import os
import sys
import time
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import InputError, OroshiError, explained
from .communicator import SERIAL, Communicator
from .launcher import Launch, launch
from .libraries import insist_on_one_thread

T = TypeVar("T")

BUSY_WAIT_SECONDS = 0.2  # after which a waiting rank sleeps between polls
GRACE_SECONDS = 3.0  # for the other ranks to meet the same error

_yield_core = getattr(os, "sched_yield", lambda: time.sleep(0))


@cache
def world() -> Communicator:
    """Return the communicator of every rank. MPI is loaded only if a launcher started this process."""
    launched = launch()
    if not launched:
        return SERIAL
    insist_on_one_thread()
    mpi = _start_mpi(launched)
    communicator = MpiCommunicator(mpi, mpi.COMM_WORLD)
    if communicator.rank != launched.rank or (launched.size and communicator.size != launched.size):
        raise _mismatch_error(launched, mpi)
    return communicator if communicator.size > 1 else SERIAL


def _start_mpi(launched: Launch) -> Any:
    try:
        import mpi4py

        mpi4py.rc(initialize=False, finalize=True)
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise InputError(
            f"Oroshi was started by {launched.launcher}, but cannot load MPI ({str(error).splitlines()[0]}). "
            "Install it with: pip install 'oroshi[mpi]'; or on a cluster, load the MPI module and pip install mpi4py."
        ) from None
    if launched.launcher == "Open MPI" and "Open MPI" not in MPI.Get_library_version():
        raise _mismatch_error(launched, MPI)  # starting it would abort
    if not MPI.Is_initialized():
        MPI.Init_thread(MPI.THREAD_FUNNELED)
    return MPI


def _mismatch_error(launched: Launch, mpi: Any) -> InputError:
    first_line = mpi.Get_library_version().splitlines()[0]
    library = " ".join(first_line.split(",")[0].split())
    remedy = "Use that library's own mpiexec, or install mpi4py for this launcher's MPI."
    if "SLURM_STEP_ID" in os.environ:
        remedy += " Give srun --mpi=pmix for Open MPI, or --mpi=pmi2 for MPICH."
    return InputError(
        f"Oroshi was started by {launched.launcher}, which does not match mpi4py's library ({library}), so the ranks "
        f"cannot find each other. {remedy} If each process is meant to run its own case, set OROSHI_MPI=0."
    )


class MpiCommunicator(Communicator):
    """No call blocks inside MPI for long: a waiting rank gives its core away, and still hears signals."""

    def __init__(self, mpi: Any, ranks: Any) -> None:
        self._mpi = mpi
        self._all = ranks.Dup()
        self._failures = ranks.Dup()  # apart, since the other ranks may be in any call when one fails
        self.rank = self._all.rank
        self.size = self._all.size
        machine = self._all.Split_type(mpi.COMM_TYPE_SHARED)
        self.on_this_machine = machine.size
        self._leads_machine = machine.rank == 0

    def sum(self, local: ArrayLike) -> Array:
        return self._reduce(local, self._mpi.SUM)

    def max(self, local: ArrayLike) -> Array:
        return self._reduce(local, self._mpi.MAX)

    def exchange(self, outgoing: Mapping[int, Array], incoming: Mapping[int, Array]) -> None:
        receives = [self._all.Irecv(message, rank) for rank, message in incoming.items()]
        sends = [self._all.Isend(message, rank) for rank, message in outgoing.items()]
        self._wait(receives + sends)

    def broadcast(self, value: T) -> T:
        self._barrier()
        return self._all.bcast(value)

    def from_root(self, job: Callable[[], T]) -> T:
        value: Any = None
        if self.is_root:
            try:
                value = job()
            except Exception as error:
                shared_error = error if isinstance(error, OroshiError) else OroshiError(explained(error))
                self.broadcast((None, shared_error))
                raise
        value, failure = self.broadcast((value, None))
        if failure:
            raise failure
        return value

    def in_turn(self, job: Callable[[], object]) -> None:
        turns = [self.is_root, self._leads_machine and not self.is_root, not self._leads_machine]
        for is_my_turn in turns:
            if is_my_turn:
                job()
            self._barrier()

    def allgather(self, value: T) -> list[T]:
        self._barrier()
        return self._all.allgather(value)

    def split(self, count: int) -> tuple[int, Communicator]:
        self._barrier()
        group = self.rank * count // self.size
        ranks = self._all.Split(group)
        return group, MpiCommunicator(self._mpi, ranks) if ranks.size > 1 else SERIAL

    @contextmanager
    def failing_together(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            # Of several ranks that fail, the lowest is the first to lose patience, and so the only one to speak.
            patience = GRACE_SECONDS * (1 + self.rank / self.size)
            all_failed = self._wait([self._failures.Ibarrier()], seconds=patience)
            if not all_failed:
                if os.environ.get("OROSHI_DEBUG"):
                    traceback.print_exception(error, file=sys.__stderr__)
                print(f"Error on rank {self.rank}: {explained(error)}", file=sys.__stderr__, flush=True)
                self._all.Abort(1)
            raise

    def _reduce(self, local: ArrayLike, operation: Any) -> Array:
        values = np.array(local, order="C")
        self._wait([self._all.Iallreduce(self._mpi.IN_PLACE, values, operation)])
        return values

    def _barrier(self) -> None:
        self._wait([self._all.Ibarrier()])

    def _wait(self, requests: list[Any], seconds: float = np.inf) -> bool:
        """Wait for the requests, and tell whether they ended within so many seconds."""
        began = time.monotonic()
        while not self._mpi.Request.Testall(requests):
            waited = time.monotonic() - began
            if waited > seconds:
                return False
            if waited < BUSY_WAIT_SECONDS:
                _yield_core()
            else:
                time.sleep(0.002)
        return True
