"""A Formula as a string, for each kind of reader."""

from __future__ import annotations

import decimal
from dataclasses import replace
from functools import lru_cache

import sympy as sp

from solvers.formulas import Equation, Formula, Relation
from solvers.held import ELLIPSIS, Decimal, released
from tutor.rendering.printing.boxes import Notation
from tutor.rendering.printing.latex import Latex
from tutor.rendering.printing.layout import layout
from tutor.rendering.printing.linear import Ascii, Sympy
from tutor.rendering.printing.unicode import Unicode

_EVALUATING = (sp.Add, sp.Mul, sp.Pow, sp.Function)


def to_latex(formula: Formula, lang: str = "en") -> str:
    return Latex(Notation(lang))(layout(formula))


def to_text(formula: Formula, lang: str = "en") -> str:
    """Unicode, for a terminal or a spreadsheet."""
    return Unicode(Notation(lang))(layout(formula))


def to_ascii(formula: Formula) -> str:
    """Text that `tutor.reading` reads back."""
    return Ascii()(layout(formula))


def to_sympy(formula: Formula) -> str:
    """Text that `sympify` reads, with every odd root real. A series ends at its last written term."""
    if isinstance(formula, (Equation, Relation)):
        formula = replace(formula, left=_for_sympy(formula.left), right=_for_sympy(formula.right))
    return Sympy()(layout(_for_sympy(formula) if isinstance(formula, sp.Expr) else formula))


def _for_sympy(expr: sp.Expr) -> sp.Expr:
    return _spelled_out(released(expr).xreplace({ELLIPSIS: sp.S.Zero}))


@lru_cache(maxsize=4096)
def _spelled_out(expr: sp.Basic) -> sp.Basic:
    """With real odd roots, and every digit of a float."""
    if isinstance(expr, sp.Float):
        return Decimal(sp.Rational(str(expr)), max(0, -int(decimal.Decimal(str(expr)).as_tuple().exponent)))
    args = tuple(map(_spelled_out, expr.args))
    is_odd_root = expr.is_Pow and expr.exp.is_Rational and expr.exp.q % 2 and expr.exp.q > 1
    if is_odd_root and not expr.base.is_nonnegative and not expr.base.has(sp.I):
        size = sp.Pow(sp.Abs(args[0], evaluate=False), expr.exp, evaluate=False)
        return sp.Mul(sp.sign(args[0], evaluate=False), size, evaluate=False) if expr.exp.p % 2 else size
    if args == expr.args:
        return expr
    return expr.func(*args, evaluate=False) if isinstance(expr, _EVALUATING) else expr.func(*args)
