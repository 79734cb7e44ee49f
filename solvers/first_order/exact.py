"""Exact equations: P dx + Q dy is the differential of a function F."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.integration import Integration, integrate
from solvers.calculus.plugging import substituted
from solvers.calculus.tidy import expanded, size, tidy, tidy_sum
from solvers.calculus.zero import is_zero
from solvers.claims import Antiderivative, Equal, Solves
from solvers.first_order.factorisation import PROBES
from solvers.first_order.form import FirstOrder, conclude, first_order, follows, in_differentials
from solvers.formulas import Equation, chain
from solvers.held import PartialRate, terms
from solvers.operations.board import Board
from solvers.operations.isolate import isolate
from solvers.problem import Options, Problem, Solution
from solvers.symbols import real
from solvers.trace import GiveUp, Outcome, Step, step

LONG = 25
P, Q = real("P"), real("Q")


def imbalance(form: FirstOrder) -> sp.Expr:
    """∂P/∂y − ∂Q/∂x."""
    return derivative(form.p, form.y) - derivative(form.q, form.x)


def match(problem: Problem) -> FirstOrder | None:
    typed = first_order(problem)
    if typed is None:
        return None
    top, bottom = sp.fraction(typed.raw_slope)
    forms = (typed, FirstOrder(problem, -top, bottom)) if typed.q == 1 and bottom != 1 else (typed,)
    return next((form for form in forms if is_zero(imbalance(form))), None)


def cross_derivatives(p: sp.Expr, q: sp.Expr, x: sp.Symbol, y: sp.Symbol) -> tuple[Equation, Equation]:
    return Equation(PartialRate(P, y), tidy(derivative(p, y))), Equation(
        PartialRate(Q, x), tidy(derivative(q, x))
    )


def mismatch(problem: Problem) -> Step | None:
    form = first_order(problem)
    if form is None:
        return None
    return step(
        "exact.mismatch",
        in_differentials(form.p, form.q, form.x, form.y),
        *cross_derivatives(form.p, form.q, form.x, form.y),
        shape=in_differentials(P, Q, form.x, form.y),
    )


def solve(form: FirstOrder, options: Options) -> Outcome:
    board, x, y = Board(form.problem, options), form.x, form.y
    written = in_differentials(form.p, form.q, x, y)
    by_y, by_x = cross_derivatives(form.p, form.q, x, y)
    board.write(
        "exact.recognise",
        (Equation(P, form.p), Equation(Q, form.q)),
        chain(by_y.left, by_y.right, by_x.left),
        claims=[follows(written, form.problem.equation, board), Equal(by_y.right, by_x.right, board.given)],
        shape=in_differentials(P, Q, x, y),
    )
    return conclude(board, form, [solve_exact(board, form.p, form.q)])


def solve_exact(board: Board, p: sp.Expr, q: sp.Expr) -> Solution:
    """Write the steps that find F with dF = p dx + q dy, and return F = C."""
    try:
        potential, name = find_potential(board, p, q)
    except GiveUp:
        return _by_line_integral(board, p, q)

    def announce(integral: Equation) -> Step:
        return step("exact.integral", integral, function=name)

    return isolate(board, Equation(potential, board.constant), announce, eager=False)


def _by_line_integral(board: Board, p: sp.Expr, q: sp.Expr) -> Solution:
    """F along a broken line, where neither coefficient has an antiderivative in closed form."""
    x, y = board.x, board.y
    cuts = ((start, tidy(p.xreplace({y: start}))) for start in PROBES)
    usable = [(s, cut) for s, cut in cuts if not (cut + q.xreplace({y: s})).has(sp.zoo, sp.nan, sp.I)]
    if not usable or board.options.depth:
        raise GiveUp(step("exact.stuck"))
    start, cut = usable[0]
    along_x = board.integrate(cut, x)
    integral = Equation(sp.Integral(q, (y, start, y)) + along_x.value, board.constant)
    solution = Solution("general", (integral,), (board.constant,), assuming=board.assumed, gradient=(p, q))
    board.write(
        "exact.line-integral",
        integral,
        steps=[along_x.step] if cut != 0 else [],
        claims=[Solves(solution, board.problem.without_conditions())],
        line=Equation(y, start),
    )
    return solution


def find_potential(board: Board, p: sp.Expr, q: sp.Expr) -> tuple[sp.Expr, sp.Symbol]:
    """F and its name. The first integration is in whichever variable gives a closed form."""
    x, y, name = board.x, board.y, board.name("F U G")
    first = board.integrate(p, x) if p != 0 else None
    if first is None or _is_stuck(first, y) or _is_easier_in_y(board, first, q):
        x, y, p, q = y, x, q, p
        first = board.integrate(p, x)
        if _is_stuck(first, y):
            raise GiveUp(step("exact.stuck"))
    first = replace(first, value=_as_sum(first.value))
    phi = sp.Function("phi" if real("phi") not in board.taken else "psi")(y)
    board.write(
        "exact.partial",
        chain(name, sp.Integral(p, x), terms(first.value, phi)),
        steps=first.step.steps,
        claims=[Antiderivative(first.value, p, x, board.given)],
        x=x,
        y=y,
        function=name,
        condition=Equation(PartialRate(name, x), p),
        phi=phi,
    )

    phi_rate = sp.Function(f"{phi.func}'")(y)
    known = derivative(first.value, y)
    rate = without(board.tidy(q - known), x, board)
    board.write(
        "exact.compare",
        Equation(terms(min(tidy_sum(known), board.tidy(known), key=size), phi_rate), q),
        Equation(phi_rate, rate),
        claims=[Equal(known + rate, q, board.given)],
        y=y,
        function=name,
    )
    second = board.integrate(rate, y)
    potential = first.value + second.value
    board.write(
        "exact.remainder" if rate != 0 else "exact.no-remainder",
        Equation(phi, second.value),
        Equation(name, potential),
        steps=[] if rate.is_number else [second.step],
        claims=[Antiderivative(potential, p, x, board.given), Antiderivative(potential, q, y, board.given)],
        phi=phi,
    )
    return potential, name


def _is_easier_in_y(board: Board, in_x: Integration, q: sp.Expr) -> bool:
    """Whether logarithms make the integral in x much the longer one."""
    if not in_x.value.has(sp.log) or size(in_x.value) < LONG:
        return False
    in_y = integrate(q, board.y, board.given, frozenset(board.taken))
    return q != 0 and in_y.is_closed and size(in_y.value) < 0.7 * size(in_x.value)


def _as_sum(expr: sp.Expr) -> sp.Expr:
    """Term by term, as it was integrated, unless that is much longer."""
    spread = expanded(expr)
    return spread if size(spread) <= 1.4 * size(expr) and not expr.has(sp.Integral) else expr


def _is_stuck(found: Integration, other: sp.Symbol) -> bool:
    return any(other in symbols_in(integral) for integral in found.value.atoms(sp.Integral))


def without(expr: sp.Expr, symbol: sp.Symbol, board: Board) -> sp.Expr:
    """An expression whose value does not depend on the symbol, written without it."""
    if symbol not in symbols_in(expr):
        return expr
    opened = board.tidy(sp.expand_log(expr.replace(sp.Abs, lambda inside: inside), force=True))
    for cut in (opened, *(substituted(expr, {symbol: value}) for value in PROBES)):
        if not cut.has(symbol, sp.nan, sp.I) and is_zero(cut - expr, board.given):
            return board.tidy(cut)
    raise GiveUp
