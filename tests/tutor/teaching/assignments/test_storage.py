"""Each test runs on SQLite and on PostgreSQL."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from tests.tutor.teaching.assignments.course import joined, published, sheet
from tests.waiting import eventually
from tutor import jobs
from tutor.messages import BadInput
from tutor.teaching.assignments import backup, enrolment, publishing, submissions, tokens
from tutor.teaching.assignments.database import Database
from tutor.teaching.assignments.marker import MOST_CRASHES, Marker
from tutor.teaching.assignments.schema import answers, metadata, now
from tutor.teaching.assignments.standing import Judgement, Override


def contents(database):
    with database.reading() as connection:
        return {
            t.name: connection.execute(sa.select(t).order_by(*t.primary_key)).all()
            for t in metadata.sorted_tables
        }


def refusal(call, *args):
    with pytest.raises(BadInput) as caught:
        call(*args)
    return caught.value.key


def at_once(database, calls):
    """Each call has a connection pool of its own, as on separate machines. Gives the results and refusals."""
    barrier = threading.Barrier(len(calls))

    def attempt(call):
        with closing(Database(database.engine.url)) as own:
            barrier.wait()
            try:
                return call(own)
            except BadInput as error:
                return error.key

    with ThreadPoolExecutor(len(calls)) as threads:
        return list(threads.map(attempt, calls))


def as_written(_exercise, text):
    return Judgement(text.split()[0])


def failing(failure):
    def mark(*_):
        raise failure

    return mark


def first(database, student):
    return submissions.standings_of(database, student)[1]


def test_the_migrations_build_the_schema(database):
    with database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_database_from_a_newer_version_is_refused(database):
    with database.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = 'future'")
    assert refusal(Database, database.engine.url) == "storage.newer"


def test_only_hashes_of_tokens_are_stored(database):
    teacher, student = tokens.new_token(), tokens.new_token()
    joined(database, published(database, teacher), token=student)
    stored = repr(contents(database))
    for token in (teacher, tokens.class_token(teacher), student):
        assert token not in stored and tokens.hashed(token) in stored


def test_publishing_or_joining_twice_counts_once(database):
    assert published(database, "teacher") == (assignment := published(database, "teacher"))
    assert joined(database, assignment, token="same") == joined(database, assignment, token="same")
    assert publishing.sheet_of(database, assignment).variants == sheet().variants


def test_students_who_join_together_get_different_variants(database):
    assignment = published(database)
    calls = [lambda own, k=k: joined(own, assignment, f"Student {k}").variant.number for k in range(6)]
    assert sorted(at_once(database, calls)) == [1, 1, 2, 2, 3, 3]


def test_the_class_list_and_the_paper_choose_the_variant(database):
    assignment = published(database, content=sheet(["Иванов Пётр", "王伟", None, None]))
    names = [("Guest", None), ("王 伟", None), ("петр иванов", None), ("On paper", 2), ("Odd", 99)]
    assert [joined(database, assignment, n, printed=p).variant.number for n, p in names] == [3, 2, 1, 2, 4]


def test_a_name_joins_once(database):
    assignment = published(database)
    joined(database, assignment, "Ada Lovelace")
    assert refusal(joined, database, assignment, " lovelace,  ADA\u200b") == "homework.name-taken"
    assert refusal(joined, database, assignment, "\x00 .") == "homework.bad-name"
    assert joined(database, published(database), "Ada\x00 Lovelace").name == "Ada Lovelace"


def test_a_simultaneous_submission_counts_once(database):
    student = joined(database, published(database))
    ids = at_once(
        database,
        [lambda own, k=k: submissions.submit(own, student, 1, "y =" + " " * k + "0") for k in range(1, 6)],
    )
    assert len(set(ids)) == 1 and first(database, student).attempts_left == 1


def test_simultaneous_answers_cannot_exceed_the_attempts(database):
    student = joined(database, published(database))
    results = at_once(
        database, [lambda own, k=k: submissions.submit(own, student, 1, f"y = {k}") for k in range(6)]
    )
    assert results.count("homework.no-attempts") == 4 and len(first(database, student).answers) == 2


def test_typos_cost_no_attempt_however_many(database):
    student, marker = joined(database, published(database, attempts=1)), Marker(database, as_written)
    for k in range(submissions.KEPT_TYPOS + 5):
        submissions.submit(database, student, 1, f"unreadable {k}")
        marker.mark_next()
    standing = first(database, student)
    assert standing.attempts_left == 1 and len(standing.answers) == submissions.KEPT_TYPOS + 1


def test_after_the_deadline_only_a_repeat_is_acknowledged(database):
    assignment = published(database)
    student = joined(database, assignment, token="ada")
    stored = submissions.submit(database, student, 1, "y = 0")
    publishing.change_rules(
        database, assignment, replace(assignment.rules, deadline=now() - timedelta(seconds=1))
    )
    late = enrolment.by_token(database, "ada")
    assert submissions.submit(database, late, 1, "y = 0") == stored
    assert refusal(submissions.submit, database, late, 1, "y = 1") == "homework.closed"
    assert refusal(joined, database, late.assignment, "Bob") == "homework.closed"


def test_marking_resumes_after_a_crash(database):
    student = joined(database, published(database))
    submissions.submit(database, student, 1, "correct")
    with pytest.raises(SystemExit):
        Marker(database, failing(SystemExit())).mark_next()
    restarted = Marker(database, as_written)
    assert first(database, student).state == "marking" and not restarted.mark_next()
    restarted.start(threads=1)
    eventually(lambda: first(database, student).state == "correct")
    restarted.stop()


def test_another_server_takes_over_a_claim_that_has_run_out(database):
    student = joined(database, published(database))
    submissions.submit(database, student, 1, "correct")

    def slow(*_):
        with database.writing() as connection:
            connection.execute(sa.update(answers).values(due_at=now()))
        assert Marker(database, as_written).mark_next()
        return Judgement("incorrect")

    Marker(database, slow).mark_next()
    assert first(database, student).state == "correct"


@pytest.mark.parametrize(
    ("failure", "tries", "state"),
    [
        (jobs.TimedOut(), 1, "undecided"),
        (jobs.Crashed(), MOST_CRASHES, "undecided"),
        (jobs.Busy(), 1, "marking"),
    ],
    ids=["timeout", "crash", "busy"],
)
def test_what_cannot_be_marked_is_never_wrong(database, failure, tries, state):
    student, marker = joined(database, published(database)), Marker(database, failing(failure))
    submissions.submit(database, student, 1, "y = 0")
    assert all(marker.mark_next() for _ in range(tries))
    assert (first(database, student).state, first(database, student).score) == (state, None)


def test_deleting_removes_all_of_one_assignment_and_nothing_else(database):
    joined(database, published(database), "Stays")
    before, assignment = contents(database), published(database)
    student = joined(database, assignment, "Zebediah")
    submissions.submit(database, student, 1, "y = 0")
    submissions.override(database, student, 1, Override(0.5, "Half", 1))
    publishing.delete(database, assignment)
    assert contents(database) == before
    assert refusal(submissions.submit, database, student, 1, "y = 1") == "http.not-found"
    if database.is_sqlite:
        assert not any(
            b"Zebediah" in file.read_bytes() for file in Path(database.engine.url.database).parent.iterdir()
        )


def test_a_backup_restores_into_an_empty_database_only(database, new_url, tmp_path):
    student, file, empty = joined(database, published(database), "王伟"), tmp_path / "backup", new_url()
    submissions.submit(database, student, 1, "y = 0")
    submissions.override(database, student, 1, Override(0.5, "Половина", 1))
    assert backup.back_up(database.engine.url, file) == {"assignments": 1, "answers": 1}
    assert refusal(backup.back_up, database.engine.url, file) == "storage.backup-exists"
    assert refusal(backup.restore, file, database.engine.url) == "storage.not-empty"
    backup.restore(file, empty)
    with closing(Database(empty)) as restored:
        assert contents(restored) == contents(database)
        assert joined(restored, published(restored)).id > student.id
