"""Elimination for two equations with variable coefficients or nonlinear terms."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in, total_derivative
from solvers.calculus.tidy import expanded, factors, fraction, size, tidy, tidy_sum
from solvers.calculus.zero import is_zero
from solvers.claims import Equal, Follows
from solvers.formulas import Equation
from solvers.held import released
from solvers.higher_order.basis import JUMPS, constants_for, equation_of
from solvers.linear_form import linear_form, linear_parts
from solvers.operations.inverses import TURN, real_zeros
from solvers.problem import Options, Problem, ode
from solvers.symbols import base_of, jet, order_of
from solvers.systems.form import lines_of
from solvers.systems.triangular import Branch, concluded, extended
from solvers.trace import GiveUp, Outcome, Step, step
from solvers.verify import substitute


@dataclass(frozen=True)
class Choice:
    source: Equation
    value: Equation  # one unknown, from the source
    other: Equation
    exceptions: tuple[Equation, ...]  # the values of the other unknown at which the source says nothing


def match(problem: Problem) -> tuple[Problem, list[Choice]] | None:
    if len(problem.unknowns) != 2 or lines_of(problem) or any(e.has(*JUMPS) for e in problem.equations):
        return None
    choices = sorted(_choices(problem), key=lambda choice: (len(choice.exceptions), size(choice.value.right)))
    return (problem, choices) if choices else None


def _choices(problem: Problem) -> Iterator[Choice]:
    for source, other in (problem.equations, problem.equations[::-1]):
        for kept, gone in (problem.unknowns, problem.unknowns[::-1]):
            held = [s for s in symbols_in(source.residual) if base_of(s) == gone]
            if held == [gone] and (parts := linear_parts(fraction(source.residual)[0], (gone,))):
                (divisor,), rest = parts
                if (zeros := _common_zeros(divisor, rest, kept)) is not None:
                    lost = (Branch((Equation(kept, zero),)) for zero in zeros)
                    exceptions = (
                        b.values[0] for b in lost if is_zero(b.inserted(source.residual, problem.x))
                    )
                    yield Choice(source, Equation(gone, tidy(-rest / divisor)), other, tuple(exceptions))


def _common_zeros(divisor: sp.Expr, rest: sp.Expr, unknown: sp.Symbol) -> tuple[sp.Expr, ...] | None:
    """Candidates for where divisor · v + rest = 0 leaves v free; None if they cannot be listed."""
    for part in (divisor, rest):
        held = [s for s in symbols_in(part) if base_of(s) == unknown]
        if not held and part != 0:
            return ()
        if held == [unknown]:
            zeros = real_zeros(part, unknown)
            if not zeros.unsolved and not any(zero.has(TURN) for zero in zeros.values):
                return tuple(zeros.values)
    return None


def solve(form: tuple[Problem, list[Choice]], options: Options) -> Outcome:
    problem, choices = form
    for choice in choices[:-1]:
        with suppress(GiveUp):
            return _eliminated(problem, choice, options)
    return _eliminated(problem, choices[-1], options)


def _eliminated(problem: Problem, choice: Choice, options: Options) -> Outcome:
    t, value, gone = problem.x, choice.value, choice.value.left
    (kept,) = (u for u in problem.unknowns if u != gone)
    table = {gone: value.right}
    for k in range(ode(choice.other, t, gone).order):
        table[jet(gone, k + 1)] = tidy(total_derivative(table[jet(gone, k)], t, [kept]))
    reduced = _cleared(choice.other.residual.xreplace(table), t, kept)
    names = constants_for(problem, options, max(reduced.order, 2))
    solved, branches = extended(Branch(), reduced, problem, names, options)
    expressed, follows = (
        Equal(choice.source.residual.xreplace(table)),
        Follows(reduced.equation, choice.other, table),
    )
    rates = [Equation(symbol, formula) for symbol, formula in table.items() if symbol != gone]
    steps = [
        step("elimination.express", value, claims=[expressed], unknown=gone, source=choice.source),
        step("elimination.substitute", *rates, reduced.equation, claims=[follows], unknown=gone, count=1),
        solved,
    ]
    found = [pair for branch in branches if (pair := _completed(branch, value, problem))]
    if not any(branch.is_general for _, (branch,) in found):
        raise GiveUp
    for exception in choice.exceptions:
        alone = ode(choice.other, t, gone)
        each, grown = extended(Branch((exception,), is_general=False), alone, problem, names, options)
        found.append(
            (step("elimination.exception", *each.math, steps=each.steps, case=exception, unknown=gone), grown)
        )
    return concluded(
        [*steps, *(each for each, _ in found)], [b for _, grown in found for b in grown], problem
    )


def _completed(branch: Branch, value: Equation, problem: Problem) -> tuple[Step, list[Branch]] | None:
    raw = branch.inserted(value.right, problem.x)
    found = Equation(value.left, min(tidy_sum(raw, branch.constants), tidy(raw), key=size))
    whole = replace(branch, values=(*branch.values, found))
    if found.has(sp.nan, sp.zoo) or not substitute(whole.solution(problem), problem).zeros:
        return None
    values = {"unknown": value.left, "formula": value, "known": branch.values}
    return step("elimination.back", found, claims=[Equal(found.right, raw)], **values), [whole]


def _cleared(residual: sp.Expr, t: sp.Symbol, unknown: sp.Symbol) -> Problem:
    """The equation without denominators, or factors that are free of the unknown."""
    moving = (b**p for b, p in factors(residual)[1] if p > 0 and unknown in map(base_of, symbols_in(b)))
    left = expanded(sp.Mul(*moving))
    highest = max(symbols_in(left), key=order_of, default=unknown)
    problem = ode(
        Equation(-left if derivative(left, highest).could_extract_minus_sign() else left), t, unknown
    )
    form = linear_form(problem)
    return ode(equation_of(form).map(released), t, unknown) if form else problem
