"""Lists of rational coefficients, lowest first, to and from FLINT."""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp
from flint import fmpq, fmpq_poly

from solvers.calculus.algebra.field import rational


def as_flint(coefficients: Iterable[sp.Expr]) -> fmpq_poly:
    return fmpq_poly([fmpq(c.p, c.q) for c in coefficients])


def from_flint(poly: fmpq_poly) -> list[sp.Expr]:
    return [rational(c) for c in poly.coeffs()]
