"""From a first integral to the answer: the general solution of an equation, or the orbits of a system."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from solvers.calculus.numeric import number
from solvers.calculus.tidy import factors, size
from solvers.calculus.zero import is_zero, sign_of
from solvers.claims import Equal
from solvers.first_order.form import conclude, first_order
from solvers.formulas import Assumption, Equation, Relation
from solvers.operations.isolate import isolate
from solvers.polynomial.factors import Powers
from solvers.polynomial.opening import PlaneBoard
from solvers.polynomial.portrait import portrait
from solvers.polynomial.ring import Ring, X, Y
from solvers.problem import Solution
from solvers.trace import GiveUp, Outcome, Step, step

LONGEST_ISOLATED = 120  # a longer integral stays as it is


def real_radicals(ring: Ring, exprs: Sequence[sp.Expr]) -> list[Relation]:
    """What makes real the roots that the search adjoined, where the expressions hold them."""
    bases = {power.base for expr in exprs for power in expr.atoms(sp.Pow) if not power.exp.is_Integer}
    radicands = (ring.expr(radical.radicand) for radical in ring.radicals[ring.typed :])
    return [
        Relation(r, ">") for r in radicands if r in bases and not r.is_number and not sign_of(r, ring.given)
    ]


def not_constant(integral: Powers, known: Sequence[Relation] = ()) -> list[Relation]:
    """The values of the parameters to exclude, at which the integral would be a constant."""
    ring = integral.ring
    if not ring.parameters:
        return []
    common = ring.content(integral.slope(X)[0].gcd(integral.slope(Y)[0]))
    strict = (a for a in (*known, *ring.given) if isinstance(a, Relation) and a.sign in ("!=", "<", ">"))
    settled = {sign * base for a in strict for base, _ in factors(a.left - a.right)[1] for sign in (1, -1)}
    divisors = (ring.expr(factor) for factor, _ in common.factor()[1])
    return [Relation(d, "!=") for d in divisors if d not in settled and not sign_of(d, ring.given)]


def solutions_from(board: PlaneBoard, integral: sp.Expr, singular: Sequence[sp.Expr]) -> list[Solution]:
    """Write the last steps. On the `singular` curves the integral may have no value."""
    if board.plane.is_system:
        return [_orbits(board, integral, singular)]

    def announce(equation: Equation) -> Step:
        return step("field.general", equation)

    equation = Equation(integral, board.constant)
    if size(integral) > LONGEST_ISOLATED:
        board.steps.append(announce(equation))
        general = Solution("general", (equation,), (board.constant,), assuming=board.assumed)
    else:
        general = isolate(board, equation, announce, eager=not integral.has(sp.Integral))
    return with_lost(board, [general], singular)


def with_lost(board: PlaneBoard, general: Sequence[Solution], singular: Sequence[sp.Expr]) -> list[Solution]:
    form = first_order(board.problem)
    assert form is not None
    for curve in singular:
        board.divide(curve)
    return list(conclude(board, form, general).solutions)


def _orbits(board: PlaneBoard, integral: sp.Expr, singular: Sequence[sp.Expr]) -> Solution:
    start = board.start
    curves = tuple(Equation(curve) for curve in singular)
    board.write(
        "field.orbits-and-curves" if curves else "field.orbits",
        Equation(integral, board.constant),
        curves=curves,
    )
    if start is None:
        return Solution(
            "general", (Equation(integral, board.constant),), (board.constant,), assuming=board.assumed
        )
    if integral.has(sp.Integral):
        raise GiveUp(step("field.conditions"))
    place = dict(zip((board.x, board.y), start, strict=True))
    through = next((curve for curve in singular if is_zero(curve.xreplace(place))), None)
    value = sp.S.Zero if through is not None else board.tidy(integral.xreplace(place))
    if value.has(sp.zoo, sp.nan, sp.AccumBounds) or (value.is_number and number(value) is None):
        raise GiveUp(step("field.conditions"))
    orbit = Equation(integral if through is None else through, value)
    point = tuple(Equation(name, where) for name, where in place.items())
    board.write(
        "field.orbit", orbit, claims=[Equal(orbit.left.xreplace(place), value, board.given)], point=point
    )
    return Solution("particular", (orbit,), assuming=board.assumed)


def named_integral(name: sp.Symbol, integral: sp.Expr, solutions: Sequence[Solution]) -> list[Step]:
    """A line for the answer, unless the answer shows the integral as it is."""
    is_shown = any(solution.equation.left == integral for solution in solutions)
    return [] if is_shown else [step("field.first-integral", Equation(name, integral))]


def finished(
    board: PlaneBoard,
    solutions: Sequence[Solution],
    findings: Mapping[str, Any],
    summary: Sequence[Step],
    curves: Sequence[sp.Expr],
) -> Outcome:
    """The outcome with its figure. A solution with a root in it assumes that the root is real."""
    figure = portrait(board.plane, curves, board.assumed, board.start)
    notes = list(summary)
    if board.assumed and board.plane.is_system and not solutions:
        notes.append(step("field.assuming", conditions=board.assumed))
    if figure and figure[1]:
        notes.append(step("field.drawn-at", values=tuple(Equation(*pair) for pair in figure[1].items())))
    return board.outcome(
        [replace(s, assuming=_needed_by(s, board.assumed)) if s.kind == "extra" else s for s in solutions],
        findings=findings,
        summary=tuple(notes),
        figures=figure[:1] if figure else (),
    )


def _needed_by(extra: Solution, assumed: Sequence[Assumption]) -> tuple[Assumption, ...]:
    bases = {power.base for power in extra.equation.residual.atoms(sp.Pow) if not power.exp.is_Integer}
    return (*extra.assuming, *(a for a in assumed if isinstance(a, Relation) and a.left in bases))
