"""The program of a worker process. Pickled jobs come on standard input and replies leave on standard output.

For each job it replies `started` once the function is imported, then `done`, `refused`, `memory` or `broke`.
"""

from __future__ import annotations

import faulthandler
import gc
import logging
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from tutor.jobs.job import MEMORY_BYTES, Job, log_level
from tutor.messages import BadInput

ORPHAN_GRACE_SECONDS = 5
RECURSION_LIMIT = 3000
ALLOCATIONS_PER_COLLECTION = 20_000  # SymPy makes many objects and few cycles


def _private_channel() -> BinaryIO:
    """Keep the real standard output for replies, so that a stray print cannot corrupt them."""
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return channel


def _cap_memory() -> None:
    """A backstop for one huge allocation, which the parent's polling would see too late."""
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        if hard == resource.RLIM_INFINITY or hard > 2 * MEMORY_BYTES:
            resource.setrlimit(resource.RLIMIT_DATA, (2 * MEMORY_BYTES, hard))


@contextmanager
def _loading() -> Iterator[None]:
    """What is made here lives as long as the process, so the collector need never look at it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _perform(job: Job, announce: Callable[[], None]) -> bytes:
    try:
        if job.function.partition(":")[0] not in sys.modules:
            with _loading():
                job.resolve()
        announce()
        return pickle.dumps(("done", job.resolve()(*job.args)))
    except BadInput as error:
        return pickle.dumps(("refused", error))
    except MemoryError:
        return pickle.dumps(("memory", None))
    except Exception:
        return pickle.dumps(("broke", traceback.format_exc()))


def _serve(channel: BinaryIO, nowhere: BinaryIO) -> None:
    def send(reply: bytes) -> None:
        pickle.dump(reply, channel)
        channel.flush()

    def say(kind: str, value: Any = None) -> None:
        send(pickle.dumps((kind, value)))

    def announce() -> None:
        # If the parent is killed, nobody else would end a hung job. This timer needs no interpreter lock.
        faulthandler.dump_traceback_later(job.seconds + ORPHAN_GRACE_SECONDS, exit=True, file=nowhere)
        say("started", os.getpid())

    while True:
        job: Job = pickle.load(sys.stdin.buffer)
        reply = _perform(job, announce)
        faulthandler.cancel_dump_traceback_later()
        send(reply)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    # What the solvers log quotes the user's problem, and the user has been told already.
    logging.basicConfig(level=log_level("critical"))
    sys.setrecursionlimit(RECURSION_LIMIT)
    gc.set_threshold(ALLOCATIONS_PER_COLLECTION)
    _cap_memory()
    try:
        with open(os.devnull, "wb") as nowhere:
            _serve(_private_channel(), nowhere)
    except (EOFError, OSError):
        os._exit(0)  # the parent has gone; unloading SymPy politely would only cost time


if __name__ == "__main__":
    main()
