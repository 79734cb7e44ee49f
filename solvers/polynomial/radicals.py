"""Square roots in a ring, and the factors of a polynomial in one unknown that they reveal."""

from __future__ import annotations

from functools import reduce
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpz
from flint.utils.flint_exceptions import DomainError

from solvers.calculus.zero import sign_of

if TYPE_CHECKING:
    from solvers.polynomial.ring import Poly, Radical, Ratio, Ring

TRIAL_PRIMES = 1000


def imaginary_unit(ring: Ring) -> Radical | None:
    """i, if it was adjoined. Every other radical is real."""
    return next((radical for radical in ring.radicals if radical.radicand == -1), None)


def positive_root(ring: Ring, square: Poly) -> Ratio | None:
    """The positive root of a number, where the ring has it already: √6 beside √2 and √3."""
    found = _root_within(ring, square, len(ring.radicals))
    if found is None or not (sign := sign_of(ring.expr(found[0]) / ring.expr(found[1]))):
        return None
    return found[0] * sign, found[1]


def square_root(ring: Ring, square: Poly) -> Ratio | None:
    """One of the two roots, adjoined if need be. None for a complex radicand that is no square."""
    if found := _root_within(ring, square, len(ring.radicals)):
        return found
    if imaginary_unit(ring) in ring.radicals_in(square):
        return None
    outside, inside = _squares_apart(square)
    if inside != -1 and _looks_negative(ring, inside):
        unit, root = square_root(ring, -ring.one), square_root(ring, -square)
        return ring.cancelled(unit[0] * root[0], unit[1] * root[1]) if unit and root else None
    generator = ring.adjoin(inside)
    return None if generator is None else (outside * generator, ring.one)


def _looks_negative(ring: Ring, poly: Poly) -> bool:
    """Negative for certain, or written with minus signs only, as −ab is."""
    sign = sign_of(ring.expr(poly), ring.given)
    return sign < 0 if sign else all(number < 0 for number in poly.coeffs())


def _squares_apart(poly: Poly) -> Ratio:
    """(a, b) with poly = a²b."""
    number, factors = poly.factor_squarefree()
    outside, inside = poly**0 / number.q, poly**0 * (1 if number > 0 else -1)
    primes = fmpz(abs(number.p) * number.q).factor(trial_limit=TRIAL_PRIMES)
    for factor, power in (*factors, *primes):
        outside, inside = outside * factor ** (power // 2), inside * factor ** (power % 2)
    return outside, inside


def _root_within(ring: Ring, square: Poly, level: int) -> Ratio | None:
    """A root that is written with the first `level` radicals."""
    if level == 0 or square.is_zero():
        try:
            return square.sqrt(), ring.one
        except (DomainError, ValueError):
            return None
    radical = ring.radicals[level - 1]
    root, (a, *rest) = ring.gens[radical.index], ring.coefficients(square, radical.index)
    if not rest and (found := _root_within(ring, a, level - 1)):
        return found
    if radical.order != 2:
        return None
    if not rest:
        found = _root_within(ring, ring.reduced(a * radical.radicand), level - 1)
        return found and ring.cancelled(found[0], found[1] * root)
    # (u + v√d)² = a + b√d needs 2u² = a ± √(a² − b²d).
    norm = _root_within(ring, ring.reduced(a**2 - rest[0] ** 2 * radical.radicand), level - 1)
    for top, bottom in (norm, (-norm[0], norm[1])) if norm else ():
        if found := _root_within(ring, ring.reduced((a * bottom + top) * bottom * fmpq(1, 2)), level - 1):
            u, scale = found[0], found[1] * bottom
            return ring.cancelled(2 * u**2 + rest[0] * root * scale**2, 2 * u * scale)
    return None


def remainder(ring: Ring, poly: Poly, divisor: Poly, index: int) -> Poly:
    """The pseudo-remainder in one generator: no division, so it may gain the leading coefficient."""
    *lower, lead = ring.coefficients(divisor, index)
    parts = ring.coefficients(poly, index)
    while len(parts) > len(lower):
        top = parts.pop()
        if not top.is_zero():
            shifted = [ring.zero] * (len(parts) - len(lower)) + lower
            parts = [part * lead - top * other for part, other in zip(parts, shifted, strict=True)]
    return ring.reduced(reduce(lambda high, low: high * ring.gens[index] + low, reversed(parts), ring.zero))


def rationalised(ring: Ring, poly: Poly, index: int) -> Poly:
    """The primitive multiple whose leading coefficient, a constant, has no radical."""
    if ring.radicals and not poly.is_zero():
        poly = ring.reduced(poly * ring.conjugate(ring.coefficients(poly, index)[-1]))
    return ring.primitive(poly)


def simplest_multiple(ring: Ring, poly: Poly) -> Poly:
    """The shortest constant multiple, chosen so that conjugate polynomials stay conjugate."""
    if not (radicals := ring.radicals_in(poly)):
        return ring.primitive(poly)
    scales = [ring.conjugate(coefficient) for coefficient in ring.terms(poly).values()]
    forms = [ring.primitive(ring.reduced(poly * scale)) for scale in (*scales, ring.one)]
    best = min(forms, key=lambda form: (len(form), form.total_degree(), sum(map(abs, form.coeffs()))))
    adjoined = {radical.index: 0 for radical in radicals if radical not in ring.radicals[: ring.typed]}
    return -best if best.subs(adjoined).leading_coefficient() < 0 else best


def common_factor(ring: Ring, a: Poly, b: Poly, index: int) -> Poly:
    """The greatest common divisor of two polynomials in one generator."""
    if not ring.radicals_in(a) and not ring.radicals_in(b):
        return ring.primitive(a.gcd(b))
    while not b.is_zero():
        b = rationalised(ring, b, index)
        a, b = b, remainder(ring, a, b, index)
    return a


def factors_in(ring: Ring, poly: Poly, index: int) -> list[Poly]:
    """The distinct factors of a polynomial in one generator. A square root splits a quadratic."""
    pieces: list[Any] = [poly]
    if poly.degrees()[index] > 2 or not ring.radicals_in(poly):
        norm = ring.reduced(poly * ring.conjugate(poly))
        pieces = [common_factor(ring, poly, f, index) for f, _ in norm.factor()[1] if f.degrees()[index] > 0]
    split = (part for piece in pieces for part in _split_quadratic(ring, piece, index))
    return [rationalised(ring, part, index) for part in split if part.degrees()[index] > 0]


def _split_quadratic(ring: Ring, poly: Poly, index: int) -> list[Poly]:
    if poly.degrees()[index] != 2:
        return [poly]
    c, b, a = ring.coefficients(poly, index)
    root = square_root(ring, ring.reduced(b**2 - 4 * a * c))
    if root is None:
        return [poly]
    middle = ring.reduced((2 * a * ring.gens[index] + b) * root[1])
    return [middle] if root[0].is_zero() else [middle - root[0], middle + root[0]]
