"""The problems for one place on the sheet, variant after variant. The seed alone fixes their order."""

from __future__ import annotations

import math
import random
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TypeAlias, TypeVar

from tutor.teaching.bank import Template
from tutor.teaching.stored import Exercise

Item = TypeVar("Item")
Pick: TypeAlias = tuple[int, ...]  # a row of each of a template's choices

PATIENCE = 60  # picks in a row that give nothing new, before a template counts as used up


def _below(limit: int, rng: random.Random) -> int:
    return int(rng.random() * limit)  # random() is the one generator that Python promises never to change


def shuffled(items: Iterable[Item], seed: str) -> list[Item]:
    rng = random.Random(seed)
    return sorted(items, key=lambda _: rng.random())


def picks(template: Template, seed: str) -> Iterator[Pick]:
    """Every way to make the template's choices, each once."""
    rng = random.Random(seed)
    seen: set[Pick] = set()
    sizes = [len(choice.rows) for choice in template.choices]
    while len(seen) < math.prod(sizes):
        pick = tuple(_below(size, rng) for size in sizes)
        if pick not in seen:
            seen.add(pick)
            yield pick


class Supply:
    """Keeps to one template while it lasts, so that the variants are equally hard."""

    def __init__(self, templates: Sequence[Template], seed: str) -> None:
        self._templates, self._seed = deque(templates), seed
        self._ordered = self._fit = 0
        self.handed_out: list[Exercise] = []
        self._start()

    def _start(self) -> None:
        self._ready: deque[Exercise | None] = deque()
        self._misses = 0
        self._picks = (
            picks(self.template, f"{self._seed}/{self.template.name}") if self._templates else iter(())
        )

    @property
    def template(self) -> Template:
        return self._templates[0]

    @property
    def is_spent(self) -> bool:
        return not self._templates

    def order(self, wanted: int) -> list[Pick]:
        """Picks to try, so as to have about that many exercises ready."""
        short = max(wanted - sum(each is not None for each in self._ready), 0)
        tries = math.ceil(short * min((self._ordered + 1) / (self._fit + 1), 8))
        batch = list(islice(self._picks, tries))
        if short and not batch and not self._ready and self._templates:
            self._move_on()
            return self.order(wanted)
        return batch

    def receive(self, results: Sequence[Exercise | None]) -> None:
        self._ready.extend(results)
        self._ordered += len(results)
        self._fit += sum(each is not None for each in results)

    def take(self, used: set[str]) -> Exercise | None:
        """The next exercise whose problem and answer are both new; None if more must be ordered."""
        while self._ready:
            exercise = self._ready.popleft()
            if exercise is not None and used.isdisjoint(
                marks := {exercise.problem, f"{exercise.topic} {exercise.answer}"}
            ):
                used.update(marks)
                self._misses = 0
                self.handed_out.append(exercise)
                return exercise
            self._misses += 1
            if self._misses >= PATIENCE:
                self._move_on()
        return None

    def _move_on(self) -> None:
        self._templates.popleft()
        self._start()
