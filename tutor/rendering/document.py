"""A solution in one language: plain data that needs no SymPy. Every format is made from it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from tutor.messages import translate
from tutor.rendering.printing.boxes import Box, Notation
from tutor.rendering.printing.latex import Latex
from tutor.rendering.printing.unicode import Unicode


class Math(NamedTuple):
    box: Box
    notation: Notation

    @property
    def latex(self) -> str:
        return Latex(self.notation)(self.box)

    def __str__(self) -> str:
        return Unicode(self.notation)(self.box)


class Sentence(tuple[str | Math, ...]):
    """Words and formulas in turn. `str` gives it as plain text."""

    def __str__(self) -> str:
        return "".join(map(str, self))


@dataclass(frozen=True)
class WordedTable:
    header: tuple[Sentence, ...]
    rows: tuple[tuple[Sentence, ...], ...]


Display: TypeAlias = Math | WordedTable


@dataclass(frozen=True)
class WordedStep:
    rule: str
    title: Sentence  # empty where the step has none
    text: Sentence
    math: tuple[Display, ...] = ()
    steps: tuple[WordedStep, ...] = ()


@dataclass(frozen=True)
class AnswerLine:
    formula: Math
    note: Sentence  # what is assumed, and which letters are integers


@dataclass(frozen=True)
class AnswerGroup:
    label: Sentence  # may be empty
    lines: tuple[AnswerLine, ...]

    def heading(self, lang: str) -> str:
        return translate("document.label", lang, label=self.label) if self.label else ""


@dataclass(frozen=True)
class Drawing:
    """A figure that is not drawn yet. `plan` is pickled, so that only a worker that draws it needs SymPy."""

    caption: Sentence
    plan: bytes


@dataclass(frozen=True)
class Document:
    lang: str
    status: str
    problem: tuple[Math, ...]
    method: str | None
    method_title: str
    alternatives: tuple[tuple[str, str], ...]  # the name and the title of each other method that applies
    message: WordedStep | None
    warnings: tuple[WordedStep, ...]
    answer: tuple[AnswerGroup, ...]
    summary: tuple[WordedStep, ...]
    steps: tuple[WordedStep, ...]
    drawings: tuple[Drawing, ...]
    data: dict[str, Any]  # the fields of the JSON result that hold no words

    @property
    def is_answered(self) -> bool:
        return self.status in ("solved", "approximate", "no-solution")

    @property
    def steps_heading(self) -> str:
        key = "document.solution-by" if self.method else "document.attempt"
        return translate(key, self.lang, method=self.method_title)
