"""Frobenius series for a homogeneous linear equation at a regular singular point."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations, count, islice

import sympy as sp

from solvers.calculus.tidy import expanded, tidy
from solvers.claims import Equal
from solvers.formulas import Equation, Formula, Relation, chain
from solvers.held import PlusMinus, Power, Product, product, terms
from solvers.higher_order.algebra.equations import times
from solvers.linear_form import linear_form
from solvers.operations.board import Board
from solvers.operations.parameters import with_parameter_assumptions
from solvers.problem import Options, Problem, Solution
from solvers.series import relation
from solvers.series.convergence import convergence
from solvers.series.exponents import Branch, branches, ends, indicial_roots, real_solutions
from solvers.series.finite import at_the_point
from solvers.series.local import Annuls, Local, centre_of, local
from solvers.series.shown import highest_power, power_of, rising
from solvers.symbols import fresh_constants, real
from solvers.trace import Outcome, Step, step

SHOWN_POWERS = 3


def match(problem: Problem) -> Local | None:
    near = local(problem, centre_of(problem))
    return near if near and near.forcing == 0 and near.is_regular and not near.is_ordinary else None


def mismatch(problem: Problem) -> Step:
    form, near = linear_form(problem), local(problem, centre_of(problem))
    if form is None or form.forcing != 0:
        return step("frobenius.not-linear", problem.equation)
    rule = "frobenius.ordinary" if near and near.is_ordinary else "frobenius.irregular"
    return step(rule, problem.equation, point=Equation(problem.x, centre_of(problem)))


def solve(near: Local, options: Options) -> Outcome:
    problem, board = near.problem, Board(near.problem, options)
    names, r, highest = relation.names_on(board), board.name("r rho s"), highest_power(options)
    board.write("frobenius.regular", *_regular_products(near), point=Equation(board.x, near.point))
    board.write("frobenius.series", *relation.ansatz(near, names, r), first=names.a[0], exponent=r)
    if lines := relation.expanded_coefficients(near):
        board.write("series.expand", *lines)
    if near.degree is not None:
        offset = near.depths[-1] - near.order
        sums = relation.substituted_sums(near, names, r, offset)
        board.write("series.substitute", *sums, power=Power(near.base, names.n + r + offset))
    roots = _write_indicial(board, near, r)
    if near.degree is not None:
        line = relation.collected_line(near, names, names.n, r)
        board.write("frobenius.collect", line, start=Relation(names.n, ">=", 1))

    found = branches(near, roots, highest + 1)
    functions: list[sp.Expr] = []
    for branch in found:
        functions += _write_branch(board, near, names, r, branch, found[0], len(functions))
    if problem.conditions or problem.bounded_at:
        solution, found = at_the_point(board, near, found)
    else:
        constants = fresh_constants(near.order, problem.symbols | options.reserved)
        total = Equation(board.y, terms(*(product(c, f) for c, f in zip(constants, functions, strict=True))))
        is_one_sided = any(not branch.exponent.is_Integer or len(branch.rows) > 1 for branch in found)
        board.assume(*[Relation(board.x, ">", near.point)] * is_one_sided)
        short = terms(*(product(c, _name(board, k)) for k, c in enumerate(constants)))
        board.write("frobenius.general", Equation(board.y, short))
        solution = Solution("general", (total,), constants, assuming=board.assumed)
    if all(ends(near, branch) for branch in found):
        return board.outcome([solution])
    board.steps += convergence(near)
    released_solution = replace(solution, equations=(Equation(solution.equation.residual),))
    solution = replace(solution, assuming=with_parameter_assumptions(released_solution, problem).assuming)
    return board.outcome([solution], status="approximate")


def _regular_products(near: Local) -> list[Equation]:
    ratios = [
        (near.order - k, tidy(part / near.parts[-1])) for k, part in enumerate(near.parts[:-1]) if part != 0
    ]
    return [
        Equation(Product(near.base**n, ratio), tidy(near.base**n * ratio)) for n, ratio in reversed(ratios)
    ]


def _write_indicial(board: Board, near: Local, r: sp.Symbol) -> dict[sp.Expr, int]:
    lowest = [row[0] for row in near.taylor(1)]
    indicial = expanded(sp.Add(*(q * relation.falling(r, k) for k, q in enumerate(lowest))))
    roots = indicial_roots(board, indicial, r)
    written = terms(
        *(
            relation.in_factors(q, *(r - j for j in range(k)))
            for k, q in reversed(list(enumerate(lowest)))
            if q != 0
        )
    )
    numbered = (real(f"{r.name}{k}") for k in count(1))
    shown = [
        Equation(r, _shown_root(value)) if value.has(sp.I) else chain(*islice(numbered, repeats), value)
        for value, repeats in roots.items()
    ]
    claims = [Equal(expanded(indicial.xreplace({r: value})), given=board.given) for value in roots]
    board.write("frobenius.indicial", Equation(written), tuple(shown), claims=claims, base=near.base)
    gaps = (tidy(first - second) for first, second in combinations(roots, 2))
    if doubtful := tuple(gap for gap in gaps if gap.free_symbols):
        board.assume(*(Relation(gap, "!=") for gap in doubtful))
        board.write("frobenius.generic", gaps=doubtful)
    return roots


def _shown_root(value: sp.Expr) -> sp.Expr:
    centre, spread = value.as_independent(sp.I, as_Add=True)
    return terms(centre, PlusMinus(spread)) if spread != 0 else value


def _name(board: Board, index: int) -> sp.Symbol:
    return real(f"{board.y.name.rstrip('0123456789')}{index + 1}")


def _write_branch(
    board: Board, near: Local, names: relation.Names, r: sp.Symbol, branch: Branch, first: Branch, done: int
) -> list[sp.Expr]:
    functions, lines = real_solutions(near, branch), _relations(near, names, branch)
    results = [Equation(_name(board, done + k), function) for k, function in enumerate(functions)]
    working = []
    if near.order == 2 and len(branch.rows) == 2:
        share = branch.rows[1][first.exponent - branch.exponent]
        working = [_logarithm_step(board, near, names, branch, share)]
        plain_part = product(power_of(near.base, branch.exponent), rising(branch.rows[0], near.base))
        results = [
            Equation(
                results[0].left, terms(times(share, Product(_name(board, 0), sp.log(near.base))), plain_part)
            )
        ]
    obeyed = (line for line in lines if len(branch.rows) == 1 and not line.has(sp.I))
    board.write(
        _rule(branch),
        *lines,
        *_first_values(names, branch),
        *results,
        steps=working,
        claims=[
            Annuls(near, branch.exponent, branch.rows),
            *(relation.Obeys(e, names, branch.rows[0], 1) for e in obeyed),
        ],
        root=Equation(r, branch.exponent),
        first=Equation(names.a[0], 1),
        free=names.a[branch.meets or 0],
        log=sp.log(near.base),
    )
    return functions


def _first_values(names: relation.Names, branch: Branch) -> list[Formula]:
    """The first few coefficients that are not zero, for a series without a logarithm."""
    values = [Equation(names.a[k], c) for k, c in enumerate(branch.rows[0]) if k and c != 0]
    return [tuple(values[:SHOWN_POWERS])] if values and len(branch.rows) == 1 else []


def _logarithm_step(board: Board, near: Local, names: relation.Names, branch: Branch, share: sp.Expr) -> Step:
    """The form of the second solution, and the first equations for its coefficients."""
    new, (row, logarithm) = relation.Names(sp.IndexedBase(board.name("b d g").name), names.n), branch.rows
    weight = share if branch.repeat else board.name("K A M")
    power = Power(near.base, new.n + branch.exponent)
    series = sp.Sum(product(new.a[new.n], power), (new.n, 0, sp.oo))
    trial = Equation(_name(board, 1), terms(product(weight, _name(board, 0), sp.log(near.base)), series))
    last = min((branch.meets or 0) + SHOWN_POWERS - bool(branch.meets), len(row) - 1)
    indices = range(max(1, last - SHOWN_POWERS), last + 1)
    known = [weight * c / share for c in logarithm]
    lines = relation.equations_by_power(near, new, branch.exponent, indices, known)
    values = [Equation(weight, share)] * (weight != share) + [Equation(new.a[k], row[k]) for k in indices]
    claims = [relation.Obeys(line.xreplace({weight: share}), new, row) for line in lines]
    chosen = tuple(Equation(new.a[k], row[k]) for k in sorted({0, branch.meets or 0}))
    return step("frobenius.log-equations", *lines, tuple(values), claims=claims, trial=trial, chosen=chosen)


def _relations(near: Local, names: relation.Names, branch: Branch) -> list[Equation]:
    """The recurrence for one root; and the first equations, where there is none or it breaks down."""
    if branch.repeat:
        return []
    lines = []
    if near.degree is None or branch.meets:
        last = branch.meets or min(SHOWN_POWERS, len(branch.rows[0]) - 1)
        indices = range(max(1, last - SHOWN_POWERS + 1), last + 1)
        lines = relation.equations_by_power(near, names, branch.exponent, indices)
    if near.degree is not None and len(branch.rows) == 1:
        lines.append(relation.solved_line(near, names, names.n, branch.exponent))
    return lines


def _rule(branch: Branch) -> str:
    if branch.repeat:
        return "frobenius.repeated"
    if len(branch.rows) > 1:
        return "frobenius.logarithm"
    if branch.exponent.has(sp.I):
        return "frobenius.complex"
    return "frobenius.root" if branch.meets is None else "frobenius.free"
