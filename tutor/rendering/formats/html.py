"""A solution as one self-contained HTML file, which also prints well."""

from __future__ import annotations

import base64

from tutor.rendering.document import Document, Drawing
from tutor.templating import environment


def to_html(document: Document, paper: bool = False) -> str:
    figures = [(drawing.caption, _embedded(drawing, document.lang)) for drawing in document.drawings]
    template = environment().get_template("documents/solution.html")
    return template.render(document=document, figures=figures, lang=document.lang, paper=paper)


def _embedded(drawing: Drawing, lang: str) -> str:
    from tutor.rendering.plots.draw import draw

    return "data:image/svg+xml;base64," + base64.b64encode(draw(drawing, lang).encode()).decode()
