"""Branches that differ in the signs of their roots, joined in one polynomial relation."""

from __future__ import annotations

import sympy as sp

from solvers.budget import within
from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import factors, fraction, size
from solvers.claims import Follows, Solves
from solvers.formulas import Equation
from solvers.operations.board import Board
from solvers.operations.constants import power_completed
from solvers.problem import Solution
from solvers.trace import Claim

ELIMINATION_SECONDS = 0.25
MOST_ROOTS = 2


def joined(board: Board, solutions: list[Solution]) -> list[Solution]:
    """The solutions with their families as one, where that is much shorter and still holds them all."""
    families = [solution for solution in solutions if solution.constants]
    length = sum(size(e.left) + size(e.right) for family in families for e in family.equations)
    if len(families) < 2 or not any(_roots_in(e.residual) for family in families for e in family.equations):
        return solutions
    for equation in rational_relations(families[0]):
        whole = Solution("general", (equation,), (board.constant,))
        claims: list[Claim] = [
            Solves(whole, board.problem),
            *(_lies_on(family, equation, board) for family in families),
        ]
        if 3 * size(equation.residual) < 2 * length and all(claim.check() for claim in claims):
            board.write("conjugates.join", equation, claims=claims)
            return [whole, *(solution for solution in solutions if not solution.constants)]
    return solutions


def _lies_on(family: Solution, equation: Equation, board: Board) -> Follows:
    """A conjugate branch may carry the constant with the other sign."""
    c = board.constant
    either = Equation(equation.residual * equation.residual.xreplace({c: -c}))
    *formulas, last = family.equations
    return Follows(last, either, {e.left: e.right for e in formulas}, family.assuming)


def _roots_in(expr: sp.Expr) -> list[sp.Expr]:
    found = (p for p in expr.atoms(sp.Pow) if p.exp.is_Rational and not p.exp.is_Integer and symbols_in(p))
    return sorted({p.base ** sp.Rational(1, p.exp.q) for p in found}, key=size, reverse=True)


def rational_relations(family: Solution) -> list[Equation]:
    """Polynomial relations, without the parameter, among which is the one that the family satisfies."""
    return within(ELIMINATION_SECONDS, lambda: _eliminated(family)) or []


def _eliminated(family: Solution) -> list[Equation]:
    polynomials = [_without_roots(equation.residual) for equation in family.equations]
    if not all(p is not None and p.is_polynomial() for p in polynomials):
        return []
    result = sp.resultant(*polynomials, family.parameter) if family.parameter else polynomials[0]
    usable = (base for base, _ in factors(result)[1] if len(symbols_in(base)) > 2) if result != 0 else ()
    (c,) = family.constants
    return [Equation(power_completed(base, c)) for base in usable if base.has(c)]


def _without_roots(expr: sp.Expr) -> sp.Expr | None:
    expr = expr.replace(sp.Abs, lambda inside: inside)
    for _ in range(MOST_ROOTS + 1):
        roots = [root for root in _roots_in(expr) if root.is_Pow]
        if not roots:
            return fraction(expr)[0]
        t, base, degree = sp.Dummy("t", real=True), roots[0].base, roots[0].exp.q
        powers = (p for p in expr.atoms(sp.Pow) if p.base == base and p.exp.is_Rational and p.exp.q == degree)
        named = expr.xreplace({p: t**p.exp.p for p in powers})
        first, second = (e.as_numer_denom()[0] for e in (named, t**degree - base))
        if not first.is_polynomial(t):
            return None
        expr = sp.resultant(first, second, t)
    return None
