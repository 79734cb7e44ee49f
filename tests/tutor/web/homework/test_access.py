"""Every route, with no token and with the wrong one."""

import pytest
import sqlalchemy as sa

from tutor.teaching.assignments.schema import metadata

VALUES = {"number": 1, "ending": "csv", "name": "answers", "lang": None}
FORM = {"name": "Eve", "answer": "y = 0", "seen": "y = 0", "score": "100", "nonce": "n" * 24}


def routes(app):
    for rule in app.url_map.iter_rules():
        if rule.endpoint.startswith("homework.") and "token" in rule.arguments:
            yield from ((rule, method) for method in sorted(rule.methods & {"GET", "POST"}))


def address(rule, token, student_id):
    values = {**VALUES, "token": token, "student_id": student_id}
    return rule.build({name: values[name] for name in rule.arguments})[1]


def role_of(rule):
    return rule.rule.split("/")[2]


def contents(database):
    with database.reading() as connection:
        return [connection.execute(sa.select(table)).all() for table in metadata.sorted_tables]


def test_only_publishing_needs_no_token(app):
    rules = (
        r for r in app.url_map.iter_rules() if r.rule.startswith("/homework") and "token" not in r.arguments
    )
    assert {rule.endpoint for rule in rules} == {"homework.new", "homework.publish"}


def test_no_route_opens_without_its_own_token(app, client, post, database, set_homework):
    mine, tried = set_homework(), 0
    before = contents(database)
    for rule, method in routes(app):
        right = mine.tokens[role_of(rule)]
        for token in ("", "x" * 24, right[:-1], "%00", *(set(mine.tokens.values()) - {right})):
            path = address(rule, "TOKEN", mine.ada.id).replace("TOKEN", token)
            response = client.get(path) if method == "GET" else post(path, **FORM)
            if response.status_code == 308:  # a doubled slash is merged first
                response = (
                    client.get(response.location) if method == "GET" else post(response.location, **FORM)
                )
            assert response.status_code in (404, 405), (method, path)
            tried += 1
    assert tried >= 100 and contents(database) == before


def test_every_page_opens_with_its_token_and_is_not_kept(app, client, set_homework):
    mine = set_homework()
    for rule, method in routes(app):
        if method == "GET":
            response = client.get(address(rule, mine.tokens[role_of(rule)], mine.ada.id))
            assert (response.status_code, response.headers["Cache-Control"]) == (200, "no-store"), rule
            assert response.headers["Referrer-Policy"] == "no-referrer"


def test_a_teacher_cannot_reach_another_assignments_student(app, client, post, set_homework):
    mine, other = set_homework(), set_homework()
    for rule, method in routes(app):
        if "student_id" in rule.arguments:
            path = address(rule, other.tokens["teacher"], mine.ada.id)
            assert (client.get(path) if method == "GET" else post(path, **FORM)).status_code == 404


@pytest.mark.parametrize("csrf", [{}, {"csrf": ""}, {"csrf": "неверный"}])
def test_no_form_changes_anything_without_its_csrf_token(app, client, database, set_homework, csrf):
    mine = set_homework()
    client.get(mine.join)
    before = contents(database)
    paths = [
        address(rule, mine.tokens[role_of(rule)], mine.ada.id)
        for rule, method in routes(app)
        if method == "POST" and not rule.endpoint.endswith((".reading", ".document"))
    ]
    for visitor in (client, app.test_client()):
        assert {
            visitor.post(path, data=FORM | csrf).status_code for path in [*paths, "/homework/publish"]
        } == {403}
    assert contents(database) == before


def test_a_students_pages_hold_nothing_secret(client, post, set_homework):
    mine = set_homework()
    post(mine.join, name="Zebediah", nonce="n" * 24)
    for path in (mine.join, mine.student, f"{mine.student}/1", f"{mine.student}/2"):
        text = client.get(path).text
        assert not any(secret in text for secret in (mine.tokens["teacher"], "Zebediah", "777", "C e^"))
    assert "777" in client.get(mine.work).text
