"""A student's pages: joining, the list of problems, and one problem."""

from __future__ import annotations

from typing import Any

from flask import Blueprint, Response, g, make_response, redirect, render_template, request, url_for
from markupsafe import Markup

from tutor import jobs
from tutor.messages import BadInput, translate
from tutor.teaching.assignments import enrolment, publishing, submissions
from tutor.teaching.assignments.enrolment import Student
from tutor.teaching.assignments.schema import now
from tutor.teaching.stored import Exercise
from tutor.web.errors import RETRY_SECONDS, Refusal
from tutor.web.limits import Allowance, limit
from tutor.web.pages.homework.shared import database, exercise_of, found, homework, token_for_form
from tutor.web.pages.preview import PREVIEW_SECONDS
from tutor.web.safety import changes_nothing

JOINING = Allowance("joining", burst=1000, per_minute=300)  # for an address
SUBMITTING = Allowance("submitting", burst=40, per_minute=20)  # for a student
VERDICT_SECONDS = 1.0  # after this the page says that the answer is saved and being marked
REMEMBERED = "homework"
REMEMBERED_SECONDS = 180 * 24 * 3600

blueprint = Blueprint("student", __name__)


@blueprint.route("/join/<token>", methods=["GET", "POST"])
def join(token: str) -> Any:
    assignment, error = found(publishing.by_class_token(database(), token)), None
    if request.method == "POST":
        limit(JOINING)
        name = request.form.get("name", "")
        private = token_for_form("student", token, name)
        try:
            enrolment.join(database(), assignment, private, name, request.args.get("variant", type=int))
            return _welcome(private)
        except BadInput as refusal:
            error = refusal.message(g.lang)
    private = request.cookies.get(REMEMBERED, "")
    context = {"rules": assignment.rules, "closed": assignment.rules.is_closed(now()), "error": error}
    known = enrolment.by_token(database(), private) if private else None
    return render_template(
        "homework/join.html", known=known, private=private, **context
    ), 400 if error else 200


def _welcome(private: str) -> Response:
    response = make_response(redirect(url_for(".overview", token=private), 303))
    if request.form.get("remember"):  # the cookie goes to this assignment's joining page alone
        place: dict[str, Any] = {"path": request.script_root + request.path, "secure": request.is_secure}
        response.set_cookie(REMEMBERED, private, REMEMBERED_SECONDS, httponly=True, samesite="Lax", **place)
    return response


@blueprint.get("/student/<token>")
def overview(token: str) -> str:
    return render_template("homework/student.html", **_context(token, _student(token)))


@blueprint.get("/student/<token>/<int:number>")
def problem(token: str, number: int) -> str:
    student = _student(token)
    return _problem_page(token, student, exercise_of(student.variant, number))


@blueprint.post("/student/<token>/<int:number>")
def submit(token: str, number: int) -> Any:
    """An answer is taken only once the student has seen how it is read; `seen` comes with that reading."""
    student, text = _student(token), request.form.get("answer", "")
    exercise = exercise_of(student.variant, number)
    try:
        if submissions.as_stored(request.form.get("seen", "")) != submissions.as_stored(text):
            return _problem_page(
                token, student, exercise, text, reading=_reading(exercise, text), confirm=True
            )
        limit(SUBMITTING, student.id)
        stored = submissions.submit(database(), student, number, text)
    except BadInput as error:
        return _problem_page(token, student, exercise, text, error=error.message(g.lang)), 400
    except (Refusal, jobs.Busy) as error:
        page = _problem_page(token, student, exercise, text, error=translate(error.key, g.lang))
        wait = getattr(error, "retry_after", None) or RETRY_SECONDS
        return page, getattr(error, "code", 503), {"Retry-After": str(wait)}
    homework().marker.hurry(stored, VERDICT_SECONDS)
    return redirect(url_for(".problem", token=token, number=number), 303)


@blueprint.post("/student/<token>/<int:number>/reading")
@changes_nothing
def reading(token: str, number: int) -> str:
    return _reading(exercise_of(_student(token).variant, number), request.form.get("answer", ""))


def _student(token: str) -> Student:
    return found(enrolment.by_token(database(), token))


def _reading(exercise: Exercise, text: str) -> Markup:
    text, job = submissions.as_stored(text), "tutor.rendering.fragments:preview"
    try:
        shown = Markup(jobs.run(job, exercise.problem, text, g.lang, timeout=PREVIEW_SECONDS, lane="marking"))
    except jobs.Busy:
        raise
    except jobs.JobFailed:
        shown = Markup("<code>{}</code>").format(text)
    return shown + Markup('<input type="hidden" name="seen" value="{}">').format(text)


def _context(token: str, student: Student) -> dict[str, Any]:
    rules = student.assignment.rules
    standings = submissions.standings_of(database(), student)
    return {
        "token": token,
        "student": student,
        "rules": rules,
        "standings": standings,
        "closed": rules.is_closed(now()),
    }


def _problem_page(token: str, student: Student, exercise: Exercise, draft: str = "", **shown: Any) -> str:
    context = _context(token, student)
    standing, solution = context["standings"][exercise.number], None
    if exercise.answer and standing.shows_solution(now()):
        solution = jobs.run("tutor.teaching.wording:solution", exercise, g.lang, lane="marking")
    if not draft and standing.answers and standing.answers[-1].verdict == "unreadable":
        draft = standing.answers[-1].text
    shown = {"reading": "", "confirm": False, "error": None, **shown}
    return render_template(
        "homework/problem.html",
        exercise=exercise,
        standing=standing,
        solution=solution,
        draft=draft,
        **context,
        **shown,
    )
