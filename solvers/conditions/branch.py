"""Solving a particular integral for y, on the branch that passes through the initial point."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.numeric import number
from solvers.calculus.tidy import size, tidy
from solvers.calculus.zero import is_zero
from solvers.formulas import Assumption, Equation, Relation
from solvers.operations.constants import neatest
from solvers.operations.inverses import MAX_LAYERS, TURN, unwrap

Start = dict[sp.Symbol, sp.Expr]


@dataclass(frozen=True)
class Branch:
    lines: tuple[Equation, ...]  # the last is y = …
    needs: tuple[Assumption, ...]
    was_chosen: bool  # there were several


def without_absolute_values(equation: Equation, start: Start) -> tuple[Equation, tuple[Relation, ...]]:
    """Each |g| as g or −g, by its sign at the initial point, and the signs taken."""
    table, signs = {}, []
    for absolute in sorted(equation.residual.atoms(sp.Abs), key=size):
        (inside,) = absolute.args
        if value := number(inside.xreplace(start)):
            table[absolute] = inside if value > 0 else -inside
            signs.append(Relation(inside, ">" if value > 0 else "<"))
    return equation.xreplace(table), tuple(signs)


def branch_through(equation: Equation, y: sp.Symbol, start: Start) -> Branch | None:
    """None where y cannot be isolated, or where two branches meet at the point."""
    line, was_chosen = equation, False
    lines: list[Equation] = []
    needs: list[Assumption] = []
    while line.left != y or y in symbols_in(line.right):
        branches = unwrap(line, y) if len(lines) < MAX_LAYERS else None
        if branches is None:
            return None
        passing = [v for value in branches.values if (v := _passing(branches.left, value, start)) is not None]
        if len(passing) != 1:
            return None
        line = Equation(branches.left, neatest(min(tidy(passing[0]), passing[0], key=size)))
        lines.append(line)
        needs += branches.needs
        was_chosen |= not branches.is_single
    too_long = size(line.right) > 2 * size(equation.residual) + 12
    return None if too_long else Branch(tuple(lines), tuple(needs), was_chosen)


def _passing(left: sp.Expr, value: sp.Expr, start: Start) -> sp.Expr | None:
    """The value, with the right integer if it is a periodic family, where it is met at the point."""
    gap = (left - value).subs(start)
    if value.has(TURN):
        at_zero, at_one = (number(gap.xreplace({TURN: sp.Integer(k)})) for k in (0, 1))
        if at_zero is None or at_one is None:
            return None
        turn = {TURN: sp.Integer(round(at_zero / (at_zero - at_one)))}
        value, gap = value.xreplace(turn), gap.xreplace(turn)
    return value if is_zero(gap) else None
