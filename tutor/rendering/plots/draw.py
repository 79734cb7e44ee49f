"""A planned figure as SVG."""

from __future__ import annotations

import pickle
from itertools import cycle
from typing import Any

import matplotlib
import numpy as np
import sympy as sp
from matplotlib.ticker import FuncFormatter, MaxNLocator

from solvers.figures import Graphs, HeatMap, PhasePortrait
from tutor.rendering.document import Drawing
from tutor.rendering.plots import curves
from tutor.rendering.plots.canvas import BLUE, COLOURS, DASHES, GREEN, GREY, RED, Canvas, Window, style
from tutor.rendering.plots.plans import SlopeField
from tutor.rendering.plots.slope_field import draw_slope_field
from tutor.rendering.plots.values import Array, Point, values_of
from tutor.rendering.plots.windows import window_round

OPEN_END = 6.0  # how much of an infinite interval is shown
LONGEST_AXIS_LABEL = 8
SECTIONS = (0.25, 0.5, 0.75)


def draw(drawing: Drawing, lang: str) -> str:
    plan = pickle.loads(drawing.plan)
    with matplotlib.rc_context(style()):
        canvas = Canvas(lang)
        _PAINTERS[type(plan.figure)](canvas, plan.figure, {k: np.float64(v) for k, v in plan.values.items()})
        return canvas.svg()


def _pairs(points: Any, given: Point) -> Array:
    found = np.array([[values_of(each, given) for each in point] for point in points]).reshape(-1, 2)
    return found[np.isfinite(found).all(axis=1)]


def _phase_portrait(canvas: Canvas, figure: PhasePortrait, given: Point) -> None:
    def at(expr: sp.Expr, x: Array, y: Array) -> Array:
        return values_of(expr, {**given, figure.x: x, figure.y: y})

    def field(x: Array, y: Array) -> tuple[Array, Array]:
        return at(figure.p, x, y), at(figure.q, x, y)

    rests, start = _pairs(figure.equilibria, given), _pairs([figure.start] if figure.start else [], given)
    window = window_round(np.concatenate([rests, start]))
    axes = canvas.plane(figure.x, figure.y, window)
    _trajectories(
        axes, curves.spread_lines(field, window, True, 26), canvas.words("figure.trajectories"), BLUE, 1.0
    )
    for curve in figure.curves:
        line = curves.zero_set(lambda x, y, curve=curve: at(curve, x, y), window)  # type: ignore[misc]
        if np.isfinite(line[1]).any():
            axes.plot(*line, color=GREEN, linewidth=2, label=canvas.words("figure.invariant"))
    if len(start):
        _trajectories(
            axes,
            curves.flow_lines(field, window, start[:, 0], start[:, 1], True),
            canvas.words("figure.particular"),
            RED,
            2.2,
        )
        axes.plot(*start.T, "o", color=RED)
    if len(rests):
        axes.plot(
            *rests.T, "o", color="black", markerfacecolor="white", label=canvas.words("figure.equilibria")
        )


def _trajectories(axes: Any, lines: list[curves.Curve], label: str, colour: str, width: float) -> None:
    axes.plot(*curves.joined(lines), color=colour, linewidth=width, label=label)
    head = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 8 + 3 * width}
    for x, y in lines:
        seed = len(x) // 2
        if seed + 1 < len(x) and np.isfinite(x[seed + 1]):
            axes.annotate("", (x[seed + 1], y[seed + 1]), (x[seed], y[seed]), arrowprops=head)


def _interval(figure: Graphs | HeatMap, given: Point) -> tuple[float, float]:
    low, high = float(values_of(figure.low, given)), float(values_of(figure.high, given))
    if np.isnan(low):
        low = -OPEN_END / 2 if np.isnan(high) else high - OPEN_END
    return low, low + OPEN_END if np.isnan(high) or high == low else high


def _heights(samples: Array) -> tuple[float, float]:
    """The range of the values, less what a pole adds to it."""
    finite = samples[np.isfinite(samples)]
    if not finite.size:
        return -1.0, 1.0
    least, low, high, most = np.percentile(finite, [0, 12, 88, 100])
    room = high - low
    has_pole = 0 < 12 * room < most - least
    bottom, top = (max(least, low - 2 * room), min(most, high + 2 * room)) if has_pole else (least, most)
    margin = 0.06 * (top - bottom) if top - bottom > 1e-12 * abs(top) else 1.0
    return bottom - margin, top + margin


def _graphs(canvas: Canvas, figure: Graphs, given: Point) -> None:
    low, high = _interval(figure, given)
    x = np.linspace(low, high, 500)
    samples = np.array([values_of(curve, {**given, figure.x: x}) for _, curve in figure.curves])
    window = Window(low, high, *_heights(samples))
    labels = [canvas.label(name) for name, _ in figure.curves]
    on_axis = labels.pop() if len(labels) == 1 and len(labels[0]) <= LONGEST_AXIS_LABEL else ""
    axes = canvas.axes(canvas.label(figure.x), on_axis)
    axes.set(xlim=window[:2], ylim=window[2:])
    axes.axhline(0, color=GREY, linewidth=0.6)
    for label, y, colour, dashes in zip(labels or ["_unlabelled"], samples, cycle(COLOURS), cycle(DASHES)):
        line = curves.without_jumps(x, y, window)
        axes.plot(*line, color=colour, linestyle=dashes, linewidth=1.7, label=label)


def _heat_map(canvas: Canvas, figure: HeatMap, given: Point) -> None:
    def green(x: Array, xi: Array) -> Array:
        left, right = (
            values_of(f, {**given, figure.x: x, figure.xi: xi}) for f in (figure.left, figure.right)
        )
        return np.where(x <= xi, left, right)

    low, high = _interval(figure, given)
    x_name, xi_name = canvas.label(figure.x), canvas.label(figure.xi)
    square = canvas.axes(x_name, xi_name, (0.13, 0.5, 0.62, 0.44))
    x = np.linspace(low, high, 49)
    table = green(x[None, :], x[:, None])
    bottom, top = _heights(table)
    reach = max(abs(bottom), abs(top))
    levels = MaxNLocator(12).tick_values(bottom, top)
    filled = square.contourf(
        x, x, np.clip(table, bottom, top), levels, cmap="RdBu_r", vmin=-reach, vmax=reach
    )
    canvas.figure.colorbar(
        filled, canvas.figure.add_axes((0.81, 0.5, 0.025, 0.44)), format=FuncFormatter(canvas.number)
    )
    sections = canvas.axes(x_name, "G", (0.13, 0.14, 0.62, 0.22))
    sections.set(xlim=(low, high))
    x = np.linspace(low, high, 241)
    for share, colour, dashes in zip(SECTIONS, ("black", GREEN, COLOURS[3]), DASHES, strict=False):
        xi = low + share * (high - low)
        square.axhline(xi, color=colour, linestyle=dashes, linewidth=1)
        label = f"{xi_name} = {canvas.number(round(xi, 3))}"
        sections.plot(x, green(x, xi), color=colour, linestyle=dashes, linewidth=1.5, label=label)


_PAINTERS: dict[type, Any] = {
    SlopeField: draw_slope_field,
    PhasePortrait: _phase_portrait,
    Graphs: _graphs,
    HeatMap: _heat_map,
}
