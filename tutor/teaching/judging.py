"""Inside a worker: answers checked, as the fields of their marks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from tutor.checking import check_answer
from tutor.checking.reporting import worded
from tutor.messages import BadInput
from tutor.reading import read_problem
from tutor.rendering.document import Math, Sentence, WordedStep
from tutor.teaching.labels import mistake_key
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
    feedback = _paragraph(report.feedback, lang)
    return {
        "verdict": verdict.verdict,
        "reason": verdict.reason,
        "score": verdict.score(scores),
        "feedback": str(feedback),
        "mistake": mistake_key(verdict.mistake, verdict.reason),
        "typeset": _words_and_latex(feedback),
        "reading": [formula.latex for formula in report.answer],
    }


def _paragraph(feedback: Sequence[WordedStep], lang: str) -> Sentence:
    """The remarks run together, with their displayed formulas in the line."""
    stop, gap = ("。", "") if lang == "zh" else (".", " ")
    parts: list[str | Math] = []
    for remark in feedback:
        parts += [gap, *remark.text]
        for formula in remark.math:
            if isinstance(formula, Math):
                parts += [" ", formula, stop]
    return Sentence(parts[1:])


def _words_and_latex(sentence: Sentence) -> list[str]:
    pieces = [""]
    for part in sentence:
        if isinstance(part, Math):
            pieces += [part.latex, ""]
        else:
            pieces[-1] += part
    return pieces
