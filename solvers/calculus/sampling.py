"""Seeded random points that satisfy given equations and inequalities."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Sequence

import sympy as sp
from flint import arb

from solvers.calculus.numeric import Ball, Evaluator, Point, is_negligible, is_nonzero, number
from solvers.formulas import Assumption, Between, Equation, Relation

RANGES = ((0.1, 0.9), (-2.0, 2.0), (1.1, 3.0), (-3.0, -0.1), (-7.0, 7.0), (0.1, 6.0), (-0.5, 0.5))
FAR_RANGES = (*RANGES, (5.0, 40.0), (-40.0, -5.0), (30.0, 2000.0), (0.0, 0.05))
NEAR_TRIES = 35
ROOT_ERROR = arb(0, arb(2) ** -300)
CONVERGED = arb(2) ** -320
SECANT_STEPS = 40
_TESTS: dict[str, Callable[[Ball], bool]] = {
    "!=": is_nonzero,
    ">": lambda gap: gap > 0,
    ">=": lambda gap: gap > 0 or is_negligible(gap),
    "<": lambda gap: gap < 0,
    "<=": lambda gap: gap < 0 or is_negligible(gap),
}


def relations_in(given: Iterable[Assumption]) -> list[Relation]:
    """The inequalities among the assumptions, an interval as its two ends."""
    parts = (a.relations if isinstance(a, Between) else (a,) for a in given)
    return [r for part in parts for r in part if isinstance(r, Relation) and r.sign in _TESTS]


def points(
    inputs: Iterable[sp.Basic], given: Sequence[Assumption] = (), tries: int = 150, formal: bool = False
) -> Iterator[Point]:
    """Those of `tries` random points that satisfy the assumptions, or could be moved so that they do."""
    curves = [Evaluator([a.residual], formal) for a in given if isinstance(a, Equation)]
    relations = [] if formal else relations_in(given)
    gaps = Evaluator(r.left - r.right for r in relations)
    atoms = sorted({*inputs, *gaps.inputs, *(atom for c in curves for atom in c.inputs)}, key=_stable_key)
    bounds = _bounds(relations)
    rng = random.Random(1)
    for attempt in range(tries if atoms else 1):
        point = {atom: arb(_draw(atom, attempt, bounds.get(atom), rng)) for atom in atoms}
        if _onto_all(curves, point, attempt) and all(
            _TESTS[r.sign](gap) for r, gap in zip(relations, gaps(point), strict=True)
        ):
            yield point


def _stable_key(atom: sp.Basic) -> tuple[int, str]:
    return (0, atom.name) if atom.is_Symbol else (1, str(atom))


def _bounds(relations: list[Relation]) -> dict[sp.Basic, tuple[float | None, float | None]]:
    """Numeric bounds on single symbols, so that a narrow or distant interval is still sampled."""
    bounds: dict[sp.Basic, tuple[float | None, float | None]] = {}
    for relation in relations:
        if relation.left.is_Symbol and relation.sign != "!=" and (end := number(relation.right)) is not None:
            low, high = bounds.get(relation.left, (None, None))
            bounds[relation.left] = (end, high) if ">" in relation.sign else (low, end)
    return bounds


def _draw(
    atom: sp.Basic, attempt: int, bounds: tuple[float | None, float | None] | None, rng: random.Random
) -> float:
    if attempt % 3 == 0 and attempt < NEAR_TRIES:
        value = rng.uniform(*RANGES[attempt // 3 % len(RANGES)])
    else:
        value = rng.uniform(*rng.choice(RANGES if attempt < NEAR_TRIES else FAR_RANGES))
    low, high = bounds or (None, None)
    if low is not None:
        value = low + abs(value) if high is None else rng.uniform(low, high)
    elif high is not None:
        value = high - abs(value)
    if atom.is_Symbol and atom.is_integer:
        value = rng.randint(-3, 6)
    return (abs(value) or 1) if atom.is_Symbol and atom.is_positive else value


def _onto_all(curves: list[Evaluator], point: Point, attempt: int) -> bool:
    """Move the point onto each curve in turn, by a coordinate that the earlier curves do not use."""
    used: set[sp.Basic] = set()
    for curve in curves:
        movable = [a for a in curve.inputs if a not in used and not (a.is_Symbol and a.is_integer)]
        if not is_negligible(curve(point)[0]) and not _onto(curve, point, movable, attempt):
            return False
        used.update(curve.inputs)
    return True


def _onto(curve: Evaluator, point: Point, movable: list[sp.Basic], attempt: int) -> bool:
    turn = attempt % len(movable) if movable else 0
    rotated = movable[turn:] + movable[:turn]
    # One secant step settles a coordinate that enters linearly, and there usually is one.
    for steps, atoms in ((2, rotated), (SECANT_STEPS, rotated[:2])):
        for atom in atoms:
            root = _secant(curve, dict(point), atom, steps)
            if root is not None:
                point[atom] = root
                return True
    return False


def _secant(curve: Evaluator, point: Point, atom: sp.Basic, steps: int) -> Ball | None:
    def height(where: Ball) -> Ball:
        point[atom] = where
        return curve(point)[0]

    old = point[atom]
    new = old + 2.0**-7
    old_height, new_height = height(old), height(new)
    for _ in range(steps):
        move = (new_height * (new - old) / (new_height.mid() - old_height.mid())).mid()
        if not move.is_finite() or abs(move) > 1e40:
            return None
        if abs(move) < CONVERGED * (1 + abs(new)):
            root = new + ROOT_ERROR * (1 + abs(new))
            return root if is_negligible(height(root)) else None
        old, old_height = new, new_height
        for _ in range(6):  # step back into the domain
            new = (old - move).mid()
            new_height = height(new)
            if new_height.is_finite():
                break
            move /= 4
    return None
