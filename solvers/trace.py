"""The record of a solution: frozen data without sentences, shown later in any language."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from solvers.figures import Figure
from solvers.formulas import Formula
from solvers.problem import Problem, Solution


class Claim(Protocol):
    def check(self) -> bool | None:
        """Whether the claim is true; None where that could not be decided."""


@dataclass(frozen=True)
class Step:
    """One move. Its message is `rule`, with `values` in the places; `rule`.title, if any, heads it.

    `math` is displayed after the sentence, a formula a line. `steps` are folded under it.
    """

    rule: str
    math: tuple[Formula, ...] = ()
    values: Mapping[str, Any] = field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    claims: tuple[Claim, ...] = ()


def step(
    rule: str, /, *math: Formula, steps: Iterable[Step] = (), claims: Iterable[Claim] = (), **values: Any
) -> Step:
    return Step(rule, math, values, tuple(steps), tuple(claims))


def walk(steps: Iterable[Step]) -> Iterator[Step]:
    for each in steps:
        yield each
        yield from walk(each.steps)


@dataclass(frozen=True)
class Outcome:
    """What a method gives back."""

    steps: tuple[Step, ...]
    solutions: tuple[Solution, ...] = ()
    status: Literal["solved", "approximate", "no-solution", "unsolved"] = "solved"
    findings: Mapping[str, Any] = field(default_factory=dict)  # for JSON: expressions, lists and dicts
    summary: tuple[Step, ...] = ()  # the findings in words, shown with the answer
    special_cases: tuple[Solution, ...] = ()  # each assumes a special value of a parameter
    message: Step | None = None  # why it is unsolved, or has no solution
    warnings: tuple[Step, ...] = ()
    figures: tuple[Figure, ...] = ()


@dataclass(frozen=True)
class Trace:
    problem: Problem
    method: str | None
    methods: tuple[str, ...]  # all that apply
    outcome: Outcome


class GiveUp(Exception):
    """A method cannot finish; the catalogue tries the next. `evidence` is the work that shows why."""

    def __init__(self, reason: Step | None = None, evidence: Iterable[Step] = ()) -> None:
        super().__init__(reason.rule if reason else "")
        self.reason = reason
        self.evidence = tuple(evidence)
