"""All the lower eigenvalues at once, roughly: the problem as a matrix problem in Chebyshev polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import comb
from typing import Any

import numpy as np
import sympy as sp
from flint import arb
from numpy.polynomial import chebyshev

from solvers.boundary.numerics.taylor import ball
from solvers.boundary.spectral import Spectral
from solvers.calculus.derivative import derivative
from solvers.calculus.numeric import Evaluator

SHIFT = -0.3719  # in the problem's own unit: any number that is not an eigenvalue
Array = Any


@dataclass(frozen=True)
class Modes:
    """An eigenfunction is the weight times the Chebyshev sum whose coefficients are a column of `vectors`."""

    values: Array
    vectors: Array


@lru_cache(maxsize=16)
def _rates(size: int, order: int) -> list[Array]:
    """The matrices that take the coefficients of a Chebyshev sum to those of its derivatives."""
    once = np.vstack([chebyshev.chebder(np.eye(size)), np.zeros(size)])
    return [np.linalg.matrix_power(once, k) for k in range(order + 1)]


def _values(exprs: Sequence[sp.Expr], x: sp.Symbol, points: Sequence[Any]) -> Array:
    evaluate = Evaluator(exprs)
    return np.array([[float(value) for value in evaluate({x: point})] for point in points]).T


def _for_factor(operator: Sequence[sp.Expr], weight: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The operator on z, where y = weight·z."""
    last = len(operator)
    return [
        sp.Add(*(comb(k, j) * operator[k] * derivative(weight, x, k - j) for k in range(j, last)))
        for j in range(last)
    ]


def collocate(spectral: Spectral, weight: sp.Expr, singular: Sequence[int], size: int) -> Modes:
    """At the `singular` sides the weight stands for the conditions; elsewhere they are rows of the matrix."""
    form = spectral.form
    x, (low, high) = form.x, (float(ball(end)) for end in form.ends)
    conditions = [c for c in form.conditions if c.value is not None and not set(c.sides) & set(singular)]
    nodes = chebyshev.chebpts1(size - len(conditions))
    rates = [rate * (2 / (high - low)) ** k for k, rate in enumerate(_rates(size, form.order))]

    def rows(operator: Sequence[sp.Expr], where: Array, points: Sequence[Any]) -> Array:
        factors, basis = (
            _values(_for_factor(operator, weight, x), x, points),
            chebyshev.chebvander(where, size - 1),
        )
        return sum(factor[:, None] * (basis @ rate) for factor, rate in zip(factors, rates, strict=False))

    depth = max(
        len(spectral.operators),
        *(len(spectral.by_powers(w)) for c in form.conditions for s in c.weights for w in s),
    )
    matrices = np.zeros((depth, size, size))
    inner = [arb((low + high + node * (high - low)) / 2) for node in nodes]
    for d, operator in enumerate(spectral.operators):
        matrices[d, : len(nodes)] = rows(operator, nodes, inner)
    for i, condition in enumerate(conditions, len(nodes)):
        for side in condition.sides:
            columns = [(*spectral.by_powers(w), *[sp.S.Zero] * depth) for w in condition.weights[side]]
            for d in range(depth):
                matrices[d, i] += rows(
                    [c[d] for c in columns], np.array([2.0 * side - 1]), [ball(form.ends[side])]
                )[0]
    return _eigenpairs(matrices / abs(matrices).max(axis=(0, 2))[None, :, None], SHIFT * _unit(spectral))


def _unit(spectral: Spectral) -> float:
    """The size of ν at which its terms compare with the highest derivative."""
    form, (low, high) = spectral.form, map(ball, spectral.form.ends)
    sizes = []
    for d, operator in enumerate(spectral.operators):
        values = abs(_values(operator, form.x, [low + (high - low) * 0.43])[:, 0])
        sizes.append((d, values / float(high - low) ** np.arange(form.order + 1)))
    top = sizes[0][1][-1]
    return min(((top / values.max()) ** (1 / d) for d, values in sizes[1:] if values.any()), default=1.0)


def _eigenpairs(matrices: Array, shift: float) -> Modes:
    """Σ νᵈ·Kᵈ·v = 0 with ν = shift + 1/θ, so that the lowest eigenvalues are the largest θ."""
    depth, size, _ = matrices.shape
    shifted = [
        sum(comb(d, j) * shift ** (d - j) * matrices[d] for d in range(j, depth)) for j in range(depth)
    ]
    companion = np.eye(size * (depth - 1), k=-size)
    companion[:size] = -np.linalg.solve(shifted[0], np.hstack(shifted[1:]))
    thetas, vectors = np.linalg.eig(companion)
    kept = abs(thetas) > 1e-13 * abs(thetas).max()
    return Modes(shift + 1 / thetas[kept], vectors[:size, kept])


def sign_changes(vector: Array) -> int:
    values = chebyshev.chebval(np.cos(np.linspace(0, np.pi, 8 * len(vector))[1:-1]), vector)
    signs = np.sign(values[abs(values) > 1e-6 * abs(values).max()])
    return int(np.count_nonzero(signs[1:] != signs[:-1]))


def real_vector(vector: Array) -> Array:
    return (vector / vector[np.argmax(abs(vector))]).real


def as_formula(vector: Array, weight: sp.Expr, spectral: Spectral) -> sp.Expr:
    """For drawing: scaled to a largest value of 1, and positive at first."""
    (low, high), x = spectral.form.ends, spectral.form.x
    nodes = np.linspace(-0.999, 0.999, 200)
    points = [ball(low) + ball(high - low) * (node + 1) / 2 for node in nodes]
    values = chebyshev.chebval(nodes, vector) * _values([weight], x, points)[0]
    vector = vector / abs(values).max() * np.sign(values[np.argmax(abs(values) > 0.02 * abs(values).max())])
    angle = sp.acos((2 * x - low - high) / (high - low))
    waves = (
        sp.Float(c, 6) * sp.cos(k * angle, evaluate=False) for k, c in enumerate(vector) if abs(c) > 1e-4
    )
    return weight * sp.Add(*waves)
