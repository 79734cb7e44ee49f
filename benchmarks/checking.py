"""How right and how fast the checker is, on our own answers rewritten and spoiled, beside `checkodesol`.

    python benchmarks/checking.py [CASES.jsonl] [--answers 2000] [--peer-every 10]

Times are processor time in one warm process. Ours includes reading, every test, the diagnosis and the
wording, with our own solution of the problem found afresh for each check; the peer only substitutes an
expression that is already built. A peer's check that runs out of time counts as the limit.
"""

from __future__ import annotations

import argparse
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from statistics import median

import sympy as sp
from support import cases
from support.figures import ms, p95
from support.variants import Variant, variants

from solvers import catalogue
from solvers.budget import within
from solvers.problem import Problem
from solvers.symbols import jet
from tutor.checking.question import forget
from tutor.checking.reporting import report
from tutor.reading import read_problem

EACH = 6
SOLVING_SECONDS = 3.0
PEER_SECONDS = 5.0


def answers(path: Path | None, count: int, every: int) -> Iterator[tuple[str, Problem, Variant]]:
    for request in cases.choose(path, count // (EACH - 2), every):
        problem = read_problem(request.problem).problem
        if request.method is None and (problem.is_ode or problem.is_system):
            trace = within(SOLVING_SECONDS, lambda problem=problem: catalogue.solve(problem))
            if (
                trace
                and trace.outcome.status == "solved"
                and trace.outcome.solutions
                and not trace.outcome.findings
            ):
                for variant in variants(problem, trace.outcome.solutions, EACH, request.problem):
                    yield request.problem, problem, variant


def peer(problem: Problem, variant: Variant) -> Callable[[], object]:
    function = sp.Function("f")(problem.x)
    table = {jet(problem.y, k): function.diff(problem.x, k) for k in range(problem.order + 1)}
    equation = problem.equation.residual.xreplace(table)
    claims = [s.equation.xreplace(table) for s in variant.solutions if s.equation.has(problem.y)]

    def check() -> object:
        try:
            return [sp.checkodesol(equation, sp.Eq(c.left, c.right), function) for c in claims]
        except (NotImplementedError, ValueError, TypeError, AttributeError):
            return None

    return check


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="?", type=Path, help="JSON requests; by default the exercise bank")
    parser.add_argument("--answers", type=int, default=2000)
    parser.add_argument("--every", type=int, default=1, help="take every Nth problem")
    parser.add_argument("--peer-every", type=int, default=10, help="time the peer on every Nth answer")
    options = parser.parse_args()

    counts: Counter[str] = Counter()
    times, paired = [], []
    for k, (text, problem, variant) in enumerate(
        islice(answers(options.cases, options.answers, options.every), options.answers)
    ):
        forget()
        start = time.process_time()
        found = report(text, variant.text, "en")
        times.append(time.process_time() - start)
        wanted = "correct" if variant.is_right else "incorrect"
        outcome = (
            "right" if found.verdict == wanted else "undecided" if found.verdict == "undecided" else "wrong"
        )
        counts[outcome] += 1
        if outcome != "right":
            print(
                f"{outcome}: {text} | {variant.text} | {wanted}, not {found.reason or found.verdict}",
                flush=True,
            )
        if k % options.peer_every == 0 and problem.is_ode and not variant.solutions[0].parameter:
            check, start = peer(problem, variant), time.process_time()
            within(PEER_SECONDS, check)
            paired.append((times[-1], time.process_time() - start))

    print(f"{counts.total()} answers: {counts['wrong']} marked wrongly, {counts['undecided']} undecided")
    print(f"median {ms(median(times))}, p95 {ms(p95(times))}, slowest {ms(max(times))}")
    ours, theirs = map(median, zip(*paired, strict=True))
    print(f"on {len(paired)}: {ms(ours)} against checkodesol's {ms(theirs)}, ratio {ours / theirs:.2f}")
    return int(counts["wrong"] > 0 or counts["undecided"] > counts.total() / 100)


if __name__ == "__main__":
    sys.exit(main())
