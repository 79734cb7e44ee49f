"""Students in the database: joining an assignment, and finding one's way back."""

from __future__ import annotations

from dataclasses import dataclass

import sqlalchemy as sa

from tutor.messages import BadInput
from tutor.teaching.assignments import tokens
from tutor.teaching.assignments.database import Database
from tutor.teaching.assignments.publishing import Assignment, name_key
from tutor.teaching.assignments.rules import one_line
from tutor.teaching.assignments.schema import assignments, now, students, variants
from tutor.teaching.stored import Variant

LONGEST_NAME = 100
MOST_STUDENTS = 2000

# Built once, since building a query costs more than running it and every page runs one of these.
_DEALT = (variants.c.assignment_id == students.c.assignment_id) & (variants.c.number == students.c.variant)
_STUDENTS = sa.select(
    students.c.id.label("student_id"), students.c.name, variants.c.content, assignments
).select_from(students.join(assignments).join(variants, _DEALT))
_BY_TOKEN = _STUDENTS.where(students.c.token_hash == sa.bindparam("hash"))
_BY_ID = _STUDENTS.where(students.c.id == sa.bindparam("id"))


@dataclass(frozen=True)
class Student:
    id: int
    name: str
    assignment: Assignment
    variant: Variant


def join(
    database: Database, assignment: Assignment, token: str, name: str, printed: int | None = None
) -> None:
    """`printed` is the variant on the student's paper. Joining again with the same token changes nothing."""
    name, token_hash = one_line(name), tokens.hashed(token)
    if len(name) > LONGEST_NAME or not any(map(str.isalnum, name)):
        raise BadInput("homework.bad-name", most=LONGEST_NAME)
    key = name_key(name)
    with database.writing() as connection:
        # Students of one assignment join one at a time, so no two are dealt the same turn.
        lock = sa.select(assignments.c.id).where(assignments.c.id == assignment.id).with_for_update()
        if connection.scalar(lock) is None:
            raise BadInput("http.not-found")
        joined = connection.execute(
            sa.select(students).where(students.c.assignment_id == assignment.id)
        ).all()
        if any(row.token_hash == token_hash for row in joined):
            return
        if assignment.rules.is_closed(now()):
            raise BadInput("homework.closed")
        if any(row.name_key == key for row in joined):
            raise BadInput("homework.name-taken", name=name)
        if len(joined) >= MOST_STUDENTS:
            raise BadInput("homework.full", most=MOST_STUDENTS)
        listed = sa.select(variants.c.number, variants.c.name_key).where(
            variants.c.assignment_id == assignment.id
        )
        owners = {row.number: row.name_key for row in connection.execute(listed)}
        number = _deal(owners, [row.variant for row in joined], key, printed)
        values = {"token_hash": token_hash, "name": name, "name_key": key, "variant": number}
        connection.execute(sa.insert(students).values(**values, assignment_id=assignment.id, joined_at=now()))


def _deal(owners: dict[int, str | None], dealt: list[int], key: str, printed: int | None) -> int:
    """The variant on the paper or on the class list; else the least used, sparing those kept for others."""
    if printed in owners:
        return printed
    return min(owners, key=lambda n: (owners[n] != key, dealt.count(n), owners[n] is not None, n))


def by_token(database: Database, token: str) -> Student | None:
    with database.reading() as connection:
        return _student(connection.execute(_BY_TOKEN, {"hash": tokens.hashed(token)}).first())


def by_number(database: Database, assignment: Assignment, student_id: int) -> Student | None:
    with database.reading() as connection:
        student = by_id(connection, student_id)
    return student if student and student.assignment.id == assignment.id else None


def by_id(connection: sa.Connection, student_id: int) -> Student | None:
    return _student(connection.execute(_BY_ID, {"id": student_id}).first())


def _student(row: sa.Row | None) -> Student | None:
    if row is None:
        return None
    assignment = Assignment.from_row(row)
    return Student(row.student_id, row.name, assignment, assignment.variant_from(row.content))


def replace_link(database: Database, student: Student, token: str) -> None:
    """For a student who has lost their link. The old one stops working."""
    with database.writing() as connection:
        connection.execute(
            sa.update(students).where(students.c.id == student.id).values(token_hash=tokens.hashed(token))
        )


def remove(database: Database, student: Student) -> None:
    with database.writing() as connection:
        connection.execute(sa.delete(students).where(students.c.id == student.id))
    database.purge()
