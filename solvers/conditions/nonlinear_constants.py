"""Constants that enter a solution nonlinearly: found one at a time, and each result tested."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.plugging import substituted
from solvers.calculus.tidy import tidy
from solvers.calculus.zero import is_zero
from solvers.claims import Solves
from solvers.conditions.neighbourhood import interval_step
from solvers.formulas import Equation
from solvers.higher_order.algebra.equations import braced, satisfied
from solvers.operations.inverses import TURN, may_hold, real_zeros
from solvers.problem import Problem, Solution
from solvers.symbols import At, order_of
from solvers.trace import GiveUp, Step, step
from solvers.verify import Candidate, stated_values, substitute, value_at

Values = dict[sp.Symbol, sp.Expr]
TURNS = (0, 1, -1)


def fit(family: Solution, problem: Problem) -> tuple[list[Step], tuple[Solution, ...]]:
    if family.parameter is not None or problem.bounded_at:
        raise GiveUp(step("fitting.not-found"))
    equations = _equations(family, problem)
    if any(equation.has(sp.Integral) for equation in equations):
        raise GiveUp(step("fitting.not-found"))
    if any(equation.has(sp.nan, sp.zoo) for equation in equations):
        return [step("fitting.undefined")], ()
    steps = [step("fitting.substitute", braced(equations), conditions=problem.conditions)]
    found: dict[Solution, Values] = {}
    for values in _solutions([e.residual for e in equations], family.constants):
        if (solution := _particular(family, values, problem)) and substitute(solution, problem).zeros:
            found.setdefault(solution, values)
    solutions = []
    for solution in distinct(list(found), problem):
        values = found[solution]
        shown = tuple(Equation(c, values[c]) for c in family.constants if c in values)
        steps.append(step("fitting.solve", shown, claims=[satisfied(equations, values)]))
        steps.append(
            step("fitting.result", braced(solution.equations), claims=[Solves(solution, problem, True)])
        )
        if branch := _explicit_branch(solution, problem):
            solution = branch
            steps.append(
                step("fitting.branch", branch.equation, claims=[Solves(branch, problem)], y=problem.y)
            )
        if solution.explicit(problem.unknowns):
            solution, remarks = interval_step(solution, problem)
            steps += remarks
        solutions.append(solution)
    return steps if solutions else [*steps, step("fitting.no-real-values")], tuple(solutions)


def _equations(family: Solution, problem: Problem) -> list[Equation]:
    candidate, x = Candidate(family, problem), problem.x
    if not candidate.curves:
        wanted = {value for condition in problem.conditions for value in condition.residual.atoms(At)}
        table = {value: value_at(candidate.value_of(value.args[0]), x, value.args[1]) for value in wanted}
        return [condition.xreplace(table) for condition in problem.conditions]
    stated, equations = stated_values(problem), []
    for (symbol, point), value in stated.items():
        place = {x: point, **{u: stated.get((u, point)) for u in problem.unknowns}}
        if None in place.values() or len(stated) != len(problem.conditions):
            raise GiveUp(step("fitting.not-found"))
        general = Equation(candidate.value_of(symbol), value) if order_of(symbol) else candidate.curves[0]
        equations.append(general.map(partial(substituted, values=place)))
    return equations


def _solutions(residuals: Sequence[sp.Expr], constants: Sequence[sp.Symbol]) -> Iterator[Values]:
    """Express a constant from the simplest equation that gives one, and go on with the rest."""
    open_ones = [r for r in residuals if not symbols_in(r).isdisjoint(constants) and not is_zero(r)]
    if not open_ones:
        if all(map(is_zero, residuals)):
            yield {}
        return
    choices = [(r, c) for r in open_ones for c in constants if c in symbols_in(r)]
    choices.sort(key=lambda choice: (len(symbols_in(choice[0])), choice[0].count(choice[1])))
    for residual, constant in choices:
        zeros = real_zeros(residual, constant)
        if zeros.values and not zeros.unsolved:
            others = [c for c in constants if c != constant]
            for value in dict.fromkeys(
                z.xreplace({TURN: sp.Integer(k)}) for z in zeros.values for k in TURNS
            ):
                rest = [tidy(substituted(r, {constant: value})) for r in residuals if r != residual]
                if not any(r.has(sp.nan, sp.zoo) for r in rest):
                    yield from ({constant: tidy(value.xreplace(v)), **v} for v in _solutions(rest, others))
            return


def _particular(family: Solution, values: Values, problem: Problem) -> Solution | None:
    equations = tuple(e.xreplace(values).map(tidy) for e in family.equations)
    assuming = [a.xreplace(values) for a in family.assuming]
    if any(e.has(sp.nan, sp.zoo, sp.I) for e in equations) or not all(map(may_hold, assuming)):
        return None
    free = tuple(c for c in family.constants if any(e.has(c) for e in equations))
    kept = tuple(a for a in assuming if a.free_symbols)
    return replace(
        family, kind="general" if free else "particular", equations=equations, constants=free, assuming=kept
    )


def _explicit_branch(solution: Solution, problem: Problem) -> Solution | None:
    if not problem.is_ode or solution.constants or solution.explicit(problem.unknowns):
        return None
    zeros = real_zeros(solution.equation.residual, problem.y).values
    branches = (replace(solution, equations=(Equation(problem.y, z),)) for z in zeros if not z.has(TURN))
    return next((branch for branch in branches if substitute(branch, problem).verdict), None)


def distinct(solutions: Sequence[Solution], problem: Problem) -> tuple[Solution, ...]:
    """Without a solution that repeats an earlier one; the cases of a parameter are all kept."""
    kept: list[Solution] = []
    for solution in solutions:
        if not any(_same(solution, earlier, problem) for earlier in kept):
            kept.append(solution)
    return tuple(kept)


def _same(a: Solution, b: Solution, problem: Problem) -> bool:
    cases = [{c for c in s.assuming if problem.x not in c.free_symbols} for s in (a, b)]
    pairs = zip(a.equations, b.equations, strict=False)
    return cases[0] == cases[1] and all(is_zero(first.residual - second.residual) for first, second in pairs)
