"""The constants of a general solution, from the conditions of a higher-order equation or a system."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.tidy import size
from solvers.claims import Solves
from solvers.conditions import nonlinear_constants
from solvers.conditions.asymptotic import limit_at
from solvers.conditions.neighbourhood import (
    crosses_singularity,
    interval_step,
    near_conditions,
    value_at_point,
)
from solvers.figures import Figure, PhasePortrait
from solvers.formulas import Equation, Relation
from solvers.higher_order.algebra.equations import Row, Solved, braced, row, satisfied, solve_linear
from solvers.higher_order.algebra.quasi import collected, quasi, recentred
from solvers.higher_order.algebra.scalars import Given, merged, nonzero
from solvers.higher_order.basis import combination
from solvers.linear_form import linear_parts
from solvers.problem import Options, Problem, Solution
from solvers.symbols import At, base_of, fresh_constants, order_of
from solvers.trace import GiveUp, Outcome, Step, step
from solvers.verify import stated_values

Formulas = dict[sp.Symbol, sp.Expr]
UNDEFINED = (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds)


@dataclass(frozen=True)
class Fitted:
    steps: tuple[Step, ...]
    solutions: tuple[Solution, ...] = ()
    special: tuple[Solution, ...] = ()  # each holds for special values of the parameters only
    is_generic: bool = False  # a refutation that special values of the parameters may escape


def fit(general: Outcome, problem: Problem, options: Options) -> Outcome:
    linear = all(linear_parts(equation.residual, problem.jets) for equation in problem.equations)
    linear = linear and _are_linear(problem.conditions)
    families = [_with_own_constants(s, problem) for s in (*general.solutions, *general.special_cases)]
    results = [_fit_family(family, problem, linear) for family in families]
    usual, special = results[: len(general.solutions)], results[len(general.solutions) :]
    solutions = nonlinear_constants.distinct([s for result in usual for s in result.solutions], problem)
    cases = (*(s for r in special for s in r.solutions), *(s for r in results for s in r.special))
    renamed = (new for new, old in zip(families, general.solutions, strict=False) if new is not old)
    renaming = [step("fitting.rename", braced(family.equations)) for family in renamed]
    outcome = replace(
        general,
        steps=(*general.steps, *renaming, *_steps(families, results)),
        solutions=solutions,
        special_cases=cases,
        figures=tuple(_with_start(figure, problem) for figure in general.figures),
    )
    if solutions:
        return outcome
    if not linear or any(r.is_generic for r in results) or not _is_conclusive(general, problem):
        raise GiveUp(step("fitting.not-found"), outcome.steps)
    message = step("fitting.only-special" if cases else "fitting.no-solution")
    return replace(outcome, status="no-solution", message=message)


def _are_linear(conditions: tuple[Equation, ...]) -> bool:
    names = {value: sp.Dummy(real=True) for c in conditions for value in c.residual.atoms(At)}
    return all(linear_parts(c.residual.xreplace(names), tuple(names.values())) for c in conditions)


def _with_own_constants(family: Solution, problem: Problem) -> Solution:
    """The conditions may use the very letters that the general solution took."""
    if problem.symbols.isdisjoint(family.constants):
        return family
    names = dict(zip(family.constants, fresh_constants(len(family.constants), problem.symbols), strict=True))
    equations = tuple(equation.xreplace(names) for equation in family.equations)
    assuming = tuple(assumption.xreplace(names) for assumption in family.assuming)
    return replace(family, equations=equations, constants=tuple(names.values()), assuming=assuming)


def _steps(families: list[Solution], results: list[Fitted]) -> list[Step]:
    if len(results) == 1:
        return list(results[0].steps)
    return [
        step(
            "fitting.family" if result.solutions else "fitting.family-fails",
            *(braced(solution.equations) for solution in result.solutions),
            steps=result.steps,
            family=family.equations,
        )
        for family, result in zip(families, results, strict=True)
    ]


def _is_conclusive(general: Outcome, problem: Problem) -> bool:
    """Whether the formula holds every solution on the whole range of the conditions."""
    complete = all(s.kind == "general" for s in general.solutions) and not general.warnings
    excluded = (
        a for s in general.solutions for a in s.assuming if isinstance(a, Relation) and a.sign == "!="
    )
    if not complete or any(excluded) and not general.special_cases:
        return False
    enough = problem.is_system or all(len(s.constants) == problem.order for s in general.solutions)
    return enough and not crosses_singularity(problem)


def _with_start(figure: Figure, problem: Problem) -> Figure:
    if not isinstance(figure, PhasePortrait) or len(problem.condition_points) != 1:
        return figure
    stated = stated_values(problem)
    x, y = (stated.get((u, problem.condition_points[0])) for u in (figure.x, figure.y))
    return (
        figure if x is None or y is None or symbols_in(x) | symbols_in(y) else replace(figure, start=(x, y))
    )


def _fit_family(family: Solution, problem: Problem, linear: bool) -> Fitted:
    family, opening = near_conditions(family, problem)
    formulas = family.explicit(problem.unknowns)
    if formulas is None or not linear and not _has_linear_constants(formulas, family, problem):
        steps, solutions = nonlinear_constants.fit(family, problem)
        return Fitted((*opening, *steps), solutions)
    given = merged(problem.assuming, (a for a in family.assuming if problem.x not in a.free_symbols))
    rows, setup = _equations(formulas, family.constants, problem, given)
    fitted = _solved(family, formulas, rows, problem, given)
    return replace(fitted, steps=(*opening, *setup, *fitted.steps))


def _has_linear_constants(formulas: Formulas, family: Solution, problem: Problem) -> bool:
    free = not any(a.free_symbols & set(family.constants) for a in family.assuming)
    return (
        free
        and _are_linear(problem.conditions)
        and all(linear_parts(f, family.constants) for f in formulas.values())
    )


def _equations(
    formulas: Formulas, constants: tuple[sp.Symbol, ...], problem: Problem, given: Given
) -> tuple[list[Row], list[Step]]:
    """The linear equations that the conditions put on the constants."""
    x = problem.x
    wanted = sorted({v for c in problem.conditions for v in c.residual.atoms(At)}, key=sp.default_sort_key)
    symbols = sorted({value.args[0] for value in wanted}, key=lambda s: (order_of(s), s.name))
    along = {s: _derivative(formulas[base_of(s)], x, order_of(s), constants) for s in symbols}
    steps = []
    if derivatives := [Equation(s, formula) for s, formula in along.items() if order_of(s)]:
        steps.append(step("fitting.differentiate", *derivatives, count=len(derivatives)))
    values = {}
    vanishing: list[sp.Expr] = []
    for value in wanted:
        formula, point = along[value.args[0]], value.args[1]
        values[value] = sp.nan if point.is_infinite else value_at_point(formula, x, point)
        if values[value].has(*UNDEFINED):
            limit = limit_at(formula, value.args[0], point, problem, given)
            values[value], vanishing = limit.value, [*vanishing, *limit.vanishing]
            steps += limit.steps
    for point in problem.bounded_at:
        for unknown, formula in formulas.items():
            limit = limit_at(formula, unknown, point, problem, given, bounded=True)
            vanishing += limit.vanishing
            steps += limit.steps
    residuals = [*dict.fromkeys(vanishing), *(c.residual.xreplace(values) for c in problem.conditions)]
    rows = [_row(residual, constants) for residual in residuals]
    system = braced([r.equation for r in rows if r.coefficients or r.right != 0] or [Equation(sp.S.Zero)])
    return rows, [
        *steps,
        *[step("fitting.substitute", system, conditions=problem.conditions)] * bool(problem.conditions),
    ]


def _derivative(formula: sp.Expr, x: sp.Symbol, order: int, constants: tuple[sp.Symbol, ...]) -> sp.Expr:
    return collected(formula, x, constants, order) if order else formula


def _row(residual: sp.Expr, constants: tuple[sp.Symbol, ...]) -> Row:
    parts = linear_parts(residual, constants)
    if parts is None or residual.has(sp.I):
        raise GiveUp(step("fitting.not-found"))
    return row(constants, parts[0], -parts[1])


def _solved(family: Solution, formulas: Formulas, rows: list[Row], problem: Problem, given: Given) -> Fitted:
    solved = solve_linear(rows, family.constants)
    assumed = nonzero([solved.determinant], given)
    if impossible := [gap for gap in solved.contradictions if not symbols_in(gap)]:
        refutation = step("fitting.contradiction", Equation(sp.S.Zero, impossible[0]), steps=solved.steps)
        return Fitted((refutation,), is_generic=bool(assumed))
    required = tuple(Equation(gap) for gap in solved.contradictions)
    solution, renamed = _particular(family, formulas, solved, problem, (*assumed, *required))
    steps = []
    if solved.steps or solved.free or required:
        claim = satisfied([r.equation for r in rows], solved.values, (*given, *assumed, *required))
        rule = "fitting.solvable-if" if required else "fitting.free" if solved.free else "fitting.solve"
        values = {"free": solved.free, "count": len(solved.free), "required": required}
        found = [solved.equations] if solved.values else []
        steps.append(step(rule, *found, steps=solved.steps, claims=[claim], **values))
    rule = "fitting.result-renamed" if renamed else "fitting.result"
    steps.append(step(rule, braced(solution.equations), claims=[Solves(solution, problem)], renamed=renamed))
    if required:
        return Fitted(tuple(steps), special=(solution,))
    solution, remarks = interval_step(solution, problem)
    return Fitted((*steps, *remarks), (solution,))


def _particular(
    family: Solution, formulas: Formulas, solved: Solved, problem: Problem, assumed: Given
) -> tuple[Solution, tuple[Equation, ...]]:
    """The solution with the values put in, and the new names of the constants that are left."""
    free = fresh_constants(len(solved.free), problem.symbols) if solved.free else ()
    renamed = {old: new for old, new in zip(solved.free, free, strict=True) if old != new}
    filled = {u: f.xreplace(dict(solved.values)).xreplace(renamed) for u, f in formulas.items()}
    equations = tuple(Equation(u, _tidied(filled[u], free, problem)) for u in problem.unknowns)
    assuming = merged((a for a in family.assuming if a.free_symbols.isdisjoint(family.constants)), assumed)
    solution = Solution("general" if free else "particular", equations, free, assuming=assuming)
    return solution, tuple(Equation(old, new) for old, new in renamed.items())


def _tidied(formula: sp.Expr, free: tuple[sp.Symbol, ...], problem: Problem) -> sp.Expr:
    x, start = problem.x, problem.condition_points[0]
    functions = [collected(derivative(formula, constant), x) for constant in free]
    rest = formula.xreplace(dict.fromkeys(free, sp.S.Zero))
    forms = [collected(rest, x)]
    if start != 0 and start.is_finite and rest.has(sp.sin, sp.cos) and (whole := quasi(rest, x)):
        forms.append(recentred(whole, start).expression(x))
    return combination(free, functions) + min(forms, key=size)
