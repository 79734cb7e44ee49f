"""Solutions lost in a division: the zeros of each divisor are tried in the equation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.plugging import substituted
from solvers.calculus.tidy import expanded, factors, known_sign, tidy
from solvers.calculus.zero import is_free_of, is_zero, survey
from solvers.claims import Solves
from solvers.formulas import Assumption, Equation, Relation
from solvers.operations.board import Board
from solvers.operations.inverses import TURN, Zeros, may_hold, real_zeros
from solvers.problem import Problem, Solution
from solvers.symbols import fresh
from solvers.verify import PATIENT_SAMPLES, Candidate


def as_solutions(board: Board, symbol: sp.Symbol, zeros: Zeros) -> list[Solution]:
    """symbol = value for each zero, a periodic family with its integer."""
    k = fresh("k n m j", board.taken)
    curves = [Solution("extra", (Equation(factor),)) for factor in zeros.unsolved]
    return [
        Solution("extra", (Equation(symbol, _counted(v, k)),), integers=(k,) if v.has(TURN) else ())
        for v in zeros.values
    ] + curves


def _counted(value: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """With + πk rather than − πk."""
    return value.xreplace({TURN: -k if derivative(value, TURN).is_negative else k})


def _member(solution: Solution, number: int) -> Solution:
    """One member of a periodic family. SymPy mistreats the whole: it makes tan(πk + π/2) zero."""
    table = dict.fromkeys(solution.integers, sp.Integer(number))
    return replace(solution, equations=tuple(e.xreplace(table) for e in solution.equations), integers=())


def satisfies(solution: Solution, problem: Problem) -> bool:
    """Whether the solution is real, and satisfies the equations wherever it is."""
    if solution.integers:
        return all(satisfies(_member(solution, number), problem) for number in (0, 1))
    found = Candidate(solution, problem).survey()
    return found.verdict is True and not found.formal


def constant_giving(special: Solution, family: Solution, problem: Problem) -> sp.Expr | None:
    """The value of the family's one constant at which it is the special solution."""
    if special.integers:
        first, second = (constant_giving(_member(special, number), family, problem) for number in (0, 1))
        return None if first is None or second is None else first + (second - first) * special.integers[0]
    value = special.explicit(problem.unknowns)
    if value is None or family.parameter is not None or len(family.constants) != 1:
        return None
    (c,) = family.constants
    gap = substituted(family.equation.residual, value)
    if gap.has(sp.nan, sp.zoo, sp.Integral):
        return None
    trials = [sp.S.Zero] if is_zero(substituted(gap, {c: sp.S.Zero})) else real_zeros(gap, c).values
    for trial in (t.xreplace({TURN: sp.S.Zero}) for t in trials):
        if is_free_of(trial, problem.x) and problem.x not in symbols_in(found := tidy(trial)):
            allowed = all(may_hold(a.xreplace({**value, c: found})) for a in family.assuming)
            fit = survey([substituted(gap, {c: found})])
            if allowed and fit.verdict and not fit.formal:
                return found
    return None


def recover(board: Board, solutions: Sequence[Solution]) -> list[Solution]:
    """Write the step on lost solutions, if anything could be lost; return those not among `solutions`."""
    problem = board.problem
    known = {solution.equations for solution in solutions}
    zeros = (s for found in board.divisors.values() for s in as_solutions(board, board.y, found))
    new = (zero for zero in dict.fromkeys(zeros) if zero.equations not in known)
    candidates = [part for zero in new for part in _by_parity(zero, solutions, problem)]
    if not candidates:
        return []
    signs = tuple(a for a in board.assumed if _is_sign_of_parameters(a, problem))
    in_this_case = replace(problem, assuming=(*problem.assuming, *signs)) if signs else problem
    solving = [candidate for candidate in candidates if satisfies(candidate, in_this_case)]
    covered, extra = {}, []
    for candidate in solving:
        values = (constant_giving(candidate, family, problem) for family in solutions)
        if (value := next((v for v in values if v is not None), None)) is None:
            extra.append(candidate)
        else:
            covered[candidate.equation] = Equation(board.constant, value)
    divisors = tuple(Equation(divisor) for divisor in board.divisors)
    board.write(
        _lost_rule(bool(extra), bool(covered), divisors == (Equation(board.y),)),
        claims=[Solves(solution, in_this_case) for solution in solving],
        divisors=divisors,
        extra=tuple(solution.equation for solution in extra),
        covered=tuple(covered),
        values=tuple(dict.fromkeys(covered.values())),
        constant=board.constant,
        count=len(extra) or len(covered),
    )
    return extra


def _by_parity(zero: Solution, solutions: Sequence[Solution], problem: Problem) -> list[Solution]:
    """y = πk as y = 2πk and y = π + 2πk, where even and odd members fare differently."""
    if not zero.integers:
        return [zero]
    k = zero.integers[0]

    def fate(number: int) -> tuple[bool, bool]:
        member = _member(zero, number)
        is_covered = any(constant_giving(member, family, problem) is not None for family in solutions)
        return satisfies(member, problem), is_covered

    if fate(0) == fate(1):
        return [zero]
    halves = (zero.equation.xreplace({k: 2 * k + odd}).map(expanded) for odd in (0, 1))
    return [replace(zero, equations=(half,)) for half in halves]


def _is_sign_of_parameters(assumption: Assumption, problem: Problem) -> bool:
    is_sign = isinstance(assumption, Relation) and assumption.sign in ("<", ">")
    return is_sign and assumption.free_symbols <= set(problem.parameters)


def _lost_rule(has_extra: bool, has_covered: bool, divisor_is_unknown: bool) -> str:
    if has_extra == has_covered:
        return "lost.both" if has_extra else "lost.none"
    if divisor_is_unknown:
        return "lost.zero-extra" if has_extra else "lost.zero-covered"
    return "lost.extra" if has_extra else "lost.covered"


def without_needless_assumptions(solution: Solution, problem: Problem) -> Solution:
    """Drop what was assumed of the variables along the way, if the answer is right without it."""
    moving = {*problem.variables, *problem.unknowns, *solution.constants, solution.parameter}
    kept = tuple(a for a in solution.assuming if moving.isdisjoint(a.free_symbols))
    if kept == solution.assuming:
        return solution

    def holds(assuming: tuple[Assumption, ...]) -> bool:
        found = Candidate(replace(solution, assuming=assuming), problem).survey(samples=PATIENT_SAMPLES)
        return found.verdict is True

    if holds(kept):
        return replace(solution, assuming=kept)
    needed = tuple(dict.fromkeys(_neat(a, _others(a, solution.assuming)) for a in solution.assuming))
    doubtful = [a for a in needed if a not in kept]
    for assumption in doubtful if len(doubtful) > 1 else ():
        needed = _others(assumption, needed) if holds(_others(assumption, needed)) else needed
    return replace(solution, assuming=needed)


def _others(one: Assumption, assumptions: tuple[Assumption, ...]) -> tuple[Assumption, ...]:
    return tuple(assumption for assumption in assumptions if assumption != one)


def _neat(assumption: Assumption, others: tuple[Assumption, ...]) -> Assumption:
    """An inequality without the factors whose sign is known."""
    if not isinstance(assumption, Relation) or assumption.right != 0 or assumption.sign not in (">", ">="):
        return assumption
    content, parts = factors(assumption.left)
    sign, unsigned = sp.sign(content), []
    for base, power in parts:
        known = known_sign(base**power, others)
        sign *= known or 1
        unsigned += [] if known else [base ** abs(power)]
    is_strict = assumption.sign == ">" or any(power < 0 and base**-power in unsigned for base, power in parts)
    left = sp.Mul(*unsigned)
    if sign < 0 and not left.is_Add:
        return Relation(left, "<" if is_strict else "<=") if unsigned else assumption
    return Relation(sign * left, ">" if is_strict else ">=") if unsigned else assumption
