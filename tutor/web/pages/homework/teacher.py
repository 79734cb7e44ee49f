"""The teacher's pages: the gradebook, a student's work, the rules, and the files."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any
from urllib.parse import urlsplit

from flask import Blueprint, Response, g, redirect, render_template, request, url_for

from tutor.messages import BadInput
from tutor.rendering.pdf import NoPdfEngine
from tutor.teaching import printing
from tutor.teaching.assignments import enrolment, exports, publishing, submissions, tokens
from tutor.teaching.assignments.enrolment import Student
from tutor.teaching.assignments.gradebook import gradebook
from tutor.teaching.assignments.rules import Rules, one_line, share_from
from tutor.teaching.assignments.schema import now
from tutor.teaching.assignments.standing import Override
from tutor.teaching.progress import Progress
from tutor.teaching.stored import Sheet
from tutor.web.limits import Allowance, limit
from tutor.web.pages.homework.shared import database, exercise_of, found, full_link, token_for_form
from tutor.web.safety import changes_nothing
from tutor.web.streaming import download, with_progress

PRINTING = Allowance("printing", burst=20, per_minute=5)
LARGEST_ID = 2**31 - 1
STUDENT = f"/students/<int(max={LARGEST_ID}):student_id>"
LOCAL_HOSTS = ("localhost", "127.0.0.1", "::1")
DOCUMENTS: dict[str, Callable[[Sheet], list[printing.Part]]] = {
    "worksheet": printing.sheet_parts,
    "answers": printing.answer_parts,
}

blueprint = Blueprint("teacher", __name__, url_prefix="/teacher/<token>")


@blueprint.before_request
def _admit() -> None:
    """No view of this blueprint runs without the teacher's token."""
    g.token = (request.view_args or {}).pop("token")
    g.assignment = found(publishing.by_teacher_token(database(), g.token))


@blueprint.url_defaults
def _carry_token(_: str, values: dict[str, Any]) -> None:
    if "token" not in values:
        values["token"] = g.token


def _page(name: str, error: BadInput | None = None, **context: Any) -> tuple[str, int]:
    message = error and error.message(g.lang)
    return render_template(
        f"homework/{name}.html", rules=g.assignment.rules, error=message, **context
    ), 400 if error else 200


def _to(endpoint: str, **values: Any) -> Any:
    return redirect(url_for(endpoint, **values), 303)


def _class_link() -> str:
    return full_link("homework.student.join", token=tokens.class_token(g.token))


def _student(student_id: int) -> Student:
    return found(enrolment.by_number(database(), g.assignment, student_id))


@blueprint.get("")
def overview() -> Any:
    link, book = _class_link(), gradebook(database(), g.assignment)
    sharing: dict[str, Any] = {
        "link": link,
        "code": printing.qr_code(link),
        "is_local": urlsplit(link).hostname in LOCAL_HOSTS,
    }
    return _page("gradebook", book=book, closed=g.assignment.rules.is_closed(now()), **sharing)


@blueprint.get("/gradebook.<any(csv, xlsx):ending>")
def export(ending: str) -> Response:
    write = exports.as_csv if ending == "csv" else exports.as_xlsx
    return download(write(gradebook(database(), g.assignment), g.lang), f"gradebook.{ending}")


@blueprint.post("/print/<any(worksheet, answers):name>")
@changes_nothing
def document(name: str) -> Response:
    limit(PRINTING, g.assignment.id)
    sheet = publishing.sheet_of(database(), g.assignment)
    sheet = replace(sheet, settings=replace(sheet.settings, link=_class_link() + "?variant={variant}"))

    def work(progress: Progress | None) -> tuple[bytes, str]:
        parts = [DOCUMENTS[name](sheet)]
        try:
            return printing.printed(parts, "pdf", progress)[0], f"{name}.pdf"
        except NoPdfEngine:
            return printing.printed(parts, "html", progress)[0], f"{name}.html"

    return with_progress(work, lambda made: download(*made))


@blueprint.route("/rules", methods=["GET", "POST"])
def rules() -> Any:
    if request.method != "POST":
        return _page("rules", form=g.assignment.rules.to_form())
    try:
        publishing.change_rules(database(), g.assignment, Rules.from_form(request.form))
    except BadInput as error:
        return _page("rules", error, form=request.form)
    return _to(".overview")


@blueprint.route("/delete", methods=["GET", "POST"])
def delete() -> Any:
    if request.method == "POST":
        publishing.delete(database(), g.assignment)
    return _page("delete", deleted=request.method == "POST")


@blueprint.get(STUDENT)
def work(student_id: int) -> Any:
    return _work_page(_student(student_id))


def _work_page(student: Student, error: BadInput | None = None, link: str | None = None) -> Any:
    return _page(
        "work", error, student=student, standings=submissions.standings_of(database(), student), link=link
    )


@blueprint.post(f"{STUDENT}/<int:number>")
def mark(student_id: int, number: int) -> Any:
    student, form = _student(student_id), request.form
    exercise_of(student.variant, number)
    seen = min(max(form.get("last-seen", 0, type=int), 0), LARGEST_ID)
    try:
        given = (
            None
            if "automatic" in form
            else Override(share_from(form.get("score", "")), one_line(form.get("comment", "")), seen)
        )
        submissions.override(database(), student, number, given)
    except BadInput as error:
        return _work_page(student, error)
    if "reviewing" in form:
        return _to(".overview", _anchor="review")
    return _to(".work", student_id=student_id, _anchor=f"problem-{number}")


@blueprint.post(f"{STUDENT}/link")
def new_link(student_id: int) -> Any:
    student, token = _student(student_id), token_for_form("student", g.token, student_id)
    enrolment.replace_link(database(), student, token)
    return _work_page(student, link=full_link("homework.student.overview", token=token))


@blueprint.post(f"{STUDENT}/remove")
def remove(student_id: int) -> Any:
    enrolment.remove(database(), _student(student_id))
    return _to(".overview")
