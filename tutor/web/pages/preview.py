"""The live "read as" line of a formula field."""

from __future__ import annotations

from flask import Blueprint, g, request

from tutor import jobs
from tutor.web.safety import changes_nothing

PREVIEW_SECONDS = 3

blueprint = Blueprint("preview", __name__)


@blueprint.post("/preview")
@changes_nothing
def read() -> str:
    problem, answer = request.form.get("problem", ""), request.form.get("answer")
    html: str = jobs.run(
        "tutor.rendering.fragments:preview", problem, answer, g.lang, timeout=PREVIEW_SECONDS
    )
    return html
