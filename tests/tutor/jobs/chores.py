"""Functions for workers to run."""

import os
import time
from pathlib import Path

from tutor import jobs
from tutor.messages import BadInput


def pid():
    return os.getpid()


def hang(note=None):
    """One call into C that never lets go of the interpreter."""
    if note:
        Path(note).write_text(str(os.getpid()))
    return sum(range(10**15))


def wait_for(started, release):
    Path(started).touch()
    while not Path(release).exists():
        time.sleep(0.01)


def refuse():
    raise BadInput("request.not-text", (2, 5), field="answer")


def noisy(value):
    print("a stray line")
    os.write(1, b"and one from a library in C\n")
    return value


def hoard(megabytes, seconds):
    hoard.kept = b"x" * (megabytes * 2**20)
    time.sleep(seconds)
    return os.getpid()


def nested():
    return jobs.run(pid) == os.getpid() and list(jobs.run_all(abs, [-1, -2])) == [1, 2]
