"""Upload a worksheet and the class's answers, and get the marks. The page carries them, signed."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from flask import Blueprint, Response, current_app, g, render_template, request
from itsdangerous import BadData, URLSafeSerializer

from tutor.messages import BadInput
from tutor.teaching import reports, stored
from tutor.teaching.grading import grade_responses, parsed_score, with_marking
from tutor.teaching.marks import Mark, Marks
from tutor.teaching.notices import Notice
from tutor.teaching.progress import Progress
from tutor.web.limits import Allowance, limit
from tutor.web.safety import changes_nothing, gives_answers
from tutor.web.streaming import download, with_progress

blueprint = Blueprint("marking", __name__)

UPLOADS = Allowance("marking", burst=60, per_minute=10)


@blueprint.route("/worksheet/marks", methods=["GET", "POST"])
@changes_nothing
@gives_answers
def marks() -> Any:
    if request.method != "POST":
        return _page()
    limit(UPLOADS)
    try:
        sheet = with_marking(stored.sheet_from_bytes(*_upload("worksheet")), None, _scores())
        content, name = _upload("responses")
    except BadInput as error:
        return _refusal(error)
    return with_progress(
        lambda progress: grade_responses(sheet, content, name, None, progress), _results, _refusal
    )


@blueprint.post("/worksheet/marks/file")
@changes_nothing
def file() -> Response:
    limit(UPLOADS)
    request.max_form_memory_size = current_app.config["MAX_CONTENT_LENGTH"]
    form = request.form.get("form", "")
    if form not in reports.FORMS:
        raise BadInput("marks.unknown-form", path=form[:20])
    carried = _unpacked(request.form.get("marks", ""))

    def work(progress: Progress | None) -> bytes:
        return reports.report(carried, form, progress)

    return with_progress(work, lambda content: download(content, f"marks.{form}"), _refusal)


def _upload(field: str) -> tuple[bytes, str]:
    sent = request.files.get(field)
    if sent is None or not sent.filename:
        raise BadInput("marks.two-files")
    return sent.read(), sent.filename[:80]


def _scores() -> dict[str, float]:
    typed = {reason: request.form.get(f"score-{reason}", "").strip() for reason in stored.PARTIAL_REASONS}
    return {reason: parsed_score(text) for reason, text in typed.items() if text}


def _results(made: Marks) -> str:
    return _page(
        whole=reports.overview(made), made=made, summary=reports.summary(made, g.lang), packed=_packed(made)
    )


def _refusal(error: BadInput) -> tuple[str, int]:
    return _page(error=error.message(g.lang)), 400


def _page(**outcome: Any) -> str:
    return render_template("teaching/marks.html", stored=stored, **{"error": None, "whole": None, **outcome})


def _signer() -> URLSafeSerializer:
    return URLSafeSerializer(current_app.secret_key or "", salt="marks")


def _packed(made: Marks) -> str:
    return _signer().dumps([made.sheet.to_json(), [*map(asdict, made.marks)], [*map(asdict, made.notices)]])


def _unpacked(text: str) -> Marks:
    try:
        sheet, rows, notices = _signer().loads(text)
    except BadData as error:
        raise BadInput("marks.expired") from error
    return Marks(
        stored.sheet_from_json(sheet), tuple(Mark(**row) for row in rows), tuple(Notice(**n) for n in notices)
    )
