"""Marks as CSV, as a workbook, as feedback slips and as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tutor.messages import BadInput, translate
from tutor.rendering.document import Math, Sentence
from tutor.rendering.printing.boxes import Box, Notation
from tutor.results import SCHEMA
from tutor.teaching.labels import label
from tutor.teaching.marks import (
    COLUMNS,
    TO_REVIEW,
    Mark,
    Marks,
    Mistake,
    Paper,
    commonest_mistakes,
    headings,
    mistakes_table,
    papers,
)
from tutor.teaching.printing import Part, printed
from tutor.teaching.progress import Progress, batches
from tutor.teaching.spreadsheets import Cell, Table, to_csv, to_xlsx
from tutor.teaching.worded import statements

FORMS = ("csv", "xlsx", "pdf", "html")
MARKS_A_PART = 150
LONGEST_QUOTED = 300


@dataclass(frozen=True)
class Overview:
    """The class at a glance."""

    numbers: list[int]
    papers: list[Paper]
    out_of: dict[int, int]  # by variant
    mistakes: list[Mistake]
    to_review: list[Mark]


def overview(marks: Marks) -> Overview:
    return Overview(
        sorted({exercise.number for exercise in marks.sheet.exercises}),
        papers(marks.marks),
        {variant.number: len(variant.problems) for variant in marks.sheet.variants},
        commonest_mistakes(marks.marks),
        [mark for mark in marks.marks if mark.verdict in TO_REVIEW],
    )


def form_of(path: Path) -> str:
    form = path.suffix.lower().removeprefix(".")
    if form not in FORMS:
        raise BadInput("marks.unknown-form", path=path.name)
    return form


def report(marks: Marks, form: str, progress: Progress | None = None) -> bytes:
    if form == "csv":
        return to_csv([COLUMNS, *map(_row, marks.marks)])
    if form == "xlsx":
        return to_xlsx(_tables(marks))
    return printed([_slips(marks)], form, progress)[0]


def to_json(marks: Marks) -> dict[str, Any]:
    return {
        "schema": SCHEMA,
        "marks": [dict(zip(COLUMNS, _row(mark), strict=True)) for mark in marks.marks],
        "totals": [
            {"student": p.student, "variant": p.variant, "score": p.total} for p in papers(marks.marks)
        ],
        "notices": [notice.message(marks.sheet.settings.lang) for notice in marks.notices],
    }


def summary(marks: Marks, lang: str) -> str:
    whole = overview(marks)
    counts = {"students": len(whole.papers), "answers": len(marks.marks), "review": len(whole.to_review)}
    return translate("marks.summary", lang, **counts)


def _row(mark: Mark) -> list[Cell]:
    return [getattr(mark, column) for column in COLUMNS]


def _tables(marks: Marks) -> list[Table]:
    whole, lang = overview(marks), marks.sheet.settings.lang
    titles = headings(lang, "marks", "totals", "review")
    totals = [
        *headings(lang, "student", "variant"),
        *map(str, whole.numbers),
        *headings(lang, "total", "out-of", "share", "review"),
    ]
    review = headings(lang, "student", "variant", "problem", "equation", "answer", "key", "why")
    return [
        Table(titles[0], headings(lang, *COLUMNS), [_row(_labelled(mark, lang)) for mark in marks.marks]),
        Table(titles[1], totals, [_total_row(p, whole) for p in whole.papers], percent=(len(totals) - 2,)),
        mistakes_table(whole.mistakes, lang),
        Table(titles[2], review, _to_review(marks, whole)),
    ]


def _labelled(mark: Mark, lang: str) -> Mark:
    return replace(mark, verdict=label(mark.verdict, lang), reason=mark.reason and label(mark.reason, lang))


def _total_row(paper: Paper, whole: Overview) -> list[Cell]:
    scores: dict[int, Cell] = {
        mark.problem: "?" if mark.score is None else mark.score for mark in paper.marks
    }
    out_of = whole.out_of[paper.variant]
    ending = [paper.total, out_of, paper.total / out_of, paper.undecided or None]
    return [paper.student, paper.variant, *map(scores.get, whole.numbers), *ending]


def _to_review(marks: Marks, whole: Overview) -> list[list[Cell]]:
    exercises, lang = marks.sheet.by_numbers, marks.sheet.settings.lang
    rows: list[list[Cell]] = []
    for mark in whole.to_review:
        asked = exercises[mark.variant, mark.problem]
        rows.append(
            [
                mark.student,
                mark.variant,
                mark.problem,
                asked.problem,
                mark.answer,
                asked.answer,
                mark.feedback,
            ]
        )
    for notice in marks.notices:
        rows.append([None, None, None, None, None, None, notice.message(lang)])
    return rows


def _slips(marks: Marks) -> list[Part]:
    whole, settings, exercises = overview(marks), marks.sheet.settings, marks.sheet.by_numbers
    worded = statements((exercises[mark.variant, mark.problem] for mark in marks.marks), settings.lang)

    def lines(paper: Paper) -> list[tuple[Any, ...]]:
        return [
            (m, worded[exercises[m.variant, m.problem]], *_slip_line(m, settings.lang)) for m in paper.marks
        ]

    slips = [(paper, whole.out_of[paper.variant], lines(paper)) for paper in whole.papers]
    parts = batches(slips, max(MARKS_A_PART // len(whole.numbers), 1))
    cover = Part("class", settings, {"whole": whole, "notices": marks.notices})
    return [cover, *(Part("slips", settings, {"slips": part}) for part in parts)]


def _slip_line(mark: Mark, lang: str) -> tuple[Sentence, Sentence]:
    """The answer as it was read, or else as it was typed, and the feedback."""
    read = [piece for latex in mark.reading for piece in ("; ", latex)][1:]
    answer = ["", *read] if read else [mark.answer[:LONGEST_QUOTED]]
    return _sentence(answer, lang), _sentence(mark.typeset or [mark.feedback], lang)


def _sentence(words_and_latex: Sequence[str], lang: str) -> Sentence:
    pieces = enumerate(words_and_latex)
    return Sentence(Math(Box("fixed", text=text), Notation(lang)) if k % 2 else text for k, text in pieces)
