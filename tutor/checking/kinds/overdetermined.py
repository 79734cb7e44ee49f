"""Solutions of an algebraic, overdetermined or partial differential system."""

from __future__ import annotations

from solvers.formulas import Equation
from solvers.trace import Trace
from tutor.checking.question import Question
from tutor.checking.verdicts import Verdict
from tutor.reading import Answer
from tutor.rendering.formulas import to_ascii


def check(question: Question, answer: Answer) -> Verdict | None:
    if question.problem.is_ode or question.problem.is_system:
        return None
    from tutor.checking import solution_sets

    return solution_sets.check(question, answer)


def model_answer(trace: Trace) -> str | None:
    """Conditions on the parameters belong to the answer."""
    problem = trace.problem
    if problem.is_ode or problem.is_system or not problem.parameters or not trace.outcome.solutions:
        return None
    parts = (
        (*s.equations, *(a for a in s.assuming if isinstance(a, Equation))) for s in trace.outcome.solutions
    )
    return "; ".join(", ".join(map(to_ascii, part)) for part in parts)
