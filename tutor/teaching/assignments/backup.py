"""A backup is one SQLite file, whatever the database is. It is made while the server runs."""

from __future__ import annotations

import shutil
import tempfile
from contextlib import closing
from pathlib import Path

import sqlalchemy as sa

from tutor.messages import BadInput
from tutor.teaching.assignments.database import Database, exists, explained, sqlite_url
from tutor.teaching.assignments.schema import answers, assignments, metadata

ROWS_AT_A_TIME = 1000


def back_up(url: sa.URL, path: Path) -> dict[str, int]:
    """Gives how many assignments and answers were copied."""
    if not exists(url):
        raise BadInput("storage.nothing", place=url.database)
    if path.exists():
        raise BadInput("storage.backup-exists", path=str(path))
    with explained(sqlite_url(path)), tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, "backup")
        with closing(Database(url)) as source, closing(Database(sqlite_url(draft))) as target:
            counts = _copy(source, target)
        draft.replace(path)
    return counts


def restore(path: Path, url: sa.URL) -> dict[str, int]:
    """Into a database that holds no assignments. The backup is left as it is, even if it is an old one."""
    with explained(sqlite_url(path)), tempfile.TemporaryDirectory() as folder:
        copy = sqlite_url(Path(shutil.copyfile(path, Path(folder, "backup"))))
        if not _is_backup(copy):
            raise BadInput("storage.not-a-backup", path=str(path))
        with closing(Database(copy)) as source, closing(Database(url)) as target, explained(url):
            return _copy(source, target)


def _is_backup(url: sa.URL) -> bool:
    try:
        return bool(sa.inspect(sa.create_engine(url, poolclass=sa.NullPool)).has_table(assignments.name))
    except sa.exc.DatabaseError:
        return False


def _copy(source: Database, target: Database) -> dict[str, int]:
    with source.reading() as reader, target.writing() as writer:
        if _count(writer, assignments):
            raise BadInput("storage.not-empty")
        for table in metadata.sorted_tables:
            rows = reader.execute(sa.select(table).execution_options(yield_per=ROWS_AT_A_TIME))
            for part in rows.mappings().partitions():
                writer.execute(sa.insert(table), [dict(row) for row in part])
            if "id" in table.c and not target.is_sqlite:
                sequence = sa.func.pg_get_serial_sequence(table.name, "id")
                writer.execute(sa.select(sa.func.setval(sequence, sa.func.max(table.c.id))))
        return {table.name: _count(writer, table) for table in (assignments, answers)}


def _count(connection: sa.Connection, table: sa.Table) -> int:
    return connection.execute(sa.select(sa.func.count()).select_from(table)).scalar_one()
