"""Inside a worker: an exercise as a student sees it, and its solution."""

from __future__ import annotations

import re
from collections.abc import Sequence

from solvers.formulas import Between, Formula, Relation
from solvers.problem import Problem
from solvers.trace import Trace
from tutor.reading import read_answer, read_problem
from tutor.rendering.answers import answer_groups
from tutor.rendering.document import AnswerLine, Document, Sentence, WordedStep
from tutor.rendering.sentences import fill, math, sentence, word_step
from tutor.rendering.wording import word
from tutor.solving import solved
from tutor.teaching.key import model_answer
from tutor.teaching.stored import Exercise
from tutor.teaching.worded import Key, Statement


def statement(exercise: Exercise, lang: str) -> Statement:
    problem = read_problem(exercise.problem).problem
    formulas = tuple(math(formula, lang) for formula in problem.shown)
    if exercise.story:
        return Statement(_prose(f"{exercise.story} {exercise.task or ''}".strip(), lang), formulas, True)
    task = _prose(exercise.task, lang) if exercise.task else sentence(_usual_task(problem), lang)
    return Statement(task, formulas, False)


def statements(order: tuple[Sequence[Exercise], str]) -> list[Statement]:
    return [statement(exercise, order[1]) for exercise in order[0]]


def keys(order: tuple[Sequence[Exercise], str]) -> list[Key]:
    return [_key(exercise, order[1]) for exercise in order[0]]


def _key(exercise: Exercise, lang: str) -> Key:
    if not exercise.answer:
        return Key(statement(exercise, lang))
    trace = solved(exercise.request(lang)).trace
    return Key(statement(exercise, lang), *_short_answer(trace, lang))


def _short_answer(trace: Trace, lang: str) -> tuple[tuple[AnswerLine, ...], tuple[WordedStep, ...]]:
    """What was asked for, without the other findings of the solution."""
    if trace.outcome.status == "no-solution":
        return (), tuple(word_step(each, lang) for each in (trace.outcome.message,) if each)
    if text := model_answer(trace):
        return _lines(read_answer(text, trace.problem).written, lang), ()
    return tuple(
        line for group in answer_groups(trace.problem, trace.outcome, lang) for line in group.lines
    ), ()


def _lines(written: Sequence[Formula], lang: str) -> tuple[AnswerLine, ...]:
    """An inequality stays on the line of the formula that it limits."""
    lines: list[tuple[Formula, ...]] = []
    for formula in written:
        limited = lines.pop() if lines and isinstance(formula, Relation | Between) else ()
        lines.append((*limited, formula))
    return tuple(AnswerLine(math(line, lang), Sentence()) for line in lines)


def solution(exercise: Exercise, lang: str) -> Document:
    found = solved(exercise.request(lang))
    return word(found.trace, lang, found.warnings)


def _prose(text: str, lang: str) -> Sentence:
    """A sentence, with its full stop. Only dollar signs are special in it, and braces are not."""
    stop = "" if text[-1:] in ".:?!。：？！" else "。" if lang == "zh" else "."
    pieces = enumerate(re.split(r"(\$[^$]+\$)", text + stop))
    return Sentence(part for k, piece in pieces for part in (fill(piece, lang, {}) if k % 2 else [piece]))


def _usual_task(problem: Problem) -> str:
    if len(problem.condition_points) > 1:
        return "worksheet.task-boundary"
    if problem.conditions:
        return "worksheet.task-initial"
    return "worksheet.task-system" if len(problem.equations) > 1 else "worksheet.task-equation"
