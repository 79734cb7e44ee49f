"""Eigenvalues and eigenfunctions: a formula in n, a list of numbers, or a characteristic equation."""

from __future__ import annotations

from solvers.formulas import Equation
from solvers.trace import Trace
from tutor.checking.question import Question
from tutor.checking.verdicts import Verdict
from tutor.reading import Answer
from tutor.rendering.formulas import to_ascii


def check(question: Question, answer: Answer) -> Verdict | None:
    problem = question.problem
    if not problem.is_ode or len(problem.condition_points) != 2 or not problem.parameters:
        return None
    from tutor.checking.boundary import eigenvalues

    return eigenvalues.check(question, answer)


def model_answer(trace: Trace) -> str | None:
    outcome = trace.outcome
    if "eigenvalues" not in outcome.findings:
        return None
    parts = []
    for solution in outcome.solutions:
        values = [a for a in solution.assuming if isinstance(a, Equation)]
        ranges = [a for a in solution.assuming if a.free_symbols & set(solution.integers) and a not in values]
        parts.append([*values, solution.equation, *ranges])
    parts += (list(each.math) for each in outcome.summary if each.rule == "eigenvalues.summary-roots")
    if not parts:
        parameter = outcome.summary[-1].math[0].header[1]
        parts = [[Equation(parameter, value.evalf(6))] for value in outcome.findings["eigenvalues"]]
    return "; ".join(", ".join(map(to_ascii, part)) for part in parts)
