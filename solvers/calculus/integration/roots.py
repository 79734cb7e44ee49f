"""Square roots of quadratics with rational factors, and binomial differentials."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.algebra.combination import combination
from solvers.calculus.algebra.factoring import cancelled, compact, fraction
from solvers.calculus.algebra.powers import logarithm, root
from solvers.calculus.algebra.products import expanded, is_rational_in, parts_with
from solvers.calculus.algebra.signs import known_sign
from solvers.calculus.derivative import derivative
from solvers.calculus.integration.fractions import degree, real_factors
from solvers.calculus.integration.quadratics import HALF, Square, completed
from solvers.calculus.integration.substitution import substituted
from solvers.calculus.integration.task import Task, Worked, quadrature
from solvers.calculus.tidy import tidy, tidy_sum
from solvers.formulas import Equation
from solvers.held import product, terms
from solvers.symbols import differential


def _surds(task: Task) -> tuple[Square, set[sp.Expr]] | None:
    """The quadratic and its half-integer powers, where the integrand is rational in x and its root."""
    surds = {p for p in parts_with(task.integrand, task.x) if p.is_Pow and p.exp.is_Rational and p.exp.q == 2}
    if len({surd.base for surd in surds}) != 1:
        return None
    square = completed(next(iter(surds)).base, task.x)
    is_rational = is_rational_in(task.integrand.xreplace(dict.fromkeys(surds, task.letter())), task.x)
    return (square, surds) if square and is_rational else None


def by_sine_or_tangent(task: Task) -> Worked | None:
    """x²ᵏ·(a² ∓ x²)^(n/2), where x = a sin t or x = a tan t gives an easy trigonometric integral."""
    found, x, t = _surds(task), task.x, task.letter()
    if found is None or len(found[1]) != 1 or found[0].t != x:
        return None
    square, (surd,) = found
    base, m = (task.integrand / surd).as_base_exp()
    base, m = (x, sp.S.Zero) if base == 1 else (base, m)
    if base != x or not m.is_even or not (square.a.is_number and square.rest.is_positive):
        return None
    n, a = 2 * surd.exp, sp.sqrt(square.rest / abs(square.a))
    if square.a.is_negative:
        inner, value, shape = sp.asin(x / a), a * sp.sin(t), sp.sin(t) ** m * sp.cos(t) ** (n + 1)
    elif m + n + 2 < 0:
        inner, value, shape = sp.atan(x / a), a * sp.tan(t), sp.sin(t) ** m * sp.cos(t) ** (-m - n - 2)
    else:
        return None
    side = sp.sqrt(square.rest) * sp.cos(t) ** (1 if square.a.is_negative else -1)
    dx = Equation(differential(x), product(tidy(derivative(value, t)), differential(t)))
    shown = (Equation(x, value), Equation(sp.sqrt(square.whole), side), dx)
    return substituted(task, inner, a ** (m + 1) * square.rest ** (n / 2) * shape, shown)


def by_root_table(task: Task) -> Worked | None:
    """1/((x − r)√Q)."""
    found = _surds(task) if len(task.factors) == 2 else None
    if found is None:
        return None
    above = task.integrand * sp.sqrt(found[0].whole)
    is_pole = degree(1 / above, task.x) == 1 and task.has_x(fraction(found[0].whole * above)[1])
    return _over_one_pole(task, found[0], above) if is_pole else None


def by_quadratic_root(task: Task) -> Worked | None:
    found = _surds(task)
    if found is None:
        return None
    square, surds = found
    surd = sp.sqrt(square.whole)
    conjugate = task.integrand.xreplace({power: -power for power in surds})
    plain = compact((task.integrand + conjugate) / 2)
    above = cancelled((task.integrand - conjugate) / 2 * surd)
    if plain != 0:
        return task.rewritten("integral.rationalise", terms(plain, compact(above / surd)))
    return _with_algebraic_part(task, square, above) if is_rational_in(above, task.x) else None


def _with_algebraic_part(task: Task, square: Square, above: sp.Expr) -> Worked | None:
    """∫R/√Q dx = S·√Q + ∫T/√Q dx, where T has only simple poles."""
    x, whole = task.x, square.whole
    top, bottom = fraction(above)
    poles = real_factors(bottom, x, task.given)
    if poles is None:
        return None
    shapes, simple = [x**k for k in range(degree(top, x) - degree(bottom, x))], [sp.S.One]
    for factor, n in poles:
        is_branch_point = not task.has_x(fraction(whole / factor)[1])
        powers = [x**j for j in range(degree(factor, x))]
        shapes += [power / factor**k for k in range(1, n + is_branch_point) for power in powers]
        simple += [] if is_branch_point else [power / factor for power in powers]
    images = [derivative(shape, x) * whole + shape * derivative(whole, x) / 2 for shape in shapes]
    values = combination(above, [*images, *simple], [x])
    if values is None:
        return None
    outside = compact(sp.Add(*(c * shape for c, shape in zip(values, shapes, strict=False))) * sp.sqrt(whole))
    left = sp.Add(*(c * part / sp.sqrt(whole) for c, part in zip(values[len(shapes) :], simple, strict=True)))
    if outside == 0:
        if left.is_Add:
            return task.rewritten("integral.simple-fractions", left)
        return _over_one_pole(task, square, above) or _by_euler(task, square)
    if left == 0:
        return task.done("integral.algebraic", outside, root=sp.sqrt(whole))
    rest = task.about(left)
    if (worked := rest.worked()) is None:
        return None
    opening = task.stated("integral.algebraic-part", terms(outside, quadrature(left, x)), root=sp.sqrt(whole))
    value = tidy_sum(outside + worked.value, given=task.given)
    return task.done("integral.collect", value, after=[opening, rest.folded(worked)])


def _over_one_pole(task: Task, square: Square, above: sp.Expr) -> Worked | None:
    """1/((x − r)√Q) by its formula, and 1/((x² + p)√(ax² + c)) by Abel's substitution."""
    x, surd = task.x, sp.sqrt(square.whole)
    below = compact(1 / above)
    other = completed(below, x)
    if other and other.t == square.t == x:
        t = task.letter()
        new = 1 / expanded(other.a * square.rest * t**2 + other.rest * (1 - square.a * t**2))
        return substituted(task, x / surd, new)
    if degree(below, x) != 1:
        return None
    scale = derivative(below, x)
    shift = compact(below / scale)
    c, b = (compact(f.xreplace({x: x - shift})) for f in (square.whole, derivative(square.whole, x)))
    sign, assumed = task.sign(c)
    given = (*task.given, *assumed.assuming)
    m = root(sign * c, HALF, given, any_sign=True)
    if sign > 0:
        inside = expanded(m + b * shift / (2 * m) + surd).primitive()[1]
        value = -logarithm(inside / shift, given) / m
    else:
        value = sp.atan(surd / m if b == 0 else compact((2 * c + b * shift) / (2 * m * surd))) / m
    return task.done("integral.table", value / scale, after=[assumed])


def _by_euler(task: Task, square: Square) -> Worked | None:
    """t = √Q + √a·x makes everything rational."""
    if known_sign(square.a, task.given) != 1:
        return None
    x, t, m = task.x, task.letter(), root(square.a, HALF, task.given)
    c, b = square.whole.xreplace({x: sp.S.Zero}), derivative(square.whole, x).xreplace({x: sp.S.Zero})
    value = (t**2 - c) / (b + 2 * m * t)
    above = cancelled(task.integrand * sp.sqrt(square.whole)).xreplace({x: value})
    new = compact(above * 2 / (b + 2 * m * t))
    return substituted(task, sp.sqrt(square.whole) + m * x, new, Equation(x, value))


def by_chebyshev(task: Task) -> Worked | None:
    """xᵐ(a + bxⁿ)ᵖ where (m + 1)/n + p is whole. The other two cases are plain substitutions."""
    x, t = task.x, task.letter()
    powers = dict(factor.as_base_exp() for factor in task.factors)
    m = powers.pop(x, sp.S.Zero)
    if len(powers) != 1 or not m.is_Rational:
        return None
    ((binomial, p),) = powers.items()
    a, varying = binomial.as_independent(x, as_Add=True)
    b, power = varying.as_independent(x, as_Add=False)
    base, n = power.as_base_exp()
    if (
        a == 0
        or base != x
        or not (p.is_Rational and p.q > 1 and n.is_Rational and ((m + 1) / n + p).is_Integer)
    ):
        return None
    if (n / p.q).q % 2 == 0 and known_sign(x, task.given) != 1:
        return None
    value = a / (t**p.q - b)
    new = compact(t**p.p * value ** ((m + 1) / n + p - 1) * derivative(value, t) / n)
    inner = binomial ** sp.Rational(1, p.q) / x ** (n / p.q)
    return substituted(task, inner, new, Equation(power, value), rule="integral.binomial")
