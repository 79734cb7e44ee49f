"""A pool of workers. The caller's own thread waits its turn, borrows a worker and watches the job."""

from __future__ import annotations

import logging
import threading
import time
from collections import deque
from typing import Any

from tutor.jobs.errors import Busy, Crashed, JobFailed
from tutor.jobs.job import MAX_SECONDS, Job
from tutor.jobs.worker import Worker

SLOW_SECONDS = 1.0
RECHECK_SECONDS = 0.25
RETIRING_BYTES = 290 * 10**6

log = logging.getLogger(__name__)


class Pool:
    """`size` workers, started when needed.

    While jobs are slow, up to `spare` more workers serve the queue, so that a hung job delays nobody else.
    With `queue`, a job that finds that many waiting is refused. A new worker first runs `warm_up`.
    With `gives_way` the workers have a low priority.
    """

    def __init__(
        self,
        size: int,
        spare: int = 0,
        queue: int | None = None,
        warm_up: str | None = None,
        gives_way: bool = False,
    ):
        self.size, self.spare, self.queue, self.warm_up = size, spare, queue, warm_up
        self.gives_way = gives_way
        self.peak_bytes = 0  # the most that a worker has held after a job
        self._changed = threading.Condition()
        self._idle: list[Worker] = []
        self._working: dict[Worker, float] = {}  # since when
        self._warming: set[Worker] = set()
        self._waiting: deque[object] = deque()
        self._failed_starts = 0
        self._kept = 0  # how many are replaced without waiting for demand
        self._closed = False

    def start(self) -> None:
        """Fill the pool now, and keep it full."""
        with self._changed:
            self._kept = self.size
            self._grow()

    def run(self, job: Job) -> Any:
        worker = self._borrow(job)
        try:
            return worker.run(job)
        finally:
            self._give_back(worker)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            workers = [*self._idle, *self._working, *self._warming]
            self._idle.clear()
            self._changed.notify_all()
        for worker in workers:
            worker.stop()

    def _borrow(self, job: Job) -> Worker:
        turn = object()
        with self._changed:
            if self.queue is not None and len(self._waiting) >= self.queue + len(self._idle):
                raise Busy
            self._waiting.append(turn)
            try:
                self._await_turn(turn)
            finally:
                self._waiting.remove(turn)
                self._changed.notify_all()
            worker = next((w for w in self._idle if job.affinity in w.keys), self._idle[-1])
            self._idle.remove(worker)
            self._working[worker] = time.monotonic()
            return worker

    def _await_turn(self, turn: object) -> None:
        failed_before = self._failed_starts
        while not self._closed and self._failed_starts <= failed_before + self.size:
            for dead in [worker for worker in self._idle if not worker.alive]:
                self._idle.remove(dead)
                dead.stop()
            if self._idle and self._waiting[0] is turn:
                return
            self._grow()
            self._changed.wait(RECHECK_SECONDS)
        raise Crashed

    def _limit(self) -> int:
        now = time.monotonic()
        slow = sum(now - since > SLOW_SECONDS for since in self._working.values())
        return self.size + min(slow, self.spare)

    def _grow(self) -> None:
        wanted = min(max(self._kept, len(self._working) + len(self._waiting)), self._limit())
        for _ in range(wanted - len(self._idle) - len(self._working) - len(self._warming)):
            worker = Worker()
            self._warming.add(worker)
            threading.Thread(target=self._admit, args=(worker,), daemon=True).start()

    def _admit(self, worker: Worker) -> None:
        try:
            if self.warm_up:
                worker.run(Job(self.warm_up, seconds=MAX_SECONDS))
        except JobFailed:
            if not self._closed:
                log.warning("A worker did not finish warming up")
        if self.gives_way:
            worker.give_way()
        with self._changed:
            self._warming.remove(worker)
            if worker.alive:
                self._idle.append(worker)
            else:
                self._failed_starts += 1
            self._changed.notify_all()

    def _give_back(self, worker: Worker) -> None:
        memory = worker.memory()
        fit = worker.alive and memory < RETIRING_BYTES
        with self._changed:
            self.peak_bytes = max(self.peak_bytes, memory)
            del self._working[worker]
            kept = fit and not self._closed and len(self._idle) < self.size
            if kept:
                self._idle.append(worker)
            elif not self._closed:
                self._grow()
            self._changed.notify_all()
        if not kept:
            worker.stop()
