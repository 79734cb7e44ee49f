"""What was asked, and our own solution of it, which is worked out only if a test needs it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from solvers.budget import within
from solvers.problem import Options, Problem, Solution
from solvers.trace import Outcome

SOLVING_SECONDS = 4.0
_UNSOLVED = Outcome((), status="unsolved")


@dataclass(frozen=True)
class Question:
    """`method` and `terms` say what kind of answer is wanted, where the problem alone does not."""

    problem: Problem
    method: str | None = None
    terms: int | None = None

    @property
    def outcome(self) -> Outcome:
        return _outcome(self)

    @property
    def solutions(self) -> tuple[Solution, ...]:
        """Our exact solutions; none if we have not found them."""
        outcome = Question(self.problem).outcome
        return outcome.solutions if outcome.status == "solved" else ()


@lru_cache(maxsize=256)
def _outcome(question: Question) -> Outcome:
    from solvers import catalogue

    options = Options(terms=question.terms)
    trace = within(SOLVING_SECONDS, lambda: catalogue.solve(question.problem, question.method, options))
    return trace.outcome if trace else _UNSOLVED


def forget() -> None:
    _outcome.cache_clear()
