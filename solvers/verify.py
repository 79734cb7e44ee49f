"""Substitution of a solution into its problem, at random points of the real domain."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.budget import within
from solvers.calculus.derivative import along, derivative, symbols_in
from solvers.calculus.plugging import substituted
from solvers.calculus.zero import Survey, sign_of, survey
from solvers.formulas import Assumption, Equation
from solvers.held import released
from solvers.problem import Problem, Solution
from solvers.symbols import At, base_of, jet, order_of, variables_of

SAMPLES = 12
PATIENT_SAMPLES = 60
LIMIT_SECONDS = 1.0
REFUTED = Survey(0, 1)
UNDECIDED = Survey(0, 0)


class Candidate:
    """A claimed solution, with a formula for each derivative along it."""

    def __init__(self, solution: Solution, problem: Problem) -> None:
        self.solution, self.problem = solution, problem
        integers = {k: sp.Symbol(k.name, integer=True) for k in solution.integers}
        self.equations = [e.map(released).xreplace(integers) for e in solution.equations]
        self.given: tuple[Assumption, ...] = (
            *problem.assuming,
            *(a.xreplace(integers) for a in solution.assuming),
        )
        named = (*problem.unknowns, *(problem.variables if solution.parameter else ()))
        self.values = {e.left: e.right for e in self.equations if e.left in named and not e.right.has(*named)}
        if problem.is_system and len(self.equations) < len(problem.unknowns):
            self.values = {}  # an orbit, even if it reads x = 0
        self.curves = tuple(e for e in self.equations if self.values.get(e.left) != e.right)

    @cached_property
    def is_vertical(self) -> bool:
        """x = const, which solves P dx + Q dy = 0 but is no function of x."""
        return self.problem.is_ode and not self.equations[0].has(self.problem.y) and len(self.equations) == 1

    def value_of(self, symbol: sp.Symbol) -> sp.Expr:
        """An unknown or one of its derivatives, along the solution."""
        if order_of(symbol) == 0:
            return self.values.get(symbol, symbol)
        result = self.value_of(base_of(symbol))
        for variable in variables_of(symbol) or self.problem.variables[:1] * order_of(symbol):
            result = self._rate(result, variable)
        return result

    def _rate(self, expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
        parameter = self.solution.parameter
        if parameter is not None and x in self.values:
            return derivative(expr, parameter) / derivative(self.values[x], parameter)
        moving = [u for u in (parameter, *self.problem.unknowns) if u is not None and u not in self.values]
        if not self.curves or not moving:
            return derivative(expr, x)
        curve = self.curves[0].residual.xreplace(self.values)
        by_x, by_y = self.solution.gradient or (derivative(curve, x), derivative(curve, moving[0]))
        return along(expr, {x: sp.S.One, moving[0]: -by_x / by_y})

    def residuals(self) -> list[sp.Expr]:
        """What is left of each equation; they vanish on the solution's curves if it is right."""
        problem = self.problem
        if self.is_vertical:
            return [derivative(problem.equation.residual, jet(problem.y))]
        if problem.is_system and not self.values:
            return [self._drift_from(curve) for curve in self.curves]
        table = {**self.values, **{symbol: self.value_of(symbol) for symbol in problem.jets}}
        stated = (equation for equation in problem.equations if not _is_ansatz(equation, problem))
        return [substituted(equation.residual, table) for equation in stated] + self._unsampled_gaps()

    def _unsampled_gaps(self) -> list[sp.Expr]:
        residuals = (equation.residual for equation in self.problem.equations)
        impulses = [(r, delta) for r in residuals for delta in r.atoms(sp.DiracDelta) if len(delta.args) == 1]
        return [*self._gradient_gaps(), *(self._jump_gap(*impulse) for impulse in impulses)]

    def _jump_gap(self, residual: sp.Expr, impulse: sp.Expr) -> sp.Expr:
        """An impulse is zero at every sampled point. It demands a jump below the highest derivatives."""
        problem, x, (argument,) = self.problem, self.problem.x, impulse.args
        rate, weight = derivative(argument, x), sp.Dummy()
        moment = {x: -argument.xreplace({x: sp.S.Zero}) / rate}
        gap = derivative(residual.xreplace({impulse: weight}), weight) / abs(rate)
        for unknown in problem.unknowns:
            order = problem.order_in(unknown)
            below = self.value_of(jet(unknown, max(order - 1, 0)))
            steps = [h for h in below.atoms(sp.Heaviside) if h.args[0].xreplace(moment) == 0]
            after, before = (below.xreplace(dict.fromkeys(steps, level)) for level in (sp.S.One, sp.S.Zero))
            gap += derivative(residual, jet(unknown, order)) * (after - before)
        return gap.xreplace(self.values).xreplace(moment)

    def _gradient_gaps(self) -> list[sp.Expr]:
        """F_x holds a quadrature, but it is right if it is so at y₀ and changes rightly with y."""
        if self.solution.gradient is None:
            return []
        x, y, curve = self.problem.x, self.problem.y, self.curves[0].residual
        gap = derivative(curve, x) - self.solution.gradient[0]
        at_start = gap.xreplace({i: sp.S.Zero for i in gap.atoms(sp.Integral) if i.limits[-1][2:] == (y,)})
        starts = [i.limits[-1][1] for i in curve.atoms(sp.Integral) if i.limits[-1][2:] == (y,)]
        by_y = derivative(curve, y) - self.solution.gradient[1]
        return [by_y, derivative(gap, y), *(at_start.xreplace({y: start}) for start in starts)]

    def _drift_from(self, orbit: Equation) -> sp.Expr:
        """How fast a first-order system's motion leaves a curve."""
        rates = [jet(u) for u in self.problem.unknowns]
        matrix, right = sp.linear_eq_to_matrix([e.residual for e in self.problem.equations], rates)
        field = dict(zip(self.problem.unknowns, matrix.LUsolve(right), strict=True))
        return along(orbit.residual, {self.problem.x: sp.S.One, **field})

    def survey(self, samples: int = SAMPLES, stop_at_miss: bool = True) -> Survey:
        given = (*self.curves, *(a.xreplace(self.values) for a in self.given))
        return survey(self.residuals(), given, samples, stop_at_miss, real=list(self.values.values()))

    def condition_gaps(self) -> list[sp.Expr] | None:
        """What is left of each condition; None where the solution's form does not tell."""
        problem = self.problem
        if self.solution.parameter is not None:
            return None
        if not self.curves:
            values = set().union(*(c.residual.atoms(At) for c in problem.conditions))
            table = {v: value_at(self.value_of(v.args[0]), problem.x, v.args[1], self.given) for v in values}
            return [condition.residual.xreplace(table) for condition in problem.conditions]
        stated = stated_values(problem)
        gaps = []
        for (symbol, where), value in stated.items():
            place = {u: stated.get((u, where)) for u in problem.unknowns}
            if None in place.values():
                return None
            gap = self.value_of(symbol) - value if order_of(symbol) else self.curves[0].residual
            gaps.append(value_at(gap.subs(place), problem.x, where))
        return gaps if len(stated) == len(problem.conditions) else None


def _is_ansatz(equation: Equation, problem: Problem) -> bool:
    """u = f(x − t) only names the form of the solution."""
    return len(problem.variables) > 1 and equation.left in problem.unknowns and equation.has(AppliedUndef)


def stated_values(problem: Problem) -> dict[tuple[sp.Symbol, sp.Expr], sp.Expr]:
    """The conditions that give one value each: {(y', 0): 1} for y'(0) = 1."""
    stated: dict[sp.Expr, sp.Expr] = {}
    for condition in (*problem.conditions, *problem.conditions):  # twice, for y(0) = y'(0) = 1
        residual = condition.residual.xreplace(stated)
        if len(values := residual.atoms(At)) == 1:
            (value,) = values
            rest, term = residual.as_independent(value, as_Add=True)
            if not (term / value).has(value):
                stated[value] = -rest * value / term
    return {(value.args[0], value.args[1]): right for value, right in stated.items()}


def value_at(expr: sp.Expr, x: sp.Symbol, where: sp.Expr, given: Sequence[Assumption] = ()) -> sp.Expr:
    """The value at a point, or the limit there. A step that starts at the point has not yet risen."""
    if not where.is_infinite:
        steps = {h: sp.S.Zero for h in expr.atoms(sp.Heaviside) if h.args[0].xreplace({x: where}) == 0}
        expr = expr.xreplace(steps)
        value = expr.subs(x, where) if expr.has(sp.Integral) else substituted(expr, {x: where})
        if not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds):
            return value
    signs = {s: sign_of(s, given) for s in symbols_in(expr) - {x}} if given else {}
    signed = {s: sign * sp.Dummy(positive=True) for s, sign in signs.items() if sign}
    try:
        limit = within(LIMIT_SECONDS, lambda: sp.limit(expr.xreplace(signed), x, where))
    except (NotImplementedError, ValueError, TypeError, sp.PoleError):
        limit = None
    return (
        sp.nan
        if limit is None or limit.has(sp.Limit, sp.AccumBounds)
        else limit.subs({new: old for old, new in signed.items()})
    )


def substitute(solution: Solution, problem: Problem) -> Survey:
    """How the solution fares in the problem's equations; refuted outright if it misses a condition."""
    candidate = Candidate(solution, problem)
    found = candidate.survey()
    if found.misses:
        found = candidate.survey(PATIENT_SAMPLES, stop_at_miss=False)
    if not problem.conditions or found.zeros == 0:
        return found
    gaps = candidate.condition_gaps()
    if gaps is None:
        return found if solution.parameter is not None and not solution.constants else UNDECIDED
    on_parameters = [a for a in candidate.given if a.free_symbols.isdisjoint(problem.variables)]
    return found if survey(gaps, on_parameters).verdict else REFUTED
