"""Time budgets for work that may not end: a search, or one of SymPy's general routines.

Budgets count processor time, so that a busy machine gives the same answers as an idle one. They
cannot interrupt a single call into C; the job's own limit does that, by replacing the process.
"""

from __future__ import annotations

import ctypes
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

Result = TypeVar("Result")
POLL_SECONDS = 0.02


class OutOfTime(BaseException):
    """Not an Exception, so that SymPy cannot swallow it."""


@dataclass(frozen=True, eq=False)
class _Deadline:
    end: float
    error: type[OutOfTime]  # its own class, so that an inner budget lets it pass


class _Watch:
    """One thread that interrupts whichever thread has passed its outermost expired deadline."""

    def __init__(self) -> None:
        self.stacks: dict[int, list[_Deadline]] = {}
        self.wanted = threading.Event()
        self._thread: threading.Thread | None = None

    def wake(self) -> None:
        if self._thread is None or not self._thread.is_alive():  # also after a fork
            self._thread = threading.Thread(target=self._run, name="budgets", daemon=True)
            self._thread.start()
        if not self.wanted.is_set():
            self.wanted.set()

    def _run(self) -> None:
        interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
        while self.wanted.wait():
            time.sleep(POLL_SECONDS)
            now = time.process_time()
            for thread, stack in list(self.stacks.items()):
                expired = next((deadline for deadline in list(stack) if deadline.end <= now), None)
                target, error = ctypes.c_ulong(thread), ctypes.py_object(expired and expired.error)
                # Nothing between this test and the call lets the other thread run and leave its budget.
                if expired is not None and expired in stack:
                    interrupt(target, error)
            if not any(self.stacks.values()):
                self.wanted.clear()
                if any(self.stacks.values()):
                    self.wanted.set()


_WATCH = _Watch()


def within(seconds: float, work: Callable[[], Result]) -> Result | None:
    """The result of `work`, or None if it needs more than that many seconds. Budgets nest."""
    deadline = _Deadline(time.process_time() + seconds, type("Expired", (OutOfTime,), {}))
    stack = _WATCH.stacks.setdefault(threading.get_ident(), [])
    depth = len(stack)
    try:
        try:
            stack.append(deadline)
            _WATCH.wake()
            return work()
        finally:
            del stack[depth:]  # inner budgets too, which an interruption may have kept from leaving
    except deadline.error:
        del stack[depth:]
        return None
