"""Time and memory of `ode-tutor worksheet` and `ode-tutor grade`, at a class's size and at ten times it.

python benchmarks/teaching.py [--variants 30] [--students 300] [--times 10]

A worksheet has at most 200 variants, so the large run has five times the variants and students,
and twice the problems.
Memory is the peak of the command and its workers together.
"""

from __future__ import annotations

import argparse
import csv
import json
import random
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

TOPICS = ("separable", "homogeneous", "exact", "linear", "bernoulli")


def measured(label: str, *words: object) -> tuple[float, float]:
    """Wall and processor seconds of a command."""
    start, peak, used = time.perf_counter(), 0, {}
    process = psutil.Popen([sys.executable, "-m", "tutor", *map(str, words)], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
            used.update({member.pid: sum(member.cpu_times()[:2]) for member in family})
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"{label}: the command failed")
    wall, processor = time.perf_counter() - start, sum(used.values())
    print(f"{label:34}{wall:8.1f} s wall{processor:8.1f} s CPU{peak / 2**20:7.0f} MiB", flush=True)
    return wall, processor


def student_answer(key: str, rng: random.Random) -> str:
    """Students write different texts, so that few checks are saved by repeats. About half are wrong."""
    text = re.sub(r"\bC\b", rng.choice(["C", "K", "A", "C1", "(2*C)", "(C + 1)"]), key)
    first = text.partition(";")[0]
    slips = [
        first,
        first.replace("+", "-", 1),
        f"{first} + {rng.randint(1, 9)}*x",
        first.replace("2", "3", 1),
    ]
    return rng.choice([text] * 3 + slips)


def write_responses(path: Path, variants: list[Any], students: int) -> None:
    rng = random.Random(1)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["student", "variant", *range(1, len(variants[0]["problems"]) + 1)])
        for number in range(students):
            variant = variants[number % len(variants)]
            answers = (student_answer(each["answer"], rng) for each in variant["problems"])
            writer.writerow([f"Student {number}", variant["number"], *answers])


def run(folder: Path, variants: int, each: int, students: int) -> list[tuple[float, float]]:
    topics = ",".join(f"{topic}:1" for topic in TOPICS * each)
    options = ("--topics", topics, "--variants", variants, "--seed", 1, "-o", folder)
    making = measured(f"worksheet {variants} × {each * len(TOPICS)}", "worksheet", *options)
    stored = json.loads((folder / "worksheet.json").read_text(encoding="utf-8"))["variants"]
    print(f"    {len({p['problem'] for variant in stored for p in variant['problems']})} different problems")
    write_responses(folder / "responses.csv", stored, students)
    files = (folder / "worksheet.json", folder / "responses.csv", "-o", folder / "marks.csv")
    marking = measured(f"grade {students} × {each * len(TOPICS)}", "grade", *files)
    with (folder / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        marks = list(csv.DictReader(file))
    distinct = len({(mark["variant"], mark["problem"], mark["answer"]) for mark in marks})
    print(f"    {distinct} different answers; {dict(Counter(mark['verdict'] for mark in marks))}")
    return [making, marking]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--variants", type=int, default=30)
    parser.add_argument("--students", type=int, default=300)
    parser.add_argument("--times", type=int, default=10, choices=[1, 2, 4, 10], help="1 skips the large run")
    sizes = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        small = run(Path(folder, "small"), sizes.variants, 1, sizes.students)
        if sizes.times == 1:
            return
        large = run(
            Path(folder, "large"), sizes.variants * sizes.times // 2, 2, sizes.students * sizes.times // 2
        )
    for name, before, after in zip(("worksheet", "grade"), small, large, strict=True):
        print(
            f"{name} grows {after[0] / before[0]:.1f} times in wall time, {after[1] / before[1]:.1f} in CPU"
        )


if __name__ == "__main__":
    main()
