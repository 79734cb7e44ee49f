"""A solution as the fields of the JSON result."""

from __future__ import annotations

from typing import Any

from tutor.rendering.document import Document, WordedStep
from tutor.rendering.formats.latex import display_latex
from tutor.rendering.formats.text import remark_text


def to_json(document: Document) -> dict[str, Any]:
    """All but what belongs to the request: `schema`, `id`, `audit` and `seconds`."""
    return {
        "status": document.status,
        "message": remark_text(document.message) if document.message else None,
        "warnings": list(map(remark_text, document.warnings)),
        **document.data,
        "steps": list(map(step_json, document.steps)),
    }


def step_json(step: WordedStep) -> dict[str, Any]:
    return {
        "rule": step.rule,
        "title": str(step.title) or None,
        "text": str(step.text),
        "math": list(map(display_latex, step.math)),
        "steps": list(map(step_json, step.steps)),
    }
