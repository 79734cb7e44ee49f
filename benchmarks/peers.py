"""ODE Tutor against SymPy's `dsolve` and Maxima, on the same problems in one run.

    python benchmarks/peers.py [CASES.jsonl] [--every N]

The systems take turns on each problem, each in a warm process, so a busy machine slows them alike. Our time
includes reading, the steps, verification and wording; theirs is the bare answer's. Our answers count only
if they passed substitution, while a peer's count unchecked. A problem that runs out of time counts as
the limit.
"""

from __future__ import annotations

import argparse
import shutil
from collections.abc import Iterable
from pathlib import Path
from statistics import median

from rich.console import Console
from rich.table import Table
from support import cases
from support.figures import megabytes, ms, p95
from support.maxima import Maxima

from tutor import jobs
from tutor.commands._shared import progress_bar
from tutor.jobs.job import Job
from tutor.messages import BadInput
from tutor.reading import read_problem
from tutor.requests import Request

US = "ODE Tutor"
Timing = tuple[bool, float]  # answered, seconds


class InWorker:
    def __init__(self, function: str, warm_up: str) -> None:
        self.function, self.pool = function, jobs.Pool(1, warm_up=warm_up)

    @property
    def peak(self) -> int:
        return self.pool.peak_bytes

    def solve(self, request: Request, seconds: float) -> Timing:
        try:
            return self.pool.run(Job(self.function, (request,), seconds))
        except jobs.JobFailed:
            return False, seconds

    def close(self) -> None:
        self.pool.close()


def readable(requests: Iterable[Request]) -> list[Request]:
    kept = []
    for request in requests:
        try:
            read_problem(request.problem)
            kept.append(request)
        except BadInput as error:
            print(f"Left out, as it cannot be read: {request.problem} ({error})")
    return kept


def measure(requests: list[Request], seconds: float) -> tuple[dict[str, list[Timing]], dict[str, int]]:
    systems: dict[str, InWorker | Maxima] = {
        US: InWorker("support.solving:ours", jobs.WARM_UP),
        "dsolve": InWorker("support.solving:dsolve", "support.solving:warm_dsolve"),
    }
    if shutil.which("maxima"):
        systems["Maxima"] = Maxima()
    else:
        print("Maxima is left out. On Debian: apt-get install maxima maxima-share")
    timings: dict[str, list[Timing]] = {name: [] for name in systems}
    try:
        with progress_bar("problems", len(requests)) as advance:
            for request in requests:
                for name, system in systems.items():
                    timings[name].append(system.solve(request, seconds))
                advance()
    finally:
        for system in systems.values():
            system.close()
    return timings, {name: system.peak for name, system in systems.items()}


def report(title: str, timings: dict[str, list[Timing]], peaks: dict[str, int]) -> Table:
    table = Table("", "solved", "median", "p95", "our median ÷", "our p95 ÷", "peak memory", title=title)
    ours = [seconds for _, seconds in timings[US]]
    for name, rows in timings.items():
        times, solved = [seconds for _, seconds in rows], sum(answered for answered, _ in rows)
        ratios = (f"{of(ours) / of(times):.3f}" if name != US and of(times) else "" for of in (median, p95))
        share = f"{solved}/{len(rows)} ({solved / len(rows):.0%})"
        table.add_row(name, share, ms(median(times)), ms(p95(times)), *ratios, megabytes(peaks[name]))
    return table


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "cases", nargs="?", type=Path, help="JSON requests; by default from the exercise bank"
    )
    parser.add_argument("--count", type=int, default=300, help="problems to draw from the bank")
    parser.add_argument("--every", type=int, default=1, help="take every Nth problem")
    parser.add_argument("--timeout", type=float, default=jobs.DEFAULT_SECONDS, help="seconds for a problem")
    parser.add_argument("--slowest", type=int, default=0, help="list this many of our slowest")
    options = parser.parse_args()
    requests = readable(cases.choose(options.cases, options.count, options.every))
    if not requests:
        parser.error("there is no problem to solve")
    timings, peaks = measure(requests, options.timeout)
    console = Console(width=110)
    console.print(report("All problems", timings, peaks))
    solved = [k for k, (answered, _) in enumerate(timings[US]) if answered]
    if 0 < len(solved) < len(requests):
        console.print(
            report("Those that we solve", {n: [t[k] for k in solved] for n, t in timings.items()}, peaks)
        )
    for k in sorted(range(len(requests)), key=lambda k: -timings[US][k][1])[: options.slowest]:
        print(f"{ms(timings[US][k][1]):>11}  {requests[k].id}: {requests[k].problem}")


if __name__ == "__main__":
    main()
