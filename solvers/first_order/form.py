"""A first-order equation as P + Q y' = 0, and the ending that all its methods share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import factored, tidy
from solvers.calculus.zero import is_zero
from solvers.claims import Follows, Solves
from solvers.formulas import Equation
from solvers.held import Quotient, product, terms
from solvers.linear_form import linear_parts
from solvers.operations.board import Board
from solvers.operations.inverses import real_zeros
from solvers.operations.lost import as_solutions, recover, satisfies, without_needless_assumptions
from solvers.operations.powers import factors_of
from solvers.problem import Options, Problem, Solution, ode
from solvers.symbols import differential, jet
from solvers.trace import Outcome


@dataclass(frozen=True)
class FirstOrder:
    problem: Problem
    p: sp.Expr
    q: sp.Expr

    @property
    def x(self) -> sp.Symbol:
        return self.problem.x

    @property
    def y(self) -> sp.Symbol:
        return self.problem.y

    @property
    def is_explicit(self) -> bool:
        """Typed as y' = f(x, y)."""
        return self.problem.equation.left == jet(self.y) and self.q == 1 and not self.problem.differential

    @cached_property
    def raw_slope(self) -> sp.Expr:
        return -self.p / self.q

    @cached_property
    def slope(self) -> sp.Expr:
        return self.raw_slope if self.is_explicit else tidy(self.raw_slope)

    @property
    def solved_for_slope(self) -> Equation:
        return Equation(jet(self.y), self.slope)

    @cached_property
    def inverted(self) -> FirstOrder:
        """The same equation with x as the unknown."""
        equation = Equation(terms(product(self.p, jet(self.x)), self.q))
        return FirstOrder(ode(equation, self.y, self.x, self.problem.assuming), self.q, self.p)


@lru_cache(maxsize=64)
def first_order(problem: Problem) -> FirstOrder | None:
    """None where the equation is not of the first degree in y'."""
    residual, slope = problem.equation.residual, (jet(problem.y),)
    parts = linear_parts(residual, slope) or linear_parts(residual.as_numer_denom()[0], slope)
    if parts is None or is_zero(parts[0][0]):
        return None
    return FirstOrder(problem, parts[1], parts[0][0])


def in_differentials(p: sp.Expr, q: sp.Expr, x: sp.Symbol, y: sp.Symbol) -> Equation:
    return Equation(terms(product(p, differential(x)), product(q, differential(y))))


def times_differential(factor: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    top, bottom = sp.fraction(factor, exact=True)
    if bottom.is_number:
        return product(factor, differential(variable))
    if top.could_extract_minus_sign() and not top.is_Add:
        return product(sp.S.NegativeOne, times_differential(-factor, variable))
    return Quotient(product(top, differential(variable)), bottom)


def follows(new: Equation, old: Equation, board: Board) -> Follows:
    """The claim that one form follows from another, whether each has y' or differentials."""
    table = {differential(board.y): jet(board.y), differential(board.x): sp.S.One}
    return Follows(new.xreplace(table), old.xreplace(table), given=board.given)


def conclude(board: Board, form: FirstOrder, solutions: Iterable[Solution]) -> Outcome:
    """Add what the divisions lost, and drop the assumptions that the answer does not need."""
    found = [without_needless_assumptions(s, board.problem) for s in solutions]
    for common in _common_factors(form):
        board.divide(common)
    extras = recover(board, found)
    return board.outcome([*found, *extras, *_vertical_lines(board, form, found)])


def _common_factors(form: FirstOrder) -> list[sp.Expr]:
    """The factors with y that solving for y' cancels."""
    if form.y not in symbols_in(form.q):
        return []
    bases = (base for base, power in factors_of(factored(form.q)) if power.is_positive)
    vanishing = (b for b in bases if form.y in symbols_in(b) and not isinstance(b, sp.exp))
    return [base for base in vanishing if _vanishes_with(form.p, base)]


def _vanishes_with(expr: sp.Expr, factor: sp.Expr) -> bool:
    if factor.is_Symbol:
        return is_zero(expr.xreplace({factor: sp.S.Zero}))
    return any(base in (factor, -factor) and power.is_positive for base, power in factors_of(factored(expr)))


def _vertical_lines(board: Board, form: FirstOrder, found: list[Solution]) -> list[Solution]:
    if not form.problem.differential or form.x not in symbols_in(form.q):
        return []
    parts = factors_of(factored(form.q / form.p)) if form.p != 0 else []
    in_x = sp.Mul(*(base for base, power in parts if power.is_positive and form.y not in symbols_in(base)))
    zeros = replace(real_zeros(in_x, form.x), unsolved=[])
    lines = [
        line
        for line in as_solutions(board, form.x, zeros)
        if satisfies(line, form.problem)
        and not form.p.xreplace({form.x: line.equation.right}).has(sp.zoo)
        and not any(_contains_line(solution, line) for solution in found)
    ]
    if lines:
        shown, claims = tuple(line.equation for line in lines), [Solves(line, form.problem) for line in lines]
        board.write(
            "lost.lines", claims=claims, lines=shown, dx=Equation(differential(form.x)), count=len(lines)
        )
    return lines


def _contains_line(solution: Solution, line: Solution) -> bool:
    on_line = solution.equation.residual.xreplace({line.equation.left: line.equation.right})
    if on_line.has(sp.zoo, sp.nan, sp.Integral):
        return False
    only_constants = symbols_in(on_line) <= {*solution.constants, *line.integers}
    return on_line == 0 or only_constants and any(real_zeros(on_line, c).values for c in solution.constants)


def with_x_as_unknown(form: FirstOrder, options: Options, solve: Callable[[Board], Outcome]) -> Outcome:
    """Exchange the roles of x and y, and solve by the same method."""
    board, x, y = Board(form.problem, options), form.x, form.y
    exchanged = Equation(jet(x), form.inverted.slope)
    claim = Follows(exchanged, form.problem.equation, {jet(y): 1 / jet(x)})
    board.write("firstorder.exchange", exchanged, claims=[claim], inverse=Equation(jet(x), 1 / jet(y)))
    board.divide(sp.Mul(*(b**n for b, n in factors_of(factored(form.raw_slope)) if x not in symbols_in(b))))
    inner = solve(Board(form.inverted.problem, replace(options, constant=board.constant)))
    board.steps += inner.steps
    return conclude(board, form, (s for s in inner.solutions if s.equation.has(y)))
