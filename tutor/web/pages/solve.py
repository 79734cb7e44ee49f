"""The solve page, with a solution's figures and files. All their state is in the address."""

from __future__ import annotations

import logging
from functools import lru_cache
from typing import Any

from flask import Blueprint, Response, abort, g, render_template, request, url_for
from markupsafe import Markup

from tutor import jobs
from tutor.messages import BadInput
from tutor.rendering.document import Document
from tutor.rendering.pdf import NoPdfEngine
from tutor.requests import Request
from tutor.results import RENDERING_SECONDS, Result
from tutor.service import respond
from tutor.teaching.bank import Topic, topics
from tutor.web.safety import gives_answers

FIELDS = ("problem", "method", "terms", "max_degree")
FILES = {
    "pdf": ("pdf", "application/pdf"),
    "html": ("html", "text/html"),
    "tex": ("latex", "text/x-tex"),
    "md": ("markdown", "text/markdown"),
}
FIGURE_SECONDS = 20
KEPT_SECONDS = 3600
# A figure and a saved page carry their own styles, and no script.
SELF_CONTAINED = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"

blueprint = Blueprint("solve", __name__)
log = logging.getLogger(__name__)


def _fields() -> dict[str, Any]:
    return {name: request.args[name] for name in FIELDS if request.args.get(name)}


def _result() -> Result:
    return respond(Request.from_query(_fields(), g.lang))


def _solved() -> Result:
    result = _result()
    if result.document is None:
        raise BadInput("page.refusal", message=result.message)
    return result


def _steps_shown() -> int | None:
    shown = request.args.get("steps", type=int)
    return shown if shown and shown > 0 else None


@blueprint.get("/")
@gives_answers
def page() -> tuple[str, int]:
    context: dict[str, Any] = {"fields": _fields(), "shown": _steps_shown(), "topics": _topics()}
    if "problem" in request.args:
        try:
            context |= _solution(_result())
        except BadInput as error:
            context["refusal"] = (error.span, error.message(g.lang))
    return render_template("solve/page.html", **context), 400 if "refusal" in context else 200


def _solution(result: Result) -> dict[str, Any]:
    if result.document is None:
        return {"refusal": (getattr(result, "span", None), result.message)}
    job = "tutor.rendering.fragments:solution"
    parts = jobs.run(job, result.document, _steps_shown(), _links(result.document), timeout=RENDERING_SECONDS)
    return dict(zip(("reading", "solution"), map(Markup, parts), strict=True))


def _links(document: Document) -> dict[str, Any]:
    fields, shown = _fields(), _steps_shown()

    def here(**changed: Any) -> str:
        return url_for(".page", **{**fields, "steps": shown and 1, **changed})

    return {
        "all": here(steps=None),
        "first": here(steps=1),
        "next": here(steps=(shown or 0) + 1),
        "automatic": here(method=None) if "method" in fields and document.status == "unsolved" else None,
        "methods": [here(method=name) for name, _ in document.alternatives],
        "figures": [url_for(".figure", number=k + 1, **fields) for k in range(len(document.drawings))],
        "files": {ending: url_for(".file", ending=ending, **fields) for ending in FILES},
    }


@lru_cache(maxsize=1)
def _read_topics() -> tuple[Topic, ...]:
    return topics()


def _topics() -> tuple[Topic, ...]:
    """A fault in a teacher's own topic file costs this page only its examples."""
    try:
        return _read_topics()
    except BadInput as error:
        log.warning("No examples are shown: %s", error)
        return ()


@blueprint.get("/figure-<int(min=1):number>.svg")
@gives_answers
def figure(number: int) -> Response:
    drawings = _solved().document.drawings
    if number > len(drawings):
        abort(404)
    svg = jobs.run("tutor.rendering.plots.draw:draw", drawings[number - 1], g.lang, timeout=FIGURE_SECONDS)
    headers = {"Content-Security-Policy": SELF_CONTAINED, "Cache-Control": f"private, max-age={KEPT_SECONDS}"}
    return Response(svg, mimetype="image/svg+xml", headers=headers)


@blueprint.get("/solution.<any(pdf, html, tex, md):ending>")
@gives_answers
def file(ending: str) -> Response:
    form, mimetype = FILES[ending]
    try:
        content = _solved().render(form)
    except NoPdfEngine as error:
        printable = url_for(".file", ending="html", **_fields())
        return Response(
            render_template("solve/no-pdf.html", message=error.message(g.lang), printable=printable), 501
        )
    place = "inline" if ending in ("pdf", "html") else "attachment"
    headers = {"Content-Disposition": f"{place}; filename=solution.{ending}"}
    if ending == "html":
        headers["Content-Security-Policy"] = SELF_CONTAINED
    return Response(content, mimetype=mimetype, headers=headers)
