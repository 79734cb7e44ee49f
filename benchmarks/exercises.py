"""Count the different problems of each topic and level, and mark each one's key with the checker.

python benchmarks/exercises.py [--count 100] [TOPIC ...]
"""

from __future__ import annotations

import argparse
import sys
import time
from itertools import chain, zip_longest

from tutor.checking import check_answer
from tutor.reading import read_problem
from tutor.teaching import bank
from tutor.teaching.exercise import Unfit, drafts, vetted


def survey(topic: bank.Topic, level: int, count: int) -> bool:
    streams = (drafts(template, "benchmark") for template in topic.templates if template.level == level)
    kept: set[str] = set()
    dropped, refused, start = 0, [], time.process_time()
    for draft in filter(None, chain.from_iterable(zip_longest(*streams))):
        try:
            _, answer = vetted(draft)
        except Unfit:
            dropped += 1
            continue
        kept.add(draft.problem)
        problem, template = read_problem(draft.problem).problem, draft.template
        verdict = check_answer(problem, answer, template.method, template.terms)
        if verdict.verdict != "correct":
            refused.append(f"    {verdict.verdict} ({verdict.reason}): {draft.problem}  →  {answer}")
        if len(kept) == count:
            break
    seconds = time.process_time() - start
    print(
        f"{topic.name:28}{level:>6}{len(kept):>10}{dropped:>9}{len(refused):>14}{seconds:>9.1f}",
        *refused,
        sep="\n",
    )
    return len(kept) == count and not refused


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="*")
    parser.add_argument("--count", type=int, default=100)
    arguments = parser.parse_args()
    topics = list(map(bank.topic, arguments.topics)) or bank.topics()
    print(f"{'topic':28}{'level':>6}{'problems':>10}{'dropped':>9}{'key refused':>14}{'CPU s':>9}")
    passed = [survey(topic, level, arguments.count) for topic in topics for level in bank.LEVELS]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
