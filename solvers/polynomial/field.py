"""A problem as a polynomial vector field x' = p, y' = q."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from solvers.calculus.derivative import along, derivative, symbols_in
from solvers.first_order.form import first_order
from solvers.polynomial.ring import MAX_POWER, NotRational, Poly, Ratio, Ring, X, Y, numeric_content, whole
from solvers.problem import Problem
from solvers.symbols import jet


@dataclass(frozen=True)
class Plane:
    """x' = p, y' = q has the orbits of the system; for an equation it is −q dx + p dy = 0.

    p and q are what was typed times `multiplier`, which clears the denominators.
    """

    problem: Problem
    x: sp.Symbol
    y: sp.Symbol
    p: sp.Expr
    q: sp.Expr
    multiplier: sp.Expr

    @property
    def is_system(self) -> bool:
        return self.problem.is_system

    @property
    def divergence(self) -> sp.Expr:
        return derivative(self.p, self.x) + derivative(self.q, self.y)

    def derive(self, expr: sp.Expr) -> sp.Expr:
        return along(expr, {self.x: self.p, self.y: self.q})


@dataclass(frozen=True)
class Flow:
    """The derivation D = p ∂/∂x + q ∂/∂y, on a ring or on its image modulo a prime."""

    p: Poly
    q: Poly

    def derive(self, poly: Poly) -> Poly:
        return self.p * poly.derivative(X) + self.q * poly.derivative(Y)


class Field:
    """The field of a plane in a ring of its own, with room for that many unknown coefficients."""

    def __init__(self, plane: Plane, unknowns: int = 0) -> None:
        self.plane = plane
        self.ring = Ring(plane.x, plane.y, (plane.p, plane.q), unknowns, plane.problem.assuming)
        self.p, self.q = (top / bottom for top, bottom in map(self.ring.ratio, (plane.p, plane.q)))
        self.flow = Flow(self.p, self.q)
        self.degree = max(self.ring.degree(self.p), self.ring.degree(self.q))

    @cached_property
    def divergence(self) -> Poly:
        return self.p.derivative(X) + self.q.derivative(Y)

    def derive(self, poly: Poly) -> Poly:
        return self.ring.reduced(self.flow.derive(poly))

    def cofactor(self, curve: Poly) -> Poly | None:
        """The polynomial h with Df = hf, if there is one."""
        found = self.ring.quotient(self.derive(curve), curve)
        return found[0] if found and found[1].is_one() else None


def match(problem: Problem) -> Plane | None:
    """A first-order equation or an autonomous planar system whose right sides are rational."""
    x, y = problem.unknowns if problem.is_system else (problem.x, problem.y)
    rates = rates_of(problem)
    if rates is None:
        return None
    try:
        ring = Ring(x, y, rates)
        p, q, multiplier = _cleared(ring, ring.ratio(rates[0]), ring.ratio(rates[1]))
    except NotRational:
        return None
    if (p.is_zero() and q.is_zero()) or max(ring.degree(p), ring.degree(q)) > MAX_POWER:
        return None
    scale = 1 if problem.is_system else numeric_content([p, q]).q
    return Plane(
        problem, x, y, ring.shortest(p * scale), ring.shortest(q * scale), ring.factored(multiplier * scale)
    )


def rates_of(problem: Problem) -> tuple[sp.Expr, sp.Expr] | None:
    """x' and y' as typed, polynomial or not."""
    if problem.is_system:
        return _system_rates(problem)
    form = first_order(problem)
    return (form.q, -form.p) if form else None


def _system_rates(problem: Problem) -> tuple[sp.Expr, sp.Expr] | None:
    rates = [jet(unknown) for unknown in problem.unknowns]
    residuals = [equation.residual for equation in problem.equations]
    (a, b), (c, d) = ([derivative(residual, rate) for rate in rates] for residual in residuals)
    if any(problem.x in symbols_in(r) for r in residuals) or any(k.has(*rates) for k in (a, b, c, d)):
        return None
    e, f = (-residual.xreplace(dict.fromkeys(rates, sp.S.Zero)) for residual in residuals)
    determinant = a * d - b * c
    return None if determinant == 0 else ((e * d - b * f) / determinant, (a * f - e * c) / determinant)


def _cleared(ring: Ring, p: Ratio, q: Ratio) -> tuple[Poly, Poly, Poly]:
    multiplier = whole(p[1] * q[1] / p[1].gcd(q[1]))
    return ring.reduced(p[0] * (multiplier / p[1])), ring.reduced(q[0] * (multiplier / q[1])), multiplier
