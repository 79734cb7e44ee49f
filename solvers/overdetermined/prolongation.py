"""The prolonged system: first-order form, the counts N_H and N_S, its equations, and the rank test."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import combinations, islice, product
from math import comb, prod
from typing import Any

import sympy as sp

from solvers.budget import within
from solvers.calculus.derivative import derivative
from solvers.calculus.numeric import Ball, Evaluator, is_nonzero
from solvers.calculus.sampling import points
from solvers.calculus.tidy import expanded
from solvers.formulas import Equation, Formula, chain
from solvers.held import Product
from solvers.higher_order.algebra.equations import braced
from solvers.overdetermined.jets import Index, Jets
from solvers.problem import Problem, Solution
from solvers.symbols import base_of, fresh, order_of, real
from solvers.trace import GiveUp, Step, step

N_H, N_S = real("N_H"), real("N_S")
MAX_EQUATIONS = 1000
SHOWN_EQUATIONS = 12
RANK_SECONDS = 0.3


def least_box(size: int, is_enough: Callable[[Index], bool]) -> Index:
    """Sides 1, 1, …, grown one at a time, the shortest first, until they are enough."""
    box = [1] * size
    while not is_enough(tuple(box)):
        box[max(k for k in range(size) if box[k] == min(box))] += 1
    return tuple(box)


def numbered(letter: str, values: Index) -> tuple[Equation, ...]:
    return tuple(Equation(real(f"{letter}{k + 1}"), value) for k, value in enumerate(values))


def counted(name: sp.Symbol, *factors: int) -> Formula:
    """N_H = 2·2·3 = 12."""
    return chain(
        name, Product(*factors) if len(factors) > 1 else sp.Integer(factors[0]), sp.Integer(prod(factors))
    )


@dataclass(frozen=True)
class FirstOrder:
    """The system in first derivatives only. `names` says which derivative each new unknown stands for."""

    equations: tuple[sp.Expr, ...]
    jets: Jets
    names: Mapping[sp.Symbol, sp.Symbol]

    @property
    def excess(self) -> int:
        return len(self.equations) - len(self.jets.depends)

    @property
    def box(self) -> Index:
        rows, unknowns = len(self.equations), len(self.jets.depends)
        return least_box(
            len(self.jets.variables), lambda n: rows * prod(n) >= unknowns * prod(k + 1 for k in n)
        )

    def indices(self) -> list[Index]:
        return sorted(product(*map(range, self.box)), key=lambda index: (sum(index), index[::-1]))


def first_order(equations: list[sp.Expr], problem: Problem) -> FirstOrder:
    """Each derivative below the highest gets a name, with the equations that say what it is."""
    jets = Jets.of(problem)
    names: dict[sp.Symbol, sp.Symbol] = {}
    written: dict[sp.Symbol, list[sp.Symbol]] = {}

    def as_first(symbol: sp.Symbol) -> sp.Symbol:
        *earlier, last = jets.spelled(jets.index(symbol))
        return jets.raised(name(jets.raised(base_of(symbol), *earlier)), last)

    def name(symbol: sp.Symbol) -> sp.Symbol:
        if order_of(symbol) and symbol not in names:
            written[symbol] = [as_first(symbol)]
            names[symbol] = fresh("p q r s w v", (*problem.symbols, *names.values()))
        return names.get(symbol, symbol)

    table = {s: as_first(s) for s in reversed(jets.ranked(*equations)) if order_of(s) > 1}
    links = [written[symbol][0] - new for symbol, new in names.items()]
    for a, b in combinations(names, 2):
        if order_of(a) == order_of(b) == 1 and base_of(a) == base_of(b):
            (x,), (y,) = (jets.spelled(jets.index(s)) for s in (a, b))
            links.append(jets.raised(names[a], y) - jets.raised(names[b], x))
    depends = dict.fromkeys((*problem.unknowns, *names.values()), problem.variables)
    rows = (*(equation.xreplace({**names, **table}) for equation in equations), *links)
    return FirstOrder(rows, Jets(problem.variables, depends), {new: old for old, new in names.items()})


def prolong(system: FirstOrder) -> list[Step]:
    """The opening steps. A system that is too large is refused here, before any work."""
    steps, box, unknowns = [], system.box, len(system.jets.depends)
    if system.names:
        meaning = tuple(Equation(new, old) for new, old in system.names.items())
        steps.append(
            step("overdetermined.first-order", braced([Equation(e) for e in system.equations]), names=meaning)
        )
    rows, columns = len(system.equations) * prod(box), unknowns * prod(k + 1 for k in box)
    counts = counted(N_H, len(system.equations), *box), counted(N_S, unknowns, *(k + 1 for k in box))
    values: dict[str, Any] = {
        "equations": len(system.equations),
        "unknowns": unknowns,
        "box": numbered("N", box),
    }
    steps.append(step("overdetermined.counts", *counts, variables=system.jets.variables, **values))
    if rows > MAX_EQUATIONS:
        raise GiveUp(step("overdetermined.too-large", rows=rows, columns=columns, limit=MAX_EQUATIONS), steps)
    every = list(islice(_differentiated(system), SHOWN_EQUATIONS // len(system.equations) + 1))
    if every:
        left = rows - len(system.equations) * (len(every) + 1)
        more = [step("overdetermined.and-so-on", count=left)] if left else []
        steps.append(step("overdetermined.prolong", steps=[*every, *more]))
    return steps


def _differentiated(system: FirstOrder) -> Iterator[Step]:
    for index in system.indices()[1:]:
        variables = system.jets.spelled(index)
        rows = [Equation(expanded(system.jets.total(e, *variables))) for e in system.equations]
        yield step("overdetermined.differentiate", braced(rows), variables=variables)


def rank_test(system: FirstOrder, solution: Solution, problem: Problem) -> Step | None:
    """The rank of the prolonged system's Jacobian on a solution, against the number of unknowns in it."""
    values = solution.explicit(problem.unknowns)
    found = values and within(RANK_SECONDS, lambda: _rank_on(system, values, solution, problem))
    if not found:
        return None
    rank, present = found
    if rank == present:
        return step("overdetermined.rank-full", rank=rank, solution=solution.equations)
    rule = "overdetermined.rank-family" if solution.kind == "general" else "overdetermined.rank-short"
    return step(rule, rank=rank, present=present, solution=solution.equations)


def _rank_on(
    system: FirstOrder, values: dict[sp.Symbol, sp.Expr], solution: Solution, problem: Problem
) -> tuple[int, int] | None:
    """By Leibniz's rule, the rows are the derivatives of the equations linearised about the solution."""
    jets = system.jets
    values = {**values, **{new: jets.substituted(old, values) for new, old in system.names.items()}}

    @cache
    def rate(expr: sp.Expr, index: Index) -> sp.Expr:
        k = next((k for k, times in enumerate(index) if times), None)
        lower = tuple(times - (j == k) for j, times in enumerate(index))
        return expr if k is None else derivative(rate(expr, lower), jets.variables[k])

    rows: list[list[tuple[sp.Symbol, int, sp.Expr]]] = []
    for equation in system.equations:
        slopes = {s: jets.substituted(derivative(equation, s), values) for s in jets.ranked(equation)}
        for index in system.indices():
            rows.append([])
            for moved, (symbol, slope) in product(product(*(range(n + 1) for n in index)), slopes.items()):
                rest = tuple(n - k for n, k in zip(index, moved, strict=True))
                rows[-1].append(
                    (
                        jets.raised(symbol, *jets.spelled(moved)),
                        prod(map(comb, index, moved)),
                        rate(slope, rest),
                    )
                )
    entries = list({entry: None for row in rows for _, _, entry in row})
    evaluate = Evaluator(entries)
    for point in points(evaluate.inputs, (*problem.assuming, *solution.assuming)):
        numbers = dict(zip(entries, evaluate(point), strict=True))
        if all(value.is_finite() for value in numbers.values()):
            present = {symbol for row in rows for symbol, _, _ in row}
            return _rank([[(s, weight * numbers[entry]) for s, weight, entry in row] for row in rows]), len(
                present
            )
    return None


def _rank(rows: list[list[tuple[sp.Symbol, Ball]]]) -> int:
    pivots: dict[sp.Symbol, dict[sp.Symbol, Ball]] = {}
    for entries in rows:
        row: dict[sp.Symbol, Ball] = {}
        for symbol, value in entries:
            row[symbol] = row.get(symbol, 0) + value
        for symbol, pivot in pivots.items():
            if (scale := row.pop(symbol, None)) is not None and is_nonzero(scale):
                row.update({s: row.get(s, 0) - scale * value for s, value in pivot.items()})
        row = {symbol: value for symbol, value in row.items() if is_nonzero(value)}
        if row:
            symbol = max(row, key=order_of)
            lead = row.pop(symbol)
            pivots[symbol] = {s: value / lead for s, value in row.items()}
    return len(pivots)
