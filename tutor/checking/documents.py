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


def _lines(remark: WordedStep) -> list[str]:
    return [str(remark.text), *(f"    {formula}" for formula in remark.math)]


def _as_text(report: Report) -> str:
    def labelled(key: str, formulas: tuple[Math, ...]) -> list[str]:
        return [translate(key, report.lang, formulas=", ".join(map(str, formulas)))] if formulas else []

    heading = report.heading
    if report.why:
        heading = translate("verdict.with-reason", report.lang, verdict=heading, reason=report.why)
    read = [
        *labelled("verdict.problem-line", report.problem),
        *labelled("verdict.answer-line", report.answer),
    ]
    remarks = [line for each in report.feedback for line in _lines(each)]
    return "\n".join([*read, *(str(warning.text) for warning in report.warnings), "", heading, *remarks, ""])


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
