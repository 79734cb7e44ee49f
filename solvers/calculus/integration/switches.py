"""Absolute values, unit steps and impulses. The antiderivative is continuous wherever it can be."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from solvers.calculus.algebra.pieces import SWITCHES, as_steps, pieces, zero_of
from solvers.calculus.algebra.products import parts_with, size, slope
from solvers.calculus.integration.task import Task, Worked, quadrature
from solvers.calculus.tidy import absolute, tidy_inside, tidy_sum
from solvers.formulas import Equation, Relation
from solvers.held import product
from solvers.trace import step


def _finite_value(expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> sp.Expr:
    value = expr.xreplace({x: point})
    return sp.S.Zero if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I) else value


def by_switches(task: Task) -> Worked | None:
    x, integrand = task.x, task.integrand
    switches = [part for part in parts_with(integrand, x) if isinstance(part, (*SWITCHES, sp.DiracDelta))]
    if not switches:
        return None
    for factor in (f for f in task.factors if isinstance(f, sp.DiracDelta) and len(f.args) == 1):
        if (point := zero_of(factor.args[0], x)) is not None:
            weight = (integrand / factor).xreplace({x: point}) / abs(slope(factor.args[0], x))  # type: ignore[arg-type]
            return task.done("integral.impulse", weight * sp.Heaviside(x - point), point=point)
    if len(switches) == 1 and isinstance(switches[0], sp.Heaviside) and switches[0] in task.factors:
        return _with_one_step(task, switches[0])
    parts = None if integrand.has(sp.DiracDelta) else pieces(integrand, x)
    return task.rewritten("integral.as-steps", as_steps(parts, x)) if parts else None


def _with_one_step(task: Task, switch: sp.Expr) -> Worked | None:
    point, smooth = zero_of(switch.args[0], task.x), task.about(task.integrand / switch)
    worked = None if point is None else smooth.worked()
    if worked is None:
        return None
    value = _real_everywhere(worked.value - _finite_value(worked.value, task.x, point), task.x) * switch
    return task.done("integral.step", value, after=[smooth.folded(worked)], point=point)


def _real_everywhere(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """With bars under the even roots, so that the formula has a value where the step is off."""
    roots = (p for p in parts_with(expr, x) if p.is_Pow and p.exp.is_Rational and p.exp.q % 2 == 0)
    return expr.xreplace({root: absolute(root.base) ** root.exp for root in roots})


def _bars(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The absolute values that are not just the bars of a logarithm."""
    masked = expr.xreplace({log: x for log in expr.atoms(sp.log) if isinstance(log.args[0], sp.Abs)})
    outer = (part for factor in sp.Mul.make_args(expr) for part in parts_with(factor, x))
    return [part for part in outer if isinstance(part, sp.Abs) and (masked.has(part) or part in expr.args)]


def by_signs(task: Task) -> Worked | None:
    """|u| is s·u, where s = ±1 stays constant between the zeros of u."""
    bars = _bars(task.integrand, task.x)
    if not bars:
        return None
    bar, s = bars[0], task.letter("sigma epsilon s")
    task, u = replace(task, taken=task.taken | {s}), bar.args[0]
    point, rate = zero_of(u, task.x), slope(u, task.x)
    if point is None or rate is None or all(n.is_Integer for n in _powers_of(bar, task)):
        changed = task.about(_unit(task.integrand.xreplace({bar: s * u}), s))
        back = {}
    else:
        t = task.letter()
        form = task.integrand.xreplace({bar: t}).xreplace({task.x: point + s * t / rate}) * s / rate
        changed = task.about(_unit(form, s), t, (Relation(t, ">"),))
        point, back = sp.S.Zero, {t: bar}
    worked = changed.worked()
    if worked is None:
        return None if all(n.is_Integer for n in _powers_of(bar, task)) else _on_one_side(task, bar)
    if any(s in fact.free_symbols for fact in worked.assuming):
        return _on_one_side(task, bar)
    if any(worked.value.xreplace({s: sp.Integer(sign)}).has(sp.nan, sp.zoo) for sign in (1, -1)):
        parts = pieces(task.integrand, task.x, (sp.Abs,))  # the two signs need different formulas
        return task.rewritten("integral.as-steps", as_steps(parts, task.x)) if parts else None
    value = _unit(tidy_sum(worked.value), s)
    if point is not None:
        value -= sp.Add(
            *(term for term in sp.Add.make_args(_finite_value(value, changed.x, point)) if term.has(s))
        )
    value = value.xreplace({s * u: bar}).xreplace(back)
    signs = (sp.sign(u), u / bar, bar / u)
    shortest = (
        min((term.xreplace({s: sign}) for sign in signs), key=size) for term in sp.Add.make_args(value)
    )
    value = tidy_inside(sp.Add(*shortest), task.given)
    names = tuple(Equation(name, meaning) for name, meaning in back.items())
    opening = step(
        "integral.sign",
        *names,
        Equation(task.shown, quadrature(changed.integrand, changed.x)),
        equation=Equation(absolute(u), product(s, u)),
        sign=s,
        inner=u,
    )
    return task.done(
        "integral.sign-back", value, after=[opening, changed.folded(worked)], sign=Equation(s, sp.sign(u))
    )


def _on_one_side(task: Task, bar: sp.Expr) -> Worked | None:
    """√|x² − 1| has a logarithm on one side and an arcsine on the other."""
    fact = Relation(bar.args[0], ">")
    worked = task.about(task.integrand.xreplace({bar: bar.args[0]}), facts=(fact,)).worked()
    assumed = step("integral.assume", assumption=fact)
    return worked and Worked(worked.value, (assumed, *worked.steps), (fact, *worked.assuming))


def _powers_of(bar: sp.Expr, task: Task) -> list[sp.Expr]:
    return [part.exp for part in parts_with(task.integrand, task.x) if part.is_Pow and part.base == bar]


def _unit(expr: sp.Expr, s: sp.Symbol) -> sp.Expr:
    """With s² = 1."""
    return expr.xreplace(
        {p: s ** (p.exp % 2) for p in expr.atoms(sp.Pow) if p.base == s and p.exp.is_Integer}
    )
