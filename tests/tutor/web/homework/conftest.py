import html
import re
from types import SimpleNamespace

import pytest

from tests.tutor.teaching.assignments import course
from tutor.teaching.assignments import tokens
from tutor.web.pages.homework import student
from tutor.web.pages.homework.shared import EXTENSION


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """On a busy machine too, the page after a submission has its verdict."""
    monkeypatch.setattr(student, "VERDICT_SECONDS", 60)
    monkeypatch.setattr(student, "PREVIEW_SECONDS", 60)


@pytest.fixture
def database(app):
    return app.extensions[EXTENSION].database


@pytest.fixture
def set_homework(database):
    """Publishes with those rules, and Ada joins. Gives the tokens and the pages' addresses."""

    def publish(**rules):
        teacher, ada = tokens.new_token(), tokens.new_token()
        assignment = course.published(database, teacher, **rules)
        joined = course.joined(database, assignment, "Ada", ada)
        own = {"teacher": teacher, "join": tokens.class_token(teacher), "student": ada}
        pages = {role: f"/homework/{role}/{token}" for role, token in own.items()}
        work = f"{pages['teacher']}/students/{joined.id}"
        return SimpleNamespace(**pages, tokens=own, assignment=assignment, ada=joined, work=work)

    return publish


@pytest.fixture
def hidden(client):
    """The hidden fields of the page that the client is given, or opens."""

    def fields(page):
        text = client.get(page).text if isinstance(page, str) else page.text
        found = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', text)
        return {name: html.unescape(value) for name, value in found}

    return fields


@pytest.fixture
def post(client):
    """Sends a form with a good CSRF token."""

    def send(path, **fields):
        with client.session_transaction() as session:
            session["csrf"] = "good"
        return client.post(path, data={**fields, "csrf": "good"})

    return send
