"""Solving for y' first: by factoring or by radicals, with one equation for each root."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import factored
from solvers.claims import Follows
from solvers.first_order.factorisation import separates
from solvers.first_order.implicit.conjugates import joined
from solvers.first_order.implicit.singular import add_singular, discriminant_curves, is_listed, relation
from solvers.formulas import Equation
from solvers.operations.board import Board
from solvers.operations.inverses import TURN, real_zeros
from solvers.operations.lost import satisfies, without_needless_assumptions
from solvers.operations.powers import factors_of, power_terms
from solvers.operations.substitute import solve_inner
from solvers.problem import Options, Problem, Solution, ode
from solvers.symbols import jet
from solvers.trace import GiveUp, Outcome


@dataclass(frozen=True)
class Roots:
    problem: Problem
    product: sp.Expr
    slopes: tuple[sp.Expr, ...]


def roots_of(problem: Problem) -> Roots | None:
    function = relation(problem)
    if function is None:
        return None
    zeros = real_zeros(function, jet(problem.y))
    if zeros.unsolved or not zeros.values or any(value.has(TURN) for value in zeros.values):
        return None
    return Roots(problem, factored(function), tuple(zeros.values))


def match(problem: Problem) -> Roots | None:
    """Only where each factor gives y' at once; `radicals` takes the rest, after the parametric methods."""
    found, slope = roots_of(problem), jet(problem.y)
    if found is None:
        return None
    parts = (power_terms(base, slope) for base, _ in factors_of(found.product) if slope in symbols_in(base))
    has_plain_roots = not any(
        p.base.has(problem.y) for v in found.slopes for p in v.atoms(sp.Pow) if not p.exp.is_Integer
    )
    is_plain = has_plain_roots and problem.equation.has(problem.y) and found.product.is_polynomial(slope)
    has_both = problem.equation.has(problem.x) and problem.equation.has(problem.y)
    if has_both and all(separates(value, problem.x, problem.y) for value in found.slopes):
        return found
    return found if is_plain or all(terms is not None and len(terms) <= 2 for terms in parts) else None


def solve(found: Roots, options: Options) -> Outcome:
    problem, slope = found.problem, jet(found.problem.y)
    board = Board(problem, options)
    branches = [Equation(slope, value) for value in found.slopes]
    claims = [Follows(branch, problem.equation) for branch in branches]
    if not all(claim.check() for claim in claims):
        raise GiveUp
    splits = sum(slope in symbols_in(base) for base, _ in factors_of(found.product)) > 1
    shown = [Equation(_slope_first(found.product, slope))] if splits else []
    rule = "factoring.factor" if splits else "factoring.solve"
    board.write(rule, *shown, tuple(branches), claims=claims, slope=slope)

    solutions: list[Solution] = []
    for branch in branches:
        apart = Board(problem, replace(options, constant=board.constant, both_signs=len(branches) > 1))
        inner = solve_inner(apart, ode(branch, board.x, board.y, problem.assuming), inline=True)
        freed = [without_needless_assumptions(solution, problem) for solution in inner.solutions]
        new = [s for s in freed if not is_listed(s, solutions, problem)]
        rule = "factoring.branch" if new or not freed else "factoring.branch-again"
        board.write(rule, *(s.equations for s in freed), steps=apart.steps, equation=branch)
        solutions += new
    solutions = [s for s in solutions if s.constants or satisfies(s, problem)]
    solutions = joined(board, sorted(solutions, key=lambda solution: not solution.constants))
    return board.outcome(add_singular(board, solutions, discriminant_curves(board), "singular.discriminant"))


def _slope_first(total: sp.Expr, slope: sp.Symbol) -> sp.Expr:
    """−(y − y')(…) as (y' − y)(…)."""
    parts = [(base, power) for base, power in factors_of(total) if not base.is_number]
    return sp.Mul(*((-b if b.coeff(slope).could_extract_minus_sign() else b) ** n for b, n in parts))
