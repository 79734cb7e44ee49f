"""The solutions of the equation, with the letters that the working has brought in."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.calculus.derivative import along
from solvers.calculus.zero import Survey, survey
from solvers.first_order.form import FirstOrder
from solvers.formulas import Assumption, Equation
from solvers.symbols import DIFFERENTIAL_MARK, base_of, order_of, real, variables_of
from tutor.checking.shapes import positive_parameters

SAMPLES = 24
Test = Literal["identity", "invariant"]


class Unclear(Exception):
    """A line cannot be tested; perhaps because no line before it has said what a letter is."""

    def __init__(self, letter: sp.Symbol | None = None) -> None:
        super().__init__(letter)
        self.letter = letter


def function_letter(function: sp.Expr) -> sp.Symbol:
    """The letter of u(x) or F(x, y). C(x) gets one of its own, because C goes on being a constant."""
    name = function.func.__name__
    return real(f"{name}()" if name[0] in "Cc" else name)


class Flow:
    """A letter either `moves` at a known rate, or `means` a formula in those that do."""

    def __init__(self, form: FirstOrder, slope: sp.Expr) -> None:
        self.x, self.y, self.problem = form.x, form.y, form.problem
        self.moves: dict[sp.Symbol, sp.Expr] = {self.x: sp.S.One, self.y: slope}
        self.means: dict[sp.Symbol, sp.Expr] = {}
        self.of_one: dict[sp.Symbol, tuple[sp.Symbol, sp.Expr]] = {}  # φ: its argument and derivative
        self.given = tuple(positive_parameters(form.problem))
        self._integrals: dict[sp.Expr, sp.Symbol] = {}
        self._arbitrary = {f.func for f in form.problem.equation.residual.atoms(AppliedUndef)}

    def knows(self, letter: sp.Symbol) -> bool:
        return letter in self.moves or letter in self.means

    def forget(self, letters: Sequence[sp.Symbol]) -> None:
        for letter in letters:
            self.moves.pop(letter, None)
            self.means.pop(letter, None)

    def define_by_slope(self, letter: sp.Symbol, argument: sp.Symbol, slope: sp.Expr) -> None:
        self.means.pop(letter, None)
        self.of_one[letter] = (argument, slope)
        self.moves[letter] = slope * self.moves[argument]

    def rate(self, expr: sp.Expr) -> sp.Expr:
        return along(expr, self.moves)

    def partial(self, expr: sp.Expr, by: sp.Symbol) -> sp.Expr:
        through = {letter: slope for letter, (argument, slope) in self.of_one.items() if argument == by}
        return along(expr, {by: sp.S.One, **through})

    def is_new(self, function: sp.Expr) -> bool:
        return isinstance(function, AppliedUndef) and function.func not in self._arbitrary

    def value(self, expr: sp.Expr) -> sp.Expr:
        """The expression in letters that move, and in constants."""
        if expr.is_Symbol:
            return self._symbol(expr)
        if self.is_new(expr):
            return self._symbol(function_letter(expr))
        if isinstance(expr, sp.Derivative) and self.is_new(expr.expr):
            return self._derivative(function_letter(expr.expr), expr.variables, len(expr.expr.args) > 1)
        if isinstance(expr, sp.Integral):
            return self._integral(expr)
        if not expr.args or isinstance(expr, sp.Derivative | AppliedUndef):
            return expr
        return expr.func(*map(self.value, expr.args))

    def _symbol(self, symbol: sp.Symbol) -> sp.Expr:
        if symbol.name.startswith(DIFFERENTIAL_MARK):
            return self._derivative(real(symbol.name.removeprefix(DIFFERENTIAL_MARK)), (self.x,), False)
        if variables_of(symbol):
            return self._derivative(base_of(symbol), variables_of(symbol), True)
        if order_of(symbol):
            argument = self.of_one.get(base_of(symbol), (self.x,))[0]
            return self._derivative(base_of(symbol), (argument,) * order_of(symbol), False)
        return self.value(self.means[symbol]) if symbol in self.means else symbol

    def _derivative(self, letter: sp.Symbol, variables: Sequence[sp.Symbol], is_partial: bool) -> sp.Expr:
        if not self.knows(letter):
            letter = real(f"{letter.name}()") if self.knows(real(f"{letter.name}()")) else letter
        if not self.knows(letter):
            raise Unclear(letter)
        found = self._symbol(letter)
        for by in variables:
            by_itself = is_partial or (letter in self.of_one and by == self.of_one[letter][0])
            found = self.partial(found, by) if by_itself else self.rate(found) / self.rate(self._symbol(by))
        return found

    def _integral(self, integral: sp.Integral) -> sp.Expr:
        """An antiderivative is one more letter, which moves as its integrand says."""
        variable, *ends = integral.limits[-1]
        if len(ends) == 2:
            return integral.xreplace({s: self._symbol(s) for s in integral.free_symbols})
        rate = self.value(integral.function) * self.rate(self._symbol(variable))
        if not self.knows(variable):
            raise Unclear(variable)
        for earlier, letter in self._integrals.items():
            for sign in (1, -1):
                if survey([rate - sign * earlier], self.given, samples=4).verdict:
                    return sign * letter
        letter = self._integrals[rate] = sp.Dummy("integral", real=True)
        self.moves[letter] = rate
        return letter

    def demands(self, equation: Equation, test: Test) -> tuple[list[sp.Expr], tuple[Assumption, ...]]:
        """What must vanish, and where: everywhere for an identity, or else along the curves that it gives."""
        gap = self.value(equation.residual)
        return ([gap], self.given) if test == "identity" else ([self.rate(gap)], (Equation(gap), *self.given))

    def survey(self, equation: Equation, test: Test) -> Survey:
        return survey(*self.demands(equation, test), samples=SAMPLES, stop_at_miss=False)

    def holds(self, equation: Equation, test: Test) -> bool:
        """On a part of the domain at least: a dropped modulus is for the final answer to show."""
        found = self.survey(equation, test)
        return found.verdict is True or found.partly
