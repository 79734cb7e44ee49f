"""What an answer assumes of the parameters, and the special values that it leaves out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.plugging import substituted
from solvers.calculus.tidy import factored
from solvers.calculus.zero import is_real_somewhere, is_zero, sign_of
from solvers.formulas import Assumption, Equation, Relation
from solvers.operations.inverses import TURN, may_hold, real_zeros
from solvers.operations.powers import factors_of
from solvers.problem import Problem, Solution


def _parameter_divisors(equations: Iterable[Equation], problem: Problem) -> list[sp.Expr]:
    parameters = set(problem.parameters)
    parts = (part for e in equations for side in (e.left, e.right) for part in sp.preorder_traversal(side))
    bases = dict.fromkeys(p.base for p in parts if p.is_Pow and p.exp.is_negative and p.base.has(*parameters))
    factors = (
        factor for base in bases for factor, _ in factors_of(factored(base.replace(sp.Abs, lambda u: u)))
    )
    return list(dict.fromkeys(f for f in factors if not f.is_number and symbols_in(f) <= parameters))


def with_parameter_assumptions(solution: Solution, problem: Problem) -> Solution:
    """The solution with `≠ 0` for each divisor of its own that holds parameters only."""
    stated = (a for a in (*problem.assuming, *solution.assuming) if isinstance(a, Relation))
    strict = (factored(a.left - a.right) for a in stated if a.sign in ("!=", "<", ">"))
    known = [base for expr in strict for base, _ in factors_of(expr)]
    known += _parameter_divisors(problem.equations, problem)
    new = []
    for divisor in _parameter_divisors(solution.equations, problem):
        if _adds_zeros(divisor, known) and not _has_one_sign(
            divisor, (*problem.assuming, *solution.assuming)
        ):
            known.append(divisor)
            new.append(_nonzero(divisor))
    old = (
        _nonzero(a.left - a.right) if isinstance(a, Relation) and a.sign == "!=" else a
        for a in solution.assuming
    )
    return replace(solution, assuming=tuple(dict.fromkeys((*old, *new))))


def _has_one_sign(divisor: sp.Expr, given: tuple[Assumption, ...]) -> bool:
    """Whether the assumptions keep the divisor on one side of zero, where nothing else would."""
    return bool(given) and sign_of(divisor, given) is not None and sign_of(divisor) is None


def _adds_zeros(divisor: sp.Expr, known: list[sp.Expr]) -> bool:
    """Whether it can vanish where none of the known divisors does."""
    if divisor in known or -divisor in known:
        return False
    found = {parameter: real_zeros(divisor, parameter) for parameter in symbols_in(divisor)}
    places = [{p: value} for p, zeros in found.items() for value in zeros.values]
    is_new = any(not any(is_zero(substituted(k, place)) for k in known) for place in places)
    return is_new or any(zeros.unsolved for zeros in found.values())


def _nonzero(divisor: sp.Expr) -> Relation:
    free, rest = divisor.as_coeff_Add()
    scale, symbol = rest.as_coeff_Mul()
    return Relation(symbol, "!=", -free / scale) if symbol.is_Symbol else Relation(divisor, "!=")


def special_problems(solutions: Iterable[Solution], problem: Problem) -> Iterator[tuple[Assumption, Problem]]:
    """Each sign and special value that the solutions exclude, with the problem in that case."""
    stated = (
        a for s in solutions for a in s.assuming if isinstance(a, Relation) and a not in problem.assuming
    )
    assumed = [a for a in dict.fromkeys(stated) if a.free_symbols <= set(problem.parameters)]
    signs = [a for a in assumed if a.sign in ("<", ">")]
    if len(signs) == 1:
        opposite = replace(signs[0], sign="<" if signs[0].sign == ">" else ">")
        if is_real_somewhere(opposite.left, (opposite, *problem.assuming)):
            yield opposite, replace(problem, assuming=(*problem.assuming, opposite), written=())
    gaps = (a.left - a.right for a in assumed if a.sign in ("!=", ">", "<"))
    values = (value for gap in gaps for value in _roots(gap))
    for value in dict.fromkeys(values):
        table = {value.left: value.right}
        special = replace(
            problem,
            equations=tuple(e.xreplace(table) for e in problem.equations),
            conditions=tuple(c.xreplace(table) for c in problem.conditions),
            assuming=tuple(a.xreplace(table) for a in problem.assuming),
            written=(),
        )
        defined = not any(e.has(sp.zoo, sp.nan) for e in (*special.equations, *special.conditions))
        lowest_order = problem.order if problem.conditions else 1
        meaningful = special.order >= lowest_order and not any(is_zero(e.residual) for e in special.equations)
        distinct = len({p.xreplace(table) for p in problem.condition_points}) == len(problem.condition_points)
        if defined and meaningful and distinct and all(map(may_hold, special.assuming)):
            yield value, special


def _roots(gap: sp.Expr) -> Iterator[Equation]:
    for factor, exponent in factors_of(factored(gap)):
        choices = ((real_zeros(factor, p), p) for p in sorted(symbols_in(factor), key=str))
        solved = [(zeros.values, p) for zeros, p in choices if zeros.values and not exponent.is_negative]
        if solved:
            values, parameter = min(solved, key=lambda choice: len(choice[0]))
            yield from (Equation(parameter, value) for value in values if not value.has(TURN))
