"""Values of an expression on NumPy arrays: real, and NaN where there is none."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any, TypeAlias

import numpy as np
import sympy as sp

from solvers.calculus.numeric import Evaluator, number
from solvers.held import Held, released

Array: TypeAlias = Any
Point: TypeAlias = Mapping[sp.Basic, Array]
Compiled: TypeAlias = Callable[[Point], Array]

SUMMED_TERMS = 60
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_SAME_NAME = "exp log sin cos tan sinh cosh tanh sign floor"
_FUNCTIONS: dict[Any, Callable[..., Array]] = {
    **{getattr(sp, name): getattr(np, name) for name in _SAME_NAME.split()},
    **{getattr(sp, f"a{n}"): getattr(np, f"arc{n}") for n in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    sp.Add: lambda *terms: reduce(operator.add, terms),
    sp.Mul: lambda *factors: reduce(operator.mul, factors),
    sp.Pow: np.power,
    sp.Abs: np.abs,
    sp.cot: lambda u: 1 / np.tan(u),
    sp.sec: lambda u: 1 / np.cos(u),
    sp.csc: lambda u: 1 / np.sin(u),
    sp.coth: lambda u: 1 / np.tanh(u),
    sp.acot: lambda u: np.arctan(1 / u),
    sp.Heaviside: lambda u, *_: np.heaviside(u, 1.0),
    sp.DiracDelta: lambda u, *_: 0 * u,
    sp.Lt: np.less,
    sp.Le: np.less_equal,
    sp.Gt: np.greater,
    sp.Ge: np.greater_equal,
    sp.Eq: np.isclose,
    sp.Ne: np.not_equal,
    sp.And: lambda *tests: reduce(np.logical_and, tests),
    sp.Or: lambda *tests: reduce(np.logical_or, tests),
}


def values_of(expr: sp.Expr, point: Point) -> Array:
    """The result has the shape of the point's arrays, broadcast together."""
    with np.errstate(all="ignore"):
        result = np.asarray(_compiled(sp.S(expr))(point), dtype=float) + sum(
            0.0 * np.isnan(v) for v in point.values()
        )
    return np.where(np.isfinite(result), result, np.nan)


@lru_cache(maxsize=512)
def _compiled(expr: sp.Basic) -> Compiled:
    if isinstance(expr, Held) and (value := released(expr)) != expr:
        return _compiled(value)
    if expr.is_Symbol:
        return lambda point: point.get(expr, np.nan)
    if not expr.args or isinstance(expr, sp.CRootOf):
        constant = number(expr)
        return lambda _: np.float64(np.nan if constant is None else constant)
    if isinstance(expr, (sp.Integral, sp.Sum)):
        return _accumulated(expr)
    if isinstance(expr, sp.Piecewise):
        return _piecewise(expr)
    function, operands = _function(expr), [_compiled(arg) for arg in expr.args]
    return lambda point: function(*(operand(point) for operand in operands))


def _piecewise(expr: sp.Piecewise) -> Compiled:
    rows = [(_compiled(value), _compiled(where)) for value, where in reversed(expr.args)]

    def chosen(point: Point) -> Array:
        result: Array = np.nan
        for value, where in rows:
            result = np.where(where(point), value(point), result)
        return result

    return chosen


def _function(expr: sp.Basic) -> Callable[..., Array]:
    if expr.is_Pow and expr.exp.is_Rational and expr.exp.q > 1 and expr.exp.q % 2:
        return lambda base, exponent: np.sign(base) ** (expr.exp.p % 2) * np.abs(base) ** exponent
    if expr.func in _FUNCTIONS:
        return _FUNCTIONS[expr.func]
    if not isinstance(expr, sp.Function) or not all(isinstance(arg, sp.Expr) for arg in expr.args):
        return lambda *_: np.nan
    names = [sp.Dummy() for _ in expr.args]
    evaluate = Evaluator([expr.func(*names)])
    if not set(evaluate.inputs) <= set(names):
        return lambda *_: np.nan

    @lru_cache(maxsize=1024)
    def at(*arguments: float) -> float:
        (value,) = evaluate(dict(zip(names, map(float, arguments), strict=True)))
        return float(value) if value.is_finite() else np.nan

    return np.vectorize(at, otypes=[float])


def _accumulated(expr: sp.Integral | sp.Sum) -> Compiled:
    if len(expr.limits) != 1 or len(expr.limits[0]) != 3:
        return lambda _: np.nan
    index, first, last = expr.limits[0]
    term, low, high = _compiled(expr.function), _compiled(first), _compiled(last)

    def integral(point: Point) -> Array:
        middle, half = (low(point) + high(point)) / 2, (high(point) - low(point)) / 2
        return half * sum(
            w * term({**point, index: middle + half * t}) for t, w in zip(_NODES, _WEIGHTS, strict=True)
        )

    def series(point: Point) -> Array:
        stop = np.fmin(high(point), low(point) + SUMMED_TERMS)
        return sum(term({**point, index: n}) for n in np.arange(low(point), stop + 1))

    return integral if isinstance(expr, sp.Integral) else series
