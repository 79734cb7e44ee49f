"""A solution as one self-contained HTML file, which also prints well."""

from __future__ import annotations

import base64
import logging
from collections.abc import Iterator

from tutor.rendering.document import Document, Sentence
from tutor.templating import environment

log = logging.getLogger(__name__)


def to_html(document: Document, paper: bool = False) -> str:
    figures = list(_figures(document))
    template = environment().get_template("documents/solution.html")
    return template.render(document=document, figures=figures, lang=document.lang, paper=paper)


def _figures(document: Document) -> Iterator[tuple[Sentence, str]]:
    """Each caption and image address. A figure that breaks does not cost the reader the solution."""
    for drawing in document.drawings:
        from tutor.rendering.plots.draw import draw

        try:
            svg = draw(drawing, document.lang)
        except Exception:
            log.exception("A figure could not be drawn")
            continue
        yield drawing.caption, "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
