"""From a request to its result, by way of a worker. Every failure but a full queue becomes a result."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from tutor import jobs
from tutor.messages import LANGUAGES, BadInput
from tutor.requests import Request, decode
from tutor.results import CheckResult, Json, Result, SolveResult, kind_for

READING_SECONDS = 1.0


def respond(request: Request, json_only: bool = False) -> Result:
    """With `json_only` the worker sends back nothing for the other formats."""
    job = "tutor.pipeline:answer"
    try:
        data, document = jobs.run(
            job, request, not json_only, timeout=request.timeout, affinity=request.affinity
        )
    except jobs.Busy:
        raise
    except jobs.JobFailed as failure:
        data, document = _without_answer(request, failure)
        data["seconds"] = failure.spent
    return kind_for(request)(data, request.lang, request.id, document)


def respond_to_fields(fields: Any, lang: str, json_only: bool = False, check: bool = False) -> Result:
    """To a request that is not validated yet. With `check` it must have an answer."""
    try:
        request = Request.from_json(fields, lang)
        if check and request.answer is None:
            raise BadInput("request.no-answer")
    except BadInput as error:
        return _refusal(error, fields if isinstance(fields, Mapping) else {}, lang, check)
    return respond(request, json_only)


def respond_to_json(text: bytes, lang: str, check: bool = False) -> Result:
    try:
        fields = decode(text)
    except BadInput as error:
        return _refusal(error, {}, lang, check)
    return respond_to_fields(fields, lang, json_only=True, check=check)


def _without_answer(request: Request, failure: jobs.JobFailed) -> tuple[Json, Any]:
    if request.answer is None:
        with suppress(BadInput, jobs.JobFailed):
            data, document = jobs.run("tutor.pipeline:unfinished", request, failure, timeout=READING_SECONDS)
            return data, document
    return kind_for(request).failure(failure, request.lang), None


def _refusal(error: BadInput, fields: Mapping[str, Any], lang: str, check: bool) -> Result:
    lang = fields["lang"] if fields.get("lang") in LANGUAGES else lang
    kind = CheckResult if check or fields.get("answer") is not None else SolveResult
    return kind(kind.failure(error, lang), lang, fields.get("id"))
