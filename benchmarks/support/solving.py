"""Jobs that time one problem in a worker: ours, and SymPy's `dsolve`. Each gives (answered, seconds)."""

from __future__ import annotations

import time

import sympy as sp

from solvers.problem import Problem
from solvers.symbols import base_of, order_of
from solvers.verify import stated_values
from tutor import pipeline, solving
from tutor.reading import read_problem
from tutor.requests import Request

DSOLVE_WARM_UP = ("y' = x y^2", "y' + y/x = x", "y'' + y = sin x, y(0) = 0, y'(0) = 1", "x' = y, y' = -x")


def ours(request: Request) -> tuple[bool, float]:
    """Reading, solving with steps, verifying and wording, with no trace in the cache."""
    solving.forget()
    data, _ = pipeline.answer(request)
    return data["status"] in ("solved", "no-solution"), data["seconds"]


def as_functions(problem: Problem, symbol: sp.Symbol) -> sp.Expr:
    return sp.Function(base_of(symbol).name)(problem.x).diff(problem.x, order_of(symbol))


def dsolve(request: Request) -> tuple[bool, float]:
    """Only the call is timed; our reader has read the problem for it."""
    problem = read_problem(request.problem).problem
    stated = stated_values(problem)
    if len(problem.variables) != 1 or (problem.conditions and not stated):
        return False, 0.0
    table = {symbol: as_functions(problem, symbol) for symbol in problem.jets}
    equations = [equation.residual.xreplace(table) for equation in problem.equations]
    unknowns = [as_functions(problem, unknown) for unknown in problem.unknowns]
    ics = {
        as_functions(problem, what).subs(problem.x, where): value for (what, where), value in stated.items()
    }
    start = time.perf_counter()
    try:
        found = sp.dsolve(
            *((equations[0], unknowns[0]) if problem.is_ode else (equations, unknowns)), ics=ics or None
        )
    except Exception:
        found = []
    seconds = time.perf_counter() - start
    answers = sp.flatten([found])
    return bool(answers) and not any(answer.has(sp.Order, sp.nan) for answer in answers), seconds


def warm_dsolve() -> None:
    for text in DSOLVE_WARM_UP:
        dsolve(Request(text))
