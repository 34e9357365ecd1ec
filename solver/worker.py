"""A thread that takes short jobs with little delay."""

import ctypes
import sys
import threading
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from ..common.arrays import Array

WAKEFUL_TURNS = 1000  # about half a millisecond; much longer is slower where virtual cores are shared

_give_way = ctypes.CDLL("kernel32").SwitchToThread if sys.platform == "win32" else ctypes.CDLL(None).sched_yield
_give_way.argtypes = ()


@numba.njit(nogil=True)
def _stay_awake(until: Array) -> None:
    for _ in range(WAKEFUL_TURNS):
        if until[0]:
            break
        _give_way()


class Signal:
    """Waking a core can take longer than a kernel does. So the waiter stays awake for a moment before it sleeps."""

    def __init__(self) -> None:
        self._sent, self._lock = np.zeros(1, bool), threading.Lock()
        self._lock.acquire()

    def send(self) -> None:
        self._sent[0] = True
        if self._lock.locked():  # after an interrupt, the last one may not have been taken
            self._lock.release()

    def wait(self) -> None:
        _stay_awake(self._sent)
        self._lock.acquire()
        self._sent[0] = False


class Worker:
    def __init__(self) -> None:
        self._given, self._done = Signal(), Signal()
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
