"""The answer of a reduction: constants absorbed, lost solutions added, and nothing listed twice."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from solvers.calculus.tidy import tidy, tidy_inside, tidy_sum
from solvers.calculus.zero import is_free_of, is_zero
from solvers.claims import Solves
from solvers.formulas import Equation, Relation
from solvers.linear_form import linear_parts
from solvers.operations.constants import absorbed, length
from solvers.operations.inverses import real_zeros
from solvers.operations.lost import as_solutions, satisfies, without_needless_assumptions
from solvers.problem import Solution
from solvers.reduction.work import Work, is_constant
from solvers.verify import Candidate, substitute


def equilibria(work: Work) -> list[Solution]:
    """The constant solutions."""
    problem = work.general
    rest = problem.equation.residual.xreplace({s: sp.S.Zero for s in problem.jets if s != work.y})
    if rest.has(sp.nan, sp.zoo):
        return []
    if is_zero(rest):
        return [Solution("extra", (Equation(work.y, work.constant),), (work.constant,))]
    found = as_solutions(work, work.y, real_zeros(rest, work.y))
    return [s for s in found if is_constant(s, problem) and satisfies(s, problem)]


def conclude(work: Work, found: Sequence[Solution], lost: str | None = None) -> list[Solution]:
    """`lost` is the message for the constant solutions, where a division may have lost them."""
    if work.start:
        return [s for s in found if substitute(s, work.problem).zeros]
    solutions: list[Solution] = []
    for solution in sorted(found, key=lambda s: -len(work.constants_in(*s.equations))):
        solution = _described(work, solution)
        is_wanted = solution.kind == "general" or Candidate(solution, work.general).survey(stop_at_miss=False).zeros
        if is_wanted and not (lost and is_constant(solution, work.general)) and not _is_among(solution, solutions, work):
            solutions.append(solution)
    solutions = [_renamed(work, solution, len(solutions) > 1) for solution in solutions]
    solutions = list({s.equations: s for s in solutions}.values())
    if lost and (still := equilibria(work)):
        extra = [s for s in still if not _is_among(s, solutions, work)]
        work.write(
            lost if extra else "reduction.constants-covered",
            claims=[Solves(s, work.general) for s in still],
            solutions=tuple(s.equation for s in extra or still),
        )
        solutions += extra
    return [without_needless_assumptions(solution, work.general) for solution in solutions]


def _described(work: Work, solution: Solution) -> Solution:
    constants = tuple(c for c in work.constants_in(*solution.equations) if c not in (solution.parameter, *solution.integers))
    known = {*work.problem.symbols, *constants, solution.parameter}
    assuming = tuple(a for a in solution.assuming if a.free_symbols <= known and a not in work.problem.assuming)
    kind = "general" if len(constants) == work.problem.order else "extra"
    return replace(solution, kind=kind, constants=constants, assuming=assuming)


def _is_among(special: Solution, others: Sequence[Solution], work: Work) -> bool:
    """Whether it is one of the others, perhaps with some of their constants zero."""
    wanted = special.explicit((work.y,))
    for other in others:
        formulas = other.explicit((work.y,))
        if other.equations == special.equations:
            return True
        if wanted and formulas and len(other.constants) > len(special.constants):
            members = _with_zeros(formulas[work.y], other.constants, len(special.constants))
            if any(_is_same_family(member, wanted[work.y], special, work) for member in members):
                return True
    return False


def _with_zeros(formula: sp.Expr, constants: tuple[sp.Symbol, ...], left: int) -> Iterator[sp.Expr]:
    if not formula.has(sp.nan, sp.zoo):
        yield formula
        for k, c in enumerate(constants if len(constants) > left else ()):
            yield from _with_zeros(formula.xreplace({c: sp.S.Zero}), constants[k + 1 :] + constants[:k], left)


def _is_same_family(member: sp.Expr, wanted: sp.Expr, special: Solution, work: Work) -> bool:
    constants = work.constants_in(member)
    if len(constants) != len(special.constants):
        return False
    if is_constant(special, work.general) and constants:
        return bool(linear_parts(member, constants)) and is_free_of(member, work.x)
    return is_zero(member - wanted.xreplace(dict(zip(special.constants, constants, strict=True))))


def _renamed(work: Work, solution: Solution, several: bool) -> Solution:
    """With numbers and roots taken into the constants, and the constants numbered from the first."""
    if solution.parameter is not None or not solution.constants:
        return solution
    equation, assuming, changes = solution.equation, solution.assuming, {}
    for c in solution.constants:
        equation, old = _absorbed(equation, c, work)
        if old != c:
            changes[c] = old
            assuming = tuple(a.xreplace({c: old}) for a in assuming)
    constants = (work.constant,) if len(solution.constants) == 1 else work.constants[: len(solution.constants)]
    kept = [c for c in solution.constants if c in constants]
    free = (c for c in constants if c not in kept)
    names = {c: next(free) for c in solution.constants if c not in kept}
    renamed = replace(
        solution, equations=(equation.xreplace(names),), constants=constants, assuming=tuple(a.xreplace(names) for a in assuming)
    )
    if changes and not Candidate(renamed, work.general).survey().verdict:
        return solution
    if changes or (names and solution.kind == "general"):
        arrows = tuple(Relation(c, "to", changes.get(c, c).xreplace(names)) for c in {**changes, **names})
        rule = "reduction.rename-one" if several else "reduction.rename"
        work.write(rule, renamed.equation, claims=[Solves(renamed, work.general, True)], changes=arrows, family=solution.equation)
    return renamed


def _absorbed(equation: Equation, c: sp.Symbol, work: Work) -> tuple[Equation, sp.Expr]:
    old = c
    roots = (p.base for p in equation.residual.atoms(sp.Pow) if p.exp.is_Rational and p.exp.q == 2)
    if radicand := next((base for base in roots if (base / c).is_Rational), None):
        old, positive = c**2 * c / radicand, (Relation(c, ">"),)
        equation = equation.xreplace({c: old}).map(lambda side: tidy_inside(side, positive))
    if equation.left != work.y:
        return equation, old
    moving = {work.x, work.y}
    forms = [equation.right, tidy(equation.right)]
    if linear_parts(equation.right, work.constants_in(equation.right)):
        forms = [tidy_sum(equation.right, work.constants_in(equation.right))]
    value, change = min((absorbed(form, c, moving) for form in forms), key=lambda trial: length(trial[0]))
    if length(value) >= length(equation.right) and old == c:
        return equation, c
    return Equation(work.y, value), old.xreplace({c: change})
