"""A new independent variable t = ∫√q dx that gives y″ + py′ + qy = 0 constant coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import sympy as sp

from solvers.calculus.algebra.powers import root
from solvers.calculus.algebra.products import split_constant
from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.integration import integrate
from solvers.calculus.tidy import size, tidy
from solvers.calculus.zero import is_free_of, is_zero
from solvers.claims import Follows
from solvers.formulas import Equation
from solvers.held import Rate, terms
from solvers.higher_order import euler
from solvers.higher_order.algebra.equations import times
from solvers.higher_order.algebra.scalars import Given, constant_value, merged, where_real
from solvers.higher_order.basis import Basis, Particular, homogeneous, monic, new_form, smooth_form
from solvers.higher_order.completion import Change, is_negative_at_start, matched, solved
from solvers.higher_order.constant_coefficients import with_constants
from solvers.linear_form import LinearForm
from solvers.operations.inverses import TURN, real_zeros
from solvers.problem import Options, Problem
from solvers.symbols import fresh, jet, real
from solvers.trace import GiveUp, Outcome, Step, step


def match(problem: Problem) -> Problem | None:
    return matched(problem, recognise)


def mismatch(problem: Problem) -> Step:
    form = smooth_form(problem)
    if form is None or form.order != 2 or form.coefficients[0] == 0 or is_free_of(_test(form), problem.x):
        return step("new-variable.mismatch")
    return step("new-variable.no-help", tidy(_test(form)))


def solve(problem: Problem, options: Options) -> Outcome:
    return solved(problem, options, recognise, basis_of, _particular)


def _test(form: LinearForm) -> sp.Expr:
    """(q′ + 2pq)²/q³, which is constant exactly when such a variable exists."""
    q, p = (c / form.coefficients[2] for c in form.coefficients[:2])
    return (derivative(q, form.problem.x) + 2 * p * q) ** 2 / q**3


def recognise(form: LinearForm) -> LinearForm | None:
    if form.order != 2 or form.coefficients[0] == 0 or with_constants(form) or euler.recognise(form):
        return None
    return form if is_free_of(_test(form), form.problem.x) else None


def basis_of(form: LinearForm, options: Options) -> Basis:
    return _change(form, options).basis(options)


def _particular(form: LinearForm, options: Options) -> Particular | None:
    return _change(form, options).particular(options)


def _variable(form: LinearForm, options: Options) -> tuple[sp.Expr, Step, Given]:
    """∫√q dx without its constant factor. The sign under the root is as typed, or the initial point's."""
    x, given = form.problem.x, form.problem.assuming
    radicand = split_constant(form.coefficients[0] / form.coefficients[2], x)[1]
    if is_negative_at_start(radicand, options):
        radicand = tidy(-radicand)
    roots = (
        root(radicand, sp.S.Half, given, any_sign=True),
        sp.Mul(*(b ** (e / 2) for b, e in radicand.as_powers_dict().items())),
    )
    rate = min((r for r in roots if not r.has(sp.Abs, sp.I)), key=size, default=roots[0])
    integral = integrate(rate, x, given)
    if not integral.is_closed:
        raise GiveUp
    return split_constant(integral.value, x)[1], integral.step, merged(integral.assuming, where_real(rate))


@lru_cache(maxsize=4)
def _change(form: LinearForm, options: Options) -> Change:
    problem, x, y = form.problem, form.problem.x, form.problem.y
    t = fresh("t s z", problem.symbols | options.reserved)
    value, working, assuming = _variable(form, options)
    given, (q, p, _) = merged(problem.assuming, assuming), monic(form)
    first = tidy(derivative(value, x), given)
    second = tidy(derivative(first, x), given)
    constants = [constant_value(tidy(c / first**2, given), x) for c in (q, second + p * first)]
    if any(c is None for c in constants):
        raise GiveUp
    new = new_form((*constants, sp.S.One), sp.S.Zero, t, y, problem.assuming)
    derivatives, claim = chain_rule(form, sp.S.One, value, new, given)
    formula = Equation(t, value)
    steps = (
        step("new-variable.choose", formula, steps=[working], q=Equation(real("q"), q), t=t, y=y),
        step("new-variable.derivatives", *derivatives),
        step("new-variable.substitute", in_rates(new), claims=[claim]),
    )
    forcing = in_new_variable(tidy(form.forcing / form.coefficients[2] / first**2, given), x, formula, given)
    return Change(form, new, forcing, lambda f: tidy(f.xreplace({t: value}), given), formula, steps, assuming)


def _rates(new: LinearForm) -> list[sp.Expr]:
    u, t = new.problem.y, new.problem.x
    return [u, Rate(u, t, 1), Rate(u, t, 2)]


def _combined(weights: Sequence[sp.Expr], rates: Sequence[sp.Expr]) -> sp.Expr:
    return terms(*(times(c, rate) for c, rate in zip(weights[::-1], rates[::-1], strict=True) if c != 0))


def in_rates(new: LinearForm) -> Equation:
    """With d/dt, since a prime still means d/dx."""
    return Equation(_combined(new.coefficients, _rates(new)))


def chain_rule(
    form: LinearForm, factor: sp.Expr, variable: sp.Expr, new: LinearForm, given: Given
) -> tuple[list[Equation], Follows]:
    """y′ and y″ for y = factor·u(t) and t = variable, and the claim that the change leads to `new`."""
    x, y, zero = form.problem.x, form.problem.y, sp.S.Zero
    rate, rows = tidy(derivative(variable, x), given), [[factor, zero, zero]]
    for _ in range(2):
        pairs = zip(rows[-1], [zero, *rows[-1]], strict=False)
        rows.append([tidy(derivative(own, x) + rate * lower, given) for own, lower in pairs])
    values = [sp.Dummy(real=True) for _ in rows]
    table = {jet(y, k): sp.Add(*map(sp.Mul, row, values)) for k, row in enumerate(rows)}
    result = sp.Add(*map(sp.Mul, new.coefficients, values)).xreplace({new.problem.x: variable})
    lines = [Equation(jet(y, k), _combined(rows[k], _rates(new))) for k in (1, 2)]
    return lines, Follows(Equation(result), homogeneous(form).problem.equation, table, given)


def in_new_variable(expr: sp.Expr, x: sp.Symbol, change: Equation, given: Given) -> sp.Expr | None:
    if x not in symbols_in(expr):
        return expr
    for inverse in real_zeros(change.residual, x).values:
        changed = tidy(expr.xreplace({x: inverse.xreplace({TURN: sp.S.Zero})}))
        if is_zero(changed.xreplace({change.left: change.right}) - expr, given):
            return changed
    return None
