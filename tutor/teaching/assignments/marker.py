"""Marking, after the answer is safely stored.

The queue is the `answers` table itself. A thread claims an answer by moving its `due_at` ahead, so if the
process dies the answer falls due again and any server takes it up. Marking twice does no harm: the first
verdict stays.
"""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import timedelta
from typing import Any

import sqlalchemy as sa

from tutor import jobs
from tutor.messages import BadInput
from tutor.teaching.assignments.database import Database
from tutor.teaching.assignments.enrolment import by_id
from tutor.teaching.assignments.schema import answers, now
from tutor.teaching.assignments.standing import Judgement
from tutor.teaching.stored import Exercise

CLAIM = timedelta(seconds=45)  # longer than a job's wait and run together
RETRY = timedelta(seconds=1)
MOST_CRASHES = 3
IDLE_SECONDS = 5.0
LOOK_SECONDS = 0.25  # for a verdict that another process writes

_DUE = sa.select(answers).where(answers.c.due_at <= sa.bindparam("now")).order_by(answers.c.due_at)
_NEXT_DUE = _DUE.limit(1).with_for_update(skip_locked=True)
_CHANGE = sa.update(answers).where(answers.c.id == sa.bindparam("answer"), answers.c.verdict.is_(None))

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Claimed:
    id: int
    exercise: Exercise
    text: str
    crashes: int


def mark_in_worker(exercise: Exercise, text: str) -> Judgement:
    found: Judgement = jobs.run("tutor.teaching.assignments.judging:judge", exercise, text, lane="marking")
    return found


class Marker:
    def __init__(
        self, database: Database, mark: Callable[[Exercise, str], Judgement] = mark_in_worker
    ) -> None:
        self._database, self._mark = database, mark
        self._work = threading.Semaphore(0)
        self._awaited: dict[int, threading.Event] = {}
        self._threads: list[threading.Thread] = []
        self._stopped = False

    def start(self, threads: int) -> None:
        """Claims are dropped first, since they may be this server's own from before a crash."""
        with self._database.writing() as connection:
            connection.execute(sa.update(answers).where(answers.c.due_at > now()).values(due_at=now()))
        self._threads = [threading.Thread(target=self._run, daemon=True) for _ in range(threads)]
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """What is being marked now is left to the next start."""
        self._stopped = True
        self._work.release(len(self._threads) + 1)

    def hurry(self, answer_id: int, seconds: float) -> None:
        """Wake a thread, and wait that long at most for this answer's verdict."""
        marked, end = self._awaited.setdefault(answer_id, threading.Event()), time.monotonic() + seconds
        self._work.release()
        try:
            while not marked.wait(LOOK_SECONDS) and time.monotonic() < end and self._is_due(answer_id):
                pass
        finally:
            self._awaited.pop(answer_id, None)

    def mark_next(self) -> bool:
        """Whether there was an answer to take."""
        claimed = self._claim()
        if claimed is None:
            return False
        changes = self._outcome(claimed)
        if not self._stopped:
            with self._database.writing() as connection:
                connection.execute(_CHANGE, {"answer": claimed.id, **changes})
        if changes["due_at"] is None and (marked := self._awaited.get(claimed.id)):
            marked.set()
        return True

    def _run(self) -> None:
        while not self._stopped:
            try:
                if self.mark_next():
                    continue
            except Exception:
                log.exception("Marking was interrupted, and will be tried again")
            self._work.acquire(timeout=IDLE_SECONDS)

    def _is_due(self, answer_id: int) -> bool:
        with self._database.reading() as connection:
            return connection.scalar(sa.select(answers.c.due_at).filter_by(id=answer_id)) is not None

    def _claim(self) -> Claimed | None:
        with self._database.writing() as connection:
            row = connection.execute(_NEXT_DUE, {"now": now()}).first()
            if row is None:
                return None
            connection.execute(_CHANGE, {"answer": row.id, "due_at": now() + CLAIM})
            author = by_id(connection, row.student_id)
        assert author is not None
        exercise = next(each for each in author.variant.problems if each.number == row.problem)
        return Claimed(row.id, exercise, row.text, row.crashes)

    def _outcome(self, claimed: Claimed) -> dict[str, Any]:
        """The changes to the answer's row. What cannot be marked goes to the teacher."""
        try:
            mark = self._mark(claimed.exercise, claimed.text)
        except jobs.Busy:
            return {"due_at": now() + RETRY}
        except (jobs.JobFailed, BadInput) as failure:
            if isinstance(failure, jobs.Crashed) and claimed.crashes + 1 < MOST_CRASHES:
                return {"due_at": now(), "crashes": claimed.crashes + 1}
            mark = Judgement("undecided")
        return {**asdict(mark), "due_at": None}
