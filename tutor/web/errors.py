"""Failures in the visitor's language: a page, or JSON under /api."""

from __future__ import annotations

import logging

from flask import Flask, Response, g, jsonify, make_response, render_template, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from tutor.jobs import Busy, JobFailed
from tutor.messages import BadInput, translate
from tutor.results import SCHEMA

RETRY_SECONDS = 5
HTTP_MESSAGES = {404: "http.not-found", 405: "http.wrong-method", 413: "http.too-large"}

log = logging.getLogger(__name__)


class Refusal(Exception):
    """An HTTP status with the key of its message."""

    def __init__(self, code: int, key: str, retry_after: int | None = None) -> None:
        super().__init__(key)
        self.code, self.key, self.retry_after = code, key, retry_after


def install(app: Flask) -> None:
    app.register_error_handler(Exception, _respond)


def _describe(error: Exception) -> tuple[int, str]:
    if isinstance(error, Refusal):
        return error.code, translate(error.key, g.lang)
    if isinstance(error, BadInput):
        return 400, error.message(g.lang)
    if isinstance(error, JobFailed):
        return 503 if isinstance(error, Busy) else 422, error.message(g.lang)
    if isinstance(error, HTTPException):
        code = error.code or 400
        return code, translate(HTTP_MESSAGES.get(code, "http.bad-request"), g.lang)
    # The endpoint and not the address, which may hold a token or a visitor's problem.
    log.error("The page %s broke", request.endpoint, exc_info=error)
    return 500, translate("http.broken", g.lang)


def _respond(error: Exception) -> Response:
    code, message = _describe(error)
    if request.path.startswith("/api/"):
        response = jsonify(schema=SCHEMA, status="invalid" if code < 500 else "unsolved", message=message)
    else:
        response = make_response(render_template("error.html", code=code, message=message))
    response.status_code = code
    if code in (429, 503):
        response.headers["Retry-After"] = str(getattr(error, "retry_after", None) or RETRY_SECONDS)
    if isinstance(error, MethodNotAllowed):
        response.headers["Allow"] = ", ".join(error.valid_methods or ())
    return response
