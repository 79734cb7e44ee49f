"""The page that checks an answer, or lines of working, and gives hints. All its state is in the address."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from flask import Blueprint, g, render_template, request

from tutor import jobs
from tutor.messages import BadInput
from tutor.requests import Request
from tutor.web.safety import gives_answers

blueprint = Blueprint("check", __name__)


@blueprint.get("/check")
@gives_answers
def page() -> tuple[str, int]:
    fields = {name: request.args.get(name, "") for name in ("problem", "answer", "lines", "method", "terms")}
    is_working = request.args.get("switch", request.args.get("mode")) == "working"
    shown = _hints_shown(fields["problem"])
    context: dict[str, Any] = {"fields": fields, "is_working": is_working, "shown": shown}
    try:
        if "problem" in request.args and "switch" not in request.args:
            context |= _findings(
                Request.from_query(fields, g.lang), fields["lines"] if is_working else None, shown
            )
    except jobs.Busy:
        raise
    except BadInput as error:
        context["refusal"] = (error.span, error.message(g.lang))
    except jobs.JobFailed as failure:
        context["failure"] = failure.message(g.lang)
    return render_template("checking/page.html", **context), 400 if "refusal" in context else 200


def _hints_shown(problem: str) -> int:
    """One more at each press of the button, and none again once the problem is changed."""
    is_same = request.args.get("hinted", problem) == problem
    return max(request.args.get("hints", 0, type=int), 0) * is_same + ("hint" in request.args)


def _findings(asked: Request, lines: str | None, shown: int) -> dict[str, Any]:
    def run(job: str, *args: Any) -> Any:
        return jobs.run(f"tutor.checking.{job}", *args, timeout=asked.timeout, affinity=asked.affinity)

    found = {}
    if lines is not None and lines.strip():
        found["working"] = run("reporting:working_report", asked.problem, lines, asked.lang)
    elif lines is None and (asked.answer or "").strip():
        found["report"] = run(
            "reporting:report", asked.problem, asked.answer, asked.lang, asked.method, asked.terms
        )
    elif not shown:
        found["wants_answer"] = True
    if shown:
        found["hints"] = run("hints:worded_hints", replace(asked, answer=None))
    return found
