"""A solution's answer as ASCII text that the checker accepts."""

from __future__ import annotations

from solvers.problem import Solution
from solvers.trace import Trace
from tutor.rendering.formulas import to_ascii


def answer_text(trace: Trace) -> str:
    return "; ".join(map(_solution_text, trace.outcome.solutions))


def _solution_text(solution: Solution) -> str:
    return ", ".join(
        [*map(to_ascii, solution.equations), *(f"{to_ascii(k)} in Z" for k in solution.integers)]
    )
