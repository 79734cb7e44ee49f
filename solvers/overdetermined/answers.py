"""What every overdetermined method ends with: candidates are substituted, and those that hold are listed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.numeric import number
from solvers.calculus.zero import is_free_of, is_zero
from solvers.claims import Solves
from solvers.formulas import Equation
from solvers.overdetermined.reduction import braced
from solvers.problem import Problem, Solution
from solvers.trace import GiveUp, Outcome, Step, step
from solvers.verify import substitute

MAX_TOP_STEPS = 7


def folded(steps: Sequence[Step], *shown: Any) -> tuple[Step, ...]:
    """A long reduction goes under one heading."""
    return (
        tuple(steps) if len(steps) <= MAX_TOP_STEPS else (step("overdetermined.reduce", *shown, steps=steps),)
    )


def _member_of(solution: Solution, family: Solution, problem: Problem) -> bool:
    """Whether the solution is the family itself, or the family at one value of its only constant."""
    special = [a for a in family.assuming if a not in solution.assuming]
    gaps = [a.right - b.right for a, b in zip(family.equations, solution.equations, strict=True)]
    if solution.constants or len(family.constants) != 1:
        return not special and all(map(is_zero, gaps))
    (constant,) = family.constants
    gap = next((gap for gap in gaps if gap.has(constant)), sp.S.Zero)
    value = -gap.xreplace({constant: sp.S.Zero}) / derivative(gap, constant)
    if (
        special
        or value.has(sp.nan, sp.zoo)
        or not all(is_free_of(value, s) for s in (constant, *problem.variables))
    ):
        return False
    return all(is_zero(gap.xreplace({constant: value})) for gap in gaps)


def distinct(solutions: Iterable[Solution], problem: Problem) -> list[Solution]:
    """Without those that another one includes; families first."""
    kept: list[Solution] = []
    for solution in sorted(solutions, key=lambda solution: -len(solution.constants)):
        if not any(_member_of(solution, other, problem) for other in kept):
            kept.append(solution)
    if not problem.parameters and not problem.variables:
        kept.sort(key=lambda s: (-len(s.constants), [number(e.right) or 0 for e in s.equations]))
    has_family = any(solution.constants for solution in kept) and problem.order > 0
    return [replace(s, kind="extra") if has_family and s.kind == "particular" else s for s in kept]


def conclude(
    problem: Problem, steps: Sequence[Step], candidates: Iterable[Solution], **findings: Any
) -> Outcome:
    """Consequences of the equations may have more solutions than the equations: those are dropped here."""
    solutions, rejected = [], []
    for candidate in distinct(candidates, problem):
        found = substitute(candidate, problem)
        if found.verdict or found.partly:
            solutions.append(candidate)
        elif found.verdict is None or candidate.constants:
            raise GiveUp(step("solve.refuted"), steps)
        else:
            rejected.append(braced(candidate.equations))
    steps = (*steps, *([step("overdetermined.rejected", *rejected, count=len(rejected))] if rejected else []))
    if solutions:
        return Outcome(steps, tuple(solutions), findings=findings)
    return Outcome(
        steps, status="no-solution", findings=findings, message=step("overdetermined.inconsistent")
    )


def listed(rule: str, solutions: Sequence[Solution], problem: Problem, **values: Any) -> Step:
    """A step that shows solutions, each with its conditions, and claims them."""
    lines = [(braced(s.equations), *s.assuming) if s.assuming else braced(s.equations) for s in solutions]
    return step(rule, *lines, claims=[Solves(s, problem, partly=True) for s in solutions], **values)


def as_equations(unknowns: Sequence[sp.Symbol], values: Any) -> tuple[Equation, ...]:
    return tuple(Equation(unknown, values[unknown]) for unknown in unknowns)
