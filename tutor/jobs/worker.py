"""One worker process, as its parent sees it.

It is a plain subprocess and not a `multiprocessing` one (which pebble's are): those import the user's
script again on Windows and macOS, so the script would need a `__main__` guard, and elsewhere they fork a
server that has threads. Each has its own pipes, so killing one cannot leave a shared lock held.
"""

from __future__ import annotations

import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from typing import Any

from tutor.jobs.errors import Crashed, JobFailed, OutOfMemory, TimedOut
from tutor.jobs.job import MEMORY_BYTES, Job

INSIDE_MARK = "ODE_TUTOR_INSIDE_WORKER"
START_SECONDS = 120.0  # for imports, which do not count against a job's limit
POLL_SECONDS = 0.05
REMEMBERED_KEYS = 64
NICENESS = 8

log = logging.getLogger(__name__)


def _environment() -> dict[str, str]:
    return {
        **os.environ,
        INSIDE_MARK: "1",
        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
        "PYTHONHASHSEED": "0",  # sets keep one order, so every worker writes the same solution
        "OPENBLAS_NUM_THREADS": "1",
        "MALLOC_ARENA_MAX": "2",
        "MPLBACKEND": "agg",
    }


class Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "tutor.jobs.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_environment(),
        )
        self._replies: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self.pid = self._process.pid
        self.keys: deque[str] = deque(maxlen=REMEMBERED_KEYS)
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def memory(self) -> int:
        """Resident bytes."""
        import psutil

        try:
            return int(psutil.Process(self.pid).memory_info().rss)
        except psutil.Error:
            return 0

    def give_way(self) -> None:
        """Let the machine's other processes go first."""
        import psutil

        with suppress(psutil.Error):
            process = psutil.Process(self.pid)
            process.nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", None) or process.nice() + NICENESS)

    def run(self, job: Job) -> Any:
        self._send(pickle.dumps(job))
        self._began = time.monotonic()
        try:
            return self._result(job)
        except JobFailed as failure:
            failure.spent = time.monotonic() - self._began
            raise

    def _result(self, job: Job) -> Any:
        try:
            kind, value = self._receive(START_SECONDS)
            if kind == "started":
                self.pid = value  # on Windows the process that we started is only a launcher
                self._began = time.monotonic()
                kind, value = self._receive(job.seconds)
            if kind == "memory":
                raise OutOfMemory
        except BaseException:
            self.stop()
            raise
        if job.affinity is not None and job.affinity not in self.keys:
            self.keys.append(job.affinity)
        if kind == "refused":
            raise value
        if kind == "broke":
            log.error("The job %s broke.\n%s", job.function, value)
            raise Crashed
        return value

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            assert self._process.stdin
            self._process.stdin.close()

    def _send(self, message: bytes) -> None:
        assert self._process.stdin
        with suppress(OSError, ValueError):  # a dead process shows as the end of its replies
            self._process.stdin.write(message)
            self._process.stdin.flush()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as stream, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._replies.put(pickle.load(stream))
        self._replies.put(None)

    def _receive(self, seconds: float) -> tuple[str, Any]:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            try:
                reply = self._replies.get(timeout=min(left, POLL_SECONDS))
            except queue.Empty:
                if self.memory() > MEMORY_BYTES:
                    raise OutOfMemory from None
                continue
            if reply is None:
                raise Crashed
            kind, value = pickle.loads(reply)
            return kind, value
        raise TimedOut(seconds=f"{seconds:g}")
