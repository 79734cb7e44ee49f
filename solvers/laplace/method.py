"""The Laplace transform for linear equations and systems with constant coefficients."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from solvers.calculus.algebra.combination import combination
from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import expanded
from solvers.claims import Equal
from solvers.conditions import constants as fitting
from solvers.conditions.initial import Start, initial_values
from solvers.formulas import Equation, Relation
from solvers.held import product, released, terms
from solvers.higher_order.algebra.equations import braced, times
from solvers.laplace.answer import Images, conclude, delayed, total
from solvers.laplace.forcing import Forcing, delay_order, split_forcing
from solvers.laplace.form import Row, rows_of
from solvers.laplace.table import Transforms, images
from solvers.operations.board import Board
from solvers.problem import Options, Problem
from solvers.symbols import At, base_of, fresh_constants, jet, notation, order_of, real
from solvers.trace import GiveUp, Outcome, Step, step


@dataclass(frozen=True)
class Transformable:
    problem: Problem
    rows: tuple[Row, ...]


def match(problem: Problem) -> Transformable | None:
    rows = rows_of(problem)
    if rows is None or any(split_forcing(row.forcing, problem.x, problem.assuming) is None for row in rows):
        return None
    return Transformable(problem, rows)


def mismatch(problem: Problem) -> Step:
    rule = "laplace.not-constant" if rows_of(problem) is None else "laplace.no-image"
    return step(rule, *problem.equations)


def solve(form: Transformable, options: Options) -> Outcome:
    problem, board = form.problem, Board(form.problem, options)
    start = initial_values(problem)
    values, constants = (start, ()) if start else _arbitrary_start(board)
    t, s = _own_time(board, values[board.x]), image_variable(board)
    names = {y: image_name(board, y) for y in problem.unknowns}

    forcings = [_forcing(board, row.forcing, t, values[board.x]) for row in form.rows]
    rules = transform_derivatives(board, values, names, s)
    right_sides = _transform_forcing(board, forcings, t, s)
    found = _solve_images(board, form.rows, rules, right_sides, names, s)
    outcome = conclude(board, found, t, s, values[board.x], constants)
    if start or not (problem.conditions or problem.bounded_at):
        return outcome
    return fitting.fit(outcome, problem, options)


def image_variable(board: Board) -> sp.Symbol:
    is_free = board.taken.isdisjoint(map(real, "sp"))
    return notation("laplace") if is_free else board.name("s p z w")


def image_name(board: Board, y: sp.Symbol) -> sp.Symbol:
    return board.name(f"{y.name[0].upper()}{y.name[1:]} Y U V W")


def _arbitrary_start(board: Board) -> tuple[Start, tuple[sp.Symbol, ...]]:
    problem = board.problem
    symbols = [jet(y, k) for y in problem.unknowns for k in range(problem.order_in(y))]
    constants = fresh_constants(len(symbols), problem.symbols | board.options.reserved)
    board.taken.update(constants)
    values = dict(zip(symbols, constants, strict=True))
    board.write("laplace.arbitrary", tuple(Equation(At(symbol, 0), c) for symbol, c in values.items()))
    return {board.x: sp.S.Zero, **values}, constants


def _own_time(board: Board, point: sp.Expr) -> sp.Symbol:
    if point == 0:
        return board.x
    t = board.name("tau t r")
    board.write("laplace.shift", Equation(t, board.x - point), point=Equation(board.x, point))
    return t


def _forcing(board: Board, expr: sp.Expr, t: sp.Symbol, point: sp.Expr) -> Forcing:
    moved = expr.xreplace({board.x: t + point})
    forcing = split_forcing(moved, t, board.given)
    if forcing is None:
        raise GiveUp
    board.assume(*forcing.assuming, *[Relation(board.x, ">=", point)] * forcing.is_one_sided)
    parts = [part.original(t) for part in forcing.parts]
    if expr.has(sp.Heaviside, sp.Piecewise, sp.Abs, sp.sign) and expanded(sp.Add(*parts)) != moved != sp.Add(
        *parts
    ):
        claim = Equal(moved, sp.Add(*parts), (*board.given, Relation(t, ">")))
        board.write("laplace.steps", Equation(moved, terms(*parts)), claims=[claim])
    return forcing


def transform_derivatives(
    board: Board, start: Start, names: dict[sp.Symbol, sp.Symbol], s: sp.Symbol
) -> dict[sp.Symbol, sp.Expr]:
    rules = {}
    for symbol in board.problem.jets:
        y, order = base_of(symbol), order_of(symbol)
        known = (
            times(-start[jet(y, k)], s ** (order - 1 - k)) for k in range(order) if start[jet(y, k)] != 0
        )
        rules[symbol] = terms(product(s**order, names[y]), *known)
    lines = (Relation(symbol, "to", image) for symbol, image in rules.items() if order_of(symbol))
    pairs = tuple(Relation(y, "to", sp.Function(name.name)(s)) for y, name in names.items())
    board.write("laplace.derivatives", *lines, images=pairs)
    return rules


def _transform_forcing(board: Board, forcings: list[Forcing], t: sp.Symbol, s: sp.Symbol) -> list[Images]:
    sides: list[Images] = []
    lines, claims = [], []
    for forcing in forcings:
        sides.append({})
        for part in forcing.parts:
            pairs = [(part.shape, part.shape)] if part.is_impulse else images(part.shape, t, s)
            for function, image in pairs:
                sides[-1][part.delay] = sides[-1].get(part.delay, sp.S.Zero) + image
                lines.append(
                    Relation(replace(part, shape=function).original(t), "to", delayed(image, part.delay, s))
                )
                claims += [] if part.is_impulse else [Transforms(function, image, t, s, board.given)]
    if lines:
        has_delays = any(delay for side in sides for delay in side)
        board.write(
            "laplace.forcing-delayed" if has_delays else "laplace.forcing",
            *dict.fromkeys(lines),
            claims=claims,
        )
    return sides


def _solve_images(
    board: Board,
    rows: tuple[Row, ...],
    rules: dict[sp.Symbol, sp.Expr],
    sides: list[Images],
    names: dict[sp.Symbol, sp.Symbol],
    s: sp.Symbol,
) -> dict[sp.Symbol, Images]:
    """The transformed equations are algebraic, and are solved for each delay apart."""
    marks = [sp.Dummy() for _ in rows]
    equations, columns, targets = [], dict.fromkeys(names, sp.S.Zero), {None: sp.S.Zero}
    for row, side, mark in zip(rows, sides, marks, strict=True):
        left = terms(*(times(c, rules[symbol]) for symbol, c in row.coefficients.items()))
        equations.append(Equation(left, total(side, s)))
        value = Equation(left).residual
        targets[None] -= mark * value.xreplace(dict.fromkeys(names.values(), sp.S.Zero))
        for y, name in names.items():
            columns[y] += mark * derivative(value, name)
        for delay, image in side.items():
            targets[delay] = targets.get(delay, sp.S.Zero) + mark * image
    found: dict[sp.Symbol, Images] = {y: {} for y in names}
    for delay in sorted(targets, key=delay_order):
        parts = combination(targets[delay], list(columns.values()), marks)
        if parts is None or _are_dependent(list(columns.values()), marks):
            raise GiveUp(step("laplace.degenerate"), board.steps)
        for y, part in zip(names, parts, strict=True):
            found[y] |= {delay: part} if part != 0 else {}
    solved = {name: total(found[y], s) for y, name in names.items()}
    claims = [
        Equal(equation.residual.xreplace({n: released(v) for n, v in solved.items()}))
        for equation in equations
    ]
    lines = (Equation(name, value) for name, value in solved.items())
    board.write(
        "laplace.solve", braced(equations), *lines, claims=claims, images=tuple(solved), count=len(solved)
    )
    return found


def _are_dependent(columns: list[sp.Expr], marks: list[sp.Symbol]) -> bool:
    return any(combination(column, columns[:k], marks) is not None for k, column in enumerate(columns) if k)
