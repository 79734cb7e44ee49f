"""What every overdetermined method ends with: candidates are substituted, and those that hold are listed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from solvers.calculus.algebra.combination import combination
from solvers.calculus.numeric import number
from solvers.calculus.tidy import size
from solvers.calculus.zero import is_zero
from solvers.claims import Solves
from solvers.formulas import Equation, Relation
from solvers.higher_order.algebra.equations import braced
from solvers.linear_form import linear_parts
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
    """Whether the solution is the family itself, or the family at some values of its constants."""
    if any(
        a not in solution.assuming and a.free_symbols.isdisjoint(family.constants) for a in family.assuming
    ):
        return False
    if not solution.explicit(problem.unknowns) or not family.explicit(problem.unknowns):
        return solution.equations == family.equations
    own = {constant: sp.Dummy(real=True) for constant in solution.constants}
    pairs = zip(family.equations, solution.equations, strict=True)
    gaps = [a.right - b.right.xreplace(own) for a, b in pairs]
    for values in _guesses(gaps, family.constants, tuple(own.values()), problem):
        table = dict(zip(family.constants, values, strict=True))
        if all(may_hold(a.xreplace(table)) for a in family.assuming) and all(
            is_zero(g.xreplace(table)) for g in gaps
        ):
            return True
    return False


def _guesses(
    gaps: list[sp.Expr], constants: tuple[sp.Symbol, ...], own: tuple[sp.Symbol, ...], problem: Problem
) -> Iterator[Sequence[sp.Expr]]:
    """Values of the constants that may close the gaps: the other solution's, plain ones, linear ones."""
    if len(own) == len(constants):
        yield own
    if len(constants) == 1:
        yield from ((sp.Integer(k),) for k in (0, 1, -1))
    marks = [sp.Dummy() for _ in gaps]
    parts = linear_parts(sp.Add(*map(sp.Mul, marks, gaps)), constants) if constants else None
    if parts and (values := combination(-parts[1], parts[0], (*marks, *problem.variables))):
        yield values


def _generality(solution: Solution) -> tuple[int, int]:
    """More constants come first, and among families the plainer one."""
    length = sum(size(equation.right) for equation in solution.equations)
    return -len(solution.constants), length if solution.constants else 0


def distinct(solutions: Iterable[Solution], problem: Problem) -> list[Solution]:
    """Without those that another one includes."""
    given = list(solutions)
    kept: list[Solution] = []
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
    solutions: list[Solution] = []
    rejected = []
    for candidate in distinct(candidates, problem):
        found = substitute(candidate, problem)
        is_special = bool(solutions) and found.verdict is None and _is_degenerate(candidate, solutions[0])
        if found.verdict or found.partly or is_special:  # sampling may not reach a thin set of parameters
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
