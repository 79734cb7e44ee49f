"""What a check concludes: data without sentences, worded later in any language."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from solvers.formulas import Formula
from solvers.trace import Step, step
from tutor.checking.documents import USUAL_SCORES

PartialReason = Literal[
    "missing-constant", "dependent-constants", "lost-solution", "wrong-domain", "constant-left"
]
IncorrectReason = Literal["not-a-solution", "conditions-not-met", "not-solved"]


@dataclass(frozen=True)
class Verdict:
    verdict: Literal["correct", "partial", "incorrect", "unreadable", "undecided"]
    reason: str | None = None
    feedback: tuple[Step, ...] = ()
    written: tuple[Formula, ...] = ()  # how the answer was read
    warnings: tuple[Step, ...] = ()  # the reader's
    span: tuple[int, int] | None = None  # the place in an unreadable answer

    @property
    def mistake(self) -> str | None:
        """The message key of the known mistake that was recognised."""
        return next((each.rule for each in self.feedback if each.rule.startswith("mistake.")), None)

    def score(self, scores: Mapping[str, float] = USUAL_SCORES) -> float | None:
        """From 0 to 1, with the teacher's scores for partial answers. None where there is no mark."""
        if self.verdict == "partial" and self.reason:
            return scores.get(self.reason, USUAL_SCORES[self.reason])
        return {"correct": 1.0, "incorrect": 0.0}.get(self.verdict)


def correct(*feedback: Step) -> Verdict:
    return Verdict("correct", None, feedback or (step("check.right"),))


def partial(reason: PartialReason, *feedback: Step) -> Verdict:
    return Verdict("partial", reason, feedback)


def incorrect(reason: IncorrectReason, *feedback: Step) -> Verdict:
    return Verdict("incorrect", reason, feedback)


def undecided(*feedback: Step) -> Verdict:
    return Verdict("undecided", None, feedback or (step("check.cannot-tell"),))
