"""A solution's answer as ASCII text that the checker accepts."""

from __future__ import annotations

from solvers.trace import Trace
from tutor.rendering.formulas import to_ascii


def answer_text(trace: Trace) -> str:
    return "; ".join(", ".join(map(to_ascii, solution.equations)) for solution in trace.outcome.solutions)
