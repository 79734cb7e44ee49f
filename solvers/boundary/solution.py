"""y = ∫ G f dξ worked out, plus the part that inhomogeneous conditions add."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.boundary.compact import compact, dot, grouped, quotient, separated
from solvers.boundary.ends import limit_at
from solvers.boundary.form import HIGH, LOW, BoundaryForm, is_finite
from solvers.boundary.kernel import Kernel
from solvers.boundary.narration import G_LEFT, G_RIGHT, green_at
from solvers.boundary.properties import Meets
from solvers.boundary.quadrature import Definite
from solvers.calculus.algebra.products import merged
from solvers.calculus.algebra.trigonometry import linearised
from solvers.calculus.integration import Integration, integrate
from solvers.calculus.tidy import expanded, size, tidy
from solvers.claims import Solves
from solvers.formulas import Equation, chain
from solvers.held import Product, Terms, terms
from solvers.problem import Solution
from solvers.symbols import fresh
from solvers.trace import GiveUp, Step, step

LONGEST_PART = 70


@dataclass(frozen=True)
class Load:
    """The right side f, with the antiderivatives of 2Bₖ·f from which every integral is put together."""

    kernel: Kernel

    @property
    def forcing(self) -> sp.Expr:
        form = self.kernel.form
        return form.linear.forcing.xreplace({form.x: form.xi})

    @cached_property
    def integrands(self) -> list[sp.Expr]:
        return [tidy(2 * b * self.forcing, self.kernel.form.given) for b in self.kernel.b]

    @cached_property
    def integrations(self) -> list[Integration]:
        form = self.kernel.form
        return [integrate(integrand, form.xi, form.given) for integrand in self.integrands]

    @cached_property
    def primitives(self) -> list[sp.Expr] | None:
        """None unless each has a closed form that holds on the whole interval."""
        form = self.kernel.form
        if self.forcing.has(AppliedUndef) or not all(found.is_closed for found in self.integrations):
            return None
        values = [
            tidy(found.value, form.given) if found.value.has(sp.Abs) else found.value
            for found in self.integrations
        ]
        claims = (
            Definite(form, value, integrand) for value, integrand in zip(values, self.integrands, strict=True)
        )
        return None if any(claim.check() is False for claim in claims) else values

    def at_end(self, weights: Sequence[sp.Expr], side: int) -> sp.Expr:
        form = self.kernel.form
        value = limit_at(dot(weights, self.primitives or ()), form, side, form.xi)
        if not is_finite(value):
            raise GiveUp(step("green.diverges", end=Equation(form.x, form.ends[side])))
        return value

    @cached_property
    def particular(self) -> sp.Expr:
        """The terms that come from the limit ξ = x."""
        form = self.kernel.form
        total = -dot(self.kernel.functions, (p.xreplace({form.xi: form.x}) for p in self.primitives or ()))
        return min(linearised(expanded(total), form.x), expanded(tidy(total, form.given)), key=size)

    def totals(self) -> list[sp.Expr]:
        """What Σ cₖyₖ must give in each condition, for the sum with `particular` to meet it."""
        return [
            row.value + sum(self.at_end(row.parts[side], side) for side in (LOW, HIGH))
            for row in self.kernel.rows
        ]


def as_solution(form: BoundaryForm, value: sp.Expr, constants: tuple[sp.Symbol, ...] = ()) -> Solution:
    kind: Literal["general", "particular"] = "general" if constants else "particular"
    return Solution(kind, (Equation(form.problem.y, value),), constants, assuming=form.validity)


def claims_of(form: BoundaryForm, solution: Solution) -> list[Solves | Meets]:
    value = solution.equation.right
    bounds = (
        []
        if value.has(sp.Integral)
        else [Meets(form, c, (value, value)) for c in form.conditions if c.value is None]
    )
    return [Solves(solution, form.problem), *bounds]


def integral_formula(form: BoundaryForm) -> sp.Expr:
    forcing = form.linear.forcing.xreplace({form.x: form.xi})
    return sp.Integral(
        green_at(form) if forcing == 1 else Product(green_at(form), forcing), (form.xi, *form.ends)
    )


def solve_with(kernel: Kernel) -> tuple[Solution | None, list[Step]]:
    """An integral that is improper, or has an arbitrary f in it, is shown but is not given as a solution."""
    form, load = kernel.form, Load(kernel)
    lift, steps = _lift(kernel)
    if form.linear.forcing == 0:
        solution = as_solution(form, lift)
        rule = "green.trivial" if form.is_homogeneous else "green.lift-only"
        return solution, [step(rule, solution.equation, claims=claims_of(form, solution))]
    extra = steps[0].math[0].left if steps else sp.S.Zero
    plan = Equation(form.problem.y, terms(extra, integral_formula(form)))
    if load.primitives is None:
        solution = as_solution(form, _by_quadratures(kernel, load) + lift)
        is_proper = not any(map(form.is_singular, (LOW, HIGH)))
        shown = step(
            "green.quadratures",
            plan,
            solution.equation,
            claims=claims_of(form, solution) if is_proper else (),
        )
        return solution if is_proper and not load.forcing.has(AppliedUndef) else None, [*steps, shown]
    form = form.assuming(
        *(a for found in load.integrations for a in found.assuming if form.xi not in a.free_symbols)
    )
    solution = as_solution(form, _closed(kernel, load))
    working = [found.step for found in load.integrations]
    steps.append(
        step("green.integrate", plan, *_parts(kernel, load), steps=working, joint=Equation(form.xi, form.x))
    )
    return solution, [*steps, step("green.sum", solution.equation, claims=claims_of(form, solution))]


def _lift(kernel: Kernel) -> tuple[sp.Expr, list[Step]]:
    """The solution of the homogeneous equation that meets the conditions as they are."""
    form = kernel.form
    if not any(row.value for row in kernel.rows):
        return sp.S.Zero, []
    top = compact(dot((row.value for row in kernel.rows), kernel.duals), form.given, form.x)
    lift = quotient(top, kernel.delta, form.given)
    name = fresh("h g z", form.problem.symbols)
    claims = [Meets(form, c, (lift, lift), c.value) for c in form.conditions if c.value is not None]
    return lift, [step("green.lift", Equation(name, lift), claims=claims, name=name)]


def _closed(kernel: Kernel, load: Load) -> sp.Expr:
    form, totals = kernel.form, load.totals()
    x, given = form.x, form.given
    tops = [compact(dot(column, totals), given) for column in zip(*kernel.cofactors, strict=True)]
    particular = grouped(load.particular, x, given)
    forms = [
        particular + dot(tops, kernel.functions) / kernel.delta,
        particular + dot((compact(total, given) for total in totals), kernel.duals) / kernel.delta,
        grouped(
            load.particular + dot((quotient(top, kernel.delta, given) for top in tops), kernel.functions),
            x,
            given,
        ),
    ]
    best = min(reversed(forms), key=size)
    return min(best, tidy(best, given), key=size) if size(best) < LONGEST_PART else best


def _parts(kernel: Kernel, load: Load) -> list[Equation]:
    """The integrals to the left and to the right of x, with their values where those are short."""
    form, lines = kernel.form, []
    at_x = [primitive.xreplace({form.xi: form.x}) for primitive in load.primitives or ()]
    for side, name, branch in ((LOW, G_RIGHT, kernel.right), (HIGH, G_LEFT, kernel.left)):
        rows = [
            (dual, row.parts[side])
            for dual, row in zip(kernel.duals, kernel.rows, strict=True)
            if row.touches(side)
        ]
        is_short = size(branch) + sum(map(size, at_x)) < LONGEST_PART
        limits = (form.xi, form.ends[LOW], form.x) if side == LOW else (form.xi, form.x, form.ends[HIGH])
        integrand = branch if is_short else name
        whole = sp.Integral(integrand if load.forcing == 1 else Product(integrand, load.forcing), limits)
        if is_short:
            spans = (
                dual * compact(load.at_end(weights, side) - dot(weights, at_x), form.given)
                for dual, weights in rows
            )
            whole = chain(whole, tidy(sp.Add(*spans) / kernel.delta, form.given))
        lines.append(whole)
    return (
        lines
        if not all(isinstance(line, sp.Integral) for line in lines)
        else [Equation(integral_formula(form), Terms(*lines))]
    )


def _by_quadratures(kernel: Kernel, load: Load) -> sp.Expr:
    form, total = kernel.form, []
    is_separated = not any(row.touches(LOW) and row.touches(HIGH) for row in kernel.rows)
    for side, limits in (
        (LOW, (form.xi, form.ends[LOW], form.x)),
        (HIGH, (form.xi, form.x, form.ends[HIGH])),
    ):
        if is_separated:
            products = kernel.products(side)
        else:
            columns = zip(*(row.parts[side] for row in kernel.rows), strict=True)
            outer = (compact(dot(column, kernel.duals), form.given, form.x) for column in columns)
            inner = (separated(b * (2 if side == HIGH else -2), form.xi) for b in kernel.b)
            products = [(constant, u, v) for u, (constant, v) in zip(outer, inner, strict=True)]
        for constant, u, v in products:
            outside = merged((quotient(constant, kernel.delta, form.given), u))
            total.append(outside * sp.Integral(v * load.forcing, limits))
    return sp.Add(*total)
