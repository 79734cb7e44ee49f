"""Integrating factors: μ(ω) for the usual combinations ω of x and y, and xᵃyᵇ."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from solvers.calculus.algebra.combination import combination
from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.tidy import factored, fraction, size, tidy, tidy_sum
from solvers.calculus.zero import is_invariant, is_zero
from solvers.claims import Equal
from solvers.first_order.exact import P, Q, cross_derivatives, imbalance, solve_exact, without
from solvers.first_order.form import FirstOrder, conclude, first_order, follows, in_differentials
from solvers.first_order.standard import exponential_of_integral
from solvers.formulas import Equation, Relation, chain
from solvers.held import PartialRate, Quotient, product, terms
from solvers.operations.board import Board
from solvers.operations.powers import factors_of
from solvers.problem import Options, Problem
from solvers.trace import GiveUp, Outcome

SHIFT = sp.Rational(1, 7)
COSINE, SINE = sp.Rational(99, 101), sp.Rational(20, 101)
OMEGA = sp.Symbol("@omega", real=True)


@dataclass(frozen=True)
class Argument:
    """A candidate ω, with a motion of the plane that keeps it, and one variable in terms of it."""

    omega: sp.Expr
    motion: dict[sp.Symbol, sp.Expr]
    solved: dict[sp.Symbol, sp.Expr]


@dataclass(frozen=True)
class Found:
    form: FirstOrder
    argument: Argument | None = None
    exponents: tuple[sp.Expr, ...] = ()


def _arguments(x: sp.Symbol, y: sp.Symbol) -> Iterator[Argument]:
    yield Argument(x, {y: y + SHIFT}, {x: OMEGA})
    yield Argument(y, {x: x + SHIFT}, {y: OMEGA})
    yield Argument(x * y, {x: x * COSINE, y: y / COSINE}, {y: OMEGA / x})
    yield Argument(x + y, {x: x + SHIFT, y: y - SHIFT}, {y: OMEGA - x})
    yield Argument(x - y, {x: x + SHIFT, y: y + SHIFT}, {y: x - OMEGA})
    yield Argument(
        x**2 + y**2, {x: COSINE * x - SINE * y, y: SINE * x + COSINE * y}, {y: sp.sqrt(OMEGA - x**2)}
    )
    boost = {x: (x + SINE * y) / COSINE, y: (SINE * x + y) / COSINE}
    yield Argument(x**2 - y**2, boost, {y: sp.sqrt(x**2 - OMEGA)})


def _divisor(form: FirstOrder, omega: sp.Expr) -> sp.Expr:
    return form.q * derivative(omega, form.x) - form.p * derivative(omega, form.y)


def match(problem: Problem) -> Found | None:
    typed = first_order(problem)
    if typed is None or is_zero(imbalance(typed)):
        return None
    return next(filter(None, map(_factor_of, _forms(typed))), None)


def _forms(typed: FirstOrder) -> Iterator[FirstOrder]:
    """As typed, and without fractions and common factors."""
    top, bottom = fraction(typed.raw_slope)
    cleared = FirstOrder(typed.problem, -top, bottom)
    yield from dict.fromkeys((cleared,) if typed.q == 1 else (typed, cleared))


def _factor_of(form: FirstOrder) -> Found | None:
    x, y, gap = form.x, form.y, imbalance(form)
    if is_zero(gap):
        return Found(form, exponents=(sp.S.Zero, sp.S.Zero))
    for argument in _arguments(x, y):
        divisor = _divisor(form, argument.omega)
        if not is_zero(divisor) and is_invariant(gap / divisor, argument.motion):
            return Found(form, argument)
    exponents = combination(gap, [form.q / x, -form.p / y], {x, y})
    if exponents:
        return Found(form, exponents=tuple(exponents))
    return None


def solve(found: Found, options: Options) -> Outcome:
    form = found.form
    board, x, y = Board(form.problem, options), form.x, form.y
    written = in_differentials(form.p, form.q, x, y)
    claims = [follows(written, form.problem.equation, board)]
    if found.exponents == (0, 0):
        board.write("multiplier.cleared", written, claims=claims)
        return conclude(board, first_order(form.problem) or form, [solve_exact(board, form.p, form.q)])
    board.write(
        "exact.mismatch",
        written,
        cross_derivatives(form.p, form.q, x, y),
        claims=claims,
        shape=in_differentials(P, Q, x, y),
    )
    name = board.name("mu m")
    mu = _of_argument(board, form, found.argument, name) if found.argument else _monomial(board, found, name)
    return solve_with_factor(board, form, mu)


def _of_argument(board: Board, form: FirstOrder, argument: Argument, name: sp.Symbol) -> sp.Expr:
    x, y, omega = form.x, form.y, argument.omega
    t = omega if omega.is_Symbol else board.name("omega w t")
    ratio = imbalance(form) / _divisor(form, omega)
    rate = board.tidy(board.tidy(ratio).xreplace(argument.solved).xreplace({OMEGA: t}))
    for other in {x, y} - {t}:
        rate = without(rate, other, board)
    difference = terms(PartialRate(P, y), -PartialRate(Q, x))
    divisor = terms(product(derivative(omega, x), Q), product(-derivative(omega, y), P))
    board.write(
        "multiplier.test" if omega.is_Symbol else "multiplier.test-combination",
        Equation(Quotient(difference, divisor), rate),
        claims=[Equal(rate.xreplace({t: omega}), ratio, board.given)],
        argument=omega if omega.is_Symbol else Equation(t, omega),
    )
    in_t, _, worked = exponential_of_integral(board, rate, t)
    board.assumed = tuple(a.xreplace({t: omega}) for a in board.assumed)
    if in_t.has(sp.Integral) and not omega.is_Symbol:
        raise GiveUp
    mu = in_t.xreplace({t: omega})
    board.write(
        "multiplier.integrate",
        chain(name, sp.exp(sp.Integral(rate, t), evaluate=False), in_t, mu),
        steps=worked,
        claims=[Equal(derivative(in_t, t), rate * in_t, board.given)] if omega.is_Symbol else [],
    )
    return mu


def _monomial(board: Board, found: Found, name: sp.Symbol) -> sp.Expr:
    form, x, y = found.form, found.form.x, found.form.y
    a, b = board.name("a alpha m"), board.name("b beta n")
    by_x, by_y = tidy(form.q / x), tidy(-form.p / y)
    mu = board.exponential(sum(n * sp.log(sp.Abs(s)) for n, s in zip(found.exponents, (x, y), strict=True)))
    board.write(
        "multiplier.monomial",
        Equation(terms(product(a, by_x), product(b, by_y)), tidy(imbalance(form))),
        (Equation(a, found.exponents[0]), Equation(b, found.exponents[1]), Equation(name, mu)),
        claims=[Equal(found.exponents[0] * by_x + found.exponents[1] * by_y, imbalance(form), board.given)],
        trial=Equation(name, product(x**a, y**b)),
    )
    return mu


def solve_with_factor(board: Board, form: FirstOrder, mu: sp.Expr) -> Outcome:
    """Multiply by an integrating factor, and solve the exact equation."""
    x, y = form.x, form.y
    p, q = (min(board.tidy(mu * side), tidy_sum(mu * side), key=size) for side in (form.p, form.q))
    poles = sp.Mul(*(base for base, power in factors_of(factored(mu)) if not power.is_positive))
    divisor = board.divide(poles) if y in symbols_in(poles) else None
    board.write(
        "multiplier.multiply" if divisor is None else "multiplier.divide",
        in_differentials(p, q, x, y),
        claims=[
            Equal(p * form.q, q * form.p, board.given),
            Equal(derivative(p, y), derivative(q, x), board.given),
        ],
        factor=mu,
        assumption=Relation(divisor or mu, "!="),
    )
    return conclude(board, first_order(form.problem) or form, [solve_exact(board, p, q)])
