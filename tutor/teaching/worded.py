"""Exercises ready for a template. The wording is done in workers, so this module needs no SymPy."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from tutor.rendering.document import AnswerLine, Math, Sentence, WordedStep
from tutor.teaching.progress import Progress, in_batches
from tutor.teaching.stored import Exercise


@dataclass(frozen=True)
class Statement:
    text: Sentence
    formulas: tuple[Math, ...]
    is_story: bool  # then setting up the formulas is the student's job


@dataclass(frozen=True)
class Key:
    statement: Statement
    lines: tuple[AnswerLine, ...] = ()
    remarks: tuple[WordedStep, ...] = ()  # why there is no solution


def statements(exercises: Iterable[Exercise], lang: str) -> dict[Exercise, Statement]:
    distinct = list(dict.fromkeys(exercises))
    return dict(
        zip(distinct, in_batches("tutor.teaching.wording:statements", distinct, lang, 50), strict=True)
    )


def keys(exercises: Iterable[Exercise], lang: str, progress: Progress | None = None) -> dict[Exercise, Key]:
    distinct = list(dict.fromkeys(exercises))
    found = in_batches("tutor.teaching.wording:keys", distinct, lang, 8, progress, "worksheet.solving")
    return dict(zip(distinct, found, strict=True))
