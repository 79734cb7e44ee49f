"""Answers and the teacher's marks in the database."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import asdict, fields
from functools import cache

import sqlalchemy as sa

from tutor.messages import BadInput
from tutor.teaching.assignments import tokens
from tutor.teaching.assignments.database import Database
from tutor.teaching.assignments.enrolment import Student
from tutor.teaching.assignments.rules import Rules, one_line
from tutor.teaching.assignments.schema import answers, now, overrides, students
from tutor.teaching.assignments.standing import Answer, Override, Standing

LONGEST_ANSWER = 4000
LONGEST_COMMENT = 1000
KEPT_TYPOS = 20  # they cost no attempt, so something else must bound them

Place = tuple[int, int]  # a student's id and a problem's number

_LOCK = sa.select(students.c.id).where(students.c.id == sa.bindparam("id")).with_for_update()
_INSERT = sa.insert(answers).returning(answers.c.id)


def as_stored(text: str) -> str:
    """A new line separates equations, as a semicolon does."""
    return "; ".join(filter(None, map(one_line, text.splitlines())))


def submit(database: Database, student: Student, problem: int, text: str) -> int:
    """Store an answer, to be marked afterwards, and give its id. The same text again is the same answer."""
    text, moment, rules = as_stored(text), now(), student.assignment.rules
    if not 0 < len(text) <= LONGEST_ANSWER:
        raise BadInput("homework.bad-answer", most=LONGEST_ANSWER)
    with database.writing() as connection:
        _lock(connection, student)
        standing = standings(connection, rules, "id", student.id)[student.id, problem]
        if earlier := [answer.id for answer in standing.answers if answer.text == text]:
            return earlier[0]
        if rules.is_closed(moment):
            raise BadInput("homework.closed")
        if standing.is_done or not standing.attempts_left:
            raise BadInput("homework.no-attempts")
        if stale := [a.id for a in standing.answers if a.verdict == "unreadable"][:-KEPT_TYPOS]:
            connection.execute(sa.delete(answers).where(answers.c.id.in_(stale)))
        values = {"student_id": student.id, "problem": problem, "text": text, "digest": tokens.hashed(text)}
        row = {**values, "submitted_at": moment, "due_at": moment, "crashes": 0}
        return int(connection.execute(_INSERT, row).scalar_one())


def override(database: Database, student: Student, problem: int, mark: Override | None) -> None:
    """Set the teacher's mark, or with None go back to the automatic one."""
    if mark is not None and len(mark.comment) > LONGEST_COMMENT:
        raise BadInput("homework.long-comment", most=LONGEST_COMMENT)
    place = {"student_id": student.id, "problem": problem}
    with database.writing() as connection:
        _lock(connection, student)
        connection.execute(sa.delete(overrides).filter_by(**place))
        if mark is not None:
            connection.execute(sa.insert(overrides).values(**place, **asdict(mark)))


def _lock(connection: sa.Connection, student: Student) -> None:
    """One student's writes come one at a time, on every machine, until the transaction ends."""
    if connection.scalar(_LOCK, {"id": student.id}) is None:
        raise BadInput("http.not-found")


def standings_of(database: Database, student: Student) -> dict[int, Standing]:
    """By the problem's number."""
    with database.reading() as connection:
        found = standings(connection, student.assignment.rules, "id", student.id)
    return {each.number: found[student.id, each.number] for each in student.variant.problems}


def standings(connection: sa.Connection, rules: Rules, whose: str, key: int) -> dict[Place, Standing]:
    """Of the students whose column `whose` has that value. A place with no answers has a blank standing."""
    answer_rows, override_rows = (connection.execute(query, {"key": key}).all() for query in _queries(whose))
    given: dict[Place, list[Answer]] = defaultdict(list)
    for student_id, problem, *columns in answer_rows:
        given[student_id, problem].append(Answer(*columns))
    marks = {(student_id, problem): Override(*columns) for student_id, problem, *columns in override_rows}
    found = {place: Standing(rules, tuple(given[place]), marks.get(place)) for place in {*given, *marks}}
    return defaultdict(lambda: Standing(rules), found)


@cache
def _queries(whose: str) -> tuple[sa.Select, sa.Select]:
    def query(table: sa.Table, kind: type) -> sa.Select:
        names = ("student_id", "problem", *(each.name for each in fields(kind)))
        return sa.select(*table.c[names]).join(students).where(students.c[whose] == sa.bindparam("key"))

    return query(answers, Answer).order_by(answers.c.id), query(overrides, Override)
