"""A check in one language: plain data that needs no SymPy, and the formats made from it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tutor.messages import translate
from tutor.rendering.document import Math, WordedStep

USUAL_SCORES: Mapping[str, float] = {
    "missing-constant": 0.5,
    "dependent-constants": 0.5,
    "lost-solution": 0.75,
    "wrong-domain": 0.75,
    "constant-left": 0.5,
}
_MARKS = {"follows": "✓", "wrong": "✗", "unreadable": "✗", "unclear": "?", "words": " ", "unchecked": " "}


@dataclass(frozen=True)
class Report:
    lang: str
    verdict: str
    reason: str | None
    score: float | None
    mistake: str | None
    problem: tuple[Math, ...]
    text: str  # the answer as typed
    answer: tuple[Math, ...]
    reading: str | None  # the same as plain text that reads back
    span: tuple[int, int] | None
    feedback: tuple[WordedStep, ...]
    warnings: tuple[WordedStep, ...]

    @property
    def heading(self) -> str:
        return translate(f"verdict.{self.verdict}", self.lang)

    @property
    def why(self) -> str:
        return translate(f"verdict.{self.reason}", self.lang) if self.reason else ""

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "reason": self.reason,
            "score": self.score,
            "feedback": "\n".join(line for each in self.feedback for line in _lines(each)),
            "reading": self.reading,
            "mistake": self.mistake and self.mistake.partition(".")[2],
            "span": self.span and list(self.span),
            "warnings": [str(warning.text) for warning in self.warnings],
        }


@dataclass(frozen=True)
class WordedLine:
    text: str
    status: str
    read: tuple[Math, ...]
    remarks: tuple[WordedStep, ...]
    span: tuple[int, int] | None


@dataclass(frozen=True)
class WorkingReport:
    lang: str
    problem: tuple[Math, ...]
    lines: tuple[WordedLine, ...]
    first_wrong: int | None
    final: Report | None  # on the answer, if the working reaches one

    @property
    def summary(self) -> str:
        if self.first_wrong:
            is_read = self.lines[self.first_wrong - 1].status == "wrong"
            return translate(
                "working.wrong-at" if is_read else "working.unread-at", self.lang, line=self.first_wrong
            )
        if any(line.status == "unclear" for line in self.lines):
            return translate("working.no-slip-found", self.lang)
        return translate("working.all-follow" if self.final else "working.so-far", self.lang)

    def to_json(self) -> dict[str, Any]:
        lines = [
            {
                "text": line.text,
                "status": line.status,
                "feedback": " ".join(str(r.text) for r in line.remarks),
            }
            for line in self.lines
        ]
        answer = self.final and self.final.to_json()
        return {"first_wrong": self.first_wrong, "feedback": self.summary, "lines": lines, "answer": answer}

    def __str__(self) -> str:
        rows = []
        for number, line in enumerate(self.lines, 1):
            rows.append(f"{number:>2} {_MARKS[line.status]} {', '.join(map(str, line.read)) or line.text}")
            rows += [f"       {remark.text}" for remark in line.remarks]
        return "\n".join([*rows, "", self.summary, *(_verdict_lines(self.final) if self.final else ()), ""])


def _lines(remark: WordedStep) -> list[str]:
    return [str(remark.text), *(f"    {formula}" for formula in remark.math)]


def _verdict_lines(report: Report) -> list[str]:
    heading = report.heading
    if report.why:
        heading = translate("verdict.with-reason", report.lang, verdict=heading, reason=report.why)
    return ["", heading, *(line for each in report.feedback for line in _lines(each))]


def _as_text(report: Report) -> str:
    read = {"verdict.problem-line": report.problem, "verdict.answer-line": report.answer}
    lines = [translate(key, report.lang, formulas=", ".join(map(str, f))) for key, f in read.items() if f]
    return "\n".join(
        [*lines, *(str(warning.text) for warning in report.warnings), *_verdict_lines(report), ""]
    )


def render(report: Report, form: str) -> str | bytes:
    """`form` is text, html or pdf."""
    if form == "text":
        return _as_text(report)
    from tutor.templating import environment

    template = environment().get_template("checking/document.html")
    page: str = template.render(report=report, lang=report.lang, paper=form == "pdf")
    if form == "html":
        return page
    from tutor.rendering.pdf import html_to_pdf

    return html_to_pdf(page)
