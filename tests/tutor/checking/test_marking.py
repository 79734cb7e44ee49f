from pathlib import Path

import pytest

from benchmarks.support.variants import variants
from solvers import catalogue
from tutor.checking import check_answer, marking, question
from tutor.checking.reporting import report, worded
from tutor.messages import LANGUAGES
from tutor.reading import read_problem


def labelled():
    blocks = Path(__file__).with_name("answers.txt").read_text(encoding="utf-8").strip().split("\n\n")[1:]
    for problem, *lines in map(str.splitlines, blocks):
        for label, answer in (line.split(maxsplit=1) for line in lines):
            yield pytest.param(problem, answer, *label.partition("/")[::2], id=f"{problem} | {answer}")


def checked(problem, answer, **options):
    return check_answer(read_problem(problem).problem, answer, **options)


@pytest.mark.parametrize(("problem", "answer", "wanted", "mistake"), list(labelled()))
def test_verdicts(problem, answer, wanted, mistake, caplog):
    verdict = checked(problem, answer)
    assert wanted in (verdict.verdict, verdict.reason) and not caplog.records
    assert not mistake or verdict.mistake == f"mistake.{mistake}"
    for lang in LANGUAGES:
        assert worded(verdict, read_problem(problem).problem, answer, lang).to_json()["feedback"]


@pytest.mark.parametrize(
    "text",
    [
        "xy' + y = y^2",
        "y' + 2y = x e^x",
        "(2xy + 1)dx + (x^2 + 3y^2)dy = 0",
        "yy' = -x, y(0) = -2",
        "y = xy' - y'^2",
        "y'' + 2y' + 5y = x",
        "x' = x + 2y, y' = 2x + y",
    ],
)
def test_our_answers_stay_right_when_rewritten_and_are_wrong_when_spoiled(text):
    problem = read_problem(text).problem
    found = list(variants(problem, catalogue.solve(problem).outcome.solutions, 12, "test"))
    assert {variant.is_right for variant in found} == {True, False}
    for variant in found:
        wanted = "correct" if variant.is_right else "incorrect"
        assert check_answer(problem, variant.text).verdict == wanted, variant.text


def test_a_rejection_carries_its_witness():
    feedback = report("y' = 2x", "y = x^3 + C", "en").to_json()["feedback"]
    assert "y′ = 3x²" in feedback
    assert "x = 1, C = 1 the left side of the equation is 3, but the right side is 2" in feedback


@pytest.mark.parametrize("lang", LANGUAGES)
def test_feedback_does_not_give_the_answer_away(lang):
    assert "17" not in report("y' = (y - 17)^2", "y = 17 + 1/(C - x)", lang).to_json()["feedback"]
    assert "/7" not in report("y' = cos 7x", "y = sin 7x + C", lang).to_json()["feedback"]


def test_an_equation_that_we_cannot_solve_is_still_checked(monkeypatch):
    monkeypatch.setattr(question.Question, "solutions", ())
    right = checked("y = xy' - y'^2", "y = Cx - C^2")
    assert (right.verdict, right.feedback[-1].rule) == ("correct", "check.lost-unnoticed")
    assert checked("y' = (y - 3)^2", "y = 3 + 1/(C - x)").reason == "lost-solution"
    assert checked("y' = y^2", "y = 1/(C + x)").verdict == "incorrect"


def test_a_fault_of_ours_is_never_the_students(monkeypatch):
    monkeypatch.setattr(marking.solutions, "check", lambda *_: 1 / 0)
    verdict = checked("y' = y", "y = Ce^x")
    assert (verdict.verdict, verdict.score()) == ("undecided", None)


def test_the_score_of_a_partial_answer_is_the_teachers():
    verdict = checked("y' = y^2", "y = 1/(C - x)")
    assert (verdict.score(), verdict.score({"lost-solution": 1.0})) == (0.75, 1.0)


def test_an_unreadable_answer_is_pointed_at_and_not_scored():
    verdict = checked("y' = y", "y = C*e^(")
    assert (verdict.verdict, verdict.span, verdict.score()) == ("unreadable", (8, 9), None)


@pytest.mark.parametrize(
    ("answer", "options", "wanted"),
    [
        ("y = 1 + x + x^2/2", {"method": "series", "terms": 2}, "correct"),
        ("y = e^x", {"method": "series"}, "correct"),
        ("y = 1 + x + x^2/2", {"method": "series", "terms": 3}, "not-solved"),
        ("y = 1 + x + x^2/3", {"method": "series", "terms": 2}, "not-a-solution"),
        ("y = 1 + x + x^2/2 + ...", {"method": "separable"}, "not-solved"),
        ("y = 1 + x + x^2/2", {}, "not-a-solution"),
    ],
)
def test_a_series_counts_where_it_is_wanted(answer, options, wanted):
    verdict = checked("y' = y, y(0) = 1", answer, **options)
    assert wanted in (verdict.verdict, verdict.reason)
