"""The job that marks one answer."""

from __future__ import annotations

from tutor.checking import check_answer
from tutor.messages import LANGUAGES
from tutor.reading import read_problem
from tutor.rendering.sentences import word_step
from tutor.teaching.assignments import feedback
from tutor.teaching.assignments.standing import Judgement
from tutor.teaching.stored import Exercise


def judge(exercise: Exercise, text: str) -> Judgement:
    """The feedback is worded in every language, since the teacher's may not be the student's."""
    found = check_answer(read_problem(exercise.problem).problem, text, exercise.method, exercise.terms)
    worded = {lang: feedback.to_json(word_step(step, lang) for step in found.feedback) for lang in LANGUAGES}
    return Judgement(found.verdict, found.reason, found.mistake, worded)
