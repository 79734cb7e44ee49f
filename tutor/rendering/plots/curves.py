"""Curves in a window: along a field, from a formula, and where a function vanishes."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from contourpy import contour_generator

from tutor.rendering.plots.canvas import Window
from tutor.rendering.plots.values import Array

Field: TypeAlias = Callable[[Array, Array], tuple[Array, Array]]
Curve: TypeAlias = tuple[Array, Array]  # a NaN parts two pieces

STEP = 1 / 140  # of the window
MOST_STEPS = 330
SHARPEST_TURN = 0.8  # the cosine; past it the curve has met a singular point
CONTOUR_GRID = 150


def joined(curves: list[Curve]) -> Curve:
    gap = [np.nan]
    xs, ys = (np.concatenate([gap, *(p for curve in curves for p in (curve[k], gap))]) for k in (0, 1))
    return xs, ys


def directions(field: Field, window: Window, x: Array, y: Array) -> Array:
    """Unit vectors as complex numbers, with the window taken as a square."""
    p, q = field(x, y)
    with np.errstate(all="ignore"):
        vector = p / (window.right - window.left) + 1j * q / (window.top - window.bottom)
        return vector / np.abs(vector)


def flow_lines(field: Field, window: Window, x: Array, y: Array, oriented: bool) -> list[Curve]:
    """The curve through each point, both ways, by Runge and Kutta along its length.

    A field that is not `oriented` gives only a line at each point, which is followed straight on.
    """
    start = (x - window.left) / (window.right - window.left) + 1j * (y - window.bottom) / (
        window.top - window.bottom
    )
    sense = np.repeat([1.0, -1.0], len(start))
    first = here = np.tile(start, 2)
    heading = sense * directions(field, window, *window.point(here.real, here.imag))

    def towards(z: Array) -> Array:
        found = directions(field, window, *window.point(z.real, z.imag))
        return found * (sense if oriented else np.sign((found * heading.conj()).real))

    trail = [here]
    with np.errstate(all="ignore"):
        while len(trail) < MOST_STEPS and not np.isnan(here).all():
            second = towards(here + STEP / 2 * heading)
            third = towards(here + STEP / 2 * second)
            moved = here + STEP / 6 * (heading + 2 * second + 2 * third + towards(here + STEP * third))
            onward = towards(moved)
            smooth = (
                np.minimum((onward * heading.conj()).real, (second * heading.conj()).real) > SHARPEST_TURN
            )
            inside = np.maximum(abs(here.real - 0.5), abs(here.imag - 0.5)) < 0.52
            closed = (abs(here - first) < STEP * 0.6) & (len(trail) > 5)
            here, heading = np.where(smooth & inside & ~closed, moved, np.nan), onward
            trail.append(here)
    ahead, behind = np.split(np.array(trail), 2, axis=1)
    return [window.point(z.real, z.imag) for z in np.concatenate([behind[:0:-1], ahead]).T]


def spread_lines(field: Field, window: Window, oriented: bool, most: int = 16) -> list[Curve]:
    """Flow lines that cover the window without crowding: each starts away from those before it."""
    x, y = (side.ravel() for side in window.grid(8))
    order = np.argsort(np.arange(len(x)) * 27 % len(x))
    width, height = window.right - window.left, window.top - window.bottom
    kept: list[Curve] = []
    for k, line in zip(order, flow_lines(field, window, x[order], y[order], oriented), strict=True):
        near = any((np.hypot((xs - x[k]) / width, (ys - y[k]) / height) < 0.075).any() for xs, ys in kept)
        if not near and np.isfinite(line[0]).sum() > 12 and len(kept) < most:
            kept.append(line)
    return kept


def without_jumps(x: Array, y: Array, window: Window) -> Curve:
    """A graph, parted at its poles and where it runs far out of the window."""
    height = window.top - window.bottom
    far = np.abs(y - (window.top + window.bottom) / 2) > 3 * height
    leaps = np.abs(np.diff(y, prepend=y[:1])) > height / 2
    return x, np.where(far | leaps, np.nan, y)


def zero_set(function: Callable[[Array, Array], Array], window: Window) -> Curve:
    """Where the function changes sign by passing through zero, and not through a pole or a jump."""
    x, y = window.grid(CONTOUR_GRID)
    nudge = (window.right - window.left) / CONTOUR_GRID, (window.top - window.bottom) / CONTOUR_GRID
    curves = []
    for line in contour_generator(x, y, np.ma.masked_invalid(function(x, y))).lines(0.0):
        xs, ys = np.asarray(line).T
        sides = ((1, 0), (-1, 0), (0, 1), (0, -1))
        beside = np.fmax.reduce([np.abs(function(xs + i * nudge[0], ys + j * nudge[1])) for i, j in sides])
        curves.append((xs, np.where(np.abs(function(xs, ys)) <= beside / 2, ys, np.nan)))
    return joined(curves)
