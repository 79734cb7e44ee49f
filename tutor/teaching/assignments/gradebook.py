"""The gradebook: students by problems, what waits for the teacher, and the common mistakes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean

import sqlalchemy as sa

from tutor.teaching.assignments.database import Database
from tutor.teaching.assignments.publishing import Assignment, sheet_of
from tutor.teaching.assignments.schema import students
from tutor.teaching.assignments.standing import Answer, Standing
from tutor.teaching.assignments.submissions import standings
from tutor.teaching.labels import mistake_key
from tutor.teaching.marks import Mark, Mistake, commonest_mistakes
from tutor.teaching.stored import Exercise, Sheet


@dataclass(frozen=True)
class Row:
    student_id: int
    name: str
    variant: int
    cells: tuple[tuple[Exercise, Standing], ...]

    @property
    def total(self) -> float:
        return round(sum(standing.score or 0 for _, standing in self.cells), 6)


@dataclass(frozen=True)
class Gradebook:
    assignment: Assignment
    sheet: Sheet
    rows: tuple[Row, ...]

    @property
    def numbers(self) -> list[int]:
        return [exercise.number for exercise in self.sheet.variants[0].problems]

    def cells(self) -> Iterator[tuple[Row, Exercise, Standing]]:
        return ((row, exercise, standing) for row in self.rows for exercise, standing in row.cells)

    def mean(self, number: int) -> float | None:
        """Over those who have a score for that problem."""
        scores = [s.score for _, e, s in self.cells() if e.number == number and s.score is not None]
        return fmean(scores) if scores else None

    def to_review(self) -> list[tuple[Row, Exercise, Standing]]:
        return [cell for cell in self.cells() if cell[2].undecided]

    def mistakes(self) -> list[Mistake]:
        """A student who repeats a mistake on one problem counts once. Overruled verdicts do not count."""
        made: dict[tuple[int, int, str | None], Mark] = {}
        for row, exercise, standing in self.cells():
            for answer in standing.answers if not standing.override or standing.override.score < 1 else ():
                mark = _mark(row, exercise, answer)
                made.setdefault((row.student_id, exercise.number, mark.mistake), mark)
        return commonest_mistakes(tuple(made.values()))


def _mark(row: Row, exercise: Exercise, answer: Answer) -> Mark:
    mistake = mistake_key(answer.mistake, answer.reason)
    place = (row.name, row.variant, exercise.number)
    return Mark(*place, answer.text, answer.verdict or "", answer.reason, None, "", mistake)


def gradebook(database: Database, assignment: Assignment) -> Gradebook:
    sheet, theirs = sheet_of(database, assignment), students.c.assignment_id == assignment.id
    with database.reading() as connection:
        joined = connection.execute(sa.select(students).where(theirs)).all()
        found = standings(connection, assignment.rules, "assignment_id", assignment.id)
    problems = {variant.number: variant.problems for variant in sheet.variants}
    rows = (
        Row(
            each.id,
            each.name,
            each.variant,
            tuple((e, found[each.id, e.number]) for e in problems[each.variant]),
        )
        for each in sorted(joined, key=lambda each: each.name.casefold().replace("ё", "е"))
    )
    return Gradebook(assignment, sheet, tuple(rows))
