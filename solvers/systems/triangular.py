"""Systems that can be solved an equation or a small group at a time, whether linear or not."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import combinations

import sympy as sp

from solvers import catalogue
from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import tidy
from solvers.claims import Solves
from solvers.formulas import Equation, System
from solvers.higher_order.algebra.equations import braced
from solvers.higher_order.algebra.scalars import Given, merged
from solvers.higher_order.basis import JUMPS, constants_for
from solvers.problem import Options, Problem, Solution
from solvers.symbols import base_of, order_of
from solvers.trace import GiveUp, Outcome, Step, step

MAX_BRANCHES = 8


@dataclass(frozen=True)
class Branch:
    """Some of the unknowns, along one family of solutions."""

    values: tuple[Equation, ...] = ()
    constants: tuple[sp.Symbol, ...] = ()
    assuming: Given = ()
    integers: tuple[sp.Symbol, ...] = ()
    is_general: bool = True

    def inserted(self, expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
        known = {e.left: e.right for e in self.values}
        jets = (s for s in expr.free_symbols if base_of(s) in known)
        return expr.xreplace({s: derivative(known[base_of(s)], x, order_of(s)) for s in jets})

    def joined(self, solution: Solution, names: dict[sp.Symbol, sp.Symbol]) -> Branch:
        return Branch(
            (*self.values, *(equation.xreplace(names) for equation in solution.equations)),
            (*self.constants, *names.values()),
            merged(self.assuming, (a.xreplace(names) for a in solution.assuming)),
            (*self.integers, *solution.integers),
            self.is_general and solution.kind == "general",
        )

    def solution(self, problem: Problem) -> Solution:
        equations = tuple(sorted(self.values, key=lambda e: problem.unknowns.index(e.left)))
        general = Solution("general", equations, self.constants, None, self.assuming, self.integers)
        return general if self.is_general else replace(general, kind="extra")


def match(problem: Problem) -> tuple[Problem, list[Problem]] | None:
    if any(equation.has(*JUMPS) for equation in problem.equations):
        return None
    groups: list[Problem] = []
    left = [(e, {base_of(s) for s in e.free_symbols} & set(problem.unknowns)) for e in problem.equations]
    while left:
        subsets = (part for count in range(1, len(left) + 1) for part in combinations(left, count))
        closed = next(part for part in subsets if len(set().union(*(held for _, held in part))) <= len(part))
        equations, found = tuple(e for e, _ in closed), set().union(*(held for _, held in closed))
        groups.append(Problem(equations, problem.variables, tuple(u for u in problem.unknowns if u in found)))
        if not (groups[-1].is_ode or groups[-1].is_system):
            return None
        left = [(e, held - found) for e, held in left if e not in equations]
    return (problem, groups) if len(groups) > 1 else None


def mismatch(problem: Problem) -> Step:
    return step("triangular.mismatch")


def solve(form: tuple[Problem, list[Problem]], options: Options) -> Outcome:
    problem, groups = form
    names = constants_for(problem, options, sum(g.order_in(u) for g in groups for u in g.unknowns))
    rule = "triangular.recognise" if len(groups) == len(problem.unknowns) else "triangular.groups"
    steps = [step(rule, order=tuple(u for group in groups for u in group.unknowns))]
    branches = [Branch()]
    for group in groups:
        found = [extended(branch, group, problem, names, options) for branch in branches]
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
    branch: Branch, group: Problem, problem: Problem, names: tuple[sp.Symbol, ...], options: Options
) -> tuple[Step, list[Branch]]:
    """Solve the group for its unknowns, calling its constants by the next of the names."""
    known = tuple(e for e in branch.values if any(base_of(s) == e.left for s in group.symbols))
    equations = group.equations
    if known:
        equations = tuple(e.map(lambda side: tidy(branch.inserted(side, problem.x))) for e in equations)
    reduced = replace(group, equations=equations, assuming=merged(problem.assuming, branch.assuming))
    spare = names[len(branch.constants) :]
    if not (reduced.is_ode or reduced.is_system) or any(e.has(sp.nan, sp.zoo) for e in equations):
        raise GiveUp
    inner = replace(options, constant=spare[0], reserved=options.reserved | set(branch.constants))
    outcome = catalogue.solve_reduced(reduced, problem, inner)
    grown, renamed = [], {}
    for solution in outcome.solutions:
        if not solution.explicit(group.unknowns):
            raise GiveUp(step("triangular.implicit", *solution.equations, unknown=group.unknowns))
        table = dict(zip(solution.constants, spare, strict=False))
        renamed.update({old: new for old, new in table.items() if old != new})
        grown.append(branch.joined(solution, table))
    working = list(outcome.steps)
    if renamed:
        working.append(step("triangular.rename", tuple(map(Equation, renamed, renamed.values()))))
    rule = "systems.solve-next" if known else "systems.solve-first"
    lines = (braced(equations), *(braced(new.values[len(branch.values) :]) for new in grown))
    return step(rule, *lines, steps=working, unknown=group.unknowns, known=known, count=len(equations)), grown
