"""An ansatz u = g·f(φ) overdetermines: its Jacobian is one more equation, and f solves an ordinary one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.budget import within
from solvers.calculus.derivative import along, derivative, symbols_in
from solvers.calculus.tidy import expanded, tidy
from solvers.claims import Equal
from solvers.formulas import Determinant, Equation, chain
from solvers.higher_order.algebra.equations import braced
from solvers.overdetermined.answers import distinct
from solvers.overdetermined.completion import complete
from solvers.overdetermined.integration import Integrator
from solvers.overdetermined.jets import Jets
from solvers.overdetermined.ring import Ring
from solvers.overdetermined.roots import real_roots
from solvers.overdetermined.waves import hyperbolic_waves
from solvers.problem import Options, Problem, Solution
from solvers.symbols import base_of, fresh, jet, order_of, real
from solvers.trace import GiveUp, Outcome, Step, step

ORDINARY_SECONDS = 1.2


@dataclass(frozen=True)
class Ansatz:
    """`forms` gives unknowns by functions of one `phase`; `rest` is the problem without them."""

    problem: Problem
    rest: Problem
    forms: dict[sp.Symbol, sp.Expr]
    phase: sp.Expr


def ansatz_of(problem: Problem) -> Ansatz | None:
    stated = [e for e in problem.equations if e.left in problem.unknowns and e.right.has(AppliedUndef)]
    arguments = {f.args for equation in stated for f in equation.right.atoms(AppliedUndef)}
    forms = {equation.left: equation.right for equation in stated}
    if len(arguments) != 1 or set(forms) != set(problem.unknowns) or len(problem.variables) < 2:
        return None
    (phase, *more), others = arguments.pop(), tuple(e for e in problem.equations if e not in stated)
    if more or not others or any(len(form.atoms(AppliedUndef)) != 1 for form in forms.values()):
        return None
    return Ansatz(problem, replace(problem, equations=others, written=()), forms, phase)


def match(problem: Problem) -> Ansatz | None:
    return ansatz_of(problem)


def solve(ansatz: Ansatz, options: Options) -> Outcome:
    z = fresh("z s w", ansatz.problem.symbols)
    names = {f: real(f.func.__name__) for form in ansatz.forms.values() for f in form.atoms(AppliedUndef)}
    steps = [_jacobian(ansatz, unknown) for unknown in ansatz.forms]
    equations, shown = _ordinary_equations(ansatz, names, z)
    steps += shown
    ordinary = Problem(equations, (z,), tuple(names.values()), assuming=ansatz.problem.assuming)
    profiles, found = _profiles(ordinary, ansatz.problem, options)
    steps += found
    if not profiles:
        raise GiveUp(step("solve.reduced-unsolved", *equations), steps)
    solutions = tuple(_restored(profile, ansatz, names, z) for profile in profiles)
    lines = (braced(solution.equations) for solution in solutions)
    steps.append(step("overdetermined.return", *lines, phase=Equation(z, ansatz.phase)))
    return Outcome(tuple(steps), solutions)


def jacobians(ansatz: Ansatz, unknown: sp.Symbol) -> tuple[sp.Expr, list[sp.ImmutableMatrix]]:
    """S = f(φ), written by the unknown; and the 2×2 Jacobians of S and φ, which vanish."""
    form, jets = ansatz.forms[unknown], Jets.of(ansatz.problem)
    (function,) = form.atoms(AppliedUndef)
    letter = sp.Dummy(real=True)
    roots = real_roots(form.xreplace({function: letter}) - unknown, letter)
    if len(roots) != 1:
        raise GiveUp(step("overdetermined.no-formula", Equation(unknown, form), unknown=function))
    rows = {v: [tidy(jets.total(e, v)) for e in (roots[0][0], ansatz.phase)] for v in jets.variables}
    x = next(v for v in jets.variables if ansatz.phase.has(v))
    return roots[0][0], [sp.ImmutableMatrix([rows[x], row]) for y, row in rows.items() if y != x]


def _jacobian(ansatz: Ansatz, unknown: sp.Symbol) -> Step:
    (profile, matrices), form = jacobians(ansatz, unknown), ansatz.forms[unknown]
    values = [expanded(matrix.det(method="berkowitz")) for matrix in matrices]
    lines = (chain(Determinant(m), value, sp.S.Zero) for m, value in zip(matrices, values, strict=True))
    example = {unknown: form.xreplace(dict.fromkeys(form.atoms(AppliedUndef), sp.sin(ansatz.phase)))}
    claims = [Equal(Jets.of(ansatz.problem).substituted(value, example)) for value in values]
    return step("overdetermined.jacobian", *lines, claims=claims, profile=profile, phase=ansatz.phase)


def _ordinary_equations(
    ansatz: Ansatz, names: dict[sp.Expr, sp.Symbol], z: sp.Symbol
) -> tuple[tuple[Equation, ...], list[Step]]:
    problem, jets, functions = ansatz.rest, Jets.of(ansatz.rest), set(names.values())
    table = {}
    for symbol in problem.jets:
        value = ansatz.forms[base_of(symbol)].xreplace(names)
        for v in jets.spelled(jets.index(symbol)):
            rates = {
                s: jet(s) * derivative(ansatz.phase, v) for s in symbols_in(value) if base_of(s) in functions
            }
            value = along(value, {v: sp.S.One, **rates})
        table[symbol] = expanded(value)
    rows = [
        row for e in problem.equations for row in _in_phase(e.residual.xreplace(table), ansatz, functions, z)
    ]
    equations = tuple(map(Equation, dict.fromkeys(rows)))
    derivatives = [Equation(symbol, value) for symbol, value in table.items() if order_of(symbol)]
    values: dict[str, Any] = {"phase": Equation(z, ansatz.phase), "functions": tuple(names.values())}
    if not equations:
        return equations, [step("overdetermined.any-profile", *derivatives, **values)]
    rule = (
        "overdetermined.along-phase"
        if len(rows) <= len(problem.equations)
        else "overdetermined.along-phase-split"
    )
    return equations, [step(rule, *derivatives, braced(equations), **values)]


def _in_phase(expr: sp.Expr, ansatz: Ansatz, functions: set[sp.Symbol], z: sp.Symbol) -> Iterator[sp.Expr]:
    """With φ = z in place of one variable, the equation holds for all values of the others."""
    variables = ansatz.problem.variables
    x = min((v for v in variables if ansatz.phase.has(v)), key=lambda v: derivative(ansatz.phase, v).has(v))
    roots = real_roots(ansatz.phase - z, x)
    if not roots:
        raise GiveUp(step("overdetermined.no-formula", Equation(z, ansatz.phase), unknown=x))
    positive = {v: sp.Dummy(positive=True) for v in variables if v != x}
    expr = expr.xreplace({x: roots[-1][0]}).xreplace(positive)
    unknowns = sorted(
        (s for s in symbols_in(expr) if base_of(s) in functions), key=lambda s: (-order_of(s), s.name)
    )
    ring = Ring([expr], unknowns, positive.values())
    for part in ring.identically(ring.fraction(expr)[0]):
        row = ring.expression(part.primitive()[1] * (1 if part.leading_coefficient() > 0 else -1))
        if row.has(*positive.values()):
            raise GiveUp(step("overdetermined.not-self-similar"))
        yield row


def _profiles(ordinary: Problem, parent: Problem, options: Options) -> tuple[Sequence[Solution], list[Step]]:
    """All profiles where the ordinary equation has explicit solutions; else those of a hyperbolic shape."""
    if not ordinary.equations:
        return [Solution("general", ())], []
    found = within(ORDINARY_SECONDS, lambda: _solved(ordinary, parent, options))
    if found is None:
        return hyperbolic_waves(ordinary, parent.symbols)
    solutions, steps = found
    lines = (braced(solution.equations) for solution in solutions)
    return solutions, [step("overdetermined.profile", *lines, steps=steps)]


def _solved(ordinary: Problem, parent: Problem, options: Options) -> tuple[list[Solution], list[Step]] | None:
    equations = [equation.residual for equation in ordinary.equations]
    integrator = Integrator(ordinary, replace(options, reserved=options.reserved | parent.symbols))
    try:
        work = complete(equations, Jets.of(ordinary))
        found = [solution for branch in work.branches for solution in integrator.solutions(branch, equations)]
    except GiveUp:
        return None
    if not all(solution.explicit(ordinary.unknowns) for solution in found):
        return None
    return distinct(found, ordinary), [*work.steps, *integrator.steps]


def _restored(profile: Solution, ansatz: Ansatz, names: dict[sp.Expr, sp.Symbol], z: sp.Symbol) -> Solution:
    found = {e.left: e.right for e in profile.equations}
    table = {
        function: _at_phase(found[name], z, ansatz.phase) for function, name in names.items() if name in found
    }
    equations = tuple(Equation(unknown, form.xreplace(table)) for unknown, form in ansatz.forms.items())
    return replace(
        profile, equations=equations, assuming=tuple(a.xreplace({z: ansatz.phase}) for a in profile.assuming)
    )


def _at_phase(expr: sp.Expr, z: sp.Symbol, phase: sp.Expr) -> sp.Expr:
    """A quadrature in z gets the phase as its upper limit."""
    quadratures = {
        q: sp.Integral(q.function, (z, phase)) for q in expr.atoms(sp.Integral) if q.limits == ((z,),)
    }
    return expr.xreplace({**quadratures, z: phase})
