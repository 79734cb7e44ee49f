"""First integrals, integrating factors and orbits of a first-order equation or a planar system."""

from __future__ import annotations

from solvers.formulas import Equation
from solvers.polynomial import METHODS, is_planar
from solvers.symbols import fresh, fresh_constants
from solvers.trace import Trace
from tutor.checking.question import Question
from tutor.checking.verdicts import Verdict
from tutor.reading import Answer
from tutor.rendering.formulas import to_ascii

_NAMES = {method.name for method in METHODS}


def check(question: Question, answer: Answer) -> Verdict | None:
    """An exercise on another method asks for the solution itself, so a factor is no answer to it."""
    if not is_planar(question.problem) or question.method not in (None, *_NAMES):
        return None
    from tutor.checking import integrals

    return integrals.check(question, answer)


def model_answer(trace: Trace) -> str | None:
    findings, problem = trace.outcome.findings, trace.problem
    if trace.method not in _NAMES or problem.conditions:
        return None
    families = [solution for solution in trace.outcome.solutions if solution.constants]
    if "first_integral" in findings and len(families) <= 1:
        return to_ascii(Equation(findings["first_integral"], fresh_constants(1, problem.symbols)[0]))
    if trace.outcome.solutions or "integrating_factor" not in findings:
        return None
    return to_ascii(Equation(fresh("mu M", problem.symbols), findings["integrating_factor"]))
