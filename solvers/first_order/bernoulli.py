"""Bernoulli's equation y' + a(x) y = b(x) yⁿ."""

from __future__ import annotations

import sympy as sp

from solvers.claims import Antiderivative, Follows
from solvers.first_order import separable
from solvers.first_order.form import conclude, first_order, times_differential
from solvers.first_order.standard import Standard, on_board, recognise, standard, substitute_product
from solvers.formulas import Equation, Relation
from solvers.held import product, terms
from solvers.operations.board import Board
from solvers.operations.bookish import bookish
from solvers.operations.isolate import isolate
from solvers.operations.powers import factors_of
from solvers.operations.substitute import Change, solve_changed
from solvers.problem import Options, Problem
from solvers.symbols import jet, notation, real
from solvers.trace import Outcome, Step, step


def match(problem: Problem) -> Standard | None:
    return standard(problem, lambda n: n != 0)


def mismatch(problem: Problem) -> Step | None:
    form = first_order(problem)
    if form is None:
        return None
    return step("bernoulli.mismatch", form.solved_for_slope, x=form.x, y=form.y)


def solve_power(found: Standard, options: Options) -> Outcome:
    return on_board(found, options, _by_power)


def solve_uv(found: Standard, options: Options) -> Outcome:
    return separable.solve(found.typed, options) if found.a == 0 else on_board(found, options, _by_product)


def _by_power(board: Board, found: Standard) -> Outcome:
    x, y, m = board.x, board.y, 1 - found.n
    recognise(board, found, "bernoulli.recognise")
    divisor = board.divide(y**found.n)
    divided = Equation(terms(y**-found.n * jet(y), found.a * y**m), found.b)
    board.write(
        "bernoulli.multiply" if divisor is None else "bernoulli.divide",
        divided,
        claims=[Follows(divided, found.equation, given=board.given)],
        factor=y**-found.n,
        divisor=y**found.n,
        assumption=Relation(y, "!="),
    )

    clashes = not board.taken.isdisjoint({real("v"), real("z"), notation("bernoulli")})
    z = board.name("w s r") if clashes else notation("bernoulli")
    board.taken |= {z, real("v"), real("z")}
    linear = Equation(terms(jet(z), board.tidy(m * found.a) * z), board.tidy(m * found.b))
    rate = m * y**-found.n * jet(y)
    board.write(
        "bernoulli.substitute",
        linear,
        claims=[Follows(linear.xreplace({z: y**m, jet(z): rate}), divided, given=board.given)],
        substitution=Equation(z, y**m),
        slope=Equation(jet(z), rate),
    )
    return conclude(board, found.form, solve_changed(board, Change(x, z, {z: y**m}), linear, ("linear",)))


def _by_product(board: Board, found: Standard) -> Outcome:
    x, y, n, c = board.x, board.y, found.n, board.constant
    m = 1 - n
    recognise(board, found, "bernoulli.recognise")
    u, v, value = substitute_product(board, found)
    positive: tuple[Relation, ...] = ()
    if not (n.is_Rational and n.q % 2):
        value *= board.choose_sign(value)
        # √(x²) is written x, as books do. The answer gets its own inequality, and is verified on both sides.
        positive = tuple(Relation(base, ">") for base, power in factors_of(value) if power.is_even)
    divisor = board.divide(y**n)
    rate = board.tidy(found.b * _power(value, -m))
    integral = board.integrate(rate, x)
    board.write(
        "bernoulli.other-factor" if divisor is None else "bernoulli.other-factor-divide",
        Equation(times_differential(u**-n, u), times_differential(rate, x)),
        Equation(u**m / m, terms(integral.value, c)),
        steps=[] if rate.is_number else [integral.step],
        claims=[Antiderivative(integral.value, found.b * value**-m, x, (*board.given, *positive))],
        u=u,
        v=v,
        assumption=Relation(u, "!="),
    )

    general = Equation(y**m, bookish(_power(value, m) * m * (integral.value + c), board))
    in_u = Equation((y / value) ** m / m, integral.value + c)
    claim = Follows(general, in_u, given=(*board.given, *positive))
    board.write("bernoulli.assemble", general, claims=[claim], substitution=Equation(y, product(u, v)))
    return conclude(board, found.form, [isolate(board, general)])


def _power(value: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """A power of a product whose factors are taken as positive."""
    return sp.Mul(
        *(base ** (power * exponent) for base, power in (f.as_base_exp() for f in sp.Mul.make_args(value)))
    )
