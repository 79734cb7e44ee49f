"""The equilibrium of X′ = AX + b: its type and stability, and the phase portrait of a plane system."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.zero import is_zero
from solvers.figures import PhasePortrait
from solvers.formulas import Equation
from solvers.held import released
from solvers.higher_order.algebra.equations import row, solve_linear
from solvers.higher_order.algebra.roots import Root
from solvers.higher_order.algebra.scalars import SignNeeded, sign
from solvers.systems.chains import Chain
from solvers.systems.form import NormalForm
from solvers.trace import Outcome, Step, step

Spaces = Sequence[tuple[Root, list[Chain]]]


def with_equilibrium(outcome: Outcome, form: NormalForm, spaces: Spaces) -> Outcome:
    problem = form.problem
    if problem.order > 1 or any(problem.x in symbols_in(f) for f in form.forcing):
        return outcome
    rows = [row(problem.unknowns, line, -f) for line, f in zip(form.matrix, form.forcing, strict=True)]
    rest = solve_linear(rows, problem.unknowns)
    try:
        signs = [sign(root.real, problem.assuming) for root, _ in spaces]
    except SignNeeded:
        return outcome
    point = None if rest.free or rest.contradictions else tuple(rest.values.values())
    if rest.contradictions:
        summary = step("equilibrium.none")
    elif not rest.values:
        summary = step("equilibrium.everywhere")
    else:
        summary = _classified(spaces, signs, rest.equations, point is not None, len(rows))
    figures = (
        (_portrait(form, spaces, point, rest.equations),) if len(rows) == 2 and not problem.parameters else ()
    )
    return replace(outcome, summary=(summary,), figures=figures)


def _classified(
    spaces: Spaces, signs: list[int], place: tuple[Equation, ...], isolated: bool, size: int
) -> Step:
    drifts = any(
        s == 0 and len(chains) < root.multiplicity for s, (root, chains) in zip(signs, spaces, strict=True)
    )
    unstable = max(signs) > 0 or drifts
    if not isolated:
        kind = "many-unstable" if unstable else "many-stable"
    elif size > 2:
        kind = (
            "growing"
            if max(signs) > 0
            else "drifting"
            if drifts
            else "decaying"
            if max(signs) < 0
            else "neutral"
        )
    elif len(set(signs)) > 1:
        kind = "saddle"
    elif signs[0] == 0:
        kind = "centre"
    else:
        root, chains = spaces[0]
        shape = (
            "focus"
            if not root.is_real
            else "node"
            if len(spaces) == 2
            else "star"
            if chains[1:]
            else "improper"
        )
        kind = f"{'unstable' if unstable else 'stable'}-{shape}"
    return step(f"equilibrium.{kind}", place=place)


def _portrait(
    form: NormalForm, spaces: Spaces, point: tuple[sp.Expr, ...] | None, place: tuple[Equation, ...]
) -> PhasePortrait:
    """With the straight trajectories along the eigenvectors, or else the line of equilibria."""
    x, y = form.problem.unknowns
    p, q = (released(equation.right) for equation in form.equations)
    if point is None:
        lines = (e.residual for e in place if all(is_zero(f.xreplace({e.left: e.right})) for f in (p, q)))
        return PhasePortrait(x, y, p, q, tuple(lines))
    directions = (chain[0] for root, chains in spaces if root.is_real for chain in chains)
    curves = tuple(b * (x - point[0]) - a * (y - point[1]) for a, b in directions)
    return PhasePortrait(x, y, p, q, curves, ((point[0], point[1]),))
