"""The steps that build a Green's function from series. Each series is shown by its first terms."""

from __future__ import annotations

import math
from dataclasses import dataclass

import sympy as sp
from flint import arb, arb_mat

from solvers.boundary import properties
from solvers.boundary.ends import coefficient_names
from solvers.boundary.form import HIGH, LOW, BoundaryForm
from solvers.boundary.narration import DELTA, G, combined, jump_rule, two_branches
from solvers.boundary.numerics.approximation import Approximation
from solvers.boundary.numerics.pieces import Piece, exponents_of, indicial_polynomial
from solvers.boundary.numerics.series import Series, written
from solvers.boundary.numerics.taylor import ball, plain_number
from solvers.calculus.derivative import derivative
from solvers.calculus.numeric import Ball, Evaluator
from solvers.formulas import Between, Equation, Formula, Phrase, Relation, System, Table
from solvers.held import ELLIPSIS, product, terms
from solvers.higher_order.basis import indexed
from solvers.symbols import real
from solvers.trace import Step, step

SHOWN_TERMS = 5
SHOWN_DIGITS = 6
NOT_SHOWN = 1e-7
SHORT_FRACTION = 10**7
ROUNDING = 1e-9


@dataclass(frozen=True)
class Cancels:
    """The claim that at each point the terms of each sum cancel, to that share of the largest term."""

    sums: tuple[tuple[sp.Expr, ...], ...]
    variable: sp.Symbol
    points: tuple[sp.Expr, ...]
    tolerance: float

    def check(self) -> bool | None:
        evaluators = [Evaluator(parts) for parts in self.sums]
        values = [evaluate({self.variable: ball(p)}) for evaluate in evaluators for p in self.points]
        if not all(value.is_finite() for parts in values for value in parts):
            return None
        largest = max(abs(float(value)) for parts in values for value in parts)
        return all(abs(float(sum(parts))) <= self.tolerance * largest for parts in values)


def short_number(value: Ball) -> sp.Expr:
    number = plain_number(value)
    return (
        number if number.is_Rational and number.q < SHORT_FRACTION else sp.Float(float(value), SHOWN_DIGITS)
    )


def shown_radius(piece: Piece) -> sp.Expr:
    if math.isinf(piece.radius):
        return sp.oo
    near = sp.Rational(piece.radius).limit_denominator(16)
    return near if abs(near - piece.radius) < ROUNDING else sp.Float(piece.radius * (1 - 5e-4), 4)


def shown_error(error: float) -> sp.Expr:
    """Rounded up to one digit, and never below what the printed coefficients carry."""
    exponent = math.floor(math.log10(error := max(error, 1e-16)))
    return sp.Float(math.ceil(error / 10**exponent) * 10.0**exponent, 1)


def beginning(series: Series, piece: Piece, t: sp.Expr | None = None) -> sp.Expr:
    """The first terms that matter on the piece."""
    found = series.leading_terms(piece.reach, NOT_SHOWN)[:SHOWN_TERMS]
    parts = [written(short_number(c), piece.t if t is None else t, power, logs) for power, logs, c in found]
    return terms(*parts, *[ELLIPSIS] * (len(list(series.terms())) > len(found)))


def _functions(form: BoundaryForm, variable: sp.Symbol) -> list[sp.Expr]:
    return [sp.Function(indexed(form.problem.y, k + 1).name)(variable) for k in range(form.order)]


def _basis_lines(found: Approximation, i: int = 0) -> list[Equation]:
    form, count = found.form, found.form.order
    functions = [found.basis.combination([arb(int(j == k)) for j in range(count)])[i] for k in range(count)]
    return [
        Equation(name, beginning(f, found.pieces[i]))
        for name, f in zip(_functions(form, form.x), functions, strict=True)
    ]


def range_of(piece: Piece, variable: sp.Symbol | None = None) -> Between:
    closed = (not piece.is_singular or end != piece.place.centre for end in (piece.low, piece.high))
    return Between(piece.low, variable or piece.place.x, piece.high, *closed)


def _centre_step(found: Approximation) -> Step:
    (first, *more) = found.pieces
    if more:
        header = tuple(map(Phrase, ("green-series.piece", "green-series.centre", "green-series.radius")))
        rows = tuple((range_of(piece), piece.place.centre, shown_radius(piece)) for piece in found.pieces)
        return step("green-series.centres", Table(header, rows))
    rule = "green-series.centre-entire" if math.isinf(first.radius) else "green-series.centre-within"
    return step(rule, centre=Equation(first.place.x, first.place.centre), radius=shown_radius(first))


def _basis_steps(found: Approximation) -> list[Step]:
    first, rows, r = found.pieces[0], found.tables[0], real("r")
    values = {"degree": found.degree, "t": first.t}
    if first.is_singular:
        roots = tuple(Equation(r, root) for root in exponents_of(rows, first))
        has_logs = any(logs for f in found.basis.local[0] for _, logs, _ in f.terms())
        rule = "green-series.frobenius-logs" if has_logs else "green-series.frobenius"
        values |= {"indicial": Equation(indicial_polynomial(rows, r)), "roots": roots}
    else:
        rule = "green-series.power"
    steps = [step(rule, *_basis_lines(found), **values)]
    later = [
        step("green-series.on-piece", *_basis_lines(found, i), piece=range_of(piece))
        for i, piece in enumerate(found.pieces)
        if i
    ]
    return [*steps, *([step("green-series.continue", steps=later)] if later else [])]


def _b_lines(found: Approximation) -> list[Equation]:
    form, piece = found.form, found.pieces[0]
    t, (cofactors, wronskian) = piece.t.xreplace({form.x: form.xi}), found.minors[0]
    leading, w = form.linear.coefficients[-1].xreplace({form.x: form.xi}), sp.Function("W")(form.xi)
    names = coefficient_names("B", form.order)
    lines = [
        Equation(product(sp.Integer(-2), leading, w, name), beginning(c, piece, t))
        for name, c in zip(names, cofactors, strict=True)
    ]
    return [Equation(w, beginning(wronskian, piece, t)), *lines]


def _numbers(matrix: arb_mat) -> list[list[sp.Expr]]:
    return [[short_number(entry) for entry in row] for row in matrix.tolist()]


def _branches(found: Approximation) -> list[Formula]:
    form, b = found.form, coefficient_names("B", found.form.order)
    lines = []
    for name, side in ((real("G_L"), HIGH), (real("G_R"), LOW)):
        shares = (combined(row, b) for row in _numbers(found.shares(side) * 2))
        lines.append(
            Equation(
                name,
                terms(
                    *(product(share, y) for share, y in zip(shares, _functions(form, form.x), strict=True))
                ),
            )
        )
    return [two_branches(form, *(line.left for line in lines)), *lines]


def construction(found: Approximation, left: sp.Expr, right: sp.Expr, error: float) -> list[Step]:
    form = found.form
    a, b = (coefficient_names(letter, form.order) for letter in "AB")
    gaps = arb_mat([row.parts[HIGH] for row in found.rows]) - arb_mat([row.parts[LOW] for row in found.rows])
    rows = zip(_numbers(found.matrix), _numbers(gaps), strict=True)
    system = System(tuple(Equation(combined(row, a), combined(gap, b)) for row, gap in rows))
    conditions = tuple(form.shown(condition, G, homogeneous=True) for condition in form.conditions)
    solved = [
        Equation(name, combined(row, b)) for name, row in zip(a, _numbers(found.inverse * gaps), strict=True)
    ]
    delta = Relation(DELTA, "approx", sp.Float(float(found.matrix.det()), SHOWN_DIGITS))
    return [
        _centre_step(found),
        *_basis_steps(found),
        step(
            "green-series.b-second" if form.order == 2 else "green-series.b",
            *_b_lines(found),
            piece=range_of(found.pieces[0], form.xi),
            **jump_rule(form),
        ),
        step("green.a", system, conditions=conditions),
        step("green.a-solved", delta, *solved),
        step("green.branches", *_branches(found)),
        step(
            "green-series.error",
            claims=_claims(found, left, right),
            error=shown_error(error),
            degree=2 * found.degree + 8,
        ),
    ]


def _inner_points(form: BoundaryForm) -> tuple[sp.Expr, ...]:
    low, high = form.ends
    return tuple(low + (high - low) * sp.Rational(k, 23) for k in (5, 17))


def _claims(found: Approximation, left: sp.Expr, right: sp.Expr) -> list[Cancels]:
    """Truncation leaves the joint and the conditions exact, up to rounding."""
    form, x, xi = found.form, found.form.x, found.form.xi
    joints = [
        (derivative(right, x, k).xreplace({x: xi}), -derivative(left, x, k).xreplace({x: xi}))
        for k in range(form.order)
    ]
    sums = [*joints[:-1], (*joints[-1], -properties.required_jump(form))]
    for condition in form.conditions:
        if not any(found.basis.is_singular(side) for side in condition.sides) and condition.value is not None:
            sums.append(
                tuple(
                    condition.part(s, (left, right)[s], x).xreplace({x: form.ends[s]})
                    for s in condition.sides
                )
            )
    return [Cancels(tuple(sums), xi, _inner_points(form), ROUNDING)]


def solution_step(found: Approximation, value: sp.Expr, error: float) -> Step:
    """Each derivative loses about a factor of the degree, so a short series leaves nothing to claim."""
    form = found.form
    if form.is_homogeneous:
        return step("green.trivial", Equation(form.problem.y))
    parts = tuple(c * derivative(value, form.x, k) for k, c in enumerate(form.linear.coefficients))
    tolerance = (error + 1e-14) * 100 * found.degree**form.order
    claim = Cancels(((*parts, -form.linear.forcing), (value, -value)), form.x, _inner_points(form), tolerance)
    pairs = zip(found.solution, found.pieces, strict=True)
    lines = [(Equation(form.problem.y, beginning(part, piece)), range_of(piece)) for part, piece in pairs]
    return step(
        "green-series.solution", *lines, claims=[claim] if tolerance < 0.1 else [], error=shown_error(error)
    )


def summary(found: Approximation, error: float) -> tuple[Step, ...]:
    first = found.pieces[0]
    values = {
        "degree": found.degree,
        "error": shown_error(error),
        "centres": tuple(p.place.centre for p in found.pieces),
    }
    radii = tuple(map(shown_radius, found.pieces))
    return (
        step("green.summary", *_branches(found)),
        step("green-series.summary-where", *_basis_lines(found), *_b_lines(found), piece=range_of(first)),
        step(
            "green-series.summary-entire" if set(radii) == {sp.oo} else "green-series.summary",
            radii=radii,
            **values,
        ),
    )
