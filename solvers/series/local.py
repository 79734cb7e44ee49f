"""A linear equation near a point: the kind of the point, and the form that the recurrence works on."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import sympy as sp

from solvers.calculus.algebra.products import coefficients
from solvers.calculus.algebra.trigonometry import in_sines
from solvers.calculus.tidy import fraction
from solvers.calculus.zero import ENOUGH, survey
from solvers.formulas import Equation
from solvers.held import product, terms
from solvers.linear_form import linear_form, linear_parts
from solvers.problem import Problem
from solvers.series.expansion import Expansion, NotAnalytic, variable_about
from solvers.symbols import jet

DEEPEST_ZERO = 12  # a coefficient that vanishes to a higher order counts as zero at the point


@dataclass(frozen=True)
class Local:
    """Σ parts[k]·y⁽ᵏ⁾ = forcing, with no denominators, about x = point."""

    problem: Problem
    parts: tuple[sp.Expr, ...]
    forcing: sp.Expr
    point: sp.Expr

    @property
    def order(self) -> int:
        return len(self.parts) - 1

    @property
    def base(self) -> sp.Expr:
        return self.problem.x - self.point

    @cached_property
    def expansion(self) -> Expansion:
        return Expansion({self.problem.x: variable_about(self.point)})

    def depth(self, expr: sp.Expr) -> int:
        """The order of the zero at the point."""
        return next((k for k in range(DEEPEST_ZERO) if self.expansion(expr, k) != 0), 2 * DEEPEST_ZERO)

    @cached_property
    def depths(self) -> tuple[int, ...]:
        return tuple(map(self.depth, self.parts))

    @property
    def is_ordinary(self) -> bool:
        return self.depths[-1] <= min(*self.depths, self.depth(self.forcing))

    @property
    def is_regular(self) -> bool:
        allowed = (depth + self.order - k >= self.depths[-1] for k, depth in enumerate(self.depths))
        return all(allowed)

    @cached_property
    def degree(self) -> int | None:
        """The highest degree of the coefficients, if they are polynomials."""
        found = [coefficients(part, self.problem.x) for part in self.parts]
        return max(len(each) - 1 for each in found if each) if all(found) else None

    def scaled(self, expr: sp.Expr, k: int, count: int) -> list[sp.Expr]:
        """The coefficients of expr·tⁿ⁻ᵏ, over the power of t in the leading coefficient."""
        shift = self.depths[-1] - self.order + k
        return [self.expansion(expr, j + shift) if j + shift >= 0 else sp.S.Zero for j in range(count)]

    def taylor(self, count: int) -> list[list[sp.Expr]]:
        return [self.scaled(part, k, count) for k, part in enumerate(self.parts)]

    def shown(self, parts: tuple[sp.Expr, ...], forcing: sp.Expr) -> Equation:
        summands = (_times(part, jet(self.problem.y, k)) for k, part in reversed(list(enumerate(parts))))
        return Equation(terms(*summands), forcing)


def _times(factor: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    sign = -1 if factor.is_Mul and factor.could_extract_minus_sign() else 1
    return product(sp.Integer(sign), sign * factor, symbol)


@lru_cache(maxsize=64)
def local(problem: Problem, point: sp.Expr) -> Local | None:
    """None unless the equation is linear, with coefficients that are analytic once fractions are cleared."""
    form = linear_form(problem)
    if form is None or point.is_infinite:
        return None
    found = Local(problem, form.coefficients, form.forcing, point)
    exprs = [in_sines(expr) for expr in (*form.coefficients, form.forcing)]
    if any(
        power.exp.is_negative and power.base.has(problem.x) for expr in exprs for power in expr.atoms(sp.Pow)
    ):
        jets = tuple(jet(problem.y, k) for k in range(form.order + 1))
        cleared = linear_parts(fraction(sp.Add(*map(sp.Mul, exprs, jets)) - exprs[-1])[0], jets)
        if cleared is None:
            return None
        sign = -1 if cleared[0][-1].could_extract_minus_sign() else 1
        found = Local(problem, tuple(sign * part for part in cleared[0]), -sign * cleared[1], point)
    try:
        found.depth(found.forcing)
        return found if found.depths[-1] < DEEPEST_ZERO else None
    except NotAnalytic:
        return None


def centre_of(problem: Problem) -> sp.Expr:
    return problem.condition_points[0] if problem.condition_points else sp.S.Zero


@dataclass(frozen=True)
class Annuls:
    """The claim that t^exponent·Σ series[l][j]·tʲ·(ln t)ˡ leaves no remainder as far as it goes."""

    local: Local
    exponent: sp.Expr
    series: tuple[tuple[sp.Expr, ...], ...]
    is_forced: bool = False

    def check(self) -> bool | None:
        count, gaps = len(self.series[0]), [[sp.S.Zero] * len(row) for row in self.series]
        rows = [list(row) for row in self.series]  # of tᵏ·y⁽ᵏ⁾
        for k, part in enumerate(self.local.taylor(count)):
            for gap, row in zip(gaps, rows, strict=True):
                gap[:] = (sp.Add(g, *(part[m - j] * row[j] for j in range(m + 1))) for m, g in enumerate(gap))
            above = [*rows[1:], [sp.S.Zero] * count]
            rows = [
                [(self.exponent + j - k) * c + (power + 1) * above[power][j] for j, c in enumerate(row)]
                for power, row in enumerate(rows)
            ]
        if self.is_forced:
            gaps[0] = [
                g - f for g, f in zip(gaps[0], self.local.scaled(self.local.forcing, 0, count), strict=True)
            ]
        left = [gap for row in gaps for gap in row if gap != 0]
        return not left or survey(left, samples=ENOUGH, formal=self.exponent.has(sp.I)).verdict
