"""The tables. A change here needs a migration in `migrations/versions`; a test compares the two.

Times are UTC. Of a token only its hash is stored.
"""

from __future__ import annotations

from datetime import UTC, datetime

import sqlalchemy as sa

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def _owner(name: str, table: str, primary_key: bool = False) -> sa.Column[int]:
    return sa.Column(
        name, sa.ForeignKey(f"{table}.id", ondelete="CASCADE"), nullable=False, primary_key=primary_key
    )


assignments = sa.Table(
    "assignments",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("teacher_hash", sa.String(64), nullable=False, unique=True),
    sa.Column("class_hash", sa.String(64), nullable=False, unique=True),
    sa.Column("created_at", sa.DateTime, nullable=False),
    sa.Column("sheet", sa.JSON, nullable=False),  # worksheet.json, less its variants
    sa.Column("title", sa.Text, nullable=False),
    sa.Column("deadline", sa.DateTime),
    sa.Column("zone", sa.Text, nullable=False),
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("scores", sa.JSON, nullable=False),
    sa.Column("reveal", sa.Text, nullable=False),
    sqlite_autoincrement=True,  # an id is never used again, so a late write cannot reach a stranger's row
)

variants = sa.Table(
    "variants",
    metadata,
    _owner("assignment_id", "assignments", primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("name_key", sa.Text),  # whom the teacher's class list gives it to
    sa.Column("content", sa.JSON, nullable=False),  # as in worksheet.json
)

students = sa.Table(
    "students",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    _owner("assignment_id", "assignments"),
    sa.Column("token_hash", sa.String(64), nullable=False, unique=True),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("name_key", sa.Text, nullable=False),
    sa.Column("variant", sa.Integer, nullable=False),
    sa.Column("joined_at", sa.DateTime, nullable=False),
    sa.UniqueConstraint("assignment_id", "name_key"),
    sqlite_autoincrement=True,
)

answers = sa.Table(
    "answers",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    _owner("student_id", "students"),
    sa.Column("problem", sa.Integer, nullable=False),
    sa.Column("text", sa.Text, nullable=False),
    sa.Column("digest", sa.String(64), nullable=False),
    sa.Column("submitted_at", sa.DateTime, nullable=False),
    sa.Column("due_at", sa.DateTime, index=True),  # when marking may next begin; null once it is marked
    sa.Column("crashes", sa.Integer, nullable=False),
    sa.Column("verdict", sa.Text),
    sa.Column("reason", sa.Text),
    sa.Column("mistake", sa.Text),
    sa.Column("feedback", sa.JSON),  # by language
    sa.UniqueConstraint("student_id", "problem", "digest"),
    sqlite_autoincrement=True,
)

overrides = sa.Table(
    "overrides",
    metadata,
    _owner("student_id", "students", primary_key=True),
    sa.Column("problem", sa.Integer, primary_key=True),
    sa.Column("score", sa.Float, nullable=False),
    sa.Column("comment", sa.Text, nullable=False),
    sa.Column("last_seen", sa.Integer, nullable=False),  # the newest answer that the teacher had before them
)
