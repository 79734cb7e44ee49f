import html
import json
import pickle

import pytest

import tutor
from tutor import jobs


@pytest.fixture(scope="module")
def result():
    return tutor.solve("y' = y^2", timeout=60)


def test_the_public_names():
    assert tutor.__all__ == ["check", "grade", "solve", "worksheet"]
    assert all(callable(getattr(tutor, name)) for name in tutor.__all__)


def test_a_solve_has_the_promised_fields(result):
    data = json.loads(json.dumps(result.to_json()))
    steps, seconds, solutions = (data.pop(name) for name in ("steps", "seconds", "solutions"))
    assert data.pop("methods")[0] == "separable"
    assert data == {
        "schema": 1,
        "id": None,
        "status": "solved",
        "message": None,
        "warnings": [],
        "reading": "y' = y^2",
        "variables": ["x"],
        "unknowns": ["y"],
        "method": "separable",
        "findings": {},
    }
    assert solutions[1] == {
        "kind": "extra",
        "equations": [["y", "0"]],
        "constants": [],
        "parameter": None,
        "assuming": [],
    }
    assert seconds > 0 and all({"rule", "text", "math", "steps"} <= set(each) for each in steps)


def test_a_result_in_each_form(result, tmp_path):
    assert result.to_pdf(tmp_path / "a.pdf") == (tmp_path / "a.pdf").read_bytes()
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert html.escape(result.to_html()) in result._repr_html_()
    assert "y = 0" in str(result) and repr(result).startswith("<solved: y = ")
    assert pickle.loads(pickle.dumps(result)).solutions == result.solutions


def test_bad_input_is_a_result_with_the_same_fields(result):
    refused = tutor.solve("y' = <script>", lang="ru")
    assert refused.status == "invalid" and refused.span and set(refused.to_json()) >= set(result.to_json())
    assert refused.message in str(refused) and "<script>" not in refused.to_html()


def test_a_solve_that_runs_out_of_time_still_shows_its_reading(monkeypatch):
    run = jobs.run

    def too_slow(function, *args, **options):
        if function.endswith(":answer"):
            raise jobs.TimedOut(seconds="3")
        return run(function, *args, timeout=60)

    monkeypatch.setattr(jobs, "run", too_slow)
    stopped = tutor.solve("y'=y^2")
    assert (stopped.status, stopped.reading, stopped.solutions) == ("timeout", "y' = y^2", [])
    assert "3 s" in stopped.message


def test_a_check():
    checked = tutor.check("y' = y", "y = e^x", timeout=60)
    assert (checked.verdict, checked.reason) == ("partial", "missing-constant") and 0 < checked.score < 1
    assert {"schema", "id", "feedback", "reading", "seconds"} <= set(checked.to_json())
    assert checked.to_pdf().startswith(b"%PDF") and "<html" in checked.to_html()


def test_a_check_that_fails_is_undecided_and_one_of_a_bad_problem_has_no_verdict(monkeypatch):
    assert (tutor.check("y' = (", "y = 0").verdict, tutor.check("y' = y", None).status) == (None, "invalid")

    def crash(*_, **__):
        raise jobs.Crashed

    monkeypatch.setattr(jobs, "run", crash)
    failed = tutor.check("y' = y", "y = 0")
    assert (failed.verdict, failed.score) == ("undecided", None)
