"""From an integrating factor to the solution, by the plainest way that gives a closed form."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import partial

import sympy as sp

from solvers.budget import within
from solvers.calculus.derivative import derivative
from solvers.claims import Equal
from solvers.first_order.exact import find_potential, solve_exact
from solvers.first_order.form import in_differentials
from solvers.formulas import Equation
from solvers.polynomial.completion import curve_of_integral, exponential_factor
from solvers.polynomial.ending import solutions_from, with_lost
from solvers.polynomial.exponent_steps import ExponentSteps
from solvers.polynomial.factors import Factor, Powers, first_integral
from solvers.polynomial.ring import Poly, X, Y
from solvers.polynomial.substitution import by_substitution
from solvers.problem import Solution
from solvers.trace import GiveUp

ATTEMPT_SECONDS = 0.7


@dataclass(frozen=True)
class Answer:
    integral: sp.Expr | None
    solutions: list[Solution]
    factors: tuple[Factor, ...]


def singular_curves(powers: Powers) -> list[sp.Expr]:
    """The real curves on which a product of powers, or its logarithm, may have no value."""
    ring, used = powers.ring, dict(powers.used)
    is_product = all(factor.kind == "curve" for factor in used)
    poles = [factor.bottom for factor in used if factor.kind in ("exponential", "ratio")]

    def is_singular(curve: Factor) -> bool:
        if curve in used and not (is_product and used[curve].is_positive):
            return True
        return any(ring.quotient(pole * ring.conjugate(pole), curve.top) for pole in poles)

    return [f.base for f in powers.factors if f.kind == "curve" and f.is_real and is_singular(f)]


def integrated(steps: ExponentSteps, factor: Powers) -> Answer:
    """Each way writes on the board, which is wiped back if it fails."""
    board = steps.board
    easy = [index for index in (X, Y) if _is_easy(factor, index)]
    easy.sort(key=lambda index: sum(_degree(f, index) for f, _ in factor.used))
    ways: list[Callable[[], Answer | None]] = [lambda: _exactly(steps, factor, easy[0])] if easy else []
    ways += [lambda: _algebraically(steps, factor), lambda: _substituted(steps, factor)]
    ways += [partial(_exactly, steps, factor, index) for index in _tolerable(factor, easy)]
    for way in ways:
        state = dict(
            vars(board), steps=list(board.steps), taken=set(board.taken), divisors=dict(board.divisors)
        )
        try:
            if answer := within(ATTEMPT_SECONDS, way):
                return answer
        except GiveUp:
            pass
        vars(board).update(state)
    return _by_quadrature(steps, factor)


def _degree(factor: Factor, index: int) -> int:
    return int(max(factor.top.degrees()[index], factor.bottom.degrees()[index]))


def _is_easy(powers: Powers, index: int) -> bool:
    """Whether μ is, in that variable, a polynomial over linear factors, or one times a simple exponential."""
    moving = [
        (f, e)
        for f, e in powers.used
        if _degree(f, index) and not (f.kind == "curve" and e.is_Integer and e > 0)
    ]
    if any(_degree(factor, index) > 1 for factor, _ in moving):
        return False
    if all(factor.kind == "curve" and exponent.is_Integer for factor, exponent in moving):
        return len(moving) <= 2
    return (
        len(moving) == 1 and moving[0][0].kind == "exponential" and not moving[0][0].bottom.degrees()[index]
    )


def _tolerable(powers: Powers, tried: list[int]) -> list[int]:
    """One more variable in which μ is at worst of the second degree."""
    degrees = {k: [_degree(f, k) for f, _ in powers.used] for k in (X, Y) if k not in tried[:1]}
    fitting = [k for k, found in degrees.items() if max(found, default=0) <= 2 and sum(found) <= 3]
    return sorted(fitting, key=lambda k: sum(degrees[k]))[:1]


def _multiplied(steps: ExponentSteps, powers: Powers) -> tuple[sp.Expr, sp.Expr]:
    """Write the exact equation, and return its two coefficients."""
    board, field, ring = steps.board, steps.field, steps.ring
    curves = [(f, int(e)) for f, e in powers.used if f.kind == "curve" and e.is_Integer]
    rest = sp.Mul(*(f.power(e) for f, e in powers.used if not (f.kind == "curve" and e.is_Integer)))

    def times(rate: Poly) -> sp.Expr:
        factors = []
        for curve, power in curves:
            while power < 0 and rate and (part := ring.quotient(rate, curve.top)) and part[1].is_one():
                rate, power = part[0], power + 1
            factors.append(curve.base**power)
        return sp.Mul(ring.shortest(rate), rest, *factors)

    m, n = times(-field.q), times(field.p)
    claim = Equal(derivative(m, board.y), derivative(n, board.x), board.given)
    rule = "darboux.exact-orbits" if board.plane.is_system else "darboux.exact"
    if powers.used or board.plane.is_system:
        written = in_differentials(ring.shortest(-field.q), board.plane.p, board.x, board.y)
        lines = [in_differentials(m, n, board.x, board.y)] if powers.used else []
        board.write(
            rule if powers.used else "darboux.already-exact",
            *lines,
            claims=[claim],
            mu=steps.mu,
            equation=written,
        )
    return m, n


def _poles(powers: Powers) -> list[sp.Expr]:
    """A curve where μ has only a zero or a weak pole is still a level of the integral."""
    spared = {f.base for f, e in powers.used if f.kind == "curve" and (e + 1).is_positive}
    divided = [f.bottom for f, _ in powers.used if f.kind == "exponential"]
    inside = {
        f.base
        for f in powers.factors
        if f.kind == "curve" and any(powers.ring.quotient(d, f.top) for d in divided)
    }
    return [curve for curve in singular_curves(powers) if curve not in spared or curve in inside]


def _exactly(steps: ExponentSteps, powers: Powers, index: int) -> Answer:
    board = steps.board
    m, n = _multiplied(steps, powers)
    turned = copy(board)
    if index == Y:
        turned.x, turned.y, m, n = board.y, board.x, n, m
    board.taken.discard(steps.integral)
    potential, steps.integral = find_potential(turned, m, n)
    board.assume(*turned.assumed)
    return Answer(potential, solutions_from(board, potential, _poles(powers)), powers.factors)


def _algebraically(steps: ExponentSteps, powers: Powers) -> Answer | None:
    """One more Darboux factor turns the integration into linear algebra."""
    field = steps.field
    if powers.is_rational and (added := exponential_factor(field, powers.factors)):
        steps.exponential(added, for_integral=True)
    elif not powers.is_rational and (found := curve_of_integral(field, powers)):
        added = found[0]
        steps.further_curve(*found)
    else:
        return None
    if (combined := first_integral(field, [*powers.factors, added])) is None:
        return None
    integral = steps.first_integral(combined)
    return Answer(
        integral, solutions_from(steps.board, integral, singular_curves(combined)), combined.factors
    )


def _substituted(steps: ExponentSteps, powers: Powers) -> Answer | None:
    if (
        steps.board.plane.is_system
        or (solutions := by_substitution(steps.board, steps.field, powers)) is None
    ):
        return None
    return Answer(None, solutions, powers.factors)


def _by_quadrature(steps: ExponentSteps, powers: Powers) -> Answer:
    board = steps.board
    m, n = _multiplied(steps, powers)
    if board.plane.is_system:
        board.write("darboux.quadrature", orbits=Equation(steps.integral, board.constant), H=steps.integral)
        return Answer(None, [], powers.factors)
    return Answer(None, with_lost(board, [solve_exact(board, m, n)], singular_curves(powers)), powers.factors)
