"""What both methods start with: the field and its derivation D, on a board of their own."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from time import process_time
from typing import TypeVar

import sympy as sp

from solvers.budget import within
from solvers.claims import Equal
from solvers.first_order.form import follows, in_differentials
from solvers.formulas import Equation, System
from solvers.held import PartialRate, Power, Product, product, terms
from solvers.operations.board import Board
from solvers.polynomial.field import Plane
from solvers.polynomial.ring import MAX_POWER
from solvers.problem import Options, Problem, ode
from solvers.symbols import jet, real
from solvers.trace import GiveUp, Step, step

Result = TypeVar("Result")
UNASKED_SECONDS = 1.5
ASKED_SECONDS = 4.0


class Effort:
    """How long a search may take: longer if the user named the method, and freely up to their own degree."""

    def __init__(self, name: str, options: Options) -> None:
        self.is_asked = name in options.variants and options.depth == 0
        seconds = ASKED_SECONDS if self.is_asked else UNASKED_SECONDS
        self._end = None if options.max_degree and options.depth == 0 else process_time() + seconds

    def run(self, work: Callable[[], Result]) -> Result | None:
        return work() if self._end is None else within(self._end - process_time(), work)


class PlaneBoard(Board):
    """The board of the equation for the orbits, with the names D and f."""

    def __init__(self, plane: Plane, options: Options) -> None:
        problem = plane.problem
        if plane.is_system:
            orbits = ode(Equation(plane.p * jet(plane.y), plane.q), plane.x, plane.y, problem.assuming)
            options = replace(options, reserved=options.reserved | problem.symbols)
        super().__init__(orbits if plane.is_system else problem, options)
        self.plane = plane
        self.operator, self.f = self.letter("D L X"), self.letter("f g w")
        self.taken.add(self.operator)

    @property
    def start(self) -> tuple[sp.Expr, sp.Expr] | None:
        values = dict(self.options.start)
        return (values[self.x], values[self.y]) if self.x in values and self.y in values else None

    def letter(self, preferred: str) -> sp.Symbol:
        """A name that is free with every index."""
        used = {symbol.name.rstrip("0123456789") for symbol in self.taken}
        return self.name(next((name for name in preferred.split() if name not in used), preferred))

    def derived(self, expr: sp.Expr, times: int = 1) -> sp.Expr:
        """D applied to expr, as written."""
        return Product(self.operator if times == 1 else Power(self.operator, times), expr)


def indexed(letter: sp.Symbol, *indices: int) -> sp.Symbol:
    separator = "," if len(indices) > 1 and max(indices) > 9 else ""
    return real(f"{letter.name}_{{{separator.join(map(str, indices))}}}")


def opened(plane: Plane, options: Options) -> PlaneBoard:
    board, x, y = PlaneBoard(plane, options), plane.x, plane.y
    if plane.problem.conditions and (board.start is None or len(plane.problem.conditions) != 2):
        raise GiveUp(step("field.conditions"))
    parts = (product(plane.p, PartialRate(board.f, x)), product(plane.q, PartialRate(board.f, y)))
    derivation = Equation(board.derived(board.f), terms(*parts))
    if not plane.is_system:
        written = in_differentials(negated(plane.q), plane.p, x, y)
        claim = follows(written, plane.problem.equation, board)
        board.write("field.equation", written, derivation, claims=[claim], D=board.operator, f=board.f)
        return board
    rates = {jet(x): plane.p / plane.multiplier, jet(y): plane.q / plane.multiplier}
    claims = [Equal(equation.residual.xreplace(rates)) for equation in plane.problem.equations]
    values = {"D": board.operator, "f": board.f, "multiplier": plane.multiplier}
    if plane.multiplier == 1:
        board.write("field.system", derivation, claims=claims, **values)
    else:
        system = System((Equation(jet(x), plane.p), Equation(jet(y), plane.q)))
        board.write("field.scaled-system", system, derivation, claims=claims, **values)
    return board


def negated(expr: sp.Expr) -> sp.Expr:
    return sp.Add(*(-term for term in sp.Add.make_args(expr)))


def mismatch(problem: Problem) -> Step:
    return step("field.mismatch", degree=MAX_POWER)
