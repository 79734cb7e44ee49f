"""A server's homework: its database and its marker, opened when first needed."""

from __future__ import annotations

import threading

from tutor import jobs
from tutor.jobs.lanes import SPARE
from tutor.settings import Settings
from tutor.teaching.assignments.database import Database, exists, url_of
from tutor.teaching.assignments.marker import Marker


class Homework:
    def __init__(self, settings: Settings) -> None:
        self._url = url_of(settings)
        self._lock = threading.Lock()
        self._opened: tuple[Database, Marker] | None = None

    @property
    def database(self) -> Database:
        return self._open()[0]

    @property
    def marker(self) -> Marker:
        return self._open()[1]

    def resume(self) -> None:
        """Go on marking whatever an earlier run left, without waiting for a visitor."""
        if exists(self._url):
            self._open()

    def close(self) -> None:
        with self._lock:
            if self._opened is not None:
                self._opened[1].stop()
                self._opened[0].close()

    def _open(self) -> tuple[Database, Marker]:
        with self._lock:
            if self._opened is None:
                database = Database(self._url)
                marker = Marker(database)
                marker.start(threads=jobs.start("marking") + SPARE)
                self._opened = database, marker
            return self._opened
