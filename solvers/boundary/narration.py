"""The steps that build a Green's function in closed form."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from solvers.boundary import properties
from solvers.boundary.compact import LONG_CONSTANT, Names, compact, dot, quotient
from solvers.boundary.ends import coefficient_names
from solvers.boundary.form import HIGH, LOW, BoundaryForm
from solvers.boundary.kernel import Kernel
from solvers.calculus.algebra.products import merged
from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import size, tidy
from solvers.claims import Equal, NonZero
from solvers.formulas import Between, Cases, Determinant, Equation, Formula, System, chain
from solvers.held import PartialRate, Product, Quotient, Terms, terms
from solvers.higher_order.algebra.equations import times
from solvers.higher_order.basis import Basis, indexed
from solvers.symbols import fresh, real
from solvers.trace import Claim, Step, step

DELTA, G, G_LEFT, G_RIGHT = real("Delta"), real("G"), real("G_L"), real("G_R")
LONG_BRANCH = 45
LONGEST_BRANCH = 65
LONG_COEFFICIENT = 40


def combined(weights: Sequence[sp.Expr], letters: Sequence[sp.Expr]) -> sp.Expr:
    return terms(
        *(times(weight, letter) for weight, letter in zip(weights, letters, strict=True) if weight != 0)
    )


def green_at(form: BoundaryForm) -> sp.Expr:
    return sp.Function("G")(form.x, form.xi)


def two_branches(form: BoundaryForm, left: sp.Expr, right: sp.Expr) -> Formula:
    (a, b), x, xi = form.ends, form.x, form.xi
    ranges = (
        Between(a, x, xi, not form.is_singular(LOW), True),
        Between(xi, x, b, True, not form.is_singular(HIGH)),
    )
    return Cases(green_at(form), tuple(zip((left, right), ranges, strict=True)))


def plan(form: BoundaryForm) -> Step:
    """The shape in which G is sought."""
    functions = [sp.Function(indexed(form.problem.y, k + 1).name)(form.x) for k in range(form.order)]
    pairs = list(
        zip(coefficient_names("A", form.order), coefficient_names("B", form.order), functions, strict=True)
    )
    left, right = (Terms(*(Product(Terms(a, sign * b), y) for a, b, y in pairs)) for sign in (1, -1))
    values = {"x": form.x, "xi": form.xi, "equation": Equation(form.operator), "interval": form.interval}
    remarks = [step("green.assumed", assumed=form.assumed)] if form.assumed else []
    return step("green.plan", two_branches(form, left, right), steps=remarks, **values)


def listed(form: BoundaryForm, functions: Sequence[sp.Expr]) -> tuple[Equation, ...]:
    return tuple(Equation(indexed(form.problem.y, k + 1), f) for k, f in enumerate(functions))


def fundamental_step(form: BoundaryForm, basis: Basis) -> Step:
    return step(
        "green.basis", listed(form, basis.functions), steps=basis.steps, equation=Equation(form.operator)
    )


def wronskian_step(kernel: Kernel) -> Step:
    form, matrix = kernel.form, sp.ImmutableMatrix(kernel.wronski_matrix)
    line = chain(sp.Function("W")(form.xi), Determinant(matrix), kernel.wronskian)
    return step("green.wronskian", line, claims=[NonZero(kernel.wronskian, form.given)])


def jump_rule(form: BoundaryForm) -> dict[str, Formula]:
    return {
        "joint": Equation(form.x, form.xi),
        "order": form.order - 1,
        "jump": tidy(properties.required_jump(form)),
    }


def b_step(kernel: Kernel) -> Step:
    form, names = kernel.form, coefficient_names("B", kernel.form.order)
    rights = [*[sp.S.Zero] * (form.order - 1), tidy(-1 / (2 * kernel.leading))]
    rows = list(zip(kernel.wronski_matrix, rights, strict=True))
    system = System(tuple(Equation(combined(row, names), right) for row, right in rows))
    claims = [Equal(dot(row, kernel.b), right, form.given) for row, right in rows]
    found = tuple(map(Equation, names, kernel.b))
    lines = found if sum(map(size, kernel.b)) > LONG_COEFFICIENT else (found,)
    rule = "green.b-second" if form.order == 2 else "green.b"
    return step(rule, system, *lines, claims=claims, **jump_rule(form))


def determinant_line(matrix: Sequence[Sequence[sp.Expr]], value: sp.Expr) -> Formula:
    return chain(DELTA, Determinant(sp.ImmutableMatrix(matrix)), value)


def a_steps(kernel: Kernel) -> list[Step]:
    form, given = kernel.form, kernel.form.given
    a, b = (coefficient_names(letter, form.order) for letter in "AB")
    rows = list(zip(kernel.matrix, kernel.gaps, strict=True))
    system = System(tuple(Equation(combined(row, a), combined(gaps, b)) for row, gaps in rows))
    values = [dot(row, kernel.b) / kernel.delta for row in kernel.a_by_b]
    claims: list[Claim] = [
        NonZero(kernel.delta, given),
        *(Equal(dot(row, values), dot(gaps, kernel.b), given) for row, gaps in rows),
    ]
    conditions = tuple(form.shown(condition, G, homogeneous=True) for condition in form.conditions)
    rule = "green.a-assumed" if kernel.delta.free_symbols else "green.a-solved"
    solved = step(rule, determinant_line(kernel.matrix, kernel.delta), *_a_lines(kernel), claims=claims)
    return [step("green.a", system, conditions=conditions), solved]


def _a_lines(kernel: Kernel) -> list[Formula]:
    form, given = kernel.form, kernel.form.given
    a, b = (coefficient_names(letter, form.order) for letter in "AB")
    if size(kernel.delta) > LONG_CONSTANT or any(
        size(entry) > LONG_CONSTANT for row in kernel.a_by_b for entry in row
    ):
        names = Names(form.problem.symbols, "a")
        tops = (combined([names.of(entry) for entry in row], b) for row in kernel.a_by_b)
        named = [Equation(name, Quotient(top, DELTA)) for name, top in zip(a, tops, strict=True)]
        return [*named, *names.used_in(named)]
    lines = []
    for name, row in zip(a, kernel.a_by_b, strict=True):
        shares = [quotient(entry, kernel.delta, given) for entry in row]
        value = compact(dot(shares, kernel.b), given)
        lines.append(chain(name, combined(shares, b), *([value] if size(value) < LONG_COEFFICIENT else [])))
    return lines


def green_lines(kernel: Kernel) -> list[Formula]:
    """Short branches stand under one brace, longer ones on their own lines, the longest in named parts."""
    form, longest = kernel.form, max(size(kernel.left), size(kernel.right))
    if longest <= LONG_BRANCH:
        return [two_branches(form, kernel.left, kernel.right)]
    if longest <= LONGEST_BRANCH:
        return [
            two_branches(form, G_LEFT, G_RIGHT),
            Equation(G_LEFT, kernel.left),
            Equation(G_RIGHT, kernel.right),
        ]
    names, branches, parts = Names(form.problem.symbols, "d"), [], {}
    letters = [fresh(choice, form.problem.symbols).name for choice in ("u U", "v V", "w W")]
    for side, letter in ((HIGH, letters[1]), (LOW, letters[2])):
        products = []
        for i in (i for i, row in enumerate(kernel.rows) if row.touches(side)):
            u, v = sp.Function(f"{letters[0]}{i + 1}")(form.x), sp.Function(f"{letter}{i + 1}")(form.xi)
            twice_b = [b * (2 if side == HIGH else -2) for b in kernel.b]
            parts[u] = _part(kernel.duals[i], kernel.cofactors[i], kernel.functions, names)
            parts[v] = _part(kernel.weight(i, side), kernel.rows[i].parts[side], twice_b, names)
            products.append(Product(u, v))
        branches.append(Quotient(terms(*products), DELTA))
    lines = [Equation(name, parts[name]) for name in sorted(parts, key=str)]
    return [two_branches(form, *branches), *lines, Equation(DELTA, kernel.delta), *names.used_in(lines)]


def _part(whole: sp.Expr, weights: Sequence[sp.Expr], functions: Sequence[sp.Expr], names: Names) -> sp.Expr:
    if size(whole) <= LONG_BRANCH:
        return whole
    return terms(*(merged((names.of(weight), f)) for weight, f in zip(weights, functions, strict=True)))


def check_step(kernel: Kernel) -> Step:
    form, left, right = kernel.form, kernel.left, kernel.right
    gap = compact(-2 * dot(kernel.b, kernel.functions), form.given)
    difference, at_joint = Terms(G_RIGHT, -G_LEFT), Equation(form.x, form.xi)
    rates = [gap, *(compact(derivative(gap, form.x, k), form.given) for k in range(1, form.order))]
    lines = [
        Equation(PartialRate(difference, *[form.x] * k) if k else difference, rate)
        for k, rate in enumerate(rates)
    ]
    same = Equal(right - left, gap, form.given)
    checks = [
        step(
            "green.check-equation",
            claims=[properties.solves_equation(form, g) for g in (left, right)],
            x=form.x,
        ),
        step(
            "green.check-continuity",
            *lines[:-1],
            claims=[same, *properties.is_smooth(form, left, right)],
            joint=at_joint,
            count=form.order - 1,
        ),
        step("green.check-jump", lines[-1], claims=[properties.jumps(form, left, right)], **jump_rule(form)),
        step(
            "green.check-conditions",
            tuple(form.shown(condition, G, homogeneous=True) for condition in form.conditions),
            claims=[properties.Meets(form, condition, (left, right)) for condition in form.conditions],
        ),
    ]
    return step("green.check", steps=checks)
