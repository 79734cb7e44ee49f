"""Which part of the plane to show."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from tutor.rendering.plots.canvas import Window
from tutor.rendering.plots.values import Array

Elements: TypeAlias = Callable[[Window], tuple[Array, Array, Array]]  # points, and directions there

HALVES = np.array([4.5, 3.45])  # in the proportions of the frame, so that angles are true
FEWEST_ELEMENTS = 15
STEEPEST = 25.0  # a field whose median slope is past this, or its inverse, shows nothing at true angles


def _about(middle: Array, reach: Array) -> Window:
    (left, bottom), (right, top) = middle - reach, middle + reach
    return Window(left, right, bottom, top)


def window_round(points: Array) -> Window:
    """With equal scales, unless the points lie far apart in one direction only."""
    low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else (np.zeros(2), np.zeros(2))
    zooms = np.maximum(0.7, 0.85 * (high - low) / HALVES)
    return _about((low + high) / 2, HALVES * (zooms if zooms.max() > 3 * zooms.min() else zooms.max()))


def telling_window(elements: Elements, start: tuple[float, ...] | None, levels: list[float]) -> Window:
    """About the initial point, tall enough for the constant solutions, and where the equation is real."""
    x, y = start or (0.0, 0.0)
    low, high = np.nanmin([0, y, *levels]), np.nanmax([0, y, *levels])
    if high - low > 1.2 * HALVES[1]:
        bottom, top = low - (high - low) / 5, high + (high - low) / 3
        return _rescaled(elements, Window(x - HALVES[0] / 2, x + 1.5 * HALVES[0], bottom, top), x, 1.5)
    middle = np.array([x, (low + high) / 2])
    for zoom in (1, 3, 10):
        window = _about(middle, zoom * HALVES)
        xs, ys, directions = elements(window)
        is_real = np.isfinite(directions)
        if is_real.sum() >= FEWEST_ELEMENTS:
            across = _cropped(window[:2], [*xs[is_real], *(start or ())[:1]])
            up = _cropped(window[2:], [*ys[is_real], *(start or ())[1:]])
            return _rescaled(elements, Window(*across, *up), float(np.clip(x, *across)), STEEPEST)
    return _about(middle, HALVES)


def _cropped(ends: tuple[float, ...], used: list[float]) -> tuple[float, float]:
    margin = (ends[1] - ends[0]) / 12
    return max(ends[0], min(used) - margin), min(ends[1], max(used) + margin)


def _rescaled(elements: Elements, window: Window, x: float, steepest: float) -> Window:
    """Wider or narrower about x, until the usual slope looks moderate."""
    for _ in range(4):
        directions = elements(window)[2]
        slopes = np.abs(np.tan(np.angle(directions[np.isfinite(directions)])))
        usual = np.median(slopes) if len(slopes) else 0.0
        if usual == 0 or 1 / steepest <= usual <= steepest:
            break
        zoom, steepest = np.clip(usual**-0.7, 1 / 8, 8), min(steepest, 3)
        window = window._replace(left=x + zoom * (window.left - x), right=x + zoom * (window.right - x))
    return window
