"""A solution as a PDF."""

from __future__ import annotations

from tutor.rendering.document import Document
from tutor.rendering.formats.html import to_html
from tutor.rendering.pdf import html_to_pdf


def to_pdf(document: Document) -> bytes:
    return html_to_pdf(to_html(document, paper=True))
