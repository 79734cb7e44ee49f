"""A trace, put into the words and the notation of one language."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from solvers.catalogue import METHODS
from solvers.formulas import Between
from solvers.method import method_phrase
from solvers.problem import Problem, Solution
from solvers.trace import Step, Trace
from tutor.languages import USUAL_VARIANTS
from tutor.messages import translate
from tutor.rendering.answers import answer_groups
from tutor.rendering.document import Document, WordedStep
from tutor.rendering.formulas import to_ascii, to_sympy
from tutor.rendering.plots.plans import drawings
from tutor.rendering.printing.boxes import Notation, walk
from tutor.rendering.printing.layout import layout
from tutor.rendering.sentences import math, word_step


def word(trace: Trace, lang: str, warnings: Iterable[Step] = ()) -> Document:
    """`warnings` are the reader's; the outcome's own are added to them."""
    problem, outcome = trace.problem, trace.outcome
    notation = Notation(lang, problem.y.name if len(problem.unknowns) == 1 else "y")

    def worded(steps: Iterable[Step]) -> tuple[WordedStep, ...]:
        return tuple(word_step(step, notation) for step in steps)

    return Document(
        lang=lang,
        status=outcome.status,
        problem=tuple(math(formula, notation) for formula in problem.shown),
        method=trace.method,
        method_title=translate(method_phrase(trace.method).key, lang) if trace.method else "",
        alternatives=tuple(
            (name, translate(method_phrase(name).key, lang)) for name in _alternatives(trace, lang)
        ),
        message=word_step(outcome.message, notation) if outcome.message else None,
        warnings=worded((*warnings, *outcome.warnings)),
        answer=answer_groups(problem, outcome, notation),
        summary=worded(outcome.summary),
        steps=worded(outcome.steps),
        drawings=drawings(trace, notation),
        data=_data(trace),
    )


def reading(problem: Problem) -> str:
    """How the problem was read, as text that reads back."""
    text = ", ".join(map(to_ascii, problem.shown))
    if _implies_roles(problem):
        return text
    variables = f"({', '.join(map(to_ascii, problem.variables))})" if problem.variables else ""
    return f"{text} for {', '.join(to_ascii(unknown) + variables for unknown in problem.unknowns)}"


def _implies_roles(problem: Problem) -> bool:
    """Whether the equations alone tell which letters are the unknowns and the variable."""
    if problem.order == 0 or len(problem.variables) > 1:
        return problem.order > 0
    letters = {symbol.name for equation in problem.equations for symbol in equation.free_symbols}
    unknowns = {unknown.name for unknown in problem.unknowns}
    usual = "t" if "x" in unknowns or ("t" in letters - unknowns and "x" not in letters) else "x"
    boxes = (box for formula in problem.shown for box in walk(layout(formula)))
    return problem.x.name == usual or problem.differential or any(box.kind == "rate" for box in boxes)


def _alternatives(trace: Trace, lang: str) -> list[str]:
    """The methods that apply, a family as each of its variants, less the one that is shown."""
    variants = {m.name: [f"{m.name}-{variant}" for variant in m.variants] for m in METHODS if m.variants}
    shown = trace.method
    if shown in variants:
        shown = next((name for name in USUAL_VARIANTS[lang] if name in variants[shown]), variants[shown][0])
    return [name for family in trace.methods for name in variants.get(family, [family]) if name != shown]


def _data(trace: Trace) -> dict[str, Any]:
    problem, outcome = trace.problem, trace.outcome
    special = [_solution(solution) for solution in outcome.special_cases]
    return {
        "reading": reading(problem),
        "variables": list(map(to_ascii, problem.variables)),
        "unknowns": list(map(to_ascii, problem.unknowns)),
        "method": trace.method,
        "methods": list(trace.methods),
        "solutions": [_solution(solution) for solution in outcome.solutions],
        **({"special_cases": special} if special else {}),
        "findings": _finding(outcome.findings),
    }


def _solution(solution: Solution) -> dict[str, Any]:
    tests = (
        r for each in solution.assuming for r in (each.relations if isinstance(each, Between) else [each])
    )
    return {
        "kind": solution.kind,
        "equations": [[to_sympy(e.left), to_sympy(e.right)] for e in solution.equations],
        "constants": list(map(to_sympy, solution.constants)),
        "parameter": None if solution.parameter is None else to_sympy(solution.parameter),
        "assuming": list(map(to_sympy, tests)),
        **({"integers": list(map(to_sympy, solution.integers))} if solution.integers else {}),
    }


def _finding(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _finding(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return list(map(_finding, value))
    return value if value is None or isinstance(value, (str, int, float)) else to_sympy(value)
