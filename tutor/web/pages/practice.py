"""Practice: a fresh problem, an answer, hints and the solution. The address holds all of its state."""

from __future__ import annotations

import secrets
from typing import Any

from flask import Blueprint, g, redirect, render_template, request, url_for

from tutor import jobs
from tutor.messages import BadInput
from tutor.teaching import bank
from tutor.teaching.generating import generate
from tutor.teaching.spec import SEEDS, spec_from

blueprint = Blueprint("practice", __name__)

ROUND_SECONDS = 20


@blueprint.get("/practice")
def page() -> Any:
    query = request.args
    topic, level, seed = query.get("topic"), query.get("level", 1, int), query.get("seed", type=int)
    chosen = {"topic": topic, "level": level}
    if topic and seed is None:
        return redirect(url_for(".page", topic=topic, level=level, seed=secrets.randbelow(SEEDS)))
    if not topic:
        return _page(chosen)
    try:
        spec = spec_from({"topics": [{"name": topic}], "level": level, "seed": seed}, "/practice", g.lang)
    except BadInput as error:
        return _page(chosen, error=error.message(g.lang)), 400
    (exercise,) = generate(spec)[0].exercises
    answer, hints, shown = (
        query.get("answer", "").strip(),
        max(query.get("hints", 0, int), 0),
        "solution" in query,
    )
    state = jobs.run(
        "tutor.teaching.practice:play",
        *(exercise, g.lang, answer, shown),
        timeout=ROUND_SECONDS,
        affinity=exercise.problem,
    )
    return _page(chosen, seed=seed, exercise=exercise, answer=answer, hints=hints, **state)


def _page(chosen: dict[str, Any], **context: Any) -> str:
    context = {"error": None, "exercise": None, **chosen, **context}
    return render_template("teaching/practice.html", topics=bank.topics(), **context)
