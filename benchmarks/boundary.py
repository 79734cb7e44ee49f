"""Boundary, eigenvalue and overdetermined problems, beside the nearest thing that SymPy offers.

    python benchmarks/boundary.py

Times are processor time in a warm process, with SymPy's cache cleared. Ours include the steps and the
verification. `dsolve` gives the solution only, with no Green's function. The other kinds have no peer.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial

import sympy as sp
from support.figures import ms
from support.solving import dsolve, warm_dsolve
from sympy.core.cache import clear_cache

from solvers.catalogue import solve
from tutor.reading import read_problem
from tutor.requests import Request

WARM_UP = (
    ("u'' - 4u = t, u(0) = 0, u'(2) = 0", "green"),
    ("u'' + t^2 u = t, u(0) = 0, u(1) = 0", "green-series"),
    ("u'' + 4λu = 0, u'(0) = 0, u(3) = 0", "eigenvalues"),
    ("w_s = 2w, w_t = w", "overdetermined"),
)
GREEN = (
    "y'' + y = x, y(0) = 0, y(1) = 0",
    "y'' - 2y/x^2 = 3x^3 sin(x) + ln(x), y(1) = 0, y(2) = 0",
    "y''' - 6y'' + 11y' - 6y = x, y(0) = 0, y(1) = 0, y''(0) = 0",
    "y'''' - y = 1, y(0) = 0, y'(0) = 0, y(1) = 0, y'(1) = 0",
)
POLYNOMIAL = (
    "x^2 + y^2 = 10, x^2 y = 3, x + y = 2",
    "x^3 + y^3 + z^3 = 36, x^2 y + y^2 z + z^2 x = 23, x y z = 6, x^2 + y z^2 + y = 21",
)
WITHOUT_PEER = (
    "y''' + x y' + (1 + x^2) y = 1, y(0) = 0, y'(0) = 0, y(1) = 0",
    "(1 + 25x^2) y'' + y = 1, y(-1) = 0, y(1) = 0",
    "y'' + λy = 0, y(0) = 0, y(1) + y'(1) = 0",
    "((1 + αx)^4 y')' + λ^2 y = 0, y(0) = 0, y(L) = 0",
    "u_x = v_x, u_y = -v_y, u u_x = x + y, v v_y = y - x",
)


def seconds(work: Callable[[], object]) -> float:
    clear_cache()
    start = time.process_time()
    work()
    return time.process_time() - start


def ours(text: str, method: str | None = None) -> None:
    if solve(read_problem(text).problem, method).outcome.status == "unsolved":
        raise SystemExit(f"not solved: {text}")


def by_solve(text: str) -> None:
    problem = read_problem(text).problem
    sp.solve([equation.residual for equation in problem.equations], problem.unknowns)


def compare(text: str, method: str | None, peer: str, work: Callable[[], object]) -> None:
    own, theirs = seconds(partial(ours, text, method)), seconds(work)
    print(f"{text}: {ms(own)}; {peer} {ms(theirs)}, which is {theirs / own:.1f} times ours")


def main() -> None:
    warm_dsolve()
    for text, method in WARM_UP:
        ours(text, method)
    for text in GREEN:
        compare(text, "green", "dsolve", partial(dsolve, Request(text)))
    for text in POLYNOMIAL:
        compare(text, None, "solve", partial(by_solve, text))
    for text in WITHOUT_PEER:
        print(f"{text}: {ms(seconds(partial(ours, text)))}")


if __name__ == "__main__":
    main()
