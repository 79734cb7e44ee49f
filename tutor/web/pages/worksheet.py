"""The teacher's page: choose topics, look at the first variant, swap problems, and download."""

from __future__ import annotations

import io
import secrets
import zipfile
from dataclasses import replace
from typing import Any

from flask import Blueprint, Response, current_app, g, render_template, request

from tutor.messages import BadInput
from tutor.teaching import bank, stored
from tutor.teaching.folder import files_of
from tutor.teaching.generating import generate
from tutor.teaching.progress import Progress
from tutor.teaching.spec import SEEDS, Spec
from tutor.teaching.worded import statements
from tutor.web.limits import Allowance, limit
from tutor.web.safety import changes_nothing, current_settings
from tutor.web.streaming import download, with_progress
from tutor.web.worksheet_form import spec_from_form

blueprint = Blueprint("worksheet", __name__)

DOWNLOADS = Allowance("worksheets", burst=60, per_minute=10)
USUAL_VARIANTS = 10


@blueprint.route("/worksheet", methods=["GET", "POST"])
@changes_nothing
def page() -> Any:
    form = request.form.to_dict()
    if not form.get("seed") or "fresh" in form:
        form.update(seed=str(secrets.randbelow(SEEDS)), swaps="")
    if "swap" in form:
        form["swaps"] = f"{form.get('swaps', '')} {form['swap']}".strip()
    if request.method != "POST":
        return _page({"variants": str(USUAL_VARIANTS), **form})
    try:
        spec = spec_from_form(form, g.lang)
        sheet, notices = generate(replace(spec, variants=1))
    except BadInput as error:
        return _page(form, error=error.message(g.lang)), 400
    worded = statements(sheet.exercises, spec.settings.lang)
    return _page(form, spec=spec, worded=worded, notices=notices)


@blueprint.post("/worksheet/files")
@changes_nothing
def files() -> Response:
    limit(DOWNLOADS)
    form, lang, solver = request.form.to_dict(), g.lang, current_settings().solver

    def work(progress: Progress | None) -> bytes:
        spec = spec_from_form(form, lang)
        if spec.own and not solver:
            raise BadInput("worksheet.own-without-solver")
        return _archive(spec, lang, progress)

    return with_progress(
        work,
        lambda archive: download(archive, "worksheet.zip"),
        lambda error: (_page(form, error=error.message(lang)), 400),
    )


def _archive(spec: Spec, lang: str, progress: Progress | None) -> bytes:
    sheet, notices = generate(spec, progress)
    contents, more = files_of(sheet, spec.solutions, progress)
    if notices or more:
        contents["notes.txt"] = "\n".join(each.message(lang) for each in (*notices, *more)).encode(
            "utf-8-sig"
        )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _page(form: dict[str, str], **outcome: Any) -> str:
    return render_template(
        "teaching/worksheet.html",
        form=form,
        topics=bank.topics(),
        stored=stored,
        can_publish="homework.new" in current_app.view_functions,
        **{"error": None, "spec": None, **outcome},
    )
