"""A claimed solution in any form, with its derivatives along the variable and along each constant."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from itertools import product

import sympy as sp

from solvers.calculus.derivative import along, derivative, symbols_in
from solvers.formulas import Assumption, Equation
from solvers.held import released
from solvers.problem import Problem, Solution
from solvers.symbols import jet

TURNS = (0, 1, -1, 2, -2, 3, -3)


class Family:
    """Some unknowns have `values`. The rest, and a parameter, are `inner`: the `curves` fix them."""

    def __init__(self, solution: Solution, problem: Problem) -> None:
        self.solution, self.problem, self.constants = solution, problem, solution.constants
        integers = {k: sp.Symbol(k.name, integer=True) for k in solution.integers}
        self.values, self.curves = _solved(
            [e.map(released).xreplace(integers) for e in solution.equations], problem
        )
        self.inner = [
            u for u in (*problem.unknowns, solution.parameter) if u is not None and u not in self.values
        ]
        self.limits = tuple(a.xreplace(integers).xreplace(self.values) for a in solution.assuming)
        self._rates: dict[sp.Symbol, dict[sp.Symbol, sp.Expr]] = {}

    @property
    def given(self) -> tuple[Assumption, ...]:
        """What holds at the points of the solution."""
        assumed = (a.xreplace(self.values) for a in self.problem.assuming)
        return (*map(Equation, self.curves), *assumed, *self.limits)

    @property
    def is_vertical(self) -> bool:
        """x = const, which can solve P dx + Q dy = 0 but is no function of x."""
        return (
            self.problem.is_ode
            and len(self.curves) == 1
            and self.curves[0].free_symbols.isdisjoint(self.inner)
        )

    @property
    def relation(self) -> sp.Expr:
        """The one equation between x and y of a solution without a parameter."""
        return self.curves[0] if self.curves else self.problem.y - self.values[self.problem.y]

    def has(self, *patterns: object) -> bool:
        return any(expr.has(*patterns) for expr in (*self.values.values(), *self.curves))

    def rate(self, expr: sp.Expr, by: sp.Symbol) -> sp.Expr:
        if by not in self._rates:
            self._rates[by] = {by: sp.S.One, **dict(zip(self.inner, self._inner_rates(by), strict=True))}
        return along(expr, self._rates[by])

    def _inner_rates(self, by: sp.Symbol) -> list[sp.Expr]:
        moves = [-derivative(curve, by) for curve in self.curves]
        slopes = [[derivative(curve, w) for w in self.inner] for curve in self.curves]
        if len(moves) <= 1:
            return [move / row[0] for move, row in zip(moves, slopes, strict=True)]
        matrix = sp.Matrix(slopes)
        return list(matrix.adjugate() * sp.Matrix(moves) / matrix.det(method="berkowitz"))

    @cached_property
    def jets(self) -> dict[sp.Symbol, sp.Expr]:
        """Each unknown and its derivatives up to the order of the problem, along the solution."""
        table = {}
        for unknown in self.problem.unknowns:
            table[unknown] = value = self.values.get(unknown, unknown)
            for order in range(1, self.problem.order_in(unknown) + 1):
                table[jet(unknown, order)] = value = self.rate(value, self.problem.x)
        return table

    @cached_property
    def residuals(self) -> list[sp.Expr]:
        """What is left of each equation. They vanish on the curves if the solution is right."""
        if self.is_vertical:
            return [derivative(self.problem.equation.residual, jet(self.problem.y))]
        return [equation.residual.xreplace(self.jets) for equation in self.problem.equations]

    def with_values(self, values: dict[sp.Symbol, sp.Expr]) -> Family:
        """The member, or the smaller family, for these values of constants or integers."""
        solution = replace(
            self.solution,
            equations=tuple(equation.map(released).xreplace(values) for equation in self.solution.equations),
            constants=tuple(c for c in self.constants if c not in values),
            assuming=tuple(a.xreplace(values) for a in self.solution.assuming),
            integers=tuple(k for k in self.solution.integers if k not in values),
        )
        return Family(solution, self.problem)

    def turns(self, count: int = len(TURNS)) -> list[Family]:
        """y = πk as y = 0, y = π, y = −π, …."""
        if not self.solution.integers:
            return [self]
        integers = self.solution.integers[:2]
        choices = product(map(sp.Integer, TURNS[:count]), repeat=len(integers))
        return [self.with_values(dict(zip(integers, choice, strict=True))) for choice in choices]


def state_of(problem: Problem) -> list[sp.Symbol]:
    """What initial conditions would give: each unknown, and its derivatives below the highest."""
    return [jet(unknown, k) for unknown in problem.unknowns for k in range(problem.order_in(unknown))]


def _solved(equations: list[Equation], problem: Problem) -> tuple[dict[sp.Symbol, sp.Expr], list[sp.Expr]]:
    values: dict[sp.Symbol, sp.Expr] = {}
    curves = []
    for typed in equations:
        for side, other in ((typed.left, typed.right), (typed.right, typed.left)):
            formula = other.xreplace(values)
            if side in problem.unknowns and side not in values and side not in symbols_in(formula):
                values = {unknown: value.xreplace({side: formula}) for unknown, value in values.items()}
                values[side] = formula
                break
        else:
            curves.append(typed.residual)
    return values, [curve.xreplace(values) for curve in curves]


def without_factors(solution: Solution, problem: Problem) -> list[Solution]:
    """A product that equals zero is one solution for each factor, and a power of F is F."""
    equation = solution.equation
    whole = equation.left if equation.right == 0 else equation.right if equation.left == 0 else None
    if len(solution.equations) > 1 or whole is None or not (whole.is_Mul or whole.is_Pow):
        return [solution]
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(whole))
    bases = [
        base for base, power in powers if power.is_positive and base.has(problem.y) and not base.is_positive
    ]
    if problem.differential and problem.x in sp.Mul.make_args(whole):
        bases.append(problem.x)
    parts = [
        replace(
            solution,
            equations=(Equation(base),),
            constants=tuple(c for c in solution.constants if base.has(c)),
        )
        for base in bases
    ]
    return parts or [solution]
