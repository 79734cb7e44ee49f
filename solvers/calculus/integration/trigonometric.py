"""Powers, products and rational functions of trigonometric and hyperbolic functions."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from solvers.calculus.algebra import trigonometry
from solvers.calculus.algebra.factoring import cancelled, compact, fraction
from solvers.calculus.algebra.field import Field
from solvers.calculus.algebra.products import expanded, is_rational_in, parts_with, size, slope, terms_of
from solvers.calculus.algebra.trigonometry import CIRCULAR, HYPERBOLIC, family_of, from_pair
from solvers.calculus.derivative import derivative
from solvers.calculus.integration.quadratics import reduced
from solvers.calculus.integration.substitution import replaced, substituted
from solvers.calculus.integration.task import Task, Worked, equal_step
from solvers.calculus.tidy import absolute, tidy
from solvers.formulas import Equation
from solvers.held import product
from solvers.symbols import differential


def _waves(expr: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, ...]:
    return tuple(
        dict.fromkeys(part for part in parts_with(expr, x) if isinstance(part, CIRCULAR + HYPERBOLIC))
    )


def _in_one_angle(task: Task) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """The integrand in the sine and cosine of one linear argument, with that sine and cosine."""
    expr, waves = task.integrand, _waves(task.integrand, task.x)
    if len({wave.args[0] for wave in waves}) > 1:
        expr = trigonometry.in_simple_angles(expr, waves)
        waves = _waves(expr, task.x)
    if len({(family_of(wave), wave.args[0]) for wave in waves}) != 1 or not slope(waves[0].args[0], task.x):
        return None
    sine, cosine = (function(waves[0].args[0]) for function in family_of(waves[0])[:2])
    return expr.xreplace({wave: from_pair(wave, sine, cosine) for wave in waves}), sine, cosine


def by_products_to_sums(task: Task) -> Worked | None:
    """Even powers and products of different angles; an odd power of one angle is left to substitution."""
    powers = [f.as_base_exp() for f in task.factors if trigonometry.waves_in(f) and task.has_x(f)]
    if not powers or not all(isinstance(b, sp.sin | sp.cos) and n.is_Integer and n > 0 for b, n in powers):
        return None
    is_one_angle = len({base.args[0] for base, _ in powers}) == 1
    is_alone = len(_waves(task.integrand, task.x)) == len(task.factors)
    if sum(n for _, n in powers) < 2 or (is_one_angle and is_alone and any(n.p % 2 for _, n in powers)):
        return None
    if not all(slope(base.args[0], task.x) for base, _ in powers):
        return None
    rule = "integral.power-reduction" if is_one_angle else "integral.product-to-sum"
    return task.rewritten(rule, trigonometry.linearised(task.integrand, task.x))


def by_pythagoras(task: Task) -> Worked | None:
    """Over a power of the cosine alone, squared sines are written by cosines; and the other way round."""
    found = _in_one_angle(task)
    if found is None:
        return None
    expr, sine, cosine = found
    top, bottom = fraction(expr)
    if bottom.is_Add or bottom.has(sine) == bottom.has(cosine):
        return None
    field = Field([top], trigonometry.pythagoras(sine, keep_sines=bottom.has(sine)))
    form = expanded(field.expression(field.ratio(top).top) / bottom)
    other = cosine if bottom.has(sine) else sine
    is_odd = all(term.has(other) for term in terms_of(form))
    if not form.is_Add or (is_odd and len(task.factors) > 1) or _is_high_even_power(bottom):
        return None
    return task.rewritten("integral.identities", form)


def _is_high_even_power(bottom: sp.Expr) -> bool:
    """The tangent serves better there."""
    return any(
        f.is_Pow and f.exp.is_even and f.exp.is_Integer and f.exp > 2 for f in sp.Mul.make_args(bottom)
    )


def by_secant_reduction(task: Task) -> Worked | None:
    """An odd power of 1/cos or 1/sin."""
    base, power = task.integrand.as_base_exp()
    n = power if isinstance(base, sp.sec | sp.csc) else -power
    if not isinstance(base, sp.sec | sp.csc | sp.sin | sp.cos) or not n.is_odd or not n.is_Integer or n < 3:
        return None
    rate = slope(base.args[0], task.x)
    if rate is None:
        return None
    ratio = sp.tan(base.args[0]) if isinstance(base, sp.sec | sp.cos) else -sp.cot(base.args[0])
    lower = base ** (power * (n - 2) / n)
    return reduced(task, ratio * lower / (rate * (n - 1)), (n - 2) / (n - 1), lower)


def by_one_sine(task: Task) -> Worked | None:
    """1/(a sin x + b cos x) is a multiple of 1/sin(x + φ)."""
    base, power = task.integrand.as_base_exp()
    waves = _waves(base, task.x)
    sine = next((wave for wave in waves if isinstance(wave, sp.sin)), None)
    if power != -1 or sine is None or set(waves) != {sine, cosine := sp.cos(*sine.args)}:
        return None
    a, b, angle = base.coeff(sine), base.coeff(cosine), sine.args[0]
    rate = slope(angle, task.x)
    if not rate or not a.is_number or task.has_x(b) or base != a * sine + b * cosine:
        return None
    amplitude, shifted = a * sp.sqrt(1 + (b / a) ** 2), angle + sp.atan(b / a)
    single = product(amplitude, sp.sin(shifted, evaluate=False))
    joined = equal_step("integral.one-sine", base, single, task.given)
    value = sp.log(sp.Abs(sp.tan(shifted / 2, evaluate=False), evaluate=False)) / (amplitude * rate)
    return task.done("integral.table", value, after=[joined])


def _by_symmetry(
    task: Task, expr: sp.Expr, sine: sp.Expr, cosine: sp.Expr
) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """(t, the new integrand) for each of the sine, cosine and tangent that leaves no x."""
    t, x, angle = task.letter(), task.x, sine.args[0]
    square = -1 if isinstance(sine, sp.sin) else 1
    tangent = family_of(sine)[2](angle)
    for inner, rate, first, other, value in (
        (cosine, derivative(cosine, x), {cosine: t}, sine, square * (t**2 - 1)),
        (sine, derivative(sine, x), {sine: t}, cosine, 1 + square * t**2),
        (tangent, derivative(angle, x) / cosine**2, {sine: t * cosine}, cosine, 1 / (1 - square * t**2)),
    ):
        new = replaced(cancelled(expr.xreplace(first) / rate), other**2, value, x)
        if not task.has_x(new):
            yield inner, compact(new)


def by_trigonometric_substitution(task: Task) -> Worked | None:
    found = _in_one_angle(task)
    if found is None:
        return None
    expr, sine, cosine = found
    t = task.letter()
    if task.has_x(expr.xreplace({sine: t, cosine: t + 1})):
        return None
    choices = sorted(
        _by_symmetry(task, *found), key=lambda choice: size(choice[1]) + 4 * _has_sum_below(choice[1])
    )
    if isinstance(sine, sp.sinh):
        choices = [choice for choice in choices if not _has_sum_below(choice[1])]
    if choices:
        return substituted(task, *choices[0])
    is_rational = is_rational_in(expr.xreplace({sine: t, cosine: t + 3}), t)
    return _by_half_angle(task, *found) if is_rational and isinstance(sine, sp.sin) else None


def _has_sum_below(expr: sp.Expr) -> bool:
    return bool(fraction(expr)[1].is_Add)


def _by_half_angle(task: Task, expr: sp.Expr, sine: sp.Expr, cosine: sp.Expr) -> Worked | None:
    t, angle = task.letter(), sine.args[0]
    table = {sine: 2 * t / (1 + t**2), cosine: (1 - t**2) / (1 + t**2)}
    dx = 2 / (1 + t**2) / derivative(angle, task.x)
    shown = (
        *(Equation(*pair) for pair in table.items()),
        Equation(differential(task.x), product(dx, differential(t))),
    )
    new = compact(expr.xreplace(table) * dx)
    return substituted(task, sp.tan(angle / 2), new, shown, rule="integral.half-angle")


def by_halving_under_a_root(task: Task) -> Worked | None:
    """√(1 ± cos x) is √2 times the absolute value of the cosine or sine of x/2."""
    table = {}
    for cosine in (wave for wave in _waves(task.integrand, task.x) if isinstance(wave, sp.cos)):
        for sign, half in ((1, sp.cos), (-1, sp.sin)):
            for power in (sp.S.Half, -sp.S.Half):
                if task.integrand.has(surd := (1 + sign * cosine) ** power):
                    table[surd] = 2**power * absolute(half(cosine.args[0] / 2), task.given) ** (2 * power)
    return task.rewritten("integral.identities", task.integrand.xreplace(table)) if table else None


def by_halving_below(task: Task) -> Worked | None:
    """Under x or eˣ no substitution removes 1 ± cos x, but as a square it splits the integrand."""
    for base, power in (factor.as_base_exp() for factor in task.factors):
        cosines = [wave for wave in _waves(base, task.x) if isinstance(wave, sp.cos)]
        if power == -1 and len(cosines) == 1 and base in (1 + cosines[0], 1 - cosines[0], cosines[0] - 1):
            angle = cosines[0].args[0]
            sine, cosine = sp.sin(angle / 2), sp.cos(angle / 2)
            halved = 2 * cosine**2 - 1 if base == 1 + cosines[0] else 1 - 2 * sine**2
            form = task.integrand.xreplace({cosines[0]: halved, sp.sin(angle): 2 * sine * cosine})
            return task.rewritten("integral.identities", sp.Add(*map(tidy, terms_of(form))))
    return None


def by_definitions(task: Task) -> Worked | None:
    """Hyperbolic functions: a square by the double argument, anything else by exponentials."""
    base, power = task.integrand.as_base_exp()
    if isinstance(base, sp.sinh | sp.cosh) and power == 2:
        form = (sp.cosh(2 * base.args[0]) + (1 if isinstance(base, sp.cosh) else -1)) / 2
        return task.rewritten("integral.power-reduction", form)
    form = trigonometry.in_exponentials(task.integrand)
    if form == task.integrand or not all(slope(w.args[0], task.x) for w in _waves(task.integrand, task.x)):
        return None
    return task.rewritten("integral.hyperbolic", compact(form) if _has_sum_below(form) else expanded(form))
