"""Summaries of measurements."""

from __future__ import annotations

import math
from collections.abc import Sequence


def p95(values: Sequence[float]) -> float:
    return sorted(values)[math.ceil(0.95 * len(values)) - 1]


def ms(seconds: float) -> str:
    return f"{1000 * seconds:.1f} ms"


def megabytes(size: float) -> str:
    return f"{size / 10**6:.0f} MB"
