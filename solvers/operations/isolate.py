"""From a general integral to the answer that a book prints: explicit where that loses nothing."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import size
from solvers.claims import Follows
from solvers.formulas import Assumption, Equation
from solvers.operations.board import Board
from solvers.operations.bookish import bookish
from solvers.operations.constants import (
    absorbed,
)
from solvers.operations.gathering import gather
from solvers.operations.inverses import MAX_LAYERS, unwrap
from solvers.operations.moves import Move, as_additive, renaming
from solvers.operations.opening import add_angles, exponentiate
from solvers.problem import Solution
from solvers.trace import Step

ALWAYS_RENAMING = ("isolate.exponentiate", "isolate.tangent")
EXPLICIT_ALLOWANCE = 10  # how much longer than the integral an explicit answer may be


def isolate(
    board: Board,
    integral: Equation,
    announce: Callable[[Equation], Step] | None = None,
    unknown: sp.Symbol | None = None,
    eager: bool = True,
) -> Solution:
    """Write the steps from an equation in `board.constant` to the general solution.

    `announce` makes the step that first shows the integral; its constant is C₁ if it is renamed later.
    Unless `eager`, the unknown is isolated only where that makes the answer no longer.
    """
    c = board.constant
    moves = _moves(board, integral, unknown or board.y, EXPLICIT_ALLOWANCE if eager else 0)
    renamed = announce is not None and any(move.old != c for move in moves)
    current = board.name(f"{c.name[0]}1 {c.name[0]}0 K A B") if renamed else c
    equation = integral.xreplace({c: current})
    if announce:
        board.steps.append(announce(equation))
    for move in moves:
        equation, current = _write(board, move, equation, current, unknown or board.y)
    return Solution("general", (equation,), (c,), assuming=board.assumed)


def _write(
    board: Board, move: Move, before: Equation, current: sp.Symbol, unknown: sp.Symbol
) -> tuple[Equation, sp.Symbol]:
    c = board.constant
    renames = move.old != c
    early = {c: current}
    lines = [line.xreplace({} if renames else early) for line in move.lines]
    board.assume(*(need.xreplace({} if renames else early) for need in move.needs))
    claim = Follows(lines[-1], before, {current: move.old} if renames else {}, board.given)
    rule = f"{move.rule}-renamed" if renames and move.rule not in ALWAYS_RENAMING else move.rule
    if rule == "isolate.exponentiate" and move.factor != 1:
        rule = "isolate.exponentiate-scaled"
    values = {"y": unknown, "constant": c, "meaning": move.new.xreplace(early), "factor": move.factor}
    board.write(rule, *lines, claims=[claim], **values)
    return lines[-1], c if renames else current


def _moves(board: Board, equation: Equation, y: sp.Symbol, allowance: int) -> list[Move]:
    moves = []
    if opened := exponentiate(board, equation, y) or add_angles(board, equation, y):
        moves.append(opened)
        equation = opened.lines[-1]
    if equation.left == y and y not in symbols_in(equation.right):
        final = _shorten(board, equation)
    else:
        final = _solve_for(board, equation, y, allowance) or gather(board, equation, y)
    return [*moves, final] if final else moves


def _shorten(board: Board, equation: Equation) -> Move | None:
    value, old = absorbed(equation.right, board.constant, {board.x, board.y})
    if value == equation.right:
        return None
    return renaming("isolate.tidy", [Equation(equation.left, value)], board.constant, old)


def _solve_for(board: Board, equation: Equation, y: sp.Symbol, allowance: int) -> Move | None:
    if _is_whole_power(equation.left, y) and y not in symbols_in(equation.right):
        return _shorten(board, equation)
    move = _peeled(board, equation, y, until=lambda left: left == y or _is_whole_power(left, y))
    if move is None:
        return None
    last = move.lines[-1]
    if last.left != y and move.needs:
        return (
            _peeled(board, equation, y, until=lambda left: left.is_Add) if board.options.both_signs else None
        )
    if last.left != y and _roots_of(board.constant, last) > _roots_of(board.constant, equation):
        return None
    was_below = any(p.base == y and p.exp.is_negative for p in equation.residual.atoms(sp.Pow))
    if last.left != y and not (
        _is_whole_power(last.left, y) and (was_below or as_additive(equation, board.constant) is None)
    ):
        return None
    longest = size(equation.residual) * 1.3 + allowance if allowance else size(equation.residual) + 2
    return move if size(last.residual) <= longest and (allowance or not move.needs) else None


def _roots_of(c: sp.Symbol, equation: Equation) -> int:
    return sum(p.base.has(c) and not p.exp.is_Integer for p in equation.residual.atoms(sp.Pow))


def _is_whole_power(expr: sp.Expr, y: sp.Symbol) -> bool:
    return bool(expr.is_Pow and expr.base == y and expr.exp.is_Integer and expr.exp > 0)


def _peeled(board: Board, line: Equation, y: sp.Symbol, until: Callable[[sp.Expr], bool]) -> Move | None:
    """Undo one layer after another, for as long as there is a single branch."""
    c = old = board.constant
    is_first_renaming = as_additive(line, c) is not None
    lines: list[Equation] = []
    needs: list[Assumption] = []
    while len(lines) < MAX_LAYERS and not (lines and until(line.left)):
        branches = unwrap(line, y)
        if branches is None or not branches.is_single:
            break
        value, change = absorbed(bookish(branches.values[0], board), c, {board.x, board.y}, is_first_renaming)
        line, old = Equation(branches.left, value), old.xreplace({c: change})
        lines = [*(earlier.xreplace({c: change}) for earlier in lines if earlier.left != -y), line]
        needs = [need.xreplace({c: change}) for need in (*needs, *branches.needs)]
    if not lines or line.left.has(sp.Integral):
        return None
    rule = "isolate.solve" if line.left == y else "isolate.rearrange"
    return renaming(rule, lines[-3:], c, old, needs=tuple(needs))
