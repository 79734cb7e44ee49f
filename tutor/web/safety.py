"""What protects every page: security headers, CSRF tokens and the solver's switch."""

from __future__ import annotations

import hmac
import secrets
from collections.abc import Callable
from typing import Any, TypeVar

from flask import Flask, Response, current_app, request, session
from markupsafe import Markup

from tutor.settings import Settings
from tutor.web.errors import Refusal

View = TypeVar("View", bound=Callable[..., Any])

CSRF_FIELD = "csrf"
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",  # addresses hold problems and private tokens
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Opener-Policy": "same-origin",
}


def install(app: Flask) -> None:
    settings: Settings = app.config["SETTINGS"]
    app.secret_key = settings.secret()
    app.config.update(
        SESSION_COOKIE_NAME="ode-tutor",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=(settings.public_url or "").startswith("https://"),
    )
    app.before_request(_guard)
    app.after_request(_add_headers)
    app.jinja_env.globals["csrf_field"] = csrf_field


def current_settings() -> Settings:
    settings: Settings = current_app.config["SETTINGS"]
    return settings


def changes_nothing(view: View) -> View:
    """Marks a POST view that stores nothing. It needs no CSRF token, and so no cookie."""
    view.changes_nothing = True  # type: ignore[attr-defined]
    return view


def gives_answers(view: View) -> View:
    """Marks a view that solves or checks the visitor's own problem. An operator may turn these off."""
    view.gives_answers = True  # type: ignore[attr-defined]
    return view


def csrf_field() -> Markup:
    token = session.setdefault(CSRF_FIELD, secrets.token_urlsafe(24))
    return Markup('<input type="hidden" name="{}" value="{}">').format(CSRF_FIELD, token)


def _guard() -> None:
    view = current_app.view_functions.get(request.endpoint or "")
    if view is None:
        return
    if getattr(view, "gives_answers", False) and not current_settings().solver:
        raise Refusal(403, "http.solver-off")
    if request.method not in SAFE_METHODS and not getattr(view, "changes_nothing", False):
        expected, given = session.get(CSRF_FIELD, ""), request.form.get(CSRF_FIELD, "")
        if not expected or not hmac.compare_digest(expected.encode(), given.encode()):
            raise Refusal(403, "http.csrf")


def _add_headers(response: Response) -> Response:
    for name, value in HEADERS.items():
        response.headers.setdefault(name, value)
    return response
