"""The indicial equation at a regular singular point, and the series that belong to its roots."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers.calculus.algebra.factoring import compact
from solvers.calculus.algebra.powers import root
from solvers.calculus.algebra.products import coefficients, expanded
from solvers.calculus.algebra.signs import assumed_sign
from solvers.calculus.integration.fractions import real_factors
from solvers.calculus.numeric import number
from solvers.held import product, terms
from solvers.operations.board import Board
from solvers.series import recurrence
from solvers.series.expansion import plain
from solvers.series.local import Local
from solvers.series.shown import power_of, rising
from solvers.trace import GiveUp, step

WIDEST_GAP = 60


@dataclass(frozen=True)
class Branch:
    """t^exponent · Σ rows[l][j]·tʲ·(ln t)ˡ. A complex exponent stands for a conjugate pair."""

    exponent: sp.Expr
    rows: tuple[tuple[sp.Expr, ...], ...]
    repeat: int  # how many branches with this exponent come before it
    meets: int | None  # the index at which the recurrence reaches a greater root


def indicial_roots(board: Board, indicial: sp.Expr, r: sp.Symbol) -> dict[sp.Expr, int]:
    """With multiplicities, greatest first; of a conjugate pair, the upper one."""
    factors = real_factors(indicial, r, board.given)
    if factors is None:
        raise GiveUp(step("frobenius.no-roots"), board.steps)
    roots = {}
    for factor, multiplicity in factors:
        c, b, *square = coefficients(factor, r) or ()
        if not square:
            roots[compact(-c / b)] = multiplicity
            continue
        centre = compact(-b / (2 * square[0]))
        gap = compact(centre**2 - c / square[0])
        sign, assuming = assumed_sign(gap, board.given)
        board.assume(*assuming)
        spread = root(sign * gap, sp.S.Half, board.given, any_sign=True)
        roots |= dict.fromkeys(
            [centre + spread, centre - spread] if sign > 0 else [centre + sp.I * spread], multiplicity
        )
    return dict(
        sorted(roots.items(), key=lambda item: (-(number(item[0]) or 0), item[0].could_extract_minus_sign()))
    )


def _exact(value: sp.Expr | int) -> sp.Expr:
    value = sp.S(value)
    if not value.has(sp.I):
        return plain(value)
    top, bottom = sp.fraction(compact(value))
    conjugate = bottom.xreplace({sp.I: -sp.I})
    return expanded(top * conjugate / expanded(bottom * conjugate))


def branches(near: Local, roots: dict[sp.Expr, int], count: int) -> list[Branch]:
    """A series is taken far enough to show whether it meets a logarithm."""
    found = []
    for exponent, multiplicity in roots.items():
        gaps = {expanded(other - exponent): n for other, n in roots.items()}
        ahead = {int(gap): n for gap, n in gaps.items() if gap.is_Integer and gap >= 0}
        if max(ahead) > WIDEST_GAP:
            raise GiveUp(step("frobenius.too-far"))
        length = max(count, max(ahead) + 1)
        for repeat in range(multiplicity):
            start = [*[sp.S.Zero] * repeat, sp.factorial(repeat)]
            series = recurrence.coefficients(
                near.taylor(length), exponent, ahead, length, start, reduce=_exact
            )
            rows = tuple(
                tuple(
                    term[power] / sp.factorial(power) if power < len(term) else sp.S.Zero for term in series
                )
                for power in range(max(map(len, series)))
            )
            found.append(Branch(exponent, rows, repeat, min(filter(None, ahead), default=None)))
    return found


def ends(near: Local, branch: Branch) -> bool:
    """Whether the series is a finite sum: the recurrence has nothing but zeros left to work on."""
    if near.degree is None or len(branch.rows) > 1:
        return False
    reach = max(j for row in near.taylor(near.degree + near.order + 1) for j, q in enumerate(row) if q != 0)
    row = branch.rows[0]
    return not any(row[len(row) - reach :]) and len(row) > reach


def real_solutions(near: Local, branch: Branch) -> list[sp.Expr]:
    """The real solutions that a branch stands for."""
    base, log = near.base, sp.log(near.base)
    centre, spread = branch.exponent.as_independent(sp.I, as_Add=True)

    def written(rows: list[tuple[sp.Expr, ...]], *factors: sp.Expr) -> list[sp.Expr]:
        parts = []
        for power, row in reversed(list(enumerate(rows))):
            if any(row):
                first = next(k for k, c in enumerate(row) if c != 0) if spread == 0 else 0
                parts.append(
                    product(
                        power_of(base, centre + first),
                        rising(row[first:], base, ends(near, branch)),
                        log**power,
                        *factors,
                    )
                )
        return parts

    if spread == 0:
        return [terms(*written(list(branch.rows)))]
    cosine, sine = sp.cos(spread / sp.I * log), sp.sin(spread / sp.I * log)
    even = [tuple(c.xreplace({sp.I: sp.S.Zero}) for c in row) for row in branch.rows]
    odd = [tuple(expanded((c - c.xreplace({sp.I: sp.S.Zero})) / sp.I) for c in row) for row in branch.rows]
    opposite = [tuple(-c for c in row) for row in odd]
    return [
        terms(*written(even, cosine), *written(opposite, sine)),
        terms(*written(even, sine), *written(odd, cosine)),
    ]
