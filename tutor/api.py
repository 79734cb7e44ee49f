"""`tutor.solve` and `tutor.check`."""

from __future__ import annotations

from tutor.jobs import DEFAULT_SECONDS
from tutor.languages import system_language
from tutor.results import Result
from tutor.service import respond_to_fields


def solve(
    problem: str,
    *,
    method: str | None = None,
    lang: str | None = None,
    terms: int | None = None,
    max_degree: int | None = None,
    timeout: float = DEFAULT_SECONDS,
    audit: bool = False,
) -> Result:
    """Solve a problem step by step.

    Look at the result's `status`: bad input gives `invalid`, with a `message`, and raises nothing.
    `terms` is the highest power kept in a series, and `max_degree` bounds the search for invariant curves
    and rational integrals. `audit` tests the claim of every step.
    """
    fields = {"problem": problem, "method": method, "terms": terms, "max_degree": max_degree, "audit": audit}
    return respond_to_fields({**fields, "lang": lang, "timeout": timeout}, system_language())


def check(
    problem: str,
    answer: str,
    *,
    method: str | None = None,
    lang: str | None = None,
    terms: int | None = None,
    timeout: float = DEFAULT_SECONDS,
) -> Result:
    """Check an answer. The result has a `verdict`, a `reason`, a `score` and `feedback`.

    `method` and `terms` say what kind of answer was asked for, such as a series up to some power.
    """
    fields = {"problem": problem, "answer": answer, "method": method, "terms": terms}
    return respond_to_fields({**fields, "lang": lang, "timeout": timeout}, system_language(), check=True)
