"""How a student stands on one problem. Scores are worked out when read, so changed rules apply at once."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from tutor.teaching.assignments.rules import Rules


@dataclass(frozen=True)
class Judgement:
    verdict: str
    reason: str | None = None
    mistake: str | None = None  # the key of a known mistake's message
    feedback: Mapping[str, Any] | None = None  # by language


@dataclass(frozen=True)
class Answer:
    id: int
    text: str
    submitted_at: datetime
    verdict: str | None = None  # None until it is marked
    reason: str | None = None
    mistake: str | None = None
    feedback: Mapping[str, Any] | None = None


@dataclass(frozen=True)
class Override:
    score: float
    comment: str
    last_seen: int  # the id of the newest answer that the teacher saw


@dataclass(frozen=True)
class Standing:
    rules: Rules
    answers: tuple[Answer, ...] = ()
    override: Override | None = None

    def score_of(self, answer: Answer) -> float | None:
        if answer.verdict == "partial":
            return self.rules.scores.get(answer.reason or "")
        return {"correct": 1.0, "incorrect": 0.0}.get(answer.verdict or "")

    @property
    def _unreviewed(self) -> list[Answer]:
        """The teacher's mark stands in for the answers that they saw."""
        return [a for a in self.answers if self.override is None or a.id > self.override.last_seen]

    @property
    def score(self) -> float | None:
        """The best so far; None while there is nothing to score."""
        scores = [*map(self.score_of, self._unreviewed), self.override.score if self.override else None]
        return max((score for score in scores if score is not None), default=None)

    @property
    def attempts_left(self) -> int:
        return max(self.rules.attempts - sum(answer.verdict != "unreadable" for answer in self.answers), 0)

    @property
    def is_marking(self) -> bool:
        return any(answer.verdict is None for answer in self.answers)

    @property
    def undecided(self) -> list[Answer]:
        """The answers that wait for the teacher, if they could still raise the score."""
        return [] if self.score == 1 else [a for a in self._unreviewed if a.verdict == "undecided"]

    @property
    def is_awaited(self) -> bool:
        return self.is_marking or bool(self.undecided)

    @property
    def is_done(self) -> bool:
        """No more answers are taken. An answer that is being marked may yet give its attempt back."""
        is_right = self.score == 1 or any(answer.verdict == "correct" for answer in self.answers)
        return is_right or (not self.attempts_left and not self.is_marking)

    @property
    def state(self) -> str:
        if self.is_awaited:
            return "marking" if self.is_marking else "undecided"
        if self.score is None:
            return "blank"
        return {0.0: "incorrect", 1.0: "correct"}.get(self.score, "partial")

    def shows_solution(self, moment: datetime) -> bool:
        if self.rules.reveal == "never":
            return False
        return self.rules.is_closed(moment) or (self.rules.reveal == "done" and self.is_done)
