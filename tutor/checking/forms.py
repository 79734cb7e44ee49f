"""What the statements of an answer amount to: explicit, implicit or parametric solutions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.calculus.derivative import symbols_in
from solvers.formulas import Assumption, Equation
from solvers.problem import Problem, Solution
from solvers.symbols import At, base_of, fresh, real
from solvers.trace import Step, step
from tutor.messages import BadInput
from tutor.reading import Answer

_PARAMETERS = tuple(map(real, ("p", "t", "u", "s", "tau", "theta", "phi", "v", "z", "q")))
_VARIABLES = tuple(map(real, "xt"))


class Unfinished(Exception):
    """The answer is not yet a solution in any form."""

    def __init__(self, why: Step) -> None:
        super().__init__(why.rule)
        self.why = why


@dataclass(frozen=True)
class _Line:
    branches: tuple[Equation, ...]  # two where it has ±
    where: tuple[Assumption, ...]

    @property
    def left(self) -> sp.Expr:
        return self.branches[0].left

    def has(self, *atoms: sp.Expr) -> bool:
        return self.branches[0].has(*atoms)

    def xreplace(self, values: dict[sp.Expr, sp.Expr]) -> _Line:
        return replace(self, branches=tuple(branch.xreplace(values) for branch in self.branches))


def solutions_in(answer: Answer, problem: Problem) -> list[Solution]:
    """Raises Unfinished, or BadInput for a formula that is no statement."""
    lines = _with_plain_constants(_lines(answer, problem), problem)
    lines = _with_labels_used(_without_special_values(lines, problem), problem)
    lines = _in_the_problems_letters(lines, problem)
    lines = [line for line in lines if not _is_aside(line, problem)] or lines
    found = []
    for group in _groups(lines, problem):
        where = tuple(limit for line in group for limit in line.where)
        for sign in range(max(len(line.branches) for line in group)):
            equations = tuple(line.branches[min(sign, len(line.branches) - 1)] for line in group)
            found.append(_solution(equations, where, answer.integers, problem))
    return list(dict.fromkeys(found))


def _is_label(expr: sp.Expr, problem: Problem) -> bool:
    """A name that the student gave to something: y_p, C₁, F(x, y)."""
    if isinstance(expr, AppliedUndef):
        return not any(equation.has(expr.func) for equation in problem.equations)
    return bool(expr.is_Symbol and base_of(expr) == expr and expr not in problem.symbols)


def _lines(answer: Answer, problem: Problem) -> list[_Line]:
    lines: list[_Line] = []
    bare = 0
    for statement in answer.statements:
        first = statement.sides[0]
        if len(statement.sides) > 1:
            # In a chain the last member is the final form, and F(x, y) = … = C has a label to spare.
            start = len(statement.sides) > 2 and _is_label(first, problem) and first.has(*problem.unknowns)
            branches = tuple(Equation(sides[start], sides[-1]) for sides in statement.branches)
            if not branches[0].has(At) or not lines:
                lines.append(_Line(branches, statement.where))
        elif first.has(*problem.unknowns):
            raise BadInput("check.no-equals", statement.span)
        elif not (first.is_Symbol and any(line.has(first) for line in lines)):  # "where C is a constant"
            unknown = problem.unknowns[bare % len(problem.unknowns)]
            lines.append(_Line(tuple(Equation(unknown, s[0]) for s in statement.branches), statement.where))
            bare += 1
    return lines


def _with_plain_constants(lines: list[_Line], problem: Problem) -> list[_Line]:
    """C' is one more name for a constant, and so is y(0) where no condition gives it."""
    whole = sp.Tuple(*(branch.residual for line in lines for branch in line.branches))
    primed = (s for s in whole.free_symbols if s != base_of(s) and s.name[0] in "CcK")
    names = [s for s in primed if base_of(s) not in problem.symbols]
    taken, table = {*whole.free_symbols, *problem.symbols}, {}
    for name in sorted([*names, *(() if problem.conditions else whole.atoms(At))], key=str):
        table[name] = fresh("C", taken)
        taken.add(table[name])
    return [line.xreplace(table) for line in lines] if table else lines


def _is_aside(line: _Line, problem: Problem) -> bool:
    """A number found on the way: r = −1 ± 2i, C₁ = 2."""
    return _is_label(line.left, problem) and not line.has(problem.x, *problem.jets)


def _without_special_values(lines: list[_Line], problem: Problem) -> list[_Line]:
    """In "y = Ce^x, y = 0 for C = 0" the value belongs to the second solution alone."""
    if problem.conditions or not problem.is_ode:
        return lines
    return lines[:1] + [
        line
        for before, line in pairwise(lines)
        if not (
            _is_aside(line, problem)
            and line.left.name[0] in "Cc"
            and before.left == problem.y
            and not before.has(line.left)
        )
    ]


def _with_labels_used(lines: list[_Line], problem: Problem) -> list[_Line]:
    """y = y_h + y_p after a formula for each; y = Ce^x, C = 2."""
    for k, line in enumerate(lines):
        others, definition = lines[:k] + lines[k + 1 :], line.branches[0]
        restated = definition.right.has(*problem.unknowns)  # u = ln x + C, u = y/x
        used = any(other.has(line.left) and (restated or other.left != line.left) for other in others)
        is_constant = line.left.is_Symbol and line.left.name[0] in "Cc" and restated
        if _is_label(line.left, problem) and used and not is_constant and not definition.right.has(line.left):
            also = [
                other for other in others if other.left == line.left and not restated
            ]  # C = ±e^A or C = 0
            others = [other for other in others if other not in also]
            values = [{line.left: branch.right} for each in (line, *also) for branch in each.branches]
            return _with_labels_used([_defined(other, values) for other in others], problem)
    return lines


def _defined(line: _Line, values: list[dict[sp.Expr, sp.Expr]]) -> _Line:
    branches = (branch.xreplace(value) for value in values for branch in line.branches)
    return replace(line, branches=tuple(dict.fromkeys(branches)))


def _in_the_problems_letters(lines: list[_Line], problem: Problem) -> list[_Line]:
    """y₁ = … and f(x) = … give y; and where the problem does not name its variable, x and t both do."""
    x, y = problem.x, problem.y
    if problem.is_ode:
        lines = [line.xreplace({line.left: y}) if _stands_for_y(line, problem) else line for line in lines]
    unnamed = not any(x in formula.free_symbols for formula in problem.written[: len(problem.equations)])
    if unnamed and not any(line.has(x) for line in lines):
        other = next((v for v in _VARIABLES if v not in problem.symbols), x)
        renamed = {other: x}
        lines = [replace(line.xreplace(renamed), where=_renamed(line.where, renamed)) for line in lines]
    return lines


def _renamed(limits: Iterable[Assumption], names: dict[sp.Symbol, sp.Symbol]) -> tuple[Assumption, ...]:
    return tuple(limit.xreplace(names) for limit in limits)


def _stands_for_y(line: _Line, problem: Problem) -> bool:
    if not _is_label(line.left, problem) or line.branches[0].right.has(line.left, problem.y):
        return False
    if isinstance(line.left, AppliedUndef):
        return len(line.left.args) == 1 and line.left.args[0] in (problem.x, *_VARIABLES)
    return line.left.name[0].lower() in (problem.y.name[0].lower(), "y")


def _parameter(first: Equation, second: Equation, problem: Problem) -> sp.Symbol | None:
    shared = (first.free_symbols & second.free_symbols) - problem.symbols
    if not problem.is_ode or first.left == second.left == problem.y:
        return None
    gives_x = problem.x in (first.left, second.left)
    likely = _PARAMETERS if gives_x else _PARAMETERS[:2]
    return next((p for p in likely if p in shared), None)


def _groups(lines: list[_Line], problem: Problem) -> list[Sequence[_Line]]:
    size = len(problem.unknowns)
    if size > 1:
        if len(lines) % size:
            raise Unfinished(step("check.every-unknown", unknowns=problem.unknowns))
        return [lines[start : start + size] for start in range(0, len(lines), size)]
    groups: list[Sequence[_Line]] = []
    while lines:
        paired = len(lines) > 1 and _parameter(lines[0].branches[0], lines[1].branches[0], problem)
        groups.append(lines[: 2 if paired else 1])
        lines = lines[len(groups[-1]) :]
    return groups


def _solution(
    equations: tuple[Equation, ...],
    where: tuple[Assumption, ...],
    integers: tuple[sp.Symbol, ...],
    problem: Problem,
) -> Solution:
    parameter = _parameter(equations[0], equations[1], problem) if len(equations) == 2 else None
    used = set().union(*(symbols_in(equation.left) | symbols_in(equation.right) for equation in equations))
    letters = sorted(used - problem.symbols - {parameter, *integers}, key=str)
    whole = tuple(k for k in integers if k in used)
    return Solution(
        "general" if letters else "particular", equations, tuple(letters), parameter, where, whole
    )
