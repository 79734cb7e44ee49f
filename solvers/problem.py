"""A problem, the options it is solved under, and a solution of it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import sympy as sp

from solvers.formulas import Assumption, Equation, Formula
from solvers.symbols import At, base_of, order_of


@dataclass(frozen=True)
class Problem:
    """Equations in the symbols of `solvers.symbols`. An algebraic system has no variables."""

    equations: tuple[Equation, ...]
    variables: tuple[sp.Symbol, ...]
    unknowns: tuple[sp.Symbol, ...]
    conditions: tuple[Equation, ...] = ()  # in values At(y', 0)
    differential: bool = False  # typed as P dx + Q dy = 0, and held as P + Q y' = 0
    assuming: tuple[Assumption, ...] = ()  # typed with the problem: x > 0, k ≠ 0
    bounded_at: tuple[sp.Expr, ...] = ()  # points where the unknown must stay finite
    known: tuple[sp.Expr, ...] = ()  # solutions that the problem gives: y₁ = x
    written: tuple[Formula, ...] = field(default=(), compare=False)  # as typed, in held expressions

    @property
    def x(self) -> sp.Symbol:
        return self.variables[0]

    @property
    def y(self) -> sp.Symbol:
        return self.unknowns[0]

    @property
    def equation(self) -> Equation:
        return self.equations[0]

    @property
    def shown(self) -> tuple[Formula, ...]:
        """The problem as its author wrote it."""
        return self.written or (*self.equations, *self.conditions)

    @cached_property
    def symbols(self) -> frozenset[sp.Symbol]:
        """Every symbol in use, so that new names can avoid them."""
        used = (part.free_symbols for part in (*self.equations, *self.conditions, *self.assuming))
        return frozenset({*self.variables, *self.unknowns}.union(*used))

    @cached_property
    def jets(self) -> tuple[sp.Symbol, ...]:
        """The unknowns and derivatives that the equations contain, lowest first."""
        used = set().union(*(equation.free_symbols for equation in self.equations))
        found = (symbol for symbol in used if base_of(symbol) in self.unknowns)
        return tuple(sorted(found, key=lambda symbol: (order_of(symbol), symbol.name)))

    @cached_property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        others = (s for s in self.symbols if base_of(s) not in (*self.unknowns, *self.variables))
        return tuple(sorted(others, key=lambda symbol: symbol.name))

    @cached_property
    def order(self) -> int:
        return max(map(order_of, self.jets), default=0)

    def order_in(self, unknown: sp.Symbol) -> int:
        return max((order_of(s) for s in self.jets if base_of(s) == unknown), default=0)

    @cached_property
    def condition_points(self) -> tuple[sp.Expr, ...]:
        values = set().union(*(condition.residual.atoms(At) for condition in self.conditions))
        points = {value.args[1] for value in values} | set(self.bounded_at)
        return tuple(sorted(points, key=sp.default_sort_key))

    @property
    def is_ode(self) -> bool:
        """One ordinary differential equation for one unknown."""
        return len(self.equations) == len(self.variables) == len(self.unknowns) == 1 and self.order > 0

    @property
    def is_system(self) -> bool:
        """As many ordinary differential equations as unknowns, and more than one."""
        square = len(self.equations) == len(self.unknowns) > 1
        return square and len(self.variables) == 1 and self.order > 0

    def without_conditions(self) -> Problem:
        if not self.conditions and not self.bounded_at:
            return self
        return replace(self, conditions=(), bounded_at=(), written=self.written[: len(self.equations)])


def ode(equation: Equation, x: sp.Symbol, y: sp.Symbol, assuming: tuple[Assumption, ...] = ()) -> Problem:
    return Problem((equation,), (x,), (y,), assuming=assuming)


@dataclass(frozen=True)
class Options:
    terms: int | None = None  # the highest power kept in a series
    max_degree: int | None = None
    variants: tuple[str, ...] = ()  # the variants that the reader's courses teach, such as linear-uv
    depth: int = 0  # how many reductions led to this problem
    reserved: frozenset[sp.Symbol] = frozenset()  # names in use in the problems that led to it
    constant: sp.Symbol | None = None  # the name for a first-order equation's constant
    both_signs: bool = False  # this is one of the branches y' = ±…, so squaring adds no false curves
    start: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()  # the initial point, which decides signs


@dataclass(frozen=True)
class Solution:
    """Explicit (an equation for each unknown), implicit (one equation) or parametric (x and y)."""

    kind: Literal["general", "extra", "particular"]
    equations: tuple[Equation, ...]
    constants: tuple[sp.Symbol, ...] = ()
    parameter: sp.Symbol | None = None
    assuming: tuple[Assumption, ...] = ()
    integers: tuple[sp.Symbol, ...] = ()
    gradient: tuple[sp.Expr, sp.Expr] | None = None  # (F_x, F_y), where F integrates in y a function of both

    @property
    def equation(self) -> Equation:
        return self.equations[0]

    def explicit(self, unknowns: tuple[sp.Symbol, ...]) -> dict[sp.Symbol, sp.Expr] | None:
        """The formula for each unknown, where the solution gives one in the variables alone."""
        found = {e.left: e.right for e in self.equations if e.left in unknowns and not e.right.has(*unknowns)}
        return found if len(found) == len(unknowns) and self.parameter is None else None
