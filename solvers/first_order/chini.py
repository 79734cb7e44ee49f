"""Chini's equation y' = f yⁿ + g y + h and Abel's cubic one, where the invariant is constant."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers.calculus.tidy import expanded, tidy
from solvers.calculus.zero import is_zero
from solvers.first_order import bernoulli, separable
from solvers.first_order.form import FirstOrder, first_order, follows
from solvers.first_order.standard import slope_powers
from solvers.first_order.substitution import new_unknown, solve_with
from solvers.formulas import Equation
from solvers.held import terms
from solvers.operations.board import Board
from solvers.operations.powers import Powers, power_terms
from solvers.problem import Options, Problem, ode
from solvers.symbols import jet
from solvers.trace import GiveUp, Outcome

ZERO, ONE, TWO, THREE = map(sp.Integer, range(4))


@dataclass(frozen=True)
class Chini:
    form: FirstOrder
    powers: Powers
    n: sp.Expr


def match(problem: Problem) -> Chini | None:
    form = first_order(problem)
    powers = form and slope_powers(form)
    if not form or not powers:
        return None
    higher = set(powers) - {ZERO, ONE}
    if higher == {TWO, THREE}:
        return Chini(form, powers, THREE)
    return Chini(form, powers, higher.pop()) if len(higher) == 1 and ZERO in powers else None


def solve(found: Chini, options: Options) -> Outcome:
    form, n = found.form, found.n
    board, x, y = Board(form.problem, options), form.x, form.y
    u = board.name("u z v w")
    is_abel = n == 3 and TWO in found.powers
    shift = tidy(found.powers[TWO] / (3 * found.powers[THREE])) if is_abel else ZERO
    shifted = new_unknown(board, form, u, y + shift)
    reduced = shifted and power_terms(expanded(shifted.slope), u)
    if not reduced:
        raise GiveUp
    free = tidy(reduced.get(ZERO, ZERO))
    scale = ONE if is_zero(free) else _root(tidy(free / reduced[n]).as_independent(x, as_Add=False)[1], n)
    change = new_unknown(board, form, u, (y + shift) / scale)
    if change is None or not any(m.match(ode(change.equation, x, u)) for m in (separable, bernoulli)):
        raise GiveUp

    ordered = sorted(found.powers, key=lambda k: (k != n, k != 2, k != 1))
    standard = Equation(jet(y), terms(*(tidy(found.powers[k]) * y**k for k in ordered)))
    rule = "chini.abel" if is_abel else "chini.recognise"
    claim = follows(standard, form.problem.equation, board)
    board.write(rule, standard, claims=[claim], power=y**n, scale=scale, shift=shift)
    return solve_with(board, form, change, ("separable", "bernoulli"))


def _root(ratio: sp.Expr, n: sp.Expr) -> sp.Expr:
    """The nth root of a product whose factors are taken as positive."""
    parts = (factor.as_base_exp() for factor in sp.Mul.make_args(ratio))
    return sp.Mul(*(base ** tidy(power / n) for base, power in parts))
