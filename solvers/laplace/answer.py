"""From the images of the unknowns to the answer: originals, delays, and the formula on each interval."""

from __future__ import annotations

from typing import TypeAlias

import sympy as sp

from solvers.calculus.algebra.pieces import zero_of
from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import expanded, size, tidy
from solvers.claims import Equal, Solves
from solvers.formulas import Between, Cases, Equation, Relation
from solvers.held import Quotient, product, terms
from solvers.higher_order.algebra.equations import braced
from solvers.higher_order.algebra.quasi import collected
from solvers.laplace.inversion import write_original
from solvers.operations.board import Board
from solvers.problem import Solution
from solvers.symbols import jet
from solvers.trace import Outcome

Images: TypeAlias = dict["sp.Expr | None", sp.Expr]  # the factor of each e^(−s·delay); None for no switch
LONGEST_CASE = 60


def delayed(image: sp.Expr, delay: sp.Expr | None, s: sp.Symbol) -> sp.Expr:
    if not delay:
        return image
    sign = -1 if image.could_extract_minus_sign() and not image.is_Add else 1
    top, bottom = sp.fraction(sign * image)
    above = product(top, sp.exp(-delay * s))
    return product(sp.Integer(sign), above if bottom == 1 else Quotient(above, bottom))


def total(images: Images, s: sp.Symbol) -> sp.Expr:
    return terms(*(delayed(image, delay, s) for delay, image in images.items()))


def conclude(
    board: Board,
    found: dict[sp.Symbol, Images],
    t: sp.Symbol,
    s: sp.Symbol,
    point: sp.Expr,
    constants: tuple[sp.Symbol, ...],
) -> Outcome:
    x, originals = board.x, _originals(board, found, t, s, constants)
    parts: dict[sp.Symbol, dict[sp.Expr | None, sp.Expr]] = {y: {} for y in found}
    for y, images in found.items():
        for delay, image in images.items():
            start = point + (delay or 0)
            parts[y][None if delay is None else start] = originals[image].xreplace({t: x - start})
    equations = tuple(Equation(y, _switched_on(each, x, point)) for y, each in parts.items())
    solution = Solution(
        "general" if constants else "particular", equations, constants, assuming=board.assumed
    )
    is_delayed = any(delay for images in found.values() for delay in images)
    problem = board.problem.without_conditions() if constants else board.problem
    rule = "laplace.delay" if is_delayed else "laplace.result" if t == x else "laplace.result-shifted"
    board.write(rule, braced(equations), claims=[Solves(solution, problem)], variable=s, time=t)
    if is_delayed and len(parts) == 1 and not constants:
        _by_intervals(board, parts[board.y], equations[0].right)
    if len(parts) == 1:
        _jumps(board, parts[board.y])
    return board.outcome([solution])


def _jumps(board: Board, parts: dict[sp.Expr | None, sp.Expr]) -> None:
    """Substitution at ordinary points cannot see an impulse, so what it does is checked here."""
    problem, x = board.problem, board.x
    residual, order = expanded(problem.equation.residual), problem.order
    for impulse in sorted(residual.atoms(sp.DiracDelta), key=sp.default_sort_key):
        start = zero_of(impulse.args[0], x)
        if start in parts and start is not None:
            weight = -residual.coeff(impulse) / abs(derivative(impulse.args[0], x))
            jump = tidy((weight / derivative(residual, jet(board.y, order))).xreplace({x: start}))
            claim = Equal(derivative(parts[start], x, order - 1).xreplace({x: start}), jump, board.given)
            values = {"point": Equation(x, start), "quantity": jet(board.y, order - 1), "jump": jump}
            board.write("laplace.jump", claims=[claim], **values)


def _switched_on(parts: dict[sp.Expr | None, sp.Expr], x: sp.Symbol, point: sp.Expr) -> sp.Expr:
    total = parts.get(None, sp.S.Zero)
    for start, value in parts.items():
        if start is not None:
            # A step at the initial point has not yet risen there, or the conditions would not hold.
            switch = sp.Heaviside(x - start, 0) if start == point else sp.Heaviside(x - start)
            total += min(sp.Mul(*value.as_content_primitive(), switch), value * switch, key=size)
    return total


def _originals(
    board: Board, found: dict[sp.Symbol, Images], t: sp.Symbol, s: sp.Symbol, constants: tuple[sp.Symbol, ...]
) -> dict[sp.Expr, sp.Expr]:
    """Images that differ by a number only, as those of one pulse do, are inverted once."""
    images = [image for each in found.values() for image in each.values()]
    originals: dict[sp.Expr, sp.Expr] = {}
    for image in images:
        known = next((other for other in originals if (image / other).is_number), None)
        if known is not None:
            originals[image] = collected(image / known * originals[known], t, constants)
            continue
        originals[image] = write_original(board, image, t, s, constants, len(images) == 1)
    return originals


def _by_intervals(board: Board, parts: dict[sp.Expr | None, sp.Expr], formula: sp.Expr) -> None:
    x, starts = board.x, [start for start in parts if start is not None]
    if not all(start.is_number for start in starts):
        return
    value, rows, claims = parts.get(None, sp.S.Zero), [], []
    for low, high in zip([None, *starts], [*starts, None], strict=True):
        value = value if low is None else collected(value + parts[low], x)
        if low is None or high is None:
            where = Relation(x, "<", high) if low is None else Relation(x, ">=", low)
        else:
            where = Between(low, x, high, with_low=True)  # type: ignore[assignment]
        rows.append((value, where))
        claims.append(Equal(value, formula, (where,)))
    if all(size(value) <= LONGEST_CASE for value, _ in rows):
        board.write("laplace.intervals", Cases(board.y, tuple(rows)), claims=claims)
