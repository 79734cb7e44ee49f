"""The steps from a series with unknown coefficients to their recurrence."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from solvers.calculus.algebra.factoring import compact, factors
from solvers.calculus.derivative import derivative
from solvers.calculus.zero import ENOUGH, survey
from solvers.formulas import Equation, Formula
from solvers.held import Power, Product, Quotient, product, terms
from solvers.higher_order.algebra.equations import times
from solvers.operations.board import Board
from solvers.series.local import Local
from solvers.series.shown import rising
from solvers.symbols import jet

SHOWN_TERMS = 5


@dataclass(frozen=True)
class Names:
    a: sp.IndexedBase
    n: sp.Symbol


def names_on(board: Board) -> Names:
    return Names(sp.IndexedBase(board.name("a c b d").name), board.name("n k m j"))


def falling(power: sp.Expr, order: int) -> sp.Expr:
    return sp.Mul(*(power - k for k in range(order)))


def in_factors(expr: sp.Expr, *last: sp.Expr) -> sp.Expr:
    """A held product, so that (n + 2)(n + 1) and 2(n + 1) stay as they are."""
    content, parts = factors(expr)
    if any(k < 0 for _, k in parts):
        return product(compact(expr), *last)
    ordered = sorted(parts, key=lambda part: (part[0].is_Add, -float(part[0].as_coeff_Add()[0])))
    return product(sp.sign(content), abs(content), *(f if k == 1 else Power(f, k) for f, k in ordered), *last)


def ansatz(local: Local, names: Names, exponent: sp.Expr) -> list[Equation]:
    """The series and its derivatives."""
    a, n, lines = names.a, names.n, []
    for k in range(local.order + 1):
        factor = product(*(n + exponent - j for j in range(k)), a[n], Power(local.base, n + exponent - k))
        lines.append(Equation(jet(local.problem.y, k), sp.Sum(factor, (n, k if exponent == 0 else 0, sp.oo))))
    return lines


def substituted_sums(local: Local, names: Names, exponent: sp.Expr, offset: int) -> list[Equation]:
    """The equation with the series put in, and then with every sum over the power n + exponent + offset."""
    a, n, plain, shifted = names.a, names.n, [], []

    def summed(weight: sp.Expr, k: int, j: int, shift: int) -> sp.Expr:
        m = n + shift
        rates = (m + exponent - i for i in range(k))
        term = product(*rates, a[m], Power(local.base, m + exponent - k + j))
        return times(weight, sp.Sum(term, (n, (k if exponent == 0 else 0) - shift, sp.oo)))

    for k, part in reversed(list(enumerate(local.parts))):
        for j in range((local.degree or 0) + 1):
            if (weight := local.expansion(part, j)) != 0:
                plain.append(summed(weight, k, j, 0))
                shifted.append(summed(weight, k, j, k - j + offset))
    return [Equation(terms(*sums), local.forcing) for sums in dict.fromkeys((tuple(plain), tuple(shifted)))]


def weights(local: Local, power: sp.Expr) -> list[sp.Expr]:
    """wⱼ with Σ wⱼ·aₘ₋ⱼ = 0, where aₘ stands at t^power. For polynomial coefficients only."""
    taylor = local.taylor((local.degree or 0) + local.order + 1)
    columns = zip(*taylor, strict=True)
    return [
        compact(sp.Add(*(q * falling(power - j, k) for k, q in enumerate(column))))
        for j, column in enumerate(columns)
    ]


def collected_line(
    local: Local, names: Names, top: sp.Expr, exponent: sp.Expr, right: sp.Expr = sp.S.Zero
) -> Equation:
    found = weights(local, top + exponent)
    return Equation(terms(*(in_factors(w, names.a[top - j]) for j, w in enumerate(found) if w != 0)), right)


def solved_line(local: Local, names: Names, top: sp.Expr, exponent: sp.Expr) -> Equation:
    """a at the index `top`, by the earlier coefficients."""
    leading, *rest = weights(local, top + exponent)
    used = {names.a[top - j]: w for j, w in enumerate(rest, 1) if w != 0}
    if len(used) != 1:
        above = terms(*(in_factors(-w, a) for a, w in used.items()))
        return Equation(names.a[top], Quotient(above, in_factors(leading)) if used else sp.S.Zero)
    ((earlier, weight),) = used.items()
    content, parts = factors(-weight / leading)
    above, below = (sp.Mul(*(f ** (side * k) for f, k in parts if side * k > 0)) for side in (1, -1))
    upper, lower = in_factors(abs(content.p) * above, earlier), in_factors(content.q * below)
    return Equation(names.a[top], product(sp.sign(content), upper if lower == 1 else Quotient(upper, lower)))


@dataclass(frozen=True)
class Obeys:
    """The claim that the coefficients satisfy a displayed relation, for each n from `first` on."""

    relation: Equation
    names: Names
    values: tuple[sp.Expr, ...]
    first: int = 0

    def check(self) -> bool | None:
        gaps = []
        for n in range(self.first, len(self.values)):
            gap = self.relation.residual.xreplace({self.names.n: sp.Integer(n)})
            indices = {a: int(a.indices[0]) for a in gap.atoms(sp.Indexed)}
            if all(k < len(self.values) for k in indices.values()) and not gap.has(sp.zoo, sp.nan):
                gaps.append(
                    gap.xreplace({a: self.values[k] if k >= 0 else sp.S.Zero for a, k in indices.items()})
                )
        return not any(gaps) or survey(gaps, samples=ENOUGH).verdict


def expanded_coefficients(local: Local) -> list[Formula]:
    """The Taylor series of each coefficient that is no polynomial."""
    functions = (
        f
        for f in dict.fromkeys((*reversed(local.parts), local.forcing))
        if not f.is_polynomial(local.problem.x)
    )
    return [
        Equation(f, rising(local.expansion.first(f, local.depth(f) + SHOWN_TERMS), local.base))
        for f in functions
    ]


def equations_by_power(
    local: Local, names: Names, exponent: sp.Expr, indices: range, logarithm: Sequence[sp.Expr] = ()
) -> list[Equation]:
    """What the lowest powers say. What a known series times a logarithm leaves over goes to the right."""
    taylor, right = local.taylor(indices.stop), local.scaled(local.forcing, 0, indices.stop)
    r = sp.Dummy(real=True)
    lines = []
    for m in indices:
        found = (
            sp.Add(*(q[j] * falling(exponent + m - j, k) for k, q in enumerate(taylor))) for j in range(m + 1)
        )
        own, *earlier = (compact(weight) for weight in found)
        first = Product(0, names.a[m]) if own == 0 else times(own, names.a[m])
        rest = (times(weight, names.a[m - j]) for j, weight in enumerate(earlier, 1) if weight != 0)
        left_over = (
            c * q[m - i] * derivative(falling(r, k), r).xreplace({r: exponent + i})
            for i, c in enumerate(logarithm[: m + 1])
            for k, q in enumerate(taylor)
        )
        lines.append(Equation(terms(first, *rest), right[m] - sp.Add(*left_over)))
    return lines
