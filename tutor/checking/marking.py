"""From the text of an answer to its verdict."""

from __future__ import annotations

import logging
from contextlib import suppress
from dataclasses import replace

from solvers.budget import within
from solvers.problem import Problem
from solvers.trace import step
from tutor.checking import kinds, solutions
from tutor.checking.question import Question
from tutor.checking.verdicts import Verdict, correct, incorrect, undecided
from tutor.messages import BadInput
from tutor.reading import Answer, read_answer

CHECKING_SECONDS = 8.0
OTHER_READINGS = (("argument",), ("exponent",), ("argument", "exponent"), ("divisor",))

log = logging.getLogger(__name__)


def check_answer(problem: Problem, text: str, method: str | None = None, terms: int | None = None) -> Verdict:
    """Never raises: a fault of ours, or a test that takes too long, leaves the answer undecided."""
    question, answer = Question(problem, method, terms), Answer(())
    try:
        answer = read_answer(text, problem)
        verdict = within(CHECKING_SECONDS, lambda: _judged(question, answer)) or undecided()
        if verdict.verdict == "incorrect":
            better = within(CHECKING_SECONDS / 8, lambda: _read_otherwise(question, text, answer))
            answer, verdict = better or (answer, verdict)
    except BadInput as error:
        return Verdict("unreadable", None, (step(error.key, **error.values),), span=error.span)
    except Exception:
        log.exception("The check of an answer broke")
        verdict = undecided()
    return replace(verdict, written=answer.written, warnings=answer.warnings)


def _read_otherwise(question: Question, text: str, first: Answer) -> tuple[Answer, Verdict] | None:
    """One who types tg x/2 for tg(x/2) has made no mistake in mathematics."""
    seen = {first.statements}
    for other in OTHER_READINGS:
        with suppress(BadInput):
            answer = read_answer(text, question.problem, other=other)
            if answer.statements not in seen:
                seen.add(answer.statements)
                if (verdict := _judged(question, answer)).verdict != "incorrect":
                    return answer, verdict
    return None


def _judged(question: Question, answer: Answer) -> Verdict:
    if not answer.statements:
        return _no_solution(question)
    for check in kinds.checks():
        if verdict := check(question, answer):
            return verdict
    if question.problem.is_ode or question.problem.is_system:
        return solutions.check(question, answer)
    return undecided()


def _no_solution(question: Question) -> Verdict:
    """The answer is that there is none."""
    if question.outcome.status == "no-solution":
        return correct(step("check.rightly-none"))
    if question.outcome.status == "solved":
        return incorrect("not-solved", step("check.there-is-one"))
    return undecided()
