"""Riccati's equation y' = q₀(x) + q₁(x) y + q₂(x) y²."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers import catalogue
from solvers.budget import within
from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import size, tidy
from solvers.claims import Equal, Follows
from solvers.first_order.form import FirstOrder, conclude, first_order, follows
from solvers.first_order.guessing import guess
from solvers.first_order.standard import slope_powers
from solvers.formulas import Equation
from solvers.held import terms
from solvers.operations.board import Board
from solvers.operations.substitute import Change, solve_changed
from solvers.problem import Options, Problem, Solution, ode
from solvers.symbols import fresh, jet
from solvers.trace import GiveUp, Outcome

GUESSING_SECONDS = 1.0
# Zₙ′ = ±Zₙ₋₁ − nZₙ/z = ±Zₙ₊₁ + nZₙ/z
BESSEL_SIGNS = {sp.besselj: (1, -1), sp.bessely: (1, -1), sp.besseli: (1, 1), sp.besselk: (-1, -1)}


@dataclass(frozen=True)
class Riccati:
    form: FirstOrder
    q: tuple[sp.Expr, ...]

    def right_side(self, y: sp.Expr) -> sp.Expr:
        return terms(*(self.q[k] * y**k for k in (2, 1, 0)))


def match(problem: Problem) -> Riccati | None:
    form = first_order(problem)
    powers = form and slope_powers(form)
    if not form or not powers or not {0, 2} <= set(powers) <= {0, 1, 2}:
        return None
    return Riccati(form, tuple(powers.get(sp.Integer(k), sp.S.Zero) for k in range(3)))


def _begin(found: Riccati, options: Options) -> tuple[Board, Riccati]:
    board = Board(found.form.problem, options)
    found = Riccati(found.form, tuple(map(board.tidy, found.q)))
    standard = Equation(jet(board.y), found.right_side(board.y))
    board.write("riccati.recognise", standard, claims=[follows(standard, board.problem.equation, board)])
    return board, found


def solve(found: Riccati, options: Options) -> Outcome:
    board, found = _begin(found, options)
    particular = _particular(board, found)
    return _through_linear(board, found) if particular is None else _from_particular(board, found, particular)


def _from_particular(board: Board, found: Riccati, particular: sp.Expr) -> Outcome:
    """With one solution y₁, the substitution y = y₁ + 1/z gives a linear equation."""
    x, y, (_, q1, q2) = board.x, board.y, found.q
    z = board.name("z u v w")
    linear = Equation(terms(jet(z), board.tidy(q1 + 2 * q2 * particular) * z), -q2)
    table = {y: particular + 1 / z, jet(y): derivative(particular, x) - jet(z) / z**2}
    board.divide(y - particular)
    board.write(
        "riccati.substitute",
        linear,
        claims=[Follows(linear, found.form.problem.equation, table)],
        substitution=Equation(y, terms(particular, 1 / z)),
        slope=Equation(jet(y), terms(board.tidy(derivative(particular, x)), -jet(z) / z**2)),
    )
    change = Change(x, z, {z: 1 / (y - particular)}, particular + 1 / z)
    return conclude(board, found.form, solve_changed(board, change, linear, ("linear",)))


def _particular(board: Board, found: Riccati) -> sp.Expr | None:
    x, y, (q0, q1, q2) = board.x, board.y, found.q

    def claim(function: sp.Expr) -> Equal:
        return Equal(derivative(function, x), q0 + q1 * function + q2 * function**2)

    for known in board.problem.known:
        if claim(known).check():
            board.write("riccati.given", claims=[claim(known)], solution=Equation(y, known))
            return known
    letters: list[sp.Symbol] = []
    for _ in range(3):
        letters.append(fresh("a b c A B D k m n", {*board.taken, *letters}))
    guessed = within(GUESSING_SECONDS, lambda: guess(found.q, x, letters))
    if guessed is None:
        return None
    board.write(
        "riccati.guess",
        Equation(y, guessed.solution),
        claims=[claim(guessed.solution)],
        trial=Equation(y, guessed.trial),
        values=tuple(
            Equation(letter, guessed.values[letter]) for letter in letters if letter in guessed.values
        ),
    )
    return guessed.solution


def _through_linear(board: Board, found: Riccati) -> Outcome:
    """y = −w'/(q₂w) turns it into a linear equation of the second order."""
    x, y, (q0, q1, q2) = board.x, board.y, found.q
    w = board.name("w u v z")
    damping, stiffness = board.tidy(-q1 - derivative(q2, x) / q2), board.tidy(q0 * q2)
    linear = Equation(terms(jet(w, 2), damping * jet(w), stiffness * w))
    value = -jet(w) / (q2 * w)
    rate = derivative(value, x) + derivative(value, w) * jet(w) + derivative(value, jet(w)) * jet(w, 2)
    board.write(
        "riccati.linearise",
        linear,
        claims=[Follows(linear, found.form.problem.equation, {y: value, jet(y): rate})],
        substitution=Equation(y, value),
    )
    inner = catalogue.solve_reduced(ode(linear, x, w, board.problem.assuming), board.problem, board.options)
    families = [s for s in inner.solutions if len(s.constants) == 2 and s.explicit((w,))]
    if not families:
        raise GiveUp
    board.write("substitute.solve-new", *(s.equation for s in families), steps=inner.steps)
    return conclude(board, found.form, [s for family in families for s in _quotients(board, family, q2)])


def _rate(w: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The derivative; that of a Bessel function by whichever neighbouring order makes it shorter."""
    rate = derivative(w, x)
    functions = w.atoms(*BESSEL_SIGNS)
    if len(functions) != 1:
        return rate
    (function,) = functions
    order, z = function.args
    factor = w / function
    forms = []
    for shift, sign in zip((-1, 1), BESSEL_SIGNS[function.func], strict=True):
        own = tidy(derivative(factor, x) + shift * order * factor * tidy(derivative(z, x) / z))
        neighbour = function.func(tidy(order + shift), z)
        forms.append(own * function + tidy(sign * factor * derivative(z, x)) * neighbour)
    return min(forms, key=size)


def _quotients(board: Board, family: Solution, q2: sp.Expr) -> list[Solution]:
    first, second = (derivative(family.equation.right, c) for c in family.constants)
    assuming = (*board.assumed, *family.assuming)

    def quotient(weight: sp.Expr, other: sp.Expr) -> Equation:
        rate = weight * _rate(first, board.x) + other * _rate(second, board.x)
        return Equation(board.y, tidy(-rate / (q2 * (weight * first + other * second)), assuming))

    general, extra = quotient(sp.S.One, board.constant), quotient(sp.S.Zero, sp.S.One)
    ratio = Equation(board.constant, family.constants[1] / family.constants[0])
    board.write("riccati.back", general, extra, ratio=ratio, vanishing=Equation(family.constants[0]))
    return [
        Solution("general", (general,), (board.constant,), assuming=assuming),
        Solution("extra", (extra,), assuming=assuming),
    ]
