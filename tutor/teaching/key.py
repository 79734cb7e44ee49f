"""A solution's answer as ASCII text that the checker accepts."""

from __future__ import annotations

import sys

from solvers.problem import Solution
from solvers.trace import Trace
from tutor.checking import kinds
from tutor.rendering.formulas import to_ascii

NO_SOLUTION = "no solution"


def answer_text(trace: Trace) -> str:
    if trace.outcome.status == "no-solution":
        return NO_SOLUTION
    return model_answer(trace) or "; ".join(map(_solution_text, trace.outcome.solutions))


def model_answer(trace: Trace) -> str | None:
    """A kind of answer with its own checker, such as a Green's function, has this function beside it."""
    writers = (getattr(sys.modules[check.__module__], "model_answer", None) for check in kinds.checks())
    return next(filter(None, (write(trace) for write in writers if write)), None)


def _solution_text(solution: Solution) -> str:
    integers = (f"{to_ascii(name)} in Z" for name in solution.integers)
    return ", ".join([*map(to_ascii, solution.equations), *integers])
