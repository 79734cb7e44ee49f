"""Run module-level functions in worker processes, under limits of time and memory.

Arguments and results are pickled. A `BadInput` raised by the function is raised again in the caller, and
any other failure is a `JobFailed`. A function may be named as `module:name`, which spares the caller
its import.
"""

from __future__ import annotations

import atexit
import os
import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Literal, Protocol, TypeVar

from tutor.jobs.errors import Busy, Crashed, JobFailed, OutOfMemory, TimedOut
from tutor.jobs.job import DEFAULT_SECONDS, MAX_SECONDS, Job, name_of
from tutor.jobs.pool import Pool
from tutor.jobs.worker import INSIDE_MARK

__all__ = ["DEFAULT_SECONDS", "MAX_SECONDS", "Busy", "Crashed", "JobFailed", "OutOfMemory", "TimedOut"]

Item = TypeVar("Item")
Value = TypeVar("Value")
Lane = Literal["general", "marking"]  # homework has its own workers, so that visitors cannot hold it up

WARM_UP = "tutor.warmup:warm_up"
MOST_DEFAULT_WORKERS = 8
READ_AHEAD = 64  # results that may wait behind a slow one


class Runner(Protocol):
    size: int

    def start(self) -> None: ...

    def run(self, job: Job) -> Any: ...

    def close(self) -> None: ...


_runners: dict[Lane, Runner] = {}
_lock = threading.Lock()


def default_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_DEFAULT_WORKERS)


def use(runner: Runner, lane: Lane = "general") -> None:
    """Send this process's jobs to that runner from now on."""
    with _lock:
        former, _runners[lane] = _runners.get(lane), runner
    if former is not None:
        former.close()


def _runner(lane: Lane) -> Runner:
    with _lock:
        if lane not in _runners and "general" not in _runners:
            _runners["general"] = Pool(default_workers(), warm_up=WARM_UP)
        return _runners.get(lane) or _runners["general"]


def start(lane: Lane) -> int:
    """Warm that lane's workers ahead of its first job. Gives their number."""
    runner = _runner(lane)
    runner.start()
    return runner.size


@atexit.register
def shut_down() -> None:
    """End the workers. Jobs that are under way fail, and so do later ones."""
    for runner in list(_runners.values()):
        runner.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_runners.clear)  # the workers stay the parent's


def run(
    function: Callable[..., Any] | str,
    *args: Any,
    timeout: float = DEFAULT_SECONDS,
    affinity: str | None = None,
    lane: Lane = "general",
) -> Any:
    """The function's result. Inside a worker this is a plain call, under the limits of the job at hand."""
    job = Job(name_of(function), args, timeout, affinity)
    return job.resolve()(*args) if INSIDE_MARK in os.environ else _runner(lane).run(job)


def run_all(
    function: Callable[..., Any] | str,
    items: Iterable[Any],
    timeout: float = DEFAULT_SECONDS,
    progress: Callable[[], object] | None = None,
) -> Iterator[Any]:
    """One job for each item, in parallel: the results in order, with a `JobFailed` in place of a failure."""

    def attempt(item: Any) -> Any:
        try:
            return run(function, item, timeout=timeout)
        except Busy:
            raise
        except JobFailed as failure:
            return failure

    for result in map(attempt, items) if INSIDE_MARK in os.environ else in_parallel(attempt, items):
        if progress is not None:
            progress()
        yield result


def in_parallel(call: Callable[[Item], Value], items: Iterable[Item]) -> Iterator[Value]:
    """Map a function that waits for jobs, with a thread for each worker, keeping the order.

    Items are drawn as they come, and a result is yielded without waiting for the next item.
    """
    from concurrent.futures import Future, ThreadPoolExecutor

    threads = ThreadPoolExecutor(_runner("general").size)
    pending: queue.SimpleQueue[Future[Value] | None] = queue.SimpleQueue()
    room = threading.Semaphore(READ_AHEAD)

    def feed() -> None:
        try:
            for item in items:
                room.acquire()
                pending.put(threads.submit(call, item))
        except BaseException as error:
            failed: Future[Value] = Future()
            failed.set_exception(error)
            pending.put(failed)
        pending.put(None)

    threading.Thread(target=feed, daemon=True).start()
    try:
        while (future := pending.get()) is not None:
            yield future.result()
            room.release()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        room.release()  # the feeder may be waiting; its next submission fails and ends it
