"""A Green's function, marked by its defining properties; or an approximation where series were asked for."""

from __future__ import annotations

import sympy as sp

from solvers.formulas import Equation
from solvers.trace import Trace
from tutor.checking.question import Question
from tutor.checking.verdicts import Verdict
from tutor.reading import Answer
from tutor.rendering.formulas import to_ascii

KEY_DIGITS = 4


def check(question: Question, answer: Answer) -> Verdict | None:
    problem = question.problem
    if not problem.is_ode or len(problem.condition_points) != 2:
        return None
    from tutor.checking.boundary import green

    return green.check(question, answer)


def model_answer(trace: Trace) -> str | None:
    outcome = trace.outcome
    if "green" not in outcome.findings:
        return None
    if outcome.status == "approximate":
        if len(outcome.solutions) > 1:
            return to_ascii(Equation(trace.problem.y, _rounded(outcome.findings["solution"])))
        return "; ".join(to_ascii(solution.equation.map(_rounded)) for solution in outcome.solutions)
    x = trace.problem.x
    left, right = (to_ascii(outcome.findings["green"][side]) for side in ("left", "right"))
    worked = [s.equation for s in outcome.solutions if s.equation.right != 0]
    return "; ".join([f"G = {left}, {x} <= xi", f"G = {right}, {x} >= xi", *map(to_ascii, worked)])


def _rounded(expr: sp.Expr) -> sp.Expr:
    return expr.xreplace({number: sp.Float(number, KEY_DIGITS) for number in expr.atoms(sp.Float)})
