"""From a template to an exercise: draw the values, solve the problem, and keep it only if it is good."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import sympy as sp

from solvers.budget import within
from solvers.catalogue import solve
from solvers.problem import Options
from solvers.trace import Trace
from tutor.messages import BadInput
from tutor.reading import read_problem
from tutor.rendering.formulas import to_latex
from tutor.solving import require_method, solved
from tutor.teaching.bank import Template
from tutor.teaching.filling import filled
from tutor.teaching.formulas import Values, evaluate, holds
from tutor.teaching.key import answer_text
from tutor.teaching.stored import Exercise
from tutor.teaching.supply import PATIENCE, Pick, picks

SOLVING_SECONDS = 5.0
NO_BREAK_SPACE = "\xa0"
_LATEX_OR_PLACE = re.compile(r"\$[^$]+\$|\{(?P<place>[^{}]+)\}(?P<space> ?)")


@dataclass(frozen=True)
class Draft:
    template: Template
    values: Values
    problem: str


class Unfit(BadInput):
    """Why a draft is no exercise."""


def draft_of(template: Template, pick: Pick) -> Draft | None:
    """None if these choices break a requirement or divide by zero."""
    values: dict[str, sp.Expr] = {}
    for choice, row in zip(template.choices, pick, strict=True):
        for name, text in zip(choice.names, choice.rows[row], strict=True):
            values[name] = evaluate(text, values)
    for name, text in template.definitions.items():
        values[name] = evaluate(text, values)
        if values[name].has(sp.nan, sp.zoo):
            return None
    if not all(holds(requirement, values) for requirement in template.requirements):
        return None
    return Draft(template, values, filled(template.problem, values))


def drafts(template: Template, seed: str) -> Iterator[Draft]:
    """Different problems in an order fixed by the seed, until the template is used up."""
    seen, misses = set(), 0
    for pick in picks(template, seed):
        draft = draft_of(template, pick)
        if draft is not None and draft.problem not in seen:
            seen.add(draft.problem)
            misses = 0
            yield draft
        elif (misses := misses + 1) == PATIENCE:
            return


def exercises(order: tuple[Template, Sequence[Pick], str]) -> list[Exercise | None]:
    """A job: an exercise in that language for each pick that gives a good one."""
    template, chosen, lang = order
    return [_exercise(draft_of(template, pick), lang) for pick in chosen]


def _exercise(draft: Draft | None, lang: str) -> Exercise | None:
    if draft is None:
        return None
    try:
        _, answer = vetted(draft)
    except Unfit:
        return None
    template = draft.template
    task, story = (
        text and _worded(text[lang], draft.values, lang) for text in (template.task, template.story)
    )
    return Exercise(
        number=1,
        topic=template.topic,
        problem=draft.problem,
        answer=answer,
        method=template.method,
        level=template.level,
        task=task or None,
        story=story or None,
        terms=template.terms,
        max_degree=template.max_degree,
    )


def _worded(text: str, values: Values, lang: str) -> str:
    def shown(found: re.Match[str]) -> str:
        if found["place"] is None:
            return found[0]
        value = evaluate(found["place"], values)
        if value.is_Integer and value >= 0:
            return f"{value}{NO_BREAK_SPACE if found['space'] else ''}"  # a number keeps its unit
        return f"${to_latex(value, lang)}${found['space']}"

    return _LATEX_OR_PLACE.sub(shown, text)


def trial(template: Template, count: int) -> tuple[list[tuple[str, str]], list[tuple[str, BadInput]]]:
    """A job, for a template's author: problems kept, with answers, and problems dropped, with reasons."""
    kept, dropped = [], []
    for draft in islice(drafts(template, "trial"), count):
        try:
            kept.append((draft.problem, vetted(draft)[1]))
        except BadInput as fault:
            dropped.append((draft.problem, fault))
    return kept, dropped


def own_answer(exercise: Exercise) -> str:
    """A job: the answer to a teacher's own problem, or nothing if no method solves it."""
    trace = solved(exercise.request("en")).trace
    return "" if trace.outcome.status == "unsolved" else answer_text(trace)


def vetted(draft: Draft) -> tuple[Trace, str]:
    """The solution and the answer of a draft that is fit to set. Otherwise this raises Unfit."""
    template = draft.template
    require_method(template.method)
    _require_small_numbers(draft.problem, template)
    reading = read_problem(draft.problem)
    if reading.warnings:
        raise Unfit("bank.ambiguous", detail=reading.warnings[0].rule)
    options = Options(template.terms, template.max_degree)
    trace = within(SOLVING_SECONDS, lambda: solve(reading.problem, template.method, options))
    if trace is None or trace.outcome.status not in ("solved", "approximate"):
        raise Unfit("bank.unsolved", detail=template.method)
    if doubts := [w.rule for w in trace.outcome.warnings if w.rule in ("solve.partly", "solve.formal")]:
        raise Unfit("bank.doubtful", detail=doubts[0])
    if easier := _easier_methods(trace, template):
        raise Unfit("bank.easier", detail=easier[0])
    answer = answer_text(trace)
    if not answer:
        raise Unfit("bank.unsolved", detail=template.method)
    if len(answer.replace(" ", "")) > template.longest_answer or _has_quadrature(trace):
        raise Unfit("bank.long-answer", detail=answer)
    _require_small_numbers(answer, template)
    return trace, answer


def _has_quadrature(trace: Trace) -> bool:
    return any(equation.has(sp.Integral) for s in trace.outcome.solutions for equation in s.equations)


def _easier_methods(trace: Trace, template: Template) -> list[str]:
    """The methods that a student could use instead: those listed, and those the solver would try first."""
    family = max((m for m in trace.methods if f"{template.method}-".startswith(f"{m}-")), key=len)
    earlier = () if template.named else trace.methods[: trace.methods.index(family)]
    return [m for m in trace.methods if m != family and (m in earlier or m in template.easier)]


def _require_small_numbers(text: str, template: Template) -> None:
    if any(int(digits) > template.largest_number for digits in re.findall(r"\d+", text)):
        raise Unfit("bank.large-number", detail=text)
