"""Time budgets for work that may not end: a search, or one of SymPy's general routines.

Budgets count processor time, so that a busy machine gives the same answers as an idle one. They
cannot interrupt a single call into C; the job's own limit does that, by replacing the process.
"""

from __future__ import annotations

import ctypes
import threading
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")
RETRY_SECONDS = 0.05


class OutOfTime(BaseException):
    """Not an Exception, so that SymPy cannot swallow it."""


def _raise_in(thread: int, error: type[BaseException]) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(error))


def within(seconds: float, work: Callable[[], Result]) -> Result | None:
    """The result of `work`, or None if it needs more than that many seconds. Budgets nest."""
    expired = type("Expired", (OutOfTime,), {})  # its own class, so that an inner budget lets it pass
    end, thread = time.process_time() + seconds, threading.get_ident()
    finished = threading.Lock()
    finished.acquire()
    running = True

    def watch() -> None:
        while not finished.acquire(timeout=max(end - time.process_time(), RETRY_SECONDS)):
            if time.process_time() >= end and running:
                _raise_in(thread, expired)

    threading.Thread(target=watch, daemon=True).start()
    try:
        try:
            return work()
        finally:
            running = False
            finished.release()
    except OutOfTime as error:
        if type(error) is not expired:
            raise
        return None
