"""A line of the catalogue.

A method is a module, imported when first needed, with two or three functions:

    match(problem)          the recognised form, or None. It runs on every problem: keep it cheap.
    solve(form, options)    an Outcome, or it raises GiveUp.
    mismatch(problem)       optional: a Step with the test that failed, for a user who named the method.

A variant, such as `linear-uv`, has its own `solve_uv` in its family's module.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from importlib import import_module
from typing import Any

from solvers.formulas import Phrase
from solvers.problem import Options, Problem
from solvers.trace import Outcome, Step


def method_phrase(name: str) -> Phrase:
    return Phrase(f"methods.{name}")


class Tier(IntEnum):
    """When the catalogue tries a method. Within a tier the order is that of the lines."""

    FIRST = 0
    USUAL = 1
    SEARCH = 2  # a match promises nothing, so it is not offered as a method that applies
    LAST = 3  # as SEARCH, and never tried on a reduced problem
    ON_REQUEST = 4  # offered, but never chosen


@dataclass(frozen=True)
class Method:
    name: str
    module: str
    shape: Callable[[Problem], bool]  # a test that needs no algebra and no import
    tier: Tier = Tier.USUAL
    variants: tuple[str, ...] = ()  # the first is the default
    uses_conditions: bool = False  # otherwise it never sees them, and the catalogue fits the constants

    def match(self, problem: Problem) -> Any:
        if not self.shape(problem):
            return None
        seen = problem if self.uses_conditions else problem.without_conditions()
        return import_module(self.module).match(seen)

    def solve(self, form: Any, options: Options) -> Outcome:
        wanted = [v for name in options.variants for v in self.variants if name == f"{self.name}-{v}"]
        variant = next(iter((*wanted, *self.variants)), None)
        function = f"solve_{variant}".replace("-", "_") if variant else "solve"
        outcome: Outcome = getattr(import_module(self.module), function)(form, options)
        return outcome

    def mismatch(self, problem: Problem) -> Step | None:
        explain = getattr(import_module(self.module), "mismatch", None)
        return explain(problem) if explain and self.shape(problem) else None
