"""A verdict put into words. These functions run in a worker."""

from __future__ import annotations

from dataclasses import replace

from solvers.problem import Problem
from solvers.trace import walk
from tutor.checking.documents import Report, WordedLine, WorkingReport
from tutor.checking.marking import check_answer
from tutor.checking.verdicts import Verdict
from tutor.reading import read_problem
from tutor.rendering.formulas import to_ascii
from tutor.rendering.sentences import math, word_step


def report(
    problem: str, answer: str, lang: str, method: str | None = None, terms: int | None = None
) -> Report:
    """Raises BadInput for a problem that cannot be read. An answer that cannot be is `unreadable`."""
    reading = read_problem(problem)
    verdict = check_answer(reading.problem, answer, method, terms)
    return worded(
        replace(verdict, warnings=reading.warnings + verdict.warnings), reading.problem, answer, lang
    )


def worded(verdict: Verdict, problem: Problem, text: str, lang: str) -> Report:
    return Report(
        lang=lang,
        verdict=verdict.verdict,
        reason=verdict.reason,
        score=verdict.score(),
        mistake=verdict.mistake,
        problem=tuple(math(formula, lang) for formula in problem.shown),
        text=text,
        answer=tuple(math(formula, lang) for formula in verdict.written),
        reading=", ".join(map(to_ascii, verdict.written)) or None,
        span=verdict.span,
        feedback=tuple(word_step(each, lang) for each in verdict.feedback),
        warnings=tuple(word_step(each, lang) for each in verdict.warnings),
    )


def working_report(problem: str, text: str, lang: str) -> WorkingReport:
    """Raises BadInput for a problem that cannot be read, or that is not of the first order."""
    from tutor.checking.working.lines import check_working

    read = read_problem(problem).problem
    working = check_working(read, text)
    lines = tuple(
        WordedLine(
            line.text,
            line.status,
            tuple(math(formula, lang) for formula in line.written),
            tuple(word_step(replace(each, steps=()), lang) for each in walk(filter(None, [line.remark]))),
            line.span,
        )
        for line in working.lines
    )
    final = worded(working.verdict, read, working.answer, lang) if working.verdict else None
    return WorkingReport(lang, tuple(math(f, lang) for f in read.shown), lines, working.first_wrong, final)
