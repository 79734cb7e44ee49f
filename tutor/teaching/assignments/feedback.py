"""Feedback as it is stored: paragraphs of words and formulas, in JSON that outlives our own classes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from tutor.rendering.document import Math, Sentence, WordedStep
from tutor.rendering.printing.boxes import Box, Notation

Piece = str | dict[str, str]  # words, or a formula as `latex` and as `text`
Stored = Mapping[str, Any] | None  # by language


def to_json(steps: Iterable[WordedStep]) -> list[list[Piece]]:
    return [list(map(_piece, paragraph)) for paragraph in _paragraphs(steps)]


def _paragraphs(steps: Iterable[WordedStep]) -> Iterator[Sentence]:
    for step in steps:
        yield step.text
        yield from (Sentence([each]) for each in step.math if isinstance(each, Math))
        yield from _paragraphs(step.steps)


def _piece(part: str | Math) -> Piece:
    return part if isinstance(part, str) else {"latex": part.latex, "text": str(part)}


def sentences(stored: Stored, lang: str) -> list[Sentence]:
    def part(piece: Piece) -> str | Math:
        return piece if isinstance(piece, str) else Math(Box("fixed", text=piece["latex"]), Notation(lang))

    return [Sentence(map(part, paragraph)) for paragraph in (stored or {}).get(lang, ())]


def plain(stored: Stored, lang: str) -> str:
    paragraphs = (stored or {}).get(lang, ())
    return " ".join("".join(p if isinstance(p, str) else p["text"] for p in each) for each in paragraphs)
