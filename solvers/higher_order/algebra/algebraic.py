"""A root of an irreducible polynomial as a plain number. SymPy's `CRootOf` is too slow to work with."""

from __future__ import annotations

from functools import lru_cache, reduce

import sympy as sp
from flint import acb, fmpq_poly, fmpz_poly

from solvers.calculus.numeric import DIGITS
from solvers.higher_order.algebra.conversion import as_flint, from_flint

Element = tuple[fmpq_poly, fmpq_poly]  # A(r) + B(r)·β


@lru_cache(maxsize=64)
def upper_roots(coefficients: tuple[int, ...]) -> list[acb]:
    """The real roots in ascending order, and then one of each conjugate pair."""
    roots = (root for root, _ in fmpz_poly(list(coefficients)).complex_roots())
    return sorted((r for r in roots if not r.imag < 0), key=lambda r: (bool(r.imag > 0), float(r.real)))


class RootPart(sp.AtomicExpr):
    """The real or the imaginary part of one of the `upper_roots`."""

    is_commutative = is_number = is_real = True
    __slots__ = ("coefficients", "index", "imaginary")

    def __new__(cls, coefficients: tuple[int, ...], index: int, imaginary: bool) -> RootPart:
        part = super().__new__(cls)
        part.coefficients, part.index, part.imaginary = coefficients, index, imaginary
        return part

    def __getnewargs__(self) -> tuple[tuple[int, ...], int, bool]:
        return self.coefficients, self.index, self.imaginary

    _hashable_content = __getnewargs__

    def _eval_evalf(self, prec: int) -> sp.Expr:
        root = upper_roots(self.coefficients)[self.index]
        middle = (root.imag if self.imaginary else root.real).mid()
        return sp.Float(middle.str(DIGITS, radius=False), precision=prec)

    def _sympystr(self, printer: object) -> str:
        return str(self.exact)

    @property
    def exact(self) -> sp.Expr:
        """The same number in SymPy's own terms."""
        return _exact(self)


@lru_cache(maxsize=256)
def _exact(part: RootPart) -> sp.Expr:
    roots = upper_roots(part.coefficients)
    poly = sp.PurePoly(part.coefficients[::-1], sp.Symbol("r"))
    if not roots[part.index].imag > 0:
        return sp.CRootOf(poly, part.index, radicals=False)
    if poly.degree() == 3:  # Vieta's formulas spare the reader of the result the complex root
        real, (_, b, c, _) = sp.CRootOf(poly, 0, radicals=False), poly.monic().all_coeffs()
        square = 3 * real**2 + 2 * b * real + 4 * c - b**2
        return sp.Pow(square, sp.S.Half, evaluate=False) / 2 if part.imaginary else -(b + real) / 2
    first = sum(not root.imag > 0 for root in roots)
    candidates = [sp.CRootOf(poly, k, radicals=False) for k in range(first + 1, poly.degree(), 2)]
    if len(candidates) > 1:  # SymPy orders complex roots by their isolating rectangles
        candidates.sort(key=lambda root: abs(complex(root.eval_approx(15)) - complex(roots[part.index])))
    return (sp.im if part.imaginary else sp.re)(candidates[0], evaluate=False)


def in_cubic_field(expr: sp.Expr) -> sp.Expr | None:
    """A(r) + B(r)·β with quadratic A and B, for a rational function of a cubic's roots r, α ± βi."""
    polynomials = {part.coefficients for part in expr.atoms(RootPart)}
    coefficients = polynomials.pop() if len(polynomials) == 1 else ()
    if len(coefficients) != 4 or len(upper_roots(coefficients)) != 2:
        return None
    value = _CubicField(coefficients).value(expr)
    if value is None:
        return None
    r, beta = RootPart(coefficients, 0, False), RootPart(coefficients, 1, True)
    a, b = (sp.Add(*(c * r**k for k, c in enumerate(from_flint(poly)))) for poly in value)
    return a + b * beta


class _CubicField:
    def __init__(self, coefficients: tuple[int, ...]) -> None:
        self._cubic = fmpq_poly(list(coefficients)) / coefficients[-1]
        c, b = self._cubic[1], self._cubic[2]
        self._alpha, self._square = fmpq_poly([-b, -1]) / 2, fmpq_poly([4 * c - b * b, 2 * b, 3]) / 4

    def value(self, expr: sp.Expr) -> Element | None:
        nothing = fmpq_poly([])
        if expr.is_Rational:
            return as_flint([expr]), nothing
        if isinstance(expr, RootPart):
            return (
                (nothing, nothing + 1)
                if expr.imaginary
                else (self._alpha if expr.index else fmpq_poly([0, 1]), nothing)
            )
        is_power = expr.is_Pow and expr.exp.is_Integer
        operands = (
            [expr.base] * abs(expr.exp.p) if is_power else expr.args if expr.is_Add or expr.is_Mul else ()
        )
        values = [value for operand in operands if (value := self.value(operand)) is not None]
        if not values or len(values) < len(operands):
            return None
        if expr.is_Add:
            return sum((a for a, _ in values), nothing), sum((b for _, b in values), nothing)
        product = reduce(self._times, values)
        return self._inverse(product) if is_power and expr.exp < 0 else product

    def _times(self, u: Element, v: Element) -> Element:
        return (u[0] * v[0] + u[1] * v[1] * self._square) % self._cubic, (
            u[0] * v[1] + u[1] * v[0]
        ) % self._cubic

    def _inverse(self, u: Element) -> Element:
        conjugate = (u[0], -u[1])
        _, inverse, _ = self._times(u, conjugate)[0].xgcd(self._cubic)
        return self._times(conjugate, (inverse, fmpq_poly([])))
