"""The claim that a matrix of polynomials has a given determinant."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice

import sympy as sp
from flint import arb_mat

from solvers.calculus.numeric import Evaluator
from solvers.calculus.sampling import points

SAMPLES = 3


@dataclass(frozen=True)
class HasDeterminant:
    matrix: sp.ImmutableMatrix
    value: sp.Expr

    def check(self) -> bool | None:
        """In ball arithmetic at random points."""
        evaluate, order = Evaluator([self.value, *self.matrix]), self.matrix.rows
        agreed = 0
        for point in islice(points(evaluate.inputs), 10 * SAMPLES):
            value, *entries = evaluate(point)
            gap = arb_mat(order, order, entries).det() - value
            if gap.is_finite() and not gap.contains(0):
                return False
            agreed += gap.is_finite()
            if agreed == SAMPLES or not evaluate.inputs:
                return True
        return None
