"""Reduction of order by a solution that only a search finds; tried after the changes of variables."""

from __future__ import annotations

from solvers.higher_order.completion import matched, solved
from solvers.higher_order.guessing import guesses
from solvers.higher_order.liouville import Start, basis_of
from solvers.linear_form import LinearForm
from solvers.problem import Options, Problem
from solvers.trace import Outcome


def match(problem: Problem) -> Problem | None:
    return matched(problem, recognise)


def solve(problem: Problem, options: Options) -> Outcome:
    return solved(problem, options, recognise, basis_of)


def recognise(form: LinearForm) -> Start | None:
    found = next(iter(guesses(form)), None)
    return Start(form, (found.function,), found) if found else None
