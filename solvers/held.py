"""Expressions held as a person writes them, which SymPy would otherwise reorder or evaluate.

They are for display, and nest freely with SymPy's own. `released` gives the value.
"""

from __future__ import annotations

import sympy as sp

from solvers.symbols import order_of


class Held(sp.Expr):
    is_commutative = True

    def __new__(cls, *args: sp.Expr | int) -> Held:
        return sp.Expr.__new__(cls, *(sp.Integer(a) if isinstance(a, int) else a for a in args))

    @staticmethod
    def compute(*args: sp.Expr) -> sp.Expr:
        return args[0]


class Terms(Held):
    """A sum in this order. A term with a leading minus is subtracted; a zero term is shown."""

    compute = staticmethod(sp.Add)


class Product(Held):
    """A product in this order."""

    compute = staticmethod(sp.Mul)


class Quotient(Held):
    @staticmethod
    def compute(*args: sp.Expr) -> sp.Expr:
        return args[0] / args[1]


class Power(Held):
    compute = staticmethod(sp.Pow)


class Negative(Held):
    @staticmethod
    def compute(*args: sp.Expr) -> sp.Expr:
        return -args[0]


class Bracket(Held):
    """Brackets that are shown even where they are not needed."""


class Decimal(Held):
    """Decimal(value, places): an exact rational written with that many digits after the point."""


class PlusMinus(Held):
    """±a, also as a term of a sum. Its value is the upper sign's."""


class Prime(Held):
    """Prime(expr, order): (xy)′. For the d/dx and ∂/∂x forms use `Rate` and `PartialRate`."""

    @staticmethod
    def compute(*args: sp.Expr) -> sp.Expr:
        return Prime(*args)


class Rate(Held):
    """Rate(expr, x, order): dy/dx, d²y/dx², d/dx (…)."""

    @staticmethod
    def compute(*args: sp.Expr) -> sp.Expr:
        return Rate(*args)


class PartialRate(Held):
    """PartialRate(expr, x, y, …): ∂P/∂y, ∂²u/∂x∂y."""

    @staticmethod
    def compute(*args: sp.Expr) -> sp.Expr:
        return PartialRate(*args)


ELLIPSIS = sp.Symbol("...")


def released(expr: sp.Expr) -> sp.Expr:
    """The value of an expression with held parts. An ellipsis is dropped, and held derivatives stay held."""
    if not expr.args or not expr.has(Held):
        return expr
    args = (released(arg) for arg in expr.args if arg != ELLIPSIS)
    return expr.compute(*args) if isinstance(expr, Held) else expr.func(*args)


def terms(*parts: sp.Expr) -> sp.Expr:
    """The non-zero parts as a sum in this order."""
    kept = [part for part in parts if part != 0]
    return Terms(*kept) if len(kept) > 1 else sp.Add(*kept)


def product(*factors: sp.Expr) -> sp.Expr:
    """The factors in this order, without a factor of 1 or −1."""
    if any(factor == 0 for factor in factors):
        return sp.S.Zero
    kept = [factor for factor in factors if factor not in (1, -1)]
    result = Product(*kept) if len(kept) > 1 else sp.Mul(*kept)
    return Negative(result) if sum(factor == -1 for factor in factors) % 2 else result


def plugged(expr: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The expression with the values written in, and nothing yet multiplied out or cancelled."""
    if expr in values:
        return values[expr]
    if not expr.has(*values):
        return expr
    if expr.is_Add:
        highest_first = sorted(values, key=lambda symbol: -order_of(symbol) if symbol.is_Symbol else 0)
        ordered = sorted(expr.args, key=lambda term: [not term.has(symbol) for symbol in highest_first])
        return Terms(*(plugged(term, values) for term in ordered))
    if (expr.is_Mul or expr.is_Pow) and not isinstance(expr, sp.exp):
        if expr.is_Mul and expr.could_extract_minus_sign():
            return Negative(plugged(-expr, values))
        top, bottom = sp.fraction(expr, exact=True)
        if bottom != 1:
            return Quotient(plugged(top, values), plugged(bottom, values))
        if expr.is_Pow:
            return Power(plugged(expr.base, values), plugged(expr.exp, values))
        factors = sorted((f for f in expr.args if f != 1), key=lambda f: f.has(*values))
        return Product(*(plugged(factor, values) for factor in factors))
    if isinstance(expr, Held):
        return expr.func(*(plugged(arg, values) for arg in expr.args))
    if isinstance(expr, sp.Function) and not isinstance(expr, sp.Piecewise):
        return expr.func(*(plugged(arg, values) for arg in expr.args), evaluate=False)
    return expr.xreplace(values)
