"""Integration by parts: once, repeatedly, and in a circle."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.algebra.factoring import compact
from solvers.calculus.algebra.products import coefficients, expanded, parts_with, slope
from solvers.calculus.derivative import derivative
from solvers.calculus.integration.table import growth_rate, look_up
from solvers.calculus.integration.task import Task, Worked, quadrature
from solvers.calculus.tidy import tidy, tidy_sum
from solvers.formulas import Equation, Table
from solvers.held import Negative, product, terms
from solvers.symbols import differential
from solvers.trace import Step, step

INVERSE = (sp.log, sp.asin, sp.acos, sp.atan, sp.acot, sp.asinh, sp.acosh, sp.atanh, sp.asec, sp.Integral)
WAVES = (sp.sin, sp.cos, sp.sinh, sp.cosh)
MOST_SINGLE_ROUNDS = 2


def _sign_of(term: sp.Expr) -> int:
    """The sign that a person would write before the integral."""
    return -1 if term.could_extract_minus_sign() and not term.is_Add else 1


def parts_step(task: Task, u: sp.Expr, v: sp.Expr, rest: sp.Expr, finding_v: tuple[Step, ...] = ()) -> Step:
    """∫u dv = uv − ∫rest dx, for the task's integrand u·v′."""
    first, second, dx = task.letter("u f U"), task.letter("v g V"), differential(task.x)
    du, dv = derivative(u, task.x), task.integrand / u
    remainder = quadrature(-rest, task.x) if _sign_of(rest) < 0 else Negative(quadrature(rest, task.x))
    return step(
        "integral.parts",
        (Equation(first, u), Equation(differential(second), product(dv, dx))),
        (Equation(differential(first), product(tidy(du, task.given), dx)), Equation(second, v)),
        Equation(task.shown, terms(u * v, remainder)),
        steps=finding_v,
        claims=task.stated("integral.parts", u * v - quadrature(rest, task.x)).claims,
        formula=Equation(
            quadrature(first, second), terms(product(first, second), Negative(quadrature(second, first)))
        ),
    )


def _by_parts(task: Task, u: sp.Expr) -> Worked | None:
    other = task.about(task.integrand / u)
    first = other.worked()
    if first is None:
        return None
    v, du = first.value, derivative(u, task.x)
    if any(isinstance(part, INVERSE) and not u.has(part) for part in parts_with(v, task.x)):
        return None  # the new integral is as hard, and parts would only lead back
    if isinstance(u, sp.log) and other.integrand == 1 and (rate := slope(1 / du, task.x)) is not None:
        v = expanded(1 / du / rate)  # ∫ln(x + 1) dx is shortest with v = x + 1
    moved = tidy(v * du, task.given) if du.has(sp.Add) else v * du
    rest = task.about(_sign_of(moved) * moved, facts=first.assuming)
    second = rest.worked()
    if second is None:
        return None
    finding_v = other.folded(first).steps if len(first.steps) > 1 else ()
    opening = Worked(v, (parts_step(task, u, v, moved, finding_v),), first.assuming)
    value = tidy_sum(u * v - _sign_of(moved) * second.value, given=task.given)
    return task.done("integral.collect", value, after=[opening, rest.folded(second)])


def _polynomial_factor(task: Task) -> sp.Expr:
    return sp.Mul(*(factor for factor in task.factors if coefficients(factor, task.x)))


def _is_wave(expr: sp.Expr, x: sp.Symbol, kinds: tuple[type, ...] = WAVES) -> bool:
    return expr.func in kinds and slope(expr.args[0], x) is not None


def _growth_and_wave(expr: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """(k, wave) for e^(kx)·sin(bx + c), or for the cosine."""
    wave = next((f for f in sp.Mul.make_args(expr) if _is_wave(f, x, (sp.sin, sp.cos))), None)
    rate = None if wave is None else growth_rate(expr / wave, x)
    return None if rate is None else (rate, wave)


def by_lowering_the_degree(task: Task) -> Worked | None:
    """A polynomial times an exponential, a sine or a cosine."""
    polynomial, x = _polynomial_factor(task), task.x
    rest = task.integrand / polynomial
    if polynomial == 1 or rest == 1:
        return None
    if _is_wave(rest, x) or growth_rate(rest, x) is not None:
        is_long = len(coefficients(polynomial, x) or ()) > MOST_SINGLE_ROUNDS + 1
        return _by_repeated_parts(task, polynomial, rest) if is_long else _by_parts(task, polynomial)
    return _by_parts(task, polynomial) if _growth_and_wave(rest, x) else None


def _by_repeated_parts(task: Task, polynomial: sp.Expr, function: sp.Expr) -> Worked:
    rows, summands, sign = [], [], 1
    while polynomial != 0:
        function = (look_up(function, task.x, task.given) or (sp.nan,))[0]
        rows.append((polynomial, function))
        summands.append(sign * polynomial * function)
        polynomial, sign = expanded(derivative(polynomial, task.x)), -sign
    k, u, v = task.letter("k j n"), task.letter("u f U"), task.letter("v g V")
    header = (sp.Symbol(f"{u}_{k}", real=True), sp.Symbol(f"{v}_{k}", real=True))
    table = step("integral.repeated-parts", Table(header, tuple(rows)), first=header[0], second=header[1])
    return task.done("integral.alternate", tidy_sum(sp.Add(*summands)), terms(*summands), after=[table])


def by_returning_parts(task: Task) -> Worked | None:
    """e^(kx)·sin bx: two rounds bring the integral back, and it is found from an equation."""
    found = _growth_and_wave(task.integrand, task.x)
    if found is None:
        return None
    (rate, wave), x, name = found, task.x, task.letter("I J K")
    growth, turned = task.integrand / wave, derivative(wave, x)
    ratio = slope(wave.args[0], x) ** 2 / rate**2  # type: ignore[operator]
    first, second = growth * wave / rate, -growth * turned / rate**2
    twice = step(
        "integral.parts-twice",
        Equation(name, terms(first, quadrature(-growth * turned / rate, x))),
        Equation(name, terms(first, second, -ratio * name)),
        claims=task.stated("integral.parts-twice", first + second - ratio * task.shown).claims,
        name=Equation(name, task.shown),
        growth=product(growth, differential(x)),
    )
    value = compact(growth * (rate * wave - turned) / (rate**2 * (1 + ratio)))
    return task.done("integral.returned", value, after=[twice], name=name)


def _inverse_factor(task: Task) -> sp.Expr | None:
    powers = ((factor, *factor.as_base_exp()) for factor in task.factors)
    found = (f for f, base, n in powers if isinstance(base, INVERSE) and n.is_Integer and n.p > 0)
    return next(found, None)


def by_removing_an_inverse(task: Task) -> Worked | None:
    """A logarithm or an inverse function, whose derivative is algebraic, times an algebraic function."""
    u = _inverse_factor(task)
    if u is None or any(part.is_Function for part in parts_with(task.integrand / u, task.x)):
        return None
    return _by_parts(task, u)


def by_any_parts(task: Task) -> Worked | None:
    """An inverse function times anything, or a polynomial times a function of exponentials or waves."""
    if (u := _inverse_factor(task)) is not None:
        return _by_parts(task, u)
    u = _polynomial_factor(task)
    rest = task.integrand / u
    functions = {part: task.letter() for part in parts_with(rest, task.x) if part.is_Function}
    return _by_parts(task, u) if u != 1 and functions and not task.has_x(rest.xreplace(functions)) else None
