"""Work that needs the sign of an expression is done once for each sign."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from solvers.calculus.zero import is_real_somewhere
from solvers.first_order.form import FirstOrder
from solvers.formulas import Relation
from solvers.operations.board import Board
from solvers.operations.lost import without_needless_assumptions
from solvers.problem import Solution
from solvers.trace import GiveUp
from solvers.verify import Candidate


def on_both_sides(board: Board, form: FirstOrder, work: Callable[[Board], list[Solution]]) -> list[Solution]:
    """The solutions that `work` finds; if it chose a sign and they need it, those for the other sign too."""
    solutions = [without_needless_assumptions(solution, form.problem) for solution in work(board)]
    if board.options.start or len(board.chosen) != 1:
        return solutions
    opposite = Relation(board.chosen[0].left, "<")
    if not is_real_somewhere(form.raw_slope, (opposite,)) or _reach(solutions, opposite, form):
        return solutions
    other = Board(form.problem, replace(board.options, constant=board.constant))
    other.assume(opposite)
    try:
        more = [without_needless_assumptions(solution, form.problem) for solution in work(other)]
    except GiveUp:
        return solutions
    board.write(
        "firstorder.other-side", *(s.equation for s in more if s.constants), steps=other.steps, side=opposite
    )
    board.divisors = {**other.divisors, **board.divisors}
    return list(dict.fromkeys((*solutions, *more)))


def _reach(solutions: list[Solution], region: Relation, form: FirstOrder) -> bool:
    """Whether a family already solves the equation in the region."""
    families = (replace(s, assuming=(*s.assuming, region)) for s in solutions if s.constants)
    surveys = (Candidate(family, form.problem).survey() for family in families)
    return any(found.verdict and not found.formal for found in surveys)
