"""Liouville's substitution y = m(x)·z(t), t = t(x), for p₂y″ + p₁y′ + (q + ν·w)y = 0.

It gives z″ + (ν − Q)z = 0. Where Q is a constant the solutions are sines or exponentials, and where it is
β/t² they are Bessel functions, elementary for β = l(l + 1).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from solvers.boundary.form import LOW, BoundaryForm, is_finite
from solvers.calculus.algebra.powers import root
from solvers.calculus.algebra.products import split_constant
from solvers.calculus.algebra.trigonometry import waves_in
from solvers.calculus.derivative import derivative
from solvers.calculus.integration import integrate
from solvers.calculus.tidy import expanded, exponential, tidy
from solvers.calculus.zero import is_zero, sign_of
from solvers.formulas import Equation
from solvers.held import Rate, product, terms
from solvers.higher_order.algebra.scalars import constant_value
from solvers.symbols import fresh
from solvers.trace import Step, step

MAX_ELEMENTARY_ORDER = 4


@dataclass(frozen=True)
class NormalForm:
    """z″ + (direction·(ν − threshold) − β/t²)z = 0."""

    form: BoundaryForm
    t: sp.Expr
    scale: sp.Expr
    direction: int
    threshold: sp.Expr
    beta: sp.Expr

    @property
    def bessel_order(self) -> sp.Expr:
        return root(tidy(self.beta + sp.Rational(1, 4)), sp.S.Half, self.form.given)

    @property
    def is_elementary(self) -> bool:
        level = self.bessel_order - sp.S.Half
        return bool(level.is_Integer and level <= MAX_ELEMENTARY_ORDER)

    def basis(self, sign: int, mu: sp.Expr) -> tuple[sp.Expr, ...]:
        """A fundamental system where direction·(ν − threshold) = sign·μ²."""
        t, order = sp.Dummy(positive=True), self.bessel_order
        if sign == 0:
            pair = (
                (sp.sqrt(t), sp.sqrt(t) * sp.log(t))
                if order == 0
                else (t ** (sp.S.Half - order), t ** (sp.S.Half + order))
            )
        elif self.is_elementary:
            pair = (sp.cos(mu * t), sp.sin(mu * t)) if sign > 0 else (sp.cosh(mu * t), sp.sinh(mu * t))
            for level in range(1, int(order) + 1):
                pair = tuple(expanded(level * z / t - derivative(z, t)) for z in pair)
        else:
            first, second = (sp.besselj, sp.bessely) if sign > 0 else (sp.besseli, sp.besselk)
            other = first(-order, mu * t) if order.is_integer is False else second(order, mu * t)
            pair = (sp.sqrt(t) * first(order, mu * t), sp.sqrt(t) * other)
        functions = (_plain_powers(self.scale * z.xreplace({t: self.t}), self.form) for z in pair)
        return tuple(_by_waves(split_constant(f, self.form.x)[1], self.form) for f in functions)

    def step(self, nu: sp.Expr) -> Step:
        problem = self.form.problem
        t, z = fresh("t s", problem.symbols), fresh("z u", problem.symbols)
        factor = expanded(self.direction * (nu - self.threshold)) - self.beta / t**2
        normal = Equation(terms(Rate(z, t, 2), product(factor, z)))
        change = Equation(t, self.t), Equation(problem.y, self.scale * z)
        return step("green.liouville", change, normal)


def _by_waves(function: sp.Expr, form: BoundaryForm) -> sp.Expr:
    """A·cos θ + B·sin θ, with each coefficient on its own."""
    waves, opened = waves_in(function), expanded(function)
    if len(waves) != 2 or not is_zero(function - sp.Add(*(opened.coeff(w) * w for w in waves)), form.given):
        return function
    return sp.Add(*(tidy(opened.coeff(wave), form.given) * wave for wave in waves))


def _plain_powers(expr: sp.Expr, form: BoundaryForm) -> sp.Expr:
    """Tidy, with powers of powers multiplied out where the bases turn out to be positive."""
    opened = sp.powdenest(sp.expand_power_base(expr, force=True), force=True)
    return tidy(opened if opened == expr or is_zero(opened - expr, form.given) else expr, form.given)


def normal_form(form: BoundaryForm, coefficients: Sequence[sp.Expr], weight: sp.Expr) -> NormalForm | None:
    """`coefficients` are q, p₁, p₂."""
    (q, p1, p2), x, given = coefficients, form.x, form.given
    direction = sign_of(weight / p2, given)
    if direction is None:
        return None
    speed = _plain_powers(root(tidy(direction * weight / p2), sp.S.Half, given), form)
    rate = tidy(-p1 / p2 / 2 - derivative(speed, x) / speed / 2, given)
    potential = tidy(-(p2 * (derivative(rate, x) + rate**2) + p1 * rate + q) / weight, given)
    scale = integrate(rate, x, given)
    found = _variable(form, speed, potential, direction)
    if found is None or not scale.is_closed:
        return None
    m = split_constant(tidy(exponential(scale.value), given), x)[1]
    return NormalForm(form, found[0], m, direction, *found[1:])


def _variable(
    form: BoundaryForm, speed: sp.Expr, potential: sp.Expr, direction: int
) -> tuple[sp.Expr, ...] | None:
    """t, the threshold and β."""
    x, given = form.x, form.given
    if (threshold := constant_value(potential, x)) is not None:
        found = integrate(speed, x, given)
        value = tidy(found.value, given)
        is_anchored = any(condition.sides == (LOW,) for condition in form.conditions)
        start = value.xreplace({x: form.ends[LOW]})
        return (
            (tidy(value - start, given) if is_finite(start) and is_anchored else value, threshold, sp.S.Zero)
            if found.is_closed
            else None
        )
    # For Q = Q₀ + β/t², the first two derivatives of Q with respect to t give t itself.
    slope = tidy(derivative(potential, x) / speed, given)
    curvature = derivative(slope, x) / speed
    if is_zero(curvature, given) or not is_zero(
        derivative(t := tidy(-3 * slope / curvature, given), x) - speed, given
    ):
        return None
    beta = constant_value(tidy(-direction * slope * t**3 / 2, given), x)
    threshold = None if beta is None else constant_value(tidy(potential - direction * beta / t**2, given), x)
    if threshold is None or sign_of(beta + sp.Rational(1, 4), given) == -1:
        return None
    return t * (sign_of(t, given) or 1), threshold, beta
