"""A cold `ode-tutor solve`, and `--help`, against `python -c "import sympy"` in the same run."""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import time
from statistics import median

from support.figures import ms

PEER = "import sympy"
COMMANDS = {
    PEER: ["-c", PEER],
    "--help": ["-m", "tutor", "--help"],
    "solve, first order": ["-m", "tutor", "solve", "xy' + y = y^2"],
    "solve, second order": ["-m", "tutor", "solve", "y'' + y = x, y(0) = y'(0) = 0"],
}


def timed(arguments: list[str]) -> tuple[float, float]:
    """Seconds on the clock, and of the processor (0 on Windows)."""
    before, start = os.times(), time.perf_counter()
    subprocess.run([sys.executable, *arguments], stdout=subprocess.DEVNULL, check=True)
    seconds, after = time.perf_counter() - start, os.times()
    return (
        seconds,
        after.children_user + after.children_system - before.children_user - before.children_system,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=15)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    for arguments in COMMANDS.values():
        timed(arguments)  # compiles a checkout, as installing has compiled SymPy
    rounds = [{name: timed(each) for name, each in COMMANDS.items()} for _ in range(parser.parse_args().runs)]
    medians = {name: [median(one[name][k] for one in rounds) for k in (0, 1)] for name in COMMANDS}
    for name, (clock, processor) in medians.items():
        print(f"{name:20} {ms(clock):>10}  × {clock / medians[PEER][0]:.2f}   (processor {ms(processor)})")


if __name__ == "__main__":
    main()
