"""A numerical guard for the Newton–Leibniz formula: an antiderivative must not jump inside the interval."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp
from flint import arb

from solvers.boundary.form import BoundaryForm
from solvers.boundary.properties import sample_point
from solvers.calculus.numeric import Evaluator, number

CELLS = 24
NODES = 8
INFINITE_SPAN = 12.0
MARGIN = 0.02
TOLERANCE = 1e-3
_MAY_JUMP = (
    sp.atan,
    sp.acot,
    sp.tan,
    sp.cot,
    sp.sec,
    sp.csc,
    sp.log,
    sp.Abs,
    sp.sign,
    sp.asin,
    sp.acos,
    sp.floor,
)


@dataclass(frozen=True)
class Definite:
    """The claim that the primitive's increments are the integrals, all along the interval."""

    form: BoundaryForm
    primitive: sp.Expr
    integrand: sp.Expr

    def check(self) -> bool | None:
        xi = self.form.xi
        has_pole = any(p.exp.is_negative and p.base.has(xi) for p in self.primitive.atoms(sp.Pow))
        if self.integrand.has(sp.DiracDelta, sp.Heaviside):
            return None
        if not has_pole and not any(f.has(xi) for f in self.primitive.atoms(*_MAY_JUMP)):
            return True
        values = sample_point(self.form, set())
        low, high = (number(end.xreplace(values)) for end in self.form.ends)
        low = low if low is not None else (high or 0.0) - INFINITE_SPAN
        high = high if high is not None else max(low, 0.0) + INFINITE_SPAN
        primitive, integrand = (Evaluator([e.xreplace(values)]) for e in (self.primitive, self.integrand))
        rule = [arb.legendre_p_root(NODES, k, weight=True) for k in range(NODES)]
        width = (high - low) * (1 - 2 * MARGIN) / CELLS
        marks = [arb(low + (high - low) * MARGIN * 0.987 + k * width) for k in range(CELLS + 1)]
        heights = [primitive({xi: mark})[0] for mark in marks]
        areas = [
            sum(w * integrand({xi: m + width * (t + 1) / 2})[0] for t, w in rule) * width / 2
            for m in marks[:-1]
        ]
        scale = sum(map(abs, areas)) / CELLS
        return all(
            abs(b - a - area) <= TOLERANCE * (scale + abs(area))
            for a, b, area in zip(heights, heights[1:], areas, strict=False)
        )
