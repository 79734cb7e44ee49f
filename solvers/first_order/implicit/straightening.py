"""Equations that become Clairaut's in new variables, such as X = x² and Y = y²."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import sympy as sp

from solvers.calculus.derivative import derivative, total_derivative
from solvers.calculus.tidy import expanded, factored, fraction
from solvers.calculus.zero import survey
from solvers.claims import Follows
from solvers.first_order.implicit.singular import add_singular, discriminant_curves, relation
from solvers.formulas import Equation, Relation
from solvers.operations.board import Board
from solvers.operations.powers import factors_of, power_terms
from solvers.operations.substitute import Change, solve_changed
from solvers.problem import Options, Problem
from solvers.symbols import jet
from solvers.trace import GiveUp, Outcome

VARIABLES = (1, 2, 3)  # m in X = xᵐ
UNKNOWNS = ((0, 2), (0, 3), (0, 1), (1, 1), (-1, 1), (0, -1))  # (k, n) in Y = xᵏyⁿ


@dataclass(frozen=True)
class Powers:
    problem: Problem
    m: int
    k: int
    n: int

    @property
    def variable(self) -> sp.Expr:
        return self.problem.x**self.m

    @property
    def unknown(self) -> sp.Expr:
        return self.problem.x**self.k * self.problem.y**self.n

    @property
    def slope(self) -> sp.Expr:
        x = self.problem.x
        return total_derivative(self.unknown, x, [self.problem.y]) / derivative(self.variable, x)


def match(problem: Problem) -> Powers | None:
    """An equation of the first degree in x or y is left to the parameter, as books do."""
    function, x, y = relation(problem), problem.x, problem.y
    if function is None or not function.is_rational_function(x, y, jet(y)):
        return None
    degrees = [power_terms(fraction(function)[0], symbol) for symbol in (x, y)]
    if any(not found or max(found) < 2 for found in degrees):
        return None
    trials = (Powers(problem, m, k, n) for m, (k, n) in product(VARIABLES, UNKNOWNS))
    return next(filter(_straightens, trials), None)


def _straightens(powers: Powers) -> bool:
    """Whether dY/dX is constant along the solutions."""
    x, y, equation = powers.problem.x, powers.problem.y, powers.problem.equation
    (a, b), (c, d) = (
        (derivative(f, x) + jet(y) * derivative(f, y), derivative(f, jet(y)))
        for f in (equation.residual, powers.slope)
    )
    return survey([a * d - b * c], [equation], samples=4).verdict is True


def solve(powers: Powers, options: Options) -> Outcome:
    board, x = Board(powers.problem, options), powers.problem.x
    new_x, new_y = x if powers.m == 1 else board.name("X s"), board.name("Y w")
    equation = Equation(_in_new_names(powers, new_x, new_y))
    back = {new: old for new, old in ((new_x, powers.variable), (new_y, powers.unknown)) if new != old}
    positive = (Relation(new_x, ">"), Relation(new_y, ">"))
    board.write(
        "clairaut.straighten",
        equation,
        claims=[Follows(equation, powers.problem.equation, _table(powers, new_x, new_y, new_y), positive)],
        substitution=tuple(Equation(*pair) for pair in back.items()),
        slope=Equation(jet(new_y), board.tidy(powers.slope)),
    )
    forward = (new_y / x**powers.k) ** powers.n if abs(powers.n) == 1 else None
    solutions = solve_changed(board, Change(new_x, new_y, back, forward), equation, ("clairaut",))
    return board.outcome(add_singular(board, solutions, discriminant_curves(board), "singular.discriminant"))


def _table(powers: Powers, at_x: sp.Expr, at_y: sp.Expr, new_y: sp.Symbol) -> dict[sp.Symbol, sp.Expr]:
    """x, y and y' where X and Y have the given positive values."""
    x, y = powers.problem.x, powers.problem.y
    place = {x: at_x ** sp.Rational(1, powers.m)}
    place[y] = (at_y / place[x] ** powers.k) ** sp.Rational(1, powers.n)
    slope = (jet(new_y) - powers.slope.xreplace({jet(y): sp.S.Zero})) / derivative(powers.slope, jet(y))
    return {**place, jet(y): slope.xreplace(place)}


def _in_new_names(powers: Powers, new_x: sp.Symbol, new_y: sp.Symbol) -> sp.Expr:
    """The equation in the form F(Y − XY', Y'), which shows its type."""
    s, t = sp.Dummy(positive=True), sp.Dummy(positive=True)
    function = powers.problem.equation.residual.xreplace(_table(powers, s**powers.m, t**powers.n, new_y))
    parts = factors_of(factored(fraction(function)[0]))
    kept = expanded(sp.Mul(*(base for base, _ in parts if base.has(jet(new_y)))))
    on_axis = kept.xreplace({s: sp.S.Zero, t: new_y ** sp.Rational(1, powers.n)})
    if not on_axis.has(new_y) or not on_axis.is_rational_function(new_y):
        raise GiveUp
    return on_axis.xreplace({new_y: new_y - new_x * jet(new_y)})
