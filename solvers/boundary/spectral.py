"""A homogeneous boundary problem with a spectral parameter."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd

import sympy as sp

from solvers.boundary.form import BoundaryForm, Condition, boundary_form
from solvers.boundary.properties import sample_point
from solvers.calculus.algebra.products import coefficients
from solvers.higher_order.basis import new_form
from solvers.operations.inverses import may_hold
from solvers.problem import Problem

USUAL_NAMES = ("lam", "mu", "omega", "k", "E", "kappa", "nu", "sigma", "P", "p", "beta", "gamma")


@dataclass(frozen=True)
class Spectral:
    """The problem depends on the parameter only through ν = parameter^power, and on ν as a polynomial."""

    form: BoundaryForm
    parameter: sp.Symbol
    power: int

    @property
    def nu(self) -> sp.Expr:
        return self.parameter**self.power

    def by_powers(self, expr: sp.Expr) -> tuple[sp.Expr, ...]:
        return (coefficients(expr, self.parameter) or (sp.S.Zero,))[:: self.power]

    @cached_property
    def operators(self) -> list[tuple[sp.Expr, ...]]:
        """The coefficients that go with 1, ν, ν², …"""
        columns = [self.by_powers(c) for c in self.form.linear.coefficients]
        return [
            tuple(c[d] if d < len(c) else sp.S.Zero for c in columns) for d in range(max(map(len, columns)))
        ]

    @property
    def others(self) -> tuple[sp.Symbol, ...]:
        return tuple(p for p in self.form.problem.parameters if p != self.parameter)

    def at(self, nu: sp.Expr) -> BoundaryForm:
        """The problem for one value of ν."""
        return _mapped(self.form, lambda e: sp.Add(*(c * nu**d for d, c in enumerate(self.by_powers(e)))))

    @cached_property
    def sample(self) -> dict[sp.Symbol, sp.Expr]:
        """Numbers for the other parameters: 1 for each, where the assumptions allow that."""
        ones = dict.fromkeys(self.others, sp.S.One)
        needs = (a.xreplace(ones) for a in (*self.form.problem.assuming, *self.form.assumed))
        if all(map(may_hold, needs)):
            return ones
        return {p: value for p, value in sample_point(self.form, set()).items() if p in self.others}

    def with_numbers(self, values: dict[sp.Symbol, sp.Expr]) -> Spectral:
        form = _mapped(self.form, lambda e: e.xreplace(values))
        low, high = (end.xreplace(values) for end in form.ends)
        return replace(self, form=replace(form, ends=(low, high)))


def _mapped(form: BoundaryForm, change: Callable[[sp.Expr], sp.Expr]) -> BoundaryForm:
    problem = form.problem
    linear = new_form(
        map(change, form.linear.coefficients), sp.S.Zero, problem.x, problem.y, problem.assuming
    )
    conditions = (
        Condition((tuple(map(change, c.weights[0])), tuple(map(change, c.weights[1]))), c.value)
        for c in form.conditions
    )
    return replace(form, linear=linear, conditions=tuple(conditions))


def spectral_form(problem: Problem) -> Spectral | None:
    form = boundary_form(problem)
    if form is None or not form.is_homogeneous:
        return None
    exprs = [*form.linear.coefficients, *(w for c in form.conditions for side in c.weights for w in side)]
    present = [
        p for p in problem.parameters if any(e.has(p) for e in exprs) and not sp.Tuple(*form.ends).has(p)
    ]
    usual = [p for name in USUAL_NAMES for p in present if p.name == name]
    if not usual and len(present) != 1:
        return None
    parameter = (usual or present)[0]
    polynomials = [coefficients(e, parameter) for e in exprs]
    if None in polynomials:
        return None
    return Spectral(form, parameter, gcd(*(k for p in polynomials for k, c in enumerate(p or ()) if c != 0)))
