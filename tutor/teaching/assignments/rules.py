"""What the teacher decides about an assignment, and the form in which they decide it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from tutor.messages import BadInput
from tutor.teaching.stored import PARTIAL_REASONS

REVEALS = ("deadline", "done", "never")
MOST_ATTEMPTS = 20
LONGEST_TITLE = 150
YEARS = range(2000, 2101)
FORM_TIME = "%Y-%m-%dT%H:%M"
REGIONS = ("Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")


@dataclass(frozen=True)
class Rules:
    title: str
    deadline: datetime | None  # UTC
    zone: str  # in which times are shown
    attempts: int  # for each problem
    scores: Mapping[str, float]  # by the reason of a partial answer
    reveal: str  # when a student may see the solutions

    def is_closed(self, moment: datetime) -> bool:
        return self.deadline is not None and moment > self.deadline

    def local(self, moment: datetime) -> datetime:
        return moment.replace(tzinfo=UTC).astimezone(ZoneInfo(self.zone))

    def to_form(self) -> dict[str, str]:
        return {
            "title": self.title,
            "deadline": self.local(self.deadline).strftime(FORM_TIME) if self.deadline else "",
            "zone": self.zone,
            "attempts": str(self.attempts),
            "reveal": self.reveal,
            **{reason: percent_text(self.scores[reason]) for reason in PARTIAL_REASONS},
        }

    @classmethod
    def from_form(cls, form: Mapping[str, str]) -> Rules:
        zone, reveal, attempts = (form.get(name, "").strip() for name in ("zone", "reveal", "attempts"))
        if zone not in zones():
            raise BadInput("homework.bad-zone")
        if not re.fullmatch("[0-9]{1,2}", attempts) or not 1 <= int(attempts) <= MOST_ATTEMPTS:
            raise BadInput("homework.bad-attempts", most=MOST_ATTEMPTS)
        deadline = _deadline(form.get("deadline", "").strip(), zone)
        if reveal not in REVEALS or (reveal == "deadline" and deadline is None):
            raise BadInput("homework.bad-reveal")
        title = one_line(form.get("title", ""))
        if not 0 < len(title) <= LONGEST_TITLE:
            raise BadInput("homework.bad-title", most=LONGEST_TITLE)
        scores = {reason: share_from(form.get(reason, "")) for reason in PARTIAL_REASONS}
        return cls(title, deadline, zone, int(attempts), scores, reveal)


@cache
def zones() -> tuple[str, ...]:
    return ("UTC", *sorted(name for name in available_timezones() if name.partition("/")[0] in REGIONS))


def _deadline(text: str, zone: str) -> datetime | None:
    """The end of the minute that was given: 23:59 includes 23:59:30."""
    if not text:
        return None
    try:
        local = datetime.fromisoformat(text)
    except ValueError as error:
        raise BadInput("homework.bad-deadline") from error
    if local.year not in YEARS or local.tzinfo is not None or len(text) <= len("2000-01-01"):
        raise BadInput("homework.bad-deadline")
    end = local.replace(second=59, microsecond=999_999, tzinfo=ZoneInfo(zone))
    return end.astimezone(UTC).replace(tzinfo=None)


def share_from(percent: str) -> float:
    text = percent.strip().rstrip("% ").replace(",", ".")
    if not re.fullmatch(r"[0-9]{1,3}(\.[0-9]{1,6})?", text) or float(text) > 100:
        raise BadInput("homework.bad-score")
    return float(text) / 100


def percent_text(share: float) -> str:
    return f"{round(100 * share, 2):g}"


def one_line(text: str) -> str:
    """Without control or invisible characters: PostgreSQL refuses NUL, and the others disguise a name."""
    kept = (
        " " if c.isspace() else c
        for c in text
        if c.isspace() or unicodedata.category(c) not in ("Cc", "Cf", "Cs")
    )
    return " ".join("".join(kept).split())
