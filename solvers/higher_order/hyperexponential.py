"""Solutions w(x)·P(x) of an equation with polynomial coefficients, where P is a polynomial.

The factor w is a product of powers at the singular points and of e^(ax + bx²). The lowest and the highest
terms of the equation leave only a few candidates for each exponent, and for the degree of P.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product

import sympy as sp
from flint import fmpq, fmpq_mat, fmpq_poly

from solvers.calculus.algebra.field import rational
from solvers.calculus.algebra.products import coefficients, is_rational_in
from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import fraction
from solvers.higher_order.algebra.conversion import as_flint, from_flint
from solvers.linear_form import LinearForm

Operator = list[fmpq_poly]
X, ONE = fmpq_poly([0, 1]), fmpq_poly([1])
HIGHEST_DEGREE = 20
MOST_FACTORS = 64
IRRATIONAL_POINT_EXPONENTS = (fmpq(0), fmpq(-1), fmpq(-2), fmpq(1, 2), fmpq(-1, 2))


@dataclass(frozen=True)
class Ansatz:
    """factor · (xⁿ + lower powers) solves the equation; `operator` is the equation for the polynomial."""

    factor: sp.Expr
    polynomial: sp.Expr
    degree: int
    operator: tuple[sp.Expr, ...]
    degree_equation: tuple[sp.Expr, ...]


def _expression(poly: fmpq_poly, x: sp.Symbol) -> sp.Expr:
    return sp.Add(*(c * x**k for k, c in enumerate(from_flint(poly))))


def polynomial_operator(form: LinearForm) -> Operator | None:
    """The coefficients without denominators, if they are rational functions over the rationals."""
    x = form.problem.x
    if not all(is_rational_in(c, x) and symbols_in(c) <= {x} for c in form.coefficients):
        return None
    pairs = []
    for c in form.coefficients:
        whole = coefficients(c, x)
        sides = [whole, (sp.S.One,)] if whole else [coefficients(side, x) for side in fraction(c)]
        if not all(side and all(k.is_Rational for k in side) for side in sides):
            return None
        pairs.append([as_flint(side) for side in sides if side])
    common = ONE
    for _, bottom in pairs:
        common *= bottom // bottom.gcd(common)
    return [top * (common // bottom) for top, bottom in pairs]


def ansatzes(operator: Operator, x: sp.Symbol) -> Iterator[Ansatz]:
    places = [(factor, _exponents(operator, factor)) for factor, _ in operator[-1].factor()[1]]
    for rate in _rates(operator):
        for exponents in islice(product(*(choices for _, choices in places)), MOST_FACTORS):
            top, bottom, factor = rate, ONE, sp.exp(_expression(rate.integral(), x))
            for (place, _), exponent in zip(places, exponents, strict=True):
                if exponent:
                    top, bottom = top * place + exponent * place.derivative() * bottom, bottom * place
                    factor *= _expression(place, x) ** rational(exponent)
            twisted = _twisted(operator, top, bottom)
            for degree in _degrees(twisted):
                if (found := _polynomial_solution(twisted, degree)) is not None:
                    yield Ansatz(
                        factor,
                        _expression(found, x),
                        degree,
                        tuple(_expression(c, x) for c in twisted),
                        tuple(from_flint(_degree_equation(twisted))),
                    )
                    break


def _rational_roots(poly: fmpq_poly) -> list[fmpq]:
    return sorted((root for root, _ in poly.roots()), key=abs) if poly.degree() > 0 else []


def _rates(operator: Operator) -> Iterator[fmpq_poly]:
    """The candidates for w′/w at infinity: bx + a."""
    for b in _leading_balances(operator, 1):
        for a in _leading_balances(_twisted(operator, b * X, ONE), 0):
            yield b * X + a


def _leading_balances(operator: Operator, slope: int) -> list[fmpq]:
    weights = {k: c.degree() + k * slope for k, c in enumerate(operator) if c != 0}
    leading = [
        c.leading_coefficient() if weights.get(k) == max(weights.values()) else 0
        for k, c in enumerate(operator)
    ]
    return list(dict.fromkeys([fmpq(0), *_rational_roots(fmpq_poly(leading))]))


def _indicial(operator: Operator, powers: Sequence[int]) -> fmpq_poly:
    """Σ (the coefficient of x^powers[k] in the k-th) · r(r − 1)…(r − k + 1)."""
    total, falling = fmpq_poly([]), ONE
    for k, (c, power) in enumerate(zip(operator, powers, strict=True)):
        total += falling * (c[power] if power >= 0 else 0)
        falling *= X - k
    return total


def _degree_equation(operator: Operator) -> fmpq_poly:
    excess = max(c.degree() - k for k, c in enumerate(operator) if c != 0)
    return _indicial(operator, range(excess, excess + len(operator)))


def _degrees(operator: Operator) -> list[int]:
    return [
        int(r.p) for r in _rational_roots(_degree_equation(operator)) if r.q == 1 and 0 <= r <= HIGHEST_DEGREE
    ]


def _exponents(operator: Operator, place: fmpq_poly) -> Sequence[fmpq]:
    if place.degree() > 1:
        return IRRATIONAL_POINT_EXPONENTS
    shifted = [c(X - place[0] / place[1]) for c in operator]
    lowest = min(next(i for i, a in enumerate(c.coeffs()) if a) - k for k, c in enumerate(shifted) if c != 0)
    return list(
        dict.fromkeys([fmpq(0), *_rational_roots(_indicial(shifted, range(lowest, lowest + len(operator))))])
    )


def _twisted(operator: Operator, top: fmpq_poly, bottom: fmpq_poly) -> Operator:
    """The equation for u, where y = wu and w′/w = top/bottom."""
    order, zero = len(operator) - 1, fmpq_poly([])
    row, result = [ONE], [zero] * (order + 1)  # y⁽ᵏ⁾ = w · Σ row[j] u⁽ʲ⁾ / bottomᵏ
    for k, c in enumerate(operator):
        for j, entry in enumerate(row):
            result[j] = result[j] + c * entry * bottom ** (order - k)
        own = [e.derivative() * bottom + (top - k * bottom.derivative()) * e for e in row]
        row = [a + bottom * b for a, b in zip([*own, zero], [zero, *row], strict=True)]
    common = zero
    for c in result:
        common = common.gcd(c)
    return [c // common for c in result]


def _polynomial_solution(operator: Operator, degree: int) -> fmpq_poly | None:
    images = []
    for power in range(degree + 1):
        monomial, image = X**power, fmpq_poly([])
        for c in operator:
            image, monomial = image + c * monomial, monomial.derivative()
        images.append(image)
    height = max(image.degree() for image in images) + 2
    reduced, rank = fmpq_mat([[image[k] for image in images] for k in range(height)]).rref()
    solution = X**degree
    for row in reduced.tolist()[:rank]:
        pivot = next(k for k, entry in enumerate(row) if entry)
        if pivot == degree:
            return None
        solution -= row[degree] * X**pivot
    return solution
