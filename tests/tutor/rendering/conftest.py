import logging

import pytest


@pytest.fixture(autouse=True)
def typesetting_warnings_fail(caplog):
    yield
    watched = ("tutor.rendering", "weasyprint")
    records = [r for r in caplog.get_records("call") if r.levelno >= logging.WARNING]
    assert [r.getMessage() for r in records if r.name.startswith(watched)] == []
