"""The look that all figures share."""

from __future__ import annotations

import io
from functools import cache
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from solvers.formulas import Formula
from tutor.messages import translate
from tutor.rendering.fonts import FONTS
from tutor.rendering.formulas import to_text
from tutor.rendering.plots.values import Array

BLUE, RED, GREEN, GREY = "#2b66ad", "#c2412d", "#2c7a4b", "#98a3b0"
COLOURS = (BLUE, RED, GREEN, "#b07d0f", "#7250a8", "#17808a")
DASHES = ("-", "--", "-.", ":")  # so that curves differ on a black and white printer too
SIZE = (5.4, 4.5)
LONGEST_LABEL = 40
_FRAME = "#55606e"


class Window(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    def point(self, u: Array, v: Array) -> tuple[Array, Array]:
        """The point at these fractions of the width and the height."""
        return self.left + u * (self.right - self.left), self.bottom + v * (self.top - self.bottom)

    def grid(self, count: int) -> tuple[Array, Array]:
        middles = (np.arange(count) + 0.5) / count
        return self.point(*np.meshgrid(middles, middles))


@cache
def style() -> dict[Any, Any]:
    for name in ("serif", "serif-italic", "chinese-serif"):
        font_manager.fontManager.addfont(FONTS[name])
    return {
        **{key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"},
        "font.family": ["PT Serif", "DejaVu Serif", "Noto Serif SC", "DejaVu Sans"],
        "font.size": 11.5,
        "text.parse_math": False,
        "axes.edgecolor": GREY,
        "xtick.color": _FRAME,
        "ytick.color": _FRAME,
        "svg.hashsalt": "ode-tutor",
    }


class Canvas:
    def __init__(self, lang: str) -> None:
        self.lang = lang
        self.figure = Figure(figsize=SIZE)

    def words(self, key: str) -> str:
        return translate(key, self.lang)

    def label(self, formula: Formula) -> str:
        text = to_text(formula, self.lang)
        return text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"

    def number(self, value: float, _position: Any = None) -> str:
        text = f"{round(value, 12) + 0.0:.6g}".replace("-", "−")
        return text.replace(".", ",") if self.lang == "ru" else text

    def axes(self, x: str, y: str, place: tuple[float, float, float, float] = (0.13, 0.2, 0.8, 0.73)) -> Any:
        axes = self.figure.add_axes(place)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(self.number)
        axes.annotate(x, (1, 0), (6, 0), "axes fraction", "offset points", va="center", style="italic")
        axes.annotate(y, (0, 1), (0, 7), "axes fraction", "offset points", ha="center", style="italic")
        return axes

    def plane(self, x: Formula, y: Formula, window: Window) -> Any:
        axes = self.axes(self.label(x), self.label(y))
        axes.set(xlim=window[:2], ylim=window[2:])
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.axvline(0, color=GREY, linewidth=0.6)
        return axes

    def svg(self) -> str:
        lines = {str(line.get_label()): line for axes in self.figure.axes for line in axes.lines}
        named = {label: line for label, line in lines.items() if not label.startswith("_")}
        if named:
            columns = 5 if max(map(len, named)) < 10 else 2
            self.figure.legend(
                named.values(),
                named,
                loc="lower center",
                ncols=columns,
                frameon=False,
                fontsize=10,
                borderaxespad=0,
            )
        file = io.StringIO()
        self.figure.savefig(
            file,
            format="svg",
            transparent=True,
            metadata=dict.fromkeys(("Date", "Creator", "Type", "Format")),
        )
        return file.getvalue()[file.getvalue().index("<svg") :]
