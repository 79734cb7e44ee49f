"""A substitution that lowers the order: solve the new equation, and then the one that it gives for y."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.plugging import substituted
from solvers.calculus.tidy import tidy
from solvers.claims import Equal, Follows
from solvers.formulas import Assumption, Equation, chain
from solvers.held import terms
from solvers.operations.inverses import real_zeros
from solvers.problem import Problem, Solution
from solvers.reduction.integrals import Integral, solve_integrals
from solvers.reduction.work import Start, Work
from solvers.symbols import At, jet
from solvers.trace import GiveUp, Outcome, step


@dataclass(frozen=True)
class Lowering:
    variable: sp.Symbol
    unknown: sp.Symbol
    table: Mapping[sp.Symbol, sp.Expr]  # the old derivatives in the new names, lowest first

    @property
    def lowest(self) -> sp.Symbol:
        return next(iter(self.table))

    @property
    def shown(self) -> tuple[Equation, ...]:
        return tuple(Equation(old, new) for old, new in self.table.items())

    def start(self, old: Start) -> Start:
        """The initial values of the new unknown and its derivatives."""
        found = {self.variable: old[self.variable]}
        for k, (symbol, formula) in enumerate(list(self.table.items())[:-1]):
            new = jet(self.unknown, k)
            value = (old[symbol] - formula.xreplace({new: sp.S.Zero})) / derivative(formula, new)
            found[new] = tidy(value.xreplace({**old, **found}))
        if any(value.has(sp.nan, sp.zoo) for value in found.values()):
            raise GiveUp
        return found

    def lifted(self, equation: Equation) -> Equation:
        """An equation in the new unknown as one in y."""
        formula = self.table[self.lowest]
        if equation.left == self.unknown and not equation.right.has(self.unknown):
            return Equation(self.lowest, formula.xreplace({self.unknown: equation.right}))
        value = self.lowest * self.unknown / formula
        return equation.map(lambda side: substituted(side, {self.unknown: value}))


def lower(work: Work, lowering: Lowering, equation: Equation) -> list[Solution]:
    """The solutions of the problem that come from those of the lowered equation."""
    problem = work.reduced(equation, lowering.variable, lowering.unknown)
    start = work.start and lowering.start(work.start)
    inner = _algebraic(work, problem) if problem.order == 0 else _general(work, problem, start)
    solutions = (*inner.solutions, *inner.special_cases)
    if start and problem.order:
        solutions = _particular(work, problem, inner, start)
    elif start:
        solutions = tuple(s for s in solutions if Equal(s.equation.residual.xreplace(start)).check() is not False)
    parametric = [_parametric(work, lowering, s) for s in solutions if s.parameter is not None]
    integrals = [
        Integral(lowering.lifted(s.equation), tuple(a for a in s.assuming if problem.y not in a.free_symbols), s.integers)
        for s in solutions
        if s.parameter is None
    ]
    return [*parametric, *solve_integrals(work, integrals)]


def _algebraic(work: Work, problem: Problem) -> Outcome:
    zeros = real_zeros(problem.equation.residual, problem.y)
    if zeros.unsolved or not zeros.values:
        raise GiveUp
    solutions = tuple(Solution("general", (Equation(problem.y, value),)) for value in zeros.values)
    if [s.equation for s in solutions] != [problem.equation]:
        claims = [Follows(s.equation, problem.equation) for s in solutions]
        work.write("reduction.algebraic", *(s.equation for s in solutions), claims=claims, unknown=problem.y)
    return Outcome((), solutions)


def _general(work: Work, problem: Problem, start: Start | None) -> Outcome:
    inner = work.solved(problem, work.constants[0], start)
    values = {"unknown": problem.y, "variable": problem.x}
    work.show("reduction.solve-lowered", inner.steps, inner.solutions, **values)
    return inner


def _particular(work: Work, problem: Problem, inner: Outcome, start: Start) -> tuple[Solution, ...]:
    point = start[problem.x]
    conditions = tuple(Equation(At(s, point), value) for s, value in start.items() if s != problem.x)
    if problem.x == work.y and start[problem.y] == 0:
        found = _at_rest(inner, start)
    else:
        found = work.fitted(inner, problem, start)
    steps = [each for each in found.steps if "interval" not in each.rule]
    work.show("reduction.early", steps, found.solutions, conditions=conditions, unknown=problem.y)
    return tuple(replace(s, assuming=_on_parameters(s, problem)) for s in found.solutions)


def _on_parameters(solution: Solution, problem: Problem) -> tuple[Assumption, ...]:
    return tuple(a for a in solution.assuming if problem.x not in a.free_symbols)


def _at_rest(inner: Outcome, start: Start) -> Outcome:
    """Where y′ starts at zero it takes both signs nearby, so p² is kept whole."""
    for family in (s for s in inner.solutions if len(s.constants) == 1 and s.parameter is None):
        (c,), equation = family.constants, family.equation
        if equation.left.is_Symbol and not equation.right.has(equation.left):
            equation = Equation(equation.left**2, equation.right**2)
        gap = equation.residual.xreplace(start)
        for value in () if gap.has(sp.nan, sp.zoo) else real_zeros(gap, c).values:
            found = step("reduction.constant", Equation(c, value), claims=[Equal(gap.xreplace({c: value}))])
            return Outcome((found,), (Solution("particular", (equation.xreplace({c: value}).map(tidy),)),))
    raise GiveUp


def _parametric(work: Work, lowering: Lowering, solution: Solution) -> Solution:
    """dy = p dx or dx = dy/p, integrated along the parameter."""
    x, y, t = work.x, work.y, solution.parameter
    values = {equation.left: equation.right for equation in solution.equations}
    if lowering.table.get(jet(y)) != lowering.unknown or lowering.variable not in values or work.start:
        raise GiveUp
    known, slope = values[lowering.variable], values[lowering.unknown]
    other = y if lowering.variable == x else x
    work.taken.add(t)
    rate = tidy(derivative(known, t) * (slope if other == y else 1 / slope))
    found, c = work.integrate(rate, t), work.next_constant(solution.constants)
    line = chain(other, sp.Integral(rate, t), terms(found.value, c))
    rule = "reduction.parametric-y" if other == y else "reduction.parametric-x"
    work.write(rule, line, steps=[found.step], unknown=lowering.unknown, parameter=t)
    pair = {lowering.variable: known, other: found.value + c}
    return Solution("general", (Equation(x, pair[x]), Equation(y, pair[y])), parameter=t)
