"""The substitutions that books expect a student to spot: u = xy, y², eʸ, sin y, ln y and their like."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.tidy import factored, size
from solvers.calculus.zero import is_free_of, is_zero
from solvers.claims import Equal
from solvers.first_order import bernoulli, homogeneous, linear, separable
from solvers.first_order.exact import without
from solvers.first_order.form import FirstOrder, conclude, first_order, with_x_as_unknown
from solvers.formulas import Equation
from solvers.held import terms
from solvers.operations.board import Board
from solvers.operations.inverses import TURN, real_zeros
from solvers.operations.powers import factors_of, kernels
from solvers.operations.substitute import Change, solve_changed
from solvers.problem import Options, Problem, ode
from solvers.symbols import jet
from solvers.trace import GiveUp, Outcome

TARGETS = {"separable": separable, "linear": linear, "bernoulli": bernoulli, "homogeneous": homogeneous}
MOST_CANDIDATES = 14
SHORT = 5  # no later candidate is likely to be simpler than one of this size


@dataclass(frozen=True)
class NewUnknown:
    """u = value(x, y), which turns the equation into u' = slope(x, u)."""

    u: sp.Symbol
    value: sp.Expr
    inverse: sp.Expr | None  # y in x and u, where there is one such formula
    slope: sp.Expr

    @property
    def equation(self) -> Equation:
        return Equation(jet(self.u), self.slope)


def match(problem: Problem) -> FirstOrder | None:
    return first_order(problem)


def solve(form: FirstOrder, options: Options) -> Outcome:
    if options.depth > 1:
        raise GiveUp
    try:
        return _spot(Board(form.problem, options), form)
    except GiveUp:
        return with_x_as_unknown(form, options, lambda board: _spot(board, form.inverted))


def _spot(board: Board, form: FirstOrder) -> Outcome:
    u = board.name("u z v w")
    ranked = []
    for value in list(dict.fromkeys(_candidates(form)))[:MOST_CANDIDATES]:
        if change := new_unknown(board, form, u, value):
            reduced = ode(change.equation, form.x, u)
            rank = next((k for k, method in enumerate(TARGETS.values()) if method.match(reduced)), None)
            if rank is not None:
                ranked.append((size(value) + rank, size(change.slope), change))
            if rank == 0 and size(value) <= SHORT:
                break
    if not ranked:
        raise GiveUp
    return solve_with(board, form, min(ranked, key=lambda entry: entry[:2])[2], tuple(TARGETS))


def _candidates(form: FirstOrder) -> Iterator[sp.Expr]:
    f, x, y = form.raw_slope, form.x, form.y
    for kernel in sorted(kernels(f, y) - {y}, key=size):
        inside = kernel.args[0] if y in symbols_in(kernel.args[0]) else kernel.args[-1]
        if x in symbols_in(inside) or not inside.is_Symbol and kernel.is_Pow:
            yield inside
        if isinstance(kernel, sp.exp):
            yield from (sp.exp(inside.as_independent(y, as_Add=True)[1] * sign) for sign in (1, -1))
        elif isinstance(kernel, sp.sin | sp.cos | sp.tan | sp.cot | sp.sec) and x not in symbols_in(inside):
            yield from (wave(angle) for angle in (y, inside) for wave in (sp.sin, sp.cos, sp.tan))
        else:
            yield kernel
    powers = sorted({abs(p.exp) for p in f.atoms(sp.Pow) if p.base == y and p.exp.is_Integer} - {1})
    yield from (y**n for n in powers[:2])
    yield x * y
    sums = (base for side in (form.q, form.p) for base, _ in factors_of(factored(side)))
    yield from (base for base in sums if base.is_Add and symbols_in(base) >= {x, y} and len(base.args) < 4)
    yield from (y / x, x**2 + y**2, x + y, y - x)


def new_unknown(board: Board, form: FirstOrder, u: sp.Symbol, value: sp.Expr) -> NewUnknown | None:
    """The equation for u = value; None where it cannot be written in x and u alone."""
    x, y = form.x, form.y
    inverses = real_zeros(value - u, y).values
    if not inverses:
        return None
    rate = derivative(value, x) + derivative(value, y) * form.slope
    inverse = inverses[0].xreplace({TURN: sp.S.Zero})
    slope = board.tidy(board.tidy(rate).xreplace({value: u}).xreplace({y: inverse}))
    if slope.has(sp.nan, sp.zoo) or not is_zero(slope.xreplace({u: value}) - rate, board.given):
        return None
    if is_free_of(slope, x):
        with suppress(GiveUp):  # |x|/x has no derivative to speak of, and still depends on x
            slope = without(slope, x, board)
    is_one_to_one = inverses == [inverse] and is_zero(value.xreplace({y: inverse}) - u)
    return NewUnknown(u, value, inverse if is_one_to_one else None, slope)


def solve_with(board: Board, form: FirstOrder, new: NewUnknown, prefer: tuple[str, ...]) -> Outcome:
    x, y, u = form.x, form.y, new.u
    by_x, by_y = derivative(new.value, x), derivative(new.value, y)
    board.write(
        "substitution.put",
        new.equation,
        claims=[Equal(new.slope.xreplace({u: new.value}), by_x + by_y * form.raw_slope, board.given)],
        substitution=Equation(u, new.value),
        slope=Equation(jet(u), terms(by_x, by_y * jet(y))),
    )
    board.divide(
        sp.fraction(factored(new.value))[1] if not isinstance(new.value, sp.tan) else sp.cos(*new.value.args)
    )
    change = Change(x, u, {u: new.value}, new.inverse)
    return conclude(board, form, solve_changed(board, change, new.equation, prefer))
