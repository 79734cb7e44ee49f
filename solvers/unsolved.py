"""What is shown when no method gives an answer: what was tried, why it failed, and the start of a series."""

from __future__ import annotations

from functools import partial

from solvers.budget import within
from solvers.method import Method, method_phrase
from solvers.problem import Options, Problem
from solvers.trace import GiveUp, Outcome, Step, step

SERIES_SECONDS = 0.5
Failures = list[tuple[Method, GiveUp]]


def by_named_method(problem: Problem, lines: list[Method], failures: Failures) -> Outcome:
    name = method_phrase(lines[0].name)
    if not failures:
        tests = tuple(filter(None, (method.mismatch(problem) for method in lines)))
        return Outcome(tests[:1], status="unsolved", message=step("solve.not-applicable", method=name))
    _, failure = failures[0]
    message = failure.reason or step("solve.unfinished", method=name)
    return Outcome(failure.evidence, status="unsolved", message=message)


def by_any(problem: Problem, lines: list[Method], failures: Failures, options: Options) -> Outcome:
    """A first-order equation lists each attempt. Other problems have few methods, so the last explains."""
    explained = [(m, f.reason, f.evidence) for m, f in failures if f.reason and not _is_generic(f.reason)]
    series = tuple(filter(None, [within(SERIES_SECONDS, partial(_first_terms, problem, options))]))
    if explained and not (problem.is_ode and problem.order == 1):
        _, reason, evidence = max(reversed(explained), key=lambda attempt: bool(attempt[2]))
        return Outcome((*evidence, *series), status="unsolved", message=reason)
    attempts = (
        step("solve.attempt", steps=evidence, method=method_phrase(method.name), reason=reason)
        for method, reason, evidence in explained
        if evidence
    )
    tried = tuple(dict.fromkeys(method_phrase(method.name) for method in lines if method.shape(problem)))
    message = step("solve.unsolved", methods=tried) if tried else step("solve.no-method")
    return Outcome((*attempts, *series), status="unsolved", message=message)


def _is_generic(reason: Step) -> bool:
    return reason.rule.startswith("solve.")


def _first_terms(problem: Problem, options: Options) -> Step | None:
    from solvers.series.taylor import first_terms

    return first_terms(problem, options)
