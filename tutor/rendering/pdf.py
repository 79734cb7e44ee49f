"""HTML as PDF. It is set in our own fonts, and nothing is fetched: an image must be a `data:` address."""

from __future__ import annotations

import contextlib
import io
import os
import sys
from functools import cache, lru_cache
from typing import Any
from urllib.parse import unquote

from tutor.messages import BadInput
from tutor.rendering.fonts import FONTS
from tutor.rendering.typesetting.markup import FORMULA_SCHEME
from tutor.rendering.typesetting.outlines import Outline, contour, typeset

INSTALL_COMMANDS = {
    "darwin": "brew install pango",
    "win32": "pacman -S mingw-w64-ucrt-x86_64-pango (MSYS2, https://www.msys2.org)",
    "linux": "sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
}
_OPERATORS = {"M": "m", "L": "l", "C": "c", "Z": "h"}


class NoPdfEngine(BadInput):
    """The system lacks Pango. The caller should offer the printable HTML."""


def html_to_pdf(html: str) -> bytes:
    """`html` is a template that extends documents/base.html, rendered with `paper=True`."""
    weasyprint = _weasyprint()
    page = weasyprint.HTML(string=html, url_fetcher=weasyprint.urls.URLFetcher(allowed_protocols=["data"]))
    pdf: bytes = page.write_pdf(font_config=_fonts(), cache=_Images())
    return pdf


def _weasyprint() -> Any:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints its own advice, in English
            import weasyprint
    except OSError as error:
        command = INSTALL_COMMANDS.get(sys.platform, INSTALL_COMMANDS["linux"])
        raise NoPdfEngine("document.no-pango", command=command) from error
    return weasyprint


@cache
def _fonts() -> Any:
    """Registered where they lie. With @font-face each worker would leave a 20 MB copy behind when killed."""
    from weasyprint.text.ffi import ffi, fontconfig, pangoft2
    from weasyprint.text.fonts import FontConfiguration

    fonts = FontConfiguration()
    for path in FONTS.values():
        fontconfig.FcConfigAppFontAddFile(fonts._config, os.fsencode(path))
    pangoft2.pango_fc_font_map_config_changed(ffi.cast("PangoFcFontMap *", fonts.font_map))
    return fonts


class _Images(dict[str, Any]):
    """WeasyPrint's cache of images, in which every formula is found already loaded."""

    def __contains__(self, url: object) -> bool:
        return super().__contains__(url) or str(url).startswith(FORMULA_SCHEME)

    def __missing__(self, url: str) -> _Formula:
        lang, display, latex = url.removeprefix(FORMULA_SCHEME).split("/")
        return _Formula(typeset(unquote(latex), lang, display == "1"))


class _Formula:
    """An image that writes its outlines straight into the page: several times faster than through SVG."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.width, self.height = max(outline.width, 1), max(outline.ascent + outline.depth, 1)

    def get_intrinsic_size(self, *_: Any) -> tuple[None, None, float]:
        return None, None, self.width / self.height

    def draw(self, stream: Any, width: float, height: float, _style: Any) -> None:
        zoom = width / self.width
        lines = [f"0 g {zoom:.6f} 0 0 {-zoom:.6f} 0 {self.outline.ascent * zoom:.4f} cm"]
        lines += (
            f"q {s} 0 0 {s} {x:.0f} {y:.0f} cm {_filled(shape)} Q" for shape, x, y, s in self.outline.marks
        )
        stream.stream.append("\n".join(lines).encode())


@lru_cache(maxsize=1024)
def _filled(shape: str) -> str:
    segments = ([*(f"{n:g}" for n in numbers), _OPERATORS[verb]] for verb, numbers in contour(shape))
    return " ".join(word for segment in segments for word in segment) + " f"
