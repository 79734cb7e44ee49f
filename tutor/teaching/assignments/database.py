"""The database: SQLite or PostgreSQL, brought up to date when it is opened."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from tutor.messages import BadInput
from tutor.settings import Settings

FILE_NAME = "homework.sqlite3"
MIGRATIONS = Path(__file__).parent / "migrations"
MIGRATION_LOCK = 0x0DE70702  # PostgreSQL's advisory locks are named by numbers
CONNECTIONS = 10
WAIT_SECONDS = 20
SQLITE_PRAGMAS = (
    "journal_mode = WAL",
    "synchronous = FULL",  # an acknowledged answer survives a power cut
    "foreign_keys = ON",
    "secure_delete = ON",
)


def sqlite_url(path: Path) -> sa.URL:
    return sa.URL.create("sqlite", database=str(path))


def url_of(settings: Settings) -> sa.URL:
    if settings.database_url is None:
        return sqlite_url(settings.data_dir / FILE_NAME)
    try:
        url = sa.make_url(settings.database_url)
    except (sa.exc.ArgumentError, ValueError) as error:
        raise BadInput("storage.bad-url") from error
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.drivername != "sqlite" or url.database in (None, "", ":memory:"):
        raise BadInput("storage.bad-url")
    return url


def exists(url: sa.URL) -> bool:
    return url.drivername != "sqlite" or Path(url.database or "").is_file()


class Database:
    def __init__(self, url: sa.URL) -> None:
        self.is_sqlite = url.drivername == "sqlite"
        # SQLite has one writer. Threads take turns here, which is fairer than its own sleeping and retrying.
        self._writer = threading.Lock() if self.is_sqlite else nullcontext()
        with explained(url):
            self.engine = _sqlite_engine(url) if self.is_sqlite else _postgres_engine(url)
            self._migrate()

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """A transaction that sees one moment of the data."""
        options: dict[str, Any] = {} if self.is_sqlite else {"isolation_level": "REPEATABLE READ"}
        with self.engine.connect() as connection:
            yield connection.execution_options(**options)

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """A transaction that is on the disk when the block ends."""
        with self._writer, self.engine.connect() as connection:
            yield connection.execution_options(writes=True)
            connection.commit()

    def purge(self) -> None:
        """After a deletion: SQLite's log would keep the old pages until they were overwritten."""
        if self.is_sqlite:
            with self._writer, self.engine.connect() as connection:
                connection.connection.cursor().execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        self.engine.dispose()

    def _migrate(self) -> None:
        from alembic import command, config, util

        plan = config.Config()
        plan.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        with self.writing() as connection:
            connection.begin()
            if not self.is_sqlite:
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(MIGRATION_LOCK)))
            plan.attributes["connection"] = connection
            try:
                with _migrating:
                    command.upgrade(plan, "head")
            except util.CommandError as error:
                raise BadInput("storage.newer") from error


_migrating = threading.Lock()  # Alembic keeps its context in module globals


@contextmanager
def explained(url: sa.URL) -> Iterator[None]:
    """Turns a failure of the database into a message for the operator, without the password."""
    try:
        yield
    except (OSError, sa.exc.DBAPIError) as error:
        reason = str(getattr(error, "orig", None) or getattr(error, "strerror", error)).partition("\n")[0]
        place = url.database if url.drivername == "sqlite" else url.set(query={}).render_as_string()
        raise BadInput("storage.unusable", place=place, reason=reason) from error


def _engine(url: sa.URL, **options: Any) -> sa.Engine:
    # Hidden parameters keep names and answers out of tracebacks.
    return sa.create_engine(
        url, hide_parameters=True, pool_size=CONNECTIONS, max_overflow=0, pool_timeout=WAIT_SECONDS, **options
    )


def _postgres_engine(url: sa.URL) -> sa.Engine:
    try:
        return _engine(url, pool_pre_ping=True, connect_args={"connect_timeout": WAIT_SECONDS})
    except ImportError as error:
        raise BadInput("settings.no-extra", extra="postgres") from error


def _sqlite_engine(url: sa.URL) -> sa.Engine:
    path = Path(url.database or "")
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.touch(mode=0o600)
    engine = _engine(url, connect_args={"timeout": WAIT_SECONDS})

    @sa.event.listens_for(engine, "connect")
    def prepare(connection: Any, _: Any) -> None:
        connection.isolation_level = None  # the driver would begin late, after a transaction's reads
        for pragma in SQLITE_PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")

    @sa.event.listens_for(engine, "begin")
    def begin(connection: sa.Connection) -> None:
        connection.exec_driver_sql(
            "BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN"
        )

    return engine
