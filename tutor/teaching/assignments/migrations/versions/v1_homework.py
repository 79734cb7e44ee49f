"""The first tables."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def _required(name: str, kind: type | sa.String) -> sa.Column:
    return sa.Column(name, kind, nullable=False)


def _belongs(table: str, column: str, owner: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [f"{owner}.id"], name=f"fk_{table}_{column}", ondelete="CASCADE")


def _unique(table: str, *columns: str) -> sa.UniqueConstraint:
    return sa.UniqueConstraint(*columns, name="_".join(("uq", table, *columns)))


def upgrade() -> None:
    op.create_table(
        "assignments",
        _required("id", sa.Integer),
        _required("teacher_hash", sa.String(64)),
        _required("class_hash", sa.String(64)),
        _required("created_at", sa.DateTime),
        _required("sheet", sa.JSON),
        _required("title", sa.Text),
        sa.Column("deadline", sa.DateTime),
        _required("zone", sa.Text),
        _required("attempts", sa.Integer),
        _required("scores", sa.JSON),
        _required("reveal", sa.Text),
        sa.PrimaryKeyConstraint("id", name="pk_assignments"),
        _unique("assignments", "teacher_hash"),
        _unique("assignments", "class_hash"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "variants",
        _required("assignment_id", sa.Integer),
        _required("number", sa.Integer),
        sa.Column("name_key", sa.Text),
        _required("content", sa.JSON),
        sa.PrimaryKeyConstraint("assignment_id", "number", name="pk_variants"),
        _belongs("variants", "assignment_id", "assignments"),
    )
    op.create_table(
        "students",
        _required("id", sa.Integer),
        _required("assignment_id", sa.Integer),
        _required("token_hash", sa.String(64)),
        _required("name", sa.Text),
        _required("name_key", sa.Text),
        _required("variant", sa.Integer),
        _required("joined_at", sa.DateTime),
        sa.PrimaryKeyConstraint("id", name="pk_students"),
        _belongs("students", "assignment_id", "assignments"),
        _unique("students", "token_hash"),
        _unique("students", "assignment_id", "name_key"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "answers",
        _required("id", sa.Integer),
        _required("student_id", sa.Integer),
        _required("problem", sa.Integer),
        _required("text", sa.Text),
        _required("digest", sa.String(64)),
        _required("submitted_at", sa.DateTime),
        sa.Column("due_at", sa.DateTime),
        _required("crashes", sa.Integer),
        sa.Column("verdict", sa.Text),
        sa.Column("reason", sa.Text),
        sa.Column("mistake", sa.Text),
        sa.Column("feedback", sa.JSON),
        sa.PrimaryKeyConstraint("id", name="pk_answers"),
        _belongs("answers", "student_id", "students"),
        _unique("answers", "student_id", "problem", "digest"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_answers_due_at", "answers", ["due_at"])
    op.create_table(
        "overrides",
        _required("student_id", sa.Integer),
        _required("problem", sa.Integer),
        _required("score", sa.Float),
        _required("comment", sa.Text),
        _required("last_seen", sa.Integer),
        sa.PrimaryKeyConstraint("student_id", "problem", name="pk_overrides"),
        _belongs("overrides", "student_id", "students"),
    )
