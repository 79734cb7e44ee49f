"""Single solutions that a family leaves out: an equilibrium, an envelope, the member with C = 0."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

import sympy as sp
from flint import arb

from solvers.calculus.numeric import Point, is_negligible
from solvers.calculus.sampling import points
from solvers.formulas import Equation
from solvers.linear_form import linear_parts
from solvers.problem import Problem, Solution
from solvers.symbols import jet
from solvers.trace import Step, step
from tutor.checking.family import Family
from tutor.checking.generality import states_on
from tutor.checking.inversion import compiled, roots, value
from tutor.checking.question import Question
from tutor.checking.reach import Reach, is_opaque, members_through, reach, starts
from tutor.checking.scanning import Fit
from tutor.checking.shapes import is_affine, is_linear, positive_parameters
from tutor.checking.substitution import surveyed
from tutor.checking.witness import rounded

PLACES = 4
_ALONG = 2.0**-6


def needs_our_solution(families: Sequence[Family], question: Question) -> bool:
    """A linear equation has nothing to lose, once the constants enter its solution linearly."""
    problem = question.problem
    plain = any(is_affine(family) for family in families if family.constants)
    return problem.differential or not (plain and is_linear(problem))


def lost_solution(families: Sequence[Family], question: Question) -> Step | None:
    """What kind of solution is missing, without saying which it is."""
    for special in _specials(families, question):
        if not is_opaque(special) and not _is_included(special, families):
            if special.is_vertical:
                return step("check.lost-line", x=question.problem.x)
            is_constant = not special.curves and not special.has(question.problem.x)
            return step("check.lost-constant" if is_constant else "check.lost-curve")
    return None


def _specials(families: Sequence[Family], question: Question) -> Iterator[Family]:
    problem = question.problem
    if not needs_our_solution(families, question):
        return
    ours = [Family(solution, problem) for solution in question.solutions]
    for family in ours:
        if family.solution.kind != "general":
            yield from family.turns(3)
    if not problem.is_ode or problem.order > 1 or any(f.solution.parameter or is_opaque(f) for f in families):
        guesses = []
    else:
        guesses = [
            f.turns(1)[0].with_values(dict.fromkeys(f.constants, sp.S.Zero)) for f in ours if f.constants
        ]
        guesses += filter(None, map(_at_infinity, families))
    if problem.is_ode and problem.order == 1:
        levels = (Equation(problem.y, level) for level in _levels(problem))
        guesses += [Family(Solution("extra", (level,)), problem) for level in levels]
    elif problem.is_ode and all(_excludes_zero(family) for family in families):
        guesses.append(Family(Solution("extra", (Equation(problem.y),)), problem))
    for guess in guesses:
        if (
            not guess.has(sp.zoo, sp.nan, sp.oo, -sp.oo)
            and not guess.solution.parameter
            and not guess.is_vertical
        ):
            found = surveyed(guess)
            needs_sign = any(power.base == 0 for power in sp.Tuple(*guess.residuals).atoms(sp.Pow))  # 0ⁿ
            if found.verdict and not found.formal and not needs_sign:
                yield guess


def _excludes_zero(family: Family) -> bool:
    """As ln|y| = C₁x + C₂ does."""
    return any(curve.xreplace({family.problem.y: sp.S.Zero}).has(sp.zoo) for curve in family.curves)


def _at_infinity(family: Family) -> Family | None:
    """What (aC + b)/(cC + d) tends to as C grows."""
    problem = family.problem
    if family.curves or len(family.constants) != 1:
        return None
    top, bottom = (linear_parts(part, family.constants) for part in family.values[problem.y].as_numer_denom())
    if not top or not bottom or bottom[0][0] == 0:
        return None
    return Family(Solution("extra", (Equation(problem.y, top[0][0] / bottom[0][0]),)), problem)


def _levels(problem: Problem) -> list[sp.Expr]:
    """Where an equilibrium may be, found without solving the equation."""
    at_rest = problem.equation.residual.xreplace({jet(problem.y): sp.S.Zero})
    point = dict.fromkeys(compiled(at_rest).inputs, arb(0.7))
    found = (rounded(root) for root in roots(at_rest, problem.y, point).values)
    return list(dict.fromkeys([sp.S.Zero, sp.pi, *(level for level, exact in found if exact)]))


def _is_included(special: Family, families: Sequence[Family]) -> bool:
    problem = special.problem
    if problem.is_ode and problem.order == 1 and special.solution.parameter is None:
        pairs = list(islice(_neighbours(special), PLACES))
        return not pairs or any(_joins(family, *pair) for pair in pairs for family in families)
    states = states_on(special, PLACES)
    if problem.order == 1 and problem.is_ode:  # an envelope touches the members, so only its like includes it
        families = [family for family in families if not family.constants]
    return not states or any(reach(families, state) == Reach.YES for state in states)


def _neighbours(special: Family) -> Iterator[tuple[Point, Point]]:
    """Pairs of close points on one curve."""
    problem, relation = special.problem, special.relation
    free, bound = (problem.y, problem.x) if special.is_vertical else (problem.x, problem.y)
    inputs = {free, *problem.parameters, *special.constants}
    for point in points(inputs, positive_parameters(problem), tries=20):
        moved = {**point, free: point[free] + _ALONG}
        for first in roots(relation, bound, point).values[:1]:
            seconds = roots(relation, bound, moved).values
            if seconds:
                second = min(seconds, key=lambda root: abs(float(root - first)))
                yield {**point, bound: first}, {**moved, bound: second}


def _joins(family: Family, first: Point, second: Point) -> bool:
    """Whether one member passes through both points. An envelope needs another member at each."""
    if family.solution.parameter is not None:
        return _joins_by_parameter(family, first, second)
    opaque = {atom: arb(0.3) for atom in compiled(family.relation).inputs if not atom.is_Symbol}
    members, _ = members_through(family, {**first, **opaque})
    moved = {atom: ball + _ALONG for atom, ball in opaque.items()}
    constants = ({c: member[c] for c in family.constants} for member in members)
    return any(is_negligible(value(family.relation, {**second, **moved, **fixed})) for fixed in constants)


def _joins_by_parameter(family: Family, first: Point, second: Point) -> bool:
    """Only the member whose constant is zero can be a lost solution of another form."""
    y = family.problem.y
    fit = Fit([*family.curves, family.jets[y] - y], [family.solution.parameter])
    fixed = dict.fromkeys(family.constants, arb(0))
    fits = (next(fit.found({**point, **fixed}, starts(1)), None) for point in (first, second))
    return not is_opaque(family) and all(fits)
