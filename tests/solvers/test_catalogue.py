from dataclasses import replace

import pytest

from solvers.first_order import separable
from solvers.formulas import Equation
from tests.support import answers, rules, solved, traced
from tutor.rendering.formulas import to_ascii


def test_a_wrong_answer_is_never_shown(monkeypatch, caplog):
    honest = separable.solve

    def faulty(form, options):
        outcome = honest(form, options)
        wrong = Equation(form.y, outcome.solutions[0].equation.right + 1)
        return replace(outcome, solutions=(replace(outcome.solutions[0], equations=(wrong,)),))

    monkeypatch.setattr(separable, "solve", faulty)
    assert solved("y' = 2xy").method == "linear"
    assert traced("y' = 2xy", "separable").outcome.message.rule == "solve.refuted"
    assert "failed substitution" in caplog.text


def test_a_method_that_breaks_gives_way_to_the_next(monkeypatch):
    monkeypatch.setattr(separable, "solve", lambda form, options: 1 / 0)
    assert solved("y' = 2xy").method == "linear"


@pytest.mark.parametrize("method", ["separable", "homogeneous", "exact", "linear", "bernoulli"])
def test_a_named_method_that_does_not_apply_shows_its_test(method):
    trace = traced("y' = x + sin(y)", method)
    assert (trace.outcome.status, rules(trace)) == ("unsolved", [f"{method}.mismatch"])


def test_a_long_solution_folds_its_work_on_the_conditions():
    *_, conditions, check = steps = solved("y'' - y' - 2y = 4x^2, y(0) = -1, y'(0) = 1").outcome.steps
    assert len(steps) <= 10
    assert (conditions.rule, check.rule) == ("solve.conditions", "verify.worked")
    assert "fitting.solve" in [step.rule for step in conditions.steps]


def test_the_methods_that_apply_are_listed():
    assert solved("y' = y^2").methods == ("separable", "bernoulli")


def test_a_hopeless_problem_says_what_was_tried_and_starts_a_series():
    outcome = traced("y' = sin(xy), y(0) = 1").outcome
    assert (outcome.status, outcome.message.rule, outcome.solutions) == ("unsolved", "solve.unsolved", ())
    assert outcome.steps[-1].rule.startswith(("series.", "taylor."))


def test_special_values_of_parameters_are_solved_apart():
    outcome = solved("y' + a y = e^(bx)").outcome
    assert [to_ascii(a) for a in outcome.solutions[0].assuming] == ["a + b != 0"]
    (resonant,) = outcome.special_cases
    assert to_ascii(resonant.assuming[0]) == "a = -b"


def test_the_other_sign_of_a_parameter_is_solved_too():
    trace = solved("y' = y^2 + a")
    assert len(answers(trace)) == 1
    assert {to_ascii(case.assuming[0]) for case in trace.outcome.special_cases} == {"a < 0", "a = 0"}
