"""From a trace to words and formulas, and from those to each format."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tutor.rendering.document import Document


def render(document: Document, form: str) -> str | bytes:
    """As `text`, `html`, `latex`, `markdown` or, in bytes, `pdf`. It may draw figures: call it in a job."""
    content: str | bytes = getattr(import_module(f"{__name__}.formats.{form}"), f"to_{form}")(document)
    return content
