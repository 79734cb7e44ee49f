"""The language of a page: the address's, else the form's, else the browser's. No cookie remembers it."""

from __future__ import annotations

from typing import Any
from urllib.parse import urlencode

from flask import Flask, Response, g, request

from tutor.languages import language_of


def install(app: Flask) -> None:
    app.before_request(_choose)
    app.after_request(_announce)
    app.url_defaults(_carry)
    app.context_processor(lambda: {"lang": g.lang})
    app.jinja_env.globals["url_in"] = url_in


def _choose() -> None:
    accepted = (language_of(tag) for tag, quality in request.accept_languages if quality > 0)
    g.lang = language_of(request.args.get("lang")) or next(filter(None, accepted), "en")
    if "lang" not in request.args and request.method == "POST" and not request.path.startswith("/api/"):
        g.lang = language_of(request.form.get("lang")) or g.lang


def _announce(response: Response) -> Response:
    if request.endpoint != "static":
        response.vary.add("Accept-Language")
    return response


def _carry(endpoint: str, values: dict[str, Any]) -> None:
    if endpoint != "static" and g:
        values.setdefault("lang", g.get("lang"))


def url_in(lang: str) -> str:
    """This page's address, relative to itself, in another language."""
    kept = [(name, value) for name, value in request.args.items(multi=True) if name != "lang"]
    return "?" + urlencode([*kept, ("lang", lang)])
