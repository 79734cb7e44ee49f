"""What every overdetermined method ends with: candidates are substituted, and those that hold are listed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.numeric import number
from solvers.calculus.tidy import size
from solvers.calculus.zero import is_free_of, is_zero
from solvers.claims import Solves
from solvers.formulas import Equation, Relation
from solvers.higher_order.algebra.equations import braced
from solvers.operations.inverses import may_hold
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
    """Whether the solution is the family itself, or the family at some value of its only constant."""
    if any(
        a not in solution.assuming and a.free_symbols.isdisjoint(family.constants) for a in family.assuming
    ):
        return False
    own = {constant: sp.Dummy(real=True) for constant in solution.constants if len(family.constants) == 1}
    gaps = [
        a.right - b.right.xreplace(own) for a, b in zip(family.equations, solution.equations, strict=True)
    ]
    if len(family.constants) != 1:
        return all(map(is_zero, gaps))
    (constant,) = family.constants
    by_line = [
        -gap.xreplace({constant: sp.S.Zero}) / derivative(gap, constant) for gap in gaps if gap.has(constant)
    ]
    for value in (*by_line, *own.values(), *map(sp.Integer, (0, 1, -1))):
        table = {constant: value}
        is_constant = not value.has(sp.nan, sp.zoo) and all(
            is_free_of(value, s) for s in (constant, *problem.variables)
        )
        is_allowed = is_constant and all(may_hold(a.xreplace(table)) for a in family.assuming)
        if is_allowed and all(is_zero(gap.xreplace(table)) for gap in gaps):
            return True
    return False


def _generality(solution: Solution) -> tuple[int, int]:
    """More constants come first, and among families the plainer one."""
    length = sum(size(equation.right) for equation in solution.equations)
    return -len(solution.constants), length if solution.constants else 0


def distinct(solutions: Iterable[Solution], problem: Problem) -> list[Solution]:
    """Without those that another one includes."""
    given, kept = list(solutions), []
    for solution in sorted(given, key=_generality):
        if not any(_member_of(solution, other, problem) for other in kept):
            kept.append(solution)
    if problem.parameters:
        kept.sort(key=given.index)
    elif not problem.variables:
        kept.sort(key=lambda s: (-len(s.constants), [number(e.right) or 0 for e in s.equations]))
    has_family = any(solution.constants for solution in kept) and problem.order > 0
    return [replace(s, kind="extra") if has_family and s.kind == "particular" else s for s in kept]


def _is_degenerate(solution: Solution, generic: Solution) -> bool:
    """It lies where a pivot of the generic solution vanishes, under more conditions than that one needs."""
    own, usual = (sum(isinstance(a, Equation) for a in s.assuming) for s in (solution, generic))
    return own > usual > 0 and any(isinstance(a, Relation) and a.sign == "!=" for a in generic.assuming)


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
        special = tuple(s for s in solutions if _is_degenerate(s, solutions[0]))
        usual = tuple(s for s in solutions if s not in special)
        return Outcome(steps, usual, findings=findings, special_cases=special)
    return Outcome(
        steps, status="no-solution", findings=findings, message=step("overdetermined.inconsistent")
    )


def listed(rule: str, solutions: Sequence[Solution], problem: Problem, **values: Any) -> Step:
    """A step that shows solutions, each with its conditions, and claims them."""
    lines = [(braced(s.equations), *s.assuming) if s.assuming else braced(s.equations) for s in solutions]
    return step(rule, *lines, claims=[Solves(s, problem, partly=True) for s in solutions], **values)


def as_equations(unknowns: Sequence[sp.Symbol], values: Any) -> tuple[Equation, ...]:
    return tuple(Equation(unknown, values[unknown]) for unknown in unknowns)
