"""Hints from our own solution: the type, the first move, the next. The answer is never among them."""

from __future__ import annotations

from dataclasses import replace

from solvers.formulas import Chain, Equation, Formula, System
from solvers.method import method_phrase
from solvers.trace import Step, Trace, step
from tutor.rendering.document import WordedStep
from tutor.rendering.sentences import word_step
from tutor.requests import Request
from tutor.solving import solved

_NAMING_RULES = ("recognise", "autonomous")  # a first step that names the type itself


def hints(trace: Trace) -> tuple[Step, ...]:
    """The method's name, and then each step up to the one that would show a solution."""
    outcome = trace.outcome
    if trace.method is None or outcome.status == "unsolved":
        return ()
    results = {
        e.right for s in outcome.solutions if s.kind != "extra" for e in s.equations if not e.right.is_Atom
    }
    results |= {e.left for s in outcome.solutions for e in s.equations if not e.left.is_Atom}
    named = [step("hint.method", method=method_phrase(trace.method))]
    work = [each for each in outcome.steps if not each.rule.startswith("verify.")]
    found = [] if work and work[0].rule.partition(".")[2].startswith(_NAMING_RULES) else [*named]
    for each in work[:-1]:
        if any(
            side in results for formula in (*each.math, *each.values.values()) for side in _sides(formula)
        ):
            break
        found.append(replace(each, steps=()))
    return tuple(found or named)


def _sides(formula: Formula) -> list[Formula]:
    if isinstance(formula, Equation):
        return [formula.left, formula.right]
    parts = (
        formula.members
        if isinstance(formula, Chain)
        else formula.rows
        if isinstance(formula, System)
        else formula
    )
    return [side for part in parts for side in _sides(part) or [part]] if isinstance(parts, tuple) else []


def worded_hints(request: Request) -> tuple[WordedStep, ...]:
    """A job. The method is the one that the language's courses teach, unless the request names one."""
    return tuple(word_step(each, request.lang) for each in hints(solved(request).trace))
