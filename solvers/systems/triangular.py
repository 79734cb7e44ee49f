"""Systems that can be solved one equation at a time, whether linear or not."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from solvers import catalogue
from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import tidy
from solvers.claims import Solves
from solvers.formulas import Equation, System
from solvers.higher_order.algebra.scalars import Given, merged
from solvers.higher_order.basis import JUMPS, constants_for
from solvers.problem import Options, Problem, Solution, ode
from solvers.symbols import base_of, order_of
from solvers.trace import GiveUp, Outcome, Step, step

Order = list[tuple[sp.Symbol, Equation]]
MAX_BRANCHES = 8


@dataclass(frozen=True)
class Branch:
    """Some of the unknowns, along one family of solutions."""

    values: tuple[Equation, ...] = ()
    constants: tuple[sp.Symbol, ...] = ()
    assuming: Given = ()
    integers: tuple[sp.Symbol, ...] = ()
    is_general: bool = True

    def inserted(self, expr: sp.Expr, problem: Problem) -> sp.Expr:
        known = {e.left: e.right for e in self.values}
        jets = (s for s in expr.free_symbols if base_of(s) in known)
        return expr.xreplace({s: derivative(known[base_of(s)], problem.x, order_of(s)) for s in jets})

    def solution(self, problem: Problem) -> Solution:
        equations = tuple(sorted(self.values, key=lambda e: problem.unknowns.index(e.left)))
        kind = "general" if self.is_general else "extra"
        return Solution(kind, equations, self.constants, assuming=self.assuming, integers=self.integers)  # type: ignore[arg-type]


def match(problem: Problem) -> tuple[Problem, Order] | None:
    order: Order = []
    left = [(e, {base_of(s) for s in e.free_symbols} & set(problem.unknowns)) for e in problem.equations]
    while left:
        ready = next((pair for pair in left if len(pair[1]) == 1), None)
        if ready is None or ready[0].has(*JUMPS):
            return None
        (unknown,) = ready[1]
        order.append((unknown, ready[0]))
        left = [(e, held - {unknown}) for e, held in left if e is not ready[0]]
    return (problem, order) if all(ode(e, problem.x, u).order for u, e in order) else None


def mismatch(problem: Problem) -> Step:
    return step("triangular.mismatch")


def solve(form: tuple[Problem, Order], options: Options) -> Outcome:
    problem, order = form
    names = constants_for(problem, options, sum(ode(e, problem.x, u).order for u, e in order))
    steps = [step("triangular.recognise", order=tuple(unknown for unknown, _ in order))]
    branches = [Branch()]
    for unknown, equation in order:
        found = [extended(branch, unknown, equation, problem, names, options) for branch in branches]
        steps += [each for each, _ in found]
        branches = [new for _, grown in found for new in grown]
        if len(branches) > MAX_BRANCHES:
            raise GiveUp
    return concluded(steps, branches, problem)


def concluded(steps: list[Step], branches: list[Branch], problem: Problem) -> Outcome:
    solutions = tuple(branch.solution(problem) for branch in branches)
    claims = [Solves(solution, problem, partly=True) for solution in solutions]
    closing = step("systems.together", *(System(s.equations) for s in solutions), claims=claims)
    return Outcome((*steps, closing), solutions)


def extended(
    branch: Branch,
    unknown: sp.Symbol,
    equation: Equation,
    problem: Problem,
    names: tuple[sp.Symbol, ...],
    options: Options,
) -> tuple[Step, list[Branch]]:
    """Solve one equation for one more unknown, calling its constants by the next of the names."""
    known = tuple(e for e in branch.values if any(base_of(s) == e.left for s in equation.free_symbols))
    if known:
        equation = equation.map(
            lambda side: tidy(branch.inserted(side, problem)) if side.args else branch.inserted(side, problem)
        )
    reduced = ode(equation, problem.x, unknown, merged(problem.assuming, branch.assuming))
    spare = names[len(branch.constants) :]
    if not reduced.is_ode:
        raise GiveUp
    inner = replace(options, constant=spare[0], reserved=options.reserved | set(branch.constants))
    outcome = catalogue.solve_reduced(reduced, problem, inner)
    grown, renamed = [], {}
    for solution in outcome.solutions:
        if not solution.explicit((unknown,)):
            raise GiveUp(step("triangular.implicit", solution.equation, unknown=unknown))
        table = dict(zip(solution.constants, spare, strict=False))
        renamed.update({old: new for old, new in table.items() if old != new})
        grown.append(
            Branch(
                (*branch.values, solution.equation.xreplace(table)),
                (*branch.constants, *table.values()),
                merged(branch.assuming, (a.xreplace(table) for a in solution.assuming)),
                (*branch.integers, *solution.integers),
                branch.is_general and solution.kind == "general",
            )
        )
    renaming = [step("triangular.rename", tuple(map(Equation, renamed, renamed.values())))] if renamed else []
    rule = "systems.solve-next" if known else "systems.solve-first"
    results = (new.values[-1] for new in grown)
    return step(
        rule, equation, *results, steps=[*outcome.steps, *renaming], unknown=unknown, known=known
    ), grown
