"""The time and the compressed weight of solution pages, against the time of the solves alone.

A page should take at most twice its solve plus 50 ms. The solves and the pages are asked of two servers,
so that neither finds the other's trace in a cache.
"""

from __future__ import annotations

import argparse
import html
import json
import re
import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from urllib.parse import urlencode

from support import cases
from support.figures import ms, p95
from support.site import Site, Visitor

ALLOWANCE_SECONDS = 0.05
ASSETS = re.compile(r'(?:src|href)="(/static/[^"]+)"')


def visitor_to_new_site(stack: ExitStack) -> Visitor:
    site = Site(Path(stack.enter_context(tempfile.TemporaryDirectory())), workers=1)
    site.start()
    stack.callback(site.stop)
    return Visitor(site)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "cases", nargs="?", type=Path, help="JSON requests; by default from the exercise bank"
    )
    parser.add_argument("--count", type=int, default=200, help="problems to draw from the bank")
    parser.add_argument("--every", type=int, default=1, help="take every Nth problem")
    options = parser.parse_args()
    problems = [
        "y' = 2y + 1",
        *(each.problem for each in cases.choose(options.cases, options.count, options.every)),
    ]
    solves, pages = [], []
    with ExitStack() as stack:
        solver, reader = visitor_to_new_site(stack), visitor_to_new_site(stack)
        for problem in problems:
            solves.append(
                json.loads(solver.open("/api/v1/solve", body=json.dumps({"problem": problem})).text)[
                    "seconds"
                ]
            )
            pages.append(reader.open("/?" + urlencode({"problem": problem})))
        assets = sum(reader.open(html.unescape(path)).size for path in set(ASSETS.findall(pages[0].text)))
    if broken := [problem for problem, page in zip(problems, pages, strict=True) if page.status != 200]:
        print("No page for:", *broken, sep="\n  ")
    del solves[0], pages[0]  # the first waited for the workers to start
    times, sizes = [page.seconds for page in pages], [page.size / 1000 for page in pages]
    in_time = sum(page <= 2 * solve + ALLOWANCE_SECONDS for page, solve in zip(times, solves, strict=True))
    print(f"solve   median {ms(median(solves))}, p95 {ms(p95(solves))}")
    print(f"page    median {ms(median(times))}, p95 {ms(p95(times))}; in time: {in_time}/{len(times)}")
    print(f"weight  median {median(sizes):.1f} kB, p95 {p95(sizes):.1f} kB")
    print(f"styles and scripts, fetched once: {assets / 1000:.1f} kB")


if __name__ == "__main__":
    main()
