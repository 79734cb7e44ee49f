"""Does a family have a member with given initial values?"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from functools import lru_cache

import sympy as sp
from flint import arb

from solvers.calculus.numeric import Point, is_negligible, is_nonzero
from solvers.calculus.sampling import relations_in
from solvers.formulas import Assumption
from solvers.linear_form import linear_parts
from solvers.symbols import jet
from tutor.checking.family import Family, state_of
from tutor.checking.inversion import Roots, compiled, roots, value
from tutor.checking.scanning import Fit
from tutor.checking.shapes import is_linear

STARTS = 14
_SPARE_VALUES = (1, 0, -1, 2)


class Reach(IntEnum):
    """From worst to best, so that several families reach as well as the best of them."""

    NO = 0  # proved
    ASTRAY = 1  # a member passes through the point, but does not solve the equation there
    NOT_FOUND = 2
    YES = 3


def satisfies(limits: Iterable[Assumption], point: Point) -> bool:
    """Whether the point breaks none of the inequalities that it has the letters for."""
    for relation in relations_in(limits):
        gap = compiled(relation.left - relation.right)
        if all(atom in point for atom in gap.inputs):
            (found,) = gap(point)
            on_edge = is_negligible(found)
            holds = {"!": is_nonzero(found), ">": found > 0, "<": found < 0}[relation.sign[0]]
            if not (relation.sign in ("<=", ">=") if on_edge else holds):
                return False
    return True


def is_opaque(family: Family) -> bool:
    """Whether it has a quadrature or an arbitrary function, which has no value at a point."""
    return not all(atom.is_Symbol for atom in compiled(*family.values.values(), *family.curves).inputs)


def members_through(family: Family, point: Point) -> tuple[list[Point], bool]:
    """The point with each value of the constants that puts a curve through it, and whether that is all."""
    relation, constants = family.relation, family.constants
    if not constants:
        return [point] if is_negligible(value(relation, point)) else [], True
    found: list[Point] = []
    last = Roots([], True)
    for spare in _SPARE_VALUES[: 1 if len(constants) == 1 else None]:
        for constant in constants:
            fixed = {**point, **dict.fromkeys(constants, arb(spare))}
            last = roots(relation, constant, fixed)
            found += [{**fixed, constant: root} for root in last.values]
    return [member for member in found if satisfies(family.limits, member)], last.complete and len(
        constants
    ) == 1


def reach(families: Sequence[Family], state: Point) -> Reach:
    """`state` has x, the parameters, and each unknown with its derivatives up to the highest."""
    best = Reach.NO
    for family in families:
        first_order = (
            family.problem.is_ode and family.problem.order == 1 and family.solution.parameter is None
        )
        if is_opaque(family):
            best = max(best, Reach.NOT_FOUND)
        elif not family.is_vertical:
            best = max(best, _by_inversion(family, state) if first_order else _by_fitting(family, state))
        if best == Reach.YES:
            break
    return best


def _by_inversion(family: Family, state: Point) -> Reach:
    members, complete = members_through(family, state)
    slope = jet(family.problem.y)
    gaps = [value(family.jets[slope], member) - state[slope] for member in members]
    if any(map(is_negligible, gaps)):
        return Reach.YES
    if not complete or not all(map(is_nonzero, gaps)):
        return Reach.NOT_FOUND
    return Reach.ASTRAY if any(is_nonzero(value(family.residuals[0], m)) for m in members) else Reach.NO


@lru_cache(maxsize=32)
def fit_of(family: Family) -> Fit:
    gaps = [
        *family.curves,
        *(formula - symbol for symbol, formula in family.jets.items() if formula != symbol),
    ]
    parameter = family.solution.parameter
    return Fit(gaps, (*([parameter] if parameter else ()), *family.constants))


def starts(count: int, first: float | None = None) -> Iterator[list[float]]:
    rng = random.Random(count)
    for attempt in range(STARTS):
        spread = (1.5, 4.0, 12.0)[attempt % 3]
        start = [rng.uniform(-spread, spread) if attempt else 0.7 for _ in range(count)]
        yield [first, *start[1:]] if first is not None and attempt % 2 == 0 else start


def fitted_members(family: Family, state: Point) -> Iterator[Point]:
    fit = fit_of(family)
    slope = float(state[jet(family.problem.y)]) if family.solution.parameter else None  # p is usually y'
    found = fit.found(state, starts(len(fit.free), slope))
    return (member for member in found if satisfies(family.limits, member))


def _by_fitting(family: Family, state: Point) -> Reach:
    if _is_out_of_range(family, state):
        return Reach.NO
    if next(fitted_members(family, state), None):
        return Reach.YES
    eliminated = _eliminated(family)
    return Reach.NO if eliminated and not roots(*eliminated, state).values else Reach.NOT_FOUND


def is_beyond(family: Family, state: Point) -> bool:
    """Whether it is proved that no member has these initial values. The books' C₁ ln C₂x is let pass."""
    eliminated = _eliminated(family)
    if not eliminated or any(log.has(eliminated[1]) for log in family.relation.atoms(sp.log)):
        return False
    found = roots(*eliminated, state)
    return found.complete and not found.values


def _eliminated(family: Family) -> tuple[sp.Expr, sp.Symbol] | None:
    """For y = A·f(x, B), the one equation that is left for B, where a search is dependable."""
    if family.curves or not family.problem.is_ode or not len(family.constants) == family.problem.order == 2:
        return None
    state = state_of(family.problem)
    for linear, other in (family.constants, family.constants[::-1]):
        first, second = (linear_parts(family.jets[symbol] - symbol, (linear,)) for symbol in state)
        if first and second and is_linear(family.problem):
            return first[0][0] * second[1] - second[0][0] * first[1], other
    return None


def _is_out_of_range(family: Family, state: Point) -> bool:
    """Whether the outer functions of a formula cannot take the value at all, as a root cannot be negative."""
    free = fit_of(family).free
    if not free:
        return False
    for symbol, formula in family.jets.items():
        inner = _innermost_with_all(formula, free)
        if inner is not None:
            found = roots(formula.xreplace({inner: free[0]}) - symbol, free[0], state)
            if found.complete and not found.values:
                return True
    return False


def _innermost_with_all(formula: sp.Expr, letters: Sequence[sp.Symbol]) -> sp.Expr | None:
    holders = [arg for arg in formula.args if arg.has(*letters)]
    if not holders:
        return formula if formula in letters else None
    return _innermost_with_all(holders[0], letters) if len(holders) == 1 else formula
