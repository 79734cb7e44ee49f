"""Tidying a general integral that stays implicit."""

from __future__ import annotations

from math import gcd, lcm

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import factored, size
from solvers.formulas import Equation
from solvers.operations.board import Board
from solvers.operations.constants import (
    length,
    summands,
)
from solvers.operations.moves import Move, as_additive, renaming
from solvers.operations.powers import power_terms


def gather(board: Board, equation: Equation, y: sp.Symbol) -> Move | None:
    """An integral that stays implicit, without needless fractions and minus signs."""
    c = board.constant
    additive = as_additive(equation, c)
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
    return renaming(rule, [tidier], c, (c / factor + dropped) / additive[1], factor=factor)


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
    return renaming("isolate.rearrange", [cleared], c, c * scale)
