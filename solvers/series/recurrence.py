"""The recurrence for the coefficients of a power or Frobenius series, logarithmic cases included.

With θ = t·d/dt the equation is Σₖ qₖ(t)·θ(θ − 1)…(θ − k + 1) y = g, where qₖ = pₖ·t^(n − k) up to a common
power of t, chosen so that qₙ(0) ≠ 0. At an ordinary point the exponents are 0, …, n − 1.

A series is a list over j of lists over l: the coefficient of t^(exponent + j)·(ln t)^l / l!.
Numbers are of any one type with + − × ÷: SymPy's, FLINT's rationals, or balls.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

Number: TypeAlias = Any
Logs: TypeAlias = list[Number]


def _theta(logs: Logs, shift: Number) -> Logs:
    """θ acts on the logarithms beside t^s as s plus a step down."""
    return [shift * c + above for c, above in zip(logs, [*logs[1:], 0], strict=False)]


def _falling(logs: Logs, power: Number, order: int) -> list[Logs]:
    """θ(θ − 1)…(θ − k + 1) of one term, for k = 0, …, order."""
    images = [logs]
    for k in range(order):
        images.append(_theta(images[-1], power - k))
    return images


def indicial_at(taylor: Sequence[Sequence[Number]], power: Number) -> list[Number]:
    """The Taylor coefficients of the indicial polynomial Σₖ qₖ(0)·s(s − 1)…(s − k + 1) about s = power."""
    order = len(taylor) - 1
    images = _falling([*[0] * order, 1], power, order)
    used = [(q[0], image) for q, image in zip(taylor, images, strict=True) if q]
    return [sum(q * image[order - k] for q, image in used) for k in range(order + 1)]


def _undo(indicial: list[Number], skipped: int, right: Logs) -> Logs:
    """Solve the indicial operator for one term. At a root, the logarithms rise by its multiplicity."""
    found: Logs = [0] * (len(right) + skipped)
    for power in reversed(range(len(right))):
        known = zip(indicial[skipped + 1 :], found[power + skipped + 1 :], strict=False)
        found[power + skipped] = (right[power] - sum(a * c for a, c in known)) / indicial[skipped]
    return found


def coefficients(
    taylor: Sequence[Sequence[Number]],
    exponent: Number,
    roots: Mapping[int, int],
    count: int,
    start: Logs | None = None,
    forcing: Sequence[Logs] = (),
    reduce: Callable[[Number], Number] | None = None,
) -> list[Logs]:
    """The first `count` terms of the series that begins at t^exponent.

    `taylor[k]` holds the Taylor coefficients of qₖ; a short list goes on with zeros. `roots` maps each j for
    which exponent + j is an indicial root to its multiplicity; the coefficients that are free there are
    taken as zero. A solution of the homogeneous equation has a `start`: [1], or [0, 1] for t^exponent·ln t.
    A particular solution has `forcing`, the series of g with the same exponent.
    """
    order = len(taylor) - 1
    tails = [(k, j, q) for k, row in enumerate(taylor) for j, q in enumerate(row) if j and not q == 0]  # noqa: SIM201
    tails.sort(key=lambda tail: tail[1])
    series: list[Logs] = []
    images: list[list[Logs]] = []
    for m in range(count):
        right = list(forcing[m]) if m < len(forcing) else []
        right += [0] * (len(series[-1]) - len(right) if series else 0)
        for k, j, q in tails:
            if j > m:
                break
            for power, c in enumerate(images[m - j][k]):
                right[power] -= q * c
        term = start if start and not m else _undo(indicial_at(taylor, exponent + m), roots.get(m, 0), right)
        term = [reduce(c) for c in term] if reduce else term
        while len(term) > max(len(series[-1]) if series else 0, 1) and term[-1] == 0:
            term.pop()
        series.append(term)
        images.append(_falling(term, exponent + m, order))
    return series
