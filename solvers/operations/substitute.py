"""A change of variables: hand the new equation to the catalogue, and carry its solutions back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import sympy as sp

from solvers import catalogue
from solvers.calculus.algebra.powers import root
from solvers.calculus.derivative import symbols_in
from solvers.calculus.plugging import substituted
from solvers.calculus.tidy import factored, fraction, size, tidy_sum
from solvers.claims import Follows
from solvers.formulas import Assumption, Equation
from solvers.operations.board import Board
from solvers.operations.bookish import bookish
from solvers.operations.constants import split_logarithms
from solvers.operations.inverses import TURN, Zeros, real_zeros
from solvers.operations.isolate import isolate
from solvers.operations.lost import as_solutions, satisfies, without_needless_assumptions
from solvers.operations.powers import power_terms
from solvers.problem import Problem, Solution, ode
from solvers.trace import Outcome

LONGEST_INLINED = 5  # more steps than this are folded under one


@dataclass(frozen=True)
class Change:
    """A new variable and unknown. `back` gives each new name in the old ones."""

    variable: sp.Symbol
    unknown: sp.Symbol
    back: Mapping[sp.Symbol, sp.Expr]
    forward: sp.Expr | None = None  # the old unknown in the new names, where that is one-to-one
    assuming: tuple[Assumption, ...] = ()  # of the new names


def solve_inner(
    board: Board, problem: Problem, prefer: tuple[str, ...] = (), inline: bool = False
) -> Outcome:
    """Solve a reduced problem in the board's constant, and write its steps there: folded, if many."""
    options = replace(board.options, constant=board.constant, reserved=frozenset(board.taken))
    inner = catalogue.solve_reduced(problem, board.problem, options, prefer)
    is_routine = any(each.rule.startswith("linear.") for each in inner.steps)
    if inline or (len(inner.steps) <= LONGEST_INLINED and not is_routine):
        board.steps += inner.steps
    else:
        board.write("substitute.solve-new", *(s.equations for s in inner.solutions), steps=inner.steps)
    return inner


def solve_changed(
    board: Board, change: Change, equation: Equation, prefer: tuple[str, ...] = ()
) -> list[Solution]:
    """The solutions of the board's equation, found through the equation in the new names."""
    new = {change.variable, change.unknown, *board.problem.parameters}
    assuming = (*change.assuming, *(a for a in board.given if a.free_symbols <= new))
    outer = board.options
    if outer.start:
        start = dict(outer.start)
        moved = ((name, value.xreplace(start)) for name, value in change.back.items())
        board.options = replace(outer, start=(*outer.start, *moved))
    inner = solve_inner(board, ode(equation, change.variable, change.unknown, assuming), prefer)
    board.options = outer
    return carry_back(board, change, inner.solutions)


def carry_back(board: Board, change: Change, solutions: tuple[Solution, ...]) -> list[Solution]:
    """Write the return to the old names, and tidy each family."""
    curves = (s for s in solutions if s.kind != "general" and s.parameter is None)
    extras = [extra for curve in curves for extra in _extras_back(board, change, curve)]
    families: list[Solution] = []
    assumed = board.assumed
    for solution in (s for s in solutions if s.kind == "general"):
        board.assumed = assumed
        board.assume(*_assumed_back(change, solution))
        families.append(_family_back(board, change, solution, [] if families else extras))
    board.assumed = assumed
    return [*families, *extras]


def _assumed_back(change: Change, solution: Solution) -> list[Assumption]:
    return [a.map(lambda side: substituted(side, change.back)) for a in solution.assuming]


def _equation_back(board: Board, change: Change, solution: Solution) -> Equation:
    explicit = solution.explicit((change.unknown,))
    if explicit and change.forward is not None:
        value = substituted(change.forward.xreplace(explicit), change.back)
        sums = [
            f for f in sp.Mul.make_args(value) if f.is_Add and any(sp.fraction(t)[1].is_Add for t in f.args)
        ]
        if sums:
            return Equation(board.y, sp.Add(*(term * value / sums[0] for term in sums[0].args)))
        return Equation(board.y, bookish(value, board))
    equation = solution.equation
    is_for_x = equation.left.as_base_exp()[0] == board.x
    is_circular = is_for_x and substituted(equation.right, change.back).has(board.x)
    if is_circular and len(values := real_zeros(equation.residual, board.constant).values) == 1:
        equation = Equation(tidy_sum(values[0]), board.constant) if not values[0].has(TURN) else equation
    return equation.map(lambda side: _roots_cleared(substituted(side, change.back), board))


def _roots_cleared(expr: sp.Expr, board: Board) -> sp.Expr:
    """√(y²/x² + 1) as √(x² + y²)/x, and no fraction within a fraction under an arctangent."""
    roots = (p for p in expr.atoms(sp.Pow) if p.base.args and p.exp.is_Rational and not p.exp.is_Integer)
    fractional = (p for p in roots if not fraction(p.base)[1].is_number)
    table = {p: root(factored(p.base), p.exp, board.given) for p in fractional}
    angles = (f for f in expr.atoms(sp.atan, sp.asin) if any(n.q > 1 for n in f.atoms(sp.Rational)))
    table |= {f: f.func(factored(f.args[0])) for f in angles if not f.has(*table)}
    return expr if expr.has(sp.Integral) else expr.xreplace(table)


def _family_back(board: Board, change: Change, solution: Solution, extras: list[Solution]) -> Solution:
    equation = _equation_back(board, change, solution)
    plain = solution.equation.map(lambda side: substituted(side, change.back))
    board.write(
        "substitute.back-with-extras" if extras else "substitute.back",
        equation,
        claims=[Follows(equation, plain, given=board.given)],
        names=tuple(Equation(name, value) for name, value in change.back.items()),
        extras=tuple(extra.equation for extra in extras),
        count=len(extras),
    )
    if equation.left != board.y and equation.has(sp.log):
        equation = _logarithms_joined(board, equation)
    return isolate(board, equation)


def _logarithms_joined(board: Board, equation: Equation) -> Equation:
    """ln|y/x| = C − ln|x| as ln|y| = C."""
    c = board.constant
    terms = power_terms(equation.residual, c)
    if terms is None or set(terms) != {0, 1} or equation.has(sp.Integral):
        return equation
    integral = -terms[sp.S.Zero] / terms[sp.S.One]
    if not terms[sp.S.One].is_number:
        integral = tidy_sum(integral, (), board.given)
    pieces = sp.Add.make_args(split_logarithms(integral, {board.x, board.y}))
    total = sp.Add(*map(board.tidy, pieces))
    rest, with_y = total.as_independent(board.y, as_Add=True)
    joined = Equation(with_y, c - rest)
    claim = Follows(joined, equation, given=board.given)
    if size(joined.residual) >= size(equation.residual) or not claim.check():
        return equation
    board.write("substitute.logarithms", joined, claims=[claim])
    return joined


def _extras_back(board: Board, change: Change, solution: Solution) -> list[Solution]:
    equation = _equation_back(board, change, solution)
    if equation.left == board.y and board.y not in symbols_in(equation.right):
        turns = dict.fromkeys(solution.integers, TURN)
        found = as_solutions(board, board.y, Zeros([equation.right.xreplace(turns)]))
    else:
        zeros = as_solutions(board, board.y, real_zeros(equation.residual, board.y))
        found = [replace(s, integers=tuple({*s.integers, *solution.integers})) for s in zeros]
    assuming = (*board.assumed, *_assumed_back(change, solution))
    found = [without_needless_assumptions(replace(s, assuming=assuming), board.problem) for s in found]
    return [s for s in found if satisfies(s, board.problem)]
