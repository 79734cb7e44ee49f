"""The slope field of a first-order equation, with its solution curves."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.formulas import Between, Relation
from solvers.problem import Solution
from solvers.symbols import jet
from tutor.rendering.plots import curves
from tutor.rendering.plots.canvas import BLUE, GREEN, GREY, RED, Canvas, Window
from tutor.rendering.plots.curves import Curve, joined
from tutor.rendering.plots.plans import SlopeField
from tutor.rendering.plots.values import Array, Point, values_of
from tutor.rendering.plots.windows import telling_window

DASHES_ACROSS = 21
DASH = 0.016  # half its length, as a share of the window
CONSTANTS = (-4, -3, -2, -1, -0.5, 0, 0.5, 1, 2, 3, 4)
HIGHEST_POWER = 4
INTEGERS = range(-3, 4)
_ANGLES = np.linspace(-1.55, 1.55, 125) + 1e-3


class _Equation:
    """The equation, with numbers for its parameters."""

    def __init__(self, figure: SlopeField, given: Point) -> None:
        self.figure, self.given = figure, given
        self.slope = jet(figure.y)
        self.factor = derivative(figure.residual, self.slope)
        self.is_linear = not self.factor.has(self.slope)

    def at(self, expr: sp.Expr, x: Array, y: Array, more: Point | None = None) -> Array:
        return values_of(expr, {**self.given, self.figure.x: x, self.figure.y: y, **(more or {})})

    def field(self, x: Array, y: Array) -> tuple[Array, Array]:
        return self.at(self.factor, x, y), -self.at(self.figure.residual, x, y, {self.slope: 0.0})

    def elements(self, window: Window) -> tuple[Array, Array, Array]:
        """Points and their directions. An equation not solved for y′ may have several at one point."""
        x, y = (side.ravel() for side in window.grid(DASHES_ACROSS))
        if self.is_linear:
            return x, y, curves.directions(self.field, window, x, y)
        scale = (window.top - window.bottom) / (window.right - window.left)

        def residual(x: Array, y: Array, angle: Array) -> Array:
            return self.at(self.figure.residual, x, y, {self.slope: scale * np.tan(angle)})

        table = residual(x[:, None], y[:, None], _ANGLES)
        where, k = np.nonzero(table[:, :-1] * table[:, 1:] < 0)
        before, after = table[where, k], table[where, k + 1]
        angle = _ANGLES[k] + (_ANGLES[1] - _ANGLES[0]) * before / (before - after)
        is_root = np.abs(residual(x[where], y[where], angle)) < np.maximum(abs(before), abs(after)) / 2
        return x[where][is_root], y[where][is_root], np.exp(1j * angle[is_root])


def draw_slope_field(canvas: Canvas, figure: SlopeField, given: Point) -> None:
    equation = _Equation(figure, given)
    start = tuple(float(values_of(each, given)) for each in figure.start) if figure.start else None
    start = start if start and np.isfinite(start).all() else None
    window = telling_window(equation.elements, start, _levels(equation))
    axes = canvas.plane(figure.x, figure.y, window)
    dashes = _dashes(equation, window)
    axes.plot(*dashes, color=GREY, linewidth=0.9)
    if not np.isfinite(dashes[1]).any():
        axes.annotate(canvas.words("figure.not-real"), (0.5, 0.7), xycoords="axes fraction", ha="center")

    def show(found: list[Curve], key: str, **style: Any) -> None:
        x, y = joined(found)
        if ((y > window.bottom) & (y < window.top)).any():
            axes.plot(x, y, label=canvas.words(key), **style)

    def of_kind(kind: str) -> list[Curve]:
        return [c for each in figure.solutions if each.kind == kind for c in _curves(each, equation, window)]

    family = (
        curves.spread_lines(equation.field, window, oriented=False)
        if equation.is_linear
        else of_kind("general")
    )
    show(family, "figure.curves", color=BLUE, linewidth=1.2, alpha=0.5 if start else 1)
    show(of_kind("extra"), "figure.extra", color=GREEN, linewidth=1.8, linestyle="--")
    if start:
        explicit = all(each.explicit((figure.y,)) for each in figure.solutions)
        found = of_kind("particular") if explicit or not equation.is_linear else []
        show(_or_followed(found, equation, window, start), "figure.particular", color=RED, linewidth=2.2)
        axes.plot(*start, "o", color=RED, markersize=6)


def _dashes(equation: _Equation, window: Window) -> Curve:
    x, y, direction = equation.elements(window)
    ends = DASH * direction[:, None] * np.array([-1, 1, np.nan])
    width, height = window.right - window.left, window.top - window.bottom
    return (x[:, None] + ends.real * width).ravel(), (y[:, None] + ends.imag * height).ravel()


def _levels(equation: _Equation) -> list[float]:
    """The constant solutions: those in the answer, and the real roots of a polynomial y′ = f(y)."""
    figure = equation.figure
    answers = (each.equation for each in figure.solutions if not each.integers)
    levels = [float(values_of(each.right, equation.given)) for each in answers if each.left == figure.y]
    at_rest = figure.residual.xreplace({equation.slope: sp.S.Zero})
    is_small = all(power.exp.is_Rational and power.exp <= HIGHEST_POWER for power in at_rest.atoms(sp.Pow))
    if is_small and not at_rest.has(figure.x) and at_rest.is_polynomial(figure.y):
        factors = [float(values_of(c, equation.given)) for c in sp.Poly(at_rest, figure.y).all_coeffs()]
        levels += [root.real for root in np.roots(np.nan_to_num(factors)) if abs(root.imag) < 1e-9]
    return levels


def _or_followed(
    found: list[Curve], equation: _Equation, window: Window, start: tuple[float, ...]
) -> list[Curve]:
    """With no formula to draw, the curve is followed from the initial point until it turns back."""
    if np.isfinite(joined(found)[1]).any() or not equation.is_linear:
        return found
    ((x, y),) = curves.flow_lines(equation.field, window, np.array(start[:1]), np.array(start[1:]), True)
    middle = len(x) // 2
    steps = np.sign(np.diff(x))
    turns = np.nonzero(steps != steps[min(middle, len(steps) - 1)])[0]
    first, last = max(turns[turns < middle], default=-1) + 1, min(turns[turns >= middle], default=len(x)) + 1
    return [(x[first:last], y[first:last])]


def _curves(solution: Solution, equation: _Equation, window: Window) -> Iterator[Curve]:
    samples = CONSTANTS if solution.constants else INTEGERS if solution.integers else (0,)
    for sample in samples:
        fixed = dict.fromkeys((*solution.constants, *solution.integers), float(sample))
        yield _curve(solution, equation, window, fixed)


def _curve(solution: Solution, equation: _Equation, window: Window, fixed: Point) -> Curve:
    figure = equation.figure
    formulas = {each.left: each.right for each in solution.equations}
    if solution.parameter is not None and figure.x in formulas and figure.y in formulas:
        along = {**fixed, solution.parameter: np.sinh(np.linspace(-3.5, 3.5, 900))}
        x = equation.at(formulas[figure.x], np.nan, np.nan, along)
        y = equation.at(formulas[figure.y], x, np.nan, along)
        y, x = curves.without_jumps(y, x, Window(*window[2:], *window[:2]))
        return curves.without_jumps(x, y, window)
    if not solution.explicit((figure.y,)):
        return curves.zero_set(lambda x, y: equation.at(solution.equation.residual, x, y, fixed), window)
    x = np.linspace(window.left, window.right, 700)
    y = equation.at(formulas[figure.y], x, np.nan, fixed)
    for test in _inequalities(solution):
        gap = equation.at(test.left - test.right, x, y, fixed)
        y = np.where(gap < 0 if ">" in test.sign else gap > 0, np.nan, y)
    return curves.without_jumps(x, y, window)


def _inequalities(solution: Solution) -> Iterator[Relation]:
    for each in solution.assuming:
        if isinstance(each, Between):
            yield from each.relations
        elif isinstance(each, Relation) and each.sign[0] in "<>":
            yield each
