"""The phase portrait of a polynomial field, with its invariant curves and equilibria."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice, permutations
from typing import Any

import sympy as sp
from flint import arb, fmpq_poly
from sympy.core.function import AppliedUndef

from solvers.budget import within
from solvers.calculus.numeric import Evaluator, is_negligible, number
from solvers.figures import PhasePortrait
from solvers.formulas import Assumption
from solvers.operations.inverses import may_hold
from solvers.polynomial.field import Plane
from solvers.polynomial.ring import Poly, Ring, X, Y

SAMPLES = (1, 2, 3, -1, -2, 5, -3, 7)
MAX_TRIALS = 60
MAX_DEGREE = 8  # past it the resultants take longer than the solution
EQUILIBRIA_SECONDS = 0.3
DIGITS = 15


def portrait(
    plane: Plane,
    curves: Sequence[sp.Expr],
    assumed: Sequence[Assumption],
    start: tuple[sp.Expr, sp.Expr] | None,
) -> tuple[PhasePortrait, dict[sp.Symbol, sp.Expr]] | None:
    """The figure, and the values that the parameters have in it."""
    values = _sample(plane, assumed)
    if values is None:
        return None
    x, y, p, q = plane.x, plane.y, plane.p.xreplace(values), plane.q.xreplace(values)
    drawn = tuple(c for curve in curves if (c := curve.xreplace(values)).has(x, y) and not c.has(sp.I))
    points = within(EQUILIBRIA_SECONDS, lambda: equilibria(x, y, p, q)) or ()
    begin = (start[0].xreplace(values), start[1].xreplace(values)) if start else None
    scale = plane.multiplier.xreplace(values) if plane.is_system else sp.S.One
    return PhasePortrait(x, y, p / scale, q / scale, drawn, points, begin), values


def _sample(plane: Plane, assumed: Sequence[Assumption]) -> dict[sp.Symbol, sp.Expr] | None:
    parameters = plane.problem.parameters
    pool = (*SAMPLES, *range(8, 8 + len(parameters)))[: max(len(SAMPLES), len(parameters))]
    trials = sorted(
        islice(permutations(pool, len(parameters)), 20 * MAX_TRIALS), key=lambda t: sum(map(abs, t))
    )
    for trial in trials[:MAX_TRIALS]:
        values = dict(zip(parameters, map(sp.Integer, trial), strict=True))
        rates = [(rate / plane.multiplier).xreplace(values) for rate in (plane.p, plane.q)]
        is_usable = any(rates) and not any(rate.has(sp.I, sp.zoo, sp.nan, AppliedUndef) for rate in rates)
        if is_usable and all(may_hold(each.xreplace(values)) for each in (*plane.problem.assuming, *assumed)):
            return values
    return None


def equilibria(x: sp.Symbol, y: sp.Symbol, p: sp.Expr, q: sp.Expr) -> tuple[tuple[sp.Expr, sp.Expr], ...]:
    """The isolated real zeros of a field without parameters: exact where they are rational."""
    constants = Ring(x, y, (p, q))
    approximate = {
        constants.names[k]: sp.Rational(number(constants.names[k]) or 0) for k in constants.parameters
    }
    p, q = p.xreplace(approximate), q.xreplace(approximate)
    ring = Ring(x, y, (p, q))
    a, b = ring.ratio(p)[0], ring.ratio(q)[0]
    if a.is_zero() or b.is_zero() or max(ring.degree(a), ring.degree(b)) > MAX_DEGREE:
        return ()
    a, b = a / a.gcd(b), b / a.gcd(b)
    evaluate = Evaluator([ring.expr(a), ring.expr(b)])
    across, up = _real_roots(ring, a.resultant(b, Y), X), _real_roots(ring, a.resultant(b, X), Y)
    pairs = ((u, v) for u in across for v in up)
    return tuple((u[0], v[0]) for u, v in pairs if all(map(is_negligible, evaluate({x: u[1], y: v[1]}))))


def _real_roots(ring: Ring, poly: Poly, index: int) -> list[tuple[sp.Expr, Any]]:
    """Each root for display and as a ball. The roots of the conjugates are among them."""
    poly = ring.reduced(poly)
    norm = ring.reduced(poly * ring.conjugate(poly))
    found: list[tuple[sp.Expr, Any]] = []
    for factor, _ in fmpq_poly(
        [part.leading_coefficient() for part in ring.coefficients(norm, index)]
    ).factor()[1]:
        if factor.degree() == 1:
            root = -factor[0] / factor[1]
            found.append((sp.Rational(int(root.p), int(root.q)), arb(root)))
        else:
            balls = (root.real for root, _ in factor.complex_roots() if root.imag == 0)
            found += [(sp.Float(float(ball), DIGITS), ball) for ball in balls]
    return found
