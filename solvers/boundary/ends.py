"""The conditions as linear equations for the coefficients of Σ cₖyₖ, singular ends included."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from solvers.boundary.form import HIGH, LOW, BoundaryForm, Condition, is_finite
from solvers.budget import within
from solvers.calculus.tidy import expanded, tidy
from solvers.calculus.zero import is_zero
from solvers.formulas import Relation
from solvers.higher_order.algebra.equations import row
from solvers.symbols import real
from solvers.trace import GiveUp, Step, step

LIMIT_SECONDS = 1.0
Vector = tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Row:
    """parts[LOW]·c(a) + parts[HIGH]·c(b) = value, where c(a) and c(b) are the coefficients near each end."""

    parts: tuple[Vector, Vector]
    value: sp.Expr = sp.S.Zero

    @property
    def whole(self) -> Vector:
        return tuple(a + b for a, b in zip(*self.parts, strict=True))

    def touches(self, side: int) -> bool:
        return any(entry != 0 for entry in self.parts[side])


def limit_at(expr: sp.Expr, form: BoundaryForm, side: int, variable: sp.Symbol | None = None) -> sp.Expr:
    """The limit at an end, from inside; it is infinite, a range or NaN where there is none."""
    positive = tuple(a.left for a in form.given if isinstance(a, Relation) and (a.sign, a.right) == (">", 0))
    return _limit(
        expr, variable or form.x, form.ends[side], "+-"[side], tuple(p for p in positive if p.is_Symbol)
    )


@lru_cache(maxsize=512)
def _limit(expr: sp.Expr, x: sp.Symbol, end: sp.Expr, side: str, positive: tuple[sp.Symbol, ...]) -> sp.Expr:
    if not end.is_infinite and not positive and is_finite(value := expr.xreplace({x: end})):
        return value
    names = {p: sp.Dummy(positive=True) for p in positive}
    expr, end = expr.xreplace(names), end.xreplace(names)
    try:
        value = expr.xreplace({x: end})
        if end.is_infinite or not (is_finite(value) or value in (sp.oo, -sp.oo)):
            value = within(LIMIT_SECONDS, lambda: sp.limit(_without_bessel(expr, x, end), x, end, side))
    except (NotImplementedError, ValueError, TypeError, sp.PoleError):
        value = None
    if value is None or value.has(sp.Limit):
        raise GiveUp(step("green.no-limit"))
    return value.xreplace({name: p for p, name in names.items()})


def _without_bessel(expr: sp.Expr, x: sp.Symbol, end: sp.Expr) -> sp.Expr:
    """J and I by their first terms where the argument vanishes: SymPy errs there at negative orders."""
    table = {}
    for function in expr.atoms(sp.besselj, sp.besseli):
        order, half = function.order, function.argument / 2
        if half.xreplace({x: end}) == 0:
            second = (-1 if isinstance(function, sp.besselj) else 1) * half**2 / sp.gamma(order + 2)
            table[function] = half**order * (1 / sp.gamma(order + 1) + second)
    return expr.xreplace(table)


def is_bounded(limit: sp.Expr) -> bool:
    return not limit.has(sp.nan, sp.zoo, sp.oo, -sp.oo)


def condition_rows(form: BoundaryForm, functions: Sequence[sp.Expr]) -> tuple[list[Row], list[Step]]:
    """As many rows as the order, or it gives up. The steps tell what a singular end demands."""
    rows: list[Row] = []
    steps, zeros = [], (sp.S.Zero,) * form.order
    for condition in form.conditions:
        singular = [side for side in condition.sides if form.is_singular(side)]
        if singular and len(condition.sides) > 1:
            raise GiveUp(step("green.mixed-at-singular"))
        if singular:
            found = _at_singular_end(form, condition, singular[0], functions)
            new = [Row((v, zeros) if singular[0] == LOW else (zeros, v), value) for v, value in found]
            rows += (r for r in new if r not in rows)
            steps.append(_singular_step(form, condition, singular[0], new))
        elif condition.value is not None:
            low, high = (
                tuple(
                    tidy(limit_at(condition.part(side, f, form.x), form, side), form.given) for f in functions
                )
                for side in (LOW, HIGH)
            )
            rows.append(Row((low, high), condition.value))
    if len(rows) != form.order:
        raise GiveUp(step("green.condition-count", found=len(rows), order=form.order), steps)
    return rows, steps


def _at_singular_end(
    form: BoundaryForm, condition: Condition, side: int, functions: Sequence[sp.Expr]
) -> list[tuple[Vector, sp.Expr]]:
    """Each way of growing must cancel, the fastest first. What is left then has the required limit."""
    is_tame = is_bounded if condition.value is None else is_finite
    parts = [condition.part(side, function, form.x) for function in functions]
    found: list[tuple[Vector, sp.Expr]] = []
    while wild := [part for part in parts if not is_tame(limit_at(part, form, side))]:
        fastest = wild[0]
        for part in wild[1:]:
            fastest = part if limit_at(fastest / part, form, side) == 0 else fastest
        shares = [limit_at(part / fastest, form, side) if part in wild else sp.S.Zero for part in parts]
        vector = tuple(share if is_finite(share) else sp.S.Zero for share in shares)
        parts = [expanded(part - share * fastest) for part, share in zip(parts, vector, strict=True)]
        found.append((vector, sp.S.Zero))
    if condition.value is not None:
        limits = tuple(tidy(limit_at(part, form, side)) for part in parts)
        if condition.value != 0 or not all(map(is_zero, limits)):
            found.append((limits, condition.value))
    return found


def coefficient_names(letter: str, count: int) -> tuple[sp.Symbol, ...]:
    return tuple(real(f"{letter}{k + 1}") for k in range(count))


def _singular_step(form: BoundaryForm, condition: Condition, side: int, rows: list[Row]) -> Step:
    names = coefficient_names("c", form.order)
    lines = tuple(row(names, r.whole, r.value).equation for r in rows)
    values = {
        "end": Relation(form.x, "to", form.ends[side]),
        "condition": form.shown(condition, form.problem.y),
    }
    return step("green.singular-end", lines, **values) if lines else step("green.singular-end-idle", **values)
