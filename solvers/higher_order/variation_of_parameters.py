"""The method by name: any right side, for an equation whose fundamental system can be found."""

from __future__ import annotations

from solvers.higher_order import euler, variation
from solvers.higher_order.basis import smooth_form
from solvers.higher_order.cases import by_cases
from solvers.higher_order.completion import matched
from solvers.higher_order.constant_coefficients import constant_form, solve_constant
from solvers.higher_order.fundamental import fundamental_system, is_recognised
from solvers.linear_form import LinearForm
from solvers.problem import Options, Problem
from solvers.trace import GiveUp, Outcome, Step, step


def match(problem: Problem) -> Problem | None:
    form = smooth_form(problem)
    if form is None or form.forcing == 0:
        return None
    return problem if constant_form(problem) or euler.recognise(form) else matched(problem, is_recognised)


def mismatch(problem: Problem) -> Step:
    form = smooth_form(problem)
    if form is None:
        return step("superposition.not-linear")
    return step("superposition.unforced" if form.forcing == 0 else "superposition.no-basis")


def solve(problem: Problem, options: Options) -> Outcome:
    def finish(form: LinearForm | None) -> Outcome:
        if form is None:
            raise GiveUp
        return variation.completed(form, fundamental_system(form, options), options)

    if constant_form(problem):
        return solve_constant(problem, finish)
    return by_cases(problem, lambda case: finish(smooth_form(case)))
