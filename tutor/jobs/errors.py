"""The ways in which a job fails through no fault of its input."""

from __future__ import annotations

from typing import Any

from tutor.messages import translate


class JobFailed(Exception):
    """The job gave no result. `status` is what a solve's JSON reports."""

    key = "jobs.crashed"
    status = "unsolved"
    spent = 0.0  # seconds for which the job ran

    def __init__(self, **values: Any) -> None:
        super().__init__()
        self.values = values

    def message(self, lang: str) -> str:
        return translate(self.key, lang, **self.values)

    def __str__(self) -> str:
        return self.message("en")


class Crashed(JobFailed):
    """The job raised an unexpected error, which is logged, or its process died."""


class TimedOut(JobFailed):
    key = "jobs.timeout"
    status = "timeout"


class OutOfMemory(JobFailed):
    key = "jobs.memory"


class Busy(JobFailed):
    """The queue is full: the job was not started, and may be offered again."""

    key = "jobs.busy"
