"""Long work, cut into jobs and counted for a progress bar."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

from tutor import jobs

Item = TypeVar("Item")
Progress: TypeAlias = Callable[[str, int, int], object]  # the stage's message, how much is done, of how much


class Tally:
    def __init__(self, progress: Progress | None, stage: str, total: int) -> None:
        self._progress, self._stage, self._total, self._done = progress, stage, total, 0
        self.add(0)

    def add(self, count: int = 1) -> None:
        self._done = min(self._done + count, self._total)
        if self._progress is not None and self._total:
            self._progress(self._stage, self._done, self._total)

    def finish(self) -> None:
        self.add(self._total)


def batches(items: Sequence[Item], size: int) -> list[Sequence[Item]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def in_batches(
    job: str, items: Sequence[Any], shared: Any, size: int, progress: Progress | None = None, stage: str = ""
) -> Iterator[Any]:
    """A result for each item, from a job that takes (some items, shared) and gives a list."""
    tally = Tally(progress, stage, len(items))
    for results in jobs.run_all(job, [(batch, shared) for batch in batches(items, size)], jobs.MAX_SECONDS):
        if isinstance(results, jobs.JobFailed):
            raise results
        tally.add(len(results))
        yield from results
