"""What the homework pages have in common."""

from __future__ import annotations

import logging
from datetime import datetime
from functools import lru_cache
from typing import Any, TypeVar

from babel.dates import format_datetime
from babel.numbers import format_decimal
from flask import abort, current_app, g, request, url_for

from tutor import jobs
from tutor.messages import BadInput
from tutor.rendering.document import Sentence
from tutor.teaching.assignments import feedback, rules, tokens
from tutor.teaching.assignments.database import Database
from tutor.teaching.assignments.service import Homework
from tutor.teaching.stored import PARTIAL_REASONS, Exercise, Variant
from tutor.teaching.worded import Statement
from tutor.web.errors import Refusal
from tutor.web.safety import current_settings

Found = TypeVar("Found")

EXTENSION = "homework"
KEPT_STATEMENTS = 2048
TIME_FORMATS = {"en": "EEE d MMM y, HH:mm", "ru": "d MMMM y, HH:mm", "zh": "y年M月d日 HH:mm"}

log = logging.getLogger(__name__)


def homework() -> Homework:
    service: Homework = current_app.extensions[EXTENSION]
    return service


def database() -> Database:
    try:
        return homework().database
    except BadInput as error:  # its words are for the operator
        log.error("%s", error)
        raise Refusal(503, "http.broken") from error


def found(value: Found | None) -> Found:
    """A wrong token looks the same as a page that never was."""
    if value is None:
        abort(404)
    return value


def exercise_of(variant: Variant, number: int) -> Exercise:
    return found(next((exercise for exercise in variant.problems if exercise.number == number), None))


def token_for_form(*purpose: Any) -> str:
    """A new token that is the same if this form is sent twice, so that a double click makes one thing."""
    nonce = request.form.get("nonce", "")
    if len(nonce) < tokens.TOKEN_BYTES:
        abort(400)
    return tokens.derived(str(current_app.secret_key), nonce, *purpose)


def full_link(endpoint: str, **values: Any) -> str:
    """An address to give to someone. It names no language: each browser has its own."""
    site = current_settings().public_url or request.host_url
    return site.rstrip("/") + url_for(endpoint, **values, lang=None)


def statement_of(exercise: Exercise) -> Statement:
    try:
        return _statement(exercise, g.lang)
    except jobs.JobFailed:  # the page may hold a typed answer, so it is shown all the same
        text = " ".join(filter(None, (exercise.task, exercise.story or exercise.problem)))
        return Statement(Sentence([text]), (), is_story=True)


@lru_cache(maxsize=KEPT_STATEMENTS)
def _statement(exercise: Exercise, lang: str) -> Statement:
    worded: Statement = jobs.run("tutor.teaching.wording:statement", exercise, lang, lane="marking")
    return worded


def shown_time(moment: datetime, own: rules.Rules) -> str:
    return format_datetime(own.local(moment), TIME_FORMATS[g.lang], locale=g.lang)


def shown_number(number: float) -> str:
    return format_decimal(number, "0.##", locale=g.lang)


TEMPLATE_HELPERS: dict[str, Any] = {
    "full_link": full_link,
    "statement_of": statement_of,
    "shown_time": shown_time,
    "shown_number": shown_number,
    "feedback_sentences": feedback.sentences,
    "new_token": tokens.new_token,
    "choices": rules,
    "partial_reasons": PARTIAL_REASONS,
}
