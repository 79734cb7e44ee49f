"""Functions given in pieces: by cases, unit steps, signs or absolute values of linear expressions."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.algebra.products import coefficients
from solvers.calculus.derivative import symbols_in
from solvers.calculus.numeric import number

SWITCHES = (sp.Heaviside, sp.Piecewise, sp.sign)


def zero_of(linear: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    found = coefficients(linear, x)
    return -found[0] / found[1] if found and len(found) == 2 else None


def _breaks(expr: sp.Expr, x: sp.Symbol, kinds: tuple[type, ...]) -> list[sp.Expr] | None:
    gaps = [part.args[0] for part in expr.atoms(*kinds) if not isinstance(part, sp.Piecewise)]
    gaps += [relation.lhs - relation.rhs for relation in expr.atoms(sp.core.relational.Relational)]
    zeros = {zero_of(gap, x) for gap in gaps if x in symbols_in(gap)}
    places = {zero: number(zero) for zero in zeros if zero is not None}
    if None in zeros or None in places.values():
        return None
    return sorted(places, key=lambda zero: places[zero] or 0.0)


def _near(expr: sp.Expr, x: sp.Symbol, point: sp.Expr, kinds: tuple[type, ...]) -> sp.Expr:
    """The formula that holds around the point."""
    if x not in symbols_in(expr) or not expr.has(*kinds):
        return expr
    if isinstance(expr, sp.Piecewise):
        chosen = next((value for value, where in expr.args if where.subs(x, point) == sp.true), sp.S.Zero)
        return _near(chosen, x, point, kinds)
    if expr.func in kinds:
        value = expr.args[0].xreplace({x: point})
        return sp.sign(value) * expr.args[0] if isinstance(expr, sp.Abs) else expr.func(value)
    return expr.func(*(_near(arg, x, point, kinds) for arg in expr.args))


def pieces(
    expr: sp.Expr, x: sp.Symbol, kinds: tuple[type, ...] = SWITCHES
) -> list[tuple[sp.Expr, sp.Expr]] | None:
    """(start, formula) for each piece, from −∞ on; None unless the pieces meet at known numbers."""
    breaks = _breaks(expr, x, kinds)
    if breaks is None:
        return None
    ends = [breaks[0] - 2, *breaks, breaks[-1] + 2] if breaks else [sp.S.Zero, sp.S.One]
    middles = ((low + high) / 2 for low, high in zip(ends, ends[1:], strict=False))
    return [(start, _near(expr, x, m, kinds)) for start, m in zip([-sp.oo, *breaks], middles, strict=True)]


def as_steps(parts: list[tuple[sp.Expr, sp.Expr]], x: sp.Symbol) -> sp.Expr:
    """The first formula, and each change of formula switched on by a unit step."""
    changes = zip(parts[1:], parts, strict=False)
    return sp.Add(parts[0][1], *((new - old) * sp.Heaviside(x - start) for (start, new), (_, old) in changes))
