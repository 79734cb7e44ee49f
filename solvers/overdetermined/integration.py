"""A compatible system is integrated one variable after the other.

In each ordinary equation the other variables are parameters, so its constants are unknown functions of them.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import expanded, tidy
from solvers.calculus.zero import is_free_of, is_zero
from solvers.formulas import Assumption, Equation
from solvers.higher_order.algebra.equations import braced
from solvers.operations.inverses import TURN
from solvers.overdetermined.answers import as_equations
from solvers.overdetermined.branches import Branch, solved_for
from solvers.overdetermined.completion import complete, is_linear
from solvers.overdetermined.jets import Jets
from solvers.overdetermined.roots import back_substitute, real_roots, restrictions
from solvers.problem import Options, Problem, Solution
from solvers.symbols import base_of, fresh, fresh_constants, jet, order_of, real
from solvers.trace import GiveUp, Step, step

SAMPLE_VALUES = (0, 1, 2, -1)


@dataclass(frozen=True)
class _Stage:
    """The problem's unknowns by the unknowns that are left, and the equations for those."""

    values: Mapping[sp.Symbol, sp.Expr]
    equations: tuple[sp.Expr, ...]
    jets: Jets
    nonzero: tuple[sp.Expr, ...]
    assuming: tuple[Assumption, ...]
    used: frozenset[sp.Symbol]

    def put(
        self, found: Mapping[sp.Symbol, sp.Expr], new: Mapping[sp.Symbol, tuple[sp.Symbol, ...]]
    ) -> _Stage:
        kept = {unknown: xs for unknown, xs in self.jets.depends.items() if unknown not in found}
        jets = Jets(self.jets.variables, {**kept, **new})
        assuming = tuple(assumption.xreplace(found) for assumption in self.assuming)
        equations = (_signed(jets.substituted(equation, found), assuming) for equation in self.equations)
        return _Stage(
            {unknown: jets.substituted(value, found) for unknown, value in self.values.items()},
            tuple(equation for equation in equations if not is_zero(equation, assuming)),
            jets,
            tuple(jets.substituted(factor, found) for factor in self.nonzero),
            assuming,
            self.used | set(new),
        )


def _signed(expr: sp.Expr, assuming: tuple[Assumption, ...]) -> sp.Expr:
    """√(w²) is w where the ordinary equation's solution holds for w ≥ 0 only."""
    return tidy(expr, assuming) if assuming and expr.has(sp.Abs) else expr


class Integrator:
    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem, self.options = problem, options
        self.steps: list[Step] = []

    def solutions(self, branch: Branch, equations: Sequence[sp.Expr]) -> list[Solution]:
        """The problem's own equations go along: one of them may be easier than the reduced rows."""
        unknowns = {unknown: unknown for unknown in self.problem.unknowns}
        stage = _Stage(unknowns, tuple(equations), Jets.of(self.problem), (), (), self.problem.symbols)
        return list(self._of_branch(branch, stage, stage.equations))

    def _of_branch(self, branch: Branch, stage: _Stage, spare: Sequence[sp.Expr] = ()) -> Iterator[Solution]:
        for root in back_substitute(replace(branch, rows=()), {}):
            rows = (expr for _, expr in reversed(branch.rows))
            yield from self._solve(
                replace(
                    stage,
                    values={u: value.xreplace(root.values) for u, value in stage.values.items()},
                    equations=tuple(row.xreplace(root.values) for row in rows),
                    nonzero=tuple(factor.xreplace(root.values) for factor in branch.nonzero),
                    assuming=tuple(dict.fromkeys((*stage.assuming, *root.assuming))),
                ),
                [equation.xreplace(root.values) for equation in spare],
            )

    def _solve(self, stage: _Stage, spare: Sequence[sp.Expr]) -> Iterator[Solution]:
        if not stage.equations:
            yield from self._finished(stage)
            return
        jets = stage.jets
        finite = [row for row in stage.equations if not order_of(jets.ranked(row)[0])]
        plain = [row for row in finite if len(jets.ranked(row)) == 1 or is_linear(row, jets.ranked(row)[0])]
        ordinary = None if plain else _ordinary_part([*stage.equations, *(spare if finite else ())], jets)
        if ordinary:
            stages = self._integrate(stage, *ordinary)
        elif len(stage.equations) == 1 and finite and not _has_formula(finite[0], jets):
            yield from self._implicit(stage, finite[0])
            return
        elif finite:
            stages = self._express(stage, (plain or finite)[0])
        else:
            left = braced([solved_for(row, jets.ranked(row)[0]) for row in stage.equations])
            raise GiveUp(
                step("overdetermined.not-ordinary"), [*self.steps, step("overdetermined.left", left)]
            )
        for following in stages:
            yield from self._go_on(following)

    def _go_on(self, stage: _Stage) -> Iterator[Solution]:
        if any(map(is_zero, stage.nonzero)):
            return
        if not stage.equations:
            yield from self._finished(stage)
            return
        equations = [part for equation in stage.equations for part in _separated(equation, stage.jets)]
        conditions = [a.residual for a in stage.assuming if isinstance(a, Equation) and a.right == 0]
        work = complete([*equations, *conditions], stage.jets, stage.nonzero)
        left = [branch.shown for branch in work.branches if branch.equations]
        self.steps.append(
            step(
                "overdetermined.remaining" if left else "overdetermined.remaining-none",
                *left,
                steps=work.steps,
            )
        )
        for branch in work.branches:
            yield from self._of_branch(branch, stage)

    def _express(self, stage: _Stage, row: sp.Expr) -> Iterator[_Stage]:
        unknown = stage.jets.ranked(row)[0]
        roots = real_roots(row, unknown)
        if unknown not in self.problem.unknowns or not is_linear(row, unknown):
            lines = [Equation(unknown, value.xreplace({TURN: self._integer})) for value, _ in roots]
            rule = "overdetermined.express" if roots else "overdetermined.no-real-roots"
            self.steps.append(step(rule, *(lines or [Equation(row)]), unknown=unknown))
        for value, given in roots:
            following = stage.put({unknown: value.xreplace({TURN: self._integer})}, {})
            yield replace(following, assuming=(*following.assuming, *given))

    @property
    def _integer(self) -> sp.Symbol:
        return sp.Symbol(fresh("k n m", self.problem.symbols).name, integer=True)

    def _integrate(self, stage: _Stage, x: sp.Symbol, rows: Sequence[sp.Expr]) -> Iterator[_Stage]:
        from solvers.catalogue import solve_reduced

        jets = stage.jets
        table = {s: jet(base_of(s), order_of(s)) for s in jets.ranked(*rows)}
        unknowns = tuple(u for u in jets.depends if u in map(base_of, table) and x in jets.depends[u])
        shown = [solved_for(row, jets.ranked(row)[0]) for row in rows]
        ode = Problem(tuple(e.xreplace(table) for e in shown), (x,), unknowns, assuming=self.problem.assuming)
        others = tuple(v for v in jets.variables if v != x and any(v in jets.depends[u] for u in unknowns))
        kept_for_last = {real("C"), real("C1")} if others else set()
        options = replace(self.options, depth=0, reserved=self.options.reserved | stage.used | kept_for_last)
        try:
            outcome = solve_reduced(ode, self.problem, options)
        except GiveUp as failure:
            raise GiveUp(failure.reason, self.steps) from failure
        constants = tuple(dict.fromkeys(c for solution in outcome.solutions for c in solution.constants))
        rule = "overdetermined.integrate-partly" if others else "overdetermined.integrate"
        lines = [braced(solution.equations) for solution in outcome.solutions]
        values = {"equations": tuple(shown), "variable": x, "others": others, "constants": constants}
        self.steps.append(step(rule, *lines, steps=outcome.steps, **values))
        for solution in outcome.solutions:
            integers = dict.fromkeys(solution.integers, self._integer)
            found = {u: v.xreplace(integers) for u, v in (solution.explicit(unknowns) or {}).items()}
            relations = () if found else tuple(e.residual.xreplace(integers) for e in solution.equations)
            if solution.parameter is not None:
                raise GiveUp(step("overdetermined.no-formula", unknown=unknowns[0]), self.steps)
            kept = (a for a in solution.assuming if not sp.Tuple(*a.free_symbols).has(*unknowns))
            known = replace(
                stage, equations=(*stage.equations, *relations), assuming=(*stage.assuming, *kept)
            )
            yield known.put(found, dict.fromkeys(solution.constants, others))

    def _implicit(self, stage: _Stage, row: sp.Expr) -> Iterator[Solution]:
        """The last relation is the answer, where it is one for the problem's only unknown."""
        (unknown, *more), leader = self.problem.unknowns, stage.jets.ranked(row)[0]
        if more or stage.values[unknown] != leader:
            raise GiveUp(step("overdetermined.no-formula", unknown=leader), self.steps)
        others = Jets(stage.jets.variables, {u: xs for u, xs in stage.jets.depends.items() if u != leader})
        for solution in self._finished(replace(stage, values={unknown: row}, jets=others)):
            yield replace(solution, equations=(Equation(solution.equation.right),))

    def _finished(self, stage: _Stage) -> Iterator[Solution]:
        """What is still unknown is arbitrary: a constant, or a function of its variables."""
        problem, left = (
            self.problem,
            [u for u in stage.jets.depends if any(v.has(u) for v in stage.values.values())],
        )
        fixed = [unknown for unknown in left if not stage.jets.depends[unknown]]
        constants = fresh_constants(len(fixed), problem.symbols)
        table, taken = dict(zip(fixed, constants, strict=True)), set(problem.symbols)
        for unknown in (u for u in left if u not in fixed):
            taken.add(name := fresh("F G H", taken))
            table[unknown] = sp.Function(name.name, real=True)(*stage.jets.depends[unknown])
        values = {u: tidy(value.xreplace(table)) if left else value for u, value in stage.values.items()}
        assuming = [a.xreplace(table) for a in stage.assuming]
        assuming += restrictions(stage.nonzero, table, set(problem.parameters))
        named = {self._integer: sp.Symbol(self._integer.name, real=True)}
        integers = tuple(named.values()) if any(value.has(*named) for value in values.values()) else ()
        equations = tuple(e.xreplace(named) for e in as_equations(problem.unknowns, values))
        kind = "general" if left else "particular"
        yield Solution(kind, equations, constants, None, tuple(dict.fromkeys(assuming)), integers)  # type: ignore[arg-type]


def _has_formula(row: sp.Expr, jets: Jets) -> bool:
    try:
        real_roots(row, jets.ranked(row)[0])
    except GiveUp:
        return False
    return True


def _ordinary_part(equations: Sequence[sp.Expr], jets: Jets) -> tuple[sp.Symbol, Sequence[sp.Expr]] | None:
    """The fewest equations that make a closed system of ordinary equations in one of the variables."""
    for count in range(1, len(jets.depends) + 1):
        for x in jets.variables:
            rows = [
                e
                for e in equations
                if {v for s in jets.ranked(e) for v in jets.spelled(jets.index(s))} == {x}
            ]
            for part in combinations(rows, count):
                moving = {base_of(s) for s in jets.ranked(*part) if x in jets.depends[base_of(s)]}
                if len(moving) == count and moving == {base_of(jets.ranked(row)[0]) for row in part}:
                    return x, part
    return None


def _separated(equation: sp.Expr, jets: Jets) -> list[sp.Expr]:
    """An equation holds for all values of a variable on which none of its unknowns depends."""
    symbols = jets.ranked(equation)
    idle = [
        x
        for x in jets.variables
        if equation.has(x) and not any(x in jets.depends[base_of(s)] for s in symbols)
    ]
    if not symbols or not idle:
        return [equation]
    x, slope = idle[0], derivative(equation, symbols[0])
    if not is_zero(slope) and is_free_of(equation / slope, x):
        for value in map(sp.Integer, SAMPLE_VALUES):
            fixed = equation.xreplace({x: value})
            if not fixed.has(sp.nan, sp.zoo, sp.I, sp.Integral) and not is_zero(slope.xreplace({x: value})):
                return _separated(fixed, jets)
    groups: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(expanded(sp.numer(sp.together(equation)))):
        rest, moving = term.as_independent(x, as_Add=False)
        if moving.has(*symbols):
            return [equation, derivative(equation, x)]
        groups[moving] = groups.get(moving, sp.S.Zero) + rest
    return [part for group in groups.values() for part in _separated(group, jets)]
