"""Our own answers, rewritten so that they stay right, or spoiled so that they do not."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from solvers.formulas import Equation
from solvers.held import released
from solvers.problem import Problem, Solution
from solvers.symbols import real
from solvers.verify import substitute
from tutor.rendering.formulas import to_ascii, to_latex, to_text

Change = Callable[[Solution, Problem, random.Random], Solution]
NAMES = (
    ("A", "B", "D", "F"),
    ("c1", "c2", "c3", "c4"),
    ("K1", "K2", "K3", "K4"),
    ("alpha", "beta", "C", "K"),
)
ONTO = (lambda c: -c, lambda c: 3 * c - 7, lambda c: c / 2 + 1, lambda c: c**3, sp.sinh, sp.log)
PRINTERS = (to_ascii, lambda f: to_latex(f, "en"), lambda f: to_latex(f, "ru"), lambda f: to_text(f, "ru"))


@dataclass(frozen=True)
class Variant:
    text: str
    is_right: bool
    solutions: tuple[Solution, ...]


def _mapped(solution: Solution, change: Callable[[Equation], Equation]) -> Solution:
    return replace(solution, equations=tuple(map(change, solution.equations)))


def _renamed(solution: Solution, problem: Problem, rng: random.Random) -> Solution:
    names = [real(name) for name in rng.choice(NAMES) if real(name) not in problem.symbols]
    table = dict(zip(solution.constants, names, strict=False))
    renamed = _mapped(solution, lambda equation: equation.xreplace(table))
    return replace(renamed, constants=tuple(table.get(c, c) for c in solution.constants))


def _transformed(solution: Solution, problem: Problem, rng: random.Random) -> Solution:
    table = {constant: rng.choice(ONTO)(constant) for constant in solution.constants[:1]}
    if len(solution.constants) > 1 and rng.random() < 0.6:
        first, second = solution.constants[:2]
        table = {first: first + second, second: first - 2 * second}
    return _mapped(solution, lambda equation: equation.xreplace(table))


def _rearranged(solution: Solution, problem: Problem, rng: random.Random) -> Solution:
    change = rng.choice((sp.expand_mul, sp.together, sp.factor_terms))
    return _mapped(solution, lambda equation: equation.map(change))


def _implicit(solution: Solution, problem: Problem, rng: random.Random) -> Solution:
    if len(solution.equations) > 1 or len(problem.condition_points) > 1 or problem.bounded_at:
        return solution
    x, equation = problem.x, solution.equation
    choices = [
        equation.swapped(),
        Equation(equation.left - equation.right),
        equation.map(lambda side: side + 2 * x),
        equation.map(lambda side: side * (1 + x**2)),
        equation.map(lambda side: side * sp.exp(-x)),
    ]
    if problem.order == 1 and solution.constants:
        choices += [equation.map(sp.exp), equation.map(sp.atan)]
    return replace(solution, equations=(rng.choice(choices),))


def _spoiled(solution: Solution, rng: random.Random) -> Solution:
    """A sign, a factor or an exponent is changed in one term, or the term is dropped."""
    k = rng.randrange(len(solution.equations))
    equation = solution.equations[k]
    is_left = not equation.left.is_Symbol
    side = equation.left if is_left else equation.right
    term = rng.choice(sp.Add.make_args(side))
    powers = sorted(term.atoms(sp.Pow, sp.exp), key=sp.default_sort_key)
    options = [-term, 2 * term, term / 3, *([sp.S.Zero] if side.is_Add else [])]
    if powers:
        base, exponent = (power := rng.choice(powers)).as_base_exp()
        options += [term.xreplace({power: base ** (2 * exponent)}), term.xreplace({power: base**-exponent})]
    side += rng.choice(options) - term
    changed = Equation(side, equation.right) if is_left else Equation(equation.left, side)
    return replace(solution, equations=(*solution.equations[:k], changed, *solution.equations[k + 1 :]))


def _text(solutions: Sequence[Solution], rng: random.Random) -> str:
    printer = rng.choice(PRINTERS)
    integers = dict.fromkeys(f"{k} in Z" for solution in solutions for k in solution.integers)
    return "; ".join([*(printer(e) for solution in solutions for e in solution.equations), *integers])


def variants(problem: Problem, ours: Sequence[Solution], count: int, seed: str) -> Iterator[Variant]:
    """Right and wrong by turns. A spoiled answer counts only if the solver's own test refutes it."""
    rng = random.Random(seed)
    first, *others = (_mapped(solution, lambda e: e.map(released)) for solution in ours)
    for k in range(count):
        solution = _spoiled(first, rng) if k % 2 else first
        if k % 2 and not _is_refuted(solution, problem):
            continue
        changes: tuple[Change, ...] = (_renamed, _transformed, _rearranged, _implicit)
        for change in changes:
            solution = change(solution, problem, rng) if rng.random() < 0.5 else solution
        yield Variant(_text([solution, *others], rng), k % 2 == 0, (solution, *others))


def _is_refuted(solution: Solution, problem: Problem) -> bool:
    if solution.equation.has(sp.zoo, sp.nan) or not solution.equation.has(*problem.unknowns):
        return False
    found = substitute(replace(solution, assuming=()), problem)
    return found.misses > 0 and found.zeros == 0
