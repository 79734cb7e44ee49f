"""Linear algebraic equations, solved by substitution with every move shown."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.claims import Solves
from solvers.formulas import Equation, Formula, System
from solvers.held import product, terms
from solvers.higher_order.algebra.scalars import Given, simple
from solvers.problem import Problem, Solution
from solvers.trace import Step, step

ZERO = sp.S.Zero


class Row(NamedTuple):
    """Σ coefficient · unknown = right, with no zero coefficient."""

    coefficients: dict[sp.Symbol, sp.Expr]
    right: sp.Expr

    @property
    def equation(self) -> Equation:
        return Equation(terms(*(times(c, u) for u, c in self.coefficients.items())), self.right)


def row(unknowns: Iterable[sp.Symbol], coefficients: Iterable[sp.Expr], right: sp.Expr = ZERO) -> Row:
    pairs = zip(unknowns, map(simple, coefficients), strict=True)
    return Row({unknown: c for unknown, c in pairs if c is not ZERO}, simple(right))


def times(coefficient: sp.Expr, factor: sp.Expr) -> sp.Expr:
    """A product for display, with the coefficient first and its minus sign outside."""
    if coefficient.is_Rational and not factor.is_Add or factor == 1:
        return coefficient * factor
    if coefficient.could_extract_minus_sign():
        return product(sp.S.NegativeOne, -coefficient, factor)
    return product(coefficient, factor)


def braced(equations: Iterable[Formula]) -> Formula:
    rows = tuple(equations)
    return System(rows) if len(rows) != 1 else rows[0]


@dataclass(frozen=True)
class Solved:
    values: Mapping[sp.Symbol, sp.Expr]  # in terms of the free unknowns
    free: tuple[sp.Symbol, ...]
    contradictions: tuple[sp.Expr, ...]  # the equations left as 0 = this
    determinant: sp.Expr  # the product of what was divided by
    steps: tuple[Step, ...]

    @property
    def equations(self) -> tuple[Equation, ...]:
        return tuple(Equation(unknown, value) for unknown, value in self.values.items())


def solve_linear(rows: Sequence[Row], unknowns: Sequence[sp.Symbol]) -> Solved:
    """Where there is a choice, the later unknowns are left free."""
    pending = [r for r in rows if r.coefficients or r.right != 0]
    found: dict[sp.Symbol, Row] = {}
    steps: list[Step] = []
    determinant = sp.S.One
    while any(r.coefficients for r in pending):
        source, unknown = _pivot(pending, unknowns)
        pending.remove(source)
        determinant *= source.coefficients[unknown]
        found[unknown] = value = _expressed(source, unknown)
        changed = [_substituted(r, unknown, value) for r in pending if unknown in r.coefficients]
        pending = [r for r in pending if unknown not in r.coefficients]
        pending += [r for r in changed if r.coefficients or r.right != 0]
        steps += _moves(source, unknown, value, changed)
    resolved = _back_substituted(found)
    if late := [Equation(u, _value(resolved[u])) for u in reversed(found) if resolved[u] != found[u]]:
        steps.append(step("algebra.back", tuple(late)))
    values = {u: _value(resolved[u]) for u in unknowns if u in found}
    free = tuple(u for u in unknowns if u not in found)
    return Solved(values, free, tuple(r.right for r in pending), determinant, tuple(steps))


def satisfied(
    equations: Iterable[Equation], values: Mapping[sp.Symbol, sp.Expr], given: Given = ()
) -> Solves:
    """The claim that the values solve the algebraic equations."""
    solution = Solution("particular", tuple(Equation(u, v) for u, v in values.items()))
    return Solves(solution, Problem(tuple(equations), (), tuple(values), assuming=given))


def _pivot(rows: list[Row], unknowns: Sequence[sp.Symbol]) -> tuple[Row, sp.Symbol]:
    """The shortest equation, and in it a divisor that needs no assumption and makes no fraction."""

    def cost(choice: tuple[Row, sp.Symbol]) -> tuple[int, ...]:
        source, unknown = choice
        c, length = source.coefficients[unknown], len(source.coefficients)
        doubtful = length > 1 and bool(symbols_in(c))
        return doubtful, length, not c.is_Rational, c not in (1, -1), unknowns.index(unknown)

    return min(((r, u) for r in rows for u in r.coefficients), key=cost)


def _expressed(source: Row, unknown: sp.Symbol) -> Row:
    """The unknown's value, as `right` plus the other unknowns times their coefficients."""
    inverse = simple(1 / source.coefficients[unknown])
    others = {u: simple(-c * inverse) for u, c in source.coefficients.items() if u != unknown}
    return Row(others, simple(source.right * inverse))


def _substituted(target: Row, unknown: sp.Symbol, value: Row, side: int = -1) -> Row:
    """The row with the value put in; `side` is +1 where the row is itself a value."""
    weight = target.coefficients[unknown]
    sums = {u: c for u, c in target.coefficients.items() if u != unknown}
    for u, c in value.coefficients.items():
        sums[u] = sums.get(u, ZERO) + weight * c
    return row(sums, sums.values(), target.right + side * weight * value.right)


def _back_substituted(found: dict[sp.Symbol, Row]) -> dict[sp.Symbol, Row]:
    resolved: dict[sp.Symbol, Row] = {}
    for unknown, value in reversed(found.items()):
        for known in [u for u in value.coefficients if u in resolved]:
            value = _substituted(value, known, resolved[known], side=1)
        resolved[unknown] = value
    return resolved


def _value(value: Row) -> sp.Expr:
    return sp.Add(value.right, *(c * u for u, c in value.coefficients.items()))


def _moves(source: Row, unknown: sp.Symbol, value: Row, changed: list[Row]) -> list[Step]:
    result = Equation(unknown, _value(value))
    moves = []
    if source.coefficients != {unknown: 1}:
        equation = source.equation
        moves.append(
            step(
                "algebra.express",
                result,
                equation=equation,
                claims=[satisfied([equation], {unknown: result.right})],
            )
        )
    if informative := [r.equation for r in changed if r.coefficients or r.right != 0]:
        moves.append(step("algebra.substitute", braced(informative), value=result))
    elif changed:
        moves.append(step("algebra.redundant", value=result))
    return moves
