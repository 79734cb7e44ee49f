"""Clairaut's equation y = xy' + ψ(y'), and its implicit form F(y − xy', y') = 0."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import expanded, size, tidy
from solvers.calculus.zero import is_zero
from solvers.claims import Equal, Solves
from solvers.first_order.implicit.parameter import curves_along, solved_for
from solvers.first_order.implicit.singular import add_singular, discriminant_curves, relation
from solvers.formulas import Equation
from solvers.held import Bracket, product, terms
from solvers.operations.board import Board
from solvers.problem import Options, Problem, Solution
from solvers.symbols import jet
from solvers.trace import Outcome


def match(problem: Problem) -> Problem | None:
    function, x, y = relation(problem), problem.x, problem.y
    if function is None or not function.has(y):
        return None
    by_y = solved_for(function, y)
    function = function if by_y is None else y - by_y
    return problem if is_zero(derivative(function, x) + jet(y) * derivative(function, y)) else None


def solve(problem: Problem, options: Options) -> Outcome:
    board, x, y = Board(problem, options), problem.x, problem.y
    slope, c = jet(y), board.constant
    right = solved_for(problem.equation.residual, y)
    if right is None or (problem.equation.residual.is_polynomial() and not right.is_rational_function()):
        return _implicit(board)
    p = board.name("p t s")
    psi = tidy(right.xreplace({x: sp.S.Zero}))
    board.write(
        "clairaut.recognise",
        Equation(y, terms(product(x, slope), psi)),
        claims=[Equal(x * slope + psi, right)],
        slope=slope,
    )

    psi = psi.xreplace({slope: p})
    bend = tidy(derivative(psi, p))
    board.write(
        "clairaut.differentiate",
        Equation(product(Bracket(terms(x, bend)), jet(p))),
        claims=[Equal(bend, derivative(psi, p))],
        parameter=Equation(slope, p),
    )
    lines = Solution(
        "general",
        (Equation(y, c * x + (expanded(psi) if psi.is_polynomial() else psi).xreplace({p: c})),),
        (c,),
    )
    board.write(
        "clairaut.lines",
        lines.equation,
        claims=[Solves(lines, problem)],
        case=Equation(jet(p)),
        constant=Equation(p, c),
    )

    envelope = curves_along(board, Equation(x, -bend), Equation(y, x * p + psi), p) if bend.has(p) else []
    return board.outcome(
        add_singular(board, [lines], envelope, "clairaut.envelope", tie=Equation(x, -bend), p=p)
    )


def _implicit(board: Board) -> Outcome:
    problem, x, y, c = board.problem, board.x, board.y, board.constant
    equation = problem.equation.xreplace({jet(y): c})
    lines = Solution("general", (min(equation, equation.map(tidy), key=lambda e: size(e.residual)),), (c,))
    board.write(
        "clairaut.implicit",
        lines.equation,
        claims=[Solves(lines, problem)],
        intercept=terms(y, -x * jet(y)),
        slope=jet(y),
        constant=c,
    )
    return board.outcome(add_singular(board, [lines], discriminant_curves(board), "singular.discriminant"))
