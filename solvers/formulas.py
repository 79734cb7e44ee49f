"""What a step can display besides a SymPy expression or matrix. A tuple is a comma-separated list."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias

import sympy as sp

from solvers.held import released

Formula: TypeAlias = Any
Sign: TypeAlias = Literal["!=", "<", "<=", ">", ">=", "approx", "equiv", "to"]


def _exact(value: sp.Expr | int) -> sp.Expr:
    return sp.Integer(value) if isinstance(value, int) else value


@dataclass(frozen=True)
class Equation:
    """left = right, never evaluated to true or false."""

    left: sp.Expr
    right: sp.Expr = sp.S.Zero

    def __post_init__(self) -> None:
        object.__setattr__(self, "left", _exact(self.left))
        object.__setattr__(self, "right", _exact(self.right))

    @cached_property
    def residual(self) -> sp.Expr:
        return released(self.left) - released(self.right)

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return set(self.left.free_symbols | self.right.free_symbols)

    def has(self, *patterns: Any) -> bool:
        return bool(self.left.has(*patterns) or self.right.has(*patterns))

    def map(self, change: Callable[[sp.Expr], sp.Expr]) -> Equation:
        return Equation(change(self.left), change(self.right))

    def xreplace(self, values: Mapping[Any, sp.Expr]) -> Equation:
        return self.map(lambda side: side.xreplace(values))

    def swapped(self) -> Equation:
        return Equation(self.right, self.left)


@dataclass(frozen=True)
class Relation:
    left: sp.Expr
    sign: Sign
    right: sp.Expr = sp.S.Zero

    def __post_init__(self) -> None:
        object.__setattr__(self, "left", _exact(self.left))
        object.__setattr__(self, "right", _exact(self.right))

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return set(self.left.free_symbols | self.right.free_symbols)

    def map(self, change: Callable[[sp.Expr], sp.Expr]) -> Relation:
        return Relation(change(self.left), self.sign, change(self.right))

    def xreplace(self, values: Mapping[Any, sp.Expr]) -> Relation:
        return self.map(lambda side: side.xreplace(values))


@dataclass(frozen=True)
class Between:
    """low < middle < high; an end may be infinite."""

    low: sp.Expr
    middle: sp.Expr
    high: sp.Expr
    with_low: bool = False
    with_high: bool = False

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return set(self.low.free_symbols | self.middle.free_symbols | self.high.free_symbols)

    @property
    def relations(self) -> tuple[Relation, ...]:
        """The same as one relation for each finite end."""
        above = Relation(self.middle, ">=" if self.with_low else ">", self.low)
        below = Relation(self.middle, "<=" if self.with_high else "<", self.high)
        return tuple(r for r in (above, below) if r.right not in (sp.oo, -sp.oo))

    def map(self, change: Callable[[sp.Expr], sp.Expr]) -> Between:
        return Between(
            change(self.low), change(self.middle), change(self.high), self.with_low, self.with_high
        )

    def xreplace(self, values: Mapping[Any, sp.Expr]) -> Between:
        return self.map(lambda part: part.xreplace(values))


Assumption: TypeAlias = Equation | Relation | Between


@dataclass(frozen=True)
class Chain:
    """a = b = c."""

    members: tuple[Formula, ...]


def chain(*members: Formula) -> Formula:
    """a = b = c, without a member that repeats the one before it."""
    kept = [m for k, m in enumerate(members) if k == 0 or m != members[k - 1]]
    return Chain(tuple(kept)) if len(kept) > 1 else kept[0]


@dataclass(frozen=True)
class System:
    """Formulas under one brace."""

    rows: tuple[Formula, ...]


@dataclass(frozen=True)
class Cases:
    """left = one value for each condition; a row is (value, condition)."""

    left: Formula
    rows: tuple[tuple[Formula, Formula], ...]


@dataclass(frozen=True)
class Determinant:
    """A matrix between bars. It may stand in a `Chain`."""

    matrix: sp.ImmutableMatrix


@dataclass(frozen=True)
class Phrase:
    """Words, by their message key: a method's name as a step's value, or a table's heading."""

    key: str


@dataclass(frozen=True)
class Table:
    header: tuple[Formula | Phrase, ...]
    rows: tuple[tuple[Formula, ...], ...]
