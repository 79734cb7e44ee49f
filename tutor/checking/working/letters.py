"""Lines that bring in a letter: a substitution, an integrating factor, a name for a part."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.calculus.derivative import derivative
from solvers.calculus.zero import is_zero, survey
from solvers.first_order.form import FirstOrder
from solvers.first_order.standard import slope_powers
from solvers.formulas import Equation
from solvers.operations.inverses import TURN, real_zeros
from solvers.symbols import DIFFERENTIAL_MARK, At, base_of, real
from solvers.trace import Step, step
from tutor.checking.working.flow import Flow, Unclear, function_letter

_CONSTANT_INITIALS = "CcKkABD"
_FACTOR_NAMES = frozenset(("mu", "I", "rho", "r"))
_PARTS = {"P": 0, "M": 0, "Q": 1, "N": 1}


@dataclass(frozen=True)
class Linear:
    """y' + a y = b yⁿ."""

    a: sp.Expr
    n: sp.Expr


def linear_part(form: FirstOrder) -> Linear | None:
    powers = slope_powers(form)
    others = [n for n in powers or () if n != 1]
    return Linear(-powers.get(sp.S.One, sp.S.Zero), others[0]) if powers and len(others) == 1 else None


def is_exact(p: sp.Expr, q: sp.Expr, flow: Flow) -> bool:
    found = survey([derivative(p, flow.y) - derivative(q, flow.x)], flow.given, stop_at_miss=False)
    return bool(found.verdict or found.partly)


class Letters:
    """`exact` is the latest exact form P dx + Q dy = 0 of the equation, if it has had one."""

    def __init__(self, form: FirstOrder, flow: Flow) -> None:
        self.form, self.flow, self.linear = form, flow, linear_part(form)
        self.exact = (form.p, form.q) if is_exact(form.p, form.q, flow) else None
        self.substitutes: list[sp.Symbol] = []

    def is_constant(self, symbol: sp.Symbol) -> bool:
        return symbol.name[0] in _CONSTANT_INITIALS and symbol.name[-1] != ")" and self._is_free(symbol)

    def _is_free(self, symbol: sp.Symbol) -> bool:
        return not self.flow.knows(symbol) and symbol not in self.form.problem.symbols

    def in_use(self, exprs: Iterable[sp.Expr]) -> list[sp.Symbol]:
        """The letters of the expressions, whether they stand alone, in a derivative or before (x)."""
        whole = sp.Tuple(*exprs)
        bound = {i.limits[-1][0] for i in whole.atoms(sp.Integral) if len(i.limits[-1]) == 1}
        plain = (real(base_of(s).name.removeprefix(DIFFERENTIAL_MARK)) for s in whole.free_symbols | bound)
        called = (function_letter(f) for f in whole.atoms(AppliedUndef) if self.flow.is_new(f))
        return sorted({*plain, *called}, key=str)

    def constants(self, exprs: Iterable[sp.Expr]) -> list[sp.Symbol]:
        return list(filter(self.is_constant, self.in_use(exprs)))

    def is_about_constants(self, exprs: Iterable[sp.Expr]) -> bool:
        used = self.in_use(expr.xreplace(dict.fromkeys(expr.atoms(At), sp.S.One)) for expr in exprs)
        return all(self.is_constant(s) or s in self.form.problem.parameters for s in used)

    def new(self, exprs: Iterable[sp.Expr]) -> list[sp.Symbol]:
        return [s for s in self.in_use(exprs) if self._is_free(s) and not self.is_constant(s)]

    def label(self, side: sp.Expr) -> sp.Symbol | None:
        if self.flow.is_new(side):
            return function_letter(side)
        return side if side.is_Symbol and self.in_use([side]) == [side] else None

    def assume_usual(self, letter: sp.Symbol, sides: tuple[sp.Expr, ...]) -> bool:
        """Give a letter that was never defined the meaning that it has in every book."""
        flow = self.flow
        if letter.name in _PARTS and self.exact:
            flow.means[letter] = self.exact[_PARTS[letter.name]]
        elif letter.name == "mu" and self.linear:
            flow.moves[letter] = self.linear.a * letter
        elif letter.name in ("p", "P") and self.linear:
            flow.means[letter] = self.linear.a
        elif sides[0] == real(DIFFERENTIAL_MARK + letter.name):  # dv = e^x dx, to integrate by parts
            flow.moves[letter] = flow.value(sides[-1])
        else:
            return False
        return True

    def name(self, letter: sp.Symbol, formula: sp.Expr) -> Step | None:
        """letter = formula."""
        flow, value = self.flow, self.flow.value(formula)
        is_factor = letter.name == "mu" or (
            letter.name in _FACTOR_NAMES and formula.has(sp.exp) and formula.has(sp.Integral)
        )
        if is_factor and not self._integrates(value):
            known = [step("mistake.factor-sign")] if self._integrates(1 / value) else []
            return step("working.factor", steps=known)
        flow.means[letter] = value
        if value.has(flow.y) and letter.name.islower() and letter.name not in ("f", "g", "mu"):
            self.substitutes.append(letter)
        parts = [[flow.means[s] for s in flow.means if _PARTS.get(s.name) == k] for k in (0, 1)]
        if letter.name in _PARTS and all(parts):
            p, q = parts[0][-1], parts[1][-1]
            if p.has(flow.y) or q.has(flow.y):
                return None if self.note_form(p, q) else step("working.parts")
        return None

    def note_form(self, p: sp.Expr, q: sp.Expr) -> bool:
        """Remember an exact form P dx + Q dy = 0 of the equation. False if it is no form of it at all."""
        if not self.flow.holds(Equation(p + q * self.flow.moves[self.flow.y]), "identity"):
            return False
        if q != 0 and is_exact(p, q, self.flow):
            self.exact = (p, q)
        return True

    def _integrates(self, factor: sp.Expr) -> bool:
        flow, form = self.flow, self.form
        if self.linear and not factor.has(flow.y):
            wanted = (self.linear.a, (1 - self.linear.n) * self.linear.a)
            if any(is_zero(flow.rate(factor) - a * factor, flow.given) for a in wanted):
                return True
        growth = flow.rate(factor) / factor
        scales = (sp.S.One, 1 / form.q)
        divergences = (
            (derivative(s * form.q, flow.x) - derivative(s * form.p, flow.y)) / (s * form.q) for s in scales
        )
        return any(is_zero(growth + divergence, flow.given) for divergence in divergences)

    def substitute(self, letter: sp.Symbol, equation: Equation) -> None:
        """y = ux, y = 1/z or y = C(x)eˣ: the letter is whatever makes it true."""
        values = real_zeros(self.flow.value(equation.residual), letter).values
        if not values:
            raise Unclear(letter)
        self.flow.means[letter] = values[0].xreplace({TURN: sp.S.Zero})
        self.substitutes.append(letter)

    def split(self, chosen: sp.Symbol, other: sp.Symbol, equation: Equation) -> None:
        """y = uv, where one factor will be chosen to solve the homogeneous equation."""
        if self.linear is None:
            raise Unclear(chosen)
        self.flow.moves[chosen] = -self.linear.a * chosen
        self.substitute(other, equation)
