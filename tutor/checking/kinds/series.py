"""A series: `+ O(x^6)`, `+ …`, a sum to infinity, or a polynomial where a series was asked for."""

from __future__ import annotations

import sympy as sp

from solvers.held import ELLIPSIS
from tutor.checking.question import Question
from tutor.checking.verdicts import Verdict
from tutor.reading import Answer, Remainder


def check(question: Question, answer: Answer) -> Verdict | None:
    problem, method = question.problem, question.method or ""
    if not (problem.is_ode or problem.is_system) or method.startswith(("green", "eigenvalues")):
        return None
    from tutor.checking import truncated

    sides = [side for statement in answer.statements for side in statement.sides]
    if any(side.has(Remainder, ELLIPSIS, sp.Sum) for side in sides):
        return truncated.check(question, answer)
    return truncated.check_unmarked(question, answer) if truncated.is_wanted(question) else None
