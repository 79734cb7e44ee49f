"""A trial of a topic's templates, for whoever writes them."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice

from tutor.messages import BadInput
from tutor.teaching.bank import Template
from tutor.teaching.exercise import Unfit, drafts, vetted


@dataclass(frozen=True)
class Trial:
    kept: tuple[tuple[str, str], ...]  # problem and answer
    dropped: tuple[tuple[str, BadInput], ...]  # problem and reason


def trial(template: Template, count: int, seed: str = "trial") -> Trial:
    kept, dropped = [], []
    for draft in islice(drafts(template, seed), count):
        try:
            kept.append((draft.problem, vetted(draft)[1]))
        except Unfit as fault:
            dropped.append((draft.problem, BadInput(fault.key, detail=fault.detail)))
        except BadInput as error:
            dropped.append((draft.problem, error))
    return Trial(tuple(kept), tuple(dropped))
