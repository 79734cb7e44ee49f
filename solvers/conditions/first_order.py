"""The initial condition of a first-order equation: the constant, the branch and the interval."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import factors, size, tidy, tidy_sum
from solvers.calculus.zero import is_real_somewhere, is_zero
from solvers.claims import Equal, Follows, Solves
from solvers.conditions import constants
from solvers.conditions.branch import Start, branch_through, without_absolute_values
from solvers.conditions.interval import critical_parts, validity
from solvers.first_order.form import first_order
from solvers.formulas import Assumption, Between, Equation
from solvers.held import Decimal
from solvers.linear_form import linear_form
from solvers.operations.board import Board
from solvers.operations.constants import neatest
from solvers.operations.inverses import TURN, may_hold, real_zeros
from solvers.problem import Options, Problem, Solution
from solvers.symbols import fresh
from solvers.trace import GiveUp, Outcome, step
from solvers.verify import stated_values, substitute, value_at

NEARBY = sp.Rational(1, 10**6)


def fit(general: Outcome, problem: Problem, options: Options) -> Outcome:
    stated = stated_values(problem)
    points = problem.condition_points
    if len(problem.conditions) != 1 or len(points) != 1 or (problem.y, points[0]) not in stated:
        return constants.fit(general, problem, options)
    start = {problem.x: points[0], problem.y: stated[problem.y, points[0]]}
    board = Board(problem, options)
    board.taken |= {c for solution in general.solutions for c in solution.constants}
    if _is_outside_domain(problem, start):
        board.write("initial.outside", point=tuple(Equation(*pair) for pair in start.items()))
        return board.outcome((), status="no-solution", message=board.steps[-1])
    board.steps += general.steps

    found = [
        s for extra in general.solutions if not extra.constants for s in _extra_through(board, extra, start)
    ]
    for family in (solution for solution in general.solutions if solution.constants):
        found += [s for s in _members(board, family, start) if not _is_among(s, found, problem)]
    if not found:
        return _nothing_fits(board, general, start)
    if len(found) > 1:
        board.write("initial.several", *(s.equation for s in found), condition=problem.conditions[0])
    return board.outcome(found, findings=general.findings, figures=general.figures, warnings=general.warnings)


def _is_outside_domain(problem: Problem, start: Start) -> bool:
    """Whether the equation has no real meaning anywhere near the point."""
    if not all(value.is_number and value.is_finite for value in start.values()):
        return False
    near = [Between(value - NEARBY, symbol, value + NEARBY) for symbol, value in start.items()]
    return not is_real_somewhere(problem.equation.residual, near) and is_real_somewhere(
        problem.equation.residual
    )


def _is_among(solution: Solution, others: list[Solution], problem: Problem) -> bool:
    formulas = (s.explicit(problem.unknowns) for s in others)
    mine = solution.explicit(problem.unknowns)
    return solution in others or any(mine and f and is_zero(f[problem.y] - mine[problem.y]) for f in formulas)


def _extra_through(board: Board, extra: Solution, start: Start) -> list[Solution]:
    if not extra.equation.has(board.y) or extra.parameter is not None:
        return []
    gap = extra.equation.residual.xreplace(start)
    for k in extra.integers:
        turn = next((v for v in real_zeros(gap, k).values if v.is_Integer), sp.S.Zero)
        extra, gap = replace(extra, equations=(extra.equation.xreplace({k: turn}),)), gap.xreplace({k: turn})
    if not is_zero(gap):
        return []
    particular = Solution("particular", extra.equations, assuming=extra.assuming)
    claim = Solves(particular, board.problem)
    board.write(
        "initial.extra", claims=[claim], solution=extra.equation, condition=board.problem.conditions[0]
    )
    return [particular]


def _members(board: Board, family: Solution, start: Start) -> list[Solution]:
    """The members of a family through the point; the whole family if all of them pass through it."""
    if family.parameter is not None:
        return _parametric_members(board, family, start)
    (c,), x, y = family.constants, board.x, board.y
    equation = family.equation.map(lambda side: _anchored(side, start, board))
    at_point = equation.map(lambda side: _at_start(side, start, board))
    if at_point.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        return []
    if is_zero(at_point.residual):
        board.write("initial.every-constant", equation, condition=board.problem.conditions[0], constant=c)
        return [family]
    assuming = [a.map(lambda side: _anchored(side, start, board)) for a in family.assuming]
    at_start = [a.map(lambda side: _at_start(side, start, board)) for a in assuming]
    found = []
    for value in _constants(at_point.residual, c, at_start):
        if equation != family.equation:
            board.write("initial.definite", equation, point=start[x])
        particular = _with_constant(equation, c, value, y)
        board.write(
            "initial.constant",
            *dict.fromkeys(e for e in (at_point, Equation(c, value)) if e.swapped() != Equation(c, value)),
            particular,
            claims=[Equal(at_point.residual.xreplace({c: value})), Follows(particular, equation, {c: value})],
            point=(Equation(x, start[x]), Equation(y, start[y])),
            constant=c,
        )
        found.append(_finished(board, particular, tuple(a.xreplace({c: value}) for a in assuming), start))
    return found


def _at_start(side: sp.Expr, start: Start, board: Board) -> sp.Expr:
    vanished = side.xreplace(dict.fromkeys(side.atoms(sp.Integral), sp.S.Zero))
    return value_at(vanished.xreplace({board.y: start[board.y]}), board.x, start[board.x])


def _constants(gap: sp.Expr, c: sp.Symbol, assuming: list[Assumption]) -> list[sp.Expr]:
    values = real_zeros(gap, c).values
    turns = (0, 1, -1) if assuming else (0,)
    candidates = dict.fromkeys(v.xreplace({TURN: sp.Integer(k)}) for v in values for k in turns)
    allowed = [v for v in candidates if all(may_hold(a.xreplace({c: v})) for a in assuming)]
    is_shift = any(value.has(TURN) for value in values) and len(values) == 1
    return allowed[:1] if is_shift else allowed


def _with_constant(equation: Equation, c: sp.Symbol, value: sp.Expr, y: sp.Symbol) -> Equation:
    plain = equation.xreplace({c: value})
    if equation.left != y or plain.has(sp.Integral):
        return plain
    forms = [plain.right, tidy(plain.right), *([tidy_sum(plain.right)] if plain.right.is_Add else [])]
    return Equation(y, neatest(min(forms, key=size)))


def _anchored(expr: sp.Expr, start: Start, board: Board) -> sp.Expr:
    """Each quadrature as a definite integral from the initial point, where it then vanishes."""
    if not expr.has(sp.Integral):
        return expr
    if not isinstance(expr, sp.Integral):
        return expr.func(*(_anchored(arg, start, board) for arg in expr.args))
    variable, *ends = expr.limits[-1]
    if len(ends) == 2:
        return expr
    upper = ends[0] if ends else variable
    integrand = _anchored(expr.function, start, board)
    dummy = fresh("t s r", board.taken | {v for i in integrand.atoms(sp.Integral) for v in i.variables})
    return sp.Integral(integrand.subs(variable, dummy), (dummy, upper.xreplace(start), upper))


def _finished(board: Board, equation: Equation, assuming: tuple[Assumption, ...], start: Start) -> Solution:
    x, y, condition = board.x, board.y, board.problem.conditions[0]
    opened, signs = without_absolute_values(equation, start)
    if signs:
        board.write("initial.signs", opened, claims=[Follows(opened, equation, given=signs)], signs=signs)
    equation, assuming = opened, (*assuming, *signs)
    equation = _component(board, equation, start)
    branch = branch_through(equation, y, start)
    if branch is None:
        return Solution("particular", (equation,), assuming=assuming)
    if branch.lines:
        assuming = (*assuming, *branch.needs)
        claim = Follows(branch.lines[-1], equation, given=assuming)
        rule = "initial.branch" if branch.was_chosen else "isolate.solve"
        board.write(rule, *branch.lines[-2:], claims=[claim], condition=condition)
        equation = branch.lines[-1]
    assuming = tuple(a.xreplace({y: equation.right}) for a in assuming if a.free_symbols)
    form = first_order(board.problem.without_conditions())
    slope = [] if form is None else critical_parts(form.raw_slope)
    parts = [*critical_parts(equation.right), *(part.xreplace({y: equation.right}) for part in slope)]
    interval = validity(parts, (*assuming, *board.problem.assuming), x, start[x])
    if interval is None:
        return Solution("particular", (equation,), assuming=assuming)
    _write_interval(board, interval, start[x])
    on_parameters = tuple(a for a in assuming if x not in a.free_symbols)
    return Solution(
        "particular", (equation,), assuming=(*on_parameters, *([interval] if interval.relations else []))
    )


def _component(board: Board, equation: Equation, start: Start) -> Equation:
    """The one factor of a polynomial relation whose curve passes through the point."""
    if equation.left == board.y or not equation.residual.is_polynomial():
        return equation
    parts = [base for base, _ in factors(equation.residual)[1] if base.has(board.x, board.y)]
    through = [base for base in parts if base.has(board.y) and is_zero(base.xreplace(start))]
    if len(parts) < 2 or len(through) != 1:
        return equation
    component = Equation(through[0])
    board.write("initial.component", component, claims=[Follows(component, equation)])
    return component


def _write_interval(board: Board, interval: Between, point: sp.Expr) -> None:
    if interval.relations:
        rounded = isinstance(interval.low, Decimal) or isinstance(interval.high, Decimal)
        rule = "initial.interval-rounded" if rounded else "initial.interval"
        board.write(rule, interval, point=Equation(board.x, point))


def _parametric_members(board: Board, family: Solution, start: Start) -> list[Solution]:
    (c,), p = family.constants, family.parameter
    gaps = [equation.residual.xreplace(start) for equation in family.equations]
    found = []
    for first, second in (gaps, gaps[::-1]):
        for value in real_zeros(first, c).values if c in symbols_in(first) else ():
            for at in real_zeros(second.xreplace({c: value}), p).values:
                constant = tidy(value.xreplace({p: at})).xreplace({TURN: sp.S.Zero})
                equations = tuple(e.xreplace({c: constant}) for e in family.equations)
                member = replace(family, kind="particular", equations=equations, constants=())
                if (
                    member not in found
                    and not constant.has(sp.zoo, sp.nan)
                    and substitute(member, board.problem).zeros
                ):
                    values = (Equation(p, at), Equation(c, constant))
                    claims = [Equal(gap.xreplace({c: constant, p: at})) for gap in gaps]
                    board.write(
                        "initial.parametric",
                        *equations,
                        claims=claims,
                        values=values,
                        condition=board.problem.conditions[0],
                    )
                    found.append(member)
    return found


def _nothing_fits(board: Board, general: Outcome, start: Start) -> Outcome:
    """For a linear equation the general solution holds every solution, so this is a proof."""
    condition = board.problem.conditions[0]
    is_complete = linear_form(board.problem) is not None and not any(
        s.equation.has(sp.Integral) or s.assuming for s in general.solutions
    )
    if not is_complete or start[board.x].is_infinite:
        raise GiveUp(step("initial.not-found", condition=condition), board.steps)
    board.write("initial.impossible", condition=condition, point=Equation(board.x, start[board.x]))
    return board.outcome((), status="no-solution", message=board.steps[-1])
