"""A right side as a sum of parts that are switched on one after another."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers.calculus.algebra.pieces import SWITCHES, as_steps, pieces, zero_of
from solvers.calculus.algebra.products import slope, terms_of
from solvers.calculus.algebra.signs import Given, assumed_sign
from solvers.calculus.derivative import symbols_in
from solvers.higher_order.algebra.quasi import quasi


@dataclass(frozen=True)
class Part:
    """shape(t − delay)·H(t − delay), or weight·δ(t − delay). Without a delay it acts at all times."""

    delay: sp.Expr | None
    shape: sp.Expr
    is_impulse: bool = False

    def original(self, t: sp.Symbol) -> sp.Expr:
        if self.delay is None:
            return self.shape
        switch = sp.DiracDelta if self.is_impulse else sp.Heaviside
        return self.shape.xreplace({t: t - self.delay}) * switch(t - self.delay)


@dataclass(frozen=True)
class Forcing:
    parts: tuple[Part, ...]
    assuming: Given = ()  # that a symbolic delay is positive
    is_one_sided: bool = False  # something was switched before the start, so the parts hold after it only


def _by_switch(expr: sp.Expr, t: sp.Symbol) -> dict[sp.Expr, sp.Expr] | None:
    """The factor of each step or impulse, and under 1 the rest."""
    groups: dict[sp.Expr, sp.Expr] = {}
    for term in terms_of(expr):
        switches = [
            f for f in sp.Mul.make_args(term) if isinstance(f, sp.Heaviside | sp.DiracDelta) and f.has(t)
        ]
        switch = switches[0] if switches else sp.S.One
        if _is_switched(term / switch, t):
            return None
        groups[switch] = groups.get(switch, sp.S.Zero) + term / switch
    return groups


def _is_switched(expr: sp.Expr, t: sp.Symbol) -> bool:
    return any(t in symbols_in(part) for part in expr.atoms(*SWITCHES, sp.Abs, sp.DiracDelta))


def _groups(expr: sp.Expr, t: sp.Symbol) -> dict[sp.Expr, sp.Expr] | None:
    if (groups := _by_switch(expr, t)) is not None:
        return groups
    impulses = sp.Add(*(term for term in terms_of(expr) if term.has(sp.DiracDelta)))
    parts = pieces(sp.Add(*terms_of(expr)) - impulses, t, (*SWITCHES, sp.Abs))
    return _by_switch(as_steps(parts, t) + impulses, t) if parts else None


def split_forcing(expr: sp.Expr, t: sp.Symbol, given: Given) -> Forcing | None:
    """None unless every part is an impulse or a sum of powers, exponentials, sines and cosines."""
    groups = _groups(expr, t)
    if groups is None:
        return None
    shapes: dict[tuple[sp.Expr | None, bool], sp.Expr] = {(None, False): groups.pop(sp.S.One, sp.S.Zero)}
    assuming: Given = ()
    is_one_sided = False
    for switch, factor in groups.items():
        delay, rate = zero_of(switch.args[0], t), slope(switch.args[0], t)
        is_impulse = isinstance(switch, sp.DiracDelta)
        if delay is None or rate is None or not rate.is_number or (is_impulse and len(switch.args) > 1):
            return None
        if not is_impulse and rate.is_negative:  # H(a − t) = 1 − H(t − a)
            shapes[None, False], factor = shapes[None, False] + factor, -factor
        sign, facts = assumed_sign(delay, (*given, *assuming))
        assuming = (*assuming, *facts)
        if sign < 0:
            is_one_sided = True
            shapes[None, False] += 0 if is_impulse else factor
        else:
            shape = factor.xreplace({t: delay}) / abs(rate) if is_impulse else factor.xreplace({t: t + delay})
            shapes[delay, is_impulse] = shapes.get((delay, is_impulse), sp.S.Zero) + shape
    found = {key: quasi(shape, t) for key, shape in shapes.items()}
    if None in found.values():
        return None
    parts = (
        Part(delay, shape.expression(t), is_impulse) for (delay, is_impulse), shape in found.items() if shape
    )
    return Forcing(tuple(sorted(parts, key=lambda part: delay_order(part.delay))), assuming, is_one_sided)


def delay_order(delay: sp.Expr | None) -> tuple[int, float, str]:
    if delay is None:
        return 0, 0.0, ""
    return (1, float(delay), "") if delay.is_number else (2, 0.0, str(delay))
