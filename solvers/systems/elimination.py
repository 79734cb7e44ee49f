"""Elimination for any linear system with constant coefficients.

Adding derivatives of one equation to another can be undone, so the triangular system that results has
exactly the solutions of the given one, and the right number of constants.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import zip_longest
from math import gcd, lcm

import sympy as sp

from solvers.calculus.derivative import derivative, total_derivative
from solvers.claims import Solves
from solvers.formulas import Equation, Formula, System
from solvers.held import Bracket, Terms, plugged, released, terms
from solvers.higher_order import undetermined, variation
from solvers.higher_order.algebra.equations import braced, times
from solvers.higher_order.algebra.quasi import collected, quasi
from solvers.higher_order.algebra.scalars import Given, merged, nonzero, simple
from solvers.higher_order.basis import constants_for, equation_of, general_solution, new_form
from solvers.higher_order.cases import by_cases
from solvers.higher_order.constant_coefficients import fundamental
from solvers.problem import Options, Problem, Solution
from solvers.systems.form import Line, Operator, lines_of, trimmed
from solvers.trace import GiveUp, Outcome, Step, step

ZERO = sp.S.Zero


@dataclass
class Work:
    problem: Problem
    steps: list[tuple[Step, tuple[Equation, ...]]]  # each with the equations that it derives
    divisors: list[sp.Expr]

    def write(self, rule: str, working: list[Equation], derived: list[Equation], **values: Formula) -> None:
        self.steps.append((step(rule, *working, braced(derived), **values), (*working, *derived)))


def match(problem: Problem) -> Problem | None:
    return problem if lines_of(problem) else None


def mismatch(problem: Problem) -> Step:
    return step("systems.not-constant")


def solve(problem: Problem, options: Options) -> Outcome:
    return by_cases(problem, lambda case: _solve_case(case, options))


def _solve_case(problem: Problem, options: Options) -> Outcome:
    work = Work(problem, [], [])
    triangle = _triangle(list(lines_of(problem) or ()), work)
    order = sum(len(line.operators[j]) - 1 for j, line in triangle)
    constants = constants_for(problem, options, order) if order else ()
    values: dict[int, sp.Expr] = {}
    steps, used = [], 0
    assuming = nonzero([*work.divisors, *(line.operators[j][-1] for j, line in triangle)], problem.assuming)
    inner = replace(options, reserved=options.reserved | problem.symbols | set(constants))
    for j, line in reversed(triangle):
        earlier, used = constants[:used], used + len(line.operators[j]) - 1
        values[j], found, assumed = _solve_line(
            problem, line, j, values, earlier, constants[len(earlier) : used], inner
        )
        steps.append(found)
        assuming = merged(assuming, assumed)
    equations = tuple(Equation(u, values[j]) for j, u in enumerate(problem.unknowns))
    solution = Solution("general", equations, constants, assuming=assuming)
    derived = [replace(s, claims=(Solves(solution, replace(problem, equations=e)),)) for s, e in work.steps]
    closing = step("systems.together", System(equations), claims=[Solves(solution, problem)])
    return Outcome((*derived, *steps, closing), (solution,))


def _triangle(lines: list[Line], work: Work) -> list[tuple[int, Line]]:
    """Each unknown, in the order of elimination, with the equation that will give it."""
    left, triangle = list(range(len(work.problem.unknowns))), []
    while left:
        j = min(left, key=lambda k: _effort(lines, k))
        while len(holding := [line for line in lines if line.operators[j]]) > 1:
            pivot = min(
                holding, key=lambda line: (len(line.operators[j]), not line.operators[j][-1].is_Rational)
            )
            lines = (
                [line for line in lines if not line.operators[j]]
                + _cleared(holding, pivot, j, work)
                + [pivot]
            )
        if not holding:
            raise GiveUp(step("elimination.dependent"), (each for each, _ in work.steps))
        triangle.append((j, holding[0]))
        lines.remove(holding[0])
        left.remove(j)
    return triangle


def _effort(lines: list[Line], j: int) -> tuple[bool, int, int]:
    """An unknown that one equation alone holds costs nothing; then the lowest order; then the last named."""
    orders = [len(line.operators[j]) for line in lines if line.operators[j]]
    return len(orders) > 1, min(orders, default=0), -j


def _cleared(holding: list[Line], pivot: Line, j: int, work: Work) -> list[Line]:
    """The other equations, each with the j-th unknown in a lower order than the pivot has it."""
    unknowns, t = work.problem.unknowns, work.problem.x
    targets = [line for line in holding if line is not pivot]
    factors = [_quotient(line.operators[j], pivot.operators[j]) for line in targets]
    results = [
        _without_fractions(_minus(line, q, pivot, t)) for line, q in zip(targets, factors, strict=True)
    ]
    source, derived = pivot.equation(unknowns), [line.equation(unknowns) for line in results]
    work.divisors.append(pivot.operators[j][-1])
    if len(pivot.operators[j]) > 1:
        for line, factor, result in zip(targets, factors, derived, strict=True):
            target = line.equation(unknowns)
            working = [_combination(target, factor, source, work.problem)]
            work.write(
                "elimination.combine", working, [result], unknown=unknowns[j], source=source, target=target
            )
        return results
    values = [_expressed(pivot, j, unknowns)]
    for _ in range(1, max(map(len, factors))):
        values.append(_differentiated(values[-1], work.problem))
    table = {value.left: value.right for value in values}
    working = [line.equation(unknowns).map(lambda side: plugged(side, table)) for line in targets]
    work.write("elimination.express", [], values[:1], unknown=unknowns[j], source=source)
    work.write(
        "elimination.substitute", [*values[1:], *working], derived, unknown=unknowns[j], count=len(results)
    )
    return results


def _differentiated(equation: Equation, problem: Problem) -> Equation:
    """Term by term, in the order shown."""

    def rate(side: sp.Expr) -> sp.Expr:
        parts = side.args if isinstance(side, Terms) else [side]
        return terms(*(total_derivative(released(part), problem.x, problem.unknowns) for part in parts))

    return equation.map(rate)


def _combination(target: Equation, factor: Operator, source: Equation, problem: Problem) -> Equation:
    """The target less multiples of the source and of its derivatives, not yet simplified."""
    lefts, rights = [Bracket(target.left)], [target.right]
    for c in factor:
        if c != 0:
            lefts.append(times(-c, Bracket(source.left)))
            rights.append(-c * released(source.right))
        source = _differentiated(source, problem)
    return Equation(terms(*lefts), terms(*rights))


def _quotient(top: Operator, bottom: Operator) -> Operator:
    rest, quotient = list(top), []
    while len(rest) >= len(bottom):
        quotient.append(simple(rest.pop() / bottom[-1]))
        for k, c in enumerate(bottom[:-1], len(rest) - len(bottom) + 1):
            rest[k] -= quotient[-1] * c
    return tuple(reversed(quotient))


def _applied(operator: Operator, function: sp.Expr, t: sp.Symbol) -> sp.Expr:
    return sp.Add(*(c * derivative(function, t, k) for k, c in enumerate(operator)))


def _minus(line: Line, factor: Operator, pivot: Line, t: sp.Symbol) -> Line:
    operators = []
    for own, other in zip(line.operators, pivot.operators, strict=True):
        composed = [ZERO] * (len(factor) + len(other))
        for i, a in enumerate(factor):
            for k, b in enumerate(other):
                composed[i + k] += a * b
        operators.append(trimmed(a - b for a, b in zip_longest(own, composed, fillvalue=ZERO)))
    return Line(tuple(operators), collected(line.forcing - _applied(factor, pivot.forcing, t), t))


def _scaled(line: Line, factor: sp.Expr) -> Line:
    return Line(tuple(trimmed(c * factor for c in p) for p in line.operators), line.forcing * factor)


def _without_fractions(line: Line) -> Line:
    numbers = [c for p in line.operators for c in p if c != 0]
    if not numbers:
        return line
    highest = max(line.operators, key=len)[-1]
    if not all(c.is_Rational for c in numbers):
        return _scaled(line, highest.as_numer_denom()[1] * (-1 if highest.could_extract_minus_sign() else 1))
    return _scaled(
        line, sp.Rational(lcm(*(c.q for c in numbers)), gcd(*(c.p for c in numbers))) * sp.sign(highest)
    )


def _expressed(line: Line, j: int, unknowns: tuple[sp.Symbol, ...]) -> Equation:
    others = replace(line, operators=tuple(() if k == j else p for k, p in enumerate(line.operators)))
    moved = _scaled(others, -1 / line.operators[j][0])
    return Equation(unknowns[j], terms(*moved.left(unknowns), *sp.Add.make_args(-moved.forcing)))


def _solve_line(
    problem: Problem,
    line: Line,
    j: int,
    values: dict[int, sp.Expr],
    earlier: tuple[sp.Symbol, ...],
    constants: tuple[sp.Symbol, ...],
    options: Options,
) -> tuple[sp.Expr, Step, Given]:
    """One unknown from its equation, once those after it in the triangle are known."""
    t, unknown, operator = problem.x, problem.unknowns[j], line.operators[j]
    right = line.forcing - sp.Add(*(_applied(line.operators[k], value, t) for k, value in values.items()))
    known = tuple(problem.unknowns[k] for k in values if line.operators[k])
    if len(operator) == 1:
        value = collected(right / operator[0], t, earlier)
        formula = _expressed(line, j, problem.unknowns)
        rule = "elimination.back" if known else "elimination.direct"
        return value, step(rule, Equation(unknown, value), unknown=unknown, formula=formula, known=known), ()
    form = new_form(operator, collected(right, t, earlier), t, unknown, problem.assuming)
    if quasi(form.forcing, t) is not None:
        outcome = undetermined.solve_form(form, options, constants)
    else:
        basis = fundamental(form)
        outcome = general_solution(
            form, basis, options, variation.particular(form, basis, options), constants
        )
    (solution,) = outcome.solutions
    rule = "systems.solve-next" if known else "systems.solve-first"
    found = step(
        rule, equation_of(form), solution.equation, steps=outcome.steps, unknown=unknown, known=known, count=1
    )
    return solution.equation.right, found, solution.assuming
