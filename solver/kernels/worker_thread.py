"""A thread that takes short jobs with little delay.

Waking a core can take longer than a kernel does, and a thread that finds the GIL taken goes to sleep. So threads
wait awake, in compiled code, and ask for the GIL only when the other should have let go of it.
"""

import ctypes
import sys
import threading
from collections.abc import Callable
from typing import Any

import llvmlite.binding
import numba
import numpy as np

from ...arrays import Array
from .cache import cache_folder
from .compiler import keep_in

WAKEFUL_TURNS = 2000  # about a millisecond; much longer is slower where virtual cores are shared
TURNS_TO_LAUNCH = 20  # a kernel, during which a thread holds the GIL
TURNS_TO_REST = 4

_system_call = ctypes.CDLL("kernel32").SwitchToThread if sys.platform == "win32" else ctypes.CDLL(None).sched_yield
# By name, since code that holds an address cannot be cached.
llvmlite.binding.add_symbol("oroshi_give_way", ctypes.cast(_system_call, ctypes.c_void_p).value)
_give_way = numba.types.ExternalFunction("oroshi_give_way", numba.types.int32())


@numba.njit(nogil=True, _nrt=False)
def _stay_awake(until: Array, more_turns: int) -> None:
    for _ in range(WAKEFUL_TURNS):
        if until[0]:
            break
        _give_way()
    for _ in range(more_turns):
        _give_way()


keep_in(cache_folder(_stay_awake.py_func), _stay_awake)


class Signal:
    """The sender is expected to hold the GIL for `busy_turns` more."""

    def __init__(self, busy_turns: int) -> None:
        self._sent = np.zeros(1, bool)
        self._lock = threading.Lock()
        self._busy_turns = busy_turns
        self._lock.acquire()

    def send(self) -> None:
        self._sent[0] = True
        if self._lock.locked():  # after an interrupt, the last one may not have been taken
            self._lock.release()

    def wait(self) -> None:
        _stay_awake(self._sent, self._busy_turns)
        self._lock.acquire()
        self._sent[0] = False


class Worker:
    def __init__(self, place: int) -> None:
        """`place` threads launch their kernels before this one."""
        self._given = Signal(place * TURNS_TO_LAUNCH)
        self._done = Signal(TURNS_TO_REST)
        self._job: Callable[[], Any] | None = None
        self._outcome: Any = None
        self._thread = threading.Thread(target=self._work, name="oroshi", daemon=True)
        self._thread.start()

    def begin(self, job: Callable[[], Any]) -> None:
        self._job = job
        self._given.send()

    def stop(self) -> None:
        self._job = None
        self._given.send()
        self._thread.join()

    def result(self) -> Any:
        self._done.wait()
        if isinstance(self._outcome, BaseException):
            raise self._outcome
        return self._outcome

    def _work(self) -> None:
        self._given.wait()
        while job := self._job:
            try:
                self._outcome = job()
            except Exception as error:
                self._outcome = error
            self._done.send()
            self._given.wait()
