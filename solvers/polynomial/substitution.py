"""A quadrature in one new variable, which the integrating factor suggests.

Where μ is not rational in u = A/B but is in the other variable, the equation for that variable as a
function of u is of Riccati's or Bernoulli's kind. It takes a u that is linear-fractional in x or in y.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from solvers.claims import Equal
from solvers.formulas import Equation
from solvers.held import Rate
from solvers.operations.substitute import Change, solve_changed
from solvers.polynomial.ending import with_lost
from solvers.polynomial.factors import Powers
from solvers.polynomial.field import Field
from solvers.polynomial.opening import PlaneBoard
from solvers.polynomial.ring import Poly, Ratio, Ring, X, Y
from solvers.problem import Solution
from solvers.symbols import jet


def by_substitution(board: PlaneBoard, field: Field, powers: Powers) -> list[Solution] | None:
    for top, bottom in _candidates(powers):
        for old, kept in ((Y, X), (X, Y)):
            if (slope := _slope(field, top, bottom, old, kept)) is not None:
                return _solved(board, powers, (top, bottom), slope, kept)
    return None


def _candidates(powers: Powers) -> Iterator[Ratio]:
    ring = powers.ring
    for factor, _ in powers.used:
        if factor.kind == "exponential":
            yield from _roots(ring, factor.top, factor.bottom)
    yield from ((f.top, f.bottom) for f in powers.factors if f.kind in ("angle", "ratio", "exponential"))
    branching = [f.top for f, exponent in powers.used if f.kind == "curve" and not exponent.is_Integer]
    yield from combinations(branching, 2)
    yield from ((curve, ring.one) for curve in branching)


def _roots(ring: Ring, top: Poly, bottom: Poly) -> Iterator[Ratio]:
    """u with g/N = a·uᵏ + b: its numerator is a repeated curve, which divides both derivatives."""
    slopes = [ring.reduced(top.derivative(k) * bottom - top * bottom.derivative(k)) for k in (X, Y)]
    below = [(factor, power) for factor, power in bottom.factor()[1] if not ring.is_scalar(factor)]
    for curve, power in slopes[0].gcd(slopes[1]).factor()[1]:
        if not ring.is_scalar(curve) and all(curve != f and k % (power + 1) == 0 for f, k in below):
            root = ring.one
            for factor, k in below:
                root *= factor ** (k // (power + 1))
            yield curve, root


def _slope(field: Field, top: Poly, bottom: Poly, old: int, kept: int) -> Ratio | None:
    """d(kept)/du, with u in the place of `old`, if it is a polynomial in `kept` of a simple kind."""
    ring = field.ring
    relation = top - ring.gens[ring.unknowns[0]] * bottom
    if relation.degrees()[old] != 1:
        return None
    rate = (field.p, field.q)[kept] * bottom**2, field.derive(top) * bottom - top * field.derive(bottom)
    lead, degrees = ring.coefficients(relation, old)[1], [max(part.degrees()[old], 0) for part in rate]
    above, below = (ring.coefficients(part, old) for part in rate)
    value, degree = -ring.coefficients(relation, old)[0], max(degrees)
    sums = [
        sum((c * value**k * lead ** (degree - k) for k, c in enumerate(parts)), ring.zero)
        for parts in (above, below)
    ]
    if ring.reduced(sums[1]).is_zero():
        return None
    slope = ring.cancelled(*sums)
    shifts = [k for k, c in enumerate(ring.coefficients(slope[1], kept)) if c]
    powers = {k - shifts[0] for k, c in enumerate(ring.coefficients(slope[0], kept)) if c}
    return slope if len(shifts) == 1 and (powers <= {0, 1, 2} or len(powers - {1}) == 1) else None


def _solved(board: PlaneBoard, powers: Powers, ratio: Ratio, slope: Ratio, kept: int) -> list[Solution]:
    ring, u = powers.ring, board.name("u z w")
    ring.names[ring.unknowns[0]] = u
    unknown, value = ring.names[kept], ring.shortest(ratio[0]) / ring.shortest(ratio[1])
    equation = Equation(jet(unknown), ring.shortest(slope[0]) / ring.shortest(slope[1]))
    rate = (board.plane.p, board.plane.q)[kept] / board.plane.derive(value)
    board.write(
        "darboux.substitute",
        Equation(Rate(unknown, u, 1), equation.right),
        claims=[Equal(equation.right.xreplace({u: value}), rate, board.given)],
        change=Equation(u, value),
        unknown=unknown,
        u=u,
    )
    found = solve_changed(board, Change(u, unknown, {u: value}), equation)
    curves = [branch for factor in powers.factors for branch in factor.branches]
    return with_lost(board, [s for s in found if s.kind == "general"], curves)
