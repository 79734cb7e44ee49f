"""Kinds of answer other than the solution of an ordinary differential equation or system.

Each module here exports `check(question, answer)`, which gives a Verdict, or None for an answer that is
not of its kind. It sees every answer, so it decides that cheaply, and imports its solver only afterwards.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from tutor.checking.question import Question
from tutor.checking.verdicts import Verdict
from tutor.reading import Answer

Check = Callable[[Question, Answer], Verdict | None]


@cache
def checks() -> tuple[Check, ...]:
    names = sorted(module.name for module in iter_modules(__path__) if not module.name.startswith("_"))
    return tuple(import_module(f"{__name__}.{name}").check for name in names)
