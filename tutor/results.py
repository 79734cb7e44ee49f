"""The results that users get, from Python, the command line and the JSON routes."""

from __future__ import annotations

import copy
import html
import json
import os
from pathlib import Path
from typing import Any

from tutor import jobs
from tutor.files import write_files
from tutor.messages import BadInput
from tutor.requests import Request

SCHEMA = 1
RENDERING_SECONDS = 60
NOTEBOOK_HEIGHT = 640

Json = dict[str, Any]
Destination = str | os.PathLike[str] | None


class Result:
    """Every field of the JSON form is an attribute too: `result.status`, `result.solutions`."""

    _renderer: str  # a job: (document, format) → the content

    def __init__(self, data: Json, lang: str, request_id: Any = None, document: Any = None) -> None:
        self._data = {"schema": SCHEMA, "id": request_id, **data, "seconds": round(data.get("seconds", 0), 6)}
        self._lang, self.document = lang, document

    def to_json(self) -> Json:
        """The result as plain data, ready for `json.dumps`."""
        return copy.deepcopy(self._data)

    def to_html(self, path: Destination = None) -> str:
        """One self-contained page, which is also written to `path`, if that is given."""
        return save(str(self.render("html")), path)

    def to_pdf(self, path: Destination = None) -> bytes:
        """The PDF, which is also written to `path`, if that is given."""
        content = self.render("pdf")
        assert isinstance(content, bytes)
        return save(content, path)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._data:
            raise AttributeError(name)
        return self._data[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._data]

    def __str__(self) -> str:
        return str(self.render("text"))

    def _repr_html_(self) -> str:
        return notebook_frame(self.to_html())

    def render(self, form: str) -> str | bytes:
        from tutor.rendering import render

        if form == "json":
            return json.dumps(self._data, ensure_ascii=False, indent=2) + "\n"
        document, renderer = self.document, self._renderer
        if document is None:
            document, renderer = self._notice(), SolveResult._renderer
        if form == "text" and renderer == SolveResult._renderer:
            return render(document, form)
        content: str | bytes = jobs.run(renderer, document, form, timeout=RENDERING_SECONDS)
        return content

    def _notice(self) -> Any:
        """A document that holds only the message."""
        from tutor.rendering.document import Document, Sentence, WordedStep

        message = WordedStep("", Sentence(), Sentence([self._data["message"]]))
        return Document(self._lang, self._data["status"], (), None, "", (), message, (), (), (), (), (), {})

    @classmethod
    def failure(cls, error: BadInput | jobs.JobFailed, lang: str) -> Json:
        """The fields of a result for which there is only a message."""
        if isinstance(error, jobs.JobFailed):
            return {"status": error.status, "message": error.message(lang)}
        return {"status": "invalid", "message": error.message(lang), "span": error.span and list(error.span)}


class SolveResult(Result):
    _renderer = "tutor.rendering:render"

    def __repr__(self) -> str:
        answers = (", ".join(map(" = ".join, each["equations"])) for each in self.solutions)
        return f"<{self.status}: {'; '.join(answers) or self.message or self.findings}>"

    @classmethod
    def failure(cls, error: BadInput | jobs.JobFailed, lang: str) -> Json:
        read: Json = {"warnings": [], "reading": None, "variables": [], "unknowns": []}
        found: Json = {"method": None, "methods": [], "solutions": [], "findings": {}, "steps": []}
        return {**super().failure(error, lang), **read, **found}


class CheckResult(Result):
    _renderer = "tutor.checking.documents:render"

    def __repr__(self) -> str:
        return f"<{self.verdict or self.status}: {self.feedback}>"

    @classmethod
    def failure(cls, error: BadInput | jobs.JobFailed, lang: str) -> Json:
        verdict = None if isinstance(error, BadInput) else "undecided"
        marked = {"verdict": verdict, "reason": None, "score": None, "feedback": error.message(lang)}
        return {**super().failure(error, lang), **marked, "reading": None, "mistake": None, "warnings": []}


def kind_for(request: Request) -> type[Result]:
    return SolveResult if request.answer is None else CheckResult


def notebook_frame(page: str) -> str:
    """A whole page for a Jupyter cell, in a frame so that its styles stay its own."""
    style = f"width: 100%; height: {NOTEBOOK_HEIGHT}px; border: 0; resize: vertical; background: white"
    return f'<iframe title="ODE Tutor" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


def save(content: Any, path: Destination) -> Any:
    """Write the file whole or not at all, and give the content back."""
    if path is not None:
        write_files({Path(path): content if isinstance(content, bytes) else content.encode()})
    return content
