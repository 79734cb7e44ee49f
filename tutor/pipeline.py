"""The jobs that answer a request: read, solve, word. They run in a worker."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import Any

from solvers.claims import audit
from solvers.trace import Outcome, Trace, step
from tutor.checking.documents import Report
from tutor.jobs import JobFailed
from tutor.reading import read_problem
from tutor.rendering.document import Document
from tutor.rendering.formats.json import to_json
from tutor.rendering.wording import word
from tutor.requests import Request
from tutor.solving import require_method, solved

Json = dict[str, Any]


def solve(request: Request, with_document: bool) -> tuple[Json, Document | None]:
    start = time.perf_counter()
    found = solved(request)
    document = word(found.trace, request.lang, found.warnings)
    data = {**to_json(document), "seconds": time.perf_counter() - start}
    if request.audit:
        report = audit(found.trace.outcome.steps)
        data["audit"] = {
            "checked": report.checked,
            "failed": [*report.failed],
            "undecided": [*report.undecided],
        }
    return data, document if with_document else None


def check(request: Request, with_document: bool) -> tuple[Json, Report | None]:
    from tutor.checking.reporting import report  # here, so that a cold solve does not load the checker

    start = time.perf_counter()
    require_method(request.method)
    found = report(request.problem, request.answer or "", request.lang, request.method, request.terms)
    return {**found.to_json(), "seconds": time.perf_counter() - start}, found if with_document else None


def unfinished(request: Request, failure: JobFailed) -> tuple[Json, Document]:
    """The result of a solve that was stopped, which still shows how the problem was read."""
    reading = read_problem(request.problem)
    outcome = Outcome((), status="unsolved", message=step(failure.key, **failure.values))
    document = word(Trace(reading.problem, None, (), outcome), request.lang, reading.warnings)
    document = replace(document, status=failure.status)
    return to_json(document), document
