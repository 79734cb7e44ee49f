"""The gradebook as a spreadsheet."""

from __future__ import annotations

from tutor.messages import translate
from tutor.teaching.assignments import feedback
from tutor.teaching.assignments.gradebook import Gradebook
from tutor.teaching.assignments.standing import Standing
from tutor.teaching.spreadsheets import Cell, Table, to_csv, to_xlsx

AWAITED = "?"  # in place of a score that is not known yet


def as_csv(book: Gradebook, lang: str) -> bytes:
    table = _scores(book, lang)
    return to_csv([table.header, *table.rows])


def as_xlsx(book: Gradebook, lang: str) -> bytes:
    return to_xlsx([_scores(book, lang), _answers(book, lang), _mistakes(book, lang)])


def _words(lang: str, *keys: str) -> list[str]:
    return [translate(key, lang) for key in keys]


def _score(standing: Standing) -> Cell:
    return AWAITED if standing.is_awaited and not standing.score else standing.score


def _scores(book: Gradebook, lang: str) -> Table:
    header = [
        *_words(lang, "marks.student", "marks.variant"),
        *map(str, book.numbers),
        *_words(lang, "gradebook.total", "gradebook.to-review"),
    ]
    rows: list[list[Cell]] = [
        [r.name, r.variant, *(_score(s) for _, s in r.cells), r.total, sum(s.is_awaited for _, s in r.cells)]
        for r in book.rows
    ]
    return Table(translate("gradebook.title", lang), header, rows)


def _answers(book: Gradebook, lang: str) -> Table:
    rules = book.assignment.rules
    header = [
        *_words(lang, "marks.student", "marks.variant", "gradebook.number", "gradebook.problem"),
        translate("gradebook.sent", lang, zone=rules.zone),
        *_words(lang, "gradebook.answer", "gradebook.verdict", "gradebook.score", "gradebook.feedback"),
    ]
    rows: list[list[Cell]] = []
    for row, exercise, standing in book.cells():
        place: list[Cell] = [row.name, row.variant, exercise.number, exercise.problem]
        for answer in standing.answers:
            sent = f"{rules.local(answer.submitted_at):%Y-%m-%d %H:%M:%S}"
            verdict = translate(f"homework.state-{answer.verdict or 'marking'}", lang)
            words = feedback.plain(answer.feedback, lang)
            rows.append([*place, sent, answer.text, verdict, standing.score_of(answer), words])
        if mark := standing.override:
            rows.append(
                [*place, None, None, translate("homework.teachers-mark", lang), mark.score, mark.comment]
            )
    return Table(translate("gradebook.answers", lang), header, rows)


def _mistakes(book: Gradebook, lang: str) -> Table:
    header = _words(lang, "gradebook.mistake", "gradebook.times", "gradebook.problems", "gradebook.example")
    rows: list[list[Cell]] = [
        [translate(each.key, lang), each.count, ", ".join(map(str, each.problems)), each.example.answer]
        for each in book.mistakes()
    ]
    return Table(translate("gradebook.mistakes", lang), header, rows)
