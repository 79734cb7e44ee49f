"""Elimination in a differential system: reduce, differentiate what was found, and reduce again.

It ends in a contradiction, or in triangular systems whose derivatives say nothing new.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial, reduce
from itertools import combinations
from operator import mul

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.tidy import expanded
from solvers.formulas import Equation
from solvers.overdetermined.branches import Branch, Work, solved_for
from solvers.overdetermined.jets import Jets
from solvers.overdetermined.reduction import triangulate
from solvers.overdetermined.ring import Divides, Ring
from solvers.symbols import base_of
from solvers.trace import GiveUp, Step, step

MAX_ROUNDS = 40
MAX_TERMS = 400


def complete(
    equations: Sequence[sp.Expr], jets: Jets, nonzero: Sequence[sp.Expr] = (), rounds: int = 0
) -> Work:
    if rounds > MAX_ROUNDS:
        raise GiveUp(step("overdetermined.swell"))
    unknowns = jets.ranked(*equations, *nonzero)
    return triangulate(equations, unknowns, jets.variables, nonzero, partial(_continued, jets, rounds + 1))


def _continued(jets: Jets, rounds: int, branch: Branch) -> Work:
    rows = [expr for _, expr in reversed(branch.rows)]
    equations, steps = _lowered(rows, branch, jets)
    if steps:
        return complete([*equations, *branch.conditions], jets, branch.nonzero, rounds).after(*steps)
    if any(_vanishes(factor, rows, branch, jets) for factor in branch.nonzero):
        return Work((step("overdetermined.covered"),))
    agreed = []
    for rest, shown in _cross_derivatives(rows, branch, jets):
        if rest != 0:
            return complete([*branch.equations, rest], jets, branch.nonzero, rounds).after(shown)
        agreed.append(shown)
    return Work(tuple(agreed), (branch,))


def _lowered(rows: Sequence[sp.Expr], branch: Branch, jets: Jets) -> tuple[list[sp.Expr], list[Step]]:
    """Rows give way to their consequences, one for each unknown: fewer would leave false branches open."""
    kept, steps = list(rows), []
    found: list[sp.Expr] = []
    for row in rows:
        others = [other for other in kept if other is not row]
        lowered, used = _without_derivatives(row, others, jets)
        if used:
            rest, claims = _remainder(lowered, others, branch, jets)
            new = [rest] if rest != 0 else []
            rule = "overdetermined.consequence" if new else "overdetermined.follows"
            steps.append(step(rule, *used, *map(Equation, new), claims=claims, equation=_shown(row, jets)))
            kept, found = others, [*found, *new]
            if len(found) == len(jets.depends):
                break
    return [*kept, *found], steps


def _shown(row: sp.Expr, jets: Jets) -> Equation:
    return solved_for(expanded(row), jets.ranked(row)[0])


def _without_derivatives(
    expr: sp.Expr, rows: Sequence[sp.Expr], jets: Jets
) -> tuple[sp.Expr, list[Equation]]:
    """The expression without the derivatives that differentiated rows give, and those differentiated rows."""
    used = []
    while found := next(_replacements(expr, rows, jets), None):
        symbol, equation = found
        value = -equation.xreplace({symbol: sp.S.Zero}) / derivative(equation, symbol)
        used.append(solved_for(expanded(equation), symbol))
        expr = expr.xreplace({symbol: value})
    return expr, used


def _replacements(expr: sp.Expr, rows: Sequence[sp.Expr], jets: Jets) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    for symbol in jets.ranked(expr):
        for row in rows:
            leader = jets.ranked(row)[0]
            if variables := jets.lifts(leader, symbol):
                yield symbol, jets.total(row, *variables)
            elif leader == symbol and not expr.is_rational_function(symbol) and is_linear(row, symbol):
                yield symbol, row  # inside a function, where reduction does not reach


def is_linear(row: sp.Expr, symbol: sp.Symbol) -> bool:
    return symbol not in symbols_in(derivative(row, symbol))


def _remainder(
    expr: sp.Expr, rows: Sequence[sp.Expr], branch: Branch, jets: Jets
) -> tuple[sp.Expr, list[Divides]]:
    """What is left of the numerator after reduction by the rows, without the factors that cannot vanish."""
    known = [*reversed(rows), *branch.conditions]
    ring = Ring([expr, *known], jets.ranked(expr, *known), jets.variables)
    rest, divisions = ring.fraction(expr)[0], []
    for row in (ring.fraction(row)[0] for row in known):
        divisions.append(ring.divide(rest, row, ring.open_in(row)[0]))
        rest = ring.normal(divisions[-1].rest)
    factors = [factor for factor, _ in ring.factors(rest) if ring.open_in(factor)]
    rest = reduce(mul, factors) if factors else rest
    if len(rest) > MAX_TERMS:
        raise GiveUp(step("overdetermined.swell"))
    return ring.expression(rest), divisions


def _vanishes(factor: sp.Expr, rows: Sequence[sp.Expr], branch: Branch, jets: Jets) -> bool:
    return bool(_remainder(_without_derivatives(factor, rows, jets)[0], rows, branch, jets)[0] == 0)


def _meetings(rows: Sequence[sp.Expr], jets: Jets) -> Iterator[tuple[sp.Symbol, list[sp.Expr]]]:
    """The lowest derivative that two rows for one unknown both give, and those rows differentiated to it."""
    for pair in combinations(rows, 2):
        first, second = leaders = [jets.ranked(row)[0] for row in pair]
        unknown = base_of(first)
        if first == second:  # one of the rows has it inside a function
            commons = [jets.raised(first, x) for x in jets.depends[unknown]]
        else:
            commons = [jets.raised(unknown, *jets.spelled(map(max, *map(jets.index, leaders))))]
        for common in commons if unknown == base_of(second) else ():
            yield (
                common,
                [jets.total(row, *jets.lifts(s, common) or ()) for row, s in zip(pair, leaders, strict=True)],
            )


def _cross_derivatives(rows: Sequence[sp.Expr], branch: Branch, jets: Jets) -> Iterator[tuple[sp.Expr, Step]]:
    """The two values of a common derivative must agree."""
    for common, both in _meetings(rows, jets):
        first, second = (-e.xreplace({common: sp.S.Zero}) / derivative(e, common) for e in both)
        rest, claims = _remainder(_without_derivatives(first - second, rows, jets)[0], rows, branch, jets)
        lines = [solved_for(expanded(equation), common) for equation in both]
        if rest == 0:
            yield rest, step("overdetermined.agree", *lines, claims=claims, derivative=common)
        else:
            yield rest, step("overdetermined.cross", *lines, Equation(rest), claims=claims, derivative=common)
