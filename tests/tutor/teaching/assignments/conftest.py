import secrets
from contextlib import closing

import pytest
import sqlalchemy as sa

from tests import servers
from tutor.settings import Settings
from tutor.teaching.assignments.database import Database, url_of


@pytest.fixture(scope="session")
def postgres_url(unavailable):
    if servers.postgres_folder() is None:
        unavailable('Needs PostgreSQL and pip install ".[postgres]"')
    with servers.postgres() as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def new_url(request, tmp_path):
    """Gives the address of a new, empty database."""

    def make():
        name = "test_" + secrets.token_hex(8)
        if request.param == "sqlite":
            return url_of(Settings(tmp_path / name))
        server = request.getfixturevalue("postgres_url")
        url = url_of(Settings(tmp_path, f"{server}/postgres"))
        with sa.create_engine(url, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool).connect() as admin:
            admin.exec_driver_sql(f"CREATE DATABASE {name}")
        return url.set(database=name)

    return make


@pytest.fixture
def database(new_url):
    with closing(Database(new_url())) as opened:
        yield opened
