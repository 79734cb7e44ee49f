"""What can be seen in a statement without knowing what its letters mean."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from solvers.symbols import DIFFERENTIAL_MARK, order_of, variables_of

Sides = tuple[sp.Expr, ...]


def has_rates(exprs: Sequence[sp.Expr]) -> bool:
    """Whether a derivative or a differential stands outside every integral."""
    whole = sp.Tuple(*exprs)
    outside = whole.xreplace(dict.fromkeys(whole.atoms(sp.Integral), sp.Dummy()))
    is_marked = (order_of(s) or s.name.startswith(DIFFERENTIAL_MARK) for s in outside.free_symbols)
    return any(is_marked) or bool(outside.has(sp.Derivative))


def has_partials(exprs: Sequence[sp.Expr]) -> bool:
    whole = sp.Tuple(*exprs)
    return bool(whole.has(sp.Derivative)) or any(map(variables_of, whole.free_symbols))


def antiderivatives(exprs: Sequence[sp.Expr]) -> list[sp.Integral]:
    found = (integral for integral in sp.Tuple(*exprs).atoms(sp.Integral) if len(integral.limits[-1]) == 1)
    return sorted(found, key=sp.default_sort_key)


def has_integral(exprs: Sequence[sp.Expr]) -> bool:
    return bool(antiderivatives(exprs))


def awaits_integration(sides: Sides) -> bool:
    return has_rates(sides) or has_integral(sides[-1:])
