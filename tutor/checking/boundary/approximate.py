"""Where series were asked for, any formula within a stated share of the true function is right."""

from __future__ import annotations

import sympy as sp

from solvers.boundary.form import BoundaryForm
from solvers.boundary.numerics.taylor import ball
from solvers.calculus.numeric import Ball, Evaluator
from solvers.held import ELLIPSIS
from solvers.trace import step
from tutor.checking.question import Question
from tutor.checking.verdicts import Verdict, correct, incorrect, undecided
from tutor.reading import Answer, Remainder

PERCENT = 1
SHARES = tuple(sp.Rational(k, 20) for k in (1, 3, 6, 10, 14, 17, 19))


def check(
    question: Question, form: BoundaryForm, branches: tuple[sp.Expr, sp.Expr] | None, rest: Answer
) -> Verdict:
    outcome = Question(question.problem, "green-series").outcome
    if outcome.status != "approximate":
        return undecided()
    low, high = form.ends
    grid = [low + (high - low) * share for share in SHARES]
    errors = []
    if branches is not None:
        true = outcome.findings["green"]
        sides = [[(x, xi) for x in grid for xi in grid if (x <= xi) == is_left] for is_left in (True, False)]
        errors.append(_error(form, list(zip(branches, (true["left"], true["right"]), sides, strict=True))))
    if rest.statements:
        sides_typed = rest.statements[-1].sides
        if not outcome.solutions or (len(sides_typed) > 1 and sides_typed[0] != form.problem.y):
            return undecided()
        formula = sides_typed[-1].xreplace(
            dict.fromkeys((ELLIPSIS, *sides_typed[-1].atoms(Remainder)), sp.S.Zero)
        )
        ends = [end for side, end in enumerate(form.ends) if not form.is_singular(side)]
        errors.append(
            _error(
                form,
                [(formula, outcome.findings["solution"], [(x, x) for x in (*grid, *ends)])],
            )
        )
    if None in errors:
        return incorrect("not-solved", step("green-check.not-numeric"))
    if (worst := max(filter(None, errors), default=0.0)) <= PERCENT:
        return correct(step("green-check.close", percent=PERCENT))
    return incorrect("not-a-solution", step("green-check.far", found=sp.Float(worst, 2), percent=PERCENT))


def _error(
    form: BoundaryForm, parts: list[tuple[sp.Expr, sp.Expr, list[tuple[sp.Expr, sp.Expr]]]]
) -> float | None:
    """The largest gap, in per cent of the largest true value; None if the formula has no values."""
    pairs: list[list[Ball]] = []
    for typed, true, places in parts:
        evaluate = Evaluator([typed, true])
        if not set(evaluate.inputs) <= {form.x, form.xi}:
            return None
        pairs += (evaluate({form.x: ball(x), form.xi: ball(xi)}) for x, xi in places)
    if not all(typed.is_finite() for typed, _ in pairs):
        return None
    largest = max(abs(float(true)) for _, true in pairs) or 1.0
    return 100 * max(abs(float(typed - true)) for typed, true in pairs) / largest
