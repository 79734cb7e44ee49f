"""From a responses file to marks. An answer that several students gave is checked once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from tutor import jobs
from tutor.messages import BadInput, translate
from tutor.teaching.marks import Mark, Marks
from tutor.teaching.progress import Progress, Tally, batches
from tutor.teaching.responses import Response, read_responses
from tutor.teaching.stored import Exercise, Sheet, checked_scores

Question: TypeAlias = tuple[Exercise, str]
Fields: TypeAlias = Mapping[str, Any]

JOB = "tutor.teaching.judging:judge"
ANSWERS_A_JOB = 10
BATCH_SECONDS = 30


def grade_responses(
    sheet: Sheet, content: bytes, name: str, encoding: str | None = None, progress: Progress | None = None
) -> Marks:
    """The sheet's settings give the language of the feedback, and the scores of partial answers."""
    responses, notices = read_responses(content, name, sheet.variants, encoding)
    exercises = sheet.by_numbers

    def question(response: Response) -> Question:
        return exercises[response.variant, response.problem], response.answer

    asked = {question(response) for response in responses if response.answer and not response.is_destroyed}
    # The answers to one problem go together, since a worker remembers its own solution of it.
    judged = _judged(sorted(asked, key=lambda each: (each[0].problem, each[1])), sheet, progress)
    marks = (
        Mark(r.student, r.variant, r.problem, r.answer, **(judged.get(question(r)) or _unasked(r, sheet)))
        for r in responses
    )
    return Marks(sheet, tuple(marks), tuple(notices))


def with_marking(sheet: Sheet, lang: str | None, scores: Mapping[str, float]) -> Sheet:
    """The sheet, to be marked in another language or with other scores."""
    settings = sheet.settings
    changed = replace(
        settings, lang=lang or settings.lang, scores={**settings.scores, **checked_scores(scores)}
    )
    return replace(sheet, settings=changed)


def parsed_score(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise BadInput("marks.bad-score", text=text[:40]) from None


def _judged(questions: Sequence[Question], sheet: Sheet, progress: Progress | None) -> dict[Question, Fields]:
    tally, settings = Tally(progress, "marks.marking", len(questions)), sheet.settings

    def judge(batch: Sequence[Question]) -> list[Fields]:
        try:
            return list(jobs.run(JOB, batch, settings.lang, settings.scores, timeout=BATCH_SECONDS))
        except jobs.Busy:
            raise
        except jobs.JobFailed as failure:
            if len(batch) == 1:
                return [_undecided(failure.message(settings.lang))]
            return [fields for each in batch for fields in judge([each])]  # one answer must not sink the rest

    results: list[Fields] = []
    for part in jobs.in_parallel(judge, batches(questions, ANSWERS_A_JOB)):
        results += part
        tally.add(len(part))
    return dict(zip(questions, results, strict=True))


def _unasked(response: Response, sheet: Sheet) -> Fields:
    lang = sheet.settings.lang
    if response.answer:
        return _undecided(translate("marks.destroyed", lang))
    blank = {"feedback": translate("marks.blank", lang), "mistake": "marks.state-blank"}
    return {"verdict": "incorrect", "reason": "not-solved", "score": 0.0, **blank}


def _undecided(feedback: str) -> Fields:
    return {"verdict": "undecided", "reason": None, "score": None, "feedback": feedback}
