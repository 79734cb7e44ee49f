"""LaTeX as glyph outlines and spoken text. This is the only module that knows mathra."""

from __future__ import annotations

import html
import logging
import re
from functools import cached_property, lru_cache
from itertools import accumulate
from typing import NamedTuple, TypeAlias

import mathra

EM = 1000  # units of an outline
AXIS = 250  # the height of a minus sign
LONGEST = 3000  # characters
DEEPEST = 16

Contour: TypeAlias = tuple[tuple[str, tuple[float, ...]], ...]  # absolute M, L, C and Z; y runs upwards

_VIEW = re.compile(r'viewBox="\S+ (\S+) (\S+) ([^"]+)"')
_SPEECH = re.compile(r"<title[^>]*>([^<]*)<")
_WARNING = re.compile(r"<mathra:warning[^>]*>([^<]*)<")
_GLYPH = re.compile(r'<path id="[^"]*-(g\d+)" d="([^"]*)"')
_MARK = re.compile(
    r'<use href="[^"]*-(g\d+)" (?:x="(\S+)" y="([^"]+)"|'
    r'transform="translate\((\S+) (\S+)\) scale\(([^ )]+)\)")'
    r'|<rect x="(\S+)" y="(\S+)" width="(\S+)" height="([^"]+)"'
)
_NESTING = re.compile(r"[{}]|\\left|\\right")
_SEGMENT = re.compile(r"([MLCZ])([^MLCZ]*)")
# mathra ignores the extra space of \\[2ex], so rows of full-size fractions get a strut.
_STRUT = r"\displaystyle\mathopen{\vphantom{\frac{\big|}{\big|}}}"

log = logging.getLogger(__name__)


class Mark(NamedTuple):
    """A glyph or a rule, in its place."""

    shape: str  # an SVG path of absolute M, L, C and Z
    x: float
    y: float
    scale: float


class Outline:
    """Its box is centred on the axis, so that formulas line up with no measure of their own in the CSS."""

    def __init__(self, latex: str, lang: str, display: bool) -> None:
        self._source = (latex.replace(r"\displaystyle ", _STRUT), lang, display)
        svg = self._svg()
        top, self.width, height = map(float, _VIEW.findall(svg)[0])
        self.ascent, self.depth = -top, height + top
        self.reach = max(self.ascent - AXIS, self.depth + AXIS)
        self.speech = html.unescape("".join(_SPEECH.findall(svg)))
        for warning in _WARNING.findall(svg):
            log.warning("Cannot typeset %s: %s", latex, warning)

    def _svg(self) -> str:
        latex, lang, display = self._source
        svg: str = mathra.tex_to_svg(latex, lang, display=display)
        return svg

    @cached_property
    def marks(self) -> list[Mark]:
        svg = self._svg().partition("</metadata>")[2]
        shapes = {name: _shared(shape) for name, shape in _GLYPH.findall(svg)}
        marks = []
        for glyph, x, y, moved_x, moved_y, scale, left, bottom, width, height in _MARK.findall(svg):
            if glyph:
                marks.append(Mark(shapes[glyph], float(x or moved_x), float(y or moved_y), float(scale or 1)))
            else:
                rule = f"M0 0 L{width} 0 L{width} {height} L0 {height} Z"
                marks.append(Mark(rule, float(left), float(bottom), 1.0))
        return marks

    def path(self) -> str:
        """One SVG path. A glyph is the same text wherever it stands, which compresses well."""
        return "".join(f"M{x:.0f} {-y:.0f}{_relative(shape, scale)}" for shape, x, y, scale in self.marks)


@lru_cache(maxsize=2048)
def typeset(latex: str, lang: str = "en", display: bool = True) -> Outline:
    return Outline(latex, lang, display)


def is_tractable(latex: str) -> bool:
    """Whether it may be typeset whole. mathra refuses deep nesting, and what is longer fits no page."""
    steps = (1 if mark in ("{", r"\left") else -1 for mark in _NESTING.findall(latex))
    return len(latex) <= LONGEST and max(accumulate(steps), default=0) <= DEEPEST


@lru_cache(maxsize=1024)
def _shared(shape: str) -> str:
    """One copy of a glyph for all the formulas in the cache."""
    return shape


def contour(shape: str) -> Contour:
    return tuple((verb, tuple(map(float, numbers.split()))) for verb, numbers in _SEGMENT.findall(shape))


@lru_cache(maxsize=2048)
def _relative(shape: str, scale: float) -> str:
    segments, pen, start = [], (0, 0), (0, 0)
    for verb, numbers in contour(shape):
        points = [
            (round(x * scale), round(-y * scale)) for x, y in zip(numbers[::2], numbers[1::2], strict=True)
        ]
        segments.append(verb.lower() + " ".join(f"{x - pen[0]} {y - pen[1]}" for x, y in points))
        pen = points[-1] if points else start
        start = pen if verb == "M" else start
    return "".join(segments).replace(" -", "-")
