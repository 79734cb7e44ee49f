"""Marks as CSV, as a workbook, as feedback slips and as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tutor.messages import BadInput, translate
from tutor.rendering.document import Math, Sentence
from tutor.rendering.printing.boxes import Box, Notation
from tutor.results import SCHEMA
from tutor.teaching.marks import COLUMNS, TO_REVIEW, Mark, Marks, Mistake, Paper, commonest_mistakes, papers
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

    def words(*names: str) -> list[str]:
        return [translate(f"marks.{name}", lang) for name in names]

    def table(title: str, header: Sequence[str], rows: Sequence[Sequence[Cell]], percent: int = -1) -> Table:
        return Table(words(title)[0], header, rows, percent=(percent,))

    def worded_row(mark: Mark) -> list[Cell]:
        verdict, reason = (
            words(f"verdict-{mark.verdict}")[0],
            mark.reason and words(f"reason-{mark.reason}")[0],
        )
        return [
            mark.student,
            mark.variant,
            mark.problem,
            mark.answer,
            verdict,
            reason,
            mark.score,
            mark.feedback,
        ]

    totals = [
        *words("student", "variant"),
        *map(str, whole.numbers),
        *words("total", "out-of", "share", "review"),
    ]
    mistakes: list[list[Cell]] = [
        [translate(m.key, lang), m.count, ", ".join(map(str, m.problems)), m.example.answer]
        for m in whole.mistakes
    ]
    return [
        table("marks", words(*COLUMNS), list(map(worded_row, marks.marks))),
        table("totals", totals, [_total_row(paper, whole) for paper in whole.papers], len(totals) - 2),
        table("mistakes", words("mistake", "times", "problems", "example"), mistakes),
        table(
            "review",
            words("student", "variant", "problem", "equation", "answer", "key", "why"),
            _to_review(marks, whole),
        ),
    ]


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
