"""A linear equation with linear conditions at the two ends of an interval."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.numeric import number
from solvers.calculus.tidy import cancelled, tidy
from solvers.calculus.zero import sign_of
from solvers.formulas import Assumption, Between, Equation, Formula, Relation
from solvers.held import terms
from solvers.higher_order.basis import JUMPS, left_side
from solvers.linear_form import LinearForm, linear_form, linear_parts
from solvers.operations.inverses import TURN, real_zeros
from solvers.problem import Problem
from solvers.symbols import At, fresh, jet
from solvers.trace import GiveUp, Step, step

LOW, HIGH = 0, 1
ORDERS = range(2, 5)
NEARBY = sp.Rational(1, 10**12)
TURNS = range(-40, 41)


@dataclass(frozen=True)
class Condition:
    """Σ weights[side][k] · y⁽ᵏ⁾(end) = value. If `value` is None, that sum need only stay bounded."""

    weights: tuple[tuple[sp.Expr, ...], tuple[sp.Expr, ...]]
    value: sp.Expr | None

    @property
    def sides(self) -> tuple[int, ...]:
        return tuple(side for side in (LOW, HIGH) if any(weight != 0 for weight in self.weights[side]))

    def part(self, side: int, function: sp.Expr, x: sp.Symbol) -> sp.Expr:
        """What one end contributes, still as a function of x."""
        return sp.Add(*(w * derivative(function, x, k) for k, w in enumerate(self.weights[side]) if w != 0))


@dataclass(frozen=True)
class BoundaryForm:
    linear: LinearForm
    problem: Problem
    ends: tuple[sp.Expr, sp.Expr]
    conditions: tuple[Condition, ...]
    assumed: tuple[Assumption, ...] = ()  # of the parameters, beyond what was typed

    @property
    def x(self) -> sp.Symbol:
        return self.problem.x

    @property
    def xi(self) -> sp.Symbol:
        return fresh("xi s", self.problem.symbols)

    @property
    def order(self) -> int:
        return self.linear.order

    @property
    def is_homogeneous(self) -> bool:
        return self.linear.forcing == 0 and not any(condition.value for condition in self.conditions)

    @property
    def given(self) -> tuple[Assumption, ...]:
        return (*self.problem.assuming, *self.assumed, self.inside(self.x), self.inside(self.xi))

    def inside(self, variable: sp.Symbol) -> Between:
        return Between(self.ends[LOW], variable, self.ends[HIGH])

    @property
    def interval(self) -> Between:
        return Between(
            self.ends[LOW], self.x, self.ends[HIGH], not self.is_singular(LOW), not self.is_singular(HIGH)
        )

    @property
    def validity(self) -> tuple[Assumption, ...]:
        """What goes with an answer. The interval itself says in which order its ends are."""
        of_ends = self.interval.free_symbols
        kept = (a for a in self.assumed if getattr(a, "sign", "") != ">" or not a.free_symbols <= of_ends)
        return (*kept, self.interval)

    def assuming(self, *more: Assumption) -> BoundaryForm:
        new = (a for a in more if a not in self.problem.assuming)
        return replace(self, assumed=tuple(dict.fromkeys((*self.assumed, *new))))

    def is_singular(self, side: int) -> bool:
        end = self.ends[side]
        return bool(end.is_infinite) or not all(
            is_finite(c.xreplace({self.x: end})) for c in monic(self.linear)
        )

    def shown(self, condition: Condition, function: sp.Symbol, homogeneous: bool = False) -> Formula:
        values = [
            weight * At(jet(function, k), self.ends[side])
            for side in (LOW, HIGH)
            for k, weight in enumerate(condition.weights[side])
        ]
        if condition.value is None:
            return Relation(sp.Abs(sp.Add(*values), evaluate=False), "<", sp.oo)
        return Equation(terms(*values), sp.S.Zero if homogeneous else condition.value)

    @property
    def operator(self) -> sp.Expr:
        return left_side(self.linear.coefficients, self.problem.y)


def is_finite(value: sp.Expr) -> bool:
    return not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds, sp.Limit)


@lru_cache(maxsize=32)
def monic(form: LinearForm) -> tuple[sp.Expr, ...]:
    return tuple(cancelled(c / form.coefficients[-1]) for c in form.coefficients[:-1])


@lru_cache(maxsize=32)
def _recognised(problem: Problem) -> BoundaryForm | Step:
    linear = linear_form(problem.without_conditions())
    if linear is None or any(c.has(*JUMPS) for c in linear.coefficients):
        return step("green.not-linear")
    if linear.order not in ORDERS:
        return step("green.wrong-order", order=linear.order)
    linear = _as_typed(linear)
    ends, assumed = _ordered(problem)
    values = tuple(At(jet(problem.y, k), end) for end in ends for k in range(linear.order))
    conditions = []
    for equation in problem.conditions:
        letters = {value: sp.Dummy() for value in values}
        parts = linear_parts(equation.residual.xreplace(letters), tuple(letters.values()))
        if parts is None or not equation.residual.atoms(At) <= set(values) or equation.has(problem.x):
            return step("green.odd-condition", equation)
        conditions.append(Condition((parts[0][: linear.order], parts[0][linear.order :]), -parts[1]))
    for point in problem.bounded_at:
        conditions.append(Condition(((sp.S.One,), ()) if point == ends[LOW] else ((), (sp.S.One,)), None))
    conditions.sort(key=lambda condition: sum(condition.sides) / max(len(condition.sides), 1))
    return BoundaryForm(linear, problem, ends, tuple(conditions), assumed)


def _as_typed(linear: LinearForm) -> LinearForm:
    """The sign of G is that of the operator as it was written: −y″ = f is not turned into y″ = −f."""
    equation, top = linear.problem.equation, jet(linear.problem.y, linear.order)
    if equation.right.has(top) or derivative(equation.residual, top) == linear.coefficients[-1]:
        return linear
    return LinearForm(linear.problem, tuple(-c for c in linear.coefficients), -linear.forcing)


def boundary_form(problem: Problem) -> BoundaryForm | None:
    found = _recognised(problem)
    return found if isinstance(found, BoundaryForm) else None


def why_not(problem: Problem) -> Step | None:
    found = _recognised(problem)
    return found if isinstance(found, Step) else None


def _ordered(problem: Problem) -> tuple[tuple[sp.Expr, sp.Expr], tuple[Assumption, ...]]:
    """Symbolic ends are taken in the order that positive parameters give, or else the alphabet."""
    a, b = problem.condition_points
    if a.is_infinite or b.is_infinite:
        return ((b, a) if a == sp.oo or b == -sp.oo else (a, b)), ()
    if sign := sign_of(b - a, problem.assuming):
        return ((a, b) if sign > 0 else (b, a)), ()
    if sign_of(b - a, [Relation(s, ">") for s in symbols_in(b - a)]) == -1:
        a, b = b, a
    gap = tidy(b - a).as_coeff_Mul()[1]
    return (a, b), (Relation(gap, ">") if gap.is_Symbol else Relation(b, ">", a),)


def with_positive_parameters(form: BoundaryForm, *apart: sp.Symbol) -> BoundaryForm:
    """Each parameter of which nothing is known is taken to be positive."""
    known = {
        s
        for a in (*form.problem.assuming, *form.assumed)
        for s in a.free_symbols
        if getattr(a, "sign", "") != "!="
    }
    return form.assuming(*(Relation(p, ">") for p in form.problem.parameters if p not in (*known, *apart)))


def require_smooth_inside(form: BoundaryForm) -> None:
    """The theory needs continuous coefficients between the ends."""
    x, (low, high) = form.x, (float(end) if end.is_infinite else number(end) for end in form.ends)
    if low is None or high is None:
        return
    for expr in (*monic(form.linear), cancelled(1 / form.linear.coefficients[-1]), form.linear.forcing):
        divisors = [p.base for p in expr.atoms(sp.Pow) if p.exp.is_negative and p.base.has(x)]
        divisors += [
            (sp.cos if isinstance(f, sp.tan | sp.sec) else sp.sin)(f.args[0])
            for f in expr.atoms(sp.tan, sp.sec, sp.cot, sp.csc)
        ]
        for zero in (value for divisor in divisors for value in real_zeros(divisor, x).values):
            for point in {zero.xreplace({TURN: sp.Integer(k)}) for k in TURNS} if zero.has(TURN) else {zero}:
                if (
                    (where := number(point)) is not None
                    and low < where < high
                    and not _is_removable(expr, x, point)
                ):
                    raise GiveUp(step("green.singular-inside", point=Equation(x, point)))


def _is_removable(expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> bool:
    """As 0 is for (sin x)/x: the values on both sides stay bounded and agree."""
    values = [number(expr.xreplace({x: point + gap})) for gap in (-NEARBY, NEARBY, 2 * NEARBY)]
    return None not in values and all(abs((value or 0) - (values[0] or 0)) < 1e-6 for value in values)
