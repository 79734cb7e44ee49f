"""From an integrating factor to the solution, by the plainest way that gives a closed form."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import sympy as sp

from solvers.budget import within
from solvers.calculus.derivative import derivative
from solvers.claims import Equal
from solvers.first_order.exact import find_potential, solve_exact
from solvers.first_order.form import in_differentials
from solvers.formulas import Equation
from solvers.operations.parameters import with_parameter_assumptions
from solvers.polynomial.completion import curves_of_integral, exponential_factor
from solvers.polynomial.ending import solutions_from, with_lost
from solvers.polynomial.exponent_steps import ExponentSteps
from solvers.polynomial.factors import Factor, Powers, first_integral
from solvers.polynomial.opening import PlaneBoard
from solvers.polynomial.ring import Poly, X, Y
from solvers.polynomial.substitution import by_substitution
from solvers.problem import Solution
from solvers.trace import GiveUp

Result = TypeVar("Result")
ATTEMPT_SECONDS = 1.0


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

    return [branch for f in powers.factors if f.branches and is_singular(f) for branch in f.branches]


def integrated(steps: ExponentSteps, factor: Powers) -> Answer:
    board = steps.board
    easy = [index for index in (X, Y) if _is_easy(factor, index)]
    easy.sort(key=lambda index: sum(_degree(f, index) for f, _ in factor.used))
    found = _attempt(board, lambda: _exactly(steps, factor, easy[0])) if easy else None
    found = found or _attempt(board, lambda: _algebraically(steps, factor))
    if not found and not board.plane.is_system:
        solutions = _attempt(board, lambda: by_substitution(board, steps.field, factor))
        if solutions:
            return Answer(None, solutions, factor.factors)
    for index in () if found else _tolerable(factor, easy):
        found = _attempt(board, partial(_exactly, steps, factor, index))
    if not found:
        return _by_quadrature(steps, factor)
    integral, powers = found
    return Answer(integral, solutions_from(board, integral, singular_curves(powers)), powers.factors)


def _attempt(board: PlaneBoard, way: Callable[[], Result | None]) -> Result | None:
    """A way writes on the board, which is wiped back if it fails."""
    state = {
        name: copy(value) if isinstance(value, list | set | dict) else value
        for name, value in vars(board).items()
    }
    with suppress(GiveUp):
        if result := within(ATTEMPT_SECONDS, way):
            return result
    vars(board).update(state)
    return None


def _degree(factor: Factor, index: int) -> int:
    return int(max(factor.top.degrees()[index], factor.bottom.degrees()[index]))


def _is_easy(powers: Powers, index: int) -> bool:
    """Whether the table does it: in that variable μ is a polynomial times xⁿ, 1/(x + c) or e^(cx)."""
    algebraic = [(factor, exponent) for factor, exponent in powers.used if factor.is_algebraic]
    if not all(e.is_Integer and (e > 0 or len(f.branches) == 1) for f, e in algebraic):
        return False
    if powers.is_rational and any(e < -1 and len(f.top) > 1 for f, e in algebraic):
        return False  # partial fractions would scatter the integral
    moving = [(f, e) for f, e in powers.used if _degree(f, index) and not (f.kind == "curve" and e > 0)]
    if len(moving) != 1:
        return not moving
    factor = moving[0][0]
    if _degree(factor, index) > 1 or factor.bottom.degrees()[index]:
        return False
    is_monic = factor.top.derivative(index).is_constant()
    return factor.kind == "exponential" or len(factor.top) == 1 or (factor.kind == "curve" and is_monic)


def _tolerable(powers: Powers, tried: list[int]) -> list[int]:
    """The simpler variable not yet tried, if μ is at worst of the second degree in it."""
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


def _exactly(steps: ExponentSteps, powers: Powers, index: int) -> tuple[sp.Expr, Powers]:
    board = steps.board
    m, n = _multiplied(steps, powers)
    turned = copy(board)
    if index == Y:
        turned.x, turned.y, m, n = board.y, board.x, n, m
    board.taken.discard(steps.integral)
    potential, steps.integral = find_potential(turned, m, n)
    level = Solution("general", (Equation(potential),), assuming=turned.assumed)
    board.assume(*with_parameter_assumptions(level, board.problem).assuming)
    return potential, powers


def _algebraically(steps: ExponentSteps, powers: Powers) -> tuple[sp.Expr, Powers] | None:
    """One more Darboux factor turns the integration into linear algebra."""
    field = steps.field
    added, cofactor = curves_of_integral(field, powers)
    if added:
        steps.further_curves(added, cofactor)
    elif powers.is_rational and (exponential := exponential_factor(field, powers.factors)):
        added = [exponential]
        steps.exponential(exponential, for_integral=True)
    else:
        return None
    if (combined := first_integral(field, [*powers.factors, *added])) is None:
        return None
    return steps.first_integral(combined), combined


def _by_quadrature(steps: ExponentSteps, powers: Powers) -> Answer:
    board = steps.board
    m, n = _multiplied(steps, powers)
    if board.plane.is_system:
        board.write("darboux.quadrature", orbits=Equation(steps.integral, board.constant), H=steps.integral)
        return Answer(None, [], powers.factors)
    return Answer(None, with_lost(board, [solve_exact(board, m, n)], singular_curves(powers)), powers.factors)
