"""Parts of pages that are made in a worker, because their cost depends on what a visitor typed."""

from __future__ import annotations

from typing import Any

from tutor.messages import BadInput
from tutor.rendering.document import Document
from tutor.templating import environment


def _macros(name: str, lang: str) -> Any:
    return environment().get_template(name).make_module({"lang": lang})


def solution(document: Document, shown: int | None, links: dict[str, Any]) -> tuple[str, str]:
    """The reading and the solution. `shown` is the number of steps, where they come one at a time."""
    reading = _macros("macros.html", document.lang).read_as(document.problem)
    return reading, _macros("solve/solution.html", document.lang).solution(document, shown, links)


def preview(problem: str, answer: str | None, lang: str) -> str:
    """How a problem is read, or an answer to it; or what stops it from being read. Nothing is solved."""
    from tutor.reading import read_answer, read_problem
    from tutor.rendering.sentences import math, word_step

    macros = _macros("macros.html", lang)
    try:
        reading = read_problem(problem)
    except BadInput as error:
        return str(macros.draft_error(problem, error.span, error.message(lang))) if answer is None else ""
    formulas, warnings = reading.problem.shown, reading.warnings
    if answer is not None:
        try:
            read = read_answer(answer, reading.problem)
        except BadInput as error:
            return str(macros.draft_error(answer, error.span, error.message(lang)))
        formulas, warnings = read.written, read.warnings
    shown = macros.read_as([math(formula, lang) for formula in formulas])
    return str(shown + macros.notices([word_step(warning, lang) for warning in warnings]))
