"""From the worksheet page to a published assignment."""

from __future__ import annotations

import json
from dataclasses import replace
from datetime import UTC, timedelta
from typing import Any

from flask import abort, g, redirect, render_template, request, url_for

from tutor.checking.documents import USUAL_SCORES
from tutor.messages import BadInput, translate
from tutor.teaching.assignments import publishing, tokens
from tutor.teaching.assignments.rules import Rules
from tutor.teaching.assignments.schema import now
from tutor.teaching.generating import generate
from tutor.teaching.progress import Progress
from tutor.teaching.spec import Spec
from tutor.teaching.stored import OWN_TOPIC, Sheet
from tutor.web.limits import Allowance, limit
from tutor.web.pages.homework.shared import database, token_for_form
from tutor.web.safety import changes_nothing, current_settings
from tutor.web.streaming import with_progress
from tutor.web.worksheet_form import spec_from_form

PUBLISHING = Allowance("publishing", burst=60, per_minute=2)
USUAL_ATTEMPTS = 3
USUAL_TIME = timedelta(days=7)


@changes_nothing
def new() -> str:
    """The rules of the assignment. The worksheet's fields ride along in one hidden field."""
    worksheet = request.form.get("worksheet") or json.dumps(request.form.to_dict())
    spec = _spec(worksheet)
    return _form(worksheet, spec, _usual_rules(spec).to_form())


def publish() -> Any:
    worksheet, form, lang = request.form.get("worksheet", ""), request.form.to_dict(), g.lang
    spec, token = _spec(worksheet), token_for_form("teacher", sorted(form.items()))
    store, solver = database(), current_settings().solver
    limit(PUBLISHING)

    def work(progress: Progress | None) -> BadInput | None:
        try:
            rules = Rules.from_form(form)
            if rules.is_closed(now()):
                raise BadInput("homework.past-deadline")
            if publishing.by_teacher_token(store, token) is None:
                # Unsalted, whoever guessed the topics and the seed could download the key from /worksheet.
                sheet, _ = generate(replace(spec, salt=tokens.derived(token, "numbers")), progress)
                publishing.publish(store, token, sheet if solver else _without_own_answers(sheet), rules)
        except BadInput as error:
            return error
        return None

    def finish(error: BadInput | None) -> Any:
        if error is not None:
            return _form(worksheet, spec, form, error.message(lang)), 400
        return redirect(url_for("homework.teacher.overview", token=token), 303)

    return with_progress(work, finish)


def _spec(worksheet: str) -> Spec:
    try:
        fields = {name: str(value) for name, value in json.loads(worksheet).items()}
    except (ValueError, AttributeError, RecursionError):
        abort(400)
    return spec_from_form(fields, g.lang)


def _usual_rules(spec: Spec) -> Rules:
    title = spec.settings.title or translate("homework.default-title", spec.settings.lang)
    deadline = (now() + USUAL_TIME).replace(hour=23, minute=59)
    scores = {**USUAL_SCORES, **spec.settings.scores}
    return Rules(title, deadline, str(UTC), USUAL_ATTEMPTS, scores, reveal="deadline")


def _without_own_answers(sheet: Sheet) -> Sheet:
    """Or anyone could get round a solver that is turned off, by publishing the problem."""
    variants = (
        replace(v, problems=tuple(replace(e, answer="") if e.topic == OWN_TOPIC else e for e in v.problems))
        for v in sheet.variants
    )
    return replace(sheet, variants=tuple(variants))


def _form(worksheet: str, spec: Spec, form: dict[str, str], error: str | None = None) -> str:
    problems = sum(portion.count for portion in spec.portions) + len(spec.own)
    return render_template(
        "homework/new.html", worksheet=worksheet, spec=spec, problems=problems, form=form, error=error
    )
