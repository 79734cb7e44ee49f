"""The zero test: is this expression zero wherever it is real?"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.numeric import Evaluator, Point, is_negligible, is_nonzero
from solvers.calculus.plugging import substituted
from solvers.calculus.sampling import points
from solvers.formulas import Assumption

ENOUGH = 3  # a wrong formula does not vanish at three random points


@dataclass(frozen=True)
class Survey:
    """At how many sampled points all the expressions vanished, and at how many one provably did not."""

    zeros: int
    misses: int
    witness: Point | None = None
    formal: bool = False  # no real point was found, so complex values were used

    @property
    def verdict(self) -> bool | None:
        return False if self.misses else True if self.zeros >= ENOUGH else None

    @property
    def partly(self) -> bool:
        """Zero on a part of the domain only."""
        return self.misses > 0 and self.zeros >= ENOUGH


def survey(
    exprs: Sequence[sp.Expr],
    given: Sequence[Assumption] = (),
    samples: int = 10,
    stop_at_miss: bool = True,
    formal: bool = False,
    real: Sequence[sp.Expr] = (),
) -> Survey:
    """Evaluate at points of the real domain; at complex values only if that domain seems empty.

    The domain is that of the expressions and of those in `real`, which may have cancelled out of them.
    """
    evaluate = Evaluator([*exprs, *real], formal)
    zeros, misses, witness = 0, 0, None
    for point in points(evaluate.inputs, given, max(150, 4 * samples), formal):
        results = evaluate(point)
        if not all(value.is_finite() for value in results):
            continue
        values = results[: len(exprs)]
        if all(map(is_negligible, values)):
            zeros += 1 if point else ENOUGH
        elif any(map(is_nonzero, values)):
            misses, witness = misses + 1, witness or point
        if zeros + misses >= samples or (misses and stop_at_miss):
            break
    if not formal and not misses and zeros < ENOUGH:
        return survey(exprs, given, samples, stop_at_miss=False, formal=True, real=real)
    if formal and zeros >= ENOUGH:  # an identity between complex values holds on one branch only
        return Survey(zeros, 0, None, formal)
    return Survey(zeros, misses, witness, formal)


@lru_cache(maxsize=4096)
def is_zero(expr: sp.Expr, given: tuple[Assumption, ...] = ()) -> bool:
    """True only where the expression was shown to vanish identically."""
    if expr.is_Atom and not given:
        return bool(expr == 0)
    return survey([expr], given).verdict is True


def is_free_of(expr: sp.Expr, symbol: sp.Symbol, given: tuple[Assumption, ...] = ()) -> bool:
    """Whether the value does not change with the symbol, even if the formula has it."""
    return symbol not in symbols_in(expr) or is_zero(derivative(expr, symbol), given)


def is_invariant(expr: sp.Expr, move: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """Whether the value stays the same when the symbols are moved. Builds no new expression."""
    evaluate, moved = Evaluator([expr]), Evaluator(move.values())
    if not all(atom.is_Symbol for atom in evaluate.inputs):
        return is_zero(substituted(expr, move) - expr)
    agreed = 0
    for point in points({*evaluate.inputs, *moved.inputs}):
        change = evaluate({**point, **dict(zip(move, moved(point), strict=True))})[0] - evaluate(point)[0]
        agreed += is_negligible(change)
        if is_nonzero(change) or agreed > ENOUGH:
            return agreed > ENOUGH
    return is_zero(substituted(expr, move) - expr)


def is_real_somewhere(expr: sp.Expr, given: Sequence[Assumption] = ()) -> bool:
    evaluate = Evaluator([expr])
    return any(evaluate(point)[0].is_finite() for point in points(evaluate.inputs, given))


def sign_of(expr: sp.Expr, given: Sequence[Assumption] = ()) -> int | None:
    """1 or −1 where the expression has that sign at every sampled point of its domain, else None."""
    evaluate = Evaluator([expr])
    signs = set()
    for point in points(evaluate.inputs, given, tries=70):
        (value,) = evaluate(point)
        if is_nonzero(value):
            signs.add(1 if value > 0 else -1)
        if len(signs) > 1:
            return None
    return signs.pop() if signs else None
