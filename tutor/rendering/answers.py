"""Solutions as the back of a book prints them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import sympy as sp

from solvers.formulas import Equation, Formula, System
from solvers.held import PlusMinus, terms
from solvers.problem import Problem, Solution
from solvers.trace import Outcome
from tutor.rendering.document import AnswerGroup, AnswerLine, Sentence
from tutor.rendering.printing.boxes import Notation
from tutor.rendering.sentences import math, sentence


def answer_formula(solution: Solution) -> Formula:
    return solution.equation if len(solution.equations) == 1 else System(solution.equations)


def with_signs_merged(solutions: Iterable[Solution]) -> list[Solution]:
    """y = a + b next to y = a − b becomes y = a ± b. The result is for display only."""
    merged: list[Solution] = []
    for solution in solutions:
        both = _merged(merged[-1], solution) if merged else None
        merged[-1:] = [both] if both else [*merged[-1:], solution]
    return merged


def _merged(first: Solution, second: Solution) -> Solution | None:
    if len(first.equations) != 1 or replace(second, equations=first.equations) != first:
        return None
    if len(second.equations) != 1 or first.equation.left != second.equation.left:
        return None
    ours, theirs = (set(sp.Add.make_args(each.equation.right)) for each in (first, second))
    if len(ours - theirs) != 1 or {-term for term in ours - theirs} != theirs - ours:
        return None
    (varying,) = ours - theirs
    positive = -varying if varying.could_extract_minus_sign() else varying
    right = terms(sp.Add(*(ours & theirs)), PlusMinus(positive))
    return replace(first, equations=(Equation(first.equation.left, right),))


def answer_line(solution: Solution, lang: str | Notation) -> AnswerLine:
    notes = []
    if solution.assuming:
        notes.append(sentence("document.assuming", lang, conditions=solution.assuming))
    if solution.integers:
        notes.append(sentence("document.integers", lang, names=solution.integers))
    if solution.parameter is not None:
        notes.append(sentence("document.parameter", lang, name=solution.parameter))
    note = Sentence(part for each in notes for part in (*sentence("document.note-separator", lang), *each))
    return AnswerLine(math(answer_formula(solution), lang), Sentence(note[1:]))


def _label(solution: Solution, problem: Problem, outcome: Outcome) -> str:
    if outcome.status == "approximate":
        return "document.approximate"
    if solution.kind == "extra":
        return (
            "document.extra" if any(s.kind != "extra" for s in outcome.solutions) else "document.particular"
        )
    explicit = solution.parameter is not None or solution.explicit(problem.unknowns) is not None
    if not explicit and problem.is_system and len(solution.equations) == 1:
        return "document.orbits" if solution.constants else "document.orbit"
    if solution.kind == "particular" or problem.conditions or not problem.variables:
        return "document.particular"
    return "document.general" if explicit or not problem.is_ode else "document.implicit"


def answer_groups(problem: Problem, outcome: Outcome, lang: str | Notation) -> tuple[AnswerGroup, ...]:
    groups: dict[str, list[Solution]] = {}
    for solution in outcome.solutions:
        groups.setdefault(_label(solution, problem, outcome), []).append(solution)
    if outcome.special_cases:
        groups["document.special"] = list(outcome.special_cases)
    unlabelled = list(groups) == ["document.particular"]  # the heading "Answer" says as much
    return tuple(
        AnswerGroup(
            Sentence() if unlabelled else sentence(key, lang, count=1 if len(solutions) == 1 else 2),
            tuple(answer_line(solution, lang) for solution in with_signs_merged(solutions)),
        )
        for key, solutions in groups.items()
    )
