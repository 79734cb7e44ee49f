"""The standard form y' + a(x) y = b(x) yⁿ, and the moves that linear and Bernoulli equations share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.tidy import factored
from solvers.claims import Equal, Follows
from solvers.first_order.form import FirstOrder, first_order, follows, times_differential, with_x_as_unknown
from solvers.formulas import Equation, Relation
from solvers.held import Bracket, Quotient, product, terms
from solvers.operations.board import Board, simple_domain
from solvers.operations.powers import Powers, power_terms
from solvers.problem import Options, Problem
from solvers.symbols import differential, jet
from solvers.trace import Outcome, Step, step

ZERO, ONE = sp.S.Zero, sp.S.One


@dataclass(frozen=True)
class Standard:
    form: FirstOrder
    a: sp.Expr
    b: sp.Expr
    n: sp.Expr
    typed: FirstOrder  # differs from `form` where x is the unknown

    def left(self, y: sp.Expr, slope: sp.Expr) -> sp.Expr:
        return terms(slope, self.a * y)

    @property
    def equation(self) -> Equation:
        y = self.form.y
        return Equation(self.left(y, jet(y)), self.b * y**self.n)


@lru_cache(maxsize=64)
def slope_powers(form: FirstOrder) -> Powers | None:
    """y' as a sum of powers of y."""
    found = power_terms(form.raw_slope, form.y)
    if found is None and form.y in symbols_in(form.q) and form.raw_slope.is_rational_function(form.y):
        return power_terms(factored(form.raw_slope), form.y)
    return found


def standard(problem: Problem, accepts: Callable[[sp.Expr], bool]) -> Standard | None:
    """The standard form whose n is accepted, with y or else with x as the unknown."""
    typed = first_order(problem)
    for form in (typed, typed.inverted) if typed and typed.p != 0 else filter(None, [typed]):
        powers = slope_powers(form)
        others = [n for n in powers or () if n != 1] or [ZERO]
        if not typed or powers is None or len(others) > 1 or not accepts(others[0]):
            continue
        if form is typed or (ONE in powers and others[0] in powers):
            return Standard(form, -powers.get(ONE, ZERO), powers.get(others[0], ZERO), others[0], typed)
    return None


def on_board(found: Standard, options: Options, work: Callable[[Board, Standard], Outcome]) -> Outcome:
    """Run a method's work on the tidied standard form, whichever variable is the unknown."""

    def run(board: Board) -> Outcome:
        board.assume(*(a for a in simple_domain([found.a, found.b]) if a not in board.given))
        return work(
            board, Standard(found.form, board.tidy(found.a), board.tidy(found.b), found.n, found.typed)
        )

    if found.form is found.typed:
        return run(Board(found.form.problem, options))
    return with_x_as_unknown(found.typed, options, run)


def recognise(board: Board, found: Standard, rule: str) -> None:
    """Show the standard form, unless a reduction has just produced it."""
    if board.options.depth == 0 or found.form.q != 1:
        claim = follows(found.equation, board.problem.equation, board)
        board.write(rule, found.equation, claims=[claim], n=Equation(sp.Symbol("n"), found.n))


def exponential_of_integral(
    board: Board, integrand: sp.Expr, x: sp.Symbol
) -> tuple[sp.Expr, sp.Expr, list[Step]]:
    """e^∫f up to a constant factor, the integral, and the folded steps that find it."""
    found = board.integrate(integrand, x)
    worked = [] if integrand.is_number else [found.step]
    before = board.assumed
    result = board.exponential(found.value)
    if board.assumed != before:
        worked.append(step("firstorder.one-side", assumed=board.assumed[len(before) :]))
    elif found.value.has(sp.Abs) and not result.has(sp.Abs):
        worked.append(step("firstorder.sign-dropped"))
    return result, found.value, worked


def solve_reduced_part(board: Board, a: sp.Expr, v: sp.Symbol, rule: str, general: bool = False) -> sp.Expr:
    """One solution of v' + a v = 0, found by separating the variables."""
    x = board.x
    value, exponent, worked = exponential_of_integral(board, -a, x)
    apart = Equation(Quotient(differential(v), v), times_differential(-a, x))
    logarithm = Equation(sp.log(sp.Abs(v)), exponent)
    result = Equation(v, board.constant * value if general else value)
    board.write(
        rule,
        *((apart, result) if general else (apart, logarithm, result)),
        steps=worked,
        claims=[Equal(derivative(value, x), -a * value, board.given)],
        v=v,
        equation=Equation(terms(jet(v), a * v)),
    )
    return value


def substitute_product(board: Board, found: Standard) -> tuple[sp.Symbol, sp.Symbol, sp.Expr]:
    """Put y = uv, and choose v so that the bracket vanishes. Returns u, v and the formula for v."""
    y = board.y
    u, v = board.name("u w p"), board.name("v w q")
    slope = terms(product(jet(u), v), product(u, jet(v)))
    right = found.b * u**found.n * v**found.n
    grouped = Equation(terms(product(jet(u), v), product(u, Bracket(found.left(v, jet(v))))), right)
    positive = tuple(Relation(s, ">") for s in (u, v) if not found.n.is_Integer)
    board.write(
        "linear.product",
        grouped,
        claims=[Follows(grouped, found.equation, {y: u * v, jet(y): jet(u) * v + u * jet(v)}, positive)],
        substitution=Equation(y, product(u, v)),
        slope=Equation(jet(y), slope),
        u=u,
    )
    return u, v, solve_reduced_part(board, found.a, v, "linear.choose-factor")
