"""A quadratic in the denominator or under a square root, by completing the square."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers.calculus.algebra.factoring import compact, factors
from solvers.calculus.algebra.powers import logarithm, root
from solvers.calculus.algebra.products import coefficients, expanded
from solvers.calculus.derivative import derivative
from solvers.calculus.integration.task import Task, Worked, equal_step, quadrature
from solvers.calculus.tidy import tidy, tidy_sum
from solvers.held import Power, product, terms
from solvers.trace import Step

HALF = sp.S.Half


@dataclass(frozen=True)
class Square:
    """whole = a·t² + rest, where t = x + b/2a."""

    whole: sp.Expr
    a: sp.Expr
    t: sp.Expr
    rest: sp.Expr

    def steps(self, task: Task) -> list[Step]:
        form = terms(product(self.a, Power(self.t, 2)), self.rest)
        return [] if self.t == task.x else [equal_step("integral.square", self.whole, form, task.given)]


def completed(polynomial: sp.Expr, x: sp.Symbol) -> Square | None:
    found = coefficients(polynomial, x)
    if found is None or len(found) != 3:
        return None
    c, b, a = found
    rest = c if b == 0 else compact(c - b**2 / (4 * a))
    return Square(polynomial, a, x + b / (2 * a), rest) if rest != 0 else None


def _is_irreducible(square: Square, task: Task) -> bool:
    return sum(task.has_x(factor) for factor, _ in factors(square.whole)[1]) == 1


def by_quadratic_table(task: Task) -> Worked | None:
    base, power = task.integrand.as_base_exp()
    square = completed(base, task.x) if power in (-1, -HALF, HALF) else None
    if square is None:
        return None
    if power == -1:
        return _reciprocal(task, square) if _is_irreducible(square, task) else None
    found = _reciprocal_root(task, square)
    if found is None:
        return None
    value, assumed = found
    if power == HALF:
        value = square.t * sp.sqrt(base) / 2 + square.rest / 2 * value
    return task.done("integral.table", value, after=[*square.steps(task), assumed])


def _reciprocal(task: Task, square: Square) -> Worked:
    ratio = compact(square.rest / square.a)
    sign, assumed = task.sign(ratio)
    given = (*task.given, *assumed.assuming)
    m = root(sign * ratio, HALF, given, any_sign=True)
    if sign > 0:
        value = sp.atan(compact(square.t / m)) / (square.a * m)
    else:
        scale = (square.t + m).primitive()[0]
        low, high = (expanded((square.t + shift) / scale) for shift in (-m, m))
        value = logarithm(low / high, given) / (2 * square.a * m)
    return task.done("integral.table", value, after=[*square.steps(task), assumed])


def _reciprocal_root(task: Task, square: Square) -> tuple[sp.Expr, Worked] | None:
    sign, assumed = task.sign(square.a)
    given = (*task.given, *assumed.assuming)
    scale = root(sign * square.a, HALF, given, any_sign=sign > 0)
    if sign > 0:
        return logarithm(expanded(scale * square.t) + sp.sqrt(square.whole), given) / scale, assumed
    if square.rest.is_negative:
        return None
    return sp.asin(tidy(scale * square.t / root(square.rest, HALF, given), given)) / scale, assumed


def by_splitting_the_numerator(task: Task) -> Worked | None:
    """(Mx + N)·Qᵖ, with a multiple of Q′ taken out of the linear factor."""
    if len(task.factors) != 2:
        return None
    for linear, power in (task.factors, task.factors[::-1]):
        base, exponent = power.as_base_exp()
        found, square = coefficients(linear, task.x), completed(base, task.x) if base.is_Add else None
        if not found or len(found) != 2 or square is None or not exponent.is_Rational:
            continue
        if exponent.is_Integer and (exponent > 0 or not _is_irreducible(square, task)):
            continue
        slope, share = derivative(base, task.x), found[1] / (2 * square.a)
        left = compact(linear - share * slope)
        if left != 0:
            form = terms(sp.Mul(share, slope, power), left * power)
            return task.rewritten("integral.split-numerator", form, quadratic=base)
    return None


def by_lowering_the_power(task: Task) -> Worked | None:
    """1/Qⁿ, by the reduction formula."""
    base, power = task.integrand.as_base_exp()
    square = completed(base, task.x) if base.is_Add and power.is_Integer and power.p < -1 else None
    if square is None or not _is_irreducible(square, task):
        return None
    n = -power - 1
    outside = compact(square.t / (2 * n * square.rest)) * base**-n
    return reduced(task, outside, (2 * n - 1) / (2 * n * square.rest), base**-n)


def reduced(task: Task, outside: sp.Expr, share: sp.Expr, lower: sp.Expr) -> Worked | None:
    """By a reduction formula: the integral is outside + share·∫lower dx."""
    rest = task.about(lower)
    worked = rest.worked()
    if worked is None:
        return None
    formula = task.stated("integral.reduction", terms(outside, product(share, quadrature(lower, task.x))))
    value = tidy_sum(outside + share * worked.value, given=task.given)
    return task.done("integral.collect", value, after=[formula, rest.folded(worked)])
