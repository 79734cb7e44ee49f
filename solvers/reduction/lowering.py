"""A substitution that lowers the order: solve the new equation, and then the one that it gives for y."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import sympy as sp

from solvers.calculus.algebra.signs import domain_of, known_sign
from solvers.calculus.derivative import derivative
from solvers.calculus.plugging import substituted
from solvers.calculus.tidy import tidy
from solvers.claims import Equal, Follows
from solvers.conditions.initial import Start
from solvers.formulas import Assumption, Equation, Relation
from solvers.linear_form import linear_form
from solvers.operations.inverses import TURN, real_zeros
from solvers.operations.lost import as_solutions
from solvers.problem import Problem, Solution
from solvers.reduction.integrals import Integral, solve_integrals
from solvers.reduction.parametric import integrated, parametrised
from solvers.reduction.work import Work, posed, without_intervals
from solvers.symbols import jet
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
    if problem.order == 0:
        solutions = _algebraic(work, problem)
    elif start:
        solutions = _particular(work, problem, start)
    else:
        inner = _general(work, problem, start)
        solutions = (*inner.solutions, *inner.special_cases, *_in_other_region(work, problem, inner))
    curves = [s for s in solutions if s.parameter is not None]
    if curves and lowering.table[lowering.lowest] != lowering.unknown:
        raise GiveUp
    parametric = [integrated(work, s, lowering.variable, lowering.unknown, lowering.lowest) for s in curves]
    integrals = [i for s in solutions if s.parameter is None for i in _integrals(work, lowering, s)]
    return [*parametric, *solve_integrals(work, integrals)]


def _in_other_region(work: Work, problem: Problem, inner: Outcome) -> tuple[Solution, ...]:
    """A formula with √(x² − 1) says nothing of |x| < 1, although the equation does."""
    facts = (
        fact for solution in inner.solutions for e in solution.equations for fact in domain_of(e.residual)
    )
    known = (*problem.assuming, *domain_of(problem.equation.residual))
    for fact in facts if problem.x == work.x and linear_form(problem) else ():
        if isinstance(fact, Relation) and fact.free_symbols == {work.x} and not known_sign(fact.left, known):
            region = Relation(fact.left, "<")
            other = work.solved(replace(problem, assuming=(*problem.assuming, region)), work.constants[0])
            work.show("reduction.other-region", other.steps, other.solutions, region=region)
            return tuple(replace(s, assuming=(*s.assuming, region)) for s in other.solutions)
    return ()


def _integrals(work: Work, lowering: Lowering, solution: Solution) -> list[Integral]:
    """The equation for y; where the new unknown stands under a periodic function, one for each root."""
    p, equations, integers = lowering.unknown, [solution.equation], solution.integers
    if not solution.explicit((p,)) and not work.start:
        zeros = real_zeros(solution.equation.residual, p)
        if not zeros.unsolved and any(value.has(TURN) for value in zeros.values):
            roots = as_solutions(work, p, zeros)
            equations, integers = [root.equation for root in roots], roots[0].integers
            work.write("reduction.periodic", *equations, unknown=p, integer=integers)
    assuming = tuple(a for a in solution.assuming if p not in a.free_symbols)
    return [Integral(lowering.lifted(equation), assuming, integers) for equation in equations]


def _algebraic(work: Work, problem: Problem) -> tuple[Solution, ...]:
    zeros = real_zeros(problem.equation.residual, problem.y)
    if zeros.unsolved or not zeros.values:
        return (parametrised(work, problem),)
    solutions = tuple(Solution("general", (Equation(problem.y, value),)) for value in zeros.values)
    if [s.equation for s in solutions] != [problem.equation]:
        claims = [Follows(s.equation, problem.equation) for s in solutions]
        work.write("reduction.algebraic", *(s.equation for s in solutions), claims=claims, unknown=problem.y)
    return solutions


def _general(work: Work, problem: Problem, start: Start | None) -> Outcome:
    inner = work.solved(problem, work.constants[0], start)
    work.spent.update(work.constants[: problem.order])
    values = {"unknown": problem.y, "variable": problem.x}
    work.show("reduction.solve-lowered", inner.steps, inner.solutions, **values)
    return inner


def _particular(work: Work, problem: Problem, start: Start) -> tuple[Solution, ...]:
    conditions = posed(problem, start).conditions
    if problem.order > 1:
        found = work.solved(posed(problem, start), work.constant, start)
        rule = "reduction.solve-posed"
    else:
        inner, rule = _general(work, problem, start), "reduction.early"
        is_at_rest = problem.x == work.y and start[problem.y] == 0
        found = _at_rest(inner, start) if is_at_rest else work.fitted(inner, problem, start)
    work.show(rule, without_intervals(found.steps), found.solutions, conditions=conditions, unknown=problem.y)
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
