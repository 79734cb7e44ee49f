"""Inside a worker: answers checked, as the fields of their marks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from tutor.checking import check_answer
from tutor.checking.reporting import worded
from tutor.messages import BadInput
from tutor.reading import read_problem
from tutor.rendering.document import Math, WordedStep
from tutor.teaching.stored import Exercise


def judge(questions: Sequence[tuple[Exercise, str]], lang: str, scores: Mapping[str, float]) -> list[Any]:
    return [_fields(exercise, answer, lang, scores) for exercise, answer in questions]


def _fields(exercise: Exercise, answer: str, lang: str, scores: Mapping[str, float]) -> dict[str, Any]:
    try:
        problem = read_problem(exercise.problem).problem
    except BadInput as error:
        raise BadInput(
            "worksheet.own-unreadable", problem=exercise.problem[:80], reason=error.message(lang)
        ) from error
    verdict = check_answer(problem, answer, exercise.method, exercise.terms)
    report = worded(verdict, problem, answer, lang)
    named = (
        f"{verdict.mistake}.title" if verdict.mistake else verdict.reason and f"marks.reason-{verdict.reason}"
    )
    return {
        "verdict": verdict.verdict,
        "reason": verdict.reason,
        "score": verdict.score(scores),
        "feedback": " ".join(report.to_json()["feedback"].split()),
        "mistake": named,
        "typeset": _words_and_latex(report.feedback),
    }


def _words_and_latex(feedback: Sequence[WordedStep]) -> list[str]:
    pieces = [""]
    for remark in feedback:
        shown = chain.from_iterable(
            (" ", formula, ".") for formula in remark.math if isinstance(formula, Math)
        )
        for part in (*remark.text, *shown, " "):
            if isinstance(part, Math):
                pieces += [part.latex, ""]
            else:
                pieces[-1] += part
    return pieces
