"""Absorbing numbers, roots and other constants into the arbitrary constants of a family."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import sympy as sp

from solvers.calculus.algebra.products import coefficients, expanded, slope
from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import factors, tidy, tidy_inside, tidy_sum
from solvers.formulas import Equation, Relation
from solvers.linear_form import linear_parts
from solvers.operations.constants import absorbed, length

Moving = frozenset[sp.Symbol]


@dataclass(frozen=True)
class Renaming:
    equations: tuple[Equation, ...]
    changes: tuple[tuple[sp.Expr, sp.Expr], ...] = ()  # (old, new), in the order in which they were made

    @property
    def length(self) -> int:
        return sum(length(e.left) + length(e.right) for e in self.equations)

    def then(self, equations: Iterator[Equation], old: sp.Expr, new: sp.Expr) -> Renaming:
        return Renaming(tuple(equations), self.changes if old == new else (*self.changes, (old, new)))


def shortest(equations: tuple[Equation, ...], constants: tuple[sp.Symbol, ...], moving: Moving) -> Renaming:
    """The new family holds every member of the old one. Whether it holds only solutions is not tested."""
    start = Renaming(equations)
    for c in constants:
        start = _without_root(start, c)
    trials = [start]
    for spread in (False, True):
        gather = partial(_gathered, moving=moving, spread=spread)
        trial = Renaming(tuple(equation.map(gather) for equation in start.equations), start.changes)
        for c in reversed(constants):
            trial = _with_group_named(trial, c, moving)
        for c in () if linear_parts(trial.equations[0].residual, constants) else constants:
            trial = _scaled(trial, c, moving)
        trials.append(trial)
    best = min(trials, key=lambda trial: trial.length + len(trial.changes))
    return _as_combination(best, constants, moving)


def _as_combination(family: Renaming, constants: tuple[sp.Symbol, ...], moving: Moving) -> Renaming:
    """Where the constants enter linearly, each stands once, before a function with no numeric factor."""
    equation = family.equations[0]
    is_explicit = len(family.equations) == 1 and equation.left.is_Symbol
    parts = linear_parts(equation.right, constants) if is_explicit else None
    if parts is None:
        return family
    summands, changes = [tidy_sum(parts[1])], list(family.changes)
    for c, function in zip(constants, parts[0], strict=True):
        content = factors(function)[0] or sp.S.One
        rest, scale = min(
            ((tidy(function / s), s) for s in (content, -content)), key=lambda pair: length(pair[0])
        )
        summands.append(c * rest)
        changes += [(scale * c, c)] if scale != 1 else []
    return Renaming((Equation(equation.left, sp.Add(*summands)),), tuple(changes))


def _without_root(family: Renaming, c: sp.Symbol) -> Renaming:
    """Where √(aC + b) appears, aC + b is called C²."""
    powers = (power for e in family.equations for power in sp.ordered(e.residual.atoms(sp.Pow)))
    roots = (power.base for power in powers if power.exp.is_Rational and power.exp.q == 2)
    radicand = next((base for base in roots if symbols_in(base) == {c} and slope(base, c)), None)
    if radicand is None:
        return family
    shift, rate = coefficients(radicand, c) or ()
    squared = (equation.xreplace({c: (c**2 - shift) / rate}) for equation in family.equations)
    return family.then(
        (e.map(lambda side: tidy_inside(side, (Relation(c, ">"),))) for e in squared), radicand, c**2
    )


def _split(term: sp.Expr, moving: Moving) -> tuple[sp.Expr, sp.Expr]:
    parts = sp.Mul.make_args(term)
    still = [part for part in parts if moving.isdisjoint(symbols_in(part))]
    return sp.Mul(*still), sp.Mul(*(part for part in parts if part not in still))


def _gathered(expr: sp.Expr, moving: Moving, spread: bool) -> sp.Expr:
    """With the constant factors of like terms added up; if `spread`, after multiplying them into brackets."""
    if not expr.args or moving.isdisjoint(symbols_in(expr)) or isinstance(expr, sp.Integral):
        return expr
    expr = expr.func(*(_gathered(arg, moving, spread) for arg in expr.args))
    groups: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(expr):
        still, rest = _split(term, moving)
        for part in rest.args if spread and rest.is_Add else (rest,):
            factor, function = _split(part, moving)
            groups[function] = groups.get(function, sp.S.Zero) + still * factor
    return sp.Add(*(sp.Mul(factor, function) for function, factor in groups.items()))


def _grouped(expr: sp.Expr, c: sp.Symbol, moving: Moving, name: sp.Symbol, found: set[sp.Expr]) -> sp.Expr:
    """With `name` for each largest constant part that holds c; those parts are added to `found`."""
    if c not in symbols_in(expr):
        return expr
    if moving.isdisjoint(symbols_in(expr)):
        found.add(expr)
        return name
    args = list(expr.args)
    if expr.is_Add or expr.is_Mul:
        still = [arg for arg in args if moving.isdisjoint(symbols_in(arg))]
        args = [expr.func(*still), *(arg for arg in args if arg not in still)]
    return expr.func(*(_grouped(arg, c, moving, name, found) for arg in args))


def _with_group_named(family: Renaming, c: sp.Symbol, moving: Moving) -> Renaming:
    """If c enters through one constant expression only, that expression is called c."""
    found: set[sp.Expr] = set()
    equations = [e.map(lambda side: _grouped(side, c, moving, c, found)) for e in family.equations]
    if len(found) != 1 or any(isinstance(part, sp.Integral) for part in found):
        return family
    return family.then(iter(equations), expanded(found.pop()), c)


def _scaled(family: Renaming, c: sp.Symbol, moving: Moving) -> Renaming:
    if len(family.equations) > 1 or not family.equations[0].left.is_Symbol:
        return family
    (equation,) = family.equations
    value, old = absorbed(equation.right, c, set(moving))
    if old == c or length(value) >= length(equation.right):
        return family
    return family.then(iter([Equation(equation.left, value)]), c, old)
