"""The marks of a class, and what a teacher wants to know from them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from tutor.messages import translate
from tutor.teaching.labels import capitalised
from tutor.teaching.notices import Notice
from tutor.teaching.spreadsheets import Cell, Table
from tutor.teaching.stored import Sheet

COLUMNS = ("student", "variant", "problem", "answer", "verdict", "reason", "score", "feedback")
TO_REVIEW = ("undecided", "unreadable")


@dataclass(frozen=True)
class Mark:
    student: str
    variant: int
    problem: int
    answer: str
    verdict: str
    reason: str | None
    score: float | None  # None until the teacher has decided
    feedback: str
    mistake: str | None = None  # the message that names what went wrong, the same for all who made it
    typeset: Sequence[str] = ()  # the feedback again, as words and LaTeX in turn
    reading: Sequence[str] = ()  # how the answer was read, as LaTeX


@dataclass(frozen=True)
class Marks:
    sheet: Sheet
    marks: tuple[Mark, ...]
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class Paper:
    """One student's marks."""

    student: str
    variant: int
    marks: tuple[Mark, ...]

    @property
    def total(self) -> float:
        return round(sum(mark.score or 0 for mark in self.marks), 6)

    @property
    def undecided(self) -> int:
        return sum(mark.score is None for mark in self.marks)


@dataclass(frozen=True)
class Mistake:
    key: str
    count: int
    problems: tuple[int, ...]
    example: Mark

    def name(self, lang: str) -> str:
        return capitalised(self.key, lang)


def papers(marks: tuple[Mark, ...]) -> list[Paper]:
    grouped: dict[tuple[str, int], list[Mark]] = {}
    for mark in marks:
        grouped.setdefault((mark.student, mark.variant), []).append(mark)
    return [Paper(*who, tuple(sorted(own, key=lambda mark: mark.problem))) for who, own in grouped.items()]


def commonest_mistakes(marks: tuple[Mark, ...]) -> list[Mistake]:
    mistakes = []
    for key, count in Counter(mark.mistake for mark in marks if mark.mistake).most_common():
        made = [mark for mark in marks if mark.mistake == key]
        mistakes.append(Mistake(key, count, tuple(sorted({mark.problem for mark in made})), made[0]))
    return mistakes


def headings(lang: str, *names: str) -> list[str]:
    return [translate(f"marks.{name}", lang) for name in names]


def mistakes_table(mistakes: Sequence[Mistake], lang: str) -> Table:
    title, *header = headings(lang, "mistakes", "mistake", "times", "problems", "example")
    rows: list[list[Cell]] = [
        [each.name(lang), each.count, ", ".join(map(str, each.problems)), each.example.answer]
        for each in mistakes
    ]
    return Table(title, header, rows)
