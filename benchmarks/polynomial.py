"""Lagutinsky's method beside `Matrix.det`, and its time against the degree of the integral.

    python benchmarks/polynomial.py [--max-degree 30]

Times are processor time in a warm process, with SymPy's cache cleared. A whole solution includes the steps
and the verification. The peer only expands the determinants, and is stopped if Δ₁₅ takes too long.
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from functools import partial
from math import gcd
from statistics import median

import sympy as sp
from support.figures import ms
from sympy.core.cache import clear_cache

from solvers.budget import within
from solvers.catalogue import solve
from solvers.polynomial.determinants import Expansion
from solvers.polynomial.field import Field, match
from solvers.polynomial.ring import monomials
from solvers.problem import Options
from solvers.symbols import real
from tutor.reading import read_problem

EXAMPLE = "dy/dx + 3y/x = 2/x^2"
LETTERS = ("xy", "sv", "rw", "pz", "mq")  # each run in its own, so that no cache serves the next
PEER_SECONDS = 20.0
WARM_UP = "u' + 2u/t = 5/t^2"
x, y = real("x"), real("y")


def seconds(work: Callable[[], object]) -> float:
    clear_cache()
    start = time.process_time()
    work()
    return time.process_time() - start


def by_lagutinsky(text: str, max_degree: int | None = None) -> None:
    outcome = solve(read_problem(text).problem, "lagutinsky", Options(max_degree=max_degree)).outcome
    if outcome.status != "solved":
        raise SystemExit(f"not solved: {text}")


def by_bareiss() -> None:
    """The determinants up to the one that vanishes, and its minors."""
    plane = match(read_problem(EXAMPLE).problem)
    assert plane is not None
    Expansion(Field(plane), monomials(4)).minors()


def by_matrix_det(*degrees: int) -> None:
    for degree in degrees:
        rows = [[x**i * y**j for i, j in monomials(degree)]]
        while len(rows) < len(rows[0]):
            rows.append([sp.expand(x**2 * m.diff(x) + (2 - 3 * x * y) * m.diff(y)) for m in rows[-1]])
        sp.expand(sp.Matrix(rows).det())


def field_of_degree(degree: int) -> str:
    """The quadratic field that keeps (x + y + 1)^degree/(x² − y)^k."""
    k = next(k for k in range(degree // 2, 0, -1) if gcd(k, degree) == 1)
    return f"x' = {degree}(x^2 - y) + {k}(x + y + 1), y' = {2 * k}x(x + y + 1) - {degree}(x^2 - y)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--max-degree", type=int, default=30)
    highest = parser.parse_args().max_degree
    by_lagutinsky(WARM_UP)
    texts = (EXAMPLE.translate(str.maketrans("xy", letters)) for letters in LETTERS)
    whole = median(seconds(partial(by_lagutinsky, text)) for text in texts)
    alone = median(seconds(by_bareiss) for _ in LETTERS)
    lower = seconds(partial(by_matrix_det, 1, 2, 3))
    last = seconds(lambda: within(PEER_SECONDS, partial(by_matrix_det, 4)))
    stopped = " (stopped unfinished)" if last >= PEER_SECONDS else ""
    print(f"{EXAMPLE} by Matrix.det: orders 3, 6 and 10 {ms(lower)}; order 15 {ms(last)}{stopped}")
    for name, ours in (("our determinants and minors", alone), ("our whole solution", whole)):
        ratios = (
            f"{(lower + last) / ours:.0f} times faster, and {lower / ours:.0f} without the peer's order 15"
        )
        print(f"  {name}: {ms(ours)}, {ratios}")
    for degree in range(5, highest + 1, 5):
        print(f"degree {degree}: {ms(seconds(partial(by_lagutinsky, field_of_degree(degree), highest)))}")


if __name__ == "__main__":
    main()
