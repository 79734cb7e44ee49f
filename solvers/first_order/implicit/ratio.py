"""F(x, y') = 0 or F(y, y') = 0 with terms of two neighbouring degrees: y' = tx or y' = ty parametrises it."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import tidy
from solvers.claims import Antiderivative, Equal, Solves
from solvers.first_order.implicit.singular import add_singular, discriminant_curves, relation
from solvers.formulas import Equation, System, chain
from solvers.held import product, terms
from solvers.operations.board import Board
from solvers.operations.powers import power_terms
from solvers.problem import Options, Problem, Solution
from solvers.symbols import differential, jet
from solvers.trace import Outcome

RATIO = sp.Symbol("@ratio", real=True)


@dataclass(frozen=True)
class Curve:
    problem: Problem
    present: sp.Symbol  # the one of x and y that the equation has
    value: sp.Expr  # that variable in terms of RATIO


def match(problem: Problem) -> Curve | None:
    function = relation(problem)
    present = [s for s in (problem.x, problem.y) if function is not None and function.has(s)]
    if function is None or len(present) != 1:
        return None
    found = power_terms(function.xreplace({jet(problem.y): RATIO * present[0]}), present[0])
    if not found or len(found) != 2 or not all(n.is_Integer for n in found) or max(found) - min(found) != 1:
        return None
    value = tidy(-found[min(found)] / found[max(found)])
    return Curve(problem, present[0], value) if value.has(RATIO) else None


def solve(curve: Curve, options: Options) -> Outcome:
    problem, present = curve.problem, curve.present
    board, x, y = Board(problem, options), problem.x, problem.y
    t, absent = board.name("t s r"), y if present == x else x
    value = curve.value.xreplace({RATIO: t})
    slope = tidy(t * value)
    board.write(
        "parameter.ratio",
        (Equation(present, value), Equation(jet(y), slope)),
        claims=[Equal(problem.equation.residual.xreplace({present: value, jet(y): slope}))],
        substitution=Equation(jet(y), product(t, present)),
        present=present,
        t=t,
    )
    rate = tidy(derivative(value, t) * (slope if absent == y else 1 / slope))
    found = board.integrate(rate, t)
    board.write(
        "parameter.other",
        chain(absent, sp.Integral(rate, t), terms(found.value, board.constant)),
        steps=found.step.steps,
        claims=[Antiderivative(found.value, rate, t, board.given)],
        link=Equation(differential(y), product(jet(y), differential(x))),
        absent=absent,
    )
    formulas = {present: value, absent: found.value + board.constant}
    equations = tuple(Equation(symbol, formulas[symbol]) for symbol in (x, y))
    family = Solution("general", equations, (board.constant,), t, board.assumed)
    board.write("parameter.pair", System(equations), claims=[Solves(family, problem)], t=t)
    return board.outcome(add_singular(board, [family], discriminant_curves(board), "singular.discriminant"))
