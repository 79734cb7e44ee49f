"""A power series for a linear equation at an ordinary point."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.zero import is_zero
from solvers.conditions.initial import initial_values
from solvers.formulas import Equation, Relation
from solvers.held import product, terms
from solvers.linear_form import linear_form
from solvers.operations.board import Board
from solvers.problem import Options, Problem, Solution
from solvers.series import recurrence, relation
from solvers.series.convergence import convergence
from solvers.series.expansion import plain
from solvers.series.local import Annuls, Local, centre_of, local
from solvers.series.shown import highest_power, polynomial, rising
from solvers.symbols import fresh_constants, jet
from solvers.trace import Outcome, Step, step

SHOWN_POWERS = 4


def match(problem: Problem) -> Local | None:
    """Without conditions the centre is 0, or else 1 where 0 is not even a regular singular point."""
    if problem.bounded_at or (problem.conditions and not initial_values(problem)):
        return None
    found = local(problem, centre_of(problem))
    if not problem.conditions and not (
        found and (found.is_ordinary or found.is_regular and found.forcing == 0)
    ):
        found = local(problem, sp.S.One)
    return found if found and found.is_ordinary else None


def mismatch(problem: Problem) -> Step:
    point = Equation(problem.x, centre_of(problem))
    if problem.conditions and not initial_values(problem):
        return step("series.not-initial", *problem.conditions)
    is_open = linear_form(problem) is None and not problem.conditions
    return step("series.needs-conditions" if is_open else "series.singular", problem.equation, point=point)


def _basis(near: Local, count: int) -> list[list[sp.Expr]]:
    """The series with one of the first coefficients 1 and the others 0; last, that of the right side."""
    taylor, order = near.taylor(count), near.order
    found = []
    for first in range(order):
        free = dict.fromkeys(range(order - first), 1)
        series = recurrence.coefficients(taylor, first, free, count - first, [sp.S.One], reduce=_exact)
        found.append([sp.S.Zero] * first + [term[0] for term in series])
    forcing = [[c] for c in near.scaled(near.forcing, 0, count)[order:]]
    forced = recurrence.coefficients(taylor, order, {}, count - order, forcing=forcing, reduce=_exact)
    return [*found, [sp.S.Zero] * order + [term[0] for term in forced]]


def _exact(value: sp.Expr | int) -> sp.Expr:
    return plain(sp.S(value))


def solve(near: Local, options: Options) -> Outcome:
    problem, board, order = near.problem, Board(near.problem, options), near.order
    highest, names, start = highest_power(options), relation.names_on(board), initial_values(problem)
    count = max(highest + 1, order + 1)
    *basis, forced = _basis(near, count)
    firsts = [start[jet(board.y, k)] / sp.factorial(k) if start else names.a[k] for k in range(order)]
    values = [
        plain(sp.Add(forced[j], *(a * b[j] for a, b in zip(firsts, basis, strict=True))))
        for j in range(count)
    ]
    known = [Equation(names.a[k], value) for k, value in enumerate(values)]

    board.write(
        "series.ordinary", *relation.ansatz(near, names, sp.S.Zero), point=Equation(board.x, near.point)
    )
    _write_recurrence(
        board,
        near,
        names,
        values if start else [sp.Add(*column) for column in zip(forced, *basis, strict=True)],
    )
    board.write(
        "series.coefficients-posed" if start else "series.coefficients",
        *(tuple(known[k : k + 3]) for k in range(order, count, 3)),
        first=tuple(known[:order] if start else firsts),
        count=order,
    )
    if start:
        solution, is_exact = _particular(board, near, values, highest)
    else:
        solution, is_exact = _general(board, near, basis, forced, firsts, highest)
    if not is_exact:
        board.steps += convergence(near)
    return board.outcome([solution], status="solved" if is_exact else "approximate")


def _write_recurrence(board: Board, near: Local, names: relation.Names, values: list[sp.Expr]) -> None:
    order, n = near.order, names.n
    if near.degree is None or near.forcing != 0:
        if lines := relation.expanded_coefficients(near):
            board.write("series.expand", *lines)
        indices = range(order, min(order + SHOWN_POWERS, len(values)))
        equations = relation.equations_by_power(near, names, sp.S.Zero, indices)
        claims = [relation.Obeys(equation, names, tuple(values)) for equation in equations]
        board.write("series.by-powers", *equations, claims=claims, base=near.base)
        if near.degree is None:
            return
    zero, top, power = sp.S.Zero, n + order, near.base ** (n + near.depths[-1])
    if near.forcing != 0:
        line = relation.collected_line(near, names, top, zero, sp.IndexedBase(board.name("f g h").name)[n])
        board.write("series.collect-forced", line, power=power, right=line.right)
        return
    line, solved = (
        relation.collected_line(near, names, top, zero),
        relation.solved_line(near, names, top, zero),
    )
    reaches_back = any((a.indices[0] - n).is_negative for a in line.left.atoms(sp.Indexed))
    claims = [relation.Obeys(each, names, tuple(values)) for each in (line, solved)]
    board.write(
        "series.substitute", *relation.substituted_sums(near, names, zero, near.depths[-1]), power=power
    )
    board.write(
        "series.collect-negative" if reaches_back else "series.collect", line, claims=claims[:1], power=power
    )
    board.write("series.recurrence", solved, claims=claims[1:], start=Relation(n, ">=", 0))


def _ends(near: Local, coefficients: list[sp.Expr], forcing: sp.Expr) -> bool:
    """Whether these terms alone solve the equation."""
    if coefficients[-1] != 0 and len([c for c in coefficients if c != 0]) > 3:
        return False
    whole = polynomial(coefficients, near.base)
    rates = (part * derivative(whole, near.problem.x, k) for k, part in enumerate(near.parts))
    return is_zero(sp.Add(*rates) - forcing)


def _particular(board: Board, near: Local, values: list[sp.Expr], highest: int) -> tuple[Solution, bool]:
    kept = values[: highest + 1]
    is_exact = not any(values[highest + 1 :]) and _ends(near, kept, near.forcing)
    series = Equation(board.y, rising(kept, near.base, is_exact))
    claim = Annuls(near, sp.S.Zero, (tuple(values),), is_forced=True)
    board.write("series.ends" if is_exact else "series.result", series, claims=[claim], count=highest)
    return Solution("particular", (series,)), is_exact


def _general(
    board: Board,
    near: Local,
    basis: list[list[sp.Expr]],
    forced: list[sp.Expr],
    firsts: list[sp.Expr],
    highest: int,
) -> tuple[Solution, bool]:
    constants = fresh_constants(near.order, near.problem.symbols | board.options.reserved)
    rows = [row[: max(highest, k) + 1] for k, row in enumerate(basis)]
    ends = [_ends(near, row, sp.S.Zero) for row in rows]
    parts = [
        product(c, rising(row, near.base, whole)) for c, row, whole in zip(constants, rows, ends, strict=True)
    ]
    if near.forcing != 0:
        ends.append(_ends(near, forced[: highest + 1], near.forcing))
        parts.append(rising(forced[: highest + 1], near.base, ends[-1]))
    series = Equation(board.y, terms(*parts))
    claims = [Annuls(near, sp.S.Zero, (tuple(row),), row is forced) for row in (*basis, forced)]
    renamed = tuple(Equation(c, a) for c, a in zip(constants, firsts, strict=True))
    board.write("series.result-general", series, claims=claims, names=renamed, count=highest)
    return Solution("general", (series,), constants), all(ends)
