"""Conditions at infinity or at a singular point: the terms that have no limit there must be absent."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import sympy as sp

from solvers.budget import within
from solvers.calculus.algebra import products
from solvers.calculus.derivative import symbols_in
from solvers.calculus.numeric import Evaluator
from solvers.formulas import Equation, Relation
from solvers.higher_order.algebra.quasi import collected, quasi
from solvers.higher_order.algebra.scalars import Given, sign
from solvers.problem import Problem
from solvers.trace import GiveUp, Step, step
from solvers.verify import value_at

SERIES_SECONDS = 1.0
NEAR = sp.Rational(1, 10**30)
LARGE, SMALL = 30, 0.03  # loose enough for ln x and 1/ln x at that distance


@dataclass(frozen=True)
class Limit:
    value: sp.Expr  # the limit, once the coefficients in `vanishing` are zero
    vanishing: tuple[sp.Expr, ...]
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Part:
    """coefficient · amplitude · swing, where the swing oscillates for ever near the point."""

    coefficient: sp.Expr
    amplitude: sp.Expr
    swing: sp.Expr
    limit: sp.Expr  # of the amplitude


def limit_at(
    formula: sp.Expr, name: sp.Symbol, point: sp.Expr, problem: Problem, given: Given, bounded: bool = False
) -> Limit:
    """With `bounded`, a term may oscillate, and the value is of no interest."""
    x, steps = problem.x, []
    approach = Relation(x, "to", point)
    parts = _parts(collected(formula, x) if quasi(formula, x) else formula, x, point, given)
    if not _are_independent(_offending(parts, bounded), x, point):
        series = _series(formula, x, point)
        steps.append(step("fitting.series", Relation(name, "approx", series), approach=approach))
        parts = _parts(series, x, point, given, expand=False)
    offending = _offending(parts, bounded)
    value = sp.Add(*(p.coefficient * p.limit for p in parts if p not in offending))
    vanishing = tuple(p.coefficient for p in offending)
    if offending:
        rule = "fitting.unbounded" if bounded else "fitting.no-limit"
        functions = tuple(p.amplitude * p.swing for p in offending)
        steps.append(
            step(
                rule,
                tuple(map(Equation, vanishing)),
                functions=functions,
                approach=approach,
                count=len(functions),
            )
        )
    elif bounded:
        steps.append(step("fitting.bounded", name=name, approach=approach))
    if not bounded:
        steps.append(step("fitting.limit", Relation(name, "to", value), approach=approach))
    return Limit(value, vanishing, tuple(steps))


def _offending(parts: list[Part], bounded: bool) -> list[Part]:
    return [p for p in parts if p.limit.is_infinite or not bounded and p.swing != 1 and p.limit != 0]


def _parts(formula: sp.Expr, x: sp.Symbol, point: sp.Expr, given: Given, expand: bool = True) -> list[Part]:
    if expand:
        found = products.collected(formula, x)
    else:  # in powers of x − point, which must not be multiplied out
        u = sp.Dummy(positive=True)
        shifted = products.collected(formula.xreplace({x: u + point}), u)
        found = {function.xreplace({u: x - point}): c for function, c in shifted.items()}
    parts = []
    for function, coefficient in found.items():
        swings = (f for f in sp.Mul.make_args(function) if isinstance(f, sp.sin | sp.cos))
        swing = sp.Mul(*(f for f in swings if _limit(f.args[0], x, point, given).is_infinite))
        if coefficient != 0:
            parts.append(
                Part(coefficient, function / swing, swing, _limit(function / swing, x, point, given))
            )
    return parts


def _limit(expr: sp.Expr, x: sp.Symbol, point: sp.Expr, given: Given) -> sp.Expr:
    """The limit, or an infinity of either sign for what grows without bound."""
    if x not in symbols_in(expr):
        return expr
    whole = quasi(expr, x)
    if point.is_infinite and whole and len(whole.terms) == 1 and not expr.has(sp.sin, sp.cos):
        (term,) = whole.terms
        return sp.S.Zero if sign(term.wave.rate, given) * sp.sign(point) < 0 else sp.oo
    if point == 0 and (exponent := expr.as_base_exp())[0] == x and x not in symbols_in(exponent[1]):
        return sp.S.Zero if sign(exponent[1], given) > 0 else sp.oo
    limit = value_at(expr, x, point)
    is_known = limit.is_infinite or not limit.has(sp.nan, sp.oo, -sp.oo, sp.zoo)
    if not is_known or _is_belied(limit, expr, x, point):
        raise GiveUp(step("fitting.no-limit-found", function=expr, approach=Relation(x, "to", point)))
    return limit


def _is_belied(limit: sp.Expr, expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> bool:
    """SymPy's limits and series of special functions can be wrong, so compare with a value near the point."""
    nearby = [sp.sign(point) / NEAR] if point.is_infinite else [point + NEAR, point - NEAR]
    evaluate = Evaluator([expr, sp.S.Zero if limit.is_infinite else limit])
    for place in (Evaluator([p]) for p in nearby):
        if evaluate.inputs == [x] and not place.inputs:
            value, target = evaluate({x: place({})[0]})
            if value.is_finite():
                return bool(abs(value) < LARGE if limit.is_infinite else abs(value - target) > SMALL)
    return False


def _are_independent(parts: list[Part], x: sp.Symbol, point: sp.Expr) -> bool:
    """Whether no sum of these terms can do better than its worst term."""
    for a, b in combinations(parts, 2):
        if a.swing != b.swing:
            if _share_frequency(a.swing, b.swing, x):
                return False
        elif not (point.is_infinite and quasi(a.amplitude, x) and quasi(b.amplitude, x)):
            ratio = value_at(a.amplitude / b.amplitude, x, point)
            if ratio != 0 and not ratio.is_infinite:
                return False
    return True


def _share_frequency(a: sp.Expr, b: sp.Expr, x: sp.Symbol) -> bool:
    """cos x and cos(x + 1), unlike cos x and sin x, can cancel with a third such term."""
    return bool(a.args and b.args) and a.args != b.args and x not in symbols_in(a.args[0] - b.args[0])


def _series(formula: sp.Expr, x: sp.Symbol, point: sp.Expr) -> sp.Expr:
    """The terms that do not tend to zero at a finite point."""
    u = sp.Dummy(positive=True)
    pieces = products.collected(formula, x)

    def expansion() -> sp.Expr | None:
        heads = {f: f.xreplace({x: point + u}).series(u, 0, 1).removeO() for f in pieces}
        remainders = (f - head.xreplace({u: x - point}) for f, head in heads.items())
        if any(_is_belied(sp.S.Zero, remainder, x, point) for remainder in remainders):
            return None
        return sp.Add(*(pieces[f] * head for f, head in heads.items()))

    series = None if point.is_infinite else within(SERIES_SECONDS, expansion)
    if series is None or any(not isinstance(f, sp.log) for f in series.atoms(sp.Function) if f.has(u)):
        raise GiveUp(step("fitting.no-limit-found", function=formula, approach=Relation(x, "to", point)))
    return sp.Add(*(c * f for f, c in products.collected(series, u).items())).xreplace({u: x - point})
