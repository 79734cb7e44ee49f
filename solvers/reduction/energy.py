"""y′² = f(y) on the way back to y: both signs of the root at once."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from solvers.calculus.algebra.factoring import compact, fraction
from solvers.calculus.algebra.powers import root
from solvers.calculus.algebra.products import coefficients
from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import tidy
from solvers.calculus.zero import is_zero
from solvers.claims import Antiderivative, Follows, Solves
from solvers.conditions.branch import branch_through, without_absolute_values
from solvers.conditions.initial import Start
from solvers.formulas import Equation
from solvers.held import PlusMinus, Quotient, product
from solvers.operations.board import Board
from solvers.operations.isolate import isolate
from solvers.operations.powers import power_terms
from solvers.problem import Problem, Solution
from solvers.reduction.work import Work
from solvers.symbols import differential, jet
from solvers.trace import GiveUp, Outcome, Step, step
from solvers.verify import substitute, value_at


def square_of_slope(problem: Problem) -> sp.Expr | None:
    if problem.order != 1 or problem.x in symbols_in(problem.equation.residual):
        return None
    found = coefficients(problem.equation.residual, jet(problem.y))
    return compact(-found[0] / found[2]) if found and len(found) == 3 and found[1] == 0 else None


def solve(work: Work, problem: Problem) -> Outcome:
    x, y, c = problem.x, problem.y, work.next_constant(work.constants_in(problem.equation))
    board = Board(problem, replace(work.inner_options(c, work.start), both_signs=True))
    speed = _square_root(square_of_slope(problem), board)
    if speed.has(sp.I) or speed == 0:
        return Outcome(())
    top, bottom = sp.fraction(speed)
    apart = Equation(Quotient(product(bottom, differential(y)), top), PlusMinus(differential(x)))
    claim = Follows(Equation(jet(y), speed), problem.equation, given=board.given)
    board.write(
        "reduction.both-signs",
        Equation(jet(y), PlusMinus(speed)),
        apart,
        claims=[claim],
        equation=problem.equation,
    )
    found = board.integrate(1 / speed, y)
    claims = [Antiderivative(found.value, 1 / speed, y, board.given)]
    if work.start:
        return _through(
            work,
            work.start,
            board,
            found.value,
            step("reduction.upper-sign", steps=[found.step], claims=claims),
        )

    def announce(integral: Equation) -> Step:
        return step("reduction.upper-sign", integral, steps=[found.step], claims=claims)

    upper = isolate(board, Equation(found.value, x + c), announce)
    upper = replace(upper, assuming=tuple(a for a in upper.assuming if a.free_symbols.isdisjoint({x, c})))
    lower = replace(upper, equations=(upper.equation.xreplace({x: -x}),))
    if _is_symmetric(upper.equation, x, c):
        board.write("reduction.same-curves")
        return board.outcome([upper])
    board.write("reduction.lower-sign", lower.equation, claims=[Solves(lower, problem, partly=True)])
    return board.outcome([upper, lower])


def _square_root(square: sp.Expr, board: Board) -> sp.Expr:
    """Up to its sign."""
    top, bottom = fraction(square)
    below = root(bottom, sp.S.Half, board.given, any_sign=True)
    if any(not power.exp.is_Integer and power.has(board.y) for power in below.atoms(sp.Pow)):
        return root(square, sp.S.Half, board.given, any_sign=True)
    return root(top, sp.S.Half, board.given, any_sign=True) / below if below.is_real else sp.sqrt(square)


def _is_symmetric(curve: Equation, x: sp.Symbol, c: sp.Symbol) -> bool:
    """Whether x → −x only renames the constant."""
    if curve.left.is_Symbol and any(wave.has(c) for wave in curve.right.atoms(sp.sin, sp.cos)):
        return True
    if curve.left.is_Symbol and {-1, 1} <= set(power_terms(curve.right, c) or ()):
        return True  # a·Ceˣ + b/(Ceˣ), where C becomes b/(aC)
    mirrored = (curve.residual.xreplace({x: -x, c: new}) for new in (-c, 1 / c, -1 / c))
    return any(is_zero(curve.residual - other) for other in mirrored)


def _through(work: Work, start: Start, board: Board, primitive: sp.Expr, integrated: Step) -> Outcome:
    """From rest the motion is symmetric about the initial point, so one sign gives the whole solution."""
    x, y, point = work.x, work.y, {work.x: start[work.x], work.y: start[work.y]}
    if primitive.has(sp.Integral):
        t = work.name("t s r")
        primitive = primitive.replace(
            sp.Integral, lambda f, _: sp.Integral(f.xreplace({y: t}), (t, start[y], y))
        )
    there = sp.S.Zero if primitive.has(sp.Integral) else value_at(primitive, y, start[y])
    if there.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise GiveUp
    curve = without_absolute_values(Equation(primitive, x - start[x] + tidy(there)), point)[0]
    board.steps.append(replace(integrated, rule="reduction.from-rest", math=(curve,)))
    branch = branch_through(curve, y, point)
    if branch is not None and branch.lines:
        explicit = Solution("particular", (branch.lines[-1].map(tidy),))
        if substitute(explicit, work.problem).verdict:
            board.write("reduction.explicit", explicit.equation, claims=[Solves(explicit, work.problem)])
            return board.outcome([explicit])
    halves = [
        Solution("particular", (Equation(curve.left - there, sign * (x - start[x])),)) for sign in (1, -1)
    ]
    both = Equation(curve.left - there, PlusMinus(x - start[x]))
    board.write("reduction.two-halves", both, claims=[Solves(half, work.general) for half in halves])
    return board.outcome(halves)
