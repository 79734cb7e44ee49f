"""The jobs that answer a request: read, solve, word. They run in a worker."""

from __future__ import annotations

import time
from dataclasses import replace

from solvers.claims import audit
from solvers.trace import Outcome, Trace, step
from tutor.checking.documents import Report
from tutor.jobs import JobFailed
from tutor.messages import BadInput
from tutor.reading import read_problem
from tutor.rendering.document import Document
from tutor.rendering.formats.json import to_json
from tutor.rendering.wording import word
from tutor.requests import Request
from tutor.results import Json, kind_for
from tutor.solving import require_method, solved


def answer(request: Request, with_document: bool = False) -> tuple[Json, Document | Report | None]:
    """The JSON fields of the result, and what its other formats are made from."""
    start = time.perf_counter()
    try:
        data, document = _solve(request) if request.answer is None else _check(request, request.answer)
    except BadInput as error:
        data, document = kind_for(request).failure(error, request.lang), None
    data["seconds"] = time.perf_counter() - start
    if request.audit and isinstance(document, Document):
        found = audit(solved(request).trace.outcome.steps)
        data["audit"] = {"checked": found.checked, "failed": [*found.failed], "undecided": [*found.undecided]}
    return data, document if with_document else None


def _solve(request: Request) -> tuple[Json, Document]:
    found = solved(request)
    document = word(found.trace, request.lang, found.warnings)
    return to_json(document), document


def _check(request: Request, text: str) -> tuple[Json, Report]:
    from tutor.checking.reporting import report  # here, so that a cold solve does not load the checker

    require_method(request.method)
    found = report(request.problem, text, request.lang, request.method, request.terms)
    return found.to_json(), found


def unfinished(request: Request, failure: JobFailed) -> tuple[Json, Document]:
    """The result of a solve that was stopped, which still shows how the problem was read."""
    reading = read_problem(request.problem)
    outcome = Outcome((), status="unsolved", message=step(failure.key, **failure.values))
    document = word(Trace(reading.problem, None, (), outcome), request.lang, reading.warnings)
    document = replace(document, status=failure.status)
    return to_json(document), document
