"""The answer of a reduction: constants absorbed, lost solutions added, and nothing listed twice."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, permutations

import sympy as sp

from solvers.calculus.plugging import substituted
from solvers.calculus.zero import is_free_of, is_zero
from solvers.claims import Solves
from solvers.formulas import Equation, Relation
from solvers.linear_form import linear_parts
from solvers.operations.inverses import real_zeros
from solvers.operations.lost import as_solutions, satisfies, without_needless_assumptions
from solvers.problem import Solution
from solvers.reduction.interval import with_interval
from solvers.reduction.renaming import shortest
from solvers.reduction.work import Work, at_zero, is_constant
from solvers.verify import Candidate, substitute


def equilibria(work: Work) -> list[Solution]:
    """The constant solutions."""
    problem = work.general
    rest = substituted(problem.equation.residual, {s: sp.S.Zero for s in problem.jets if s != work.y})
    if rest.has(sp.nan):
        return []
    if is_zero(rest):
        return [Solution("extra", (Equation(work.y, work.constant),), (work.constant,))]
    found = as_solutions(work, work.y, real_zeros(rest, work.y))
    return [s for s in found if is_constant(s, problem) and satisfies(s, problem)]


def conclude(work: Work, found: Sequence[Solution], lost: str | None = None) -> list[Solution]:
    """`lost` is the message for the constant solutions, where a division may have lost them."""
    if work.start:
        return [with_interval(work, s) for s in found if substitute(s, work.problem).zeros]
    described = sorted((_described(work, s) for s in found), key=lambda s: -len(s.constants))
    wanted = [s for s in described if not (lost and is_constant(s, work.general))]
    solutions: list[Solution] = []
    for solution in (s for s in wanted if len(wanted) == 1 or _is_real_solution(work, s)):
        if not _is_among(solution, solutions, work):
            written, renamed = len(work.steps), _renamed(work, solution, len(wanted) > 1)
            if _is_among(renamed, solutions, work):
                del work.steps[written:]
            else:
                solutions.append(renamed)
    if lost and (still := equilibria(work)):
        extra = [s for s in still if not _is_among(s, solutions, work)]
        work.write(
            lost if extra else "reduction.constants-covered",
            claims=[Solves(s, work.general) for s in still],
            solutions=tuple(s.equation for s in extra or still),
        )
        solutions += extra
    return [_with_needed_assumptions(work, solution) for solution in solutions]


def _is_real_solution(work: Work, solution: Solution) -> bool:
    found = Candidate(solution, work.general).survey(stop_at_miss=False)
    return bool(found.zeros) and not found.formal


def _described(work: Work, solution: Solution) -> Solution:
    names = work.constants_in(*solution.equations)
    constants = tuple(c for c in names if c not in (solution.parameter, *solution.integers))
    known = {*work.problem.symbols, *constants, solution.parameter}
    assuming = (a for a in solution.assuming if a.free_symbols <= known and a not in work.problem.assuming)
    is_general = len(constants) == work.problem.order
    return replace(
        solution, kind="general" if is_general else "extra", constants=constants, assuming=tuple(assuming)
    )


def _with_needed_assumptions(work: Work, solution: Solution) -> Solution:
    """Random samples never meet a zero constant, so that value is tried apart."""
    solution = without_needless_assumptions(solution, work.general)
    for c in solution.constants:
        equations = tuple(at_zero(equation, c) for equation in solution.equations)
        makes_sense = not any(e.has(sp.nan) for e in equations) and any(
            e.residual.has(work.y) for e in equations
        )
        if makes_sense and not any(c in a.free_symbols for a in solution.assuming):
            found = Candidate(replace(solution, equations=equations), work.general).survey(samples=3)
            if found.misses and not found.zeros and not found.formal:
                solution = replace(solution, assuming=(*solution.assuming, Relation(c, "!=")))
    return solution


def _is_among(special: Solution, others: Sequence[Solution], work: Work) -> bool:
    """Whether it is one of the others, perhaps with some of their constants zero."""
    wanted = special.explicit((work.y,))
    for other in others:
        formulas = other.explicit((work.y,))
        if other.equations == special.equations:
            return True
        if is_constant(special, work.general) and _divides_by_constants(other):
            continue  # books list y = C beside such a family, where it is only a degenerate member
        if wanted and formulas and special.integers == other.integers:
            members = _with_zeros(formulas[work.y], other.constants, len(special.constants))
            if any(_is_same_family(member, wanted[work.y], special, work) for member in members):
                return True
    return False


def _divides_by_constants(family: Solution) -> bool:
    sums = (p.base for p in family.equation.right.atoms(sp.Pow) if p.base.is_Add and p.exp.is_negative)
    return len(family.constants) > 1 and any(total.has(*family.constants) for total in sums)


def _with_zeros(formula: sp.Expr, constants: tuple[sp.Symbol, ...], left: int) -> Iterator[sp.Expr]:
    for count in range(len(constants) - left + 1):
        for chosen in combinations(constants, count):
            member = substituted(formula, dict.fromkeys(chosen, sp.S.Zero))
            if not member.has(sp.nan):
                yield member


def _is_same_family(member: sp.Expr, wanted: sp.Expr, special: Solution, work: Work) -> bool:
    constants = tuple(c for c in (*work.constants, work.constant) if member.has(c))
    if len(constants) != len(special.constants):
        return False
    if is_constant(special, work.general) and constants:
        return bool(linear_parts(member, constants)) and is_free_of(member, work.x)
    orders = (dict(zip(special.constants, order, strict=True)) for order in permutations(constants))
    forms = [wanted.xreplace(names) for names in orders]
    forms += [forms[0].xreplace({c: -c}) for c in constants]
    return any(is_zero(member - form) for form in forms)


def _renamed(work: Work, solution: Solution, several: bool) -> Solution:
    """With what the constants can absorb taken into them, and the constants numbered from the first."""
    if not solution.constants:
        return solution
    moving = frozenset({work.x, work.y, solution.parameter or work.x})
    found = shortest(solution.equations, solution.constants, moving)
    changed = {c for _, new in found.changes for c in new.free_symbols}
    kept = tuple(a for a in solution.assuming if changed.isdisjoint(a.free_symbols))
    shorter = replace(solution, equations=found.equations, assuming=kept)
    is_whole = all(any(e.has(c) for e in found.equations) for c in solution.constants)
    changes = found.changes if found.changes and is_whole and satisfies(shorter, work.general) else ()
    renamed, names = _numbered(work, shorter if changes else solution)
    if changes or (names and solution.kind == "general"):
        work.write(
            "reduction.rename-one" if several else "reduction.rename",
            renamed.equations,
            claims=[Solves(renamed, work.general, partly=True)],
            changes=tuple(Relation(old, "to", new) for old, new in (*changes, *names.items())),
            family=solution.equations,
        )
    return renamed


def _numbered(work: Work, solution: Solution) -> tuple[Solution, dict[sp.Symbol, sp.Symbol]]:
    count = len(solution.constants)
    constants = (work.constant,) if count == 1 else work.constants[:count]
    free = (c for c in constants if c not in solution.constants)
    names = {c: next(free) for c in solution.constants if c not in constants}
    equations = tuple(equation.xreplace(names) for equation in solution.equations)
    assuming = tuple(a.xreplace(names) for a in solution.assuming)
    return replace(solution, equations=equations, constants=constants, assuming=assuming), names
