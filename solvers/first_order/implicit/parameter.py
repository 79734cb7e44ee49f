"""The parameter p = y', for an equation that can be solved for y or for x."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import sympy as sp

from solvers.budget import within
from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.plugging import substituted
from solvers.calculus.tidy import factored, fraction, size, tidy
from solvers.calculus.zero import ENOUGH, survey
from solvers.claims import Equal, Follows, Solves
from solvers.first_order.form import in_differentials
from solvers.first_order.implicit.conjugates import joined, rational_relations
from solvers.first_order.implicit.singular import add_singular, discriminant_curves, distinct, relation
from solvers.formulas import Equation, System
from solvers.held import product
from solvers.operations.board import Board
from solvers.operations.bookish import bookish
from solvers.operations.constants import neatest
from solvers.operations.inverses import TURN, real_zeros
from solvers.operations.isolate import isolate
from solvers.operations.lost import without_needless_assumptions
from solvers.operations.powers import factors_of, kernels
from solvers.operations.substitute import solve_inner
from solvers.problem import Options, Problem, Solution, ode
from solvers.symbols import differential, jet
from solvers.trace import GiveUp, Outcome
from solvers.verify import substitute

FORM_SECONDS = 1.5
ELIMINATION_ALLOWANCE = 6  # how much longer than the parametric form the form without p may be


@dataclass(frozen=True)
class Explicit:
    """The equation as `left` = right(the other variable, y')."""

    problem: Problem
    left: sp.Symbol
    right: sp.Expr


def solved_for(function: sp.Expr, symbol: sp.Symbol) -> sp.Expr | None:
    """The symbol from function = 0, where there is exactly one formula for it."""
    values = _formulas_for(function, symbol)
    return values[0] if len(values) == 1 else None


def _formulas_for(function: sp.Expr, symbol: sp.Symbol) -> list[sp.Expr]:
    zeros = real_zeros(function, symbol)
    values = [value for value in zeros.values if symbols_in(value)]
    return [] if zeros.unsolved or any(value.has(TURN) for value in values) else values


def match(problem: Problem) -> list[list[Explicit]] | None:
    function = relation(problem)
    if function is None:
        return None
    forms = ((symbol, _formulas_for(function, symbol)) for symbol in (problem.y, problem.x))
    found = [[Explicit(problem, symbol, right) for right in rights] for symbol, rights in forms if rights]
    return sorted(found, key=lambda branches: sum(size(branch.right) for branch in branches)) or None


def solve(forms: list[list[Explicit]], options: Options) -> Outcome:
    for branches in forms:
        with suppress(GiveUp):
            if outcome := within(FORM_SECONDS, partial(_of_branches, branches, options)):
                return outcome
    raise GiveUp


def _of_branches(branches: list[Explicit], options: Options) -> Outcome:
    outcomes = [solve_explicit(branch, options, "parameter.recognise") for branch in branches]
    if len(outcomes) == 1:
        return outcomes[0]
    board = Board(branches[0].problem, options)
    equations = tuple(Equation(branch.left, branch.right) for branch in branches)
    claims = [Follows(equation, board.problem.equation) for equation in equations]
    board.write("parameter.branches", equations, claims=claims, left=branches[0].left)
    for equation, outcome in zip(equations, outcomes, strict=True):
        shown = (solution.equations for solution in outcome.solutions)
        board.write("factoring.branch", *shown, steps=outcome.steps, equation=equation)
    solutions = (solution for outcome in outcomes for solution in outcome.solutions)
    return board.outcome(joined(board, distinct(solutions, board.problem)))


def solve_explicit(found: Explicit, options: Options, rule: str) -> Outcome:
    problem = found.problem
    board, x, y = Board(problem, options), problem.x, problem.y
    other, p = x if found.left == y else y, board.name("p t s")
    explicit = Equation(found.left, found.right.xreplace({jet(y): p}))
    claim = Follows(explicit, problem.equation, {jet(y): p})
    board.write(rule, explicit, claims=[claim], left=found.left, parameter=Equation(jet(y), p), slope=jet(y))

    reduced, cancelled = _differentiate(board, explicit, other, p)
    inner = solve_inner(board, reduced, ("separable", "linear"))
    families = [
        s for general in inner.solutions if general.constants for s in _family(board, general, explicit, p)
    ]
    ties = [*(Equation(f) for f in cancelled), *(s.equation for s in inner.solutions if not s.constants)]
    discriminant = discriminant_curves(board)
    curves = (curve for tie in ties for curve in curves_along(board, tie, explicit, p))
    candidates = [piece for curve in curves for piece in _explicit_pieces(curve, discriminant, y)]
    solutions = add_singular(board, joined(board, families), candidates, "singular.cancelled")
    return board.outcome(add_singular(board, solutions, discriminant, "singular.discriminant"))


def _explicit_pieces(curve: Solution, known: list[Solution], y: sp.Symbol) -> list[Solution]:
    """x = 2∜y as y = x⁴/16, where that is among the known curves."""

    def lies_on_curve(other: Solution) -> bool:
        formula = other.explicit((y,))
        gap = substituted(curve.equation.residual, formula) if formula else sp.S.One
        return survey([gap], samples=20, stop_at_miss=False).zeros >= ENOUGH

    is_implicit = curve.parameter is None and not curve.explicit((y,))
    return [other for other in known if is_implicit and lies_on_curve(other)] or [curve]


def _differentiate(
    board: Board, explicit: Equation, other: sp.Symbol, p: sp.Symbol
) -> tuple[Problem, list[sp.Expr]]:
    """The equation between p and the other variable, and the factors that were divided out."""
    ratio = p if explicit.left == board.y else 1 / p
    by_other, by_p = (tidy(derivative(explicit.right, symbol)) for symbol in (other, p))
    lag = tidy(ratio - by_other)
    if lag == 0:
        raise GiveUp
    rate = tidy(by_p / lag)
    # p′ = p·g gives p at once, and an answer without the parameter unless p is an even root.
    is_rational = explicit.right.has(other) and kernels(explicit.right, p) == {p}
    power = tidy(other / (rate * p)) if is_rational and rate != 0 else p
    gives_p = not power.has(p) and not (power.is_Rational and power.q % 2 == 0)
    unknown, variable = (p, other) if gives_p else (other, p)
    reduced = Equation(jet(unknown), tidy(1 / rate) if gives_p else rate)
    board.write(
        "parameter.differentiate",
        Equation(product(ratio, differential(other)), in_differentials(by_other, by_p, other, p).left),
        reduced,
        claims=[Equal(rate * (ratio - derivative(explicit.right, other)), derivative(explicit.right, p))],
        link=Equation(differential(board.y), product(p, differential(board.x))),
        other=unknown,
        p=variable,
    )
    divided = (base for base, power in factors_of(factored(fraction(lag)[0])) if power.is_positive)
    return ode(reduced, variable, unknown), [base for base in divided if p in symbols_in(base)]


def curves_along(board: Board, tie: Equation, explicit: Equation, p: sp.Symbol) -> list[Solution]:
    """The curves on which the equation holds together with a tie between p and the other variable."""
    x, y = board.x, board.y
    other = x if explicit.left == y else y
    slopes = real_zeros(tie.residual, p)
    principal = (value.xreplace({TURN: sp.S.Zero}) for value in slopes.values)
    eliminated = [neatest(tidy(explicit.right.xreplace({p: value}))) for value in principal]
    curves = [
        Solution("extra", (e,)) for right in eliminated for e in _for_y(board, Equation(explicit.left, right))
    ]
    values = real_zeros(tie.residual, other).values
    parametric = [
        Solution("extra", _pair(board, explicit, other, v), parameter=p) for v in values if v.has(p)
    ]
    surveys = [substitute(curve, board.problem) for curve in curves]
    is_whole = any(found.verdict for found in surveys) and not any(found.partly for found in surveys)
    if parametric and (slopes.unsolved or not is_whole):
        return parametric
    return curves


def _for_y(board: Board, equation: Equation) -> list[Equation]:
    if equation.has(sp.zoo, sp.nan) or not equation.has(board.y):
        return []
    right = equation.right if equation.left == board.y else solved_for(equation.residual, board.y)
    return [equation if right is None else Equation(board.y, right)]


def _pair(board: Board, explicit: Equation, other: sp.Symbol, value: sp.Expr) -> tuple[Equation, ...]:
    formulas = {other: value, explicit.left: bookish(explicit.right.xreplace({other: value}), board)}
    return tuple(Equation(symbol, formulas[symbol]) for symbol in (board.x, board.y))


def _family(board: Board, general: Solution, explicit: Equation, p: sp.Symbol) -> list[Solution]:
    """The general solution: with p eliminated where that is simple, otherwise in parametric form."""
    c, other = board.constant, board.x if explicit.left == board.y else board.y
    known = general.explicit((other,))
    values = [known[other]] if known else real_zeros(general.equation.residual, other).values
    kept = (*board.assumed, *general.assuming)
    parametric = [
        Solution(
            "general",
            _pair(board, explicit, other, value),
            (c,),
            p,
            tuple(a.xreplace({other: value}) for a in kept),
        )
        for value in values
        if not value.has(TURN)
    ]
    direct = _eliminated(board, general.equation, explicit, p)
    is_explicit = all(s.equation.left.is_Symbol for s in direct)
    longest = _length(parametric) + ELIMINATION_ALLOWANCE if is_explicit else 0.8 * _length(parametric)
    if direct and (not parametric or _length(direct) <= longest):
        claims = [Solves(solution, board.problem) for solution in direct]
        board.write(
            "parameter.eliminate", *(s.equation for s in direct), claims=claims, p=p, equation=explicit
        )
        return (
            [isolate(board, direct[0].equation)]
            if len(direct) == 1 and direct[0].explicit((board.y,))
            else direct
        )
    if not parametric:
        raise GiveUp
    parametric = [without_needless_assumptions(solution, board.problem) for solution in parametric]
    claims = [Solves(solution, board.problem, partly=True) for solution in parametric]
    board.write(
        "parameter.assemble",
        *(System(s.equations) for s in parametric),
        claims=claims,
        p=p,
        equation=explicit,
    )
    return parametric


def _length(solutions: list[Solution]) -> int:
    return sum(size(equation.right) + size(equation.left) for s in solutions for equation in s.equations)


def _eliminated(board: Board, tie: Equation, explicit: Equation, p: sp.Symbol) -> list[Solution]:
    """Families without p, by solving for it or else by a resultant; only those that hold everywhere."""
    c = board.constant
    slopes = real_zeros(tie.residual, p)
    if tie.has(sp.Integral) or any(value.has(TURN) for value in slopes.values):
        return []
    if len(slopes.values) == 1 and not slopes.unsolved:
        raw = explicit.right.xreplace({p: slopes.values[0]})
        forms = (bookish(form, board) for form in (raw, sp.expand_log(raw, force=True)))
        equations = [Equation(explicit.left, neatest(min(forms, key=size)))]
    else:
        equations = rational_relations(Solution("general", (tie, explicit), (c,), p))
    found = [Solution("general", (e,), (c,)) for equation in equations for e in _for_y(board, equation)]
    return distinct((s for s in found if substitute(s, board.problem).verdict), board.problem)
