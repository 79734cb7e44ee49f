"""Assignments in the database."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

import sqlalchemy as sa

from tutor.teaching.assignments import tokens
from tutor.teaching.assignments.database import Database
from tutor.teaching.assignments.rules import Rules, one_line
from tutor.teaching.assignments.schema import assignments, now, variants
from tutor.teaching.stored import Sheet, Variant, sheet_from_json


@dataclass(frozen=True)
class Assignment:
    id: int
    rules: Rules
    header: dict[str, Any]  # worksheet.json, less its variants

    @classmethod
    def from_row(cls, row: sa.Row[Any]) -> Assignment:
        columns = row._mapping
        rules = Rules(**{each.name: columns[assignments.c[each.name]] for each in fields(Rules)})
        return cls(columns[assignments.c.id], rules, columns[assignments.c.sheet])

    def variant_from(self, content: dict[str, Any]) -> Variant:
        return sheet_from_json({**self.header, "variants": [content]}).variants[0]


def name_key(name: str) -> str:
    """The same for names that differ only in case, spacing, punctuation or the order of their words."""
    plain = unicodedata.normalize("NFKC", one_line(name)).casefold().replace("ё", "е")
    words = re.sub(r"[.,·'’-]", " ", plain).split()
    is_chinese = all(unicodedata.east_asian_width(c) == "W" for c in "".join(words))
    return "".join(words) if is_chinese else " ".join(sorted(words))


def publish(database: Database, teacher_token: str, sheet: Sheet, rules: Rules) -> None:
    """Publishing again with the same token changes nothing."""
    header = sheet.to_json()
    contents = header.pop("variants")
    hashes = {
        "teacher_hash": tokens.hashed(teacher_token),
        "class_hash": tokens.hashed(tokens.class_token(teacher_token)),
    }
    try:
        with database.writing() as connection:
            insert = sa.insert(assignments).values(**hashes, **asdict(rules), sheet=header, created_at=now())
            made = connection.execute(insert.returning(assignments.c.id)).scalar_one()
            rows = [
                {"number": v.number, "name_key": v.student and name_key(v.student), "content": content}
                for v, content in zip(sheet.variants, contents, strict=True)
            ]
            connection.execute(sa.insert(variants).values(assignment_id=made), rows)
    except sa.exc.IntegrityError:
        if by_teacher_token(database, teacher_token) is None:
            raise


def by_teacher_token(database: Database, token: str) -> Assignment | None:
    return _find(database, assignments.c.teacher_hash == tokens.hashed(token))


def by_class_token(database: Database, token: str) -> Assignment | None:
    return _find(database, assignments.c.class_hash == tokens.hashed(token))


def _find(database: Database, test: sa.ColumnElement[bool]) -> Assignment | None:
    with database.reading() as connection:
        row = connection.execute(sa.select(assignments).where(test)).first()
    return None if row is None else Assignment.from_row(row)


def sheet_of(database: Database, assignment: Assignment) -> Sheet:
    """With the title and the scores as they are now."""
    query = sa.select(variants.c.content).where(variants.c.assignment_id == assignment.id)
    with database.reading() as connection:
        contents = list(connection.scalars(query.order_by(variants.c.number)))
    sheet, rules = sheet_from_json({**assignment.header, "variants": contents}), assignment.rules
    return replace(sheet, settings=replace(sheet.settings, title=rules.title, scores=rules.scores))


def change_rules(database: Database, assignment: Assignment, rules: Rules) -> None:
    with database.writing() as connection:
        connection.execute(
            sa.update(assignments).where(assignments.c.id == assignment.id).values(asdict(rules))
        )


def delete(database: Database, assignment: Assignment) -> None:
    """With its students, answers and marks."""
    with database.writing() as connection:
        connection.execute(sa.delete(assignments).where(assignments.c.id == assignment.id))
    database.purge()
