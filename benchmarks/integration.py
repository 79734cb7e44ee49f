"""The integrator, with its steps, beside `sympy.integrate` on the integrals of the test suite.

    python benchmarks/integration.py [--peer-every 5]

Times are processor time in one warm process, each integral met for the first time. A peer's integral
that runs out of time counts as the limit.
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import sympy as sp
from support.figures import ms, p95

from solvers.budget import within
from solvers.calculus.integration import integrate
from solvers.symbols import real

LISTS = Path(__file__).parents[1] / "tests" / "solvers" / "calculus" / "integration"
NAMES = {name: real(name) for name in "xyabkn"}
PEER_SECONDS = 2.0


def integrands(name: str) -> list[sp.Expr]:
    lines = (LISTS / f"{name}.txt").read_text(encoding="utf-8").splitlines()
    return [sp.sympify(text, locals=NAMES) for line in lines if line[0] != "#" for text in line.split(";")]


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    within(PEER_SECONDS, work)
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer-every", type=int, default=5, help="give the peer every Nth integral")
    every, x = parser.parse_args().peer_every, NAMES["x"]
    for name in ("elementary", "quadratures"):
        found = integrands(name)
        ours = [seconds(partial(integrate, f, x)) for f in found]
        theirs = [seconds(partial(sp.integrate, f, x)) for f in found[::every]]
        print(
            f"{name}: {len(ours)} integrals, median {ms(median(ours))}, p95 {ms(p95(ours))}; "
            f"SymPy on {len(theirs)} of them, median {ms(median(theirs))}, "
            f"which is {median(theirs) / median(ours[::every]):.0f} times ours on the same"
        )


if __name__ == "__main__":
    main()
