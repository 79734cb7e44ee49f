"""Numerical searches, which find roots but never prove that there are none."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

import sympy as sp
from flint import arb, arb_mat

from solvers.calculus.derivative import derivative
from solvers.calculus.numeric import Ball, Evaluator, Point

_SIZES = [
    *(2.0**k for k in range(-30, -2, 2)),
    *(k / 4 + 0.013 for k in range(1, 32)),
    *(8 * 1.5**k for k in range(24)),
]
_GRID = sorted({*_SIZES, *(-size for size in _SIZES)})
_HALVINGS = 24
_ROOT_ERROR = arb(0, arb(2) ** -250)
_NEWTON_STEPS = 40
_CLOSE = 1e-18
_FAR = 1e9


def scanned_roots(height: Callable[[Ball], Ball]) -> list[Ball]:
    """Where the sign changes on a wide grid, or between the grid and an edge of the domain."""
    samples = [(where, height(where)) for where in map(arb, _GRID)]
    found = []
    for (low, below), (high, above) in pairwise(samples):
        if below.is_finite() != above.is_finite():
            low, high = (
                (low, _edge(height, low, high)) if below.is_finite() else (_edge(height, high, low), high)
            )
            below, above = height(low), height(high)
        if below * above < 0:
            found.append(_refined(height, low, high))
    return found


def _edge(height: Callable[[Ball], Ball], inside: Ball, outside: Ball) -> Ball:
    for _ in range(2 * _HALVINGS):
        middle = ((inside + outside) / 2).mid()
        inside, outside = (middle, outside) if height(middle).is_finite() else (inside, middle)
    return inside


def _refined(height: Callable[[Ball], Ball], low: Ball, high: Ball) -> Ball:
    rising = height(low) < 0
    for _ in range(_HALVINGS):
        middle = ((low + high) / 2).mid()
        low, high = (middle, high) if (height(middle) < 0) == rising else (low, middle)
    for _ in range(8):
        below, above = height(low).mid(), height(high).mid()
        better = (high - above * (high - low) / (above - below)).mid()
        if not better.is_finite():
            break
        low, high = high, better
    return high + _ROOT_ERROR * (1 + abs(high))


class Fit:
    """Values of the free letters at which all the gaps close, by Newton's method with least squares."""

    def __init__(self, gaps: Sequence[sp.Expr], free: Sequence[sp.Symbol]) -> None:
        self.free = free
        self._gaps = Evaluator(gaps)
        self._slopes = Evaluator(derivative(gap, letter) for gap in gaps for letter in free)
        self.inputs = {*self._gaps.inputs, *self._slopes.inputs}

    def found(self, point: Point, starts: Iterable[Sequence[float]]) -> Iterator[Point]:
        for start in starts:
            if fitted := self._from({**point, **dict(zip(self.free, map(arb, start), strict=False))}):
                yield fitted

    def _size(self, point: Point) -> Ball:
        return sum((gap * gap for gap in self._gaps(point)), arb(0)).mid()

    def _from(self, point: Point) -> Point | None:
        size = self._size(point)
        for _ in range(_NEWTON_STEPS):
            move = self._move(point) if size.is_finite() and self.free else None
            if move is None or max(map(abs, move)) < 1e-7 and size < _CLOSE:
                return point if size < _CLOSE else None
            for damping in (1, 0.5, 0.2, 0.05, 0.005):
                tried = {
                    **point,
                    **{c: (point[c] - damping * d).mid() for c, d in zip(self.free, move, strict=True)},
                }
                if (smaller := self._size(tried)) < size:
                    break
            else:
                return None
            if any(abs(tried[letter]) > _FAR for letter in self.free):
                return None
            point, size = tried, smaller
        return None

    def _move(self, point: Point) -> list[float] | None:
        gaps, count = self._gaps(point), len(self.free)
        slopes = arb_mat(len(gaps), count, [slope.mid() for slope in self._slopes(point)])
        normal = slopes.transpose() * slopes
        for k in range(count):
            normal[k, k] += 1e-40  # so that a constant to spare does no harm
        try:
            move = normal.solve(slopes.transpose() * arb_mat(len(gaps), 1, gaps), algorithm="approx")
        except ZeroDivisionError:
            return None
        return (
            [float(entry) for entry in move.entries()] if all(e.is_finite() for e in move.entries()) else None
        )
