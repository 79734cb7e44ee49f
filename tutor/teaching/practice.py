"""Inside a worker: all that the practice page shows of one exercise."""

from __future__ import annotations

from typing import Any

from tutor.checking.hints import worded_hints
from tutor.checking.reporting import report
from tutor.rendering.document import Sentence, WordedStep
from tutor.rendering.sentences import sentence
from tutor.teaching.stored import Exercise
from tutor.teaching.wording import solution, statement


def play(exercise: Exercise, lang: str, answer: str, with_solution: bool) -> dict[str, Any]:
    worded, hints = statement(exercise, lang), worded_hints(exercise.request(lang))
    if worded.is_story:
        hints = (
            WordedStep("practice.model", Sentence(), sentence("practice.model", lang), worded.formulas),
            *hints,
        )
    return {
        "statement": worded,
        "all_hints": hints,
        "report": report(exercise.problem, answer, lang, exercise.method, exercise.terms) if answer else None,
        "solution": solution(exercise, lang) if with_solution else None,
    }
