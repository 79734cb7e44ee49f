"""From a general integral to the answer that a book prints: explicit where that loses nothing."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import gcd, lcm
from typing import Any

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import exponential, factored, size, tidy, tidy_sum
from solvers.claims import Follows
from solvers.formulas import Assumption, Equation, Relation
from solvers.held import PlusMinus
from solvers.operations.board import Board
from solvers.operations.constants import (
    absorbed,
    as_logarithm,
    constant_once,
    length,
    summands,
    whole_multiplier,
    without_signs,
)
from solvers.operations.inverses import MAX_LAYERS, unwrap
from solvers.operations.powers import power_terms
from solvers.problem import Solution
from solvers.trace import Step

ALWAYS_RENAMING = ("isolate.exponentiate", "isolate.tangent")
EXPLICIT_ALLOWANCE = 10  # how much longer than the integral an explicit answer may be


@dataclass(frozen=True)
class Move:
    """One rewriting. `old` is the earlier constant in terms of the one in `lines`."""

    rule: str
    lines: tuple[Equation, ...]
    old: sp.Expr
    new: sp.Expr  # the new constant in terms of the earlier one, for the reader
    factor: sp.Expr = sp.S.One
    needs: tuple[Assumption, ...] = ()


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
    if opened := _exponentiate(board, equation, y) or _add_angles(board, equation, y):
        moves.append(opened)
        equation = opened.lines[-1]
    if equation.left == y and y not in symbols_in(equation.right):
        final = _shorten(board, equation)
    else:
        final = _solve_for(board, equation, y, allowance) or _gather(board, equation, y)
    return [*moves, final] if final else moves


def _additive(equation: Equation, c: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """(F, k) where the equation is F = k·C with a number k."""
    terms = power_terms(equation.residual, c)
    if terms is None or set(terms) != {0, 1} or not terms[sp.S.One].is_number:
        return None
    return terms[sp.S.Zero], -terms[sp.S.One]


def _exponentiate(board: Board, equation: Equation, y: sp.Symbol) -> Move | None:
    c, moving = board.constant, {board.x, board.y}
    if (additive := _additive(equation, c)) is None:
        return None
    parts = summands(additive[0])
    found = [
        as_logarithm(term, moving) or _as_exponent(term, y, parts) for term in parts if y in symbols_in(term)
    ]
    logarithms = [pair for pair in found if pair]
    if not found or len(logarithms) < len(found):
        return None
    logarithms.sort(key=lambda pair: (pair[0].could_extract_minus_sign(), sp.default_sort_key(pair[1])))
    factor = whole_multiplier([coefficient for coefficient, _ in logarithms])
    if factor is None:
        return None
    left = sp.Mul(*(inside ** tidy(coefficient * factor) for coefficient, inside in logarithms))
    exponent = sp.Add(*(-term * factor for term in parts if y not in symbols_in(term)))
    right = c * without_signs(exponential(exponent))
    scale = factor * additive[1]
    signed = any(term.has(sp.Abs) for term in parts)
    meaning = PlusMinus(sp.exp(scale * c)) if signed else sp.exp(scale * c)
    return Move("isolate.exponentiate", (Equation(left, right),), sp.log(sp.Abs(c)) / scale, meaning, factor)


def _add_angles(board: Board, equation: Equation, y: sp.Symbol) -> Move | None:
    """arctan g + arctan h = C as (g + h)/(1 − gh) = C."""
    c = board.constant
    additive = _additive(equation, c)
    parts = [term.as_coeff_Mul() for term in sp.Add.make_args(additive[0])] if additive else []
    if not additive or len(parts) != 2 or not all(isinstance(f, sp.atan) for _, f in parts):
        return None
    (scale, first), (other, second) = sorted(parts, key=lambda part: not part[1].has(y))
    if abs(scale) != abs(other):
        return None
    g, h = first.args[0], second.args[0] * other / scale
    board.divide(1 - g * h)
    line, needs = Equation((g + h) / (1 - g * h), c), (Relation(1 - g * h, ">"),)
    ratio = additive[1] / scale
    return Move("isolate.tangent", (line,), sp.atan(c) / ratio, sp.tan(ratio * c), needs=needs)


def _as_exponent(term: sp.Expr, y: sp.Symbol, parts: tuple[sp.Expr, ...]) -> tuple[sp.Expr, sp.Expr] | None:
    """k·y as k·ln eʸ, beside logarithms of functions of eʸ."""
    coefficient, rest = term.as_coeff_Mul()
    among_exponentials = any(e.has(y) for part in parts if part.has(sp.log) for e in part.atoms(sp.exp))
    return (coefficient, sp.exp(y)) if rest == y and among_exponentials else None


def _renaming(rule: str, lines: list[Equation], c: sp.Symbol, old: sp.Expr, **rest: Any) -> Move:
    shift = old.xreplace({c: sp.S.Zero})
    return Move(rule, tuple(lines), old, sp.expand((c - shift) * c / (old - shift)), **rest)


def bookish(expr: sp.Expr, board: Board) -> sp.Expr:
    """A tidy formula, as a sum where the constant enters linearly and that is not much longer."""
    compact = min(board.tidy(expr), expr, key=size)
    terms = power_terms(expr, board.constant)
    if terms is None and compact.count(board.constant) == 2 and not compact.has(sp.Integral):
        return min(
            constant_once(compact, board.constant), compact, key=lambda e: size(e) + e.count(board.constant)
        )
    if terms is None or set(terms) != {0, 1}:
        return compact
    carried, free = terms[sp.S.One], terms[sp.S.Zero]
    carried = min(factored(carried), board.tidy(carried), key=size)
    free = min(
        tidy_sum(free, (), board.given), factored(free), key=lambda form: size(form) * (2 + form.is_Mul)
    )
    spread = board.constant * carried + free
    allowance = 2 if sp.fraction(compact, exact=True)[1] != 1 else 0
    return spread if size(spread) <= size(compact) + allowance else compact


def _shorten(board: Board, equation: Equation) -> Move | None:
    value, old = absorbed(equation.right, board.constant, {board.x, board.y})
    if value == equation.right:
        return None
    return _renaming("isolate.tidy", [Equation(equation.left, value)], board.constant, old)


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
    was_below = any(p.base == y and p.exp.is_negative for p in equation.residual.atoms(sp.Pow))
    if last.left != y and not (
        _is_whole_power(last.left, y) and (was_below or _additive(equation, board.constant) is None)
    ):
        return None
    longest = size(equation.residual) * 1.3 + allowance if allowance else size(equation.residual) + 2
    return move if size(last.residual) <= longest and (allowance or not move.needs) else None


def _is_whole_power(expr: sp.Expr, y: sp.Symbol) -> bool:
    return bool(expr.is_Pow and expr.base == y and expr.exp.is_Integer and expr.exp > 0)


def _peeled(board: Board, line: Equation, y: sp.Symbol, until: Callable[[sp.Expr], bool]) -> Move | None:
    """Undo one layer after another, for as long as there is a single branch."""
    c = old = board.constant
    is_first_renaming = _additive(line, c) is not None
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
    return _renaming(rule, lines[-3:], c, old, needs=tuple(needs))


def _gather(board: Board, equation: Equation, y: sp.Symbol) -> Move | None:
    """An integral that stays implicit, without needless fractions and minus signs."""
    c = board.constant
    additive = _additive(equation, c)
    if additive is None:
        return _clear_product(board, equation, y)
    dropped, varying = _content_out_of_logarithms(additive[0]).as_independent(board.x, board.y, as_Add=True)
    parts = summands(varying)
    numbers = [term.as_coeff_Mul()[0] for term in parts]
    with_y = [n for n, term in zip(numbers, parts, strict=True) if y in symbols_in(term)]
    multipliers = [sp.S.One]
    if 2 * sum(abs(n) != 1 for n in numbers) > len(numbers) or all(abs(n) != 1 for n in with_y):
        multipliers.append(sp.Rational(lcm(*(n.q for n in numbers)), gcd(*(n.p for n in numbers))))
    forms = []
    for factor in (m * (-1 if all(n < 0 for n in with_y) else 1) for m in multipliers):
        scaled = [term * factor for term in parts]
        left = sp.Add(*(term for term in scaled if y in symbols_in(term)))
        rest = sp.Add(*(term for term in scaled if y not in symbols_in(term)))
        to_right = equation.right != c and any(t.could_extract_minus_sign() for t in sp.Add.make_args(rest))
        forms.append((Equation(left, c - rest) if to_right else Equation(_compact(left + rest), c), factor))
    tidier, factor = min(reversed(forms), key=lambda form: _weight(form[0]))
    if _weight(tidier) >= _weight(equation):
        return None
    rule = "isolate.rearrange" if factor == 1 else "isolate.multiply"
    return _renaming(rule, [tidier], c, (c / factor + dropped) / additive[1], factor=factor)


def _content_out_of_logarithms(total: sp.Expr) -> sp.Expr:
    """ln|2x + 2y| as ln|x + y| + ln 2, so that the constant can take the ln 2."""
    table = {}
    for logarithm in total.atoms(sp.log):
        (inside,) = logarithm.args
        content, rest = inside.args[0].as_content_primitive() if isinstance(inside, sp.Abs) else (1, inside)
        if content != 1 and rest.is_Add and (total.coeff(logarithm)).is_number:
            table[logarithm] = sp.log(sp.Abs(rest)) + sp.log(content)
    return total.xreplace(table)


def _compact(total: sp.Expr) -> sp.Expr:
    """x²eˣ + y²eˣ as (x² + y²)eˣ; a polynomial stays a sum."""
    together = total if total.is_polynomial() or total.has(sp.log, sp.Integral) else factored(total)
    return together if size(together) <= 0.85 * size(total) else total


def _weight(equation: Equation) -> int:
    terms = (*sp.Add.make_args(equation.left), *sp.Add.make_args(equation.right))
    fractions = sum(term.as_coeff_Mul()[0].q > 1 for term in terms)
    digits = sum(len(str(abs(term.as_coeff_Mul()[0].p))) - 1 for term in terms)
    return length(equation.left) + length(equation.right) + 3 * fractions + 2 * digits


def _clear_product(board: Board, equation: Equation, y: sp.Symbol) -> Move | None:
    """(y/x − 1)/(y/x)² = Cx as y − x = Cy²."""
    c = board.constant
    terms = power_terms(equation.residual, c)
    if terms is None or set(terms) != {0, 1}:
        return None
    scale, value = factored(-terms[sp.S.Zero] / terms[sp.S.One]).as_coeff_Mul()
    top, bottom = sp.fraction(value)
    cleared = Equation(top, c * bottom) if y in symbols_in(top) else Equation(c * bottom, top)
    divisions = sum(p.exp.is_negative is True for p in equation.residual.atoms(sp.Pow))
    if cleared == equation or _weight(cleared) >= _weight(equation) + 6 * max(divisions - 1, 0):
        return None
    return _renaming("isolate.rearrange", [cleared], c, c * scale)
