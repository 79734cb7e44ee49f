import csv
import io
import re
from dataclasses import replace
from datetime import datetime, timedelta

import openpyxl
import pytest
from pypdf import PdfReader

from tests.tutor.teaching.assignments import course
from tutor import jobs
from tutor.messages import LANGUAGES
from tutor.settings import Settings
from tutor.teaching.assignments import publishing, submissions
from tutor.teaching.assignments.schema import now
from tutor.web import create_app
from tutor.web.pages.homework.shared import EXTENSION

RULES = {**course.RULES.to_form(), "deadline": "2099-01-15T23:59", "zone": "Asia/Shanghai"}
SOLUTION = 'class="steps"'


@pytest.fixture
def answer(post):
    return lambda homework, text, number=1: post(f"{homework.student}/{number}", answer=text, seen=text)


@pytest.fixture
def standing(database):
    return lambda homework, number=1: submissions.standings_of(database, homework.ada)[number]


def token_in(response):
    return re.search(r"/(?:teacher|student)/([\w-]+)", response.location)[1]


def exported(client, homework):
    return list(
        csv.reader(io.StringIO(client.get(f"{homework.teacher}/gradebook.csv").data.decode("utf-8-sig")))
    )


def test_publishing_twice_makes_one_assignment(client, hidden, database):
    form = hidden(client.post("/homework/new", data={"count-separable": "1", "variants": "2", "seed": "5"}))
    first, second = (client.post("/homework/publish", data=form | RULES) for _ in range(2))
    assignment = publishing.by_teacher_token(database, token_in(first))
    assert first.location == second.location and len(publishing.sheet_of(database, assignment).variants) == 2
    assert assignment.rules.deadline == datetime(2099, 1, 15, 15, 59, 59, 999_999)


def test_the_seed_does_not_give_the_problems_away(client, hidden, database):
    def problems():
        form = hidden(
            client.post("/homework/new", data={"count-separable": "2", "variants": "3", "seed": "1"})
        )
        token = token_in(client.post("/homework/publish", data=form | RULES))
        return publishing.sheet_of(database, publishing.by_teacher_token(database, token)).exercises

    assert problems() != problems()


@pytest.mark.parametrize(
    "change",
    [
        {"deadline": "2001-01-01T00:00"},
        {"deadline": "9999-12-31T23:59"},
        {"deadline": "soon"},
        {"deadline": "", "reveal": "deadline"},
        {"zone": "../etc"},
        {"attempts": "0"},
        {"lost-solution": "101"},
        {"lost-solution": "nan"},
    ],
)
def test_bad_rules_come_back_with_what_was_typed(client, hidden, change):
    form = hidden(client.post("/homework/new", data={"count-separable": "1"}))
    refused = client.post("/homework/publish", data=form | RULES | change | {"title": "<b>Mine</b>"})
    assert refused.status_code == 400 and 'role="alert"' in refused.text
    assert "&lt;b&gt;Mine" in refused.text and hidden(refused)["worksheet"] == form["worksheet"]


def test_publishing_gives_no_key_to_own_problems_where_the_solver_is_off(hidden, database):
    app = create_app(replace(Settings.from_environment(), solver=False))
    client = app.test_client()
    form = hidden(client.post("/homework/new", data={"problems": "y' = 5y"}))
    token = token_in(client.post("/homework/publish", data=form | RULES))
    app.extensions[EXTENSION].close()
    assert (
        publishing.sheet_of(database, publishing.by_teacher_token(database, token)).exercises[0].answer == ""
    )


def test_joining_twice_makes_one_student_who_is_remembered_only_on_request(client, hidden, set_homework):
    homework = set_homework()
    form = hidden(homework.join) | {"name": "Bob"}
    first = client.post(f"{homework.join}?variant=3", data=form)
    assert (
        "Variant 3" in client.get(first.location).text
        and token_in(first) not in client.get(homework.join).text
    )
    assert client.post(homework.join, data=form | {"remember": "on"}).location == first.location
    assert token_in(first) in client.get(homework.join).text
    assert client.post(homework.join, data=hidden(homework.join) | {"name": "bob"}).status_code == 400


def test_an_answer_is_shown_as_read_before_it_is_taken(client, hidden, standing, set_homework):
    homework = set_homework()
    path = f"{homework.student}/1"
    shown = client.post(path, data=hidden(path) | {"answer": "y = Ce^x"})
    assert "read-as" in shown.text and not standing(homework).answers
    edited = client.post(path, data=hidden(shown) | {"answer": "y = e^x"})
    assert edited.status_code == 200 and not standing(homework).answers
    assert client.post(path, data=hidden(shown) | {"answer": "y = Ce^x"}).status_code == 303
    assert standing(homework).state == "correct"


def test_attempts_typos_and_the_best_score(client, answer, standing, set_homework):
    homework = set_homework()
    for text in ("y = e^(", "y = e^x", "y = e^x", "y = x"):
        assert answer(homework, text).status_code == 303
    assert [each.verdict for each in standing(homework).answers] == ["unreadable", "partial", "incorrect"]
    refused = answer(homework, "y = C e^x")
    assert refused.status_code == 400 and "y = C e^x" in refused.text and standing(homework).score == 0.5
    for lang in LANGUAGES:
        assert all(
            client.get(f"{p}?lang={lang}").status_code == 200 for p in (homework.teacher, homework.work)
        )


@pytest.mark.parametrize(
    ("reveal", "expected"), [("never", (0, 0, 0)), ("deadline", (0, 0, 1)), ("done", (0, 1, 1))]
)
def test_when_solutions_are_shown(client, answer, database, set_homework, reveal, expected):
    homework = set_homework(reveal=reveal, attempts=1, deadline=now() + timedelta(days=1))
    shown = [SOLUTION in client.get(f"{homework.student}/1").text]
    answer(homework, "y = x")
    shown.append(SOLUTION in client.get(f"{homework.student}/1").text)
    closed = replace(homework.assignment.rules, deadline=now() - timedelta(days=1))
    publishing.change_rules(database, homework.assignment, closed)
    assert (*shown, SOLUTION in client.get(f"{homework.student}/2").text) == expected


def test_a_busy_server_keeps_the_typed_answer_on_the_page(post, set_homework, monkeypatch):
    def full(*_, **__):
        raise jobs.Busy

    homework = set_homework()
    monkeypatch.setattr(jobs, "run", full)
    response = post(f"{homework.student}/2", answer="y = 123x")
    assert (
        response.status_code == 503
        and response.headers["Retry-After"]
        and 'value="y = 123x"' in response.text
    )


def test_an_undecided_answer_waits_for_the_teacher(client, post, hidden, answer, set_homework, monkeypatch):
    def slow(*_, **__):
        raise jobs.TimedOut(seconds="10")

    homework = set_homework()
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "run", slow)
        answer(homework, "y = x^x^x")
    assert exported(client, homework)[1] == ["Ada", "1", "?", "", "0", "1"]
    form = hidden(homework.teacher)
    post(f"{homework.work}/1", **form, score="62,5", comment="<i>Nearly</i>")
    assert exported(client, homework)[1] == ["Ada", "1", "0.625", "", "0.625", "0"]
    assert "&lt;i&gt;Nearly" in client.get(f"{homework.student}/1").text
    post(f"{homework.work}/1", automatic="")
    assert 'id="review"' in client.get(homework.teacher).text


def test_a_mark_does_not_hide_an_answer_that_the_teacher_had_not_seen(
    post, hidden, answer, standing, set_homework
):
    homework = set_homework()
    answer(homework, "y = x")
    answer(homework, "y = C e^x")
    wrong, right = standing(homework).answers
    post(f"{homework.work}/1", **{"last-seen": wrong.id}, score="10")
    assert standing(homework).score == 1
    post(f"{homework.work}/1", **{"last-seen": right.id}, score="10")
    assert standing(homework).score == 0.1


def test_new_scores_apply_to_old_answers(client, post, answer, set_homework):
    homework = set_homework()
    answer(homework, "y = e^x")
    post(f"{homework.teacher}/rules", **RULES | {"missing-constant": "20"})
    assert exported(client, homework)[1][2] == "0.2"


def test_the_export_keeps_text_as_text_and_counts_mistakes(client, post, answer, set_homework):
    homework = set_homework()
    post(homework.join, name="=SUM(A1)", nonce="n" * 24)
    answer(homework, "y = e^x")
    answer(homework, "y = 2e^x")
    scores, answers, mistakes = openpyxl.load_workbook(
        io.BytesIO(client.get(f"{homework.teacher}/gradebook.xlsx").data)
    )
    assert (scores["A2"].value, scores["A2"].data_type) == ("=SUM(A1)", "s")
    assert exported(client, homework)[1][0] == "'=SUM(A1)"
    assert [row[5] for row in answers.values][1:] == ["y = e^x", "y = 2e^x"]
    assert [row[1:] for row in mistakes.values][1:] == [(1, "1", "y = e^x")]


def test_each_printed_sheet_opens_its_own_variant(client, set_homework):
    homework = set_homework()
    pages = PdfReader(io.BytesIO(client.post(f"{homework.teacher}/print/worksheet").data)).pages
    texts = ["".join(page.extract_text().split()) for page in pages]
    assert [f"{homework.join}?variant={k}" in text for k, text in enumerate(texts, 1)] == [True] * 3


def test_a_new_link_replaces_the_old_and_keeps_the_work(client, post, answer, set_homework):
    homework = set_homework()
    answer(homework, "y = 41x")
    link = re.search(r"/homework/student/[\w-]+", post(f"{homework.work}/link", nonce="n" * 24).text)[0]
    assert client.get(homework.student).status_code == 404 and "y = 41x" in client.get(f"{link}/1").text


def test_removing_a_student_and_deleting_the_assignment(client, post, set_homework):
    homework = set_homework()
    post(f"{homework.work}/remove")
    assert (client.get(homework.student).status_code, len(exported(client, homework))) == (404, 1)
    assert post(f"{homework.teacher}/delete").status_code == 200
    assert [client.get(path).status_code for path in (homework.teacher, homework.join)] == [404, 404]


def test_a_class_behind_one_address_trips_no_limit_and_one_student_can(set_homework, hidden, monkeypatch):
    homework, app = (
        set_homework(attempts=1),
        create_app(replace(Settings.from_environment(), rate_limits=True)),
    )
    client = app.test_client()
    form = hidden(client.get(homework.join))
    assert {client.post(homework.join, data=form | {"name": f"S{k}"}).status_code for k in range(200)} == {
        303
    }
    monkeypatch.setattr(app.extensions[EXTENSION].marker, "hurry", lambda *_: None)
    codes = [
        client.post(f"{homework.student}/1", data=form | {"answer": "(", "seen": "("}).status_code
        for _ in range(60)
    ]
    app.extensions[EXTENSION].close()
    assert codes[0] == 303 and 429 in codes
