"""A symmetry ξ(x) ∂/∂x + (β(x) y + γ(x)) ∂/∂y, whose invariant separates the variables."""

from __future__ import annotations

import sympy as sp

from solvers.budget import within
from solvers.calculus.algebra.combination import combination
from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import tidy
from solvers.claims import Equal
from solvers.first_order import separable
from solvers.first_order.form import FirstOrder, first_order, with_x_as_unknown
from solvers.first_order.substitution import new_unknown, solve_with
from solvers.formulas import Equation
from solvers.operations.board import Board
from solvers.operations.powers import kernels
from solvers.problem import Options, Problem, ode
from solvers.symbols import real
from solvers.trace import GiveUp, Outcome

SEARCH_SECONDS = 0.3
ZERO, ONE = sp.S.Zero, sp.S.One
Generator = tuple[sp.Expr, sp.Expr]


def match(problem: Problem) -> FirstOrder | None:
    return first_order(problem)


def solve(form: FirstOrder, options: Options) -> Outcome:
    if generator := within(SEARCH_SECONDS, lambda: _generator(form)):
        return _reduce(Board(form.problem, options), form, generator)
    if exchanged := within(SEARCH_SECONDS, lambda: _generator(form.inverted)):
        return with_x_as_unknown(form, options, lambda board: _reduce(board, form.inverted, exchanged))
    raise GiveUp


def _defect(form: FirstOrder, xi: sp.Expr, eta: sp.Expr) -> sp.Expr:
    """Zero where the flow of (ξ, η) carries solutions to solutions."""
    f, x, y = form.slope, form.x, form.y
    moved = derivative(eta, x) + (derivative(eta, y) - derivative(xi, x)) * f
    return moved - xi * derivative(f, x) - eta * derivative(f, y)


def _generator(form: FirstOrder) -> Generator | None:
    x, y = form.x, form.y
    waves = [k for k in kernels(form.slope, x) if k != x and not k.has(y)]
    functions = [ONE, x, x**2, 1 / x, x**3, 1 / x**2, *waves[:2], *(1 / k for k in waves[:2])]
    basis = [(ZERO, g * y**k) for g in functions for k in (1, 0)]
    defects = [_defect(form, *generator) for generator in basis]
    for xi in functions:
        defect = _defect(form, xi, ZERO)
        weights = combination(-defect, defects, {x, y})
        if weights is not None:
            parts = [sp.Add(*(w * g[k] for w, g in zip(weights, basis, strict=True))) for k in (0, 1)]
            return tidy(xi + parts[0]), tidy(parts[1])
        basis.append((xi, ZERO))
        defects.append(defect)
    return None


def _reduce(board: Board, form: FirstOrder, generator: Generator) -> Outcome:
    (xi, eta), x, y = generator, form.x, form.y
    factor = board.exponential(-board.integrate(tidy(derivative(eta, y) / xi), x).value)
    invariant = board.tidy(factor * y - board.integrate(tidy(factor * eta.xreplace({y: ZERO}) / xi), x).value)
    u = board.name("u z v w")
    change = None if invariant.has(sp.Integral) else new_unknown(board, form, u, invariant)
    if change is None or not separable.match(ode(change.equation, x, u)):
        raise GiveUp
    board.write(
        "symmetry.generator",
        (Equation(real("xi"), xi), Equation(real("eta"), eta)),
        claims=[Equal(_defect(form, xi, eta), given=board.given)],
    )
    drift = xi * derivative(invariant, x) + eta * derivative(invariant, y)
    board.write("symmetry.invariant", Equation(u, invariant), claims=[Equal(drift, given=board.given)])
    return solve_with(board, form, change, ("separable",))
