"""The gradebook as a spreadsheet."""

from __future__ import annotations

from tutor.messages import translate
from tutor.teaching.assignments import feedback
from tutor.teaching.assignments.gradebook import Gradebook
from tutor.teaching.assignments.standing import Standing
from tutor.teaching.labels import label
from tutor.teaching.marks import headings, mistakes_table
from tutor.teaching.spreadsheets import Cell, Table, to_csv, to_xlsx

AWAITED = "?"  # in place of a score that is not known yet


def as_csv(book: Gradebook, lang: str) -> bytes:
    table = _scores(book, lang)
    return to_csv([table.header, *table.rows])


def as_xlsx(book: Gradebook, lang: str) -> bytes:
    return to_xlsx([_scores(book, lang), _answers(book, lang), mistakes_table(book.mistakes(), lang)])


def _score(standing: Standing) -> Cell:
    return AWAITED if standing.is_awaited and not standing.score else standing.score


def _scores(book: Gradebook, lang: str) -> Table:
    header = [
        *headings(lang, "student", "variant"),
        *map(str, book.numbers),
        *headings(lang, "total", "review"),
    ]
    rows: list[list[Cell]] = [
        [r.name, r.variant, *(_score(s) for _, s in r.cells), r.total, sum(s.is_awaited for _, s in r.cells)]
        for r in book.rows
    ]
    return Table(translate("gradebook.title", lang), header, rows)


def _answers(book: Gradebook, lang: str) -> Table:
    rules = book.assignment.rules
    header = [
        *headings(lang, "student", "variant", "problem", "equation"),
        translate("gradebook.sent", lang, zone=rules.zone),
        *headings(lang, "answer", "verdict", "score", "feedback"),
    ]
    rows: list[list[Cell]] = []
    for row, exercise, standing in book.cells():
        place: list[Cell] = [row.name, row.variant, exercise.number, exercise.problem]
        for answer in standing.answers:
            sent = f"{rules.local(answer.submitted_at):%Y-%m-%d %H:%M:%S}"
            verdict = label(answer.verdict or "marking", lang)
            words = feedback.plain(answer.feedback, lang)
            rows.append([*place, sent, answer.text, verdict, standing.score_of(answer), words])
        if mark := standing.override:
            rows.append(
                [*place, None, None, translate("homework.teachers-mark", lang), mark.score, mark.comment]
            )
    return Table(translate("gradebook.answers", lang), header, rows)
