"""What the methods for F(x, y, y') = 0 share: the function F, and the singular solutions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import sympy as sp

from solvers.calculus.algebra.products import coefficients
from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import expanded, fraction
from solvers.calculus.zero import is_zero
from solvers.claims import Solves
from solvers.first_order.form import first_order
from solvers.operations.board import Board
from solvers.operations.inverses import real_zeros
from solvers.operations.lost import as_solutions, constant_giving, satisfies
from solvers.problem import Problem, Solution
from solvers.symbols import jet

LARGEST_DISCRIMINANT = 4


def relation(problem: Problem) -> sp.Expr | None:
    """F, where the equation is F(x, y, y') = 0 and is not of the first degree in y'."""
    return None if first_order(problem) else problem.equation.residual


def discriminant_curves(board: Board) -> list[Solution]:
    """Where two values of y' coincide, and the constant solutions."""
    y, slope = board.y, jet(board.y)
    top = fraction(board.problem.equation.residual)[0]
    powers = coefficients(top, slope)
    curves = [expanded(top.xreplace({slope: sp.S.Zero}))]
    if powers and 2 <= len(powers) - 1 <= LARGEST_DISCRIMINANT:
        names = sp.symbols(f"c:{len(powers)}", cls=sp.Dummy)
        generic = sp.Poly(names[::-1], slope).discriminant()
        curves.append(generic.xreplace(dict(zip(names, powers, strict=True))))
    usable = (curve for curve in curves if y in symbols_in(curve) and not curve.has(sp.zoo, sp.nan))
    return [solution for curve in usable for solution in as_solutions(board, y, real_zeros(curve, y))]


def is_listed(solution: Solution, others: Iterable[Solution], problem: Problem) -> bool:
    """Whether a solution is one of the others, perhaps with its constant renamed, or a member of one."""
    if solution.constants:
        return any(_is_same_family(solution, other) for other in others)
    mine = solution.explicit(problem.unknowns)
    for other in others:
        if other.equations == solution.equations or other.equation.residual == -solution.equation.residual:
            return True
        if other.constants and constant_giving(solution, other, problem) is not None:
            return True
        if (
            mine
            and not other.constants
            and not other.parameter
            and is_zero(other.equation.residual.xreplace(mine))
        ):
            return True
    return False


def _is_same_family(family: Solution, other: Solution) -> bool:
    if other.assuming != family.assuming or len(other.equations) != len(family.equations):
        return False
    (c,) = family.constants
    for new in (c, -c, sp.pi - c, sp.pi + c):
        renamed = (equation.residual.xreplace({c: new}) for equation in family.equations)
        pairs = zip(renamed, (equation.residual for equation in other.equations), strict=True)
        if all(is_zero(theirs - mine) or is_zero(theirs + mine) for mine, theirs in pairs):
            return True
    return False


def distinct(solutions: Iterable[Solution], problem: Problem) -> list[Solution]:
    """Families first, and nothing twice."""
    kept: list[Solution] = []
    for solution in sorted(solutions, key=lambda solution: not solution.constants):
        if not is_listed(solution, kept, problem):
            kept.append(solution)
    return kept


def _plain(candidate: Solution, problem: Problem) -> Solution:
    """Without absolute values, where they only pick among branches that all solve the equation."""
    opened = tuple(e.map(lambda side: side.replace(sp.Abs, lambda u: u)) for e in candidate.equations)
    plain = replace(candidate, equations=opened)
    return plain if plain != candidate and satisfies(plain, problem) else candidate


def add_singular(
    board: Board, solutions: list[Solution], candidates: Iterable[Solution], rule: str, **values: Any
) -> list[Solution]:
    """The solutions, and those candidates that solve the equation and are new; a step names these."""
    found: list[Solution] = []
    for candidate in dict.fromkeys(_plain(c, board.problem) for c in candidates):
        if any(p.base == 0 for e in candidate.equations for p in e.residual.atoms(sp.Pow)):
            continue
        if satisfies(candidate, board.problem) and not is_listed(
            candidate, [*solutions, *found], board.problem
        ):
            found.append(candidate)
    if found:
        claims = [Solves(solution, board.problem) for solution in found]
        board.write(
            rule, *(s.equations for s in found), claims=claims, slope=jet(board.y), count=len(found), **values
        )
    return [*solutions, *found]
