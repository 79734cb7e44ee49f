"""From a rational image back to its original, by partial fractions and the table."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.algebra.factoring import compact, fraction
from solvers.calculus.algebra.signs import Given
from solvers.calculus.integration.fractions import decompose, fraction_steps
from solvers.calculus.integration.quadratics import completed
from solvers.calculus.tidy import tidy_sum
from solvers.claims import Equal
from solvers.formulas import Equation, Formula, Relation
from solvers.held import Power, Quotient, Terms, product, terms
from solvers.higher_order.algebra.quasi import collected
from solvers.laplace.table import Transforms, original
from solvers.operations.board import Board
from solvers.trace import Claim, GiveUp, Step, step


def _inverted(
    board: Board, image: sp.Expr, t: sp.Symbol, s: sp.Symbol, constants: tuple[sp.Symbol, ...]
) -> tuple[sp.Expr, list[Step]]:
    """The original, with the steps: the partial fractions, if there are several, and the table."""
    split = decompose(image, s, board.given)
    if split is None:
        raise GiveUp(step("laplace.no-factors"))
    if split.whole != 0:
        raise GiveUp(step("laplace.improper"))
    places = [(row, place) for row, place in zip(split.numerators, split.places, strict=True) if any(row)]
    rows = []
    for (row, (factor, power)), part in zip(places, split.fractions, strict=True):
        function, assuming = original(row, factor, power, t, s, board.given)
        board.assume(*assuming)
        rows.append((part, function))
    total = sp.Add(*(function for _, function in rows))
    total = tidy_sum(total, constants) if total.has(sp.sinh, sp.cosh) else collected(total, t, constants)
    table = _table_step(rows, [_with_square(row, place, s) for row, place in places], t, s, board.given)
    if len(rows) < 2:
        return total, [table]
    working = fraction_steps(split, frozenset(board.taken), board.given)
    fractions = step(
        "laplace.fractions",
        Equation(image, terms(*split.fractions)),
        steps=working[:-1],
        claims=working[-1].claims,
    )
    return total, [fractions, table]


def write_original(
    board: Board, image: sp.Expr, t: sp.Symbol, s: sp.Symbol, constants: tuple[sp.Symbol, ...], is_alone: bool
) -> sp.Expr:
    """The original. Its working is folded where there are other images to invert."""
    function, steps = _inverted(board, image, t, s, constants)
    if is_alone or len(steps) == 1:
        board.steps += steps
    else:
        board.write("laplace.invert", Relation(image, "to", function), steps=steps)
    return function


def _table_step(
    rows: list[tuple[sp.Expr, sp.Expr]],
    squares: list[sp.Expr | None],
    t: sp.Symbol,
    s: sp.Symbol,
    given: Given,
) -> Step:
    lines: list[Formula] = []
    claims: list[Claim] = []
    for (part, function), square in zip(rows, squares, strict=True):
        if square is not None:
            lines.append(Equation(part, square))
            claims.append(Equal(part, square))
        lines.append(Relation(part, "to", function))
        claims.append(Transforms(function, part, t, s, given))
    return step("laplace.table-square" if len(lines) > len(rows) else "laplace.table", *lines, claims=claims)


def _with_square(numerator: tuple[sp.Expr, ...], place: tuple[sp.Expr, int], s: sp.Symbol) -> sp.Expr | None:
    """The fraction in terms of s − a, where its denominator is (s − a)² + b and a ≠ 0."""
    factor, power = place
    square = completed(factor, s)
    if square is None or square.t == s:
        return None
    below = Terms(Power(square.t, 2), compact(square.rest / square.a))
    below = below if power == 1 else Power(below, power)
    weights = (numerator[0], numerator[1] - numerator[0] * (square.t - s))
    parts = []
    for weight, top in zip(weights, (square.t, sp.S.One), strict=True):
        upper, lower = fraction(weight / square.a**power)
        sign = sp.Integer(-1 if upper.could_extract_minus_sign() else 1)
        if upper != 0:
            parts.append(product(sign, Quotient(product(sign * upper, top), product(lower, below))))
    return terms(*parts)
